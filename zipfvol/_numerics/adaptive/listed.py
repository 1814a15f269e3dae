"""What the list itself shows, allowing for rounding and for a known coverage."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from ..bins import Bins
from ..sample import Floats, sum_from_top

_POINTS_A_BIN = 16


class Listed:
    """The listed items as weighted points. Totals come as quantiles of their uncertainty."""

    def __init__(self, bins: Bins) -> None:
        self.bins = bins
        widths = np.log(bins.upper / bins.lower)
        self.mean_errors = widths / np.sqrt(12 * np.maximum(bins.counts, 1))
        self.reported = bins.values[:, None], bins.counts[:, None]
        self.spread = self.reported if bins.is_exact else _spread_over_bins(bins, widths)
        # A nearest rung is a fair figure for its items; a bound or a decade code is not.
        self.points = self.reported if bins.reading == "nearest" else self.spread

    def total(self, power: int, thresholds: Floats, quantile: float = 0.5) -> Floats:
        """Sum of volume**power, 0 for the count and 1 for the volume, over the listed items."""
        totals = self._tally(self.points, power, thresholds, quantile)
        if self.points is self.spread or quantile == 0.5:
            return totals
        wider = np.minimum if quantile < 0.5 else np.maximum
        return wider(totals, self._tally(self.spread, power, thresholds, quantile))

    def missed(self, power: int, thresholds: Floats, quantile: float, coverage: float) -> Floats:
        """The same sum over the items that a random share `coverage` would leave out."""
        values, counts = (array.ravel() for array in self.points)
        scale = values[-1] ** power
        terms = values**power / scale
        error = ndtri(quantile) * np.sqrt((1 - coverage) * sum_from_top(counts * terms**2))
        totals = np.maximum((1 - coverage) * sum_from_top(counts * terms) + error, 0)
        rising = np.maximum.accumulate(totals[::-1])[::-1]
        return np.append(rising, 0)[np.searchsorted(values, thresholds)] * scale / coverage

    def _tally(
        self, points: tuple[Floats, Floats], power: int, thresholds: Floats, quantile: float
    ) -> Floats:
        values, terms = points
        if power:
            terms = terms * values
            if not self.bins.is_exact:
                terms = terms * np.exp(ndtri(quantile) * self.mean_errors)[:, None]
        totals = np.append(sum_from_top(terms.ravel()), 0)
        return totals[np.searchsorted(values.ravel(), thresholds)]


def _spread_over_bins(bins: Bins, widths: Floats) -> tuple[Floats, Floats]:
    """Share each bin's items among points inside it, along the slope that its neighbours show."""
    starts = np.log(bins.lower)
    slopes = np.clip(-np.gradient(np.log(bins.counts / widths), starts + widths / 2), 0, 2)
    offsets = widths[:, None] * (np.arange(_POINTS_A_BIN) + 0.5) / _POINTS_A_BIN
    shares = np.exp(-slopes[:, None] * offsets)
    shares /= shares.sum(axis=1, keepdims=True)
    return np.exp(starts[:, None] + offsets), bins.counts[:, None] * shares
