"""The competing accounts of a list: a kind of population paired with a kind of ending."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from ..bins import Bins
from ..sample import Floats, Indices
from .fade import SHAPES

FLOOR, ROW_LIMIT, FIRST_FADE = 0, 1, 2  # endings; the fades follow in the order of SHAPES

_SMOOTH, _LUMPY = 0.04, 0.3  # scatter of a bin's log count beyond chance
_RANK_LAW_DISPERSION = 0.15  # volumes set by rank fill bins more evenly than chance does
_NOISE_FLOORS = np.arange(0.1, 0.85, 0.1)  # mean added noise, as a share of the lowest volume

# prior, drifts, lumpiness, dispersion, noise floor
_POPULATIONS = np.array(
    [
        (0.75, 1, _SMOOTH, 1, 0),
        (0.19, 1, _LUMPY, 1, 0),
        (0.04, 0, 0, 1, 0),
        (0.01, 0, 0, _RANK_LAW_DISPERSION, 0),
        *((0.01 / len(_NOISE_FLOORS), 0, 0, _RANK_LAW_DISPERSION, x) for x in _NOISE_FLOORS),
    ]
)


@dataclass(frozen=True)
class Accounts:
    """Each field has one entry an account."""

    prior: Floats
    drifts: Floats  # 0 for an exact Zipf law
    lumpiness: Floats
    dispersion: Floats
    noise_floor: Floats
    ending: Indices


def accounts_for(bins: Bins) -> Accounts:
    """All accounts, with the prior of each ending set by the list's lowest value."""
    if bins.is_open_below:
        return _accounts(floor=0, row_limit=0.5, fade=0.5)
    if bins.scheme == "whole" and bins.values[bins.counts.argmax()] == 1:
        # A list whose commonest count is 1 has reached the bottom without thinning out.
        return _accounts(floor=0.95, row_limit=0.05, fade=0)
    return _accounts(floor=0.25, row_limit=0.25, fade=0.5)


@cache
def _accounts(floor: float, row_limit: float, fade: float) -> Accounts:
    endings = np.append([floor, row_limit], np.full(len(SHAPES), fade / len(SHAPES)))
    ending = np.repeat(np.flatnonzero(endings), len(_POPULATIONS))
    prior, drifts, lumpiness, dispersion, noise = np.tile(_POPULATIONS.T, np.count_nonzero(endings))
    return Accounts(prior * endings[ending], drifts, lumpiness, dispersion, noise, ending)
