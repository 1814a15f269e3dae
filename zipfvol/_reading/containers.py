"""From anything that can be read to its tables, and the choice of the list among them."""

from __future__ import annotations

import io
import os
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from lzma import LZMAError
from pathlib import Path, PurePath
from typing import Any

from . import limits, sources
from .decoding import decode, find_encoding, text_blocks
from .delimited import text_grid
from .frames import frame_grid, is_frame, parquet_grid
from .grid import Grid, Options, filled
from .layout import find_layout, header_strength
from .loading import is_path, is_stream_or_file, load
from .records import json_grid, looks_like_json
from .workbook import workbook_grids

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_WORKBOOK_PARTS = {"xl/workbook.bin": "xlsb", "xl/workbook.xml": "xlsx", "content.xml": "ods"}
# What zipfile raises on a damaged or encrypted archive.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    LZMAError,
    RuntimeError,
    OSError,
    EOFError,
    OverflowError,
)
_HEAD = 1 << 16


def grids_of(given: Any, options: Options) -> list[Grid]:
    if is_frame(given):
        return [frame_grid(given)]
    if is_path(given) and os.path.isdir(given):
        files = [path for path in sorted(Path(given).iterdir()) if path.is_file()]
        limits.check_size(sum(path.stat().st_size for path in files), "The folder")
        return _member_grids({path.name: partial(load, path) for path in files}, options)
    if not is_stream_or_file(given):
        raise ValueError(
            f"Expected a path, an open file or a data frame, got {type(given).__name__}."
        )
    return _grids_in(load(given), options, may_be_archive=True)


def _grids_in(content: bytes, options: Options, may_be_archive: bool) -> list[Grid]:
    if content.startswith(_ZIP):
        return _zip_grids(content, options, may_be_archive)
    if content.startswith(_OLD_EXCEL):
        return workbook_grids(content, "xls")
    if content.startswith(_PARQUET):
        return [parquet_grid(content)]
    encoding, is_strict = find_encoding(content, options.encoding), bool(options.encoding)
    head = head_of(content, encoding)
    if head.lstrip().lower().startswith(("<!doctype", "<html", "<?xml")):
        raise ValueError("This is a web page or XML, not a table. Export the list as CSV or .xlsx.")
    if looks_like_json(head):
        return [json_grid(decode(content, encoding, is_strict), encoding, options)]
    limits.check_rows(content.count(b"\n") - 1)
    grid = text_grid(text_blocks(io.BytesIO(content), encoding, is_strict), encoding, options)
    grid.lacks_last_line_end = not content[-4:].rstrip(b"\x00\x1a").endswith((b"\n", b"\r"))
    return [grid]


def head_of(content: bytes, encoding: str) -> str:
    return content[:_HEAD].decode(encoding, "replace").lstrip("\ufeff")


def is_text(start: bytes) -> bool:
    return not start.startswith((_ZIP, _OLD_EXCEL, _PARQUET))


def _zip_grids(content: bytes, options: Options, may_be_archive: bool) -> list[Grid]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        members = [member for member in archive.infolist() if not member.is_dir()]
        limits.check_size(sum(member.file_size for member in members), "The unpacked archive")
        for part, kind in _WORKBOOK_PARTS.items():
            if part in archive.namelist():
                return workbook_grids(content, kind)
        if not may_be_archive:
            raise ValueError("It is an archive within an archive. Unpack it first.")
        return _member_grids({m.filename: partial(_unpacked, archive, m) for m in members}, options)
    except _DAMAGE as error:
        raise ValueError(f"The archive or workbook is damaged or cut short ({error}).") from error


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.header_offset < 0:  # zipfile would raise a bare ValueError
        raise zipfile.BadZipFile("a file starts before the archive does")
    return archive.read(member)


def _member_grids(members: dict[str, Callable[[], bytes]], options: Options) -> list[Grid]:
    names = [name for name in members if not PurePath(name).name.startswith((".", "~$"))]
    if not 0 < len(names) <= limits.MAX_MEMBERS:
        raise ValueError(
            f"It holds {len(names):,} files, and 1 to {limits.MAX_MEMBERS} can be searched for "
            "the list. Give the list's own file."
        )
    grids = []
    for name in names:
        try:
            found = _grids_in(members[name](), options, may_be_archive=False)
        except ValueError as error:
            # A picture beside the list is no matter, but a table that cannot be read may be it.
            if len(names) == 1 or PurePath(name).suffix.lower() in (".csv", ".tsv", ".xlsx"):
                raise ValueError(f"{name}: {error}") from error
            continue
        for grid in found:
            grid.sheet = name if grid.sheet is None else f"{name}/{grid.sheet}"
        grids += found
    if not grids:
        raise ValueError("None of its files is a table. Give the list's own file.")
    return grids


def choose(grids: list[Grid], options: Options) -> tuple[Grid, list[str | None]]:
    """The table that looks most like the list, and the names of others that look as much so."""
    if options.sheet is not None and grids[0].sheet is not None:
        named = [grid for grid in grids if grid.sheet == options.sheet]
        if not named:
            sheets = [grid.sheet for grid in grids]
            raise ValueError(f"There is no sheet {options.sheet!r}. The sheets are {sheets}.")
        return named[0], []
    if len(grids) == 1:
        return grids[0], []
    merits = [_merit(grid, options) for grid in grids]
    best, *equals = (
        grid for grid, merit in zip(grids, merits, strict=True) if merit == max(merits)
    )
    return best, [grid.sheet for grid in equals]


def _merit(grid: Grid, options: Options) -> tuple[int, ...]:
    source = None
    with suppress(ValueError):
        source = find_layout(grid, options).source
    strength = max((header_strength(row, options) for row in grid.preview), default=0)
    has_table = any(len(filled(row)) > 1 for row in grid.preview)
    is_query_table = source is sources.SEARCH_CONSOLE
    return is_query_table, strength, not grid.is_hidden, source is not None, has_table
