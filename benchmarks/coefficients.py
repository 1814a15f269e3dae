"""How often VolumeEstimator's intervals hold c and beta, on the paper's simulated samples."""

from __future__ import annotations

from itertools import product

import numpy as np

from zipfvol import (
    ChiSquareBinnedZipf,
    ConstrainedChiSquare,
    CSNZipf,
    NLSZipf,
    VolumeEstimator,
    simulate,
)
from zipfvol._numerics.rounding.units import ROUND_OFF
from zipfvol._numerics.sample import Floats
from zipfvol._warnings import collected_warnings

from .support.common import add_jobs, make_parser, print_table, run_all

_N_RUNS, _N_RESAMPLES = 100, 200
_BINNED = (ChiSquareBinnedZipf, ConstrainedChiSquare)
_LISTS = ((4000, "nonuniform"), (4000, "noisy"), (4000, "sketchy"), (1000, "noisy"))


def bounds_over_truth(cls: type, n_items: int, scheme: str, seed: int, n_resamples: int) -> Floats:
    """Shape (2 bounds, 2 coefficients). A fit that is refused holds nothing."""
    sample = simulate(n_items, scheme, binned=cls in _BINNED, random_state=seed)
    model = VolumeEstimator(cls(), n_resamples=n_resamples, random_state=seed)
    try:
        with collected_warnings():
            return np.array(model.fit(sample.volumes).coef_interval()) / [
                sample.law.c,
                sample.law.beta,
            ]
    except ValueError:
        return np.full((2, 2), np.nan)


def cells(ratios: Floats) -> list[str]:
    low, high = np.moveaxis(ratios, 1, 0)
    held = np.mean((low <= 1 + ROUND_OFF) & (high >= 1 - ROUND_OFF), axis=0)
    with np.errstate(divide="ignore"):
        widths = np.nanmedian(high / low, axis=0)
    return [f"{share:.0%} ({width:.3g})" for share, width in zip(held, widths, strict=True)]


def main(argv: list[str] | None = None) -> None:
    add_jobs(parser := make_parser(__doc__))
    args = parser.parse_args(argv)
    n_runs, n_resamples = (1, 5) if args.quick else (_N_RUNS, _N_RESAMPLES)
    seeds, rows = range(args.seed * _N_RUNS, args.seed * _N_RUNS + n_runs), []
    for cls, (n_items, scheme) in product((NLSZipf, CSNZipf, *_BINNED), _LISTS):
        tasks = [(cls, n_items, scheme, seed, n_resamples) for seed in seeds]
        ratios = np.array(run_all(cls.__name__, bounds_over_truth, tasks, args.jobs))
        rows.append([cls.__name__, f"{n_items:,}, {scheme}", *cells(ratios)])
    print_table("Held (median width)", ("estimator", "lists", "c", "beta"), rows)


if __name__ == "__main__":
    main()
