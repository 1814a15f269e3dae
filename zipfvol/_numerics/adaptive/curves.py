"""A fitted model draw by draw, for the questions that its quantiles cannot answer."""

from __future__ import annotations

import numpy as np

from ..sample import Floats
from ..target import Target
from .model import AdaptiveModel


class Curves:
    """Each draw's count and volume above a threshold, in the list's own unit."""

    def __init__(self, model: AdaptiveModel) -> None:
        self._model, self._depths = model, -np.log(model.edges)
        self.highest = 2 * model.listed.highest  # no draw has an item there
        # Interpolating the log of a total is exact for a power law; this offset makes it one.
        self._offsets = model.listed_totals[:, -1]
        unlisted = np.cumsum(model.draws_with_gaps(), axis=1)
        self._logs = np.log1p(unlisted / self._offsets[:, None, None])

    def totals(self, thresholds: Floats) -> Floats:
        """Shape (2, rows, draws), for thresholds of the shape (rows, 1) or (rows, draws)."""
        model, cells = self._model, np.arange(len(self._depths))
        place = np.interp(-np.log(model.edge_of(thresholds)), self._depths, cells)
        logs = between_cells(self._logs, place)
        listed = np.array([model.listed.total(target, thresholds) for target in Target])
        share_of_head = np.minimum(listed / model.listed_totals[:, :1, None], 1)
        return listed + self._offsets[:, None, None] * np.expm1(logs) * share_of_head


def between_cells(draws: Floats, place: Floats) -> Floats:
    """Interpolate draws of the shape (2, cells, draws), at places that may differ by draw."""
    cell = np.minimum(place.astype(int), draws.shape[1] - 2)
    first, second = (np.take_along_axis(draws, at[None], axis=1) for at in (cell, cell + 1))
    return first + (place - cell) * (second - first)
