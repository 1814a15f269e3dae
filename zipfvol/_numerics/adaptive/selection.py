"""How a source chose the items that it lists: the ways in which a list can end."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from itertools import product

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import expit, log_expit, logit

from ..evidence import ClickCut
from ..sample import Floats
from .clicks import CLICK_LAW, N_CLICK_VARIANTS, ClickLaw, unlisted_by_clicks
from .profile import Profile


class Selection(IntEnum):
    FLOOR = 0  # all items down to the lowest value
    ROW_LIMIT = 1  # the same, but only some of those at the lowest value
    CATCH_ALL = 2  # the same, but the lowest value also stands for smaller volumes
    FADE = 3  # ever fewer of the items, down to none
    CUT_FADE = 4  # a fade that a row limit cuts short
    CLICKS = 5  # the items with the most clicks, whatever their volume


@dataclass(frozen=True)
class Clues:
    """What is known of the selection, besides the shape of the list."""

    is_at_row_limit: bool = False
    click_cut: ClickCut | None = None
    click_law: ClickLaw = CLICK_LAW


# In a fade, an item is listed with chance (1 - u**lateness)**steepness, where u is the share of
# the list that lies above it. That share is observed, so each shape gives every bin a known
# inclusion probability. Where a fade is cut short, u ends at a reach below 1.
_FADES = list(product((1, 2, 3, 5, 9, 20), (0.5, 0.8, 1.0, 1.2, 1.5, 2.0), (1.0,)))
_CUT_FADES = list(product((1, 2, 3), (2.0,), (0.4, 0.6, 0.8)))
_SHAPES = np.array(_FADES + _CUT_FADES)
_LOGITS = np.linspace(-14, 36, 2000)  # of u, from one item in a million to the limit of a float

# The kind of each row of `passed_over`.
VARIANTS = np.repeat(list(Selection), [1, 1, 1, len(_FADES), len(_CUT_FADES), N_CLICK_VARIANTS])


def passed_over(profile: Profile, clues: Clues) -> Floats:
    """Unlisted items above the first edge and then in each bin, with a row for each of VARIANTS."""
    unlisted = np.zeros((len(VARIANTS), len(profile.edges)))
    unlisted[np.isin(VARIANTS, (Selection.FADE, Selection.CUT_FADE)), 1:] = _lost_in_fades(profile)
    if clues.click_cut:
        above = unlisted_by_clicks(
            clues.click_cut, profile.edges, profile.ranks, profile.size, clues.click_law
        )
        unlisted[VARIANTS == Selection.CLICKS] = np.diff(above, prepend=0)
    return unlisted


def _lost_in_fades(profile: Profile) -> Floats:
    lengths = (profile.size + 1) / _SHAPES[:, 2:]
    tables = zip(logit(profile.ranks / lengths), _unlisted_above(), strict=True)
    return np.diff(lengths * np.array([np.interp(at, _LOGITS, table) for at, table in tables]))


@cache
def _unlisted_above() -> Floats:
    """For each shape, unlisted items above share u, in units of the length of the list."""
    lateness, steepness = _SHAPES.T[:2, :, None]
    listed = (-np.expm1(lateness * log_expit(_LOGITS))) ** steepness
    rate = (1 / listed - 1) * expit(_LOGITS) * expit(-_LOGITS)
    return cumulative_trapezoid(rate, _LOGITS, initial=0)
