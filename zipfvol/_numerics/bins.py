"""From reported values to the ranges of true volumes that they stand for."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from .sample import Floats, Sample
from .schemes import MAX_INFERRED_BINS, PAPER_RATIO, TOOL_CELLS, Cells, recognise, rung_cells

BinSpec = str | float | ArrayLike
READINGS = ("auto", "upper", "nearest", "lower")
_SAME = 1e-9  # relative gap below which a value counts as lying on an edge
UNROUNDED = ("whole", "continuous")


@dataclass(frozen=True)
class Bins:
    """Occupied ranges [lower, upper), ascending. Exact values have lower == upper."""

    values: Floats
    counts: Floats
    lower: Floats
    upper: Floats
    scheme: str
    reading: str

    @property
    def is_exact(self) -> bool:
        return self.reading == "exact"

    @property
    def is_counted(self) -> bool:
        """Whether the volumes are in a unit of single events, as far as their values tell."""
        return self.scheme in ("whole", *TOOL_CELLS) or bool(np.all(self.values % 1 == 0))

    @property
    def joined_edges(self) -> Floats:
        """Edges after each empty bin has joined the next occupied bin above it."""
        return np.append(self.lower[0], self.upper)

    @property
    def is_open_below(self) -> bool:
        """A tool's lowest rung, 10, also takes in whatever smaller volumes it lists."""
        return self.scheme in ("google", "ahrefs") and bool(self.lower[0] < 10)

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


def read_bins(sample: Sample, bins: BinSpec = "auto", reading: str = "auto") -> Bins:
    """Give each reported value its range. With "auto", unrounded values stay exact."""
    if reading not in READINGS:
        raise ValueError(f"reading must be one of {READINGS}, got {reading!r}.")
    values = sample.values
    if isinstance(bins, str):
        scheme = recognise(sample) if bins == "auto" else bins
        if bins == "auto" and scheme in UNROUNDED:
            if reading == "auto" or len(values) > MAX_INFERRED_BINS:
                return Bins(values, sample.counts, values, values, scheme, "exact")
            scheme = "binned"
        if scheme in TOOL_CELLS:
            reading = "nearest" if reading == "auto" else reading
            return _from_cells(sample, TOOL_CELLS[scheme](values), scheme, reading)
        if scheme != "binned":
            raise ValueError(
                f"bins must be 'auto', 'binned', one of {tuple(TOOL_CELLS)}, a ratio or an array "
                f"of edges, got {bins!r}."
            )
        return _from_cells(sample, _inferred_cells(values, reading), scheme, reading)
    if isinstance(bins, Real):
        return _geometric(sample, float(bins), reading)
    return _explicit(sample, _checked_edges(bins), reading)


def as_binned(sample: Sample, bins: BinSpec = "auto", reading: str = "auto") -> Bins:
    """Like read_bins, for methods that need bins: unrounded values get the paper's."""
    found = read_bins(sample, bins, reading)
    if not found.is_exact:
        return found
    edges = _geometric_rungs(sample.values, PAPER_RATIO)
    if sample.is_whole:
        edges = np.unique(np.maximum(np.ceil(edges), 1)) - 0.5
    return _between_edges(sample, edges, found.scheme)


def _from_cells(sample: Sample, cells: Cells, scheme: str, reading: str) -> Bins:
    below, rung, above = cells
    if reading == "lower":
        lower, upper = rung, above
    elif reading != "nearest":
        lower, upper, reading = np.maximum(below, rung / 1e3), rung, "upper"
    elif scheme == "decades":
        lower, upper, reading = rung / 5, rung * 2, "range"
    elif scheme == "ahrefs":
        lower, upper = (below + rung) / 2, (rung + above) / 2
    else:
        lower, upper = np.sqrt(below) * np.sqrt(rung), np.sqrt(rung) * np.sqrt(above)
    return _merged(sample, lower, upper, scheme, reading)


def _merged(sample: Sample, lower: Floats, upper: Floats, scheme: str, reading: str) -> Bins:
    firsts = np.flatnonzero(np.append(True, upper[1:] != upper[:-1]))
    counts = np.add.reduceat(sample.counts, firsts)
    shares = sample.counts / np.repeat(counts, np.diff(firsts, append=len(upper)))
    values = np.add.reduceat(sample.values * shares, firsts)
    return Bins(values, counts, lower[firsts], upper[firsts], scheme, reading)


def _inferred_cells(values: Floats, reading: str) -> Cells:
    """Neighbouring values are neighbouring rungs, except across rungs that no item took."""
    steps = values[1:] / values[:-1]
    narrowest = np.minimum.accumulate(steps)
    steps = np.where(steps > narrowest**1.9, narrowest, steps)
    down = np.append(steps[:3].min() if reading != "nearest" else steps[0], steps)
    return values / down, values, values * np.append(steps, steps[-1])


def _geometric_rungs(values: Floats, ratio: float) -> Floats:
    n_steps = np.log(values[-1] / values[0]) / np.log(ratio)
    if n_steps > 1e6:
        raise ValueError(f"A bin ratio of {ratio!r} makes over a million bins. Use a larger one.")
    return values[0] * ratio ** np.arange(-1.0, n_steps + 3)


def _geometric(sample: Sample, ratio: float, reading: str) -> Bins:
    if not 1 < ratio < np.inf:
        raise ValueError(
            f"A number given as bins is the ratio of two edges, above 1; got {ratio!r}."
        )
    rungs = _geometric_rungs(sample.values, ratio)
    cells = rung_cells(rungs, sample.values)
    if np.all(np.diff(cells[1]) > 0):
        return _from_cells(sample, cells, "geometric", reading)
    return _between_edges(sample, rungs, "geometric")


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
        return _from_cells(sample, cells, "edges", reading)
    if sample.values[0] < edges[0] or sample.values[-1] >= edges[-1]:
        raise ValueError(
            f"The bin edges run from {edges[0]:g} to {edges[-1]:g}, but the volumes from "
            f"{sample.values[0]:g} to {sample.values[-1]:g}. Give edges that enclose them."
        )
    return _between_edges(sample, edges, "edges")


def _between_edges(sample: Sample, edges: Floats, scheme: str) -> Bins:
    index = np.searchsorted(edges, sample.values, side="right")
    return _merged(sample, edges[index - 1], edges[index], scheme, "nearest")
