"""Ways in which a list can thin out towards its end.

An item is listed with chance (1 - u**lateness)**steepness, where u is the share of the list
that lies above it. That share is observed, so each shape gives every bin a known inclusion.
"""

from __future__ import annotations

from functools import cache
from itertools import product

import numpy as np
from scipy.integrate import cumulative_trapezoid
from scipy.special import expit, log_expit, logit

from ..sample import Floats
from .profile import Profile

SHAPES = np.array(list(product((1, 2, 3, 5, 9, 20), (0.8, 1.0, 1.2, 1.5, 2.0))))
_LOGITS = np.linspace(-14, 36, 2000)


@cache
def _unlisted_above() -> Floats:
    """For each shape, unlisted items above share u, in units of the length of the list."""
    lateness, steepness = SHAPES.T[:, :, None]
    listed = (-np.expm1(lateness * log_expit(_LOGITS))) ** steepness
    rate = (1 / listed - 1) * expit(_LOGITS) * expit(-_LOGITS)
    return cumulative_trapezoid(rate, _LOGITS, initial=0)


def inclusions(profile: Profile) -> Floats:
    """Share of each bin's items that is listed, with a row for each shape."""
    length = profile.size + 1
    logits = logit(profile.ranks / length)
    unlisted = length * np.array([np.interp(logits, _LOGITS, row) for row in _unlisted_above()])
    return profile.counts / (profile.counts + np.diff(unlisted))
