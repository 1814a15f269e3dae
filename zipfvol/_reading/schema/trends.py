"""Files of Google Trends and their like, whose figures are an index and no volumes."""

from __future__ import annotations

import re

from ..cells.dates import is_date
from ..cells.numbers import looks_numeric
from ..formats.grid import Row, filled
from . import sources
from .names import plain

_REMEDY = (
    "Export a keyword list with volumes from a keyword tool, or list one relative volume per "
    "keyword and scale it by known keywords."
)
INDEX = f"Its figures are an index from 0 to 100, not volumes. {_REMEDY}"
_ROWS_WITH_A_HEADER = 20


def refuse_trends(preview: list[Row]) -> None:
    rows = [cells for row in preview if (cells := filled(row))]
    if ["TOP"] in rows or ["RISING"] in rows or "increase percent" in map(plain, rows[0]):
        raise ValueError(f"This is a Google Trends file of related queries. {INDEX}")
    if any(sources.is_item_name(cell) for row in rows[:_ROWS_WITH_A_HEADER] for cell in row):
        return
    dated = [row for row in rows if len(row) > 1 and is_date(row[0])]
    if len(dated) > len(rows) / 2 and all(looks_numeric(c.strip("<%")) for c in dated[-1][1:]):
        raise ValueError(
            "This is a timeline, such as Google Trends exports: its rows are dates, not keywords. "
            + _REMEDY
        )
    if re.match(r"(Cat[eé]gor(y|ie|[ií]a)|Kategorie) ?:", rows[0][0]):
        raise ValueError(f"This is a Google Trends file. {INDEX}")
