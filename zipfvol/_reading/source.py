"""The bytes of a path, a stream or standard input, unpacked."""

from __future__ import annotations

import gzip
import io
import os
import sys
import zlib
from typing import IO, Any

from . import limits

Source = str | os.PathLike[str] | IO[Any]


def source_name(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "stream"))


def load(source: Source) -> bytes:
    if source == "-":
        content = _read(getattr(sys.stdin, "buffer", sys.stdin), "The input")
    elif isinstance(source, str | os.PathLike):
        limits.check_size(os.stat(source).st_size, "The file")
        with open(source, "rb") as stream:
            content = _read(stream, "The file")
    else:
        content = _read(source, "The input")
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        return _read(gzip.GzipFile(fileobj=io.BytesIO(content)), "The unpacked file")
    except (OSError, EOFError, zlib.error) as error:
        raise ValueError(f"The gzip file is damaged or cut short ({error}).") from error


def _read(stream: Any, what: str) -> bytes:
    content = bytearray()
    while chunk := stream.read(2**24):
        content += chunk.encode() if isinstance(chunk, str) else chunk
        limits.check_size(len(content), what)
    return bytes(content)
