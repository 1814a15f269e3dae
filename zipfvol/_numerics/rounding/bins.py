"""From reported values to the ranges of true volumes that they stand for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..sample import MIN_DISTINCT, Floats, Indices, Sample, make_sample, require_distinct
from . import units
from .schemes import (
    LADDERS,
    MAX_INFERRED_BINS,
    PAPER_RATIO,
    Cells,
    Scheme,
    log_midpoints,
    recognise,
    rung_cells,
)

BinSpec = str | float | ArrayLike
READINGS = ("auto", "upper", "nearest", "lower")
_SAME = units.ROUND_OFF
_ODD_ITEMS, _ODD_RATIO = 3, 5  # so few items, beside so many times more, are no rung of their own
_SKIPPED_RUNG = 1.9  # a step about twice as long as its neighbour has an empty rung in it


@dataclass(frozen=True)
class Bins:
    """Occupied ranges [lower, upper), ascending. Exact values have lower == upper."""

    values: Floats
    counts: Floats
    lower: Floats
    upper: Floats
    scheme: Scheme
    reading: str

    @property
    def is_exact(self) -> bool:
        return self.reading == "exact"

    @property
    def joined_edges(self) -> Floats:
        """Edges after each empty bin has joined the next occupied bin above it."""
        return np.append(self.lower[0], self.upper)

    @property
    def is_open_below(self) -> bool:
        """A tool's lowest rung, 10, also takes in whatever smaller volumes it lists."""
        ladder, unit = self.scheme.ladder, self.scheme.unit or 1
        return ladder is not None and bool(self.lower[0] < ladder.open_rung * unit * (1 - _SAME))

    def first_at(self, volume: float) -> int:
        """Index of the first bin whose middle is at least `volume`."""
        middles = self.values if self.is_exact else np.sqrt(self.lower) * np.sqrt(self.upper)
        return int(np.searchsorted(middles, volume * (1 - _SAME)))

    def first_of_top(self, n_items: float) -> int:
        """Index from which the bins hold the top `n_items`, and are at least two."""
        n_bins = np.searchsorted(np.cumsum(self.counts[::-1]), n_items) + 1
        return max(len(self.counts) - max(int(n_bins), 2), 0)

    def from_index(self, start: int) -> Bins:
        arrays = (self.values, self.counts, self.lower, self.upper)
        values, counts, lower, upper = (array[start:] for array in arrays)
        return Bins(values, counts, lower, upper, self.scheme, self.reading)

    def times(self, factor: float) -> Bins:
        """The same bins in another unit."""
        values, lower, upper = (array * factor for array in (self.values, self.lower, self.upper))
        scheme = replace(self.scheme, unit=self.scheme.unit and self.scheme.unit * factor)
        return Bins(values, self.counts, lower, upper, scheme, self.reading)


def read_bins(sample: Sample, bins: BinSpec = "auto", reading: str = "auto") -> Bins:
    """Give each reported value its range. With "auto", unrounded values stay exact."""
    _, found, unit = read_in_own_unit(sample, bins, reading)
    return found.times(unit)


def read_in_own_unit(sample: Sample, bins: BinSpec, reading: str) -> tuple[Sample, Bins, float]:
    """The sample and its bins in counts, free of round-off, and the volume of one count.

    Where the values show no such unit, they stay in that of the input.
    """
    if reading not in READINGS:
        raise ValueError(f"reading must be one of {READINGS}, got {reading!r}.")
    given, sample = sample, units.merge_round_off(sample)
    require_distinct(sample.values, 2, "apart from round-off")
    if isinstance(bins, Real):
        return sample, _geometric(sample, float(bins), reading), 1.0
    if not isinstance(bins, str):
        return sample, _explicit(sample, _checked_edges(bins), reading), 1.0
    scheme = _named_scheme(given, bins, reading)
    unit = scheme.unit or 1.0
    if scheme.unit:
        sample, scheme = units.in_unit(sample, unit), Scheme(scheme.name, 1)
    values = sample.values
    if not scheme.is_rounded:
        return sample, Bins(values, sample.counts, values, values, scheme, "exact"), unit
    if scheme.ladder:
        cells, reading = scheme.ladder.cells(values), "nearest" if reading == "auto" else reading
    else:
        cells = _inferred_cells(sample, reading)
    return sample, _from_cells(sample, cells, scheme, reading), unit


def _named_scheme(sample: Sample, name: str, reading: str) -> Scheme:
    if name == "binned":
        return Scheme(name)
    if name != "auto" and name not in LADDERS:
        raise ValueError(
            f"bins must be 'auto', 'binned', one of {tuple(LADDERS)}, a ratio or an array "
            f"of edges, got {name!r}."
        )
    found = recognise(sample)
    if name != "auto":
        return found if found.name == name else Scheme(name, 1)
    is_told_of_bins = reading != "auto" and len(sample.values) <= MAX_INFERRED_BINS
    return Scheme("binned") if is_told_of_bins and not found.is_rounded else found


def as_binned(
    sample: Sample, bins: BinSpec = "auto", reading: str = "auto", edge: float | None = None
) -> Bins:
    """Like read_bins, for methods that need bins: unrounded values get the paper's.

    Bins that are ours to place have an edge at `edge`, or else at the lowest value.
    """
    sample, found, unit = read_in_own_unit(sample, bins, reading)
    is_pooled = isinstance(bins, Real) and len(found.values) < len(sample.values)
    if found.is_exact or is_pooled:
        ratio = float(bins) if isinstance(bins, Real) else PAPER_RATIO
        edges = _geometric_rungs(sample.values, ratio, edge and edge / unit)
        if found.scheme.is_whole:
            sample = to_whole_counts(sample)
            edges = np.unique(np.maximum(np.ceil(edges), 1)) - 0.5
        found = _between_edges(sample, edges, found.scheme)
    return found.times(unit)


