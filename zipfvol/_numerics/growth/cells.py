"""One grid of whole counts for the part and the whole: each count up to 100, then steps of 1%."""

from __future__ import annotations

import numpy as np

from ..sample import Floats, sum_from_top

_RATIO = 1.01  # a bound may be this much too cautious in its threshold
_N_SINGLE = round(1 / (_RATIO - 1))  # cells of one count each, as a step there would be smaller


def cell_starts(n_cells: int) -> Floats:
    """The lowest count of each cell, and then of the one after the last."""
    steps = np.arange(n_cells + 1)
    return np.rint(np.minimum(steps + 1, _N_SINGLE) * _RATIO ** (steps + 1 - _N_SINGLE).clip(0))


def cells_up_to(count: float) -> int:
    """How many cells it takes to hold that count."""
    return _N_SINGLE + 1 + int(np.log(max(count / _N_SINGLE, 1)) / np.log(_RATIO))


def middles_of(starts: Floats) -> Floats:
    return (starts[:-1] + starts[1:] - 1) / 2


def from_each_cell_up(by_cell: Floats) -> Floats:
    """Sums along the last axis but one, which is the cells'."""
    return sum_from_top(by_cell, axis=-2)
