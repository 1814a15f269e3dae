"""What is said of an answer about more of a log than is in hand."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._estimators.meta import VolumeEstimator
from .._numerics.adaptive.origins import ORIGINS
from .._reading.data import VolumeData
from .._text import rounded

if TYPE_CHECKING:
    from .result import Estimate

_OF_A_SAMPLE = (
    "Each event is taken to have been sampled by itself, at random. A sample of users or of "
    "sessions, or a log's first lines, grows more like a period."
)
_OF_PERIODS = (
    "Later periods are taken to bring new items, and to change the ranks of old ones, as in seven "
    "real logs. That is little to go by."
)


def is_grown(result: Estimate) -> bool:
    return _is_sample(result) or _is_period(result)


def _is_sample(result: Estimate) -> bool:
    return result.sample_share not in (None, 1)


def _is_period(result: Estimate) -> bool:
    return result.periods not in (None, 1)


def growth_conditions(result: Estimate) -> list[str]:
    share, periods = rounded(100 * (result.sample_share or 1)), rounded(result.periods or 1, 4)
    sample = f"the counts are of a random {share}% of the events"
    period = f"the log goes on for {periods} times as long with the same traffic"
    return [sample] * _is_sample(result) + [period] * _is_period(result)


def growth_assumptions(result: Estimate) -> list[str]:
    return [_OF_A_SAMPLE] * _is_sample(result) + [_OF_PERIODS] * _is_period(result)


def scale_doubts(
    data: VolumeData, model: VolumeEstimator, lowest: float, scale: float
) -> list[str]:
    """`lowest` is the lowest threshold, in the unit of the input."""
    origin = ORIGINS[getattr(model.estimator_, "origin_", data.origin)]
    are_counts = origin.counts_events and np.all(model.volumes_ % 1 == 0)
    if not (are_counts and scale > 1 and lowest < 1):
        return []
    return [
        f"The scale only changes the unit: one count becomes {rounded(scale, 6)}, and no item is "
        "added below that. For the items of a longer log use the periods option, and for those of "
        "the log that this is a sample of, the sample share option."
    ]
