"""Fit a PopulationPrior to cases, by the pinball loss of its quantiles on a log scale.

The filter does not depend on the prior, so it runs once a case. The forecast is then linearised
in the constants, the loss is minimised on that, and the two steps repeat.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize

from zipfvol._numerics.adaptive.fitting import shape_bins
from zipfvol._numerics.adaptive.forecast import Start, forecast
from zipfvol._numerics.adaptive.gaps import unknown_gaps
from zipfvol._numerics.adaptive.inference import infer
from zipfvol._numerics.adaptive.origins import ORIGINS
from zipfvol._numerics.adaptive.priors import PopulationPrior
from zipfvol._numerics.adaptive.selection import Clues
from zipfvol._numerics.population.scale import cell_middles
from zipfvol._numerics.rounding.bins import read_in_own_unit
from zipfvol._numerics.sample import Floats, make_sample
from zipfvol._numerics.target import VOLUME

from ..support.cases import Case

_DRAWS_IN_ALL, _MIN_DRAWS = 100_000, 100  # few cases get more draws each, against chance
QUANTILES = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
_QUANTILE_WEIGHTS = np.array([3, 0.7, 1.5, 0.7, 3])  # so that each adds about as much loss
# The total volume and the count a decade down are what users ask for most.
_QUESTION_WEIGHTS = {
    "volume": 1.5,
    "count nearby": 0.5,
    "count far below": 0.3,
    "count of all": 0.3,
}
# Errors on flat networks are several times larger, and would drown the rest.
_GROUP_WEIGHTS = {"steep networks": 0.6, "flat networks": 0.1}
_MAX_QUESTIONS = 5
_SMALL_EDGES = (2.5, 1.5)  # give the twos and the ones their own cells
_SIGNED = ("small_count_shift", "slope", "bend")  # all other constants are fitted as logs
_DIFFERENCE, _MAX_MOVE = 0.05, 0.4
_SHRINKAGE = 0.01  # towards the start, which settles what the cases leave open
_SMOOTHING = 0.01  # of the loss's corner


@dataclass(frozen=True)
class Recipe:
    start: dict[str, float]  # the constants to fit, at round values
    # Constants fit their own cases too well, so the 90% bounds are fitted to hold this share.
    coverage: float
    prior_class: type = PopulationPrior


class Training:
    """The cases of one origin, filtered and stacked. Arrays have a row for each question."""

    def __init__(self, cases: list[Case], is_thorough: bool) -> None:
        self.n_draws = max(_DRAWS_IN_ALL // len(cases), _MIN_DRAWS) if is_thorough else _MIN_DRAWS
        self.is_counted = ORIGINS[cases[0].origin].counts_events
        starts, edges, self.listed, self.cells = zip(*map(self._prepare, cases), strict=True)
        self.start = Start(*np.concatenate([astuple(start) for start in starts], axis=1))
        self.edges = np.repeat(np.transpose(edges), self.n_draws, axis=1)
        asked = [(at, *item) for at, case in enumerate(cases) for item in case.questions.items()]
        self.case = np.array([at for at, _, _ in asked])
        self.target = np.array([question.target for _, _, question in asked])
        self.truths = np.log([question.truth for _, _, question in asked])
        self.families = np.array([cases[at].family for at in self.case])
        self.weights = _case_weights(cases)[self.case]
        self.weights *= [_QUESTION_WEIGHTS.get(name, 1) for _, name, _ in asked]

    def _prepare(self, case: Case) -> tuple[Start, Floats, Floats, Floats]:
        sample, bins, unit = read_in_own_unit(make_sample(case.volumes), "auto", "auto")
        origin = ORIGINS[case.origin]
        inference = infer(shape_bins(bins, origin), origin.smoothness, Clues(), self.n_draws)
        start, profile = inference.start, inference.profile
        middles = cell_middles(profile.edges, bins.scheme.is_whole)
        volume = sample.volume_at(profile.edges[inference.anchor + 1]) + middles @ inference.skipped
        asked = np.array([q.threshold for q in case.questions.values()]) / unit
        asked = np.ceil(asked) - 0.5 if self.is_counted else asked
        padded = np.pad(asked, (0, _MAX_QUESTIONS - len(asked)), mode="edge")
        edges = np.sort(np.concatenate([[start.volume.max()], padded, _SMALL_EDGES]))[::-1]
        cells = np.searchsorted(-edges, -asked)
        return start, edges, np.array([start.rank, volume, np.full(self.n_draws, unit)]), cells

    def quantiles(self, prior: PopulationPrior) -> Floats:
        cells = forecast(self.start, prior, self.edges, has_unit=True, is_counted=self.is_counted)
        above = np.pad(np.cumsum(cells, axis=1), ((0, 0), (1, 0), (0, 0)))
        above = above.reshape(2, len(self.edges), -1, self.n_draws)
        listed = np.array(self.listed)
        totals = above[self.target, np.concatenate(self.cells), self.case]
        units = np.where(self.target[:, None] == VOLUME, listed[self.case, 2], 1)
        totals = (totals + listed[self.case, self.target]) * units
        totals = totals * (1 + unknown_gaps(self.n_draws))
        return np.quantile(np.log(totals), QUANTILES, axis=1, method="median_unbiased").T


def _case_weights(cases: list[Case]) -> Floats:
    """Each group has a set weight, and within it a family's grows as the root of its cases."""
    sizes = Counter((case.group, case.family) for case in cases)
    weights = np.array([sizes[case.group, case.family] ** -0.5 for case in cases])
    groups = np.array([case.group for case in cases])
    for group in set(groups):
        weights[groups == group] *= _GROUP_WEIGHTS.get(group, 1) / weights[groups == group].sum()
    return weights


