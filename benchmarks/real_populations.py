"""Accuracy of every estimator, and of the plain sum of the list, on complete real populations.

The chi-square estimators get binned lists: the ladder lists as they are, and all others in the
paper's geometric bins. The paper's estimators use their default intervals.
"""

from __future__ import annotations

import warnings

import numpy as np

import zipfvol
from zipfvol import GeometricBinner, VolumeEstimator, ZipfWarning
from zipfvol._numerics.sample import Floats

from . import populations
from .cases import SCORE_NAMES, Case, add_data, score_rows
from .common import add_jobs, make_parser, print_table, run_all

BINNED = ("ChiSquareBinnedZipf", "ConstrainedChiSquare")
METHODS = ("AdaptiveZipf", "NLSZipf", "CSNZipf", *BINNED, "sum of the list")
TARGETS = ("volume", "count")
# Kinds of list on which the default's constants were not derived, or only in part.
OTHER_LISTS = {
    "100 items": {"lengths": (100,)},
    "30,000 items": {"lengths": (30_000,)},
    "fading by volume": {"scenarios": ("by volume",)},
}


def ratios_of(case: Case, method: str, n_resamples: int) -> dict[str, Floats]:
    """(estimate, low, high) over the truth, by target. A refusal is a miss."""
    volumes, asked = case.volumes, {target: case.questions[target] for target in TARGETS}
    if not hasattr(zipfvol, method):
        sums = {t: np.sum(q.target.of(volumes[volumes >= q.threshold])) for t, q in asked.items()}
        return {target: np.full(3, sums[target] / asked[target].truth) for target in TARGETS}
    if method in BINNED and case.scenario != "ladder":
        volumes = GeometricBinner(first_edge=1).fit_transform(volumes)
    options = {"origin": case.origin} if method == "AdaptiveZipf" else {}
    estimator = getattr(zipfvol, method)(**options)
    model = VolumeEstimator(estimator, n_resamples=n_resamples, random_state=0)
    try:
        with warnings.catch_warnings(action="ignore", category=ZipfWarning):
            model.fit(volumes)
    except ValueError:
        return dict.fromkeys(TARGETS, np.full(3, np.inf))
    ratios = {}
    for target, question in asked.items():
        (row,) = model.summary(question.threshold).rows()
        figures = [row[target + end] for end in ("", "_low", "_high")]
        ratios[target] = np.array(figures) / question.truth
    return ratios


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_data(parser)
    add_jobs(parser)
    args = parser.parse_args(argv)
    loaded, n_resamples = populations.load(args.data), 3 if args.quick else 200

    def score(method: str, **kind: tuple) -> list[tuple[str, str, Floats]]:
        cases = [case for p in loaded for case in populations.make_cases(p, args.seed, **kind)]
        tasks = [(case, method, n_resamples) for case in (cases[:2] if args.quick else cases)]
        found = zip(cases, run_all(method, ratios_of, tasks, args.jobs), strict=False)
        return [(t, case.scenario, ratios[t]) for case, ratios in found for t in TARGETS]

    results = {method: score(method) for method in METHODS}
    by_method = [(t, method, r) for method, found in results.items() for t, _, r in found]
    print_table("Every method", ("target", "method", *SCORE_NAMES), score_rows(by_method))
    by_kind = results["AdaptiveZipf"] + [
        (target, label, ratios)
        for label, kind in OTHER_LISTS.items()
        for target, _, ratios in score("AdaptiveZipf", **kind)
    ]
    header = ("target", "lists", *SCORE_NAMES)
    print_table("AdaptiveZipf by kind of list", header, score_rows(by_kind))


if __name__ == "__main__":
    main()
