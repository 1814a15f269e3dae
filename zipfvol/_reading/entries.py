"""From the rows under a header to keywords and volumes, counting all that is dropped."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from .._numerics.sample import Floats
from . import limits, names
from .grid import Grid, Options, Row, filled, text_of
from .layout import Layout, locate_columns
from .numbers import BLANK, UNREADABLE, is_blank, parse_column

_MAX_UNREADABLE_SHARE = 0.1
_MIN_ROWS_FOR_BARE_TOTAL = 10
_TOTAL_TOLERANCE = 0.02
_TOTAL = "total row"


@dataclass
class Entries:
    keywords: list[str] | None
    volumes: Floats
    counts: Floats
    has_ranges: bool
    dropped: Counter[str]
    cautions: list[str]


@dataclass
class _Cells:
    volumes: list[Any] = field(default_factory=list)
    keywords: list[str] = field(default_factory=list)
    tallies: list[Any] = field(default_factory=list)
    row_numbers: list[int] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)


def read_entries(grid: Grid, layout: Layout, options: Options) -> Entries:
    cells = _collect(grid, layout, options)
    column = parse_column(cells.volumes, options.decimal)
    readings = [column.values[cell] for cell in cells.volumes]
    volumes = np.array([0.0 if isinstance(reading, str) else reading for reading in readings])
    reasons = {int(at): readings[at] or "zero volume" for at in np.flatnonzero(volumes == 0)}
    reasons |= _total_rows(cells, volumes, layout)
    counts = np.ones(len(volumes)) if layout.tally is None else _tallies(cells, reasons, options)
    unreadable = [at for at, reason in reasons.items() if reason == UNREADABLE]
    is_kept = np.ones(len(volumes), dtype=bool)
    is_kept[list(reasons)] = False
    keywords = [keyword for keyword, kept in zip(cells.keywords, is_kept, strict=False) if kept]
    return Entries(
        keywords=None if layout.keyword is None else keywords,
        volumes=volumes[is_kept],
        counts=counts[is_kept],
        has_ranges=column.has_ranges,
        dropped=cells.dropped + Counter(map(str, reasons.values())),
        cautions=_report_unreadable(unreadable, cells, layout, n_read=int(is_kept.sum())),
    )


def _collect(grid: Grid, layout: Layout, options: Options) -> _Cells:
    cells = _Cells()
    marks = [layout.header[at] for at in (layout.volume, layout.keyword) if at is not None]
    rows = islice(enumerate(grid.rows(), 1), layout.first_row, limits.MAX_ROWS + 1)
    is_text = grid.facts["format"] == "delimited text"
    number = 0
    for number, row in rows:
        width = len(layout.header)
        if not any(row) and not filled(row):
            cells.dropped["empty row"] += 1
            continue
        if marks and marks[0] in row and all(mark in row for mark in marks):
            # Joined exports repeat the header, perhaps with other columns.
            cells.dropped["repeated header"] += 1
            layout = _relocated(layout, row, options)
            continue
        if len(row) < width:
            row = [*row, *[None] * (width - len(row))]
        volume = _volume_cell(row, layout)
        if is_text and len(row) > width and filled(row[width:]):
            volume = f"{len(row)} cells under {width} headers; is a separator unquoted?"
        cells.volumes.append(volume if isinstance(volume, str) else _hashable(volume))
        cells.row_numbers.append(number)
        if layout.keyword is not None:
            cells.keywords.append(text_of(row[layout.keyword]))
        if layout.tally is not None:
            cells.tallies.append(_hashable(row[layout.tally]))
    limits.check_rows(number)
    return cells


def _hashable(cell: Any) -> Any:
    # True would hash as 1, and NaN differs from itself.
    return str(cell) if isinstance(cell, bool | list | dict) or cell != cell else cell


def _relocated(layout: Layout, row: Row, options: Options) -> Layout:
    header = [text_of(cell) for cell in row]
    if header == layout.header:
        return layout
    keyword = None if layout.keyword is None else layout.header[layout.keyword]
    volume = options.volume_column if layout.bounds else layout.volume_name
    return locate_columns(header, [], Options(keyword_column=keyword, volume_column=volume), 1)


def _volume_cell(row: Row, layout: Layout) -> Any:
    cell = None if layout.volume is None else row[layout.volume]
    if layout.bounds is None or not is_blank(cell):
        return cell
    low, high = (row[at] for at in layout.bounds)
    return cell if is_blank(low) and is_blank(high) else f"{text_of(low)} - {text_of(high)}"


def _total_rows(cells: _Cells, volumes: Floats, layout: Layout) -> dict[int, str]:
    """Rows with no keyword, and rows that hold the sum of the others and say or show so."""
    found = {
        int(at): _TOTAL
        for at in np.flatnonzero(volumes == 0)
        if isinstance(cell := cells.volumes[at], str) and names.plain(cell) in names.TOTAL
    }
    if layout.keyword is None:
        is_long = len(volumes) >= _MIN_ROWS_FOR_BARE_TOTAL and layout.tally is None
        is_top = volumes == volumes.max(initial=0)
        if is_long and np.isclose(volumes[~is_top].sum(), volumes.max(), rtol=1e-9, atol=0):
            found |= {int(at): _TOTAL for at in np.flatnonzero(is_top & (volumes > 0))}
        return found
    unnamed = [at for at, keyword in enumerate(cells.keywords) if not keyword and volumes[at]]
    rest = volumes.copy()
    rest[unnamed] = 0
    # "total" is also a keyword, so the label alone proves nothing.
    largest = np.argsort(rest)[::-1][:20]
    labelled = [int(at) for at in largest if _is_total_label(cells.keywords[at])]
    rest[labelled] = 0
    least_total = rest.sum() * (1 - _TOTAL_TOLERANCE)
    found |= {at: _TOTAL for at in labelled if volumes[at] >= least_total > 0}
    return found | {at: _TOTAL if volumes[at] >= least_total else "no keyword" for at in unnamed}


def _is_total_label(keyword: str) -> bool:
    words = names.plain(keyword).split()
    return any(word in names.TOTAL for word in words[:2])


def _tallies(cells: _Cells, reasons: dict[int, Any], options: Options) -> Floats:
    values = parse_column(cells.tallies, options.decimal).values
    counts = np.zeros(len(cells.tallies))
    for at, cell in enumerate(cells.tallies):
        if at in reasons:
            continue
        count = values[cell]
        if isinstance(count, str) or not count.is_integer():
            shown = "blank" if count == BLANK else repr(cell)
            raise ValueError(
                f"The count in row {cells.row_numbers[at]} is {shown}, not a whole number."
            )
        counts[at] = count
        if count == 0:
            reasons[at] = "zero count"
    return counts


def _report_unreadable(rows: list[int], cells: _Cells, layout: Layout, n_read: int) -> list[str]:
    if not rows:
        return []
    examples = ", ".join(
        f"row {cells.row_numbers[at]}: {text_of(cells.volumes[at])[:60]!r}" for at in rows[:3]
    )
    report = f"Cannot read {len(rows):,} of the cells of {layout.volume_name!r} ({examples})"
    if n_read == 0 or len(rows) > max(_MAX_UNREADABLE_SHARE * (n_read + len(rows)), 2):
        raise ValueError(f"{report}. Correct them, or check the volume column and the separator.")
    return [f"{report}. They were left out, so the estimate lacks them."]
