"""The ways in which volumes are rounded, and how to recognise them in any unit."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..sample import Floats, Sample
from . import units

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

DECADE_CODE_OVER_FLOOR = 5  # the code 500 stands for 100 to 1,000
_LOWEST_DECADE_CODE = 50

# What the values of a list may have as their common step, by how far down it goes.
_GOOGLE_COMMON_STEPS = (10, 20, 100, 200, 500, 1000, 10_000)
_AHREFS_COMMON_STEPS = (10, 50, 100, 1000)
# Evidence is the log of how much likelier the values are on a tool's rungs than as plain
# multiples of their step. A value off the rungs is about as likely as an edited row.
_ODD_ROW_EVIDENCE = np.log(0.02)
# A tool's own figures get the benefit of the doubt. Rescaled ones need proof, since small whole
# counts, 1 2 3 4 5 7 9, look like the foot of a ladder.
_EVIDENCE_IN_OWN_UNIT, _EVIDENCE_IN_OTHER_UNIT = -8.0, 12.0
_MAX_USUAL_STEP = 100  # a tool's list with a coarser step has no volume under 10,000
_MIN_ROUND_VALUES = 5  # this many multiples of ten in a row are one chance in 100,000
# Between random values, one gap typically differs from the next by a factor of 3.
_GAPS_JUDGED, _MAX_GAP_CHANGE = 24, np.log(1.7)
# More distinct values than this are as good as unrounded.
MAX_INFERRED_BINS = 1000

Cells = tuple[Floats, Floats, Floats]
AnySample = TypeVar("AnySample", bound=Sample)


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
    code = DECADE_CODE_OVER_FLOOR * 10 ** np.floor(np.log10(values))
    return code / 10, code, code * 10


def log_midpoints(cells: Cells) -> tuple[Floats, Floats]:
    below, rung, above = map(np.sqrt, cells)
    return below * rung, rung * above


def _midpoints(cells: Cells) -> tuple[Floats, Floats]:
    below, rung, above = cells
    return (below + rung) / 2, (rung + above) / 2


def _decades(cells: Cells) -> tuple[Floats, Floats]:
    floor = cells[1] / DECADE_CODE_OVER_FLOOR
    return floor, 10 * floor


@dataclass(frozen=True)
class Ladder:
    """How a keyword tool rounds."""

    cells: Callable[[Floats], Cells]
    edges: Callable[[Cells], tuple[Floats, Floats]]  # of the volumes that a rung stands for
    common_steps: tuple[float, ...]
    reading: str = "nearest"  # or "range", where a rung is a code and no measurement
    open_rung: float = 0  # also takes in whatever smaller volumes the tool lists
    highest_known: float = np.inf


# The first wins a draw.
LADDERS = {
    "google": Ladder(
        google_cells, log_midpoints, _GOOGLE_COMMON_STEPS, open_rung=10, highest_known=_GOOGLE[-1]
    ),
    "ahrefs": Ladder(ahrefs_cells, _midpoints, _AHREFS_COMMON_STEPS, open_rung=10),
    "decades": Ladder(decade_cells, _decades, (_LOWEST_DECADE_CODE,), reading="range"),
}


@dataclass(frozen=True)
class Scheme:
    """A kind of values, and the volume of one count where the values show it."""

    name: str  # a key of LADDERS, "whole", "continuous", "binned", "geometric" or "edges"
    unit: float | None = None

    @property
    def ladder(self) -> Ladder | None:
        return LADDERS.get(self.name)

    @property
    def is_whole(self) -> bool:
        return self.name == "whole"

    @property
    def is_rounded(self) -> bool:
        return self.name not in ("whole", "continuous")


def recognise(sample: Sample) -> Scheme:
    scheme = sample.memo["scheme"] = sample.memo.get("scheme") or _recognise(sample)
    return _of_events(sample, scheme) if sample.evidence.are_events else scheme


def rounded_as(sample: AnySample, scheme: Scheme) -> AnySample:
    """For a sample whose rounding is known, and so need not be recognised."""
    sample.memo["scheme"] = scheme
    return sample


def _of_events(sample: Sample, scheme: Scheme) -> Scheme:
    """Counts look rounded where most are even, as when a query and its reply both count."""
    is_abridged = scheme.name == "binned" and _has_spare_digit(sample.values)  # as "1.2K" is
    if scheme.is_rounded and sample.is_whole and not is_abridged:
        return Scheme("whole", units.find_step(sample) or 1.0)
    return scheme


def _recognise(sample: Sample) -> Scheme:
    if units.has_many_values_and_no_step(sample, MAX_INFERRED_BINS):
        return Scheme("continuous")
    sample = units.merge_round_off(sample)
    step = units.find_step(sample)
    if step and (scheme := _find_ladder(sample, step)):
        return scheme
    if one_count := units.find_rough_step(sample, step):
        return Scheme("whole", one_count)
    is_tied = _is_tied_on_rungs(sample)
    if step is None:
        return Scheme("binned" if is_tied else "continuous")
    if is_tied and _is_coarser_than_step(units.in_unit(sample, step)):
        return Scheme("binned")
    return Scheme("whole", step)


def _is_tied_on_rungs(sample: Sample) -> bool:
    """Whether there are few values with several items each, spaced more evenly than by chance."""
    if len(sample.values) > min(sample.size / 3, MAX_INFERRED_BINS):
        return False
    gaps = np.diff(np.log(sample.values[:_GAPS_JUDGED]))
    changes = np.abs(np.diff(np.log(gaps)))
    return len(gaps) < _GAPS_JUDGED / 2 or bool(np.median(changes) < _MAX_GAP_CHANGE)


def _find_ladder(sample: Sample, step: float) -> Scheme | None:
    judged = units.examined(sample)
    margins = {}
    for name, ladder in LADDERS.items():
        for unit in _possible_units(ladder, step):
            is_usual = unit == 1 and (step <= _MAX_USUAL_STEP or ladder.reading == "range")
            needed = _EVIDENCE_IN_OWN_UNIT if is_usual else _EVIDENCE_IN_OTHER_UNIT
            margins[Scheme(name, unit)] = _evidence(ladder, judged, unit, step) - needed
    best = max(margins, key=lambda scheme: margins[scheme])
    return best if margins[best] > 0 else None


def _possible_units(ladder: Ladder, step: float) -> set[float]:
    # Decade codes look alike in every unit, and plain powers of ten are more likely bin bounds.
    if ladder.reading == "range" and np.isclose(np.log10(step), np.rint(np.log10(step)), rtol=0):
        return {1.0}
    return {1.0, *(float(f"{step / common:.15g}") for common in ladder.common_steps)}


def _evidence(ladder: Ladder, sample: Sample, unit: float, step: float) -> float:
    values = units.in_steps(sample.values, unit)
    is_known = values <= ladder.highest_known
    if not is_known.any():
        return -np.inf
    known = Sample(values[is_known], sample.counts[is_known])
    cells = ladder.cells(known.values)
    # A row that is off the step too is odd on either reading.
    is_on_step = units.is_whole(sample.values[is_known] / step)
    is_on_rung = np.abs(cells[1] - known.values) < np.where(is_on_step, step / unit / 2, 1e-9)
    if not units.is_nearly_all(known, is_on_rung):
        return -np.inf
    if _has_spare_digit(np.rint(cells[1] / (cells[2] - cells[1]))):
        return -np.inf  # rounded to two digits, which Ahrefs' steps happen to include
    lower, upper = ladder.edges(cells)
    evidence = np.where(is_on_rung, np.log((upper - lower) * unit / step), _ODD_ROW_EVIDENCE)
    return float(units.votes(known) @ (evidence * is_on_step))


def _is_coarser_than_step(steps: Sample) -> bool:
    """Exact counts are tied only where their neighbours occur too, and end in any digit."""
    is_regular = units.is_whole(steps.values)
    values, counts = steps.values[is_regular], steps.counts[is_regular]
    crowding = np.minimum(counts[1:], counts[:-1])
    has_gaps = crowding[np.diff(values) == 1].sum() < crowding.sum() / 2
    return bool(has_gaps) or _has_spare_digit(values)


def _has_spare_digit(multiples: Floats) -> bool:
    """Whether nearly all the numbers of three digits or more end in 0."""
    is_round = multiples[multiples >= 100] % 10 == 0
    return bool(is_round.sum() >= max(_MIN_ROUND_VALUES, 0.9 * len(is_round)))
