"""What the list itself shows, allowing for rounding and for a known coverage."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from ..rounding.bins import Bins, read_in_own_unit
from ..rounding.units import ROUND_OFF
from ..sample import Floats, Indices, Sample, sum_from_top
from ..target import VOLUME, Target

_POINTS_A_BIN = 16
_INNER_SLOPES = (0, 2)  # the range of real ones; beyond it, a neighbour's count is just noise
# The normal scores at which a draw is exact: the 90% bounds, and beyond the furthest draw.
_LEVELS = np.array([-3.3, ndtri(0.05), 0, ndtri(0.95), 3.3])


class Points(NamedTuple):
    values: Floats  # ascending
    counts: Floats  # the items at each
    errors: Floats  # relative, of their mean volume


@dataclass(frozen=True)
class Listed:
    """The listed items as weighted points. Totals come as quantiles of their uncertainty."""

    points: Points
    spread: Points  # over the ranges that their values stand for, for an upper bound
    lowest: Points  # the same with the catch-alls sunk, for a lower bound
    rounding: tuple[Sample, Bins] | None = None  # None where the volumes are exact
    coverage: float = 1.0  # the list is a random share of the items, and stands for them all

    @property
    def highest(self) -> float:
        return float(self.points.values[-1])

    @property
    def is_certain(self) -> bool:
        return self.rounding is None and self.coverage == 1

    def held(self, target: Target, thresholds: Floats, quantile: float = 0.5) -> Floats:
        """Of the listed items from each threshold up."""
        if self.rounding is None or quantile == 0.5:
            return self._medians[target, np.searchsorted(self.points.values, thresholds)]
        totals = _tally(self.points, target, thresholds, quantile)
        if quantile < 0.5:
            return np.minimum(totals, _tally(self.lowest, target, thresholds, quantile))
        return np.maximum(totals, _tally(self.spread, target, thresholds, quantile))

    def total(self, target: Target, thresholds: Floats, quantile: float = 0.5) -> Floats:
        """The same, with the items that a known coverage implies."""
        held = self.held(target, thresholds, quantile)
        return held if self.coverage == 1 else held + self._missed(target, thresholds, quantile)

    def draws(self, target: Target, thresholds: Floats, levels: Floats) -> Floats:
        """`total` at each draw's own normal score."""
        weights = (np.interp(levels, _LEVELS, one) for one in np.eye(len(_LEVELS)))
        totals = (self.total(target, thresholds, quantile) for quantile in ndtr(_LEVELS))
        return np.sum([weight * total for weight, total in zip(weights, totals, strict=True)], 0)

    def by_cell(self, edges: Floats) -> Floats:
        """Count and volume above the first of the descending edges, then between the others."""
        if self.rounding is None:
            return np.diff([self.held(target, edges) for target in Target], prepend=0)
        return np.diff([_tally(self.spread, target, edges, 0.5) for target in Target], prepend=0)

    def part(self, volumes: Floats, item_volumes: Floats, counts: Floats) -> Listed:
        """A group, which has these ascending volumes of items that have `item_volumes` in all."""
        if self.rounding is None:
            return replace(exactly_listed(volumes, counts), coverage=self.coverage)
        # Only the items' rounding is known, so a part of one is taken at face value.
        (sample, bins), is_all = self.rounding, volumes == item_volumes
        nearest = np.searchsorted((sample.values[1:] + sample.values[:-1]) / 2, item_volumes)
        holding = _holding_bins(sample, bins)[nearest]
        by_bin = np.bincount(holding, counts * is_all, len(bins.counts)).astype(float)
        errors = _errors_of_means(bins, by_bin)

        def own(points: Points) -> Points:
            shares = (by_bin / bins.counts).repeat(_POINTS_A_BIN)
            of_bins = (points.values, points.counts * shares, errors.repeat(_POINTS_A_BIN))
            both = np.hstack([of_bins, (volumes, counts * ~is_all, np.zeros(len(volumes)))])
            return Points(*both[:, np.argsort(both[0], kind="stable")])

        spread = own(self.spread)
        is_nearest = bins.reading == "nearest"
        points = Points(volumes, counts, errors[holding] * is_all) if is_nearest else spread
        return replace(self, points=points, spread=spread, lowest=own(self.lowest))

    @cached_property
    def _medians(self) -> Floats:
        """Count and volume from each point up, and then above the last."""
        values, counts, _ = self.points
        return np.pad(sum_from_top(np.array([counts, counts * values])), ((0, 0), (0, 1)))

    def _missed(self, target: Target, thresholds: Floats, quantile: float) -> Floats:
        (values, counts, _), lacking = self.points, 1 - self.coverage
        scale = target.of(values[-1])
        terms = target.of(values) / scale
        error = ndtri(quantile) * np.sqrt(lacking * sum_from_top(counts * terms**2))
        totals = np.maximum(lacking * sum_from_top(counts * terms) + error, 0)
        rising = np.maximum.accumulate(totals[::-1])[::-1]
        return np.append(rising, 0)[np.searchsorted(values, thresholds)] * scale / self.coverage


def exactly_listed(volumes: Floats, counts: Floats) -> Listed:
    points = Points(volumes, counts, np.zeros(1))
    return Listed(points, points, points)


def listed_items(sample: Sample, bins: Bins, highest_catch_all: float = 0) -> Listed:
    if bins.is_exact:
        return exactly_listed(sample.values, sample.counts)
    errors = _errors_of_means(bins, bins.counts)
    points = spread = lowest = _spread_over_bins(bins, errors)
    if bins.reading == "nearest":
        # A nearest rung is a fair figure for its items; a bound or a decade code is not.
        points = Points(sample.values, sample.counts, errors[_holding_bins(sample, bins)])
    if bins.values[0] <= highest_catch_all:
        lowest = _sink_catch_alls(spread, bins, highest_catch_all)
    return Listed(points, spread, lowest, (sample, bins))


def _errors_of_means(bins: Bins, counts: Floats) -> Floats:
    """Of so many volumes that are spread evenly over each bin."""
    return np.log(bins.upper / bins.lower) / np.sqrt(12 * np.maximum(counts, 1))


def _holding_bins(sample: Sample, bins: Bins) -> Indices:
    side: Literal["left", "right"] = "left" if bins.reading == "upper" else "right"
    return np.searchsorted(bins.upper[:-1], sample.values, side)


def held_volume(sample: Sample, reading: str, threshold: float) -> float:
    """The volume of the listed items from the threshold up, in the unit of the input."""
    in_unit, bins, unit = read_in_own_unit(sample, "auto", reading)
    lowest = np.array(threshold / unit * (1 - ROUND_OFF))
    return unit * float(listed_items(in_unit, bins).held(VOLUME, lowest))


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
    values = np.exp(starts[:, None] + offsets)
    return Points(values.ravel(), counts.ravel(), errors.repeat(_POINTS_A_BIN))


def _sink_catch_alls(spread: Points, bins: Bins, highest_catch_all: float) -> Points:
    """The same points, with those of the catch-alls moved to a 1 / rank law down to one count."""
    values, counts, errors = spread
    top = bins.upper[bins.values <= highest_catch_all][-1]
    n_sunk = np.searchsorted(values, top)
    share_above = sum_from_top(counts[:n_sunk])
    share_above /= share_above[0]
    sunk = np.maximum(top / (1 + share_above * (top - 1)), 1)
    return Points(np.append(sunk, values[n_sunk:]), counts, errors)
