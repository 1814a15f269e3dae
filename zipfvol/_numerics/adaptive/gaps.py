"""Items that a list lacks at every volume, because someone put it together.

An item's chance of being listed is measured where there are several lists (see ../recapture/).
For one list that is known to be a selection, it is taken from other selections:

    chance = exp(-thinning * u ** tilt)

where u is the share of the list that lies above the item. So the gaps are widest at the list's end.
A tilt of 0 thins a list evenly, and a large one leaves its top complete.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincinv, ndtr

from ..population.population import Population
from ..population.variates import N_DRAWS, luck, normal
from ..rounding.bins import Bins
from ..sample import Floats, Sample

N_VOLUMES = 64  # at which chances are held; they change too slowly to need more
MIN_CHANCE = 1e-4  # keeps a wild draw finite
# Of the tilt's log. Lists run from evenly thin to complete at the top, and any sd from 1.5 to 3.5
# suits them about as well.
_TILT_SD = 2
_HEAD_PIECES = 24  # the top items differ so much that each needs its own volume and luck
# A list may miss items at every volume, which no test can see. Three draws in ten miss some, and
# the 95% bound a tenth: enough for the gaps in a tool's list, and too little to move the median.
_GAP_SCALE, _GAP_OFFSET = 0.088, 0.5


@dataclass(frozen=True)
class Chances:
    """That an item is listed. Beyond the first volume and the last, they stay as they are there."""

    volumes: Floats  # ascending
    draws: Floats  # shape (volumes, draws)
    is_measured: bool = (
        True  # and not taken from other lists, which say nothing of this one's slope
    )

    def at(self, volumes: Floats) -> Floats:
        """Shape (volumes, draws)."""
        place = np.interp(np.log(volumes), np.log(self.volumes), np.arange(len(self.volumes)))
        below = np.minimum(place.astype(int), len(self.volumes) - 2)
        part = (place - below)[:, None]
        return (1 - part) * self.draws[below] + part * self.draws[below + 1]

    def typical(self, volumes: Floats) -> Floats:
        return np.interp(np.log(volumes), np.log(self.volumes), np.median(self.draws, axis=1))

    def filling(self, listed: Bins) -> float:
        """How many items there are for each of these listed ones."""
        return float(np.average(1 / self.typical(listed.values), weights=listed.counts))

    def level_below(self, volume: float) -> Chances:
        return replace(self, draws=self.at(np.maximum(self.volumes, volume)))

    def in_unit(self, unit: float) -> Chances:
        return replace(self, volumes=self.volumes / unit)


@dataclass(frozen=True)
class SelectionLaw:
    """How much selections lack, from benchmarks/derive/gap_laws.py."""

    median_thinning: float  # which has a gamma law
    shape: float
    median_tilt: float  # which has a log-normal law

    def chances(self, sample: Sample) -> Chances:
        volumes = np.geomspace(sample.values[0], sample.values[-1], N_VOLUMES)
        shares = np.interp(np.log(volumes), np.log(sample.values), shares_above(sample))
        return Chances(volumes, self.chances_at(shares), is_measured=False)

    def chances_at(self, shares: Floats) -> Floats:
        """Of the items below those shares of the list. The draws are on a new last axis."""
        scores = normal("thinning", N_DRAWS)
        levels = gammaincinv(self.shape, ndtr(scores))
        thinning = self.median_thinning * levels / np.median(levels)
        # A list that is very thin at its end has mostly been picked from the top. So half of the
        # tilt's variance goes with the thinning.
        of_tilt = (scores + normal("tilt", N_DRAWS)) / np.sqrt(2)
        tilt = self.median_tilt * np.exp(_TILT_SD * of_tilt)
        return np.exp(-thinning * shares[..., None] ** tilt).clip(MIN_CHANCE)


# Beside each value is its range when one source at a time is held out.
SELECTIONS = SelectionLaw(
    median_thinning=2.75,  # 2.49 to 2.92
    shape=1.56,  # 1.46 to 1.73
    median_tilt=0.44,  # 0.41 to 0.54
)


def shares_above(sample: Sample) -> Floats:
    """The share of the list that lies above each of its values, with half of those at it."""
    return (sample.ranks - sample.counts / 2) / sample.size


def with_missed_items(population: Population, chances: Chances) -> Population:
    """Each item, listed or predicted, stands for those like it that were missed."""
    edges = population.edges
    highest = max(population.listed.highest, edges[0])
    head = np.geomspace(highest, edges[0], _HEAD_PIECES, endpoint=False)
    fine_edges = np.append(head, edges)
    counts, volumes = population.listed.by_cell(fine_edges).clip(0)
    means = np.divide(volumes, counts, out=fine_edges.copy(), where=counts > 0)
    missed = _missed_beside(counts, chances.at(np.maximum(means, fine_edges)))
    firsts = np.append(0, np.arange(_HEAD_PIECES + 1, len(fine_edges)))
    of_listed = np.add.reduceat([missed, missed * means[:, None]], firsts, axis=1)
    return replace(population, cells=population.cells / chances.at(population.middles) + of_listed)


def _missed_beside(n_listed: Floats, chances: Floats) -> Floats:
    """A negative binomial number, as of the failures before so many successes."""
    rng = np.random.default_rng(0)
    expected = rng.gamma(n_listed[:, None], 1 / chances - 1)
    return expected * luck(expected, rng)


def unknown_gaps(n_draws: int) -> Floats:
    """The items that a list misses for each that it would hold as a true top."""
    return np.expm1(_GAP_SCALE * (normal("gap", n_draws) - _GAP_OFFSET).clip(0))


def with_gaps(population: Population, coverage: float | None) -> Population:
    """Add to the draws the same share of missing items at every volume."""
    cells, listed = population.cells, population.listed.by_cell(population.edges)
    gap = unknown_gaps(cells.shape[-1]) if coverage is None else 1 / coverage - 1
    return replace(population, cells=cells + gap * (cells + listed[..., None]))


def with_coverage(population: Population, coverage: float) -> Population:
    """The same where no total is known, so that it is left to chance which items are missing."""
    listed = replace(population.listed, coverage=coverage)
    return replace(population, listed=listed, cells=population.cells / coverage)
