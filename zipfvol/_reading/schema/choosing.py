"""Which of a workbook's sheets, or of an archive's files, is the list."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial

from ..._notices import about, as_notice
from ..cells.dates import may_be_date
from ..formats.grid import Grid, column_of, filled
from ..formats.hints import strongest
from ..options import Options
from .header import header_strength
from .layout import find_layout
from .roles import Layout, Role
from .sources import SEARCH_CONSOLE
from .volume import AmbiguousVolumeError


def choose(grids: list[Grid], options: Options) -> tuple[Grid, list[str | None]]:
    """The table that looks most like the list, and the names of others that may be it."""
    if options.sheet is not None and grids[0].sheet is not None:
        named = [grid for grid in grids if grid.sheet == options.sheet]
        if not named:
            raise no_such_sheet(options.sheet, [grid.sheet for grid in grids])
        return named[0], []
    if len(grids) == 1:
        return grids[0], []
    tables = [_judged(grid, options) for grid in grids]
    top_merit = max(table.merit for table in tables)
    best = min((table for table in tables if table.merit == top_merit), key=_is_of_pages)
    longer = [table for table in tables if _may_be_the_main_list(table, best)]
    for table in longer:
        if table.ambiguity and best.layout and best.layout.is_guess and _are_alike(table, best):
            raise ValueError(about(table.grid.sheet, table.ambiguity))
    rivals = (table for table in tables if table.merit == top_merit or table in longer)
    return best.grid, [table.grid.sheet for table in rivals if table is not best]


def no_such_sheet(wanted: str, sheets: list[str | None]) -> ValueError:
    return ValueError(f"There is no sheet {wanted!r}. The sheets are {sheets}.")


@dataclass(eq=False)
class _Table:
    grid: Grid
    header_at: int
    strength: int  # of that header
    layout: Layout | None = None  # None where it cannot be read
    ambiguity: str | None = None  # why not, if it only takes the user's choice of a column

    @property
    def is_from_search_console(self) -> bool:
        return self.layout is not None and self.layout.source is SEARCH_CONSOLE

    @cached_property
    def merit(self) -> tuple[int, ...]:
        has_columns = any(len(filled(row)) > 1 for row in self.grid.preview)
        is_shown, is_readable = not self.grid.is_hidden, self.layout is not None
        return self.is_from_search_console, self.strength, is_shown, is_readable, has_columns

    @cached_property
    def n_rows(self) -> int:
        return sum(map(len, self.grid.look_ahead(0)))


def _judged(grid: Grid, options: Options) -> _Table:
    table = _Table(grid, *strongest(grid.preview, partial(header_strength, options=options)))
    try:
        table.layout = find_layout(grid, options)
    except ValueError as error:
        table.ambiguity = as_notice(error) if isinstance(error, AmbiguousVolumeError) else None
    return table


def _is_of_pages(table: _Table) -> bool:
    return table.layout is not None and table.layout.source.noun == "pages"


def _may_be_the_main_list(table: _Table, best: _Table) -> bool:
    """A longer list of items, of which the best may be only a part or a summary."""
    if best.is_from_search_console or table.grid.is_hidden or table is best:
        return False
    if not (table.ambiguity or (table.layout and table.layout.columns(Role.ITEM))):
        return False
    first_cells = filled(column_of(table.grid.preview, 0))
    is_by_date = sum(map(may_be_date, first_cells)) > len(first_cells) / 2
    return not is_by_date and table.n_rows > best.n_rows


def _are_alike(table: _Table, other: _Table) -> bool:
    names, others = ({*filled(each.grid.preview[each.header_at])} for each in (table, other))
    return len(names & others) >= max(len(names), len(others)) / 2
