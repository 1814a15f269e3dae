"""The step of which a list's values are whole multiples, whatever unit they were written in."""

from __future__ import annotations

from dataclasses import replace
from operator import sub
from statistics import median

import numpy as np
from numpy.typing import NDArray

from ..sample import MIN_DISTINCT, Floats, Sample, make_sample

# Relative error of a value that has been through a pipeline in double precision.
ROUND_OFF = 1e-9
# The same for single precision, or for a file written with six significant digits.
COARSE_ROUND_OFF = 6e-6
# In steps. Beyond this, large values would lie on any grid.
_MAX_OFFSET = 0.02
# A few edited or joined rows should not hide a grid.
_FEW_ROWS, _FEW_SHARE, _MIN_SHARE_ON_GRID = 3, 0.02, 0.9
# Ties repeat the same evidence, so a heap must not outvote the other values.
_MAX_VOTES = 3
_LEAST_SHARE_OF_VALUES = 0.5  # on a grid; nearly all the votes take more than this
_MIN_ODDS = 100  # against a common factor of whole numbers being chance
_VALUES_EXAMINED = 300
_GAPS_A_GROUP = 4  # four random whole numbers have no common factor 92% of the time
_LOW_VALUES = 16
# So many values are not all within so much of successive steps by chance, nor on a tool's bins.
_ROUGH_VALUES, _MAX_ROUGH_OFFSET = 12, 0.2


def merge_round_off(sample: Sample) -> Sample:
    """Make one value of neighbours that differ only by round-off."""
    values = sample.values
    is_new = np.append(True, _are_apart(values))
    if is_new.all() or sample.is_whole:
        return sample
    firsts = np.flatnonzero(is_new)
    return replace(sample, values=values[firsts], counts=np.add.reduceat(sample.counts, firsts))


def _are_apart(values: Floats) -> NDArray[np.bool_]:
    return values[1:] > values[:-1] * (1 + ROUND_OFF)


def has_many_values_and_no_step(sample: Sample, many: int) -> bool:
    """Judged by a few of the values, so that a long unrounded list needs no pass over them all."""
    values = sample.values
    spread = values[:: max(len(values) // (many + 1), 1)]
    is_clear = all(_are_apart(part).all() for part in (spread, values[:_LOW_VALUES]))
    return len(spread) > many and is_clear and find_step(sample) is None


def examined(sample: Sample) -> Sample:
    """Enough of the distinct values to judge a grid by."""
    stride = max(len(sample.values) // _VALUES_EXAMINED, 1)
    return Sample(sample.values[::stride], sample.counts[::stride])


def votes(sample: Sample) -> Floats:
    return np.minimum(sample.counts, _MAX_VOTES)


def is_nearly_all(sample: Sample, is_on_grid: NDArray[np.bool_]) -> bool:
    """Whether only a few odd rows lie off a grid, counted both by item and by value."""
    if is_on_grid.sum() < MIN_DISTINCT:
        return False
    n_odd = sample.counts @ ~is_on_grid / min(sample.counts.min(), 1)
    if n_odd <= min(max(is_on_grid.sum() // MIN_DISTINCT, _FEW_SHARE * sample.size), _FEW_ROWS):
        return True
    weights = (sample.counts, votes(sample))
    return all(each @ is_on_grid >= _MIN_SHARE_ON_GRID * each.sum() for each in weights)


def is_whole(values: Floats) -> NDArray[np.bool_]:
    """Which values are positive whole numbers, apart from round-off."""
    tolerance = np.minimum(COARSE_ROUND_OFF * values, _MAX_OFFSET)
    # Every float above 2**53 is whole, which says nothing about the data.
    return (np.abs(values - np.rint(values)) <= tolerance) & (values < 2**53)


def in_steps(values: Floats, step: float) -> Floats:
    """The values over `step`, without round-off where that is a whole number."""
    steps = values / step
    return np.where(is_whole(steps), np.rint(steps), steps)


def in_unit(sample: Sample, unit: float) -> Sample:
    if unit == 1 and sample.is_whole:
        return sample
    steps = make_sample(in_steps(sample.values, unit), sample.counts)
    return replace(sample, values=steps.values, counts=steps.counts)


def find_step(sample: Sample) -> float | None:
    """The largest step of which nearly all values are whole multiples, if there is one."""
    # The densest stretch of a list is its low end, where Euclid's algorithm loses least.
    lowest = sample.values[:_LOW_VALUES]
    gaps = np.diff(lowest, prepend=0)
    groups = [gaps[start : start + _GAPS_A_GROUP] for start in range(0, len(gaps), 2)]
    errors = lowest[-1] * np.array([4 * np.finfo(float).eps, ROUND_OFF, COARSE_ROUND_OFF])
    divisors = {_common_divisor(group, error) for group in groups for error in errors} - {0.0}
    judged = examined(sample)
    steps = np.unique([1.0, *(_refined(divisor, lowest.tolist()) for divisor in divisors)])[::-1]
    are_on_grid = is_whole(judged.values / steps[:, None])
    # On unrounded values, this leaves nothing to weigh.
    is_likely = are_on_grid.mean(axis=1) > _LEAST_SHARE_OF_VALUES
    for step, is_on_grid in zip(steps[is_likely].tolist(), are_on_grid[is_likely], strict=True):
        is_chance = sample.is_whole and 0 < len(lowest) * np.log(step) < np.log(_MIN_ODDS)
        if not is_chance and is_nearly_all(judged, is_on_grid):
            return step
    return None


def find_rough_step(sample: Sample, exact_step: float | None) -> float | None:
    """The volume of one count, where counts were made percentages and cut to a few decimals.

    The lowest values are then nearly its successive multiples, and `exact_step` is the last digit.
    """
    lowest = sample.values[:_ROUGH_VALUES]
    if sample.is_whole or len(lowest) < _ROUGH_VALUES:
        return None
    first = np.rint(lowest[0] / np.diff(lowest).mean())
    if not 1 <= first <= _ROUGH_VALUES:
        return None
    multiples = first + np.arange(_ROUGH_VALUES)
    step = float(lowest @ multiples / (multiples @ multiples))
    are_multiples = np.all(np.abs(lowest / step - multiples) < _MAX_ROUGH_OFFSET)
    return step if are_multiples and step > 2 * (exact_step or 0) else None


def _common_divisor(gaps: Floats, gap_error: float) -> float:
    """Euclid's algorithm, which stops where a remainder is within its own error of zero."""
    divisor = error = 0.0
    for gap in gaps.tolist():
        remainder, remainder_error = gap, gap_error
        while remainder > remainder_error:
            multiple = round(divisor / remainder)
            following = abs(divisor - multiple * remainder), error + multiple * remainder_error
            divisor, error = remainder, remainder_error
            remainder, remainder_error = following
    return divisor


def _refined(step: float, values: list[float]) -> float:
    """A step from small gaps is rough. Longer gaps, then the values, give it in full."""
    lag = max(len(values) // 2, 1)
    # On so few numbers, plain Python is several times quicker than numpy.
    for spans in (map(sub, values[1:], values), map(sub, values[lag:], values), values):
        if steps := [span / multiple for span in spans if (multiple := round(span / step, 0))]:
            step = median(steps)
    tidy = float(f"{step:.4g}")
    return tidy if abs(step / tidy - 1) < ROUND_OFF else step


def typical_ratio(absolute: Floats, relative: Floats) -> float:
    """The factor from one unit to another: the median ratio, on a log scale."""
    return float(np.exp(np.median(np.log(absolute / relative))))
