"""Accuracy of every estimator, and of the plain sum of the list, on complete real populations.

The chi-square estimators get binned lists: the ladder lists as they are, and all others in the
paper's geometric bins. The estimators of a law use their default intervals.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
from sklearn.pipeline import make_pipeline

import zipfvol
from zipfvol import GeometricBinner, Simulation, VolumeEstimator, benchmark
from zipfvol._numerics.sample import Floats

from ..support import populations
from ..support.cases import SCORE_NAMES, Case, parse_with_data, score_rows
from ..support.common import add_jobs, make_parser, print_table
from ..support.contest import BENDING, BINNED, METHODS, SUM, SumOfTheList, lists_of, thresholds_of

# Kinds of list on which the default's constants were not derived, or only in part.
OTHER_LISTS = {
    "100 items": {"lengths": (100,)},
    "30,000 items": {"lengths": (30_000,)},
    "fading by volume": {"scenarios": ("by volume",)},
}


def estimator_for(method: str, origin: str, is_on_ladder: bool, n_resamples: int) -> Any:
    if method == SUM:
        return SumOfTheList()
    estimator = getattr(zipfvol, method)(**{"origin": origin} if method == "AdaptiveZipf" else {})
    if method in BINNED and not is_on_ladder:
        estimator = make_pipeline(GeometricBinner(first_edge=1), estimator)
    return VolumeEstimator(estimator, n_resamples=n_resamples, random_state=0)


def scored(
    method: str, lists: list[tuple[Case, Simulation]], n_resamples: int, n_jobs: int
) -> Iterator[tuple[str, str, Floats]]:
    """The target, the kind of list, and (estimate, low, high) over the truth."""
    by_estimator = defaultdict(list)
    for case, simulation in lists:
        by_estimator[case.origin, case.scenario == "ladder"].append((case, simulation))
    for kind, pairs in by_estimator.items():
        cases, simulations = zip(*pairs, strict=True)
        asked = thresholds_of(cases)
        estimators = {method: estimator_for(method, *kind, n_resamples)}
        for row in benchmark(estimators, simulations, asked, n_jobs=n_jobs).cases.rows():
            ratios = np.array([row["estimate"], row["low"], row["high"]]) / row["truth"]
            missed = np.full(3, np.inf)
            yield (
                row["target"],
                cases[row["simulation"]].scenario,
                missed if row["problem"] else ratios,
            )


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_jobs(parser)
    args = parse_with_data(parser, argv, ["populations"])
    loaded, n_resamples = populations.load(args.data), 3 if args.quick else 200

    def score(method: str, **kind: tuple) -> list[tuple[str, str, Floats]]:
        lists = list(lists_of(loaded, args.seed, **kind))
        return list(scored(method, lists[:2] if args.quick else lists, n_resamples, args.jobs))

    results = {method: score(method) for method in METHODS}
    by_method = [(t, method, r) for method, found in results.items() for t, _, r in found]
    print_table("Every method", ("target", "method", *SCORE_NAMES), score_rows(by_method))
    by_kind = results["AdaptiveZipf"] + [
        (target, label, ratios)
        for label, kind in OTHER_LISTS.items()
        for target, _, ratios in score("AdaptiveZipf", **kind)
    ]
    by_kind += [
        (target, f"top, {method}", ratios)
        for method in BENDING
        for target, kind, ratios in results[method]
        if kind == "top"
    ]
    header = ("target", "lists", *SCORE_NAMES)
    print_table("By kind of list, of AdaptiveZipf unless named", header, score_rows(by_kind))


if __name__ == "__main__":
    main()
