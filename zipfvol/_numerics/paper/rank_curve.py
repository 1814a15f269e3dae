"""A list as points on its curve of log volume against rank, and the noise of those points."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..rounding.bins import Bins
from ..sample import MIN_DISTINCT, Floats, sum_from_top

_RANK_STEP = 0.002  # in log rank; a sorted list is so smooth that closer points add nothing
_N_STRETCHES = 10
_THINNER = 2.0  # times fewer items; real tops have stretches that are somewhat sparse
_SIGMAS = 3.0  # the densest of several stretches is dense partly by chance
_FEW_POINTS = 8  # fewer follow a fitted law so closely that they hide their noise


@dataclass(frozen=True)
class RankCurve:
    """A point for the last item at a volume, from the top down."""

    ranks: Floats
    log_volumes: Floats
    floors: Floats  # the listed volume, or the lower edge of its bin
    has_gaps: bool = False  # further down, and so perhaps here too

    @cached_property
    def weights(self) -> Floats:
        """The number of items that are nearest to each point, times the root of its rank.

        The variance of a log volume falls as one over its rank. Weights in proportion to rank
        would be the most efficient, but would hide any bend at the top.
        """
        between = (self.ranks[1:] + self.ranks[:-1]) / 2
        return np.diff(between, prepend=0.5, append=self.ranks[-1] + 0.5) * np.sqrt(self.ranks)

    def noise(self, fitted: Floats, coefficients: Floats) -> Floats:
        """Independent terms whose sum is the error of ``coefficients @ log_volumes``.

        Sorting ties each volume to its neighbours, so the residuals are far from independent. But
        the steps between neighbours are independent (Renyi's representation). Each step's
        residual measures its own noise, and moves all the points above it.
        """
        steps = np.diff(self.log_volumes - fitted)
        if self.has_gaps or len(self.ranks) < _FEW_POINTS:
            of_random_items = np.abs(np.diff(fitted)) / np.sqrt(np.diff(self.ranks))
            steps = np.maximum(np.abs(steps), of_random_items)
        # The steps below the list move every point. In all, they vary as those of its lower half.
        shares = np.diff(1 / self.ranks.clip(min=self.ranks[-1] / 2)) / np.diff(1 / self.ranks)
        below = np.sqrt(shares @ steps**2)
        return coefficients.cumsum(axis=-1) * np.append(steps, below)


def rank_curve(bins: Bins) -> RankCurve:
    """The last of n items in a bin lies about 1 / (2 n) of the way up from its lower edge."""
    ranks = sum_from_top(bins.counts)[::-1]
    cells = np.floor(np.log(ranks) / _RANK_STEP)
    kept = np.flatnonzero(np.diff(cells, append=np.inf))
    lower, upper, counts = (each[::-1][kept] for each in (bins.lower, bins.upper, bins.counts))
    margin = (bins.scheme.unit or 1) / 2 if bins.is_exact and bins.scheme.is_whole else 0.0
    log_lower, log_upper = np.log(np.maximum(lower - margin, lower / 2)), np.log(upper + margin)
    log_volumes = log_lower + (log_upper - log_lower) / (2 * np.maximum(counts, 1))
    return RankCurve(ranks[kept], log_volumes, lower)


def without_thin_end(curve: RankCurve) -> RankCurve:
    """Under every law here, the items lie ever denser in log volume as the volume falls.

    So a list whose end is far sparser than its densest stretch thins out. That has begun before
    the densest stretch, and only the upper half of the ranks above it is kept.
    """
    edges, size = np.linspace(curve.ranks[0], curve.ranks[-1], _N_STRETCHES + 1, retstep=True)
    falls = -np.diff(np.interp(edges, curve.ranks, curve.log_volumes))
    by_chance = np.exp(_SIGMAS * np.sqrt(2 / size))
    if falls[-1] <= falls.min() * max(_THINNER, by_chance):
        return curve
    densest = edges[falls.argmin()] + size / 2
    kept = slice(max(int(np.searchsorted(curve.ranks, densest / 2)) + 1, MIN_DISTINCT))
    return RankCurve(curve.ranks[kept], curve.log_volumes[kept], curve.floors[kept], has_gaps=True)
