"""A script: a workbook on standard input, and its sheets, pickled, on standard output.

It starts with only the standard library on its path, so it imports nothing from this package.
"""

from __future__ import annotations

import io
import os
import pickle
import re
import signal
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any
from xml.etree import ElementTree

UNSAVED_FORMULA = "a formula with no saved value"
STARTED = b"zipfvol workbook worker\n"  # written before the workbook is touched

_PR_SET_PDEATHSIG = 1  # from Linux's prctl.h
_MAX_MEMORY = 3 * 2**30
_BATCH_ROWS = 512
# calamine gives an empty cell for both of these. A formula of type "str" may well be empty.
CELL = rb'<c r="(?P<column>[A-Z]{1,3})(?P<row>\d+)"'
_FORMULA = rb"<f[^>]*?(?:/>|>[^<]*</f>)"
_UNSAVED = re.compile(CELL + rb'(?![^>]*"str")[^>]*>' + _FORMULA + rb"(?:<v ?/>|<v></v>)?</c>")
_ERROR = re.compile(CELL + rb'[^>]* t="e"[^>]*>(?:' + _FORMULA + rb")?<v>(?P<error>[^<]*)")


def column_index(letters: bytes) -> int:
    places = enumerate(reversed(letters))
    return sum((letter - ord("A") + 1) * 26**place for place, letter in places) - 1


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
            column = column_index(match["column"])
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


def _confine(parent: int, max_seconds: int) -> None:
    """By signals that the system sends, since a busy parser runs no Python code."""
    if sys.platform == "win32":
        return  # where only the parent's time limit holds
    import resource

    with suppress(ValueError, OSError):  # a lower limit is set already
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(max_seconds + 1)  # the parent's own limit comes first, unless it has died
    with suppress(ImportError, OSError, AttributeError):  # only Linux has this call
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    with suppress(PermissionError):
        os.kill(parent, 0)  # raises if the parent died before that call


def main(calamine_folder: str, parent: int, max_seconds: int, max_cells: int) -> None:
    sys.path.append(calamine_folder)
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _confine(parent, max_seconds)
    sys.stdout.buffer.write(STARTED)
    sys.stdout.buffer.flush()
    content = sys.stdin.buffer.read()
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(content)), []
    for facts in book.sheets_metadata:
        if facts.typ != SheetTypeEnum.WorkSheet:
            continue
        faults = _hidden_faults(_sheet_xml(content, facts.name))
        sheet = book.get_sheet_by_name(facts.name)
        if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > max_cells:
            raise MemoryError
        rows, batches = _rows(sheet, faults), []
        while batch := list(islice(rows, _BATCH_ROWS)):
            batches.append(pickle.dumps(batch))
        sheets.append((facts.name, facts.visible != SheetVisibleEnum.Visible, batches))
    pickle.dump(sheets, sys.stdout.buffer)


if __name__ == "__main__":
    main(sys.argv[1], *map(int, sys.argv[2:]))
