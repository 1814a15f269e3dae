"""Files that the command writes."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from contextlib import suppress
from pathlib import Path

_PLOT_FORMATS = (".png", ".svg", ".pdf")


def check_outputs(args: Namespace) -> None:
    """Refuse a bad destination before any work is done or any file is written."""
    wanted = {
        flag: Path(path) for flag in ("plot", "report") if (path := getattr(args, flag, None))
    }
    for flag, path in wanted.items():
        if any(_is_same_file(path, source) for source in args.files):
            raise ValueError(f"--{flag} {path} would overwrite an input file. Choose another name.")
        suffixes = _PLOT_FORMATS if flag == "plot" else (".html", ".htm")
        if path.suffix.lower() not in suffixes:
            raise ValueError(
                f"--{flag} needs a name ending in {' or '.join(suffixes)}, got {path}."
            )
        if not path.parent.is_dir():
            raise ValueError(f"--{flag}: there is no folder {path.parent}.")


def _is_same_file(path: Path, source: str) -> bool:
    with suppress(OSError, ValueError):
        status = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.samestat(path.stat(), status)
    return False
