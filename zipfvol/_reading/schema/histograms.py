"""Whether a table with no names has the shape of a histogram: volumes, and the items with each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._notices import Notice, literal
from ..._numerics.sample import Floats
from ..formats.grid import column_of, filled
from . import names, sources
from .columns import MIN_ROWS_TO_JUDGE, Columns

_MIN_ROWS = 4  # for counts to be seen to fall
_MAX_COLUMNS = 5  # of numbers: row numbers, volumes, counts, shares and their running sum
_TIMES = 2  # by which the counts fall, and the gaps between volumes widen, from end to end
_SURE_FALL = 10  # of the mean count; a label or a number of words falls by a few times at most
_FEW_ITEMS = 2  # at each of the largest volumes, where gaps open as some volumes have none


@dataclass(frozen=True)
class HistogramShape:
    columns: Columns
    volume: int
    count: int
    is_sure: bool  # or else it may as well be a list with ranks or ids

    @property
    def advice(self) -> str:
        cause = f"If {self._counts} is the number of items with each volume in {self._volumes}"
        return f"{literal(cause)}, set {{count_column}} to {self.count + 1}."

    @property
    def warning_as_list(self) -> str:
        return Notice(
            "Each row was read as one item, but the table may be a histogram.", self.advice
        )

    @property
    def warning_as_histogram(self) -> str:
        return Notice(
            f"The table has the shape of a histogram, so {self._counts} was read as the number of "
            f"items with each volume in {self._volumes}.",
            "If that is right, confirm it with {count_column}. If each row is one item, use "
            "{keyword_column}.",
        )

    @property
    def _volumes(self) -> str:
        return self.columns.listed([self.volume])

    @property
    def _counts(self) -> str:
        return self.columns.listed([self.count])


def histogram_shape(columns: Columns) -> HistogramShape | None:
    """Of two neighbouring columns of numbers, where no other column could name the items."""
    numeric = columns.numeric
    texts = [at for at, cells in enumerate(columns.cells) if at not in numeric and filled(cells)]
    if len(numeric) > _MAX_COLUMNS or any(_may_name_items(columns, at) for at in texts):
        return None
    pairs = ((at, at + step) for at in numeric for step in (1, -1) if at + step in numeric)
    of_items = {at for at in numeric if sources.is_item_name(columns.header[at])}
    shapes = filter(None, (_shape_of(columns, *pair) for pair in pairs if of_items <= {*pair}))
    # Among more columns, one often falls as another rises.
    is_bare = len(numeric) == 2 and not texts
    return next((shape for shape in shapes if shape.is_sure or is_bare), None)


def _may_name_items(columns: Columns, at: int) -> bool:
    """And is not a few notes."""
    n_texts = len({*filled(columns.cells[at])})
    is_varied = n_texts > min(MIN_ROWS_TO_JUDGE, len(columns.body) / 2)
    return is_varied or sources.is_item_name(columns.header[at])


def _shape_of(columns: Columns, volume: int, count: int) -> HistogramShape | None:
    """Each volume must come once."""
    name, of_counts = columns.header[volume], columns.header[count]
    # "Nr" may number the rows, but it is also Good and Turing's name for the counts.
    is_no_count = names.is_no_amount(of_counts) and not names.is_row_number(of_counts)
    is_label = names.is_rank(name) or names.is_identifier(name) or names.is_time(name)
    cells = filled(column_of(columns.first_rows, volume))
    if is_label or is_no_count or len({*cells}) < len(cells):
        return None
    table = columns.spread_numbers(volume, count)
    volumes, counts = table[:, np.argsort(table[0])]
    if len(volumes) < _MIN_ROWS or not np.all((counts % 1 == 0) & (counts >= 0)):
        return None
    is_had = counts > 0
    falls, is_sparse = _counts_fall(counts), _has_sparse_tail(volumes[is_had], counts[is_had])
    is_sure = falls and is_sparse and _falls_steeply(counts[is_had])
    # The first rows of a long histogram may hold nothing but its sparse tail.
    may_fall_later = is_sparse and not columns.has_only_first_rows
    is_possible = is_sure or may_fall_later or (falls and not names.is_row_number(name))
    return HistogramShape(columns, volume, count, is_sure) if is_possible else None


def _counts_fall(counts: Floats) -> bool:
    """The small volumes have many more items than the large."""
    low, _, high = np.array_split(counts, 3)
    return bool(np.median(low) >= _TIMES * np.median(high) and low.mean() > high.mean())


def _falls_steeply(counts: Floats) -> bool:
    low, _, high = np.array_split(counts, 3)
    return bool(low.mean() >= _SURE_FALL * high.mean())


def _has_sparse_tail(volumes: Floats, counts: Floats) -> bool:
    """Ranks may have gaps too, but the figures beside them never rise. Ids have even gaps."""
    if len(counts) < MIN_ROWS_TO_JUDGE:
        return False
    low_gaps, _, high_gaps = np.array_split(np.diff(volumes), 3)
    has_few = np.median(np.array_split(counts, 3)[-1]) <= _FEW_ITEMS
    widens = high_gaps.mean() >= _TIMES * low_gaps.mean()
    return bool(has_few and widens and np.any(np.diff(counts) > 0))
