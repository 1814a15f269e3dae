"""One file as entries, with what is known of it and what its reader should be told."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .containers import choose, grids_of
from .entries import Entries, read_entries
from .grid import Grid, Options, is_comment
from .layout import Layout, find_layout
from .loading import name_of
from .numbers import looks_numeric
from .stated_totals import StatedTotal, stated_total
from .tallying import log_grid, tally

_MIN_ROWS_TO_JUDGE = 10
_MAX_TITLES_WITH_FIGURES = 3


@dataclass(frozen=True)
class ReadFile:
    layout: Layout
    entries: Entries
    total: StatedTotal
    facts: dict[str, Any]


def read_file(given: Any, options: Options) -> ReadFile:
    name = name_of(given)
    try:
        if options.tally is None:
            grid, layout, entries, total = _read_list(given, options)
        else:
            with log_grid(given, options) as grid:
                layout, entries = tally(grid, options.tally, options)
            total = StatedTotal()
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from error
    entries.cautions = [f"{name}: {caution}" for caution in entries.cautions]
    has_header_row = layout.first_row and not grid.format.has_fields
    facts = {
        "name": name,
        "format": grid.format.name,
        "encoding": grid.format.encoding,
        "separator": grid.format.separator,
        "sheet": grid.sheet,
        "header_row": layout.first_row if has_header_row else None,
        "keyword_column": None if layout.keyword is None else layout.header[layout.keyword],
        "volume_column": layout.volume_name or None,
        "source": layout.source.name,
        "total_from": total.place,
    }
    return ReadFile(layout, entries, total, facts)


def _read_list(given: Any, options: Options) -> tuple[Grid, Layout, Entries, StatedTotal]:
    grids = grids_of(given, options)
    grid, equals = choose(grids, options)
    layout = find_layout(grid, options)
    entries = read_entries(grid, layout, options)
    if len(entries.volumes) == 0:
        reasons = ", ".join(f"{reason}: {count:,}" for reason, count in (+entries.dropped).items())
        raise ValueError(
            f"No volume in {layout.volume_name!r} is above zero ({reasons or 'no rows'}). "
            "Export the list again, with its volumes."
        )
    siblings = [other for other in grids if other is not grid]
    listed = float(entries.volumes.sum())
    total = stated_total(layout, listed, entries.total_rows, siblings, options.decimal)
    entries.cautions += _doubts(grid, layout, entries, equals)
    entries.cautions += filter(None, [total.caution])
    return grid, layout, entries, total


def _doubts(grid: Grid, layout: Layout, entries: Entries, equals: list[str | None]) -> list[str]:
    doubts = []
    if layout.is_guess:
        doubts.append(
            f"The volumes were taken from {layout.volume_name!r} only because no other column "
            "could hold them. If that is right, confirm it with the volume column option."
        )
    if equals:
        doubts.append(
            f"only sheet {grid.sheet!r} was read, not {equals}. The sheet option picks another."
        )
    above = (row for row in grid.preview[: max(layout.first_row - 1, 0)] if not is_comment(row))
    n_above = sum(any(map(looks_numeric, row)) for row in above)
    if n_above > _MAX_TITLES_WITH_FIGURES:
        doubts.append(
            f"{n_above} rows with figures above the header in row {layout.first_row} were not "
            "read. If they are the list, say where it starts with the header row option."
        )
    if layout.source.repeats == "copies" and _has_lost_thousands(entries):
        doubts.append(
            "Some volumes are fractions and none reaches 1,000. If a spreadsheet took the "
            "thousands separator for a decimal mark, read the original export instead."
        )
    return doubts


def _has_lost_thousands(entries: Entries) -> bool:
    """As when 40.500 becomes 40.5, while 880 stays as it is."""
    volumes = entries.volumes
    if len(volumes) < _MIN_ROWS_TO_JUDGE or volumes.max() >= 1000:
        return False
    is_fraction = volumes % 1 > 0
    has_three_decimals = np.allclose(volumes, volumes.round(3), rtol=0, atol=1e-9)
    return bool(has_three_decimals and is_fraction.any() and not is_fraction.all())
