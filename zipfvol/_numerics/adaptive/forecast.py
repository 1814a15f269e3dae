"""Simulated curves below a list, from the filter's posterior and the population's prior."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import exprel, log_ndtr, ndtr

from ..population.scale import BELOW_ONE_COUNT
from ..population.variates import normal
from ..sample import Floats
from .observation import SINGLETON_SD
from .priors import PopulationPrior

# 45 e-folds, finest next to the list. Each draw takes the same steps from its own start, so that
# a change in the list's bins does not deal it other random numbers.
_STEPS = 0.15 * 1.12 ** np.arange(32)
_DEPTHS = np.append(0, np.cumsum(_STEPS))
MIN_EXPONENT = 0.1  # a flatter density has no Zipf law to follow or to report
_LOG_EXPONENT_RANGE = (-6.0, 2.5)  # from a curve that has ended to one steeper than any seen
_MAX_LOG_RANK = 500.0  # keeps exp() finite
_MIN_HEADROOM = 0.3  # e-folds; a population that ended sooner would show it in the list
# Counts drawn around a rank law have fewer ones than its line if the law ends near there, and
# more if it goes on, as each of its many rarer items may be seen once. A law with a beta below 1
# must end. So the most ones, over the line's, go from the first figure to the second with slope.
_FEWEST_ONES, _MOST_ONES, _AT_SLOPES = 0.3, (12.0, 2.1), (0.8, 1.2)
TYPICAL_REACH = 1500  # the items of an exact law that ends, over those in the list


@dataclass(frozen=True)
class Start:
    """Where each simulated curve leaves the list. The draws are on the last axis."""

    volume: Floats
    rank: Floats  # items above that volume, listed or not
    level: Floats  # log items an e-fold
    slope: Floats  # of the level, by depth
    volatility: Floats  # relative to the prior's; 0 is an exact Zipf law
    is_rank_law: NDArray[np.bool_]  # that law also sets each item's volume, as in a simulation

    @property
    def is_zipf(self) -> NDArray[np.bool_]:
        return self.volatility == 0


def forecast(
    start: Start, prior: PopulationPrior, edges: Floats, *, has_unit: bool, is_counted: bool
) -> Floats:
    """Count and volume of the simulated items between neighbouring `edges`.

    The result has the shape (2, cells, *draws). `has_unit` says that a volume of 1 is one count,
    and `is_counted` that the items have whole counts.
    """
    depths = np.maximum(np.log(start.volume) - np.log(edges), 0)
    n_steps = min(int(np.searchsorted(_DEPTHS, depths.max())) + 1, len(_STEPS))
    log_ranks = _simulate_log_ranks(start, prior, n_steps, has_unit)
    counts, volumes = np.diff(_totals_down_to(depths, log_ranks, start.volume), axis=1).clip(0)
    if is_counted:
        value = edges[1:] + 0.5
        factors = _small_count_factors(start, value)
        counts = counts * factors
        volumes = np.where(edges[:-1] - edges[1:] == 1, counts * value, volumes * factors)
    return np.array([counts, volumes])


def _small_count_factors(start: Start, values: Floats) -> Floats:
    """The items with each of these counts, over those that the curve gives."""
    variates = normal("singletons", start.slope.shape[-1])
    most = np.maximum(np.interp(start.slope, _AT_SLOPES, _MOST_ONES), _ones_of_typical_law(start))
    log_ones = np.log(_FEWEST_ONES) + ndtr(variates) * np.log(most / _FEWEST_ONES)
    of_others = SINGLETON_SD * variates * (values == 1)
    return np.exp(np.where(start.is_rank_law, log_ones / values, of_others))


def _ones_of_typical_law(start: Start) -> Floats:
    """The ones of a law of the typical size, over the line's.

    The line stops where the mean count is a half. Each rarer item adds about its mean to the ones.
    """
    slope = start.slope.clip(MIN_EXPONENT)
    # In e-folds of rank, from where the line stops to the last item.
    beyond = np.maximum(np.log(TYPICAL_REACH) - slope * np.log(start.volume / BELOW_ONE_COUNT), 0)
    of_rarer = BELOW_ONE_COUNT * beyond * exprel((1 - 1 / slope) * beyond)
    of_line = 1 - (BELOW_ONE_COUNT / (BELOW_ONE_COUNT + 1)) ** slope
    return 1 + of_rarer / of_line


def _simulate_log_ranks(
    start: Start, prior: PopulationPrior, n_steps: int, has_unit: bool
) -> Floats:
    """The equation of priors.py, solved step by step."""
    n_draws = start.level.shape[-1]
    is_zipf = start.is_zipf
    # A Zipf law goes by its density alone, so that missing top items do not tilt it.
    exponent = np.where(is_zipf, start.slope.clip(MIN_EXPONENT), np.exp(start.level) / start.rank)
    log_exponent, trend = np.log(exponent), start.slope - exponent
    log_ranks = [start.level - log_exponent]

    settled = np.log(prior.settled_exponent) + prior.settled_spread * normal("settled", n_draws)
    shift = prior.small_count_shift + prior.small_count_spread * normal("shift", n_draws)
    smallness = has_unit * _smallness(start.volume, prior)
    headroom = _MIN_HEADROOM - prior.mean_headroom * log_ndtr(normal("size", n_draws))
    # An exact law stops abruptly instead, which is left to endings.py.
    log_size = np.where(is_zipf, np.inf, log_ranks[0] + headroom)

    for index, length in enumerate(_STEPS[:n_steps]):
        trend_gain = -prior.trend_memory * np.expm1(-length / prior.trend_memory)
        next_smallness = has_unit * _smallness(start.volume * np.exp(-_DEPTHS[index + 1]), prior)
        drift = trend * trend_gain + shift * (next_smallness - smallness)
        reverted = -np.expm1(-prior.reversion * np.exp(log_exponent / 2) * length)
        spread = prior.volatility * start.volatility * np.sqrt(length * (1 - reverted))
        noise = spread * normal(f"step {index}", n_draws)
        moved = log_exponent + reverted * (settled - log_exponent) + drift + noise
        moved = np.where(is_zipf, log_exponent, moved.clip(*_LOG_EXPONENT_RANGE))

        room = -np.expm1(np.minimum(log_ranks[-1] - log_size, 0))
        growth = np.exp((log_exponent + moved) / 2) * room * length
        log_ranks.append(np.minimum(log_ranks[-1] + growth, _MAX_LOG_RANK))
        log_exponent, smallness = moved, next_smallness
        trend = trend * np.exp(-length / prior.trend_memory)
    return np.array(log_ranks)


def _smallness(volumes: Floats, prior: PopulationPrior) -> Floats:
    return (prior.small_count / np.hypot(prior.small_count, volumes)) ** 2


def _totals_down_to(depths: Floats, log_ranks: Floats, top_volume: Floats) -> Floats:
    """Count and volume from each curve's start, with a Zipf law within each step."""
    n_steps = len(log_ranks) - 1
    by_step = (n_steps, *[1] * top_volume.ndim)
    lengths, tops = _STEPS[:n_steps].reshape(by_step), _DEPTHS[:n_steps].reshape(by_step)
    exponents, ranks = np.diff(log_ranks, axis=0) / lengths, np.exp(log_ranks[:-1])
    volume_rates = exponents * ranks * top_volume * np.exp(-tops)
    volumes = volume_rates * lengths * exprel((exponents - 1) * lengths)
    volumes_above = np.cumsum([np.zeros_like(top_volume), *volumes[:-1]], axis=0)

    step = np.minimum(np.searchsorted(_DEPTHS, depths, side="right"), n_steps) - 1
    exponent, rank, rate, volume_above = (
        np.take_along_axis(each, step, axis=0)
        for each in (exponents, ranks, volume_rates, volumes_above)
    )
    rest = depths - _DEPTHS[step]
    count = rank * np.exp(exponent * rest) - ranks[0]
    return np.array([count, volume_above + rate * rest * exprel((exponent - 1) * rest)])
