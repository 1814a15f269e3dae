"""The paper's simulation study, with interval coverage added. Writes tables and figures."""

from __future__ import annotations

from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from sklearn.pipeline import make_pipeline

from zipfvol import (
    AdaptiveZipf,
    ChiSquareBinnedZipf,
    ConstrainedChiSquare,
    CSNZipf,
    GeometricBinner,
    NLSZipf,
    VolumeEstimator,
    ZipfLaw,
    benchmark,
    simulate,
)
from zipfvol._numerics.sample import Floats

from .support.common import add_jobs, make_parser, print_table

SIZES = (1000, 2000, 4000, 6000, 10_000)
SCHEMES = ("uniform", "nonuniform", "noisy", "sketchy")
GAMMA = 0.001


def _binned(estimator: Any) -> Any:
    return make_pipeline(GeometricBinner(), estimator)


PAPER = {
    "NLS": NLSZipf(),
    "CSN": CSNZipf(),
    "chi-square": _binned(ChiSquareBinnedZipf()),
    "constrained": _binned(ConstrainedChiSquare()),
}
METHODS = PAPER | {
    "adaptive": AdaptiveZipf(),
    "adaptive, binned": _binned(AdaptiveZipf()),
    "NLS, gamma": NLSZipf(gamma=GAMMA),
    "CSN, gamma": CSNZipf(gamma=GAMMA),
    "chi-square, gamma": _binned(ChiSquareBinnedZipf(gamma=GAMMA)),
    "constrained, gamma": _binned(ConstrainedChiSquare(gamma=GAMMA)),
}
RATIOS = ("c", "beta", "N", "V")
FIGURES = (*RATIOS, "covered", "width", "observed", "has top")


def run_point(
    methods: dict[str, Any], n_items: int, scheme: str, n_runs: int, seed: int, n_jobs: int
) -> Floats:
    """An array of shape (runs, methods, FIGURES). A refused fit is NaN."""
    seeds = ([seed, n_items, SCHEMES.index(scheme), run] for run in range(n_runs))
    lists = [simulate(n_items, scheme, random_state=each) for each in seeds]
    cases = benchmark(methods, lists, random_state=seed, n_jobs=n_jobs).cases
    count, volume = (
        {name: column[cases["target"] == target] for name, column in cases.items()}
        for target in ("count", "volume")
    )
    of_lists = np.array([(each.volumes.sum(), each.ranks[0] == 1) for each in lists])
    with np.errstate(divide="ignore", invalid="ignore"):
        figures = np.column_stack(
            [
                volume["c"] / lists[0].law.c,
                volume["beta"] / lists[0].law.beta,
                count["estimate"] / count["truth"],
                volume["estimate"] / volume["truth"],
                volume["covered"],
                np.where(volume["low"] > 0, volume["high"] / volume["low"], np.inf),
                of_lists[volume["simulation"]],
            ]
        )
    figures[volume["problem"] != ""] = np.nan
    return figures.reshape(len(methods), n_runs, len(FIGURES)).swapaxes(0, 1)


def _summary(runs: Floats) -> list[Any]:
    """Cells for one method at one point: medians with quartiles, as means are ruled by outliers."""
    fitted = runs[~np.isnan(runs[:, 0])]
    if len(fitted) == 0:
        return ["-"] * 7 + [len(runs)]
    quartiles = np.quantile(fitted, [0.5, 0.25, 0.75], axis=0, method="nearest").T
    cells = ["{:.3g} ({:.3g}, {:.3g})".format(*each) for each in quartiles[: len(RATIOS)]]
    factor = float(np.exp(np.median(np.abs(np.log(fitted[:, 3])))))
    return [
        *cells,
        factor,
        f"{np.nansum(runs[:, 4]) / len(runs):.1%}",
        quartiles[5, 0],
        len(runs) - len(fitted),
    ]


def _print_point(title: str, results: dict[str, Floats], n_methods: int = len(METHODS)) -> None:
    rows = (
        [method, scheme, *_summary(runs[:, index])]
        for index, method in enumerate(list(METHODS)[:n_methods])
        for scheme, runs in results.items()
    )
    header = ("method", "scheme", *RATIOS, "V factor", "covered", "width", "refused")
    print_table(f"{title}: estimate / truth, median (quartiles)", header, rows)