def fit_prior(
    training: Any,
    recipe: Recipe,
    n_rounds: int,
    held_out: tuple[str, ...] = (),
    first_guess: Any = None,
) -> Any:
    """`training` is like a Training: it has `quantiles`, `truths`, `weights` and `families`."""

    def to_point(values: dict[str, float]) -> Floats:
        return np.array([values[n] if n in _SIGNED else np.log(values[n]) for n in recipe.start])

    def to_prior(point: Floats) -> Any:
        pairs = zip(recipe.start, point, strict=True)
        fitted = {name: float(x if name in _SIGNED else np.exp(x)) for name, x in pairs}
        return recipe.prior_class(**fitted)

    weights = training.weights * ~np.isin(training.families, held_out)
    weights = np.outer(weights / weights.sum(), _QUANTILE_WEIGHTS)
    levels = np.array([(1 - recipe.coverage) / 2, *QUANTILES[1:-1], (1 + recipe.coverage) / 2])
    centre = to_point(recipe.start)
    point = centre if first_guess is None else to_point(vars(first_guess))
    for round_ in range(n_rounds):
        quantiles = training.quantiles(to_prior(point))
        nudged = point + _DIFFERENCE * np.eye(len(point))
        jacobian = np.array([training.quantiles(to_prior(x)) - quantiles for x in nudged])
        errors = training.truths[:, None] - quantiles
        reach = _MAX_MOVE / np.sqrt(1 + round_)
        fit = minimize(
            _linearised_loss,
            np.zeros(len(point)),
            args=(errors, jacobian / _DIFFERENCE, weights, levels, point - centre),
            jac=True,
            bounds=[(-reach, reach)] * len(point),
        )
        point = point + fit.x
    return to_prior(point)


def _linearised_loss(
    move: Floats, errors: Floats, jacobian: Floats, weights: Floats, levels: Floats, offset: Floats
) -> tuple[float, Floats]:
    errors = errors - np.tensordot(move, jacobian, 1)
    size = np.hypot(errors, _SMOOTHING)
    loss = np.sum(weights * (size / 2 + (levels - 0.5) * errors))
    gradient = -np.tensordot(jacobian, weights * (errors / size / 2 + levels - 0.5), 2)
    distance = offset + move
    return loss + _SHRINKAGE * distance @ distance, gradient + 2 * _SHRINKAGE * distance
