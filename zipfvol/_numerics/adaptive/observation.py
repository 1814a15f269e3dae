"""The observation model: what each bin's count says of the population's density there."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel, log_ndtr

from ..sample import Floats
from .hypotheses import Hypotheses
from .profile import Profile
from .selection import Clues, Selection, passed_over

_FADE_MISFIT = 0.05  # relative error of a fade shape's log inclusion probability
SINGLETON_SD = 0.4  # typos and one-offs make the number of ones a law to itself
_MIN_VARIANCE = 1e-5  # no list is exact to better than 0.3%, however many items it has
# The mean difference of two errors: of uniform ones over their mean, and of normal ones over
# their standard deviation.
_OF_UNIFORM, _OF_NORMAL = 2 / 3, 2 / np.sqrt(np.pi)


@dataclass(frozen=True)
class Observations:
    """Arrays have a row for each bin and a column for each hypothesis."""

    unlisted: Floats  # with a first row for the head, above the bins
    inclusion: Floats
    shift: Floats  # mean noise added to each volume, by hypothesis
    widths: Floats  # in e-folds
    depths: Floats  # of the middle of each bin
    levels: Floats  # log items an e-fold, there
    variances: Floats


def observe(profile: Profile, hypotheses: Hypotheses, clues: Clues) -> Observations:
    unlisted = passed_over(profile, clues)[hypotheses.variant].T
    shift = hypotheses.noise_floor * profile.edges[-1]
    edges, counts = profile.edges[:, None] - shift, profile.counts[:, None]
    inclusion = counts / (counts + unlisted[1:])
    widths = np.log(edges[:-1] / edges[1:])

    # The density rises across a bin, so its mean is above its value in the middle.
    rise = widths * np.log(profile.ranks[-1] / profile.ranks[0]) / widths.sum(axis=0)
    levels = np.log(counts / inclusion / widths / exprel(-rise)) - rise / 2

    # Random selection brings the counts of evenly spaced items closer to chance, as noise does.
    dispersion = _dispersion(hypotheses, shift, edges[1:], widths)
    chance = (1 - inclusion * (1 - dispersion)) / counts + (dispersion / counts) ** 2
    # Items come whole, so each fixed edge of a bin is off by a uniform fraction of one.
    wholeness = 2 / 12 / counts**2 * (1 if profile.is_rounded else dispersion)
    # A weighted draw has an exact shape, and a misfit would count against its thinner variants.
    fade_misfit = _FADE_MISFIT * ~hypotheses.selects(Selection.WEIGHTED_DRAW)
    misfit = hypotheses.scatter**2 + (fade_misfit * np.log(inclusion)) ** 2 + _MIN_VARIANCE
    variances = chance + wholeness + misfit
    if profile.ends_in_ones:
        variances[-1] += SINGLETON_SD**2
    return Observations(
        unlisted, inclusion, shift, widths, widths / 2 - np.log(edges[:-1]), levels, variances
    )


def _dispersion(hypotheses: Hypotheses, shift: Floats, volumes: Floats, widths: Floats) -> Floats:
    """The variance of a complete bin's count over its mean: noise / width, and at most 1."""
    of_counting = hypotheses.is_poisson * _OF_NORMAL / np.sqrt(volumes)
    noise = hypotheses.noise + of_counting + _OF_UNIFORM * shift / volumes
    return 1 / np.hypot(1, widths / noise)


def log_likelihood(innovation: Floats, variance: Floats) -> Floats:
    """Of a bin that holds just the items that the selection would list."""
    return -(innovation**2 / variance + np.log(2 * np.pi * variance)) / 2


def log_likelihood_of_tie(innovation: Floats, variance: Floats, hypotheses: Hypotheses) -> Floats:
    """Of the lowest value, which may hold fewer items than that, or more."""

    def uniform_share(log_share: Floats) -> Floats:
        return log_share + variance / 2 + log_ndtr(-(log_share + variance) / np.sqrt(variance))

    is_partial = hypotheses.selects(Selection.ROW_LIMIT, Selection.CUT_FADE)
    return np.select(
        [is_partial, hypotheses.selects(Selection.CATCH_ALL)],
        [uniform_share(innovation), uniform_share(-innovation)],
        log_likelihood(innovation, variance),
    )
