"""How the density of a population changes with depth.

The state is (log items an e-fold, its slope, the slope that it settles to). The slope relaxes
towards the settled one and wanders on the way.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, exprel

from ..sample import Floats
from .constants import Constants

_TOP_SPEED = 2.0  # relaxations an e-fold
_WANDER_SLOPES = (0.4, 3.0)  # the wander grows as the root of the slope within this range


@dataclass(frozen=True)
class Drift:
    constants: Constants
    count_unit: float  # the volume of one count

    def step(
        self, state: Floats, depth: Floats, length: Floats, unrest: Floats
    ) -> tuple[Floats, Floats, Floats, Floats]:
        """The expected state after `length`, and what a filter needs to know of the step.

        Those are the share of the slope's excess that remains, the log density gained per unit
        of that excess, and the variance added to the slope.
        """
        level, slope, _ = state
        constants = self.constants
        small_counts = np.logaddexp(0, depth + np.log(constants.drift_volume * self.count_unit))
        crowding = (level - np.log(constants.drift_density)) / 2 - small_counts
        relaxation = (unrest > 0) * _TOP_SPEED * expit(crowding) * length
        remains, gain = np.exp(-relaxation), length * exprel(-relaxation)
        variance = constants.wander**2 * slope.clip(*_WANDER_SLOPES) * (1 + remains**2) / 2
        return advance(state, length, remains, gain), remains, gain, unrest**2 * variance * length


def advance(state: Floats, length: Floats, remains: Floats, gain: Floats) -> Floats:
    """The linear map of one step, applied along the first axis."""
    level, slope, settled = state
    excess = slope - settled
    return np.array([level + settled * length + excess * gain, settled + excess * remains, settled])
