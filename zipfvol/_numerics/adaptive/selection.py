"""How a source chose the items that it lists: the ways in which a list can end."""

from __future__ import annotations

from enum import IntEnum
from functools import cache
from itertools import product

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import expit, log_expit, logit

from ..sample import Floats
from .profile import Profile


class Selection(IntEnum):
    FLOOR = 0  # all items down to the lowest value
    ROW_LIMIT = 1  # the same, but only some of those at the lowest value
    CATCH_ALL = 2  # the same, but the lowest value also stands for smaller volumes
    FADE = 3  # ever fewer of the items, down to none
    CUT_FADE = 4  # a fade that a row limit cuts short


# In a fade, an item is listed with chance (1 - u**lateness)**steepness, where u is the share of
# the list that lies above it. That share is observed, so each shape gives every bin a known
# inclusion probability. Where a fade is cut short, u ends at a reach below 1.
_FADES = list(product((1, 2, 3, 5, 9, 20), (0.5, 0.8, 1.0, 1.2, 1.5, 2.0), (1.0,)))
_CUT_FADES = list(product((1, 2, 3), (2.0,), (0.4, 0.6, 0.8)))
_SHAPES = np.array(_FADES + _CUT_FADES)
_LOGITS = np.linspace(-14, 36, 2000)  # of u, from one item in a million to the limit of a float

# The kind of each row of `inclusion_probabilities`.
VARIANTS = np.repeat(list(Selection), [1, 1, 1, len(_FADES), len(_CUT_FADES)])


def inclusion_probabilities(profile: Profile) -> Floats:
    """Share of each bin's items that is listed, with a row for each of VARIANTS."""
    lengths = (profile.size + 1) / _SHAPES[:, 2:]
    tables = zip(logit(profile.ranks / lengths), _unlisted_above(), strict=True)
    unlisted = lengths * np.array([np.interp(at, _LOGITS, table) for at, table in tables])
    faded = profile.counts / (profile.counts + np.diff(unlisted))
    return np.vstack([np.ones((len(VARIANTS) - len(faded), len(profile.counts))), faded])


@cache
def _unlisted_above() -> Floats:
    """For each shape, unlisted items above share u, in units of the length of the list."""
    lateness, steepness = _SHAPES.T[:2, :, None]
    listed = (-np.expm1(lateness * log_expit(_LOGITS))) ** steepness
    rate = (1 / listed - 1) * expit(_LOGITS) * expit(-_LOGITS)
    return cumulative_trapezoid(rate, _LOGITS, initial=0)
