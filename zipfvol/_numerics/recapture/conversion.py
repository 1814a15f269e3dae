"""One list's figures in another's unit and rounding."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..adaptive.profile import count_stragglers, with_widths
from ..population.scale import BELOW_ONE_COUNT
from ..rounding.bins import Bins, read_in_own_unit
from ..rounding.schemes import Scheme
from ..sample import MIN_DISTINCT, Floats, Indices, Sample, sum_from_top
from ..scaling import ScaleError

MIN_SHARED = 5  # items; with fewer, the overlap bounds the missed ones by no useful factor
_NEAR_THE_LOWEST = 0.1  # a quantile, as a few shared items always lie out of their range
_CLEARLY_ABOVE = 1.5  # times another list's end, which is then not what stops the shared items
_SHARES = np.linspace(0, 1, 101)  # of the items in a range
# A scatter is read from the nearest four items in five, as a few are always matched wrongly.
_MOST, _SDS_OF_MOST = 0.8, 1.28
_FAR_BELOW = 1e-3  # stands for 0, whose log is not finite
_FINE_STEP = 1.5  # tools disagree by more than this ratio, so a finer rounding is no more exact


@dataclass(frozen=True)
class Rounding:
    """What a list's figures stand for. The methods take and give volumes in the input's unit."""

    bins: Bins  # in the list's own unit
    unit: float

    @property
    def end(self) -> float:
        """The volume below which the list holds nothing but stragglers."""
        return float(self.bins.lower[count_stragglers(self.bins, MIN_DISTINCT)]) * self.unit

    @property
    def least(self) -> float:
        """The volume below which its source has no figure. A tool's lowest rung takes in any."""
        scheme = self.bins.scheme
        if scheme.is_whole:
            return BELOW_ONE_COUNT * self.unit
        return self.bins.lower[0] * self.unit if scheme.is_rounded and not scheme.ladder else 0.0

    @property
    def catch_all_edge(self) -> float:
        """The top of a tool's lowest rung, which also takes in any smaller volumes; or 0."""
        return float(self.bins.upper[0]) * self.unit if self.bins.is_open_below else 0.0

    @property
    def scheme(self) -> Scheme:
        return self.bins.times(self.unit).scheme

    def times(self, factor: float) -> Rounding:
        return Rounding(self.bins, self.unit * factor)

    @property
    def has_ranges(self) -> bool:
        """Its figures are codes or bounds, and no fair measure of their items."""
        return self.bins.reading not in ("exact", "nearest")

    @property
    def step(self) -> float:
        """The typical ratio between the ends of a figure's range. All fine ones are alike."""
        bins, ratio = self.bins, 1.0
        if bins.scheme.is_rounded:
            ratio = np.median(bins.upper / bins.lower)
        elif bins.scheme.is_whole:
            count = float(_quantiles(bins.values, bins.counts, 0.5))
            ratio = (count + BELOW_ONE_COUNT) / (count - BELOW_ONE_COUNT)
        return max(round(float(ratio), 1), _FINE_STEP)

    def typical(self, figures: Floats) -> Floats:
        return self.within(figures, np.array(0.5)) if self.has_ranges else figures

    def range_of(self, figures: Floats) -> Floats:
        """The least and the most that each stands for, shape (2, figures). A fine one is itself."""
        if not self.has_ranges:
            return np.array([figures, figures])
        return self.unit * np.array([self.bins.lower, self.bins.upper])[:, self._bin_of(figures)]

    def within(self, figures: Floats, shares: Floats) -> Floats:
        """The volume below which lies that share of the items with each figure.

        Within a bin they are taken to follow the Zipf law that joins the ranks at its edges.
        """
        bins, at = self.bins, self._bin_of(figures)
        rank = sum_from_top(bins.counts)[at] + 1
        part = np.log1p(-shares * bins.counts[at] / rank) / np.log1p(-bins.counts[at] / rank)
        return self.unit * bins.lower[at] * (bins.upper[at] / bins.lower[at]) ** part

    def spread(self, figures: Floats, shares: Floats, counts: Floats, other_end: float) -> Floats:
        """As `within`, for the items that only this list has.

        Where another list ends inside a range, they include all that lie below its end.
        """
        at = int(np.searchsorted(self.bins.upper, other_end / self.unit))
        if self.has_ranges and at > 0 and (rows := self._bin_of(figures) == at).any():
            below = np.interp(other_end, self.within(figures[rows][0], _SHARES), _SHARES)
            own_below = min(below * self.bins.counts[at] / counts[rows].sum(), 1)
            shares = np.where(rows, np.interp(shares, [0, own_below, 1], [0, below, 1]), shares)
        return self.within(figures, shares)

    def rounded(self, volumes: Floats) -> Floats:
        """The figures that the list's source would give to these volumes."""
        volumes, scheme = volumes / self.unit, self.bins.scheme
        if ladder := scheme.ladder:
            ascending, places = np.unique(volumes.clip(ladder.open_rung), return_inverse=True)
            return self.unit * ladder.cells(ascending)[1][places]
        if scheme.is_whole:
            return self.unit * np.rint(volumes).clip(1)
        if not scheme.is_rounded:
            return self.unit * volumes
        # Bins of an unknown scheme are known only as far as the list goes.
        is_inside = (volumes >= self.bins.lower[0]) & (volumes < self.bins.upper[-1])
        inside = np.searchsorted(self.bins.lower, volumes, side="right") - 1
        return self.unit * np.where(is_inside, self.bins.values[inside], volumes)

    def with_true_end(
        self, figures: Floats, volumes: Floats, counts: Floats, other_end: float
    ) -> Rounding:
        """A list may end anywhere in its lowest range. A deeper list's `volumes` show where."""
        bins, rows = self.bins, self._bin_of(figures) == 0
        if not self.has_ranges or counts @ rows < MIN_SHARED:
            return self
        end = float(_quantiles(volumes[rows], counts[rows], _NEAR_THE_LOWEST))
        if end < _CLEARLY_ABOVE * other_end or not bins.lower[0] < end / self.unit < bins.upper[0]:
            return self
        return replace(self, bins=replace(bins, lower=np.append(end / self.unit, bins.lower[1:])))

    def _bin_of(self, figures: Floats) -> Indices:
        logs = np.log(self.bins.values)
        return np.searchsorted((logs[1:] + logs[:-1]) / 2, np.log(figures / self.unit))


