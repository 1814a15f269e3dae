"""Workbooks: .xlsx, .xlsb, .xls and .ods.

calamine runs in a process of its own. It allocates the whole range that a sheet spans, and where
that fails it can abort, which no caller can catch.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .. import limits
from .grid import Format, Grid
from .stray_cells import without_stray_cells
from .workbook_worker import STARTED

_WORKER = Path(__file__).with_name("workbook_worker.py")
# No site packages, no customisation of the site, and no folder of the script on the path.
_ISOLATED = ("-S", "-P")
_TOO_LARGE = ("MemoryError", "memory allocation", "capacity overflow", "Cell limit exceeded")
_MAX_CAUSE = 200  # characters
_MAX_CELLS_NAMED = 3


class _TooLargeError(ValueError):
    pass


def workbook_grids(content: bytes, kind: str) -> list[Grid]:
    """A grid for each sheet of cells."""
    strays: list[str] = []
    try:
        sheets = _sheets(content)
    except _TooLargeError:
        content, strays = without_stray_cells(content)
        if not strays:
            raise
        sheets = _sheets(content)
    if not sheets:
        raise ValueError("The workbook has no sheet of cells.")
    grids = []
    for name, is_hidden, batches in sheets:
        grid = Grid(map(pickle.loads, batches), Format(kind), name)
        grid.is_hidden = is_hidden
        if strays:
            named = ", ".join(strays[:_MAX_CELLS_NAMED]) + ", ..." * (
                len(strays) > _MAX_CELLS_NAMED
            )
            grid.warnings.append(f"Stray cells far from all others were not read: {named}.")
        grids.append(grid)
    return grids


def _sheets(content: bytes) -> Any:
    done = _run_worker(content)
    # Whatever launches Python may have printed something first.
    _, has_started, output = done.stdout.partition(STARTED)
    errors = done.stderr.decode(errors="replace").strip()
    cause = errors.splitlines()[-1][:_MAX_CAUSE] if errors else f"exit status {done.returncode}"
    if not has_started:
        raise _cannot_start(cause)
    if not done.returncode:
        return pickle.loads(output)
    if any(sign in errors for sign in _TOO_LARGE):
        raise _TooLargeError(
            f"A sheet spans more than the limit of {limits.MAX_SHEET_CELLS:,} cells. Delete any "
            "stray cells far from the list, or save it as CSV."
        )
    if not errors:
        raise ValueError(
            f"The process that read the workbook was stopped ({cause}), perhaps for lack of "
            "memory. Try again, or save the list as CSV."
        )
    raise ValueError(
        f"The workbook is damaged, cut short or protected by a password ({cause}). Save it again, "
        "as CSV or .xlsx."
    )


def _run_worker(content: bytes) -> subprocess.CompletedProcess[bytes]:
    calamine = find_spec("python_calamine")
    if calamine is None or calamine.origin is None:
        raise ValueError("This is a workbook. Install python-calamine, or save it as CSV.")
    if not sys.executable or getattr(sys, "frozen", False):  # which would start the whole program
        raise _cannot_start("this program has no interpreter of its own")
    seconds = limits.MAX_WORKBOOK_SECONDS
    arguments = (Path(calamine.origin).parents[1], os.getpid(), seconds, limits.MAX_SHEET_CELLS)
    environment = {
        name: value
        for name, value in os.environ.items()
        if name == "PYTHONHOME" or not name.startswith("PYTHON")
    }
    try:
        return subprocess.run(
            [sys.executable, *_ISOLATED, _WORKER, *map(str, arguments)],
            input=content,
            capture_output=True,
            env=environment,
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        raise ValueError(
            f"The workbook took over the limit of {seconds:g} seconds to read. Save it as CSV."
        ) from None
    except OSError as error:
        raise _cannot_start(error.strerror or str(error)) from error


def _cannot_start(cause: str) -> ValueError:
    return ValueError(
        f"Workbooks are read in a second Python process, and {sys.executable!r} could not start "
        f"one ({cause}). The file may be fine: save it as CSV, or pass it as a data frame."
    )
