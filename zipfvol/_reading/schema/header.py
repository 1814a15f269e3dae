"""Which row is the header, of a list or of a log."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from ..cells.dates import is_date
from ..cells.numbers import is_blank
from ..formats.grid import Grid, Row, column_of, filled, is_comment
from ..formats.hints import NAMES_ITEM, NAMES_VOLUME, strongest
from ..options import Column, Options
from . import names, sources
from .columns import is_figure
from .names import plain

_MAX_TITLES = 5  # as wide as the table
_ROWS_BELOW = 20  # by which a cell is judged to be like the rest of its column


def header_strength(row: Row, options: Options) -> int:
    """NAMES_VOLUME for naming a volume column, plus NAMES_ITEM for naming an item column."""
    texts = [cell for cell in row if isinstance(cell, str) and cell and not cell.isdigit()]
    found = {plain(sources.bare_measure(text)) for text in texts}
    has_range = not found.isdisjoint(names.MINIMUM) and not found.isdisjoint(names.MAXIMUM)
    has_item = not found.isdisjoint(sources.ITEM_NAMES)
    has_volume = has_range or not found.isdisjoint(sources.VOLUME_NAMES)
    has_volume = has_volume or (has_item and sources.identify(texts) is not None)
    names_volume = _names(texts, options.volume_column or options.tally or options.count_column)
    names_item = _names(texts, options.keyword_column)
    is_ambiguous = has_volume != has_item and not (names_volume or names_item)
    if is_ambiguous and any(map(is_figure, row)):
        return 0  # a row of data whose keyword happens to be "volume"
    return NAMES_VOLUME * (has_volume or names_volume) + NAMES_ITEM * (has_item or names_item)


def _names(texts: list[str], wanted: Column | None) -> bool:
    spelled = (text.strip().casefold() for text in texts if not text.isdigit())
    return isinstance(wanted, str) and wanted.strip().casefold() in spelled


def find_header(grid: Grid, options: Options) -> int:
    """Its index, or -1 where there is none."""
    preview = grid.preview
    if not any(map(filled, preview)):
        raise ValueError("The file is empty.")
    if grid.format.has_fields:
        return 0
    if options.header_row is not None:
        if not 0 <= options.header_row <= len(preview):
            raise ValueError(
                f"The header row must be 0 to {len(preview)}, got {options.header_row}."
            )
        return options.header_row - 1
    candidates = _candidates(preview)
    if options.tally is not None:
        return _header_of_log(preview, candidates, options)
    rows = (preview[at] for at in candidates)
    best, strength = strongest(rows, partial(header_strength, options=options))
    if strength >= NAMES_VOLUME:
        return candidates[best]
    above_the_data = _row_above_the_data(preview)
    return _first_full_row(preview) if above_the_data is None else above_the_data


def _header_of_log(preview: list[Row], candidates: list[int], options: Options) -> int:
    """Any text may be somebody's query, so a later row is a header only if it was named."""
    first = _first_full_row(preview)
    if not str(options.tally).isdecimal():
        return next((at for at in candidates if _names(filled(preview[at]), options.tally)), first)
    is_header = header_strength(preview[first], options) or first == _row_above_the_data(preview)
    return first if is_header else -1


def _first_full_row(preview: list[Row]) -> int:
    return next(iter(_full_rows(preview, slack=0)), -1)


def _widths(preview: list[Row]) -> tuple[list[int], int]:
    """How many cells each row fills, and most rows."""
    widths = [0 if is_comment(row) else len(filled(row)) for row in preview]
    return widths, max(set(widths) - {0} or {0}, key=widths.count)


def _candidates(preview: list[Row]) -> list[int]:
    """A comment or a title may name the report's measure, which does not make it the header."""
    _, usual = _widths(preview)
    return [
        at
        for at, row in enumerate(preview)
        if len(filled(row)) > 1 or (usual <= 1 and not is_comment(row))
    ]


def _full_rows(preview: list[Row], slack: int) -> list[int]:
    """Those that lack no more than `slack` cells, as a title does."""
    widths, usual = _widths(preview)
    return [at for at, width in enumerate(widths) if width >= max(usual - slack, min(usual, 2), 1)]


def _row_above_the_data(preview: list[Row]) -> int | None:
    """The last row of texts before the first of data, or -1. None if no row is plainly data."""
    header, rows = -1, _full_rows(preview, slack=1)
    # A number among the last few lines of a log is a query, and does not start a table.
    for at in rows[: max(len(rows) - _MAX_TITLES, _MAX_TITLES)]:
        if _starts_data(preview[at : at + _ROWS_BELOW]):
            return header
        if not any(map(is_blank, filled(preview[at]))):
            header = at
    return None


def _starts_data(rows: list[Row]) -> bool:
    """A figure over figures, or a date over dates. A date over figures names a month's column."""

    def is_like_its_column(at: int, is_such: Callable[[Any], bool]) -> bool:
        if not is_such(rows[0][at]):
            return False
        given = [cell for cell in column_of(rows, at) if not is_blank(cell)]
        return sum(map(is_such, given)) >= len(given) / 2

    columns = range(len(rows[0]))
    return any(is_like_its_column(at, kind) for at in columns for kind in (is_figure, is_date))
