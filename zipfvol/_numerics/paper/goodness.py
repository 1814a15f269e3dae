"""Tests of a binned tail against the power law: fit, and rival shapes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import minimize
from scipy.stats import chi2

from ..rounding.bins import Bins
from ..sample import MIN_DISTINCT, Floats
from .binned_fits import binned_distances, binned_slope

_CELLS_ABOVE = 60
_MAX_BINS = 200  # the test of fit takes a time that grows with their square
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(6)

# The log density at x = log(volume / lowest edge), for a slope and a departure that is >= 0.
Shape = Callable[[Floats, float, float], Floats]


@dataclass(frozen=True)
class Cells:
    """Counts between ascending edges, with the empty cells between and above the items."""

    edges: Floats
    counts: Floats

    def from_volume(self, volume: float) -> Cells:
        start = np.searchsorted(self.edges, volume)
        return Cells(self.edges[start:], self.counts[start:])

    def joined(self) -> tuple[Floats, Floats]:
        occupied = np.flatnonzero(self.counts)
        return np.append(self.edges[0], self.edges[occupied + 1]), self.counts[occupied]


def make_cells(bins: Bins) -> Cells:
    """Empty stretches are cut into cells as wide as the typical bin, as a resample would be."""
    step = max(np.median(np.log(bins.upper / bins.lower)), 0.2)
    bins = _coarsened(bins) if len(bins.counts) > _MAX_BINS else bins
    pieces = [bins.lower[:1]]
    for below, lower, upper in zip(bins.joined_edges[:-1], bins.lower, bins.upper, strict=True):
        n_empty = round(np.log(lower / below) / step)
        pieces += [np.geomspace(below, lower, n_empty + 1)[1:], np.array([upper])]
    pieces.append(bins.upper[-1] * np.exp(step * np.arange(1, _CELLS_ABOVE)))
    edges = np.concatenate(pieces)
    counts = np.zeros(len(edges) - 1)
    counts[np.searchsorted(edges, bins.upper) - 1] = bins.counts
    return Cells(edges, counts)


def _coarsened(bins: Bins) -> Bins:
    """Narrow bins join their neighbours."""
    logs = np.log(bins.lower / bins.lower[0])
    firsts = np.flatnonzero(np.diff(logs // (logs[-1] / _MAX_BINS), prepend=-1))
    counts, upper = np.add.reduceat(bins.counts, firsts), np.maximum.reduceat(bins.upper, firsts)
    lower = bins.lower[firsts]
    return replace(bins, values=bins.values[firsts], counts=counts, lower=lower, upper=upper)


def best_tail(cells: Cells) -> tuple[float, float]:
    """The Binned-CSN cut-off and its distance."""
    edges, counts = cells.joined()
    distances = binned_distances(edges, counts)
    return float(edges[distances.argmin()]), float(distances.min())


def fit_pvalue(cells: Cells, n_resamples: int, rng: np.random.Generator) -> float:
    """Semi-parametric bootstrap: the list below the cut-off, the fitted law above, refitted."""
    cutoff, observed = best_tail(cells)
    tail = cells.from_volume(cutoff)
    survival = (tail.edges[:-1] / cutoff) ** -binned_slope(*tail.joined())
    expected = cells.counts.copy()
    expected[-len(survival) :] = -np.diff(survival, append=0) * tail.counts.sum()
    size = expected.sum()
    distances = []
    for _ in range(n_resamples):
        counts = rng.multinomial(round(size), expected / size).astype(float)
        if np.count_nonzero(counts) >= MIN_DISTINCT:
            distances.append(best_tail(Cells(cells.edges, counts))[1])
    return float((np.sum(np.array(distances) >= observed) + 1) / (len(distances) + 1))


def lognormal(x: Floats, slope: float, bend: float) -> Floats:
    return -slope * x - bend * x**2


def exponential_cutoff(x: Floats, slope: float, rate: float) -> Floats:
    return -slope * x - rate**2 * np.expm1(x)


def noise_floor(x: Floats, slope: float, odds: float) -> Floats:
    """A power law in the volume less a constant, which is odds / (1 + odds) of the lowest edge."""
    return x - (slope + 1) * np.log1p((1 + odds) * np.expm1(x))


def rival_pvalue(tail: Cells, shape: Shape) -> float:
    """Likelihood-ratio test of the power law against a shape that has it as its limit.

    The power law lies on the boundary, so the ratio is 0 half the time and chi-square otherwise.
    """
    logs = np.log(tail.edges / tail.edges[0])
    halves = np.diff(logs)[:, None] / 2
    x, log_weights = logs[:-1, None] + halves * (1 + _NODES), np.log(halves * _NODE_WEIGHTS)
    is_occupied = tail.counts > 0
    shares = tail.counts[is_occupied] / tail.counts.sum()

    def loss(params: Floats) -> float:
        masses = np.logaddexp.reduce(shape(x, params[0], abs(params[1])) + log_weights, axis=1)
        return float(np.logaddexp.reduce(masses) - shares @ masses[is_occupied])

    slope = binned_slope(*tail.joined())
    options = {"xatol": 1e-6, "fatol": 1e-12}
    null = minimize(lambda p: loss(np.append(p, 0)), [slope], method="Nelder-Mead", options=options)
    rival = minimize(loss, [slope, 0.05], method="Nelder-Mead", options=options)
    statistic = 2 * tail.counts.sum() * (null.fun - rival.fun)
    return float(chi2.sf(statistic, 1) / 2) if statistic > 1e-6 else 1.0


def head_pvalues(bins: Bins, depth: float) -> tuple[float, float]:
    """Chances of a top volume this low, and this high, under the law of the top `depth` items."""
    start = bins.first_of_top(depth)
    edges, counts = bins.joined_edges[start:], bins.counts[start:]
    survival = (np.array([bins.upper[-1], bins.lower[-1]]) / edges[0]) ** -binned_slope(
        edges, counts
    )
    none_above = (1 - survival) ** counts.sum()
    return float(none_above[0]), float(1 - none_above[1])
