"""The methods that are ranked on real populations, and the lists that they are given."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from zipfvol import Simulation, simulate
from zipfvol._numerics.sample import Floats

from . import populations
from .cases import Case

BINNED = ("ChiSquareBinnedZipf", "ConstrainedChiSquare")
BENDING = ("TruncatedZipf", "MandelbrotZipf")
SUM = "sum of the list"
METHODS = ("AdaptiveZipf", *BENDING, "NLSZipf", "CSNZipf", *BINNED, SUM)


class SumOfTheList:
    """What one would say with no estimator, and with no doubt."""

    def fit(self, X: Floats) -> SumOfTheList:
        self.volumes_ = np.ravel(X)
        return self

    def predict_count(self, min_volume: float, return_error: bool = False) -> Any:
        count = np.sum(self.volumes_ >= min_volume)
        return (count, 0) if return_error else count

    def predict_volume(self, min_volume: float, return_error: bool = False) -> Any:
        volume = self.volumes_[self.volumes_ >= min_volume].sum()
        return (volume, 0) if return_error else volume


def lists_of(
    loaded: list[populations.Population], seed: int, **kind: tuple
) -> Iterator[tuple[Case, Simulation]]:
    """Our own kinds of list take the place of a simulated top, and keep its truth."""
    for population in loaded:
        top = simulate(1, "top", population=(population.sample.values, population.sample.counts))
        for case in populations.make_cases(population, seed, **kind):
            yield case, replace(top, volumes=case.volumes)


def thresholds_of(cases: Iterable[Case]) -> list[list[float]]:
    return [[case.questions[name].threshold for name in ("count", "volume")] for case in cases]
