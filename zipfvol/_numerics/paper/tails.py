"""Maximum-likelihood power laws for the tails of one sample, all at once.

Tail `start` holds the values from that index up. A gap is the fitted minus the observed share
of a tail at or above one of its values. On untied data that is poweRlaw's fitted CDF against
(0..m-1)/m. With ties or weights it compares the two curves just below each distinct value, so
a tie is not itself a misfit. With `by_rows` the last row of each tie is compared too, as Clauset,
poweRlaw and plfit do, and the gap is the larger of the two.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..sample import Floats, Indices, Sample, sum_from_top
from .power_sums import scaled_zeta

Index = Indices | slice | int
_SLOPE_RANGE = (1e-3, 1e6)
_GOLDEN = (np.sqrt(5) - 1) / 2


class ContinuousTails:
    """Pareto tails. `slopes` holds alpha - 1 = 1 / beta for every start but the last."""

    def __init__(self, sample: Sample, by_rows: bool = False) -> None:
        self.ranks, self.by_rows = sample.ranks, by_rows
        # The lowest rank that is compared at each value.
        self.last_ranks = self.ranks - np.maximum(sample.counts - 1, 0) if by_rows else self.ranks
        # Ratios of neighbours keep their digits where the values lie close together.
        steps = np.diff(sample.values)
        steps /= sample.values[:-1]
        np.log1p(steps, out=steps)
        self.logs = np.zeros(len(self.ranks))
        np.cumsum(steps, out=self.logs[1:])
        steps *= self.ranks[1:]
        self.slopes = self.ranks[:-1] / sum_from_top(steps)

    def survival(self, start: Index, point: Index) -> Floats:
        exponent = self.logs[start] - self.logs[point]
        exponent *= self.slopes[start]
        return np.exp(exponent, out=exponent)

    def gaps(self, start: Index, point: Index) -> Floats:
        survival = self.survival(start, point)
        gaps = survival - self.ranks[point] / self.ranks[start]
        if not self.by_rows:
            return gaps
        last = (
            self.survival_past(start, point, survival) - self.last_ranks[point] / self.ranks[start]
        )
        return np.where(np.abs(last) > np.abs(gaps), last, gaps)

    def survival_past(self, start: Index, point: Index, survival: Floats) -> Floats:
        """The same share without the value itself, which has no mass in a continuous law."""
        return survival

    def slope_stderr(self, start: int) -> float:
        return float(self.slopes[start] / np.sqrt(self.ranks[start]))


class DiscreteTails(ContinuousTails):
    """Zeta-distributed tails of whole counts."""

    def __init__(self, sample: Sample, by_rows: bool = False) -> None:
        super().__init__(sample, by_rows)
        if by_rows:  # their distance for counts compares the curves at every whole number
            self.last_ranks = self.ranks - sample.counts
        self.values = sample.values
        mean_logs, floors = 1 / self.slopes, self.values[:-1]
        self.slopes = minimise_each(
            lambda slopes: slopes * mean_logs + np.log(scaled_zeta(1 + slopes, floors)), len(floors)
        )
        self.norms = scaled_zeta(1 + self.slopes, floors)

    def survival(self, start: Index, point: Index) -> Floats:
        alpha = 1 + self.slopes[start]
        decay = np.exp(alpha * (self.logs[start] - self.logs[point]))
        return decay * scaled_zeta(alpha, self.values[point]) / self.norms[start]

    def survival_past(self, start: Index, point: Index, survival: Floats) -> Floats:
        return survival * (1 - 1 / scaled_zeta(1 + self.slopes[start], self.values[point]))

    def slope_stderr(self, start: int) -> float:
        def loss(slopes: Floats) -> Floats:
            return np.log(scaled_zeta(1 + slopes, self.values[start])) * self.ranks[start]

        return curvature_stderr(loss, self.slopes[start])


def minimise_each(loss: Callable[[Floats], Floats], size: int) -> Floats:
    """Minimise `size` single-peaked functions of a slope together, by golden section."""
    low, high = (np.full(size, np.log(end)) for end in _SLOPE_RANGE)
    best = low + _GOLDEN * (high - low)
    lowest = loss(np.exp(best))
    for _ in range(42):
        is_low_side = best - low > high - best
        trial = np.where(is_low_side, high - _GOLDEN * (high - low), low + _GOLDEN * (high - low))
        trial_loss = loss(np.exp(trial))
        is_better = trial_loss < lowest
        best, worse = np.where(is_better, trial, best), np.where(is_better, best, trial)
        lowest = np.where(is_better, trial_loss, lowest)
        low, high = np.where(worse < best, worse, low), np.where(worse < best, high, worse)
    return np.exp(best)


def curvature_stderr(loss: Callable[[Floats], Floats], slope: float) -> float:
    """Standard error from the curvature of a negative log-likelihood at its minimum."""
    step = 1e-3 * slope
    curvature = np.diff(loss(slope + step * np.array([-1.0, 0.0, 1.0])), 2)[0]
    return float(step / np.sqrt(curvature)) if curvature > 0 else np.inf
