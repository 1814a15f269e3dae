"""The bytes of a path, a stream or standard input, unpacked."""

from __future__ import annotations

import gzip
import io
import os
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path, PurePath
from typing import IO, Any

from .frames import FRAME, is_frame
from .parts import PARTITION

File = str | os.PathLike[str] | IO[Any]

CHUNK = 1 << 22
_ENGINES_MARKS = ("_SUCCESS", "_metadata", "_common_metadata")
_GZIP = b"\x1f\x8b"


def is_path(file: Any) -> bool:
    return isinstance(file, str | os.PathLike) and file != "-"


def is_folder(given: Any) -> bool:
    return is_path(given) and os.path.isdir(given)


def is_litter(name: str | os.PathLike[str]) -> bool:
    """What a system, a spreadsheet program or an engine leaves beside a user's files."""
    own_name = PurePath(name).name
    return own_name.startswith((".", "~$", "__MACOSX")) or own_name in _ENGINES_MARKS


def files_in(folder: str | os.PathLike[str], is_deep: bool) -> list[Path]:
    """Its own files, and those of the folders in it if that is asked or if it has none.

    The partitions of a table, such as date=2025-03-01, are always among them.
    """
    paths = [path for path in sorted(Path(folder).iterdir()) if not is_litter(path)]
    files = [path for path in paths if path.is_file()]
    folders = [path for path in paths if path.is_dir() and not path.is_symlink()]
    if files and not is_deep:
        folders = [path for path in folders if PARTITION.fullmatch(path.name)]
    return files + [file for inner in folders for file in files_in(inner, is_deep)]


def name_of(file: Any) -> str:
    if isinstance(file, str | os.PathLike):
        return os.fspath(file) if is_path(file) else "standard input"
    is_stream = hasattr(file, "read") and not is_frame(file)
    return str(getattr(file, "name", "stream")) if is_stream else FRAME


class _Bytes(io.RawIOBase):
    """Any source of chunks as a binary stream that is ours to wrap and close."""

    def __init__(self, read: Callable[[int], bytes | str], start: bytes) -> None:
        self._read, self._pending = read, io.BytesIO(start)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if n_bytes := self._pending.readinto(buffer):
            return n_bytes
        chunk = self._read(CHUNK)
        self._pending = io.BytesIO(
            chunk.encode(errors="surrogateescape") if isinstance(chunk, str) else chunk
        )
        return self._pending.readinto(buffer)


def stream_of(read: Callable[[int], bytes | str], start: bytes = b"") -> IO[bytes]:
    return io.BufferedReader(_Bytes(read, start))


@contextmanager
def opened(file: File) -> Iterator[IO[bytes]]:
    """A binary stream of the file, unpacked if it is gzipped."""
    with ExitStack() as stack:
        given: Any = file
        if is_path(file):
            given = stack.enter_context(open(given, "rb"))
        elif file == "-":
            if sys.stdin is None:
                raise ValueError("Standard input is closed. Name a file instead.")
            given = getattr(sys.stdin, "buffer", sys.stdin)
        stream = stream_of(given.read)
        start = stream.read(len(_GZIP))
        stream = stream_of(stream.read, start)
        if start == _GZIP:
            stream = stream_of(partial(_gunzip, gzip.GzipFile(fileobj=stream)))
        yield stream


def _gunzip(file: gzip.GzipFile, n_bytes: int) -> bytes:
    try:
        return file.read(n_bytes)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise ValueError(f"The gzip file is damaged or cut short ({error}).") from error
