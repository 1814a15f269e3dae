"""Which of a workbook's sheets, or of an archive's files, is the list."""

from __future__ import annotations

from contextlib import suppress

from ..formats.grid import Grid, filled
from ..options import Options
from .header import header_strength
from .layout import find_layout
from .sources import SEARCH_CONSOLE, Source


def choose(grids: list[Grid], options: Options) -> tuple[Grid, list[str | None]]:
    """The table that looks most like the list, and the names of others that look as much so."""
    if options.sheet is not None and grids[0].sheet is not None:
        named = [grid for grid in grids if grid.sheet == options.sheet]
        if not named:
            raise no_such_sheet(options.sheet, [grid.sheet for grid in grids])
        return named[0], []
    if len(grids) == 1:
        return grids[0], []
    merits = [_merit(grid, options) for grid in grids]
    equals = [grid for grid, merit in zip(grids, merits, strict=True) if merit == max(merits)]
    best = min(equals, key=lambda grid: _is_of_pages(grid, options))
    return best, [grid.sheet for grid in equals if grid is not best]


def no_such_sheet(wanted: str, sheets: list[str | None]) -> ValueError:
    return ValueError(f"There is no sheet {wanted!r}. The sheets are {sheets}.")


def _source(grid: Grid, options: Options) -> Source | None:
    with suppress(ValueError):
        return find_layout(grid, options).source
    return None


def _is_of_pages(grid: Grid, options: Options) -> bool:
    source = _source(grid, options)
    return source is not None and source.noun == "pages"


def _merit(grid: Grid, options: Options) -> tuple[int, ...]:
    source = _source(grid, options)
    strength = max((header_strength(row, options) for row in grid.preview), default=0)
    has_table = any(len(filled(row)) > 1 for row in grid.preview)
    return source is SEARCH_CONSOLE, strength, not grid.is_hidden, source is not None, has_table
