"""Whether the largest counts are too evenly spaced for items that lie at random along a curve."""

from __future__ import annotations

import numpy as np
from scipy.special import gammaln

from ..rounding.bins import Bins
from ..sample import Floats, sum_from_top

_RANKS = np.arange(1, 11)  # further down, chance swaps neighbours unless the counts are very large
_HIGHEST_ODDS = 1e4  # far outweighs the prior, yet lets the rest of the list overrule its top


def odds_of_ranks(bins: Bins) -> float:
    """The Bayes factor for volumes that were set by rank, against volumes that lie at random.

    It is at least 1, as a top that lacks an item or has other noise does not refute a rank law.
    Both evidences have a flat prior on the log of the top's own beta.
    """
    ranks = sum_from_top(bins.counts)
    if not bins.scheme.is_whole or ranks[0] < _RANKS[-1]:
        return 1.0
    counts = bins.values[::-1][np.searchsorted(ranks[::-1], _RANKS)]
    if counts[0] == counts[-1]:
        return 1.0
    log_odds = _log_evidence_by_rank(counts) - _log_evidence_at_random(counts)
    return float(np.exp(np.clip(log_odds, 0, np.log(_HIGHEST_ODDS))))


def _log_evidence_by_rank(counts: Floats) -> float:
    """Log counts are normal around a line in log rank, with the variance of Poisson counts."""
    x, y = (np.log(each) - np.average(np.log(each), weights=counts) for each in (_RANKS, counts))
    beta = -(counts @ (x * y)) / (counts @ x**2)
    chi_square = counts @ (y + beta * x) ** 2
    at_best_line = (np.log(counts / (2 * np.pi)).sum() - chi_square) / 2
    precisions = np.array([counts.sum(), counts @ x**2])  # of the line's level and its beta
    return float(at_best_line + np.log(2 * np.pi / precisions).sum() / 2 - np.log(beta))


def _log_evidence_at_random(counts: Floats) -> float:
    """The step in log count below rank i is exponential, with a mean of beta / i."""
    ranks, steps = _RANKS[:-1], -np.diff(np.log(counts))
    return float(np.log(ranks).sum() + gammaln(len(steps)) - len(steps) * np.log(ranks @ steps))
