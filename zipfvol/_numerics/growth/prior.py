"""A Gaussian process for the log of a whole log's items an e-fold, by the log of their count."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..sample import Floats

_LEVEL_SD = 5.0  # in effect none: the sample sets the level


@dataclass(frozen=True)
class HistogramPrior:
    """A Zipf law whose slope wanders, and which bends and turns ragged among small counts."""

    slope: float
    slope_sd: float
    curvature_sd: float  # as in a log-normal law
    bend: float  # at one count; it fades with the root of the count
    bend_sd: float
    wander_sd: float  # of the slope
    wander_memory: float  # e-folds
    ragged_sd: float  # of the number of ones; it fades with the count

    def mean(self, counts: Floats) -> Floats:
        return -self.slope * np.log(counts) + self.bend / np.sqrt(counts)

    def covariance(self, counts: Floats) -> Floats:
        logs, bends = np.log(counts), 1 / np.sqrt(counts)
        return (
            _LEVEL_SD**2
            + self.slope_sd**2 * np.outer(logs, logs)
            + self.curvature_sd**2 * np.outer(logs**2, logs**2)
            + self.bend_sd**2 * np.outer(bends, bends)
            + self._wander(logs)
            + np.diag((self.ragged_sd / counts) ** 2)
        )

    def _wander(self, logs: Floats) -> Floats:
        """The covariance of the integral of an Ornstein-Uhlenbeck process."""
        at = logs / self.wander_memory
        column = at[:, None]
        ends = np.exp(-column) + np.exp(-at) - np.exp(-np.abs(column - at))
        return (self.wander_sd * self.wander_memory) ** 2 * (2 * np.minimum(column, at) - 1 + ends)


# From benchmarks/derive/growth.py, each with its range when a quarter of the sources is held out.
WHOLE_LOGS = HistogramPrior(
    slope=0.1,  # -0.15 to 0.15
    slope_sd=0.55,  # 0.6 to 0.65
    curvature_sd=0.078,  # 0.068 to 0.077
    bend=-1.36,  # -1.41 to -1.31
    bend_sd=2.6,  # 2 to 3
    wander_sd=1.08,  # 0.85 to 1.22
    wander_memory=0.72,  # 0.58 to 0.94
    ragged_sd=0.44,  # 0.42 to 0.51
)
