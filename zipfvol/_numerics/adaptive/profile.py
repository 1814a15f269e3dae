"""The part of a list that shows its shape, as a few dozen counts in bins of log volume."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..rounding.bins import Bins, to_whole_counts
from ..sample import Floats, Sample, sum_from_top

_HEAD_ITEMS = 5  # left out of the fit, so that it does not depend on them
_ITEMS_A_BIN = 10  # enough for the log of a count to be nearly normal
_MIN_WIDTH = 0.12  # just under the narrowest step of Google's ladder, so that rungs stay apart
_MAX_BINS = 60  # bounds the time of a fit

# Stragglers are a few rows, where the list just above them would put many times more.
_FEW_ROWS, _FEW_SHARE = 5, 0.005
_SHORTFALL = 10
_DENSITY_ITEMS = 20  # measure that density, to about a quarter


@dataclass(frozen=True)
class Profile:
    edges: Floats  # descending
    ranks: Floats  # listed items above each edge
    size: float
    ends_in_tie: bool  # the last bin is the lowest value, which may be only partly listed
    is_rounded: bool  # so that the edges are fixed, and do not lie midway between two items

    @property
    def counts(self) -> Floats:
        return np.diff(self.ranks)

    @property
    def ends_in_ones(self) -> bool:
        return list(self.edges[-2:]) == [1.5, 0.5]


def with_widths(bins: Bins) -> Bins:
    """Let each whole count stand for the volumes that round to it."""
    if not (bins.is_exact and bins.scheme.is_whole):
        return bins
    whole = to_whole_counts(Sample(bins.values, bins.counts))
    values = whole.values
    return Bins(values, whole.counts, values - 0.5, values + 0.5, bins.scheme, bins.reading)


def count_stragglers(bins: Bins, min_kept: int) -> int:
    """How many of the lowest values lie apart from a dense list."""
    below = np.cumsum(bins.counts)
    few = min(max(_FEW_ROWS, _FEW_SHARE * below[-1]), below[-1] / 10)
    n_candidates = min(np.searchsorted(below, few, side="right"), len(below) - min_kept)
    starts = np.arange(1, n_candidates + 1)
    stops = np.searchsorted(below, below[starts - 1] + _DENSITY_ITEMS)
    stops = np.minimum(np.maximum(stops, starts + bins.is_exact), len(below) - 1)
    densities = (below[stops] - below[starts - 1]) / np.log(bins.upper[stops] / bins.lower[starts])
    expected = densities * np.log(bins.lower[starts] / bins.lower[starts - 1])
    return int(starts[expected > _SHORTFALL * bins.counts[starts - 1]].max(initial=0))


def make_profile(bins: Bins) -> Profile:
    """Needs two values, or three where they have no width."""
    ranks = sum_from_top(bins.counts)
    size = ranks[0]
    edges = np.append(bins.lower[0], bins.upper[:-1] / 2 + bins.lower[1:] / 2)
    top = min(max(int(np.sum(ranks > min(_HEAD_ITEMS, size / 10))), 2), len(ranks) - 1)
    # The width goes in whole multiples, so that it too seldom depends on the top items.
    step = np.exp(_MIN_WIDTH * np.ceil(np.log(edges[top] / edges[0]) / _MAX_BINS / _MIN_WIDTH))
    min_items = np.clip(size / 10, 3, _ITEMS_A_BIN)

    # Pooling from the bottom up keeps the bins in place when top items come or go.
    chosen, rising = [1], -ranks
    while True:
        wide_enough = np.searchsorted(edges, edges[chosen[-1]] * step)
        full_enough = np.searchsorted(rising, rising[chosen[-1]] + min_items)
        if (index := int(max(wide_enough, full_enough, chosen[-1] + 1))) > top:
            break
        chosen.append(index)
    if top == 1:
        return Profile(edges[[1, 0]], ranks[[1, 0]], size, False, bins.scheme.is_rounded)
    if len(chosen) == 1:
        chosen.append(top)
    ends_in_tie = bool(bins.upper[0] > bins.lower[0] and bins.counts[0] >= min_items)
    descending = chosen[::-1] + [0] * ends_in_tie
    return Profile(edges[descending], ranks[descending], size, ends_in_tie, bins.scheme.is_rounded)
