"""Search Console's tables, known by their structure in any language."""

from __future__ import annotations

import re

import numpy as np

from . import names, sources
from .grid import Grid, Row, column_of, filled, text_of
from .numbers import parse_cells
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
_QUERY_FILTERS = names.names("query, consulta, requête, suchanfrage, クエリ, 查询, 查詢, запрос")


def source_by_structure(header: list[str], body: list[Row]) -> Source | None:
    """The query or the page table, under names that we do not know."""
    if len(header) != _WIDTH or not _has_click_rate(body):
        return None
    labels = filled(column_of(body, 0))
    if all(label.startswith("http") for label in labels):
        return sources.SEARCH_CONSOLE_PAGES
    # Google lowers the case of queries, but not of countries or devices.
    is_lower = all(label == label.lower() for label in labels)
    return sources.SEARCH_CONSOLE if is_lower and not _are_dates(labels) else None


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


def _are_dates(labels: list[str]) -> bool:
    return bool(labels) and all(names.DATE.match(label) for label in labels)


def is_chart(grid: Grid) -> bool:
    body = [row for row in grid.preview[1:] if filled(row)]
    return _are_dates(filled(column_of(body, 0))) and len(grid.preview[0]) > IMPRESSIONS_COLUMN


def incomparable_filter(grids: list[Grid]) -> str | None:
    """A filter under which the chart is not the total of the table's kind of queries."""
    for grid in grids:
        rows = [cells for row in grid.preview if (cells := filled(row))]
        if not all(len(cells) == 2 for cells in rows):
            continue
        for at, (label, value) in enumerate(rows[1:]):
            is_harmless = names.plain(label) in _HARMLESS_FILTERS or "://" in value
            if names.plain(label) in _QUERY_FILTERS or not (is_harmless or at < _ALWAYS_FILTERED):
                return f"{label}: {value}"
    return None
