"""Which column holds the volumes, where no source says, and warnings about one that was chosen."""

from __future__ import annotations

import numpy as np

from ..._notices import Notice, refusal
from ..._numerics.sample import Floats
from ..cells.numbers import is_blank
from . import names, sources, trends
from .columns import MAX_SHOWN, MIN_ROWS_TO_JUDGE, Columns, are_row_numbers
from .names import plain

_MOSTLY = 0.8
# Timestamps and serial numbers are long and all alike, as volumes never are.
_MIN_SERIAL, _MAX_SERIAL_RATIO = 1900, 1.5
# Seconds since 1970 have ten digits, and times such as 20240301000011 more. A year changes
# either by under 2%, while the largest volumes of a list differ several times over.
_MIN_TIME, _MAX_TIME_RATIO = 1e9, 1.02
_TOP_SCORE = 100
_NEAR_TOP_SCORE = 90  # an index reaches this somewhere, even if its peak is in another row


class AmbiguousVolumeError(ValueError):
    """The table may well be the list, but several of its columns could hold the volumes."""


def find_volume(columns: Columns, has_bounds: bool) -> tuple[int | None, bool]:
    """The volume column, and whether it is merely the only one that could be."""
    named = [at for at, name in enumerate(columns.header) if plain(name) in sources.VOLUME_NAMES]
    if not named and has_bounds:
        return None, False
    candidates, is_guess = (named, False) if named else _unnamed_volumes(columns)
    if not named and _is_index_by_month(columns):
        raise ValueError(f"This seems to be a table of Google Trends. {trends.INDEX}")
    if len(candidates) > 1 and (total := sum_of_others(columns, candidates)) is not None:
        return total, False
    if len(candidates) == 1:
        return candidates[0], is_guess
    if candidates:
        others = sorted({*columns.numeric} - {*candidates})
        also = f" Also numeric: {columns.listed(others)}." if others else ""
        cause = f"Several columns could be the volume: {columns.listed(candidates)}.{also}"
        advice = "Say which with {volume_column}, by name or number."
        raise refusal(cause, advice, AmbiguousVolumeError)
    cause, remedy = _cause_and_remedy(columns)
    raise refusal(f"No column looks like a volume among {columns.listed()}. {cause}", remedy)


def _cause_and_remedy(columns: Columns) -> tuple[str, str]:
    numeric = columns.listed(columns.numeric)
    if numeric and all(names.is_rank(columns.header[at]) for at in columns.numeric):
        return (
            f"The numbers in {numeric} are ranks, which tell the order of the items and not their "
            "size.",
            "Export a report that has volumes or counts.",
        )
    count = "If each row is one event, count the items of a column with {tally}."
    shares = [at for at in range(len(columns.header)) if columns.holds_percentages(at)]
    others = (at for at in range(len(columns.header)) if at not in shares)
    may_be_log = any(_may_name_events(columns, at) for at in others)
    if not numeric:
        cause = "The only figures are percentages." if shares else "None holds numbers."
        return cause, count if may_be_log else "Export it with its volumes."
    return (
        f"The numbers in {numeric} look like times, ids, ranks, scores or other measures.",
        "To use one anyway, name it with {volume_column}." + f" {count}" * may_be_log,
    )


def _may_name_events(columns: Columns, at: int) -> bool:
    """Texts or ids, of which some come again."""
    is_label = at not in columns.numeric or names.is_identifier(columns.header[at])
    return (is_label or not columns.first_row) and columns.may_repeat(at)


def warning_about_counts(columns: Columns, volume: int, count: int) -> str | None:
    """Of a table that is read as a histogram for the name of its counts, and not for its shape."""
    name = columns.header[volume]
    is_alike = _is_like_a_volume(name) and not are_row_numbers(columns.readable_numbers(volume))
    if plain(name) in sources.VOLUME_NAMES or is_alike or len(columns.body) < MIN_ROWS_TO_JUDGE:
        return None
    return Notice(
        f"The table was read as a histogram, with {columns.listed([count])} as the number of "
        f"items with each volume in {columns.listed([volume])}.",
        "If that is right, confirm it with {count_column}. If each row is one item, set "
        f"{{volume_column}} to {count + 1}.",
    )


