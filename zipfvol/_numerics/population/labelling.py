"""Whether a column's labels stop below some volume, as tools label only their larger keywords."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtrc

from ..sample import Floats

_MIN_ITEMS = 10  # on each side
_BY_CHANCE = 1e-3  # that so many of the lower items are blank, if blanks fell at random


def lowest_labelled(volumes: Floats, counts: Floats, is_blank: NDArray[np.bool_]) -> float | None:
    """The volume from which most items have a label, if most of those below it have none."""
    if not is_blank.any():
        return None
    values, places = np.unique(volumes, return_inverse=True)
    blank, labelled = (
        np.bincount(places, counts * rows).cumsum() for rows in (is_blank, ~is_blank)
    )
    last = int(np.argmax(blank - labelled))  # of the values that are mostly blank
    n_below, n_above = blank[last] + labelled[last], labelled[-1] - labelled[last]
    if blank[last] <= labelled[last] or min(blank[last], n_above) < _MIN_ITEMS:
        return None
    share_above = (blank[-1] - blank[last]) / (blank[-1] - blank[last] + n_above)
    # The split was chosen to look sharp, so at least an even chance of a blank is allowed.
    is_sharp = bdtrc(blank[last] - 1, int(n_below), max(share_above, 0.5)) < _BY_CHANCE
    return float(values[last + 1]) if is_sharp else None
