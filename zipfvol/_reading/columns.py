"""Which column is which, where the source does not say."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._numerics.sample import Floats
from . import names, sources
from .grid import Column, filled
from .names import first_named, plain
from .numbers import is_blank, looks_numeric, parse_cells

_MOSTLY = 0.8
_MIN_DISTINCT_SHARE = 0.7  # fewer labels are categories, which would merge unrelated rows
_MIN_ROWS_TO_JUDGE = 8
# Timestamps and serial numbers are long and all alike, as volumes never are.
_MIN_SERIAL, _MAX_SERIAL_RATIO = 1900, 1.5
_TOP_SCORE = 100
_MAX_SHOWN = 40


def chosen(header: list[str], wanted: Column, role: str) -> int:
    for same in (str.strip, str.casefold):
        if same(str(wanted)) in (spelled := [same(name) for name in header]):
            return spelled.index(same(str(wanted)))
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(header):
        return int(wanted) - 1
    raise ValueError(f"There is no {role} column {wanted!r}. The columns are {_listed(header)}.")


def is_mostly_numeric(cells: list[Any]) -> bool:
    given = [cell for cell in cells if not is_blank(cell)]
    return sum(map(looks_numeric, given)) > len(given) / 2


def find_volume(
    header: list[str], cells: list[list[Any]], numeric: list[int], has_bounds: bool
) -> tuple[int | None, bool]:
    """The volume column, and whether it is merely the only one that could be."""
    candidates = [at for at, name in enumerate(header) if plain(name) in sources.VOLUME_NAMES]
    if not candidates and has_bounds:
        return None, False
    is_guess = False
    if not candidates:
        candidates, is_guess = _unnamed_volumes(header, cells, numeric)
    if len(candidates) > 1 and (total := _sum_of_others(cells, candidates)) is not None:
        return total, False
    if len(candidates) == 1:
        return candidates[0], is_guess
    if candidates:
        others = [header[at] for at in sorted({*numeric} - {*candidates})]
        also = f" Also numeric: {_listed(others)}." if others else ""
        raise ValueError(
            f"Several columns could be the volume: {_listed([header[at] for at in candidates])}."
            f"{also} Say which with the volume column option, by name or number."
        )
    raise ValueError(
        f"No column looks like a volume among {_listed(header)}. {_remedy(header, numeric)}"
    )


def _remedy(header: list[str], numeric: list[int]) -> str:
    count = "If each row is one event, count the items of a column with the tally option."
    if not numeric:
        return f"None holds numbers. {count}"
    return (
        f"The numbers in {_listed([header[at] for at in numeric])} look like times, ids, ranks, "
        f"scores or other measures. To use one anyway, name it with the volume column option. "
        f"{count}"
    )


def _unnamed_volumes(
    header: list[str], cells: list[list[Any]], numeric: list[int]
) -> tuple[list[int], bool]:
    possible = [at for at in numeric if not names.is_never_volume(header[at])]
    if len(header) == len(possible) == 2 and plain(header[1]) in names.HISTOGRAM_COUNT:
        return [0], False
    likely = [at for at, name in enumerate(header) if _is_like_a_volume(name)]
    # An empty column with such a name is still the volume, and leads to a refusal.
    likely = sorted({*likely} & {*possible}) or [
        at for at in likely if all(map(is_blank, cells[at]))
    ]
    if likely or len(possible) > _MAX_SHOWN:
        return likely or possible, not likely
    return [at for at in possible if not _is_serial_or_score(cells[at])], True


def _is_like_a_volume(name: str) -> bool:
    is_alike = "volum" in plain(name) or "searches" in plain(name)
    return (is_alike or plain(name) in sources.WEAK_VOLUME_NAMES) and not names.is_never_volume(
        name
    )


def _numbers(cells: list[Any]) -> Floats:
    try:
        return parse_cells(cells)
    except ValueError:
        return np.full(len(cells), np.nan)


def _is_serial_or_score(cells: list[Any]) -> bool:
    values = _numbers(cells)
    values = values[~np.isnan(values)]
    if len(values) < _MIN_ROWS_TO_JUDGE:
        return False
    is_row_number = np.mean(np.diff(values) == 1) >= _MOSTLY
    is_serial = values.min() >= _MIN_SERIAL and values.max() < _MAX_SERIAL_RATIO * values.min()
    return bool(is_row_number or is_serial or values.max() in (0, _TOP_SCORE))


def _sum_of_others(cells: list[list[Any]], candidates: list[int]) -> int | None:
    """A column that adds up the two before or after it, as desktop and mobile make a total."""
    if len(candidates) > _MAX_SHOWN or len({len(cells[at]) for at in candidates}) > 1:
        return None
    values = np.nan_to_num([_numbers(cells[at]) for at in candidates])
    for total, column in enumerate(values):
        before, after = values[:total], values[total + 1 :]
        for parts in (before, after, before[-2:], after[:2]):
            is_sum = np.isclose(parts.sum(axis=0), column) & (column > 0)
            if len(parts) > 1 and is_sum.size > 1 and is_sum.mean() >= _MOSTLY:
                return candidates[total]
    return None


def find_items(header: list[str], cells: list[list[Any]], excluded: set[int | None]) -> int | None:
    named = first_named(header, sources.ITEM_NAMES)
    if named is not None and filled(cells[named]):
        is_a_count = named in excluded and plain(header[named]) in ("keywords", "pages", "words")
        if not is_a_count:
            return named
    labelled = [at for at in range(len(header)) if at not in excluded]
    has_split = find_split(header, cells) is not None
    for at in sorted(labelled, key=lambda at: names.is_identifier(header[at])):
        labels = {label for label in filled(cells[at]) if not names.DATE.fullmatch(label)}
        # Beside a date or a country, items repeat.
        may_repeat = has_split and plain(header[at]) not in names.SPLITS
        if len(labels) > _MIN_DISTINCT_SHARE * len(cells[at]) or (
            may_repeat and len(labels) > _MIN_ROWS_TO_JUDGE
        ):
            return at
    return None


def find_split(header: list[str], cells: list[list[Any]]) -> str | None:
    """The name of a column, such as a date or a country, that may divide an item's volume."""
    for name, column in zip(header, cells, strict=True):
        is_dated = bool(column) and bool(names.DATE.fullmatch(str(column[0])))
        if plain(name) in names.SPLITS or (is_dated and name.startswith("column ")):
            return name
    return None


def _listed(header: list[str]) -> str:
    shown = ", ".join(repr(name[:60]) for name in header[:_MAX_SHOWN] if name)
    return shown + ", ..." * (len(header) > _MAX_SHOWN)