def _unnamed_volumes(columns: Columns) -> tuple[list[int], bool]:
    header = columns.header
    possible = [at for at in columns.numeric if not names.is_never_volume(header[at])]
    is_pair = len(header) == len(possible) == 2
    if is_pair and plain(header[1]) in names.HISTOGRAM_COUNT and not _heads_ids(header[0]):
        return [0], False
    likely = [at for at, name in enumerate(header) if _is_like_a_volume(name)]
    # An empty column with such a name is still the volume, and leads to a refusal.
    empty = [at for at in likely if all(map(is_blank, columns.cells[at]))]
    likely = sorted({*likely} & {*possible}) or empty
    if likely or len(possible) > MAX_SHOWN:
        return likely or possible, not likely
    large_scores = [
        at
        for at in columns.numeric
        if names.is_score(header[at]) and _top(columns, at) > _TOP_SCORE
    ]
    amounts = [at for at in possible if not _is_serial_or_score(columns, at)]
    clicks = [at for at in columns.numeric if plain(header[at]) in sources.CLICKS]
    if clicks and not amounts:
        return clicks, False
    return amounts or [at for at in large_scores if not _is_serial_or_score(columns, at)], True


def _heads_ids(name: str) -> bool:
    """Numbers under "page" are ids, but those under "pages" are amounts."""
    return sources.is_item_name(name) and not plain(name).endswith("s")


def _is_like_a_volume(name: str) -> bool:
    is_alike = "volum" in plain(name) or "searches" in plain(name)
    is_named = is_alike or plain(name) in sources.WEAK_VOLUME_NAMES
    return is_named and not names.is_never_volume(name)


def _top(columns: Columns, at: int) -> float:
    return float(np.nan_to_num(columns.numbers(at)).max(initial=0))


def _is_serial_or_score(columns: Columns, at: int) -> bool:
    values = columns.readable_numbers(at)
    if len(values) < MIN_ROWS_TO_JUDGE:
        return False
    is_row_number = are_row_numbers(values)
    is_serial = values.min() >= _MIN_SERIAL and values.max() < _MAX_SERIAL_RATIO * values.min()
    return bool(is_row_number or is_serial or values.max() in (0, _TOP_SCORE) or are_times(values))


def are_times(values: Floats) -> bool:
    """Whether the largest are times written as numbers, whatever else the column holds."""
    large = np.unique(values[values >= _MIN_TIME])[-MIN_ROWS_TO_JUDGE:]
    return len(large) == MIN_ROWS_TO_JUDGE and large[-1] < _MAX_TIME_RATIO * large[0]


def _is_index_by_month(columns: Columns) -> bool:
    months = [at for at in columns.numeric if names.is_month(columns.header[at])]
    if len(months) < max(2, _MOSTLY * len(columns.numeric)):
        return False
    return _NEAR_TOP_SCORE <= max(_top(columns, at) for at in months[:MAX_SHOWN]) <= _TOP_SCORE


def sum_of_others(columns: Columns, candidates: list[int]) -> int | None:
    """A column that adds up the two before or after it, as desktop and mobile make a total."""
    if len(candidates) > MAX_SHOWN or len({len(columns.cells[at]) for at in candidates}) > 1:
        return None
    values = np.nan_to_num([columns.numbers(at) for at in candidates])
    for total, column in enumerate(values):
        before, after = values[:total], values[total + 1 :]
        for parts in (before, after, before[-2:], after[:2]):
            is_sum = np.isclose(parts.sum(axis=0), column) & (column > 0)
            if len(parts) > 1 and is_sum.size > 1 and is_sum.mean() >= _MOSTLY:
                return candidates[total]
    return None


def warning_about_chosen(columns: Columns, at: int) -> str | None:
    name = columns.header[at]
    if sources.is_volume_name(name) or plain(name) in sources.NESTED_VOLUMES:
        return None
    is_index = names.is_score(name) and _top(columns, at) <= _TOP_SCORE
    is_index = is_index or (names.is_month(name) and _is_index_by_month(columns))
    if is_index or names.is_no_amount(name) or _is_serial_or_score(columns, at):
        return (
            f"The numbers in {columns.listed([at])} look like ranks, times, ids, rates or scores. "
            "If they are, their sum means nothing, and neither does the estimate."
        )
    return None
