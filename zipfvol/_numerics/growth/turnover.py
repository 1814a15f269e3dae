"""The items of one period that belong to it alone: a burst of news, or one person's repeats.

The number of items grows as a power of the periods. In proportion, its exponent would be 1. By
Heaps' law it would fall short of that by the share of the items that were seen twice or more.
Real logs fall short by some multiple of that share, which has a gamma law between logs.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, ndtr

from ..population.variates import normal
from ..sample import Floats

_N_SHARES_TRIED = 101


@dataclass(frozen=True)
class Turnover:
    mean: float
    shape: float
    decay: float  # if a share q of the ones are passing, q ** (j ** decay) of the j's are
    odds_sd: float  # of the log odds of lying above a threshold, for each e-fold of periods

    def new_items(self, n_ones: Floats, n_items: Floats, periods: float) -> Floats:
        """Draws of how many more items the whole has."""
        chances = ndtr(normal("turnover", len(n_ones)))
        shortfall = self.mean / self.shape * gammaincinv(self.shape, chances)
        exponent = 1 - shortfall * (1 - n_ones / n_items)
        return n_items * (periods ** exponent.clip(0) - 1)

    def shares(
        self, small: Floats, n_items: Floats, unseen: Floats, periods: float
    ) -> tuple[Floats, Floats]:
        """The draws of two shares that together give `new_items`.

        The first is of the items at each small count: those that every period has anew. The
        second is of the `unseen` items, which a random sample would imply: those that appear.
        """
        wanted = self.new_items(small[0], n_items, periods)
        tried = np.linspace(0, 1, _N_SHARES_TRIED)[:, None]
        powers = np.arange(1, len(small) + 1) ** self.decay
        reached = (periods - 1) * tried**powers @ small + (1 - tried) * unseen
        of_ones = np.mean(reached[1:] + reached[:-1] < 2 * wanted, axis=0)
        appearing = np.minimum(1 - of_ones, wanted / unseen.clip(np.finfo(float).tiny))
        return of_ones ** powers[:, None], appearing

    def unsettled(self, totals: Floats, periods: float) -> Floats:
        """Items rise and fade, so more or fewer may reach each threshold. The totals stay."""
        factors = periods ** (self.odds_sd * normal("unsettled", totals.shape[-1]))
        return totals * factors / (1 + totals / totals[:, :1] * (factors - 1))


# With one log held out at a time, the mean is 0.49 to 0.74, and the shape 1.22 to 1.6.
TURNOVER = Turnover(mean=0.58, shape=1.34, decay=0.5, odds_sd=0.35)
