"""The values to which keyword tools round, and how to recognise them."""

from __future__ import annotations

import numpy as np

from .sample import Floats, Sample

PAPER_RATIO = 1.232406

# fmt: off
_GOOGLE = np.array([
    10, 20, 30, 40, 50, 70, 90, 110, 140, 170, 210, 260, 320, 390, 480, 590, 720, 880,
    1000, 1300, 1600, 1900, 2400, 2900, 3600, 4400, 5400, 6600, 8100, 9900,
    12100, 14800, 18100, 22200, 27100, 33100, 40500, 49500, 60500, 74000, 90500,
    110000, 135000, 165000, 201000, 246000, 301000, 368000, 450000, 550000, 673000, 823000,
    1000000, 1220000, 1500000, 1830000, 2240000, 2740000, 3350000, 4090000, 5000000,
    6120000, 7480000, 9140000, 11100000, 13600000, 16600000, 20400000, 24900000,
    30400000, 37200000,
], dtype=float)
# fmt: on
_GOOGLE_RATIO = 1.2222  # continues the ladder above its last known rung

_AHREFS_LIMITS = np.array([100, 500, 10_000, 1_000_000])
_AHREFS_STEPS = np.array([10, 50, 100, 1000, 10_000], dtype=float)

# A few edited or joined rows should not hide a scheme.
_MIN_SHARE_ON_SCHEME = 0.98
# More distinct values than this are as good as unrounded.
MAX_INFERRED_BINS = 1000

Cells = tuple[Floats, Floats, Floats]


def rung_cells(rungs: Floats, values: Floats) -> Cells:
    """The rung below, the nearest rung on a log scale, and the rung above each value."""
    inner = rungs[1:-1]
    index = np.searchsorted(np.sqrt(inner[1:]) * np.sqrt(inner[:-1]), values) + 1
    return rungs[index - 1], rungs[index], rungs[index + 1]


def google_cells(values: Floats) -> Cells:
    n_extra = max(np.log(values[-1] / _GOOGLE[-1]) / np.log(_GOOGLE_RATIO), 0) + 3
    extra = _GOOGLE[-1] * _GOOGLE_RATIO ** np.arange(1, n_extra)
    # The lowest rung has no true lower edge; a rung at 2.5 puts that edge at 5.
    return rung_cells(np.concatenate([[2.5], _GOOGLE, extra]), values)


def ahrefs_cells(values: Floats) -> Cells:
    step = _AHREFS_STEPS[np.searchsorted(_AHREFS_LIMITS, values)]
    rung = np.maximum(np.rint(values / step) * step, _AHREFS_STEPS[0])
    below = rung - _AHREFS_STEPS[np.searchsorted(_AHREFS_LIMITS, rung, side="left")]
    above = rung + _AHREFS_STEPS[np.searchsorted(_AHREFS_LIMITS, rung, side="right")]
    return below, rung, above


def decade_cells(values: Floats) -> Cells:
    code = 5 * 10 ** np.floor(np.log10(values))
    return code / 10, code, code * 10


TOOL_CELLS = {"decades": decade_cells, "google": google_cells, "ahrefs": ahrefs_cells}


def recognise(sample: Sample) -> str:
    """Name the kind of values: a key of TOOL_CELLS, "binned", "whole" or "continuous"."""
    values, counts = sample.values, sample.counts
    if sample.is_whole and np.mean(values % 10 == 0) > 0.5:
        shares = {
            name: counts[cells(values)[1] == values].sum() / sample.size
            for name, cells in TOOL_CELLS.items()
        }
        shares["google"] += counts[values > _GOOGLE[-1]].sum() / sample.size * _on_ladder(values)
        if shares["decades"] >= _MIN_SHARE_ON_SCHEME:
            return "decades"  # the codes are all Ahrefs' steps too
        best = max(shares, key=lambda name: shares[name])
        if shares[best] >= _MIN_SHARE_ON_SCHEME:
            return best
    is_tied = len(values) <= min(sample.size / 3, MAX_INFERRED_BINS)
    if sample.is_whole and not (is_tied and _has_gaps_between_ties(sample)):
        return "whole"
    return "binned" if is_tied else "continuous"


def _on_ladder(values: Floats) -> bool:
    known = values[values <= _GOOGLE[-1]]
    return len(known) > 0 and bool(np.isin(known, _GOOGLE).mean() > 0.9)


def _has_gaps_between_ties(sample: Sample) -> bool:
    """Exact counts are tied only where neighbouring whole numbers occur too."""
    gaps = np.diff(sample.values)
    crowding = np.minimum(sample.counts[1:], sample.counts[:-1])
    return bool(crowding[gaps == 1].sum() < crowding.sum() / 2)
