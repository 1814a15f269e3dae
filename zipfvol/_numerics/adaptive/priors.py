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
class Smoothness:
    """How the slope moves within a list, for the filter. Round values, chosen by trial."""

    typical_slope: float
    slope_noise: float  # over an e-fold, at a slope of 1


BENDING, STRAIGHT = Smoothness(0.5, 0.3), Smoothness(1.2, 0.15)


@dataclass(frozen=True)
class PopulationPrior:
    """The values below are derived by benchmarks/derive/origins.py."""

    settled_exponent: float
    reversion: float  # an e-fold, at an exponent of 1
    volatility: float  # of the log exponent, over an e-fold
    trend_memory: float  # e-folds over which the list's own trend dies away
    settled_spread: float  # of the log exponent, between populations
    small_count: float  # the count below which the exponent takes another turn
    small_count_shift: float  # of the log exponent there
    small_count_spread: float  # of that shift, between populations
    mean_headroom: float = np.inf  # e-folds of rank from the list's end to the population's


# Beside each value is its range when some of the sources are held out.
ANY_COUNTS = PopulationPrior(
    settled_exponent=0.62,  # 0.51 to 0.7
    settled_spread=0.24,  # 0.2 to 0.28
    reversion=0.26,  # 0.23 to 0.38
    volatility=0.22,  # 0.21 to 0.25
    trend_memory=0.25,  # 0.22 to 0.33
    small_count=2.4,  # 2.1 to 3.1
    small_count_shift=-0.59,  # -0.79 to -0.34
    small_count_spread=0.38,  # 0.38 to 0.41
    mean_headroom=52,  # 49 to 56
)

SEARCH_LOGS = PopulationPrior(
    settled_exponent=0.61,  # 0.34 to 0.69
    settled_spread=0.21,  # 0.15 to 0.22
    reversion=0.2,  # 0.17 to 0.25
    volatility=0.12,  # 0.11 to 0.2
    trend_memory=0.087,  # 0.087 to 0.11
    small_count=1.5,  # 1.2 to 1.8
    small_count_shift=0.68,  # 0.45 to 1.3
    small_count_spread=0.47,  # 0.25 to 0.52
)

KEYWORD_TOPICS = PopulationPrior(
    settled_exponent=0.64,  # 0.64 to 0.73
    settled_spread=0.18,  # 0.14 to 0.19
    reversion=0.33,  # 0.3 to 0.39
    volatility=0.24,  # 0.17 to 0.28
    trend_memory=0.089,  # 0.077 to 0.11
    small_count=15,  # 11 to 17
    small_count_shift=0.35,  # 0.14 to 0.48
    small_count_spread=0.44,  # 0.33 to 0.56
)
