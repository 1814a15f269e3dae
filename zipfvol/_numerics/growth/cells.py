"""One grid of whole counts for the part and the whole: each count up to 100, then in steps."""

from __future__ import annotations

import numpy as np

from ..sample import Floats, sum_from_top

# A bound may be one step too cautious in its threshold. Where the list lacks items its intervals
# are far wider than that, and the coarse steps are three times quicker.
FINE, COARSE = 1.01, 1.04
_N_SINGLE = 100  # cells of one count each, as a fine step there would be smaller


def cell_starts(n_cells: int, ratio: float = FINE) -> Floats:
    """The lowest count of each cell, and then of the one after the last."""
    steps = np.arange(n_cells + 1)
    return np.rint(np.minimum(steps + 1, _N_SINGLE) * ratio ** (steps + 1 - _N_SINGLE).clip(0))


def starts_up_to(count: float, ratio: float = FINE) -> Floats:
    """Of as many cells as it takes to hold that count."""
    n_steps = int(np.log(max(count / _N_SINGLE, 1)) / np.log(ratio))
    return cell_starts(_N_SINGLE + 1 + n_steps, ratio)


def middles_of(starts: Floats) -> Floats:
    return (starts[:-1] + starts[1:] - 1) / 2


def from_each_cell_up(by_cell: Floats) -> Floats:
    """Sums along the last axis but one, which is the cells'."""
    return sum_from_top(by_cell, axis=-2)
