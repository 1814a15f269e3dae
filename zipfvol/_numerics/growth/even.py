"""Populations with no long tail, in which all items have about the same count.

The prior of `prior.py` has no such spike, and would add rare items that are not there. So where a
sample's counts look like one Poisson or binomial law, some draws are of an even population.
"""

from __future__ import annotations

import numpy as np
from scipy.special import expit, gammaln, pdtr, xlogy

from ..population.variates import normal, strata
from ..sample import Floats
from .mixture import Mixture

_PRIOR_ODDS = 1 / 3  # so that the interval reaches down to it where the sample cannot tell
_UNEVEN_SD = 0.3  # relative; by which an uneven population's items at a count differ from the law's
_N_FITTED = 2  # a law's size and mean, which match that many counts whatever the population
_TINY = 1e-300


def even_draws(small: Floats, mixture: Mixture, n_draws: int) -> Floats:
    """The whole's items by cell, in as many draws as the sample's `small` counts bear out."""
    counts, starts, chances = mixture.counts, mixture.starts, mixture.chances
    shown = np.arange(len(chances))[:, None]
    # Every item has a cell's count; or has that as its mean, as when events fall at random.
    means = counts / mixture.times
    laws = np.hstack([chances, np.exp(xlogy(shown, means) - means - gammaln(shown + 1))])
    seen = 1 - laws[0]
    likelihoods = small @ np.log((laws[1:] / seen).clip(_TINY))
    best = likelihoods.argmax()
    n_even = round(n_draws * _probability(small, small.sum() * laws[1:, best] / seen[best]))

    # All means are alike on a log scale, and a column of unique values is as likely as them all.
    prior = np.tile(np.diff(starts) / counts, 2)
    prior[0] = prior.sum()
    weights = prior * np.exp(likelihoods - likelihoods[best])
    drawn = np.searchsorted(np.cumsum(weights), strata(n_even) * weights.sum())
    is_random, cells = drawn >= len(counts), drawn % len(counts)
    shares = 1.0 * (np.arange(len(counts))[:, None] == cells)
    distinct, places = np.unique(cells[is_random], return_inverse=True)
    poisson_shares = np.diff(pdtr(starts[:, None] - 1, counts[distinct]), axis=0)
    shares[:, is_random] = poisson_shares[:, places]
    luck = np.sqrt((1 - seen[drawn]) / small.sum()) * normal("even", n_draws)[:n_even]
    return shares * small.sum() / seen[drawn] * np.exp(luck)


def _probability(observed: Floats, expected: Floats) -> float:
    """That the population is even. A count that fits is evidence, the more so the larger it is."""
    squares = (observed - expected) ** 2 / expected.clip(_TINY)
    widening = 1 + _UNEVEN_SD**2 * np.maximum(observed, expected)
    gains = np.sort(np.log(widening))[:-_N_FITTED].sum()
    log_odds = np.log(_PRIOR_ODDS) + (gains - squares @ (1 - 1 / widening)) / 2
    return float(expit(log_odds))
