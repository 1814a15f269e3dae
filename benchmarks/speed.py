"""Time and peak memory as ratios in one run, against np.sort, powerlaw and plfit.

plfit is Debian's package of that name, and is left out where it is not installed.
"""

from __future__ import annotations

import contextlib
import io
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import powerlaw

from zipfvol import (
    AdaptiveZipf,
    ChiSquareBinnedZipf,
    CSNZipf,
    MandelbrotZipf,
    NLSZipf,
    TruncatedZipf,
    VolumeEstimator,
    benchmark,
    diagnose,
    simulate,
)
from zipfvol._numerics.sample import Floats

from .support.common import make_parser, print_table, show_progress, timed

Rng = np.random.Generator
SIZES = (1000, 20_000, 100_000, 1_000_000, 10_000_000)
PLFIT = ("plfit", "-c", "-p", "skip")
_IMPORT_SKLEARN = (sys.executable, "-c", "import sklearn.base")
PEER_LIMITS = {"powerlaw": 20_000, "plfit": 100_000}  # both take quadratic time


def ranks(n: int) -> Floats:
    return np.arange(1.0, n + 1)


DATA: dict[str, Callable[[int, Rng], Floats]] = {
    "Pareto": lambda n, rng: 1 + rng.pareto(1.3, n),
    "noisy Zipf": lambda n, rng: 1e5 * ranks(n) ** -0.7745 * rng.normal(1, 0.1 / 3, n),
    "body and tail": lambda n, rng: np.r_[
        rng.lognormal(0, 1, n - n // 10), 5 + 5 * rng.pareto(1.5, n // 10)
    ],
}
# Noise-free curves, on which very many cut-offs all but tie.
HARD_DATA: dict[str, Callable[[int], Floats]] = {
    "exact Zipf": lambda n: ranks(n) ** -0.7745,
    "evenly spaced": ranks,
    "evenly spaced logs": lambda n: np.geomspace(1, 1e4, n),
    "half-normal logs": lambda n: np.exp(-5 * (ranks(n) / n) ** 2),
    "wavy Zipf": lambda n: ranks(n) ** -0.8 * np.exp(0.05 * np.sin(10 * np.log(ranks(n)))),
}


def peak_bytes(work: Callable[[], Any]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def default_with_intervals(x: Floats) -> Any:
    model = VolumeEstimator().fit(x)
    return model.predict_count_interval(), model.predict_volume_interval()


FITS: dict[str, Callable[[Floats], Any]] = {
    "CSN": lambda x: CSNZipf().fit(x),
    "NLS": lambda x: NLSZipf().fit(x),
    "default": default_with_intervals,
}


def powerlaw_cutoff(x: Floats) -> float:
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        return float(powerlaw.Fit(x, verbose=0).xmin)


def plfit_cutoff(path: Path) -> float:
    report = subprocess.run([*PLFIT, path], capture_output=True, text=True, check=True).stdout
    return float(re.findall(r"xmin\s*=\s*(\S+)", report)[0])


def peer_rows(name: str, x: Floats, folder: Path, budget: float) -> Iterator[list[Any]]:
    peers = {"powerlaw": partial(powerlaw_cutoff, x), "plfit": partial(plfit_cutoff, folder / "x")}
    for peer, work in peers.items():
        if len(x) <= PEER_LIMITS[peer] and (peer != "plfit" or shutil.which("plfit")):
            np.savetxt(folder / "x", x)
            ours, fitted = timed(partial(FITS["CSN"], x), budget)
            theirs, cutoff = timed(work, budget)
            yield [name, len(x), peer, theirs / ours, f"{fitted.cutoff_:.6g}", f"{cutoff:.6g}"]


def plfit_peak_bytes(path: Path) -> int:
    """Its peak resident size, polled, since the kernel's total would include ours at the fork."""
    peak = 0
    with subprocess.Popen([*PLFIT, path], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            status = Path(f"/proc/{process.pid}/status").read_text()
            peak = max([peak, *(1024 * int(kb) for kb in re.findall(r"VmHWM:\s*(\d+)", status))])
            time.sleep(0.001)
    return peak


def peer_memory_rows(largest: int, folder: Path, rng: Rng) -> Iterator[list[Any]]:
    for peer, limit in PEER_LIMITS.items():
        x = DATA["Pareto"](min(limit, largest), rng)
        np.savetxt(folder / "x", x)
        ours = peak_bytes(partial(FITS["CSN"], x))
        if peer == "powerlaw":
            yield [peer, len(x), peak_bytes(partial(powerlaw_cutoff, x)) / ours]
        elif shutil.which("plfit") and Path("/proc").is_dir():
            yield [peer, len(x), plfit_peak_bytes(folder / "x") / ours]


def sort_row(name: str, x: Floats, budget: float) -> list[Any]:
    sort = timed(partial(np.sort, x), budget)[0]
    times = [timed(partial(fit, x), budget)[0] for fit in FITS.values()]
    peaks = [peak_bytes(partial(fit, x)) / x.nbytes for fit in FITS.values()]
    return [name, len(x), *(each / sort for each in times), 1000 * times[-1], *peaks]


def hard_row(name: str, x: Floats, budget: float) -> list[Any]:
    fit, sort = (timed(partial(work, x), budget)[0] for work in (FITS["CSN"], np.sort))
    return [name, len(x), fit / sort]


def bending_row(name: str, x: Floats, budget: float) -> list[Any]:
    fits = (make().fit for make in (NLSZipf, TruncatedZipf, MandelbrotZipf))
    nls, *others = (timed(partial(fit, x), budget)[0] for fit in fits)
    return [name, len(x), *(each / nls for each in others)]


def diagnosis_row(n_resamples: int, budget: float) -> list[Any]:
    """On a real list with some 2,000 narrow bins."""
    x = powerlaw.load_test_dataset("fires")
    seconds = timed(partial(diagnose, x, n_resamples=n_resamples), budget)[0]
    importing = timed(partial(subprocess.check_call, _IMPORT_SKLEARN), 3 * budget)[0]
    return ["fires", len(x), seconds, seconds / importing]


def known_total_row(n: int, rng: Rng, budget: float) -> list[Any]:
    x = np.rint(DATA["noisy Zipf"](n, rng))
    volume, count = {"total_volume": 3 * x.sum()}, {"total_count": 50 * n}
    fits = (AdaptiveZipf(**known).fit for known in ({}, volume, count, volume | count))
    return [n, *(1000 * timed(partial(fit, x), budget)[0] for fit in fits)]


def growth_rows(rng: Rng, budget: float) -> list[list[Any]]:
    """A fit with `sample_share` and its first answer, over the same without."""
    counts = rng.poisson(20_000 / np.arange(1.0, 1_000_000))
    sample = counts[counts > 0]
    cases = {
        "complete": (sample, {"total_volume": sample.sum()}),
        "not known to be complete": (sample, {}),
        "its top 1,000": (np.sort(sample)[-1000:], {}),
    }

    def seconds(x: Any, **options: float) -> float:
        return timed(lambda: AdaptiveZipf(**options).fit(x).predict_count(), budget)[0]

    return [
        [name, *(seconds(x, sample_share=p, **told) / seconds(x, **told) for p in (0.1, 0.01))]
        for name, (x, told) in cases.items()
    ]


def histogram_row(n_items: float, budget: float) -> list[Any]:
    """The same 5,000 or so rows, holding ever more items."""
    values = np.unique(np.geomspace(1, 1e4, 20_000).round())
    counts = np.ceil(n_items * -np.diff((2 * values - 1) ** -1.3, append=0))
    row: list[Any] = [int(counts.sum()), len(values)]
    for estimator in (CSNZipf(), NLSZipf(), ChiSquareBinnedZipf(), AdaptiveZipf()):
        row.append(1000 * timed(partial(estimator.fit, values, sample_weight=counts), budget)[0])
    return row


def benchmark_row(estimator: Any, n_lists: int, budget: float) -> list[Any]:
    """`benchmark` against a loop that asks for the same figures."""
    lists = [simulate(random_state=seed) for seed in range(n_lists)]

    def bare_loop() -> None:
        for each in lists:
            fitted, floor = estimator.fit(each.volumes), each.min_volume
            for target in ("count", "volume"):
                getattr(fitted, f"predict_{target}")(floor, return_error=True)
                getattr(each, target)(floor)

    bare, ours = (timed(f, budget)[0] for f in (bare_loop, lambda: benchmark([estimator], lists)))
    return [type(estimator).__name__, 1000 * bare / n_lists, ours / bare]


def main(argv: list[str] | None = None) -> None:
    args = make_parser(__doc__).parse_args(argv)
    sizes, large, budget = ((300,), 3000, 0) if args.quick else (SIZES, 1_000_000, 1.0)
    rng = np.random.default_rng(args.seed)
    with tempfile.TemporaryDirectory() as temporary, warnings.catch_warnings(action="ignore"):
        folder, against_sort, against_peers = Path(temporary), [], []
        for done, (n, name) in enumerate(product(sizes, DATA), 1):
            x = rng.permutation(DATA[name](n, rng))
            against_sort.append(sort_row(name, x, budget))
            against_peers += peer_rows(name, x, folder, budget)
            show_progress("lists", done, len(sizes) * len(DATA))
        header = (
            [f"{fit} / sort" for fit in FITS] + ["default, ms"] + [f"{fit} memory" for fit in FITS]
        )
        print_table(
            "Time against np.sort; peak memory against the input",
            ["data", "values", *header],
            against_sort,
        )
        header = ["data", "values", "peer", "peer / CSN", "our cut-off", "its cut-off"]
        print_table("CSNZipf against its peers", header, against_peers)
        rows = list(peer_memory_rows(max(sizes), folder, rng))
        print_table("Peak memory of the peers", ["peer", "values", "its memory / ours"], rows)
        rows = [
            hard_row(name, rng.permutation(make(n)), budget)
            for name, make in HARD_DATA.items()
            for n in (large // 10, large)
        ]
        print_table("Inputs that are hard on the search", ["data", "values", "CSN / sort"], rows)
        rows = [histogram_row(n_items, budget) for n_items in (1e6, 1e9, 1e12)]
        print_table(
            "Histograms, in ms", ["items", "rows", "CSN", "NLS", "chi-square", "adaptive"], rows
        )
        lists = {name: rng.permutation(make(large // 10, rng)) for name, make in DATA.items()}
        rows = [bending_row(name, x, budget) for name, x in lists.items()]
        print_table("Against NLSZipf", ["data", "values", "truncated", "Mandelbrot"], rows)
        header = ["data", "values", "seconds", "over importing scikit-learn"]
        print_table("diagnose", header, [diagnosis_row(9 if args.quick else 199, budget)])
        rows = [known_total_row(n, rng, budget) for n in (1000, 20_000)]
        header = ["values", "no total", "volume known", "count known", "both known"]
        print_table("The default with known totals, in ms", header, rows)
        header = ["sample", "1 in 10", "1 in 100"]
        print_table("A whole log, over a plain fit", header, growth_rows(rng, budget))
        n_lists, header = 2 if args.quick else 50, ["estimator", "ms a list", "benchmark / loop"]
        rows = [benchmark_row(each, n_lists, 5 * budget) for each in (NLSZipf(), AdaptiveZipf())]
        print_table("benchmark, against a bare loop", header, rows)


if __name__ == "__main__":
    main()
