"""One list's figures in another's unit and rounding."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..adaptive.profile import count_stragglers, with_widths
from ..population.scale import BELOW_ONE_COUNT
from ..rounding.bins import Bins, read_in_own_unit
from ..rounding.schemes import Scheme
from ..sample import MIN_DISTINCT, Floats, Indices, Sample, sum_from_top

MIN_SHARED = 5  # items; with fewer, the overlap bounds the missed ones by no useful factor
_ONE_SIGMA = (0.1587, 0.5, 0.8413)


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
    def scheme(self) -> Scheme:
        return self.bins.times(self.unit).scheme

    def times(self, factor: float) -> Rounding:
        return Rounding(self.bins, self.unit * factor)

    @property
    def has_ranges(self) -> bool:
        """Its figures are codes or bounds, and no fair measure of their items."""
        return self.bins.reading not in ("exact", "nearest")

    def typical(self, figures: Floats) -> Floats:
        return self.within(figures, np.array(0.5)) if self.has_ranges else figures

    def is_telling(self, figures: Floats) -> NDArray[np.bool_]:
        """A list may end anywhere in its lowest range, so the typical volume there is unsure."""
        return (self._bin_of(figures) > 0) | (not self.has_ranges)

    def within(self, figures: Floats, shares: Floats) -> Floats:
        """The volume below which lies that share of the items with each figure.

        Within a bin they are taken to follow the Zipf law that joins the ranks at its edges.
        """
        bins, at = self.bins, self._bin_of(figures)
        rank = sum_from_top(bins.counts)[at] + 1
        part = np.log1p(-shares * bins.counts[at] / rank) / np.log1p(-bins.counts[at] / rank)
        return self.unit * bins.lower[at] * (bins.upper[at] / bins.lower[at]) ** part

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

    def _bin_of(self, figures: Floats) -> Indices:
        logs = np.log(self.bins.values)
        return np.searchsorted((logs[1:] + logs[:-1]) / 2, np.log(figures / self.unit))


def rounding_of(sample: Sample) -> Rounding:
    _, bins, unit = read_in_own_unit(sample, "auto", sample.evidence.reading)
    return Rounding(with_widths(bins), unit)


@dataclass(frozen=True)
class UnitMatch:
    factors: Floats  # by which each list's figures are multiplied, to be in the first's unit
    errors: Floats  # the standard error of each one's log
    scatter: float  # the largest sd of the log ratio between two lists' volumes for one item


def match_units(
    table: Floats, weights: Floats, roundings: list[Rounding], order: list[int]
) -> UnitMatch:
    """A list's factor is the median ratio over the items that it shares with those before it."""
    factors, errors, scatters = np.ones(len(order)), np.zeros(len(order)), []
    known, is_known_well = np.zeros(len(table)), np.zeros(len(table), dtype=bool)
    for at in order:
        is_held = table[:, at] > 0
        figures = np.where(is_held, table[:, at], roundings[at].end)  # any that has a log
        own, is_telling = roundings[at].typical(figures), roundings[at].is_telling(figures)
        if at > 0:
            rows = is_held & is_telling & is_known_well
            rows = rows if weights @ rows >= MIN_SHARED else is_held & (known > 0)
            low, factors[at], high = np.quantile(
                known[rows] / own[rows], _ONE_SIGMA, weights=weights[rows], method="inverted_cdf"
            )
            scatters.append(np.log(high / low) / 2)
            errors[at] = scatters[-1] * np.sqrt(np.pi / 2 / (weights @ rows))  # as of any median
        is_new = is_held & (known == 0)
        known[is_new], is_known_well[is_new] = factors[at] * own[is_new], is_telling[is_new]
    return UnitMatch(factors, errors, max(scatters))
