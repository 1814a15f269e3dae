"""What all benchmarks share: options, progress and Markdown tables."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from joblib import Parallel, delayed


def make_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="a few seconds, to check that it runs")
    parser.add_argument("--seed", type=int, default=0)
    return parser


def add_jobs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--jobs", type=int, default=-1, help="joblib workers (default: all cores)")


def show_progress(label: str, done: int, total: int) -> None:
    print(f"\r{label}: {done}/{total}", end="\n" * (done == total), file=sys.stderr, flush=True)


def run_all(
    label: str, function: Callable[..., Any], tasks: Sequence[tuple[Any, ...]], n_jobs: int
) -> list[Any]:
    calls = (delayed(function)(*task) for task in tasks)
    results = []
    for result in Parallel(n_jobs=n_jobs, return_as="generator")(calls):
        results.append(result)
        show_progress(label, len(results), len(tasks))
    return results


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.3g}"
    return f"{value:,}" if isinstance(value, int) else str(value)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(_cell, row)) + " |", flush=True)


def timed(work: Callable[[], Any], budget: float) -> tuple[float, Any]:
    """The best time of as many runs as fit in the budget, and the result."""
    best, started = float("inf"), time.perf_counter()
    while True:
        before = time.perf_counter()
        result = work()
        best = min(best, time.perf_counter() - before)
        if time.perf_counter() - started > budget:
            return best, result
