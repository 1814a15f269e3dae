"""The entry point: run a command, and turn a user's mistake into one short message."""

from __future__ import annotations

import gc
import io
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext

from .._notices import as_flag, worded
from .arguments import make_parser


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    args = make_parser().parse_args(argv)
    if sys.stdout is None:
        return _fail("Standard output is closed, so there is nowhere to print the answer.")
    try:
        with _without_collecting() if argv is None else nullcontext():
            from .commands import run  # slow to import, and --help does not need it

        sys.stdout.write(run(args))
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader, such as `head`, has left. Python would complain again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except MemoryError:
        return _fail("Out of memory.")
    except ValueError as error:
        return _fail(error)
    return 0


@contextmanager
def _without_collecting() -> Iterator[None]:
    """For our own process. Searching new modules for garbage takes a quarter of a small run."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _fail(message: str | Exception) -> int:
    if sys.stderr is not None:
        print(f"zipfvol: error: {worded(message, as_flag)}", file=sys.stderr)
    return 1
