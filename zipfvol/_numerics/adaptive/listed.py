"""What the list itself shows, allowing for rounding and for a known coverage."""

from __future__ import annotations

from typing import Literal

import numpy as np
from scipy.special import ndtri

from ..bins import Bins, read_in_own_unit
from ..sample import Floats, Indices, Sample, sum_from_top
from ..target import VOLUME, Target
from ..units import ROUND_OFF

_POINTS_A_BIN = 16
_INNER_SLOPES = (0, 2)  # the range of real ones; beyond it, a neighbour's count is just noise

# Ascending volumes, the items at each, and the relative error of their mean volume.
Points = tuple[Floats, Floats, Floats]


class Listed:
    """The listed items as weighted points. Totals come as quantiles of their uncertainty."""

    def __init__(self, sample: Sample, bins: Bins, highest_catch_all: float = 0) -> None:
        self._sample, self._bins = sample, bins
        if bins.is_exact:
            self.points = self.spread = self.lowest = sample.values, sample.counts, np.zeros(1)
            return
        errors = np.log(bins.upper / bins.lower) / np.sqrt(12 * np.maximum(bins.counts, 1))
        self.points = self.spread = self.lowest = _spread_over_bins(bins, errors)
        if bins.reading == "nearest":
            # A nearest rung is a fair figure for its items; a bound or a decade code is not.
            self.points = sample.values, sample.counts, errors[self._holding_bins()]
        if bins.values[0] <= highest_catch_all:
            self.lowest = _sink_catch_alls(self.spread, bins, highest_catch_all)

    @property
    def highest(self) -> float:
        return float(self.points[0][-1])

    def total(self, target: Target, thresholds: Floats, quantile: float = 0.5) -> Floats:
        """Of the listed items from each threshold up."""
        totals = _tally(self.points, target, thresholds, quantile)
        if quantile < 0.5 and self.lowest is not self.points:
            return np.minimum(totals, _tally(self.lowest, target, thresholds, quantile))
        if quantile > 0.5 and self.spread is not self.points:
            return np.maximum(totals, _tally(self.spread, target, thresholds, quantile))
        return totals

    def index_of(self, volumes: Floats) -> Indices:
        """Which distinct value each of the list's own volumes is, apart from round-off."""
        values = self._sample.values
        return np.searchsorted((values[1:] + values[:-1]) / 2, volumes)

    def per_item(self, target: Target, threshold: float) -> tuple[Floats, Floats]:
        """What an item of each distinct value adds to `total`, and the variance of that."""
        values, counts, _ = self.points
        terms = target.of(values) * (values >= threshold)
        if self._bins.is_exact:
            return terms, np.zeros_like(terms)
        holding = self._holding_bins()
        if self._bins.reading != "nearest":
            by_bin = (terms * counts).reshape(-1, _POINTS_A_BIN).sum(axis=1) / self._bins.counts
            terms = by_bin[holding]
        widths = np.log(self._bins.upper / self._bins.lower)[holding]
        return terms, (target is VOLUME) * (terms * widths) ** 2 / 12

    def _holding_bins(self) -> Indices:
        side: Literal["left", "right"] = "left" if self._bins.reading == "upper" else "right"
        return np.searchsorted(self._bins.upper[:-1], self._sample.values, side)

    def by_cell(self, edges: Floats) -> Floats:
        """Count and volume above the first of the descending edges, then between the others."""
        return np.diff([_tally(self.spread, target, edges, 0.5) for target in Target], prepend=0)

    def missed(
        self, target: Target, thresholds: Floats, quantile: float, coverage: float
    ) -> Floats:
        """The same sum over the items that a random share `coverage` would leave out."""
        values, counts, _ = self.points
        scale = target.of(values[-1])
        terms = target.of(values) / scale
        error = ndtri(quantile) * np.sqrt((1 - coverage) * sum_from_top(counts * terms**2))
        totals = np.maximum((1 - coverage) * sum_from_top(counts * terms) + error, 0)
        rising = np.maximum.accumulate(totals[::-1])[::-1]
        return np.append(rising, 0)[np.searchsorted(values, thresholds)] * scale / coverage


def held_volume(sample: Sample, reading: str, threshold: float) -> float:
    """The volume of the listed items from the threshold up, in the unit of the input."""
    in_unit, bins, unit = read_in_own_unit(sample, "auto", reading)
    lowest = np.array(threshold / unit * (1 - ROUND_OFF))
    return unit * float(Listed(in_unit, bins).total(VOLUME, lowest))


def listed_share(held: float, volume: float) -> float:
    return min(held / volume, 1.0) if volume else 1.0


def _tally(points: Points, target: Target, thresholds: Floats, quantile: float) -> Floats:
    values, terms, errors = points
    if target is VOLUME:
        terms = terms * values * np.exp(ndtri(quantile) * errors)
    return np.append(sum_from_top(terms), 0)[np.searchsorted(values, thresholds)]


def _spread_over_bins(bins: Bins, errors: Floats) -> Points:
    """Share each bin's items among points inside it, along the slope that its neighbours show."""
    starts, widths = np.log(bins.lower), np.log(bins.upper / bins.lower)
    slopes = -np.gradient(np.log(bins.counts / widths), starts + widths / 2)
    offsets = widths[:, None] * (np.arange(_POINTS_A_BIN) + 0.5) / _POINTS_A_BIN
    shares = np.exp(-slopes.clip(*_INNER_SLOPES)[:, None] * offsets)
    counts = bins.counts[:, None] * shares / shares.sum(axis=1, keepdims=True)
    return np.exp(starts[:, None] + offsets).ravel(), counts.ravel(), errors.repeat(_POINTS_A_BIN)


def _sink_catch_alls(spread: Points, bins: Bins, highest_catch_all: float) -> Points:
    """The same points, with those of the catch-alls moved to a 1 / rank law down to one count."""
    values, counts, errors = spread
    top = bins.upper[bins.values <= highest_catch_all][-1]
    n_sunk = np.searchsorted(values, top)
    share_above = sum_from_top(counts[:n_sunk])
    share_above /= share_above[0]
    sunk = np.maximum(top / (1 + share_above * (top - 1)), 1)
    return np.append(sunk, values[n_sunk:]), counts, errors
