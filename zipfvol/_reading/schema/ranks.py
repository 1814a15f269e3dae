"""A column of ranks that says that the list is not the top of its population."""

from __future__ import annotations

import numpy as np

from ..._notices import Notice
from .columns import MIN_ROWS_TO_JUDGE, Columns
from .names import may_rank_by_size
from .sources import COVERAGE_ADVICE

_RANKS_A_ROW = 1.5  # people delete a few rows from a top list, but seldom a third
_FEW_RISES = 0.25  # for each fall, as where the ranks are of a slightly different period


def warning_about_ranks(columns: Columns, table: list[int], volume: int) -> str | None:
    ranks = (at for at in table if may_rank_by_size(columns.header[at]) and at in columns.numeric)
    return next(filter(None, (_of_column(columns, at, volume) for at in ranks)), None)


def _of_column(columns: Columns, rank: int, volume: int) -> str | None:
    """Where the ranks follow the volumes, and run well ahead of the rows."""
    (ranks, volumes), n_rows = columns.spread_numbers(rank, volume), len(columns.first_rows)
    # The rows of a longer table, in another order, may yet fill the gaps.
    can_be_judged = columns.has_only_first_rows or np.all(np.diff(ranks) >= 0)
    is_above_last_tie = volumes > volumes.min(initial=np.inf)  # which may have been cut short
    ranks, volumes = ranks[is_above_last_tie], volumes[is_above_last_tie]
    steps = np.diff(volumes[np.argsort(ranks)])
    n_falls, n_rises = np.count_nonzero(steps < 0), np.count_nonzero(steps > 0)
    follows = n_falls >= MIN_ROWS_TO_JUDGE and n_rises <= _FEW_RISES * n_falls
    if not (can_be_judged and follows and ranks.max() > _RANKS_A_ROW * n_rows):
        return None
    return Notice(
        f"The ranks in {columns.listed([rank])} reach {ranks.max():,.0f} within {n_rows:,} rows, "
        "so the list is not a top list without gaps. As an estimate for all the ranked items, the "
        "answer is likely too low.",
        COVERAGE_ADVICE,
    )
