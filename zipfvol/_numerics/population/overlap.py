"""Unlisted items that are in several groups, as a page is seen on several devices.

They are taken to be like the listed items near the list's end: in as many groups, and with like
parts of their volume in each. An item of few events is in fewer groups, down to one group for
one event.
"""

from __future__ import annotations

import numpy as np

from ..sample import Floats, GroupRows
from .population import Population

_BIN_WIDTH = 0.25  # e-folds, within which the parts that a group has of its items are pooled


class Overlap:
    def __init__(self, whole: Population, rows: GroupRows, weights: Floats) -> None:
        """The rows' `weights` add up to the number of groups that an item is in."""
        parts = rows.volumes / rows.item_volumes
        _, bins = np.unique(np.rint(np.log(parts) / _BIN_WIDTH), return_inverse=True)
        by_group = np.zeros((len(rows.names), bins.max() + 1))
        np.add.at(by_group, (rows.groups, bins), weights)
        self._weights = weights.sum() * by_group / by_group.sum(axis=1, keepdims=True)
        means = np.bincount(bins, weights * parts) / by_group.sum(axis=0)
        # Round-off can take the mean of whole items above 1, which is no chance.
        self._moves = np.array([_moves(whole, part) for part in means.clip(max=1)])

    def within(self, group: int, cells: Floats) -> Floats:
        """From a share of the whole's items, by their cell, to what the group has of them."""
        return np.tensordot(self._weights[group], self._moves, 1) @ cells


def _moves(whole: Population, part: float) -> Floats:
    """How much of each cell goes to each, where a group has that part. Shape (2, to, from)."""

    def chances(volumes: Floats) -> Floats:
        """That the group gets any of an item's events."""
        n_events = np.where(whole.scale.is_counted, np.maximum(volumes, 1), np.inf)
        return 1 - (1 - part) ** n_events

    above = _parts_above(whole.edges * part / chances(whole.edges), whole.edges)
    moves = np.diff(above, axis=0, prepend=0)
    return np.array([moves * chances(whole.middles), moves * part])


def _parts_above(edges: Floats, thresholds: Floats) -> Floats:
    """The part of each cell that lies above each threshold, shape (thresholds, cells)."""
    reach = np.log(edges[:-1] / thresholds[:, None]) / np.log(edges[:-1] / edges[1:])
    return np.column_stack([thresholds <= edges[0], reach.clip(0, 1)])
