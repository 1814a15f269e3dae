"""The bytes of a path, a stream or standard input, unpacked."""

from __future__ import annotations

import gzip
import io
import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

from . import limits

File = str | os.PathLike[str] | IO[Any]

_CHUNK = 1 << 22
_GZIP = b"\x1f\x8b"


def is_path(file: Any) -> bool:
    return isinstance(file, str | os.PathLike) and file != "-"


def is_stream_or_file(given: Any) -> bool:
    if isinstance(given, str | os.PathLike):
        return not (is_path(given) and os.path.isdir(given))
    return hasattr(given, "read")


def name_of(file: Any) -> str:
    if isinstance(file, str | os.PathLike):
        return os.fspath(file) if is_path(file) else "standard input"
    return str(getattr(file, "name", "stream")) if hasattr(file, "read") else "data frame"


class _Bytes(io.RawIOBase):
    """Any readable as a binary stream that is ours to wrap and close."""

    def __init__(self, stream: Any, start: bytes = b"") -> None:
        self._stream, self._pending = stream, io.BytesIO(start)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if n_bytes := self._pending.readinto(buffer):
            return n_bytes
        chunk = self._stream.read(_CHUNK)
        is_text = isinstance(chunk, str)
        self._pending = io.BytesIO(chunk.encode(errors="surrogateescape") if is_text else chunk)
        return self._pending.readinto(buffer)


def put_back(start: bytes, stream: Any) -> IO[bytes]:
    return io.BufferedReader(_Bytes(stream, start))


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
        stream = put_back(b"", given)
        start = stream.read(len(_GZIP))
        stream = put_back(start, stream)
        try:
            yield put_back(b"", gzip.GzipFile(fileobj=stream)) if start == _GZIP else stream
        except (gzip.BadGzipFile, EOFError, zlib.error) as error:
            raise ValueError(f"The gzip file is damaged or cut short ({error}).") from error


def load(file: File) -> bytes:
    if isinstance(file, str | os.PathLike) and is_path(file):
        limits.check_size(os.stat(file).st_size, "The file")
    content = io.BytesIO()
    with opened(file) as stream:
        while chunk := stream.read(_CHUNK):
            content.write(chunk)
            limits.check_size(content.tell(), "The input, once unpacked,")
    return content.getvalue()
