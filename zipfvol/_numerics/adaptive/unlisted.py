"""Draws of the items that a list lacks, in the cells of a `Population`."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..population.population import Population
from ..sample import Floats, Indices
from ..target import COUNT
from .inference import Inference
from .profile import Profile

_CELL_WIDTHS = 0.15 * 1.07 ** np.arange(45)  # 43 e-folds, finest next to the list
_HEAP_FLOOR = 0.5  # a catch-all holds volumes that round to one count or more
_MIN_KEPT_SHARE = 0.05  # enough draws for an interval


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


def with_unlisted(
    population: Population, inference: Inference, predicted: Floats, *, has_catch_all: bool
) -> Population:
    """The items skipped above each draw's anchor, and those predicted but not shown below it."""
    edges, n_draws = population.edges, len(inference.anchor)
    shown = population.listed.by_cell(edges)[COUNT]
    is_predicted = np.arange(len(edges))[:, None] > inference.anchor + 1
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
    cells = np.array([counts, counts * means]) + skipped_items(inference, population.middles)
    return replace(population, cells=cells[..., kept])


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
