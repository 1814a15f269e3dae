"""Ways in which a list can thin out towards its end.

An item is listed with chance (1 - u**lateness)**steepness, where u is the share of the list
that lies above it. That share is observed, so each shape gives every bin a known inclusion.
A fade that a floor cuts short has u end at a reach below 1.
"""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import expit, log_expit, logit

from ..sample import Floats
from .profile import Profile

# lateness, steepness, reach
FULL_FADES = list(product((1, 2, 3, 5, 9, 20), (0.5, 0.8, 1.0, 1.2, 1.5, 2.0), (1.0,)))
CUT_FADES = list(product((1, 2, 3), (2.0,), (0.4, 0.6, 0.8)))
_SHAPES = np.array(FULL_FADES + CUT_FADES)
_LOGITS = np.linspace(-14, 36, 2000)


@cache
def _unlisted_above() -> Floats:
    """For each shape, unlisted items above share u, in units of the length of the list."""
    lateness, steepness = _SHAPES.T[:2, :, None]
    listed = (-np.expm1(lateness * log_expit(_LOGITS))) ** steepness
    rate = (1 / listed - 1) * expit(_LOGITS) * expit(-_LOGITS)
    return cumulative_trapezoid(rate, _LOGITS, initial=0)


def inclusions(profile: Profile) -> Floats:
    """Share of each bin's items that is listed, with a row for each shape."""
    lengths = (profile.size + 1) / _SHAPES[:, 2:]
    tables = zip(logit(profile.ranks / lengths), _unlisted_above(), strict=True)
    unlisted = lengths * np.array([np.interp(at, _LOGITS, table) for at, table in tables])
    return profile.counts / (profile.counts + np.diff(unlisted))
