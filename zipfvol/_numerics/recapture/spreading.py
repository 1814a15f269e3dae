"""Items that share a coarse figure, in pieces that can be spread over its range.

Otherwise they would all heap on one of a finer list's figures.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..sample import Floats, Indices

_MIN_TO_SPREAD = 10  # items; fewer make no heap, and keep their typical volume
_MAX_PIECES = 32  # into which a heap is spread; finer than any bins of a fit


class Pieces:
    """Each kind of item, whole or cut into pieces of about equal size."""

    def __init__(self, kinds: Indices, weights: Floats, may_spread: NDArray[np.bool_]) -> None:
        """The arguments have an entry for each row, and the attributes one for each piece."""
        totals = np.bincount(kinds, weights).astype(float)
        firsts = np.unique(kinds, return_index=True)[1]
        is_heap = (totals >= _MIN_TO_SPREAD) & may_spread[firsts]
        self._kinds = kinds
        self._sizes = sizes = np.where(is_heap, totals.clip(max=_MAX_PIECES), 1).astype(int)
        total, size, places = totals.repeat(sizes), sizes.repeat(sizes), _places(sizes)
        start, stop = (np.minimum(np.ceil(at * total / size), total) for at in (places, places + 1))
        self.rows, self.is_spread = firsts.repeat(sizes), is_heap.repeat(sizes)
        self.counts = stop - start
        self.shares = (start + stop) / 2 / total  # of its kind, that lies below each

    def of_rows(self) -> Indices:
        """Where each row is one item, this gives the pieces just their counts."""
        kinds, n_rows = self._kinds, np.bincount(self._kinds)
        places = np.empty_like(kinds)
        places[np.argsort(kinds, kind="stable")] = _places(n_rows)
        starts = np.cumsum(self._sizes) - self._sizes
        return starts[kinds] + places * self._sizes[kinds] // n_rows[kinds]


def _places(sizes: Indices) -> Indices:
    """Counts from 0 within each of these runs."""
    return np.arange(sizes.sum()) - (np.cumsum(sizes) - sizes).repeat(sizes)
