"""The competing accounts of a list: a kind of population paired with a kind of ending."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from ..bins import Bins
from ..sample import Floats, Indices
from ..schemes import TOOL_CELLS
from .fade import CUT_FADES, FULL_FADES
from .profile import Profile

# Endings, in order: a floor, a row limit, the full fades, the fades that are cut short.
FLOOR, FIRST_FADE = 0, 2
FIRST_CUT_FADE = FIRST_FADE + len(FULL_FADES)

_SMOOTH, _LUMPY = 0.03, 0.15  # scatter of a bin's log count beyond chance
_RANK_LAW_DISPERSION = 0.15  # volumes set by rank fill bins more evenly than chance does
_NOISE_FLOORS = np.arange(0.1, 0.85, 0.1)  # mean added noise, as a share of the lowest volume

# prior, unrest, lumpiness, dispersion, noise floor
_POPULATIONS = np.array(
    [
        (0.765, 1, _SMOOTH, 1, 0),
        (0.2, 2, _LUMPY, 1, 0),  # a curve that is lumpy in the list is unsteady below it
        (0.03, 0, 0, 1, 0),
        (0.0025, 0, 0, _RANK_LAW_DISPERSION, 0),
        *((0.0025 / len(_NOISE_FLOORS), 0, 0, _RANK_LAW_DISPERSION, x) for x in _NOISE_FLOORS),
    ]
)


@dataclass(frozen=True)
class Accounts:
    """Each field has one entry an account."""

    prior: Floats
    unrest: Floats  # multiplies the wander; 0 is an exact Zipf law, which does not drift at all
    lumpiness: Floats
    dispersion: Floats
    noise_floor: Floats
    ending: Indices

    @property
    def is_cut(self) -> NDArray[np.bool_]:
        return (self.ending < FIRST_FADE) | (self.ending >= FIRST_CUT_FADE)


def accounts_for(bins: Bins, profile: Profile) -> Accounts:
    """All accounts, with the prior of each ending set by the list's lowest value."""
    if bins.scheme == "whole" and bins.values[bins.counts.argmax()] == 1:
        # A list whose commonest count is 1 has reached the bottom without thinning out.
        return _accounts(floor=0.95, row_limit=0.05, fade=0, cut_fade=0)
    if profile.ends_in_heap:
        return _accounts(floor=0, row_limit=1, fade=0, cut_fade=0)
    floor = 0 if bins.is_open_below else 0.25
    # A keyword tool knows ever fewer of the rare queries, so its lists thin out before their cut.
    cut_fade = 0.25 if bins.scheme in TOOL_CELLS else 0
    return _accounts(floor=floor, row_limit=0.5 - floor, fade=0.5 - cut_fade, cut_fade=cut_fade)


@cache
def _accounts(floor: float, row_limit: float, fade: float, cut_fade: float) -> Accounts:
    sizes = np.array([1, 1, len(FULL_FADES), len(CUT_FADES)])
    endings = np.repeat([floor, row_limit, fade, cut_fade] / sizes, sizes)
    ending = np.repeat(np.flatnonzero(endings), len(_POPULATIONS))
    prior, unrest, lumpiness, dispersion, noise = np.tile(_POPULATIONS.T, np.count_nonzero(endings))
    return Accounts(prior * endings[ending], unrest, lumpiness, dispersion, noise, ending)