def to_whole_counts(sample: Sample) -> Sample:
    """Round the odd fractions in a list of counts."""
    if sample.is_whole:
        return sample
    return make_sample(np.maximum(np.rint(sample.values), 1), sample.counts)


def _from_cells(sample: Sample, cells: Cells, scheme: Scheme, reading: str) -> Bins:
    below, rung, above = cells
    if reading == "lower":
        lower, upper = rung, above
    elif reading != "nearest":
        lower, upper, reading = np.maximum(below, rung / 1e3), rung, "upper"
    elif scheme.ladder:
        (lower, upper), reading = scheme.ladder.edges(cells), scheme.ladder.reading
    else:
        lower, upper = log_midpoints(cells)
    firsts = _firsts(upper)
    counts = np.add.reduceat(sample.counts, firsts)
    return Bins(rung[firsts], counts, lower[firsts], upper[firsts], scheme, reading)


def _firsts(ascending: Floats) -> Indices:
    return np.flatnonzero(np.append(True, ascending[1:] != ascending[:-1]))


def _inferred_cells(sample: Sample, reading: str) -> Cells:
    """Neighbouring values are neighbouring rungs, except across rungs that no item took."""
    is_odd = _odd_values(sample)
    rungs = sample.values[~is_odd]
    steps = rungs[1:] / rungs[:-1]
    narrowest = np.minimum.accumulate(steps)
    steps = np.where(steps > narrowest**_SKIPPED_RUNG, narrowest, steps)
    down = np.append(steps[:3].min() if reading != "nearest" else steps[0], steps)
    up = np.append(steps, steps[-1])
    nearest = np.searchsorted(np.sqrt(rungs[1:]) * np.sqrt(rungs[:-1]), sample.values)
    # An odd value well below the lowest rung keeps its place, in a bin like that rung's.
    rung = np.where(sample.values < rungs[0] / down[0], sample.values, rungs[nearest])
    return rung / down[nearest], rung, rung * up[nearest]


def _odd_values(sample: Sample) -> NDArray[np.bool_]:
    """Stray rows between two well-filled rungs, or far below the rest."""
    counts, log_steps = sample.counts, np.diff(np.log(sample.values))
    neighbours = np.minimum(np.append(counts[1:], 0), np.append(0, counts[:-1]))
    is_odd = neighbours >= _ODD_RATIO * counts
    is_odd[0] = len(counts) > MIN_DISTINCT and log_steps[0] > _SKIPPED_RUNG * log_steps[1:3].max()
    return is_odd & (counts <= _ODD_ITEMS)


def _geometric_rungs(values: Floats, ratio: float, edge: float | None = None) -> Floats:
    n_steps = np.log(values[-1] / values[0]) / np.log(ratio)
    if n_steps > 1e6:
        raise ValueError(f"A bin ratio of {ratio!r} makes over a million bins. Use a larger one.")
    edge = edge or values[0]
    first = np.floor((np.log(values[0]) - np.log(edge)) / np.log(ratio)) - 1
    return edge * ratio ** np.arange(first, first + n_steps + 4 + (edge != values[0]))


def _geometric(sample: Sample, ratio: float, reading: str) -> Bins:
    if not 1 < ratio < np.inf:
        raise ValueError(
            f"A number given as bins is the ratio of two edges, above 1; got {ratio!r}."
        )
    rungs = _geometric_rungs(sample.values, ratio)
    cells = rung_cells(rungs, sample.values)
    if np.all(np.diff(cells[1]) > 0):
        return _from_cells(sample, cells, Scheme("geometric"), reading)
    return _between_edges(sample, rungs, Scheme("geometric"))


def _checked_edges(bins: ArrayLike) -> Floats:
    edges = np.asarray(bins, dtype=float)
    is_valid = edges.ndim == 1 and len(edges) > 1 and np.isfinite(edges).all()
    if not (is_valid and edges[0] > 0 and np.all(np.diff(edges) > 0)):
        raise ValueError(f"Bin edges must be positive, finite and increasing, got {bins!r}.")
    return edges


def _explicit(sample: Sample, edges: Floats, reading: str) -> Bins:
    rungs = np.concatenate([[edges[0] ** 2 / edges[1]], edges, [edges[-1] ** 2 / edges[-2]]])
    cells = rung_cells(rungs, sample.values)
    if np.allclose(cells[1], sample.values, rtol=_SAME, atol=0):
        return _from_cells(sample, cells, Scheme("edges"), reading)
    if sample.values[0] < edges[0] or sample.values[-1] >= edges[-1]:
        raise ValueError(
            f"The bin edges run from {edges[0]:g} to {edges[-1]:g}, but the volumes from "
            f"{sample.values[0]:g} to {sample.values[-1]:g}. Give edges that enclose them."
        )
    return _between_edges(sample, edges, Scheme("edges"))


def _between_edges(sample: Sample, edges: Floats, scheme: Scheme) -> Bins:
    index = np.searchsorted(edges, sample.values, side="right")
    firsts = _firsts(edges[index])
    counts = np.add.reduceat(sample.counts, firsts)
    shares = sample.counts / np.repeat(counts, np.diff(firsts, append=len(index)))
    means = np.add.reduceat(sample.values * shares, firsts)
    return Bins(means, counts, edges[index[firsts] - 1], edges[index[firsts]], scheme, "nearest")
