"""Rank every estimator of one list, and the plain sum, on the tops of real populations.

The populations come with packages on PyPI, so this needs no other data.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from importlib.metadata import version
from typing import Any

import zipfvol
from zipfvol import Simulation, VolumeEstimator, ZipfWarning, benchmark

from .support.cases import Case
from .support.common import add_jobs, make_parser, print_table
from .support.contest import METHODS, SUM, SumOfTheList, lists_of, thresholds_of
from .support.packaged import DATA_SETS
from .support.populations import packaged_population

N_RESAMPLES = 50  # a quarter of the default, to keep the run short
_SCORES = ("median_factor", "p90_factor", "bias", "covered", "width", "warned", "n_failed")
_HEADER = ("median factor", "90th percentile", "bias", "held", "median width", "warned", "failed")


def estimators(n_resamples: int) -> dict[str, Any]:
    """Each with its defaults, and with the interval that VolumeEstimator gives it."""
    return {
        name: SumOfTheList()
        if name == SUM
        else VolumeEstimator(getattr(zipfvol, name)(), n_resamples=n_resamples)
        for name in METHODS
    }


def ranked(table: zipfvol.Table) -> Iterator[list[Any]]:
    for target in ("volume", "count"):
        rows = [row for row in table.rows() if row["target"] == target]
        for row in sorted(rows, key=lambda row: row["median_factor"]):
            row |= {name: f"{row[name]:.0%}" for name in ("covered", "warned")}
            yield [target, row["estimator"], *(row[name] for name in _SCORES)]


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_jobs(parser)
    args = parser.parse_args(argv)
    tops: dict[bool, list[tuple[Case, Simulation]]] = {False: [], True: []}
    described = []
    for each in DATA_SETS:
        population = packaged_population(each)
        lists = list(lists_of([population], args.seed, scenarios=("top",)))
        tops[each.is_tuned_on] += lists
        lengths = ", ".join(str(len(case.volumes)) for case, _ in lists)
        package, tuned = f"{each.package} {version(each.package)}", "yes" * each.is_tuned_on
        size = int(population.sample.size)
        described.append([each.name, package, int(each.floor), size, lengths, tuned or "no"])
    header = ("population", "package", "floor", "items", "tops", "constants derived from it")
    print_table("The populations", header, described)

    for is_tuned_on, lists in tops.items():
        cases, simulations = zip(*lists[: 2 if args.quick else None], strict=True)
        tried = estimators(3 if args.quick else N_RESAMPLES)
        with warnings.catch_warnings(action="ignore", category=ZipfWarning):  # the table says so
            table = benchmark(
                tried, simulations, thresholds_of(cases), random_state=args.seed, n_jobs=args.jobs
            )
        which = "the default's constants were" if is_tuned_on else "no constant was"
        title = f"{len(cases)} tops of the populations that {which} derived from"
        print_table(title, ("target", "method", *_HEADER), ranked(table))


if __name__ == "__main__":
    main()
