"""The exact Kolmogorov-Smirnov cut-off, without trying every candidate on every point.

Any one gap of a candidate is a lower bound on its distance. So the search looks for cheap
witnesses, points where the gap exceeds the best distance so far, and fully evaluates only the
candidates that have none. Neighbouring candidates share witnesses, so it runs from a sparse
grid of candidates to all of them, and each inherits the witness of the one before.
"""

from __future__ import annotations

import numpy as np

from ..sample import MIN_DISTINCT, Floats, Indices
from .tails import ContinuousTails

_REFINEMENT = 16  # each grid has this many times the candidates of the last
_CHUNK = 1 << 15  # keeps the temporaries in the processor's cache
_ROUNDS_BEFORE_CLIMB = 12
_EXACT_ROUNDS = 500
_FIRST_SLACK = 1e-9


def distance(tails: ContinuousTails, start: int) -> tuple[float, Indices]:
    """A tail's distance, and the points of its lowest and highest gap."""
    last = len(tails.ranks) - 1
    stride = max(int(np.sqrt(last - start) / _REFINEMENT), 1)
    points = np.append(np.arange(start, last, stride), last)
    gaps = tails.gaps(start, points)
    if stride > 1:
        # Both curves fall, so a gap inside a block differs from the gaps at its ends by at most
        # the share of the tail in the block.
        shares = (tails.ranks[points[:-1]] - tails.last_ranks[points[1:]]) / tails.ranks[start]
        reach = np.maximum(gaps[:-1], -gaps[1:]) + shares
        open_blocks = points[:-1][reach >= np.abs(gaps).max()]
        inside = np.minimum(open_blocks[:, None] + np.arange(1, stride), last).ravel()
        points, gaps = np.append(points, inside), np.append(gaps, tails.gaps(start, inside))
    peaks = [gaps.argmin(), gaps.argmax()]
    return float(np.abs(gaps[peaks]).max()), points[peaks]


def best_start(tails: ContinuousTails) -> int:
    """Index of the value at which the tail with the smallest distance starts."""
    n_candidates = len(tails.ranks) - MIN_DISTINCT + 1
    search = _Search(tails)
    stride = _REFINEMENT ** max(int(np.log(n_candidates) / np.log(_REFINEMENT)) - 1, 0)
    witnesses = np.zeros(n_candidates // (stride * _REFINEMENT) + 1, dtype=np.intp)
    while stride:
        starts = np.arange(0, n_candidates, stride)
        witnesses = np.repeat(witnesses, _REFINEMENT)[: len(starts)]
        search.settle(starts, witnesses)
        stride //= _REFINEMENT
    return search.start


class _Search:
    def __init__(self, tails: ContinuousTails) -> None:
        self.tails = tails
        self.distance, self.start = np.inf, 0
        self.n_rounds = 0

    def bounds(self, starts: Indices, points: Indices) -> Floats:
        return np.abs(self.tails.gaps(starts, np.maximum(points, starts)))

    def settle(self, starts: Indices, witnesses: Indices) -> None:
        """Evaluate or rule out each of `starts`, and improve `witnesses` in place."""
        chunks = (slice(at, at + _CHUNK) for at in range(0, len(starts), _CHUNK))
        bounds = np.concatenate([self.bounds(starts[part], witnesses[part]) for part in chunks])
        alive = np.flatnonzero(bounds <= self.distance)
        bounds = bounds[alive]

        def try_points(points: Indices) -> None:
            found = self.bounds(starts[alive], points)
            witnesses[alive] = np.where(found > bounds, points, witnesses[alive])
            np.maximum(bounds, found, out=bounds)

        climb_round = self.n_rounds + _ROUNDS_BEFORE_CLIMB
        last = len(self.tails.ranks) - 1
        while len(alive):
            chosen = bounds.argmin()
            for peak in self.evaluate(int(starts[alive[chosen]])):
                try_points(peak)
            if self.n_rounds == climb_round:
                # On very smooth data the peak moves with the candidate: let each follow its own.
                for step in 2 ** np.arange(int(np.log2(last)))[::-1]:
                    try_points(np.minimum(witnesses[alive] + step, last))
                    try_points(np.maximum(witnesses[alive] - step, 0))
            is_alive = bounds <= self.distance * (1 - self.slack())
            is_alive[chosen] = False
            alive, bounds = alive[is_alive], bounds[is_alive]

    def evaluate(self, start: int) -> Indices:
        found, peaks = distance(self.tails, start)
        self.distance, self.start = min((self.distance, self.start), (found, start))
        self.n_rounds += 1
        return peaks

    def slack(self) -> float:
        """Bound the work should hundreds of candidates all but tie. No known input gets here."""
        excess = self.n_rounds - _EXACT_ROUNDS
        return _FIRST_SLACK * 2.0**excess if excess > 0 else 0.0
