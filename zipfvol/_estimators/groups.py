"""The figures of a list's groups. They add up to the list's, unless some items are in several."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._numerics.growth.growing import grow
from .._numerics.population.groups import Groups
from .._numerics.population.population import Population
from .._numerics.population.raking import shared_out
from .._numerics.population.variates import as_all_draws
from .._numerics.rounding.units import ROUND_OFF
from .._numerics.sample import Floats, GroupRows
from .._numerics.target import COUNT, VOLUME, Target
from .adaptive_fit import AdaptiveFit


class GroupFigures(NamedTuple):
    bounded: Floats  # each estimate and its bounds, shape (groups, 2, thresholds, 3)
    held_volumes: Floats  # of the listed items, shape (groups, thresholds)
    draws: Floats  # of the volumes at the lowest threshold


def group_figures(
    fit: AdaptiveFit,
    rows: GroupRows,
    unlabelled: GroupRows,
    thresholds: Floats,
    quantiles: tuple[float, float],
    repeated: tuple[Target, ...],
    run_each: Callable[[Callable[[int], Any], Sequence[int]], list[Any]],
) -> GroupFigures:
    populations_of = _maker(fit, rows, unlabelled, thresholds[0])

    def quantile(population: Population, level: float) -> list[Floats]:
        return [population.quantile(target, thresholds, level) for target in Target]

    def summarise(group: int) -> tuple[Any, Floats]:
        own, typical = populations_of(group)
        held = [own.held(target, thresholds) for target in Target]
        figures = [held, quantile(typical, 0.5), *(quantile(own, each) for each in quantiles)]
        return figures, as_all_draws(own.volume_draws(thresholds[:1, None])[0])

    summaries = run_each(summarise, range(len(rows.names)))
    held, typical, low, high = np.stack([figures for figures, _ in summaries], axis=1)
    totals = np.array([quantile(fit.population, level) for level in (0.5, *quantiles)])
    middle = _estimates(fit, thresholds, totals[0], held, typical, repeated)
    # No group has more than the whole, in its estimate or in either bound.
    middle, low, high = np.minimum([middle, low, high], totals[:, None])
    # A group may get a sliver of an item that most of its own draws lack.
    bounded = np.stack([middle, np.minimum(low, middle), np.maximum(high, middle)], axis=-1)
    return GroupFigures(bounded, held[:, VOLUME], np.array([draws for _, draws in summaries]))


def _maker(
    fit: AdaptiveFit, rows: GroupRows, unlabelled: GroupRows, lowest: float
) -> Callable[[int], tuple[Population, Population]]:
    """By its number, a group's Population from `lowest` up, and one without its luck."""
    if len(rows.names) == 1:
        return lambda group: (fit.population, fit.population)
    if (growth := fit.growth) is None:
        return Groups(fit.population.down_to(lowest), rows, unlabelled).population
    in_hand = Groups(fit.in_hand, rows, unlabelled)

    def grown(group: int) -> tuple[Population, Population]:
        whole = grow(in_hand.population(group)[0], growth, group)
        return whole, whole

    return grown


def _estimates(
    fit: AdaptiveFit,
    thresholds: Floats,
    totals: Floats,
    held: Floats,
    typical: Floats,
    repeated: tuple[Target, ...],
) -> Floats:
    """Each group's `typical` figures, made to add up to the `totals` wherever they should."""
    scale = fit.population.scale
    least = scale.least_volume(scale.edge_of(scale.in_unit(thresholds))) * scale.factor
    # In a longer log the listed items move up, so they are no fixed part of a threshold's figure.
    fixed = np.zeros_like(held) if fit.growth else held
    added, lacking = (typical - fixed).clip(0), totals - fixed.sum(axis=0)
    if not repeated:
        added = shared_out(lacking, added, held)
    elif VOLUME not in repeated and scale.is_counted and least[0] <= scale.factor:
        # The groups split each item's events, and the lowest threshold leaves none of those out.
        added[:, VOLUME] *= max(lacking[VOLUME, 0], 0) / (added[:, VOLUME, 0].sum() or 1)
    # Counts and volumes were shared out apart, yet each item has at least the threshold.
    added[:, COUNT] = np.minimum(added[:, COUNT], added[:, VOLUME] / least * (1 + ROUND_OFF))
    return np.maximum(fixed + added, held)
