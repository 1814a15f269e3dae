"""From a threshold in the unit of the input to the true volume that an item needs to reach it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..rounding import units
from ..rounding.bins import Bins
from ..sample import Floats

BELOW_ONE_COUNT = 0.5  # the edge from which a volume rounds to one count


@dataclass(frozen=True)
class Scale:
    unit: float | None  # the volume of one count, where the values show it
    is_whole: bool  # volumes are whole counts
    is_counted: bool  # of events, so that no item has less than one
    floor: float  # the edge below which there is no item
    rungs: Bins | None = None  # where each value is the nearest of a tool's fixed ones
    lowest_fitted: float = 0  # the lower edge of the rungs that gave the curve its shape

    @property
    def factor(self) -> float:
        """From the list's own unit to that of the input."""
        return self.unit or 1.0

    def in_unit(self, volumes: Floats) -> Floats:
        return units.in_steps(volumes, self.unit) if self.unit else volumes

    def edge_of(self, thresholds: Floats) -> Floats:
        """The true volume from which an item is reported as at least the threshold."""
        edges = thresholds
        if self.is_whole:
            halves = np.ceil(thresholds) - BELOW_ONE_COUNT
            edges = np.where(thresholds > BELOW_ONE_COUNT, halves, thresholds)
        if rungs := self.rungs:
            rung = np.minimum(np.searchsorted(rungs.values, thresholds), len(rungs.values) - 1)
            is_on_rungs = edges > np.minimum(rungs.lower[rung], self.lowest_fitted)
            edges = np.where(is_on_rungs, rungs.lower[rung], edges)
        return np.maximum(edges, self.floor)

    def least_volume(self, edges: Floats) -> Floats:
        """Of an item that lies above each edge."""
        is_of_counts = self.is_whole and self.rungs is None
        return np.where(is_of_counts & (edges >= BELOW_ONE_COUNT), np.ceil(edges), edges)


def cell_middles(edges: Floats, is_whole: bool) -> Floats:
    """A typical volume above the first of the descending edges, and then between the others."""
    upper, lower = edges[:-1], edges[1:]
    is_one_count = is_whole & (upper - lower == 1)
    middles = np.where(is_one_count, lower + BELOW_ONE_COUNT, np.sqrt(lower) * np.sqrt(upper))
    return np.append(edges[0], middles)
