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
from .common import add_jobs, make_parser, print_table, run_all
from .populations import SCORE_NAMES, Case

BINNED = ("ChiSquareBinnedZipf", "ConstrainedChiSquare")
METHODS = ("AdaptiveZipf", "NLSZipf", "CSNZipf", *BINNED, "sum of the list")


def ratios_of(case: Case, method: str, n_resamples: int) -> Floats:
    """(estimate, low, high) / truth for the count and the volume. A refusal is a miss."""
    volumes, (for_count, for_volume) = case.volumes, case.thresholds
    if not hasattr(zipfvol, method):
        sums = np.array([np.sum(volumes >= for_count), volumes[volumes >= for_volume].sum()])
        return np.repeat(sums / case.truths, 3).reshape(2, 3)
    if method in BINNED and case.scenario != "ladder":
        volumes = GeometricBinner(first_edge=1).fit_transform(volumes)
    model = VolumeEstimator(getattr(zipfvol, method)(), n_resamples=n_resamples, random_state=0)
    try:
        with warnings.catch_warnings(action="ignore", category=ZipfWarning):
            model.fit(volumes)
    except ValueError:
        return np.full((2, 3), np.inf)
    count = model.predict_count(for_count), *model.predict_count_interval(for_count)
    volume = model.predict_volume(for_volume), *model.predict_volume_interval(for_volume)
    return np.array([count, volume]) / case.truths[:, None]


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    populations.add_folder(parser)
    add_jobs(parser)
    args = parser.parse_args(argv)
    loaded, n_resamples = populations.load(args.folder), 3 if args.quick else 200

    def score(method: str, **kind: tuple[int, ...] | tuple[str, ...]) -> tuple[list[Case], Floats]:
        cases = [case for p in loaded for case in populations.make_cases(p, args.seed, **kind)]
        cases = cases[:2] if args.quick else cases
        tasks = [(case, method, n_resamples) for case in cases]
        return cases, np.array(run_all(method, ratios_of, tasks, args.jobs))

    def overall(label: str, cases: list[Case], ratios: Floats) -> list[list[object]]:
        rows = populations.score_rows(cases, ratios) if cases else ()
        return [[row[0], label, *row[2:]] for row in rows if row[1] == "all"]

    header = ("cases", *SCORE_NAMES)
    results = {method: score(method) for method in METHODS}
    rows = [row for method, result in results.items() for row in overall(method, *result)]
    print_table(
        "Every method", ("target", "method", *header), sorted(rows, key=lambda r: r[0] == "count")
    )
    rows = list(populations.score_rows(*results["AdaptiveZipf"]))
    print_table("AdaptiveZipf by kind of list", ("target", "lists", *header), rows)
    rows = [
        *overall("100 items", *score("AdaptiveZipf", lengths=(100,))),
        *overall("30,000 items", *score("AdaptiveZipf", lengths=(30_000,))),
        *overall("fading by volume", *score("AdaptiveZipf", scenarios=("by volume",))),
    ]
    print_table(
        "AdaptiveZipf on lists unlike those of its derivation", ("target", "lists", *header), rows
    )


if __name__ == "__main__":
    main()
