"""Workbooks: .xlsx, .xlsb, .xls and .ods."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from pathlib import Path

from . import limits
from .grid import Format, Grid

_WORKER = Path(__file__).with_name("workbook_worker.py")


def workbook_grids(content: bytes, kind: str) -> list[Grid]:
    """A grid for each sheet of cells.

    calamine runs in a process of its own. It allocates the whole range that a sheet spans, and
    where that fails it aborts, which no caller can catch.
    """
    done = subprocess.run(
        [sys.executable, "-P", _WORKER, str(limits.MAX_SHEET_CELLS)],
        input=content,
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    if done.returncode:
        cause = done.stderr.decode(errors="replace").strip()
        if "memory allocation" in cause or "MemoryError" in cause or not cause:
            raise ValueError(
                f"A sheet spans more than the limit of {limits.MAX_SHEET_CELLS:,} cells, or the "
                "workbook is damaged. Delete any stray cell far from the list, or save it as CSV."
            )
        raise ValueError(
            "The workbook is damaged, cut short or protected by a password "
            f"({cause.splitlines()[-1][:200]}). Save it again, as CSV or .xlsx."
        )
    grids = []
    for name, is_hidden, batches in pickle.loads(done.stdout):
        grids.append(Grid(map(pickle.loads, batches), Format(kind), name))
        grids[-1].is_hidden = is_hidden
    if not grids:
        raise ValueError("The workbook has no sheet of cells.")
    return grids
