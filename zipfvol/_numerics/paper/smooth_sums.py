"""The sum of any smooth function of rank, in a time that hardly grows with the number of ranks."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..sample import Floats

# From ranks of any shape to an array of that shape, or several along a new first axis.
Summand = Callable[[Floats], Floats]

_N_DIRECT = 32  # beyond so many terms, the integral of a law is within 1e-8 of its sum
_PANEL = 0.25  # in log rank; the nodes integrate a law across it to round-off
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(8)


def smooth_sum(summand: Summand, n: Floats) -> Floats:
    """The sum over the ranks from 1 to n, which need not be whole.

    As for the Zipf law, that is the sum of f(k) - f(n + k) over all k >= 1. Its first terms are
    added up, and the rest are an integral with the first correction of Euler and Maclaurin.
    """
    weights = np.ones(_N_DIRECT + 1)
    weights[-2:] = 1 - 1 / 24, 1 / 24  # the correction is a 24th of the slope between these two
    first_ranks = np.arange(1.0, len(weights) + 1)
    start = np.zeros((*[1] * np.ndim(n), 1))
    direct = (summand(start + first_ranks) - summand(np.add.outer(n, first_ranks))) @ weights
    return direct + _integral(summand, _N_DIRECT + 0.5, n)


def _integral(summand: Summand, start: float, lengths: Floats) -> Floats:
    """All lengths share the whole panels, and each has a part of one more."""

    def across(lows: Floats, widths: Floats) -> Floats:
        ranks = start * np.exp(lows[..., None] + widths[..., None] * (1 + _NODES) / 2)
        return (summand(ranks) * ranks) @ _NODE_WEIGHTS * widths / 2

    ends = np.asarray(np.log1p(lengths / start))
    n_whole = np.asarray(ends // _PANEL).astype(int)
    lows = _PANEL * np.arange(n_whole.max(initial=0) + 1)
    panels = across(lows, np.asarray(_PANEL))
    before = np.insert(panels[..., :-1].cumsum(axis=-1), 0, 0.0, axis=-1)
    return before[..., n_whole] + across(lows[n_whole], ends - lows[n_whole])
