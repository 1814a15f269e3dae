"""Excel workbooks."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import openpyxl

from . import limits
from .grid import Grid, Options, Row, filled
from .layout import header_strength

# What openpyxl and zipfile raise on a damaged file. XML errors are SyntaxErrors.
_DAMAGE = (zipfile.BadZipFile, zlib.error, LookupError, SyntaxError, TypeError, OSError, EOFError)


def workbook_grid(content: bytes, options: Options) -> tuple[Grid, list[str]]:
    """The chosen sheet, and the names of other sheets that look as much like a keyword list."""
    with _reading():
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = archive.infolist()
        limits.check_size(sum(member.file_size for member in members), "The unpacked workbook")
        if not any(member.filename.startswith("xl/") for member in members):
            raise ValueError(
                "This is a zip archive, not an .xlsx workbook. Unpack it and give the list inside, "
                "or save it as CSV or .xlsx."
            )
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if options.sheet is not None and options.sheet not in sheets:
        raise ValueError(f"There is no sheet {options.sheet!r}. The sheets are {list(sheets)}.")
    grids = {
        title: Grid(_rows(sheet), format="xlsx", sheet=title)
        for title, sheet in sheets.items()
        if options.sheet in (None, title)
    }

    def merit(title: str) -> tuple[int, bool, bool]:
        rows = grids[title].preview
        strength = max((header_strength(row, options) for row in rows), default=0)
        return strength, sheets[title].sheet_state == "visible", any(map(filled, rows))

    if not grids:
        raise ValueError("The workbook has no sheet of cells.")
    best = max(grids, key=merit)
    return grids[best], [title for title in grids if title != best and merit(title) == merit(best)]


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some exporters state a wrong size
    with _reading():
        yield from sheet.iter_rows(values_only=True)


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise ValueError(f"The workbook is damaged or cut short ({error}).") from error
