"""From anything that can be read to its tables, by one routine for lists and for logs."""

from __future__ import annotations

import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from lzma import LZMAError
from pathlib import PurePath
from typing import IO, Any

from ..._notices import about
from .. import limits
from .api_keys import with_keys_spread
from .decoding import decode, find_encoding, text_blocks
from .delimited import text_grid
from .frames import frame_grid, is_frame, parquet_grid
from .grid import Grid
from .hints import Hints
from .json_lines import json_lines_grid, looks_like_json_lines
from .loading import CHUNK, File, files_in, is_folder, is_litter, is_path, opened, stream_of
from .other_texts import refuse_reports
from .parts import are_skipped, may_be_part, with_partition_columns
from .records import json_grids, looks_like_json
from .workbook import workbook_grids

_ZIP, _OLD_EXCEL, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_WORKBOOK_PARTS = {"xl/workbook.bin": "xlsb", "xl/workbook.xml": "xlsx", "content.xml": "ods"}
_TABLE_SUFFIXES = {".csv", ".tsv", ".xlsx"}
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
_START = 1 << 20  # bytes by which the encoding of a log is judged
_HEAD = 1 << 16  # and those by which any text's format is


class _WholeInputError(ValueError):
    """A fault that is not one file's, so that passing over that file would not do."""


class Tables:
    """The grids of one input. A log's text is streamed: walk each grid before taking the next."""

    def __init__(self, given: Any, hints: Hints) -> None:
        self._given, self._hints = given, hints
        self._n_bytes = 0  # held in memory
        self.skipped: list[str] = []  # the files of an archive or a folder that are no tables

    def __iter__(self) -> Iterator[Grid]:
        return map(with_keys_spread, self._grids(self._given))

    def _grids(self, given: Any) -> Iterator[Grid]:
        if is_frame(given):
            yield frame_grid(given)
        elif is_folder(given):
            paths = files_in(given, is_deep=self._hints.is_log)
            self._check_size(sum(path.stat().st_size for path in paths), "The folder")
            names = [path.relative_to(given).as_posix() for path in paths]
            yield from self._of_members(names, lambda at: paths[at])
        elif isinstance(given, str | os.PathLike) or hasattr(given, "read"):
            if is_path(given):
                self._check_size(os.stat(given).st_size, "The file")
            yield from self._of_file(given, member=None)
        else:
            raise ValueError(
                f"Expected a path, an open file or a data frame, got {type(given).__name__}."
            )

    def _check_size(self, n_bytes: int, what: str) -> None:
        if not self._hints.is_log:
            limits.check_size(n_bytes, what)

    def _load(self, stream: IO[bytes]) -> bytes:
        content = io.BytesIO()
        while chunk := stream.read(CHUNK):
            content.write(chunk)
            try:
                limits.check_size(self._n_bytes + content.tell(), "The input, once unpacked,")
            except ValueError as error:
                raise _WholeInputError(error) from None
        return content.getvalue()

    def _of_file(self, file: File, member: str | None) -> Iterator[Grid]:
        """`member` is its name within an archive or a folder."""
        with opened(file) as stream:
            start = stream.read(_START)
            whole = stream_of(stream.read, start)
            if start.startswith(_ZIP):
                yield from self._of_zip(self._load(whole), may_be_archive=member is None)
            elif start.startswith(_OLD_EXCEL):
                yield from workbook_grids(self._load(whole), "xls")
            elif start.startswith(_PARQUET):
                yield parquet_grid(self._load(whole))
            else:
                yield from self._of_text(start, whole, is_part=may_be_part(member or ""))

    def _of_text(self, start: bytes, stream: IO[bytes], is_part: bool) -> list[Grid]:
        hints, is_strict = self._hints, bool(self._hints.options.encoding)
        content = start
        if not hints.is_log:
            content = self._load(stream)
            stream = io.BytesIO(content)
            self._n_bytes += len(content)
        encoding = find_encoding(content, hints)
        head = content[:_HEAD].decode(encoding, "replace").lstrip("\ufeff")
        refuse_reports(head)
        if hints.is_log and looks_like_json_lines(head, hints):
            return [json_lines_grid(text_blocks(stream, encoding, is_strict), encoding, hints)]
        if looks_like_json(head):
            content = self._load(stream) if hints.is_log else content
            return json_grids(decode(content, encoding, is_strict), encoding, hints, is_part)
        if not hints.is_log:
            limits.check_rows(content.count(b"\n") - 1)
        grid = text_grid(text_blocks(stream, encoding, is_strict), encoding, hints)
        has_line_end = content[-4:].rstrip(b"\x00\x1a").endswith((b"\n", b"\r"))
        grid.lacks_last_line_end = not (has_line_end or hints.is_log)
        return [grid]

    def _of_zip(self, content: bytes, may_be_archive: bool) -> Iterator[Grid]:
        with _damage_named():
            archive = zipfile.ZipFile(io.BytesIO(content))
        members = [member for member in archive.infolist() if not member.is_dir()]
        n_bytes = sum(member.file_size for member in members)
        for part, kind in _WORKBOOK_PARTS.items():
            if part in archive.namelist():
                limits.check_size(n_bytes, "The unpacked archive")
                yield from workbook_grids(content, kind)
                return
        if not may_be_archive:
            raise ValueError("It is an archive within an archive. Unpack it first.")
        self._check_size(n_bytes, "The unpacked archive")
        members = [member for member in members if not is_litter(member.filename)]
        names = [member.filename for member in members]
        yield from self._of_members(names, lambda at: _unpacked(archive, members[at]))

    def _of_members(self, names: list[str], file_at: Callable[[int], File]) -> Iterator[Grid]:
        places = [at for at, is_skipped in enumerate(are_skipped(names)) if not is_skipped]
        names = [names[at] for at in places]
        n_tables = sum(not may_be_part(name) for name in names)
        if not names or (n_tables > limits.MAX_MEMBERS and not self._hints.is_log):
            raise ValueError(
                f"It holds {len(names):,} files, and 1 to {limits.MAX_MEMBERS} can be searched for "
                "the list. Give the list's own file."
            )
        for at, name in zip(places, names, strict=True):
            try:
                for grid in self._of_file(file_at(at), member=name):
                    grid = with_partition_columns(grid, name, self._hints.options)
                    grid.sheet = name if grid.sheet is None else f"{name}/{grid.sheet}"
                    yield grid
            except _WholeInputError:
                raise
            except ValueError as error:
                # A picture beside the list is no matter, but a table that cannot be read may be it.
                if len(names) == 1 or _TABLE_SUFFIXES & {*PurePath(name.lower()).suffixes}:
                    raise ValueError(about(name, error)) from error
                self.skipped.append(name)
        if self.skipped == names:
            raise ValueError("None of its files is a table. Give the list's own file.")


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        message = f"The archive or workbook is damaged or cut short ({error})."
        raise _WholeInputError(message) from error


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> IO[bytes]:
    with _damage_named():
        if member.header_offset < 0:  # zipfile would raise a bare ValueError
            raise zipfile.BadZipFile("a file starts before the archive does")
        return stream_of(_damage_named()(archive.open(member).read))
