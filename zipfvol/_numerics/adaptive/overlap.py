"""Unlisted items that are in several groups, as a page is seen on several devices.

They are taken to be like the listed items near the list's end: in as many groups, and with like
parts of their volume in each. An item of few events is in fewer groups, down to one group for
one event.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..sample import Floats, GroupRows

_BIN_WIDTH = 0.25  # e-folds, within which the parts that a group has of its items are pooled


@dataclass(frozen=True)
class Overlap:
    parts: Floats  # of an item's volume, in each bin
    weights: Floats  # of each bin, by group; a group's add up to the number of groups an item is in
    are_events: bool

    @classmethod
    def of(cls, rows: GroupRows, row_weights: Floats, n_items: float, are_events: bool) -> Overlap:
        """`n_items` is the sum of the same weights over the items."""
        parts = rows.volumes / rows.item_volumes
        _, bins = np.unique(np.rint(np.log(parts) / _BIN_WIDTH), return_inverse=True)
        weights = np.zeros((len(rows.names), bins.max() + 1))
        np.add.at(weights, (rows.groups, bins), row_weights)
        means = np.bincount(bins, row_weights * parts) / weights.sum(axis=0)
        groups_an_item = row_weights.sum() / n_items
        return cls(means, groups_an_item * weights / weights.sum(axis=1, keepdims=True), are_events)

    def factors(self, group: int, item_volumes: Floats) -> Floats:
        """On the group's share of such items' count and volume, shape (2, bins, volumes)."""
        chances = self._chances(item_volumes)
        of_volume = np.broadcast_to(self.parts[:, None], chances.shape)
        return self.weights[group, :, None] * np.array([chances, of_volume])

    def volumes_within(self, item_volumes: Floats) -> Floats:
        """What a group has of such items, if it has any, shape (bins, volumes)."""
        return item_volumes * self.parts[:, None] / self._chances(item_volumes)

    def _chances(self, item_volumes: Floats) -> Floats:
        """That a group gets any of an item's events."""
        if not self.are_events:
            return np.ones((len(self.parts), len(item_volumes)))
        return 1 - (1 - self.parts[:, None]) ** np.maximum(item_volumes, 1)
