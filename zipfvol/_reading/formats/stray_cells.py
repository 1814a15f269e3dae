"""A few cells far from all others, which make a small .xlsx sheet span too much to load."""

from __future__ import annotations

import io
import re
import zipfile
from collections import Counter
from contextlib import suppress
from itertools import pairwise, product
from math import prod

from .. import limits
from .workbook_worker import CELL, column_index

_FILLED_CELL = re.compile(CELL + rb"[^>]*+(?<!/)>(?:[^<]++|<(?!/?c\b))*+</c>")
_MAX_STRAYS = 100  # more are a table of their own
_FAR_ROWS, _FAR_COLUMNS = 1000, 50  # wider gaps than anybody leaves within a table


def without_stray_cells(content: bytes) -> tuple[bytes, list[str]]:
    """The workbook without them, and their names. Other formats come back as they are."""
    trimmed, strays = io.BytesIO(), []
    with suppress(zipfile.BadZipFile):
        with zipfile.ZipFile(io.BytesIO(content)) as book, zipfile.ZipFile(trimmed, "w") as copy:
            for name in book.namelist():
                part = book.read(name)
                if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                    part, found = _trimmed(part)
                    strays += found
                copy.writestr(name, part)
        return trimmed.getvalue(), strays
    return content, []


def _trimmed(sheet: bytes) -> tuple[bytes, list[str]]:
    rows: Counter[int] = Counter()
    columns: Counter[int] = Counter()
    for cell in _FILLED_CELL.finditer(sheet):
        rows[int(cell["row"])] += 1
        columns[column_index(cell["column"]) + 1] += 1
    corners = product(_edges(rows, _FAR_ROWS), _edges(columns, _FAR_COLUMNS))
    fitting = [corner for corner in corners if prod(corner) <= limits.MAX_SHEET_CELLS]
    if not fitting:
        return sheet, []
    last_row, last_column = max(fitting, key=prod)
    strays = []

    def kept(cell: re.Match[bytes]) -> bytes:
        if int(cell["row"]) <= last_row and column_index(cell["column"]) < last_column:
            return cell[0]
        strays.append((cell["column"] + cell["row"]).decode())
        return b""

    return _FILLED_CELL.sub(kept, sheet), strays


def _edges(cells: Counter[int], far: int) -> list[int]:
    """The last row or column, and each before a wide gap that has only a few cells beyond it."""
    places, n_beyond, edges = [0, *sorted(cells)], cells.total(), []
    for place, following in pairwise(places):
        n_beyond -= cells[place]
        if following - place > far and n_beyond <= _MAX_STRAYS:
            edges.append(place)
    return [*edges, places[-1]]
