"""Draws of the items that a list lacks.

They are held as an array of shape (2, cells, draws): the count and the volume in each cell of a
grid. The first cell is all above the first edge, and each other ends at its own edge.
"""

from __future__ import annotations

import numpy as np

from ..sample import Floats, Indices
from .inference import Inference
from .profile import Profile
from .variates import normal

_CELL_WIDTHS = 0.15 * 1.07 ** np.arange(45)  # 43 e-folds, finest next to the list
_HEAP_FLOOR = 0.5  # a catch-all holds volumes that round to one count or more
_MIN_KEPT_SHARE = 0.05  # enough draws for an interval
# A list may miss items at every volume, which no test can see. Three draws in ten miss some, and
# the 95% bound a tenth: enough for the gaps in a tool's list, and too little to move the median.
_GAP_SCALE, _GAP_OFFSET = 0.088, 0.5


def make_grid(profile: Profile, floor: float, is_whole: bool) -> Floats:
    """Descending edges: the profile's, and more down to `floor`."""
    below = profile.edges[-1] * np.exp(-np.cumsum(_CELL_WIDTHS))
    if is_whole:
        halves = np.append(np.ceil(below), [1, 2, 3]) - 0.5
        below = np.append(halves, below[below < 0.5])
    below = np.unique(np.append(below, floor))[::-1]
    return np.append(
        profile.edges, below[(below >= floor) & (below > 0) & (below < profile.edges[-1])]
    )


def cell_middles(edges: Floats, is_whole: bool) -> Floats:
    """A typical volume in each cell."""
    middles = np.sqrt(edges[1:]) * np.sqrt(edges[:-1])
    if is_whole:
        middles = np.where(edges[:-1] - edges[1:] == 1, edges[1:] + 0.5, middles)
    return np.append(edges[0], middles)


def unlisted_items(
    inference: Inference,
    predicted: Floats,
    shown: Floats,
    edges: Floats,
    middles: Floats,
    *,
    has_catch_all: bool,
) -> Floats:
    """The items skipped above each draw's anchor, and those predicted but not shown below it."""
    n_cells, n_draws = len(edges), len(inference.anchor)
    is_predicted = np.arange(n_cells)[:, None] > inference.anchor + 1
    predicted = np.pad(predicted, ((0, 0), (1, 0), (0, 0)))
    to_explain = shown[:, None] * is_predicted
    kept: Indices = np.arange(n_draws)
    if has_catch_all:
        explained = predicted[0, edges >= _HEAP_FLOOR].sum(axis=0) / to_explain.sum(axis=0)
        kept, lift = _draws_with_room(explained)
        predicted = predicted * lift

    # Where a cell shows more than the curve, its surplus stands for items further down.
    lacking = np.maximum.accumulate(np.cumsum(predicted[0] - to_explain, axis=0).clip(0), axis=0)
    counts = np.diff(lacking, axis=0, prepend=0)
    means = np.divide(predicted[1], predicted[0], out=np.zeros_like(counts), where=predicted[0] > 0)
    return (np.array([counts, counts * means]) + skipped_items(inference, middles))[..., kept]


def skipped_items(inference: Inference, middles: Floats) -> Floats:
    counts = np.pad(inference.skipped, ((0, len(middles) - len(inference.skipped)), (0, 0)))
    return np.array([counts, counts * middles[:, None]])


def _draws_with_room(explained: Floats) -> tuple[Indices, float]:
    """Reject the curves with too few items to fill the heap, and repeat the others instead.

    Also returns the factor by which to lift all curves, where next to none is high enough.
    """
    needed = min(float(np.quantile(explained, 1 - _MIN_KEPT_SHARE, method="lower")), 1.0)
    passed = np.flatnonzero(explained >= needed)
    return passed[np.arange(len(explained)) * len(passed) // len(explained)], 1 / needed


def add_gaps(unlisted: Floats, listed: Floats, coverage: float | None) -> Floats:
    """Add the items that are missing at every volume."""
    if coverage is None:
        gap = np.expm1(_GAP_SCALE * (normal("gap", unlisted.shape[-1]) - _GAP_OFFSET).clip(0))
    else:
        gap = np.array(1 / coverage - 1)
    return unlisted + gap * (unlisted + listed[..., None])
