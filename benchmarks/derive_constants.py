"""Derive AdaptiveZipf's six constants, and score them leaving one population out at a time.

Settings are spread over a wide box. The loss is flat along a ridge, so the single best setting
is mostly luck; the centre of the best tenth is stable. Each population is then scored with the
constants derived from all the others.
"""

from __future__ import annotations

from dataclasses import asdict

import numpy as np
from scipy.stats import qmc

from zipfvol._numerics.adaptive.constants import Constants
from zipfvol._numerics.adaptive.model import AdaptiveModel
from zipfvol._numerics.bins import read_bins
from zipfvol._numerics.sample import Floats, make_sample

from . import populations
from .common import add_jobs, make_parser, print_table, run_all
from .populations import SCORE_NAMES, Case

BOX = {
    "settled_slope": (0.4, 0.75),
    "settled_spread": (0.1, 0.4),
    "wander": (0.2, 0.45),
    "drift_density": (250, 4000),
    "drift_volume": (100, 1500),
    "unseen_gap": (0.03, 0.25),
}
WIDTH_COST, MISS_COST = 0.8, 1.5  # their ratio trades width against coverage


def constants_at(point: Floats) -> Constants:
    """From the unit cube to the box, on a log scale, to two digits."""
    low, high = np.array(list(BOX.values())).T
    values = (float(f"{value:.2g}") for value in low * (high / low) ** point)
    return Constants(**dict(zip(BOX, values, strict=True)))


def ratios_of(cases: list[Case], constants: Constants) -> Floats:
    ratios = np.empty((len(cases), 2, 3))
    for row, case in zip(ratios, cases, strict=True):
        model = AdaptiveModel(read_bins(make_sample(case.volumes)), None, constants)
        for power, threshold in enumerate(np.array(case.thresholds, dtype=float)):
            totals = [model.total(power, threshold, quantile) for quantile in (0.5, 0.05, 0.95)]
            row[power] = np.array(totals) / case.truths[power]
    return ratios


def losses(ratios: Floats) -> Floats:
    """Squared log error, plus costs for the width of the interval and for missing the truth."""
    error, low, high = np.moveaxis(np.log(ratios), -1, 0)
    miss = np.tanh(8 * (np.maximum(low, 0) + np.maximum(-high, 0)))
    return (error**2 + WIDTH_COST * np.log(0.7 + high - low) + MISS_COST * miss).mean(axis=-1)


def best_constants(points: Floats, total_losses: Floats) -> Constants:
    best = np.argsort(total_losses)[: len(points) // 10]
    return constants_at(points[best].mean(axis=0))


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    populations.add_folder(parser)
    add_jobs(parser)
    args = parser.parse_args(argv)
    lists = [list(populations.make_cases(p, args.seed)) for p in populations.load(args.folder)]
    lists = [cases[:1] if args.quick else cases for cases in lists if cases]
    cases = [case for group in lists for case in group]

    points = qmc.Halton(len(BOX), scramble=False).random(11 if args.quick else 201)[1:]
    tasks = [(cases, constants_at(point)) for point in points]
    loss = losses(np.array(run_all("settings", ratios_of, tasks, args.jobs)))

    names = np.array([case.population for case in cases])
    folds = [best_constants(points, loss[:, names != g[0].population].sum(axis=1)) for g in lists]
    held_out = run_all("held out", ratios_of, list(zip(lists, folds, strict=True)), args.jobs)
    rows = [
        (name, value, *(end(getattr(fold, name) for fold in folds) for end in (min, max)))
        for name, value in asdict(best_constants(points, loss.sum(axis=1))).items()
    ]
    print_table("Constants", ("constant", "all populations", "lowest fold", "highest fold"), rows)
    rows = list(populations.score_rows(cases, np.concatenate(held_out)))
    print_table("Leaving one population out", ("target", "lists", "cases", *SCORE_NAMES), rows)


if __name__ == "__main__":
    main()
