"""All the logs in one input, which may be a folder, an archive or a workbook, counted together."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from .._notices import about
from .._text import first_few
from .formats.containers import Tables
from .formats.grid import Format, Grid, filled
from .options import Options, Progress
from .rows.entries import Entries
from .rows.tallying import Tally
from .schema.choosing import no_such_sheet
from .schema.layout import find_log_layout
from .schema.roles import Layout, Role


@dataclass
class _Log:
    """Tables of one kind, described by the first."""

    format: Format
    layout: Layout
    tally: Tally
    sheets: list[str] = field(default_factory=list)

    def add(self, grid: Grid, layout: Layout) -> None:
        try:
            warnings = [*self.tally.add(grid, layout), *grid.warnings, *layout.warnings]
        except ValueError as error:
            raise ValueError(about(grid.sheet, error)) from error
        self.tally.warnings += [about(grid.sheet, warning) for warning in warnings]
        self.sheets += filter(None, [grid.sheet])


def read_log(
    tables: Tables, options: Options, progress: Progress
) -> tuple[Format, str | None, Layout, Entries]:
    """The format, the names of the tables counted, the first one's layout, and the counts."""
    logs: dict[Hashable, _Log] = {}
    refusals: dict[str | None, str] = {}
    for grid in _wanted(tables, options.sheet):
        try:
            layout = find_log_layout(grid, options)
        except ValueError as error:
            refusals[grid.sheet] = about(grid.sheet, error)
        else:
            log = logs.setdefault(
                _kind(grid, layout, options), _Log(grid.format, layout, Tally(progress))
            )
            log.add(grid, layout)
    if not logs:
        raise ValueError(next(iter(refusals.values()), "The file is empty."))

    log, *others = sorted(logs.values(), key=lambda log: -log.tally.n_rows)
    entries = log.tally.entries(log.layout.name_of(Role.ITEM))
    unread = [*filter(None, refusals), *(sheet for other in others for sheet in other.sheets)]
    unread += tables.skipped if options.sheet is None else []
    if unread:
        entries.warnings.append(
            "Not counted, as they are not tables with the log's columns: "
            f"{first_few(unread, repr)}."
        )
    return log.format, first_few(log.sheets, str) or None, log.layout, entries


def _wanted(tables: Tables, sheet: str | None) -> Iterator[Grid]:
    """The one that was named, or else all that are not empty."""
    others: list[str | None] = []
    for grid in tables:
        if grid.sheet is None or grid.sheet == sheet:
            yield grid
            return
        if sheet is None and any(map(filled, grid.preview)):
            yield grid
        others.append(grid.sheet)
    if sheet is not None:
        raise no_such_sheet(sheet, others)


def _kind(grid: Grid, layout: Layout, options: Options) -> Hashable:
    """Files need share only a column that was named. A sheet with it may be a mere summary."""
    is_named = not str(options.tally).isdecimal()
    is_sheet = grid.format.encoding is None and not grid.format.has_fields
    return None if is_named and not is_sheet else tuple(layout.header)
