"""The whole log's histogram, from the small counts of a random sample of its events.

An item with N events shows j of them with the binomial chance, so the sample's histogram is a
mixture whose weights are the whole's. Many wholes fit it equally well. Each draw is the best fit
to a jittered sample, from a jittered prior mean (randomised maximum likelihood).
"""

from __future__ import annotations

import numpy as np
from scipy.special import gammaln, xlog1py, xlogy

from ..population.variates import normal
from ..sample import Floats
from .cells import FINE, middles_of, starts_up_to
from .prior import HistogramPrior

_BIN_STARTS = np.array([1, 2, 3, 4, 5, 6, 8, 11, 15, 21, 30, 42])  # of the counts in the sample
MAX_SMALL = 60  # a larger count tells its item's share of the whole to within a seventh
REACH = 2.5 * MAX_SMALL  # an item that is expected to show more has no chance of a small count
_N_SINGLE_KNOTS, _KNOT_STEP = 7, 0.35  # a knot at each of the lowest counts, then e-folds apart
_MISFIT = 0.003  # relative; what the knots cannot follow, however many items there are
_ANSCOMBE = 3 / 8
_N_FULL_STEPS, _N_DAMPED_STEPS, _DAMPING, _MAX_STEP = 7, 10, 0.6, 2.0
_SETTLED = 0.02  # a draw whose levels all move by less takes no further step


class Mixture:
    """For a whole that is `times` the sample, in the cells whose items could show a small count."""

    def __init__(self, times: float, ratio: float = FINE) -> None:
        self.starts = starts = starts_up_to(REACH * times, ratio)
        self.times, self.ratio, self.counts = times, ratio, middles_of(starts)
        self.chances = _chances_to_show(self.counts, 1 / times)
        self._knots = _knots(self.counts[-1])
        logs, knots = np.log(self.counts), np.log(self._knots)
        between = np.transpose([np.interp(logs, knots, one) for one in np.eye(len(knots))])
        self._basis = between * (np.diff(starts) / self.counts)[:, None]
        self._design = np.add.reduceat(self.chances[1:], _BIN_STARTS - 1) @ self._basis

    def fit(self, small: Floats, prior: HistogramPrior) -> Floats:
        """Draws of the whole's items by cell, from those of the sample's at 1 to MAX_SMALL."""
        observed = np.add.reduceat(small, _BIN_STARTS - 1).T
        return self._basis @ np.exp(_draw_levels(observed, self._design, self._knots, prior)).T


def _chances_to_show(counts: Floats, share: float) -> Floats:
    """That an item with each count shows 0, 1, ... MAX_SMALL events. Shape (shown, counts)."""
    shown = np.arange(MAX_SMALL + 1)[:, None]
    hidden = counts - shown
    # A sum of logs, since a difference of log-gammas loses all its digits on large counts.
    orders = np.log(np.maximum(hidden[:-1], 1)).cumsum(axis=0)
    ways = np.pad(orders, ((1, 0), (0, 0))) - gammaln(shown + 1)
    logs = ways + xlogy(shown, share) + xlog1py(hidden.clip(0), -share)
    return np.exp(logs) * (hidden >= 0)


def _knots(highest: float) -> Floats:
    n_steps = np.ceil(np.log(highest / _N_SINGLE_KNOTS) / _KNOT_STEP)
    spaced = _N_SINGLE_KNOTS * np.exp(_KNOT_STEP * np.arange(n_steps + 1))
    return np.append(np.arange(1, _N_SINGLE_KNOTS), spaced)


def _draw_levels(observed: Floats, design: Floats, knots: Floats, prior: HistogramPrior) -> Floats:
    """Gauss-Newton steps for all draws at once, solved in the space of the few observed bins."""
    mean, covariance = prior.mean(knots), prior.covariance(knots)
    size = (observed.sum(axis=1, keepdims=True) + _ANSCOMBE) / (design @ np.exp(mean)).sum()
    mean = mean + np.log(size)
    centres = mean + _variates("knot", *mean.shape) @ np.linalg.cholesky(covariance).T
    targets = _stabilised(observed)[0] + _variates("bin", *observed.shape)

    levels, moving = mean.copy(), np.arange(len(mean))
    for damping in [1.0] * _N_FULL_STEPS + [_DAMPING] * _N_DAMPED_STEPS:
        steps = _steps(levels[moving], centres[moving], targets[moving], design, covariance)
        longest = np.abs(steps).max(axis=1, keepdims=True)
        levels[moving] += steps * (_MAX_STEP / longest.clip(_MAX_STEP / damping))
        moving = moving[longest[:, 0] > _SETTLED]
    return levels


def _steps(
    levels: Floats, centres: Floats, targets: Floats, design: Floats, covariance: Floats
) -> Floats:
    weights = np.exp(levels)
    fitted, slopes = _stabilised(weights @ design.T)
    jacobians = slopes[..., None] * design * weights[:, None]
    gains = (jacobians.reshape(-1, len(covariance)) @ covariance).reshape(jacobians.shape)
    residuals = (targets - fitted)[..., None] + jacobians @ (levels - centres)[..., None]
    solved = np.linalg.solve(gains @ jacobians.mT + np.eye(len(design)), residuals)
    return centres + (gains.mT @ solved)[..., 0] - levels


def _stabilised(counts: Floats) -> tuple[Floats, Floats]:
    """Counts on a scale where chance and misfit have unit variance, and that scale's slope."""
    roots = np.sqrt(counts + _ANSCOMBE)
    return 2 / _MISFIT * np.arcsinh(_MISFIT * roots), 1 / (roots * np.hypot(1, _MISFIT * roots))


def _variates(purpose: str, n_draws: int, number: int) -> Floats:
    return np.transpose([normal(f"{purpose} {at}", n_draws) for at in range(number)])
