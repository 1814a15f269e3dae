"""How many of the largest items hold a share of the volume."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..sample import Floats

_HALVINGS = 48  # of a range of up to 100 decades, to a part in 1e12


def top_counts(
    totals: Callable[[Floats], Floats], shares: Floats, lowest: float, highest: float
) -> Floats:
    """In each draw, among the items from `lowest` up. The result has the shape (shares, draws).

    `totals` gives each draw's count and volume from its own threshold up, and none at `highest`.
    """
    everything = totals(np.array([[lowest]]))
    wanted = shares[:, None] * everything[1]
    low, high = np.full(wanted.shape, lowest), np.full(wanted.shape, max(highest, lowest))
    for _ in range(_HALVINGS):
        middle = np.sqrt(low) * np.sqrt(high)
        is_enough = totals(middle)[1] >= wanted
        low, high = np.where(is_enough, middle, low), np.where(is_enough, high, middle)
    # What lies between the two is one tie, of which only a part may be needed.
    above = totals(high)
    tied = totals(low) - above
    part = np.divide(wanted - above[1], tied[1], out=np.zeros_like(wanted), where=tied[1] > 0)
    # The smallest items may add too little to show in the volume, and are still part of it all.
    return np.where(shares[:, None] == 1, everything[0], above[0] + part.clip(0, 1) * tied[0])
