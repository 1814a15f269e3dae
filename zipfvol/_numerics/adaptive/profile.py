"""A list as a few dozen counts in bins of log volume."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..bins import Bins
from ..sample import Floats, sum_from_top

_HEAD_ITEMS = 5  # left out of the fit, so that it does not depend on them
_ITEMS_A_BIN = 10
_MIN_WIDTH = 0.12
_MAX_BINS = 60
_HEAP_ITEMS, _HEAP_EXCESS = 50, 3.0


@dataclass(frozen=True)
class Profile:
    edges: Floats  # descending
    ranks: Floats  # listed items above each edge
    size: float
    ends_in_tie: bool  # the last bin is the lowest value, which may be only partly listed
    ends_in_heap: bool  # and that value is a catch-all for the volumes below it

    @property
    def counts(self) -> Floats:
        return np.diff(self.ranks)

    @property
    def ends_in_ones(self) -> bool:
        return list(self.edges[-2:]) == [1.5, 0.5]


def make_profile(bins: Bins) -> Profile:
    ranks = sum_from_top(bins.counts)
    size = ranks[0]
    floor = bins.lower[0] - 0.5 if bins.scheme == "whole" else bins.lower[0]
    edges = np.append(floor, bins.upper[:-1] / 2 + bins.lower[1:] / 2)
    top = min(int(np.sum(ranks > min(_HEAD_ITEMS, size / 10))), len(ranks) - 1)
    top = max(top, 2)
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
    if len(chosen) == 1:
        chosen.append(top)
    ends_in_tie = bool(bins.scheme != "continuous" and bins.counts[0] >= min_items)
    descending = chosen[::-1] + [0] * ends_in_tie
    return Profile(edges[descending], ranks[descending], size, ends_in_tie, _is_heap(bins))


def _is_heap(bins: Bins) -> bool:
    """Whether a lowest bin that may be open below holds far more than its neighbours imply."""
    if not (bins.reading == "upper" or bins.is_open_below) or bins.counts[0] < _HEAP_ITEMS:
        return False
    lowest, second, third = bins.counts[:3] / np.log(bins.upper[:3] / bins.lower[:3])
    return bool(lowest > _HEAP_EXCESS * second * max(second / third, 1))
