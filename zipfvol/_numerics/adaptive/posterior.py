"""One Kalman filter an account, run down the bins of a list."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel, log_ndtr, softmax

from ..sample import Floats, Indices
from .accounts import FLOOR, Accounts
from .drift import Drift, advance
from .fade import inclusions
from .profile import Profile

_FIRST_SLOPE, _FIRST_SLOPE_SD = 1.7, 1.2  # vague, so that the list decides
_FADE_MISFIT = 0.05  # relative error of a fade shape's log inclusion
_SINGLETON_SD = 0.4  # typos and one-offs make the number of ones a law to itself
_MIN_INCLUSION = 0.3  # a thinner bin is predicted rather than scaled up


@dataclass(frozen=True)
class Posterior:
    """Each array has the accounts on its last axis."""

    weights: Floats
    inclusion: Floats  # by bin
    shift: Floats  # mean noise added to each volume
    anchor: Indices  # the last bin that the account relies on
    depth: Floats  # of the middle of that bin
    state: Floats  # there, shape (3, accounts)
    covariance: Floats  # shape (3, 3, accounts)


def infer(profile: Profile, accounts: Accounts, drift: Drift) -> Posterior:
    inclusion = np.vstack([np.ones((2, len(profile.counts))), inclusions(profile)])
    inclusion = inclusion[accounts.ending].T
    shift = accounts.noise_floor * profile.edges[-1]
    depths, levels, variances = _observations(profile, accounts, inclusion, shift)

    constants, size = drift.constants, len(shift)
    state = np.array([levels[0], *np.full((size, 2), [_FIRST_SLOPE, constants.settled_slope]).T])
    covariance = np.zeros((3, 3, size))
    covariance[0, 0] = variances[0]
    covariance[1, 1], covariance[2, 2] = _FIRST_SLOPE_SD**2, constants.settled_spread**2
    states, covariances, log_weights = [state], [covariance], np.log(accounts.prior)
    last = len(levels) - 1
    for index in range(1, last + 1):
        length = depths[index] - depths[index - 1]
        state, *step = drift.step(state, depths[index], length, accounts.unrest)
        covariance = _propagate(covariance, length, *step)
        surprise, spread = levels[index] - state[0], covariance[0, 0] + variances[index]
        evidence = -(surprise**2 / spread + np.log(2 * np.pi * spread)) / 2
        if index == last and profile.ends_in_heap:
            evidence = 0
        elif index == last and profile.ends_in_tie:
            # A row limit lists a uniformly random share of the last value's items.
            partial = surprise + spread / 2 + log_ndtr(-(surprise + spread) / np.sqrt(spread))
            evidence = np.where(accounts.is_cut & (accounts.ending != FLOOR), partial, evidence)
        log_weights = log_weights + evidence
        gain = covariance[0] / spread
        state, covariance = state + gain * surprise, covariance - gain[:, None] * covariance[0]
        states.append(state)
        covariances.append(covariance)

    anchor = np.maximum(np.count_nonzero(inclusion >= _MIN_INCLUSION, axis=0) - 1, 0)
    if profile.ends_in_tie:
        anchor = np.where(accounts.ending == FLOOR, last, np.minimum(anchor, last - 1))
    each = np.arange(size)
    return Posterior(
        weights=softmax(log_weights),
        inclusion=inclusion,
        shift=shift,
        anchor=anchor,
        depth=depths[anchor, each],
        state=np.array(states)[anchor, :, each].T,
        covariance=np.moveaxis(np.array(covariances)[anchor, :, :, each], 0, -1),
    )


def _observations(
    profile: Profile, accounts: Accounts, inclusion: Floats, shift: Floats
) -> tuple[Floats, Floats, Floats]:
    """Depth of the middle of each bin, the log density there, and its variance."""
    edges, counts = profile.edges[:, None] - shift, profile.counts[:, None]
    widths = np.log(edges[:-1] / edges[1:])
    mean_slope = np.log(profile.ranks[-1] / profile.ranks[0]) / widths.sum(axis=0)
    rise = np.minimum(mean_slope * widths, 20)
    levels = np.log(counts / inclusion / widths / exprel(rise)) + rise / 2

    # Added noise moves items between bins, which brings their counts closer to chance.
    mixing = np.minimum(0.65 * shift / (edges[1:] * widths), 1 - accounts.dispersion)
    dispersion = 1 - inclusion * (1 - accounts.dispersion - mixing)
    variances = dispersion / counts + (accounts.dispersion / counts) ** 2 + 1 / (6 * counts**2)
    variances += accounts.lumpiness**2 + (_FADE_MISFIT * np.log(inclusion)) ** 2
    if profile.ends_in_ones:
        variances[-1] += _SINGLETON_SD**2
    # No list is exact to better than this, however many items it has.
    return widths / 2 - np.log(edges[:-1]), levels, variances + 1e-5


def _propagate(
    covariance: Floats, length: Floats, remains: Floats, gain: Floats, variance: Floats
) -> Floats:
    for _ in range(2):  # the rows, then the columns
        covariance = advance(covariance, length, remains, gain).swapaxes(0, 1)
    covariance[:2, :2] += variance * np.array(
        [[length**2 / 3, length / 2], [length / 2, length**0]]
    )
    return covariance
