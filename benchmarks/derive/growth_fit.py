"""The constants of the growth from a part of a log to the whole."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.stats import gamma

from zipfvol._numerics.growth.mixture import MAX_SMALL, Mixture
from zipfvol._numerics.growth.prior import HistogramPrior
from zipfvol._numerics.growth.turnover import TURNOVER, Turnover
from zipfvol._numerics.sample import Floats

from ..support.growth_cases import Part
from .prior_fit import QUANTILES, Recipe

RECIPE = Recipe(
    {"slope": 1, "slope_sd": 0.5, "curvature_sd": 0.05, "bend": -1, "bend_sd": 2}
    | {"wander_sd": 1.5, "wander_memory": 0.5, "ragged_sd": 0.5},
    coverage=0.94,
    prior_class=HistogramPrior,
)
_N_DRAWS = 61
_FEW = 10  # items; added to both sides, so that chance among a few unseen ones is no error


class SampleTraining:
    """The question is how many items a sample has not seen."""

    def __init__(self, parts: list[Part]) -> None:
        self._parts = parts
        self._mixtures = {times: Mixture(times) for times in {part.times for part in parts}}
        self.truths = np.log([part.n_items - part.sample.size + _FEW for part in parts])
        self.families = np.array([part.family for part in parts])
        sizes = Counter(self.families)
        self.weights = np.array([sizes[family] ** -0.5 for family in self.families])

    def quantiles(self, prior: HistogramPrior) -> Floats:
        unseen = [self._unseen(part, prior) + _FEW for part in self._parts]
        return np.quantile(np.log(unseen), QUANTILES, axis=1, method="median_unbiased").T

    def _unseen(self, part: Part, prior: HistogramPrior) -> Floats:
        mixture = self._mixtures[part.times]
        small = -np.diff(part.sample.count_at(np.arange(1, MAX_SMALL + 2)))
        return mixture.chances[0] @ mixture.fit(np.tile(small[:, None], _N_DRAWS), prior)


def fit_turnover(parts: list[Part]) -> Turnover:
    """The gamma law, by maximum likelihood."""
    exponents = np.array([np.log(p.n_items / p.sample.size) / np.log(p.times) for p in parts])
    repeated = np.array([part.sample.count_at(2) / part.sample.size for part in parts])
    shape, _, scale = gamma.fit((1 - exponents) / repeated, floc=0)
    return replace(TURNOVER, mean=shape * scale, shape=shape)
