"""One input as entries, with what is known of it and what its reader should be told."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from .._notices import Notice, about
from .._text import quoted
from .cells.numbers import looks_numeric
from .cuts import is_at_row_limit
from .formats.containers import Tables
from .formats.grid import Format, Grid, is_comment
from .formats.hints import Hints
from .formats.loading import name_of
from .formats.parts import with_parts_joined
from .logs import read_log
from .options import Options, Progress
from .rows.entries import Entries
from .rows.listing import read_entries
from .rows.stated_totals import StatedTotal, stated_total
from .schema.choosing import choose
from .schema.header import find_header, header_strength
from .schema.layout import find_layout
from .schema.roles import Layout, Role
from .schema.sources import is_volume_name
from .schema.volume import are_times

_MIN_ROWS_TO_JUDGE = 10
_MAX_TITLES_WITH_FIGURES = 3


@dataclass(frozen=True)
class ReadFile:
    name: str
    format: Format
    sheet: str | None
    layout: Layout
    entries: Entries
    total: StatedTotal
    is_at_row_limit: bool = False

    def facts(self) -> dict[str, Any]:
        layout, format = self.layout, self.format
        return {
            "name": self.name,
            "format": format.name,
            "encoding": format.encoding,
            "separator": format.separator,
            "sheet": self.sheet,
            "header_row": layout.first_row if layout.first_row and not format.has_fields else None,
            "keyword_column": layout.name_of(Role.ITEM) if layout.columns(Role.ITEM) else None,
            "volume_column": layout.volume_name or None,
            "source": layout.source.name,
            "total_from": self.total.place,
            "columns_guessed": layout.is_guess,
        }


def _tables_in(given: Any, options: Options) -> Tables:
    return Tables(given, Hints(options, partial(header_strength, options=options)))


def holds_a_table(path: Path) -> bool:
    """Whether the file would be read as part of its folder."""
    try:
        next(iter(_tables_in(path, Options(tally=1))))  # as a log, only its start is loaded
    except ValueError:
        return False
    return True


def read_file(given: Any, options: Options, carry: frozenset[Role], progress: Progress) -> ReadFile:
    name, tables = name_of(given), _tables_in(given, options)
    try:
        if options.tally is None:
            file = _read_list(name, list(tables), options, carry)
        else:
            file = ReadFile(name, *read_log(tables, options, progress), StatedTotal())
    except ValueError as error:
        raise ValueError(about(name, error)) from error
    file.entries.warnings = [about(name, warning) for warning in file.entries.warnings]
    return file


def _read_list(name: str, grids: list[Grid], options: Options, carry: frozenset[Role]) -> ReadFile:
    if not options.sheet:
        grids = with_parts_joined(grids, has_header=lambda grid: find_header(grid, options) >= 0)
    grid, equals = choose(grids, options)
    layout = find_layout(grid, options)
    entries, set_aside = read_entries(grid, layout, options, carry | _telling_roles(layout))
    if len(entries.volumes) == 0:
        reasons = ", ".join(f"{reason}: {count:,}" for reason, count in (+entries.dropped).items())
        raise ValueError(
            f"No volume in {layout.volume_name!r} is above zero ({reasons or 'no rows'}). "
            "Export the list again, with its volumes."
        )
    is_known = options.volume_column is not None or is_volume_name(layout.volume_name)
    if not is_known and are_times(entries.volumes):
        raise ValueError(
            f"The largest numbers in {layout.volume_name!r}, such as {entries.volumes.max():.0f}, "
            "are nearly equal, as times and ids are, so their sum would mean nothing. Save the "
            "items and their counts as a table of their own."
        )
    siblings = [other for other in grids if other is not grid]
    total = stated_total(layout, entries, set_aside, siblings, options.decimal)
    entries.warnings += [
        *grid.warnings,
        *layout.warnings,
        *_warnings(grid, layout, entries, equals),
    ]
    entries.warnings += filter(None, [total.warning])
    return ReadFile(name, grid.format, grid.sheet, layout, entries, total, is_at_row_limit(entries))


def _telling_roles(layout: Layout) -> set[Role]:
    """Clicks show how a table was cut, and a tool's other figures which rows repeat."""
    if layout.repeats == "parts":
        return {Role.CLICKS} if layout.has_clicks_beside_impressions else set()
    of_tools = {Role.BID, Role.COMPETITION, Role.MONTH, Role.COUNTRY}
    return of_tools if layout.source.noun == "queries" else set()


def _warnings(grid: Grid, layout: Layout, entries: Entries, equals: list[str | None]) -> list[str]:
    warnings: list[str] = []
    if equals:
        warnings.append(
            Notice(
                f"Only sheet {grid.sheet!r} was read, not {equals}.",
                "To read another, use {sheet}.",
            )
        )
    above = (row for row in grid.preview[: max(layout.first_row - 1, 0)] if not is_comment(row))
    n_above = sum(any(map(looks_numeric, row)) for row in above)
    if n_above > _MAX_TITLES_WITH_FIGURES:
        warnings.append(
            Notice(
                f"{n_above} rows with figures above the header in row {layout.first_row} were not "
                "read.",
                "If they are the list, say where it starts with {header_row}.",
            )
        )
    if layout.repeats != "copies" and entries.keywords and _ends_with_its_largest(entries):
        warnings.append(
            f"The last row, {quoted(entries.keywords[-1])}, is the largest of a list that "
            "otherwise descends, and was counted as an item. If it stands for all the unlisted "
            "items, rename it 'Others'."
        )
    if layout.repeats == "copies" and _has_lost_thousands(entries):
        warnings.append(
            "Some volumes are fractions and none reaches 1,000. If a spreadsheet took the "
            "thousands separator for a decimal mark, read the original export instead."
        )
    return warnings


def _ends_with_its_largest(entries: Entries) -> bool:
    """As a top list does whose remainder has a name that we do not know."""
    volumes = entries.volumes
    is_rise = len(volumes) >= _MIN_ROWS_TO_JUDGE and volumes[-1] > volumes[0] > volumes[-2]
    return bool(is_rise and np.all(np.diff(volumes[:-1]) <= 0))


def _has_lost_thousands(entries: Entries) -> bool:
    """As when 40.500 becomes 40.5, while 880 stays as it is."""
    volumes = entries.volumes
    if len(volumes) < _MIN_ROWS_TO_JUDGE or volumes.max() >= 1000:
        return False
    is_fraction = volumes % 1 > 0
    has_three_decimals = np.allclose(volumes, volumes.round(3), rtol=0, atol=1e-9)
    return bool(has_three_decimals and is_fraction.any() and not is_fraction.all())
