"""One fixed set of random numbers, so that a fit needs no seed and moves smoothly with the list."""

from __future__ import annotations

from functools import cache
from zlib import crc32

import numpy as np
from scipy.special import ndtri

from ..sample import Floats

N_DRAWS = 1001  # odd, so that the median is one draw
N_FEW_DRAWS = 301  # where each is slow to make; still enough for the 5% and 95% quantiles
_MAX_POISSON = 1e4  # above this many items, their chance variation is nothing


def strata(n_draws: int) -> Floats:
    """Evenly spread probabilities, ascending."""
    return (np.arange(n_draws) + 0.5) / n_draws


@cache
def normal(purpose: str, n_draws: int) -> Floats:
    """Stratified standard normal variates, shuffled independently for each purpose."""
    return np.random.default_rng(crc32(purpose.encode())).permutation(ndtri(strata(n_draws)))


def luck(expected: Floats, rng: np.random.Generator) -> Floats:
    """A Poisson number of items over each expected one, which matters where they are few."""
    is_few, ratios = (expected > 0) & (expected < _MAX_POISSON), np.ones(expected.shape)
    ratios[is_few] = rng.poisson(expected[is_few]) / expected[is_few]
    return ratios


def as_all_draws(draws: Floats) -> Floats:
    """Fewer draws on the last axis are repeated."""
    return draws[..., np.arange(N_DRAWS) * draws.shape[-1] // N_DRAWS]
