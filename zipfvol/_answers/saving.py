"""Files that we write: whole or not at all, and never over an input."""

from __future__ import annotations

import os
import secrets
import shutil
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from .._reading.files import holds_a_table
from .._reading.formats.loading import files_in, is_folder

_SUFFIXES = {"plot": (".png", ".svg", ".pdf"), "report": (".html", ".htm")}


def check_destination(name: str | os.PathLike[str], kind: str, inputs: Iterable[str]) -> Path:
    path = Path(name)
    if any(_is_input(path, source) for source in inputs):
        raise ValueError(f"The {kind} {path} would overwrite an input file. Choose another name.")
    if path.suffix.lower() not in _SUFFIXES[kind]:
        raise ValueError(
            f"The {kind} needs a name ending in {' or '.join(_SUFFIXES[kind])}, got {path}."
        )
    if not path.parent.is_dir():
        raise ValueError(f"The {kind} cannot be saved: there is no folder {path.parent}.")
    return path


def _is_input(path: Path, source: str) -> bool:
    if not is_folder(source):
        return _is_same_file(path, source)
    # An earlier report in the folder is no table, and may be replaced.
    is_within = path.exists() and any(
        _is_same_file(path, f) for f in files_in(source, is_deep=True)
    )
    return is_within and holds_a_table(path)


def _is_same_file(path: Path, source: str | Path) -> bool:
    with suppress(OSError, ValueError, AttributeError):  # standard input may be closed, or None
        status = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.samestat(path.stat(), status)
    return False


def write_whole(path: Path, content: bytes) -> None:
    """Write beside the file and then rename, so that a failure leaves the old one as it was."""
    if path.exists() and not path.is_file():  # a device or a pipe cannot be replaced
        path.write_bytes(content)
        return
    target = path.resolve()
    draft = target.with_name(f".zipfvol-{secrets.token_hex(8)}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from error
    finally:
        draft.unlink(missing_ok=True)
