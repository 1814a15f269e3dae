"""One grid of whole counts for the part and the whole: each count up to 100, then steps of 1%."""

from __future__ import annotations

import numpy as np

from ..sample import Floats

_RATIO = 1.01  # a bound may be this much too cautious in its threshold


def cell_starts(n_cells: int) -> Floats:
    """The lowest count of each cell, and then of the one after the last."""
    n_single = round(1 / (_RATIO - 1))
    steps = np.arange(n_cells + 1)
    return np.rint(np.minimum(steps + 1, n_single) * _RATIO ** (steps + 1 - n_single).clip(0))


def cells_up_to(count: float) -> int:
    """How many cells it takes to hold that count."""
    n_single = round(1 / (_RATIO - 1))
    return n_single + 1 + int(np.log(max(count / n_single, 1)) / np.log(_RATIO))


def middles_of(starts: Floats) -> Floats:
    return (starts[:-1] + starts[1:] - 1) / 2


def from_each_cell_up(by_cell: Floats) -> Floats:
    """Sums along the last axis but one, which is the cells'."""
    return np.cumsum(by_cell[..., ::-1, :], axis=-2)[..., ::-1, :]
