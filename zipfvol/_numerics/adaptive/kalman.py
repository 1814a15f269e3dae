"""One Kalman filter a hypothesis, run down the bins of a list.

The state is a local linear trend: the level, which is the log of the items an e-fold, and its
slope by depth. Over a step of length h,

    slope' = typical + (slope - typical) exp(-damping h) + noise
    level' = level + the integral of the slope

Under an exact Zipf law the slope is constant.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel, softmax

from ..sample import Floats, Indices
from .clicks import N_CLICK_VARIANTS
from .hypotheses import Hypotheses
from .observation import Observations, log_likelihood, log_likelihood_of_tie
from .priors import Smoothness
from .profile import Profile
from .selection import Selection

_FIRST_SLOPE, _FIRST_SLOPE_SD = 1.7, 1.2  # vague, so that the list decides
_RANK_LAW_SLOPE, _RANK_LAW_SLOPE_SD = 1.2, 0.45  # people simulate a beta of about 0.5 to 3
_DAMPING = 0.3  # an e-fold; the filter then looks about a decade up the list
_NOISY_SLOPES = (0.4, 3.0)  # the noise grows as the root of the slope within this range
_MIN_INCLUSION = 0.3  # a thinner bin is predicted rather than scaled up
_MIN_INCLUSION_BY_CLICKS = 0.1  # lower, as that law gives the unlisted items and not just a factor


@dataclass(frozen=True)
class Posterior:
    """Each array has the hypotheses on its last axis."""

    weights: Floats
    anchor: Indices  # the last bin that the hypothesis relies on
    state: Floats  # in the middle of that bin, shape (2, hypotheses)
    covariance: Floats  # shape (2, 2, hypotheses)


def run_filter(
    profile: Profile, hypotheses: Hypotheses, observed: Observations, smoothness: Smoothness
) -> Posterior:
    n_bins, n_hypotheses = observed.levels.shape
    slope = np.where(hypotheses.is_rank_law, _RANK_LAW_SLOPE, _FIRST_SLOPE)
    slope_sd = np.where(hypotheses.is_rank_law, _RANK_LAW_SLOPE_SD, _FIRST_SLOPE_SD)
    state, covariance = np.array([observed.levels[0], slope]), np.zeros((2, 2, n_hypotheses))
    covariance[0, 0], covariance[1, 1] = observed.variances[0], slope_sd**2
    states, covariances, log_weights = [state], [covariance], np.log(hypotheses.prior)
    for index, length in enumerate(np.diff(observed.depths, axis=0), 1):
        state, covariance = _predict(state, covariance, length, hypotheses.volatility, smoothness)
        innovation = observed.levels[index] - state[0]
        variance = covariance[0, 0] + observed.variances[index]
        if index == n_bins - 1 and profile.ends_in_tie:
            log_weights = log_weights + log_likelihood_of_tie(innovation, variance, hypotheses)
        else:
            log_weights = log_weights + log_likelihood(innovation, variance)
        gain = covariance[0] / variance
        state, covariance = state + gain * innovation, covariance - gain[:, None] * covariance[0]
        states.append(state)
        covariances.append(covariance)

    anchor, each = _anchors(profile, hypotheses, observed), np.arange(n_hypotheses)
    return Posterior(
        weights=_weights(log_weights, hypotheses),
        anchor=anchor,
        state=np.array(states)[anchor, :, each].T,
        covariance=np.moveaxis(np.array(covariances)[anchor, :, :, each], 0, -1),
    )


def _weights(log_weights: Floats, hypotheses: Hypotheses) -> Floats:
    if not hypotheses.selects(Selection.CLICKS).all():
        return softmax(log_weights)
    # A variant of a cut by clicks fills the bins with its own smooth curve, so a good fit is no
    # evidence for it. Each keeps its prior, and the list weighs only the kinds of curve.
    by_variant = softmax(log_weights.reshape(N_CLICK_VARIANTS, -1), axis=1)
    return by_variant.ravel() / N_CLICK_VARIANTS


def _predict(
    state: Floats, covariance: Floats, length: Floats, volatility: Floats, smoothness: Smoothness
) -> tuple[Floats, Floats]:
    damping = _DAMPING * length * (volatility > 0)
    persistence, reach = np.exp(-damping), length * exprel(-damping)

    def transition(deviation: Floats) -> Floats:
        return np.array([deviation[0] + reach * deviation[1], persistence * deviation[1]])

    (level, slope), typical = state, smoothness.typical_slope
    state = transition(np.array([level + typical * length, slope - typical]))
    state[1] += typical
    noise = (smoothness.slope_noise * volatility) ** 2 * slope.clip(*_NOISY_SLOPES) * length
    integrated = np.array([[length**2 / 3, length / 2], [length / 2, np.ones_like(length)]])
    return state, transition(transition(covariance).swapaxes(0, 1)) + noise * integrated


def _anchors(profile: Profile, hypotheses: Hypotheses, observed: Observations) -> Indices:
    last = len(profile.counts) - 1
    needed = np.where(
        hypotheses.selects(Selection.CLICKS), _MIN_INCLUSION_BY_CLICKS, _MIN_INCLUSION
    )
    anchor = np.maximum(np.count_nonzero(observed.inclusion >= needed, axis=0) - 1, 0)
    if not profile.ends_in_tie:
        return anchor
    return np.where(hypotheses.selects(Selection.FLOOR), last, np.minimum(anchor, last - 1))
