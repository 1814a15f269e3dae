"""How the curve of a population goes on below a list.

Let N be the number of items above a volume v, and s = d log N / d depth its exponent, which is
1 / beta in a Zipf law. With z = log s,

    dz = [trend - reversion sqrt(s) (z - log settled)] d depth + shift d smallness + volatility dW

where smallness = 1 / (1 + (v / small_count)**2) goes from 0 to 1 as counts get small.
`trend` starts as the list's own and decays. `settled` and `shift` differ between populations, and
each population has a size at which it runs out, so that N grows at s (1 - N / size).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class PopulationPrior:
    """The values below are derived by benchmarks/derive_constants.py."""

    settled_exponent: float
    reversion: float  # an e-fold, at an exponent of 1
    volatility: float  # of the log exponent, over an e-fold
    trend_memory: float  # e-folds over which the list's own trend dies away
    settled_spread: float = 0.0  # of the log exponent, between populations
    small_count: float = 1.0  # the count below which the exponent takes another turn
    small_count_shift: float = 0.0  # of the log exponent there
    small_count_spread: float = 0.0  # of that shift, between populations
    mean_headroom: float = np.inf  # e-folds of rank from the list's end to the population's


ANY_COUNTS = PopulationPrior(
    settled_exponent=0.6,
    settled_spread=0.2,
    reversion=0.25,
    volatility=0.22,
    trend_memory=0.26,
    small_count=2.8,
    small_count_shift=-0.55,
    small_count_spread=0.44,
    mean_headroom=52,
)

SEARCH_LOGS = PopulationPrior(
    settled_exponent=0.71,
    settled_spread=0.11,
    reversion=0.25,
    volatility=0.16,
    trend_memory=0.082,
    small_count=1.4,
    small_count_shift=0.99,
    small_count_spread=0.37,
)

KEYWORD_TOPICS = PopulationPrior(
    settled_exponent=0.69,
    settled_spread=0.16,
    reversion=0.31,
    volatility=0.2,
    trend_memory=0.1,
    small_count=13,
    small_count_shift=0.35,
    small_count_spread=0.5,
)
