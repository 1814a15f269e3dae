"""The reader's time against pandas, the command's start-up, and the limits under a memory cap."""

from __future__ import annotations

import json
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl
import pandas as pd

from zipfvol import read_volumes
from zipfvol._numerics.rounding.schemes import google_cells
from zipfvol._reading import limits

from .support.common import make_parser, print_table, timed

HEADER = ("Keyword", "Volume", "CPC", "Difficulty")
EXAMPLE = Path(__file__).parents[1] / "docs" / "examples" / "simulated_export.csv"
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (4 * 10**9,) * 2)
from zipfvol._cli.main import main
status = main(["estimate", *sys.argv[1:]])
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9)
sys.exit(status)
"""


def export_rows(n: int, on_ladder: bool) -> list[tuple[Any, ...]]:
    volumes = np.rint(1e7 / np.arange(n, 0, -1) ** 0.8)
    volumes = google_cells(volumes)[1] if on_ladder else volumes
    return [(f"green tea {i}", int(v), 0.35, 12) for i, v in enumerate(volumes[::-1])]


def write_lines(path: Path, lines: Iterable[str]) -> Path:
    with path.open("w", encoding="utf-8") as file:
        file.writelines(lines)
    return path


def against_pandas(n: int, folder: Path, budget: float) -> Iterator[list[Any]]:
    def row(label: str, path: Path, peer: Any, budget: float) -> list[Any]:
        ours, theirs = (timed(partial(read, path), budget)[0] for read in (read_volumes, peer))
        return [label, n, ours, theirs, ours / theirs]

    for label, on_ladder in (("CSV, exact counts", False), ("CSV, ladder", True)):
        lines = (",".join(map(str, cells)) + "\n" for cells in (HEADER, *export_rows(n, on_ladder)))
        path = write_lines(folder / "export.csv", lines)
        # With pyarrow, pandas makes no Python strings and parses on every core.
        for storage in ("python", "pyarrow"):
            with pd.option_context("mode.string_storage", storage):
                yield row(f"{label}; pandas with {storage} strings", path, pd.read_csv, budget)
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for cells in (HEADER, *export_rows(n, on_ladder=True)):
        sheet.append(cells)
    book.save(folder / "export.xlsx")
    yield row("xlsx", folder / "export.xlsx", partial(pd.read_excel, engine="openpyxl"), 0)


def start_up(n_runs: int) -> list[float]:
    commands = (["-m", "zipfvol", "estimate", str(EXAMPLE)], ["-c", "import sklearn.base"])
    runs = [partial(subprocess.run, [sys.executable, *c], capture_output=True) for c in commands]
    ours, theirs = np.median([[timed(run, 0)[0] for run in runs] for _ in range(n_runs)], axis=0)
    return [ours, theirs, ours / theirs]


def at_the_limits(n_rows: int, n_values: int, folder: Path) -> Iterator[list[Any]]:
    def export(n: int) -> Iterator[str]:
        yield "Keyword,Volume\n"
        # Cyrillic takes twice the memory of ASCII.
        yield from (f"чай зел {i},{round(1e7 / (i + 1)) + 1}\n" for i in range(n))

    def records(n: int) -> Iterator[str]:
        return (
            json.dumps({"keyword": f"tea {i}", "volume": n // (i + 1)}) + "\n" for i in range(n)
        )

    files = {
        "CSV at the row limit": export(n_rows),
        "CSV over it": export(n_rows + 2),
        "JSON at the limit on values": records(n_values // 2),
        "JSON over it": records(n_values // 2 + 1),
    }
    for label, lines in files.items():
        path, started = write_lines(folder / "large", lines), time.perf_counter()
        done = subprocess.run([sys.executable, "-c", CAPPED, path], capture_output=True, text=True)
        outcome = done.stderr.replace(str(path), "")[:70].strip() if done.returncode else "read"
        peak = float(done.stdout.split()[-1])
        yield [label, path.stat().st_size // 10**6, outcome, time.perf_counter() - started, peak]


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--limits", action="store_true", help="also files at the limits (Linux)")
    args = parser.parse_args(argv)
    n, budget, n_runs = (2000, 0, 1) if args.quick else (1_000_000, 10, 15)
    with tempfile.TemporaryDirectory() as temporary, warnings.catch_warnings(action="ignore"):
        header = ["file", "rows", "seconds", "pandas", "ratio"]
        print_table("Against pandas", header, against_pandas(n, Path(temporary), budget))
        print_table("A small run", ["seconds", "import sklearn.base", "ratio"], [start_up(n_runs)])
        if args.limits:
            rows = at_the_limits(limits.MAX_ROWS, limits.MAX_JSON_VALUES, Path(temporary))
            header = ["file", "MB", "outcome", "seconds", "peak GB"]
            print_table("The command under a cap of 4 GB", header, rows)


if __name__ == "__main__":
    main()
