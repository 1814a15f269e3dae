"""Search Console's tables, known by their structure in any language."""

from __future__ import annotations

import re

import numpy as np

from ..cells.dates import is_date, may_be_date
from ..cells.numbers import looks_numeric, parse_cells
from ..formats.grid import Grid, Row, column_of, filled, text_of
from . import names, sources
from .sources import Source

_WIDTH = 5  # label, clicks, impressions, click rate, position
CLICKS_COLUMN, IMPRESSIONS_COLUMN = 1, 2
_RATE_TOLERANCE = 0.006  # the rate is rounded, at worst to a whole percent
_ALWAYS_FILTERED = 2  # search type and date
# Filters that narrow the chart and the query table alike.
_HARMLESS_FILTERS = names.names(
    """search type, date, page, country, device, search appearance, página, país, dispositivo,
    pays, appareil, seite, land, gerät, ページ, 国, デバイス, 网页, 網頁, страница, страна"""
)
_FILTER_WORDS = names.names(
    "filter, filtro, filtre, фильтр, フィルタ, 过滤器, 篩選器, search type, web"
)


def source_by_structure(header: list[str], body: list[Row]) -> Source | None:
    """The query or the page table, under names that we do not know."""
    if len(header) != _WIDTH or not _has_click_rate(body):
        return None
    labels = filled(column_of(body, 0))
    if all(label.startswith("http") for label in labels):
        return sources.SEARCH_CONSOLE_PAGES
    # Google lowers the case of queries, but not of countries or devices.
    is_lower = all(label == label.lower() for label in labels)
    return sources.SEARCH_CONSOLE if is_lower and not all(map(is_date, labels)) else None


def _has_click_rate(body: list[Row]) -> bool:
    rows = [row for row in body if len(row) == _WIDTH]
    try:
        clicks, impressions = (parse_cells(column_of(rows, at)) for at in (1, 2))
        rates = np.array([_rate(text_of(row[3])) for row in rows])
    except ValueError:
        return False
    return bool(rows) and bool(
        np.all(np.abs(rates * impressions - clicks) <= _RATE_TOLERANCE * impressions)
    )


def _rate(text: str) -> float:
    return float(re.sub(r"[%\s]", "", text).replace(",", ".")) / (100 if "%" in text else 1)


def is_chart(grid: Grid) -> bool:
    """A row for each day. A table by day and by something else has days that repeat."""
    if grid.format.has_fields:
        return False  # another answer of the API, which may be for another period
    rows = [row for row in grid.preview if len(row) > IMPRESSIONS_COLUMN]
    labels = [text_of(row[0]) for row in rows if any(map(looks_numeric, row[1:]))]
    days = list(filter(may_be_date, labels))
    has_other_labels = any(
        not looks_numeric(cell) and any(map(str.isalpha, cell))
        for row in rows
        if may_be_date(text_of(row[0]))
        for cell in filled(row[1 : IMPRESSIONS_COLUMN + 1])
    )
    return len(days) >= len(labels) / 2 > 0 and len(set(days)) == len(days) and not has_other_labels


def incomparable_filter(grids: list[Grid]) -> str | None:
    """A filter under which the chart is not the total of the table's kind of queries."""
    for grid in _filter_tables(grids):
        rows = [cells for row in grid.preview if (cells := filled(row))]
        for at, (label, value) in enumerate(rows[1:]):
            is_harmless = names.plain(label) in _HARMLESS_FILTERS or "://" in value
            if names.plain(label) in sources.QUERY or not (is_harmless or at < _ALWAYS_FILTERED):
                return f"{label}: {value}"
    return None


def _filter_tables(grids: list[Grid]) -> list[Grid]:
    """A download has one. In a language that we do not know, any table of pairs may be it."""
    pairs = [grid for grid in grids if all(len(filled(row)) in (0, 2) for row in grid.preview)]
    return list(filter(_names_filters, pairs)) or pairs


def _names_filters(grid: Grid) -> bool:
    return any(
        names.plain(cell) in _FILTER_WORDS for row in grid.preview[:2] for cell in filled(row)
    )


def is_of_a_download(grid: Grid) -> bool:
    """Whether it is one of the tables that come with the queries."""
    return not grid.format.has_fields and (
        _has_click_rate(grid.preview[1:]) or _names_filters(grid)
    )