def _plot_against_size(results: dict[int, dict[str, Floats]], path: Path) -> None:
    figure = Figure(figsize=(2.4 * len(METHODS), 11), layout="constrained")
    axes = figure.subplots(5, len(METHODS), sharex=True, sharey="row")
    for (row, name), (column, method) in product(enumerate(FIGURES[:5]), enumerate(METHODS)):
        ax = axes[row, column]
        for scheme in SCHEMES[1:]:
            runs = np.array([point[scheme][:, column, row] for point in results.values()])
            spread = np.nanstd(runs, axis=1) if name in RATIOS else None
            ax.errorbar(list(results), np.nanmean(runs, axis=1), spread, capsize=2, label=scheme)
        ax.axhline(1 if name in RATIOS else 0.9, color="grey", linewidth=1)
        ax.set_ylim({"beta": (0.9, 1.1), "covered": (0, 1.02)}.get(name, (0.4, 2)))
        ax.set(title=method if row == 0 else "", ylabel=name if column == 0 else "")
    axes[0, 0].legend()
    figure.supxlabel("Sample size. Mean and standard deviation of estimate / truth (simulated)")
    figure.savefig(path, dpi=70)


def _plot_volume(runs: Floats, path: Path) -> None:
    figure = Figure(figsize=(13, 4), layout="constrained")
    *by_beta, scatter = figure.subplots(1, 3)
    for ax, beta in zip(by_beta, (0.7745, 1.2), strict=True):
        floor, guesses = 1e5 * 1e6**-beta, beta * np.linspace(0.8, 1.2, 41)
        volumes = np.array([ZipfLaw(1e5, guess).volume(floor) for guess in guesses])
        ax.semilogy(guesses, volumes)
        ax.set(title=f"True beta {beta}", xlabel="Estimated beta", ylabel="Estimated V")
        row = (beta, volumes[18] / volumes[20], volumes[22] / volumes[20])
        print_table("V / truth with the true c", ("beta", "beta 2% low", "beta 2% high"), [row])
    rows = []
    for has_top, label in ((1, "top item listed"), (0, "top item missing")):
        chosen = runs[runs[:, 7] == has_top]
        scatter.semilogy(chosen[:, 6], chosen[:, 3], ".", label=label)
        rows.append((label, len(chosen), np.median(chosen[:, 3]) if len(chosen) else "-"))
    scatter.set(title="NLS, non-uniform, n = 2,000", xlabel="Observed volume", ylabel="V / truth")
    scatter.legend()
    figure.savefig(path, dpi=90)
    print_table("NLS, non-uniform, n = 2,000", ("sample", "runs", "median V / truth"), rows)


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_jobs(parser)
    parser.add_argument("--runs", type=int, default=1000, help="runs a point")
    parser.add_argument("--bootstrap-runs", type=int, default=100, help="each costs 200 fits")
    parser.add_argument("--output", type=Path, default=Path("benchmarks/output"))
    args = parser.parse_args(argv)
    sizes, n_runs = ((2000,), 2) if args.quick else (SIZES, args.runs)
    args.output.mkdir(parents=True, exist_ok=True)

    results = {
        size: {s: run_point(METHODS, size, s, n_runs, args.seed, args.jobs) for s in SCHEMES}
        for size in sizes
    }
    for size, point in results.items():
        _print_point(f"n = {size:,}, linearised or own intervals", point)
    _plot_against_size(results, args.output / "simulation_by_size.png")
    _plot_volume(results[2000]["nonuniform"][:, 0], args.output / "simulation_volume.png")

    n_runs, n_resamples = (1, 3) if args.quick else (args.bootstrap_runs, 200)
    methods = {
        name: VolumeEstimator(estimator, interval="bootstrap", n_resamples=n_resamples)
        for name, estimator in PAPER.items()
    }
    resampled = {s: run_point(methods, 4000, s, n_runs, args.seed, args.jobs) for s in SCHEMES[1:]}
    _print_point("n = 4,000, bootstrap intervals", resampled, n_methods=len(PAPER))


if __name__ == "__main__":
    main()
