"""Counting a simulated raw log: as a file against the shell's tools, and in an engine."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import psutil

from zipfvol import estimate
from zipfvol._reading.data import histogram_of

from .support.common import make_parser, print_table, timed

_RANKS = 2e7  # with a chance in proportion to 1 / rank
_EVENTS_A_FILE = 2_500_000
_POLL_SECONDS = 0.02


def events(first: int, n_events: int, seed: int) -> Any:
    return duckdb.sql(f"""
        SELECT '2026-01-01 10:' || (10 + i % 50) AS time, 'u' || i % 9973 AS "user",
            'green tea ' || floor(pow({_RANKS}, hash(i, {seed}) / pow(2, 64)))::BIGINT AS query
        FROM range({first}, {first + n_events}) events(i)""")


def against_the_shell(n_events: int, folder: Path, seed: int, n_runs: int) -> list[Any]:
    events(0, n_events, seed).write_csv(str(folder / "log.tsv"), sep="\t")
    ours = [sys.executable, "-m", "zipfvol", "estimate", "log.tsv", "--tally", "query"]
    theirs = ["sh", "-c", "cut -f 3 log.tsv | LC_ALL=C.UTF-8 sort | uniq -c"]
    run = partial(subprocess.run, cwd=folder, stdout=subprocess.DEVNULL, check=True)
    pairs = [[timed(partial(run, each), 0)[0] for each in (ours, theirs)] for _ in range(n_runs)]
    return [n_events, *np.median(pairs, axis=0), float(np.median([a / b for a, b in pairs]))]


def on_a_cluster(sizes: tuple[int, ...], folder: Path, seed: int) -> Iterator[list[Any]]:
    import dask.dataframe as dd
    from distributed import Client, LocalCluster

    step = min(_EVENTS_A_FILE, sizes[0])
    paths = [str(folder / f"{first}.parquet") for first in range(0, sizes[-1], step)]
    for at, path in enumerate(paths):
        events(at * step, step, seed).write_parquet(path)
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster):
        for size in sizes:
            frame, started = dd.read_parquet(paths[: size // step]), time.perf_counter()
            result, peak = _with_peak_memory(partial(estimate, frame, tally="query"))
            data, seconds = result.data, time.perf_counter() - started
            yield [size, data.n_items, len(histogram_of(data)[0]), seconds, peak / 1e6]


def _with_peak_memory(work: Any) -> tuple[Any, int]:
    """Resident bytes of this process, while the work runs."""
    readings, done = [], threading.Event()

    def watch() -> None:
        while not readings or not done.wait(_POLL_SECONDS):
            readings.append(psutil.Process().memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        result = work()
    finally:
        done.set()
        watcher.join()
    return result, max(readings)


def main(argv: list[str] | None = None) -> None:
    args = make_parser(__doc__).parse_args(argv)
    of_files, n_runs = ((20_000,), 1) if args.quick else ((1_000_000, 5_000_000, 20_000_000), 3)
    of_frames = (20_000,) if args.quick else (10_000_000, 30_000_000, 100_000_000)
    with tempfile.TemporaryDirectory() as temporary:
        rows = (against_the_shell(n, Path(temporary), args.seed, n_runs) for n in of_files)
        print_table("A file", ["events", "--tally, seconds", "cut, sort, uniq -c", "ratio"], rows)
        header = ["events", "items", "rows fetched", "seconds", "this process's peak MB"]
        print_table(
            "Dask, two workers", header, on_a_cluster(of_frames, Path(temporary), args.seed)
        )


if __name__ == "__main__":
    main()
