"""Simulated populations that agree with a list, as the items that the list does not show."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import exprel, ndtri

from ..sample import Floats
from .accounts import Accounts
from .drift import Drift
from .posterior import Posterior
from .profile import Profile

N_DRAWS = 1001  # odd, so that the median is one draw
_STEPS_BELOW = 0.15 * 1.07 ** np.arange(45)  # 43 e-folds, finest next to the list
_MAX_STEPS = 120
_MAX_LEVEL = 600.0  # keeps exp() finite


@dataclass(frozen=True)
class Extension:
    """Each array but `edges` has the draws on its last axis."""

    edges: Floats  # descending
    unlisted: Floats  # count and volume above each edge, shape (2, edges, draws)
    cutoffs: Floats  # where each draw leaves the list
    slopes: Floats  # its slope there
    luck: Floats  # a spare standard normal variate


@cache
def _variates() -> Floats:
    """One fixed, stratified set of normal variates, so that a fit needs no seed."""
    grid = ndtri((np.arange(N_DRAWS) + 0.5) / N_DRAWS)
    return np.random.default_rng(0).permuted(np.tile(grid, (_MAX_STEPS + 4, 1)), axis=1)


def extend(
    profile: Profile, accounts: Accounts, posterior: Posterior, drift: Drift, is_whole: bool
) -> Extension:
    quantiles = (np.arange(N_DRAWS) + 0.5) / N_DRAWS
    drawn = np.searchsorted(np.cumsum(posterior.weights), quantiles)
    anchor, unrest, variates = posterior.anchor[drawn], accounts.unrest[drawn], _variates()
    state = posterior.state[:, drawn] + _correlated(posterior.covariance[..., drawn], variates[:3])
    first_slopes, cutoffs = state[1], profile.edges[anchor + 1]

    edges = _edges(profile, is_whole)
    # A draw stands still until the edges pass its own start, which added noise moves down.
    depths = -np.log(np.minimum(edges[:, None], cutoffs - posterior.shift[drawn]))
    lengths = np.diff(depths, axis=0, prepend=posterior.depth[None, drawn])
    levels = np.empty_like(depths)
    first = anchor.min() + 1
    lengths[first] = lengths[0]
    for index in range(first, len(edges)):
        length = lengths[index]
        state, _, _, variance = drift.step(state, depths[index], length, unrest)
        kick = np.sqrt(variance) * variates[4 + index]
        state[0] += kick * length / 2
        state[1] += kick
        levels[index] = state[0]
    levels[:first] = levels[first]
    predicted, means = _integrate(depths, levels.clip(-_MAX_LEVEL, _MAX_LEVEL))
    if is_whole:
        is_one_value = edges[:-1] - edges[1:] == 1
        means[is_one_value] = edges[1:][is_one_value, None] + 0.5

    n_bins = len(profile.counts)
    listed = profile.counts[:, None]
    is_trusted = np.arange(n_bins)[:, None] <= anchor
    completed = np.where(is_trusted, listed / posterior.inclusion[:, drawn], predicted[:n_bins])
    if profile.ends_in_heap:
        # The heap's surplus is the first of the items below it, which are thus listed already.
        surplus = np.maximum(listed[-1] - completed[-1], 0)
        beyond = np.maximum(np.cumsum(predicted[n_bins:], axis=0) - surplus, 0)
        predicted[n_bins:] = np.diff(beyond, axis=0, prepend=0)
    predicted[:n_bins] = np.maximum(completed - listed, 0)
    middles = np.sqrt(profile.edges[1:]) * np.sqrt(profile.edges[:-1])
    means[:n_bins] = np.where(is_trusted, middles[:, None], means[:n_bins])
    unlisted = np.zeros((2, len(edges), N_DRAWS))
    np.cumsum([predicted, predicted * means], axis=1, out=unlisted[:, 1:])
    return Extension(edges, unlisted, cutoffs, first_slopes, variates[3])


def _correlated(covariance: Floats, variates: Floats) -> Floats:
    jitter = 1e-12 * np.eye(3)
    factors = np.linalg.cholesky(np.moveaxis(covariance, -1, 0) + jitter)
    return np.einsum("dij,jd->id", factors, variates)


def _edges(profile: Profile, is_whole: bool) -> Floats:
    below = profile.edges[-1] * np.exp(-np.cumsum(_STEPS_BELOW))
    if is_whole:
        below = np.unique(np.append(np.ceil(below), [1, 2, 3]))[::-1] - 0.5
    return np.append(profile.edges, below[below < profile.edges[-1]])


def _integrate(depths: Floats, levels: Floats) -> tuple[Floats, Floats]:
    """Items between neighbouring depths and their mean volume, with the level linear between."""
    widths, rises = np.diff(depths, axis=0), np.diff(levels, axis=0)
    growth = exprel(rises)
    return np.exp(levels[:-1]) * widths * growth, np.exp(-depths[:-1]) * exprel(
        rises - widths
    ) / growth
