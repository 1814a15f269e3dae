"""Which of a workbook's sheets, or of an archive's files, is the list."""

from __future__ import annotations

from contextlib import suppress
from functools import partial

from ..formats.grid import Grid, filled
from ..formats.hints import strongest
from ..options import Options
from .header import header_strength
from .layout import find_layout
from .sources import SEARCH_CONSOLE, UNKNOWN, Source


def choose(grids: list[Grid], options: Options) -> tuple[Grid, list[str | None]]:
    """The table that looks most like the list, and the names of others that look as much so."""
    if options.sheet is not None and grids[0].sheet is not None:
        named = [grid for grid in grids if grid.sheet == options.sheet]
        if not named:
            raise no_such_sheet(options.sheet, [grid.sheet for grid in grids])
        return named[0], []
    if len(grids) == 1:
        return grids[0], []
    sources = {grid: _source(grid, options) for grid in grids}
    merits = {grid: _merit(grid, sources[grid], options) for grid in grids}
    top_merit = max(merits.values())
    equals = [grid for grid in grids if merits[grid] == top_merit]
    best = min(equals, key=lambda grid: (sources[grid] or UNKNOWN).noun == "pages")
    return best, [grid.sheet for grid in equals if grid is not best]


def no_such_sheet(wanted: str, sheets: list[str | None]) -> ValueError:
    return ValueError(f"There is no sheet {wanted!r}. The sheets are {sheets}.")


def _source(grid: Grid, options: Options) -> Source | None:
    with suppress(ValueError):
        return find_layout(grid, options).source
    return None


def _merit(grid: Grid, source: Source | None, options: Options) -> tuple[int, ...]:
    _, strength = strongest(grid.preview, partial(header_strength, options=options))
    has_table = any(len(filled(row)) > 1 for row in grid.preview)
    return source is SEARCH_CONSOLE, strength, not grid.is_hidden, source is not None, has_table
