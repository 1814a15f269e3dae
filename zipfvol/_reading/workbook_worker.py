"""A script: a workbook on standard input, and its sheets, pickled, on standard output."""

from __future__ import annotations

import io
import pickle
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from xml.etree import ElementTree

UNSAVED_FORMULA = "a formula with no saved value"

_MAX_MEMORY = 3 * 2**30
_BATCH_ROWS = 512
# calamine gives an empty cell for both of these. A formula of type "str" may well be empty.
_CELL = rb'<c r="(?P<column>[A-Z]{1,3})(?P<row>\d+)"'
_FORMULA = rb"<f[^>]*?(?:/>|>[^<]*</f>)"
_UNSAVED = re.compile(_CELL + rb'(?![^>]*"str")[^>]*>' + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")
_ERROR = re.compile(_CELL + rb'[^>]* t="e"[^>]*>(?:' + _FORMULA + rb")?<v>(?P<error>[^<]*)")


def _sheet_xml(content: bytes, name: str) -> bytes:
    """The XML of a sheet of an .xlsx file, and nothing for any other format."""
    with suppress(zipfile.BadZipFile, KeyError, StopIteration):
        archive = zipfile.ZipFile(io.BytesIO(content))
        book, links = (
            ElementTree.fromstring(archive.read(part))
            for part in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        )
        sheet = next(node for node in book.iterfind(".//{*}sheet") if node.get("name") == name)
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        target = next(node.attrib["Target"] for node in links if node.get("Id") == link)
        return archive.read(target[1:] if target.startswith("/") else f"xl/{target}")
    return b""


def _hidden_faults(xml: bytes) -> dict[int, list[tuple[int, str]]]:
    """By row, the column and the text of each error and each formula without a value."""
    faults: dict[int, list[tuple[int, str]]] = {}
    for mark, pattern in ((b"</f>", _UNSAVED), (b't="e"', _ERROR)):
        for match in pattern.finditer(xml) if mark in xml else ():
            places = enumerate(reversed(match["column"]))
            column = sum((letter - ord("A") + 1) * 26**place for place, letter in places) - 1
            text = match["error"].decode() if pattern is _ERROR else UNSAVED_FORMULA
            faults.setdefault(int(match["row"]) - 1, []).append((column, text))
    return faults


def _rows(sheet: Any, faults: dict[int, list[tuple[int, str]]]) -> Iterator[list[Any]]:
    if sheet.start is None:
        return
    # The rows start at the first, but the cells at the first column that has any.
    margin = [""] * sheet.start[1]
    for number, cells in enumerate(sheet.iter_rows()):
        row = margin + cells if margin else cells
        for column, text in faults.get(number, ()):
            row += [""] * (column + 1 - len(row))
            row[column] = text
        yield row


def main() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with suppress(ImportError, ValueError, OSError):  # no limits on Windows, or a lower one is set
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    content = sys.stdin.buffer.read()
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for facts in book.sheets_metadata:
        if facts.typ != SheetTypeEnum.WorkSheet:
            continue
        faults = _hidden_faults(_sheet_xml(content, facts.name))
        sheet = book.get_sheet_by_name(facts.name)
        if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > int(sys.argv[1]):
            raise MemoryError
        rows, batches = _rows(sheet, faults), []
        while batch := list(islice(rows, _BATCH_ROWS)):
            batches.append(pickle.dumps(batch))
        sheets.append((facts.name, facts.visible != SheetVisibleEnum.Visible, batches))
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main()
