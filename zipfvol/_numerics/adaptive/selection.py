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
    WEIGHTED_DRAW = 6  # a fade that may have gaps at its very top


FADES = (Selection.FADE, Selection.CUT_FADE, Selection.WEIGHTED_DRAW)


@dataclass(frozen=True)
class Clues:
    """What is known of the selection, besides the shape of the list."""

    is_at_row_limit: bool = False
    click_cut: ClickCut | None = None
    click_law: ClickLaw = CLICK_LAW
    has_stated_coverage: bool = False  # so that its gaps at the top are filled by other means
    has_hard_cut: bool = False  # as a longer list shows, of which this one is a part


# In a fade, an item is listed with chance (1 - u**lateness)**steepness, where u is the share of
# the list that lies above it. That share is observed, so each shape gives every bin a known
# inclusion probability. Where a fade is cut short, u ends at a reach below 1.
_FADES = list(product((1, 2, 3, 5, 9, 20), (0.5, 0.8, 1.0, 1.2, 1.5, 2.0), (1.0,)))
_CUT_FADES = list(product((1, 2, 3), (2.0,), (0.4, 0.6, 0.8)))
_SHAPES = np.array(_FADES + _CUT_FADES)
_LOGITS = np.linspace(-14, 36, 2000)  # of u, from one item in a million to the limit of a float

# In a draw without replacement, by weights that fall as exp(-t) along the ranks, an item is listed
# with chance 1 - exp(-exp(knee - t)). These knees give the top item a chance of 0.4 or more, and
# go on until the list is complete to near its end. Each shape is sharp, so they lie close.
_KNEES = np.geomspace(1.4, 14, 24) - 2
_DRAW_RANKS = np.linspace(0, 40, 4000)  # of t, until less than one item in 1e12 is left to list

# The kind of each row of `passed_over`.
_N_VARIANTS = [1, 1, 1, len(_FADES), len(_CUT_FADES), N_CLICK_VARIANTS, len(_KNEES)]
VARIANTS = np.repeat(list(Selection), _N_VARIANTS)


def passed_over(profile: Profile, clues: Clues) -> Floats:
    """Unlisted items above the first edge and then in each bin, with a row for each of VARIANTS."""
    unlisted = np.zeros((len(VARIANTS), len(profile.edges)))
    unlisted[np.isin(VARIANTS, (Selection.FADE, Selection.CUT_FADE)), 1:] = _lost_in_fades(profile)
    unlisted[VARIANTS == Selection.WEIGHTED_DRAW] = _lost_in_draws(profile)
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


def _lost_in_draws(profile: Profile) -> Floats:
    length = profile.size + 1
    log_rests = np.log1p(-profile.ranks / length)
    above = np.array([np.interp(-log_rests, *table) for table in _unlisted_above_in_draws()])
    return np.diff(length * above, prepend=0)


@cache
def _unlisted_above_in_draws() -> Floats:
    """For each knee, -log(1 - u) and the unlisted items above u, in lengths of the list."""
    chances = -np.expm1(-np.exp(_KNEES[:, None] - _DRAW_RANKS))
    rests = cumulative_trapezoid(chances[:, ::-1], _DRAW_RANKS)[:, ::-1]
    lengths = rests[:, :1]
    unlisted = cumulative_trapezoid(1 - chances, _DRAW_RANKS, initial=0)[:, :-1]
    return np.stack([np.log(lengths / rests), unlisted / lengths], axis=1)
