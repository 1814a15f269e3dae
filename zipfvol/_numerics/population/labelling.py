"""Whether a column's labels give out at low volumes, as tools label only their larger keywords."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..sample import Floats

_MIN_ITEMS = 10  # without a label below the split, and with one above it
_MIN_SHARE = 0.25  # fewer blanks would get little of the unlisted items anyway
_MIN_ODDS_RATIO = 5  # a real group's share changes more gently
_MIN_CHI_SQUARE = 20  # high, as it is the best of many splits


@dataclass(frozen=True)
class LabelsEnd:
    volume: float
    blank_below: float  # shares of the items
    blank_above: float


def labels_end(volumes: Floats, counts: Floats, is_blank: NDArray[np.bool_]) -> LabelsEnd | None:
    """The volume that best divides the blank items from the others, if it clearly does."""
    if is_blank.all() or not is_blank.any() or volumes.min() == volumes.max():
        return None
    values, places = np.unique(volumes, return_inverse=True)
    sizes, blanks = (np.bincount(places, each).cumsum() for each in (counts, counts * is_blank))
    n_below, n_above, share = sizes[:-1], sizes[-1] - sizes[:-1], blanks[-1] / sizes[-1]
    below, above = blanks[:-1] / n_below, (blanks[-1] - blanks[:-1]) / n_above
    variances = share * (1 - share) * (1 / n_below + 1 / n_above)
    chi_squares = (below - above).clip(0) ** 2 / variances
    at = int(chi_squares.argmax())
    is_clear = (
        chi_squares[at] >= _MIN_CHI_SQUARE
        and min(blanks[at], n_above[at] * (1 - above[at])) >= _MIN_ITEMS
        and below[at] >= _MIN_SHARE
        and below[at] * (1 - above[at]) >= _MIN_ODDS_RATIO * above[at] * (1 - below[at])
    )
    return (
        LabelsEnd(float(values[at + 1]), float(below[at]), float(above[at])) if is_clear else None
    )
