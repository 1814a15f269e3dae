"""Unlisted items that are in several groups, as a page is seen on several devices.

They are taken to be like the listed items near the list's end: in as many groups, and with as
large a part of their volume in each. An item of few events is in fewer groups, down to one group
for one event.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..sample import Floats


@dataclass(frozen=True)
class Overlap:
    groups_an_item: float
    parts: Floats  # by group, of the volume of an item that is in it
    are_events: bool

    def factors(self, group: int, item_volumes: Floats) -> Floats:
        """On the group's share of the count, and of the volume, of items with these volumes."""
        part = np.full(len(item_volumes), self.parts[group])
        return self.groups_an_item * np.array([self._chance(group, item_volumes), part])

    def volumes_within(self, group: int, item_volumes: Floats) -> Floats:
        return item_volumes * self.parts[group] / self._chance(group, item_volumes)

    def _chance(self, group: int, item_volumes: Floats) -> Floats:
        """That the group gets any of an item's events."""
        if not self.are_events:
            return np.ones(len(item_volumes))
        return 1 - (1 - self.parts[group]) ** np.maximum(item_volumes, 1)