def rounding_of(sample: Sample) -> Rounding:
    _, bins, unit = read_in_own_unit(sample, "auto", sample.evidence.reading)
    return Rounding(with_widths(bins), unit)


@dataclass(frozen=True)
class UnitMatch:
    factors: Floats  # by which each list's figures are multiplied, to be in one unit
    errors: Floats  # the standard error of each one's log
    n_shared: int  # the fewest items that a factor rests on
    scatter: float  # the largest sd of the log ratio between two lists' volumes for one item

    def error_in_first_unit(self, shares: Floats) -> ScaleError:
        """Of a union that takes these shares of its volume from each list."""
        is_first = np.arange(len(shares)) == 0
        stderr = float(np.linalg.norm((shares - is_first) * self.errors))
        return ScaleError(stderr, self.n_shared, keeps_steps=True)


def match_units(
    table: Floats, weights: Floats, roundings: list[Rounding], order: list[int]
) -> UnitMatch:
    """A list's factor comes from the items that it shares with those before it."""
    factors, (errors, scatters), sizes = np.ones(len(order)), np.zeros((2, len(order))), []
    known = np.zeros((2, len(table)))
    for at in order:
        is_held, own = table[:, at] > 0, np.zeros_like(known)
        own[:, is_held] = roundings[at].range_of(table[is_held, at])
        if (rows := is_held & (known[0] > 0)).any():
            ratios = _open_below(known[:, rows]) / _open_below(own[:, rows])
            factors[at], errors[at], scatters[at] = _median_ratio(ratios, weights[rows])
            sizes.append(weights @ rows)
        known = np.where(known > 0, known, factors[at] * own)
    return UnitMatch(factors, errors, int(min(sizes)), float(scatters.max()))


def _open_below(ranges: Floats) -> Floats:
    """Items may have strayed into the lowest range from below, but none are seen that left it."""
    lower, upper = ranges
    is_lowest = (lower < upper) & (upper == upper.min()) & (upper < upper.max())
    return np.array([np.where(is_lowest, lower * _FAR_BELOW, lower), upper])


def _median_ratio(ratios: Floats, counts: Floats) -> tuple[float, float, float]:
    """With the standard error of its log, and the scatter of the items' logs around it.

    Each item allows any ratio between its two `ratios`. At the median of all those ends, as many
    items ask for more as ask for less. Only those items make it vary, as in a sign test.
    """
    logs, of_ends = np.sort(np.log(ratios), axis=0), np.tile(counts, 2)

    def around_middle(n_ranks: float) -> Floats:
        levels = 0.5 + np.array([-n_ranks, n_ranks]) / of_ends.sum()
        return _quantiles(logs.ravel(), of_ends, levels.clip(0, 1))

    low, high = around_middle(0.5)
    # Lists that agree as they stand are left so.
    middle = 0.0 if low <= 0 <= high else (low + high) / 2
    dissents = (logs[0] >= middle) | (logs[1] <= middle)
    if not dissents.any():
        return float(np.exp(middle)), float(high - low) / 2, 0.0
    distances = np.abs(logs[:, dissents] - middle).min(axis=0)
    scatter = float(_quantiles(distances, counts[dissents], _MOST)) / _SDS_OF_MOST
    by_chance = np.ptp(around_middle(np.sqrt(counts @ dissents))) / 2
    # Where a list ends, it keeps the items that it overrates. Under Zipf's law that shifts the
    # ratio by up to half the variance, however many items there are.
    by_truncation = scatter * min(scatter, 1) / 2
    return float(np.exp(middle)), float(np.hypot(by_chance, by_truncation)), scatter


def _quantiles(values: Floats, counts: Floats, levels: ArrayLike) -> Floats:
    return np.quantile(values, np.asarray(levels), weights=counts, method="inverted_cdf")
