"""How the items that a list lacks divide among its groups.

A group's share of the items at a depth x below the list's end is taken as proportional to
exp(level + slope x). Both are fitted to the listed items, those near the end weighing most. Each
draw of the whole's unlisted items is then divided by a draw of the shares, so the groups have the
whole's cut, origin and totals, and their common error cancels when they are compared.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..sample import Floats, GroupRows, Indices
from ..target import Target
from ..units import ROUND_OFF
from .model import AdaptiveModel
from .overlap import Overlap
from .variates import as_all_draws

_END_SHARE = 0.02  # of the items may lie below the list's end, as stragglers
_BIN_WIDTH = 0.1  # e-folds
_MEMORY = 1.5  # e-folds up the list over which an item's weight falls by a factor of e
_PSEUDO_COUNT = 0.3  # at the list's end, so that a group with no item there may have some below
_SLOPE_SD_RANGE = (0.25, 2.0)  # between groups; within it, the groups themselves set the prior
# A few groups say little of that spread, so a usual one counts for as much as this many.
_USUAL_SLOPE_SD, _USUAL_GROUPS = 0.6, 2
# Below the list a slope may change: by the first figure, and by the second of itself.
_SLOPE_DRIFT, _RELATIVE_DRIFT = 0.1, 0.4
_NEWTON_STEPS = 30
_MAX_EXPONENT = 100.0  # keeps exp() finite
_MAX_POISSON = 1e4  # above this many items, their chance variation is nothing


@dataclass(frozen=True)
class _Trends:
    means: Floats  # level and slope, shape (groups, 2)
    covariances: Floats


class GroupModel:
    """A fitted model's totals at some thresholds, by group. Volumes are in the input's unit."""

    def __init__(self, model: AdaptiveModel, rows: GroupRows, thresholds: Floats) -> None:
        volumes, item_volumes = model.in_unit(rows.volumes), model.in_unit(rows.item_volumes)
        rows = replace(rows, volumes=volumes, item_volumes=item_volumes)
        thresholds = model.in_unit(thresholds)
        self._units = np.array([1, model.unit])[:, None, None]
        self._listed, self._variances = _listed_by_group(model, rows, thresholds)
        end = np.quantile(item_volumes, _END_SHARE, weights=rows.counts, method="inverted_cdf")
        self._trends = _fit_trends(_depths(item_volumes, end), rows.counts, rows.groups)
        self._overlap = _overlap_near(end, model, rows)

        lowest = model.edge_of(thresholds)
        n_cells = max(np.count_nonzero(_parts_above(model.edges, lowest).any(axis=0)), 1)
        self._draws = as_all_draws(model.draws_with_gaps()[:, :n_cells])
        self._middles = model.middles[:n_cells]
        edges_within = self._overlap.volumes_within(model.edges[:n_cells])
        self._above = np.array(
            [[_parts_above(edges, lowest) for edges in edges_within]] * len(Target)
        )
        # Each draw lacks items in the head in proportion to those listed there.
        shares_of_head = np.minimum(self._listed.sum(axis=0) / model.listed_totals[:, :1], 1)
        self._above[..., 0] = shares_of_head[:, None]
        self._depths = np.log(end / self._middles[:, None])
        every_group = range(len(self._trends.means))
        self._sum_of_weights = sum(map(self._weights, every_group))
        self._sum_of_central_weights = sum(map(self._central_weights, every_group))

    def _unlisted(self, group: int, shares: Floats) -> tuple[Floats, Floats]:
        """The group's part of the whole's draws, and how much of each cell reaches each threshold.

        Their shapes are (2, cells, draws) and (2, thresholds, cells).
        """
        factors = self._overlap.factors(group, self._middles)
        of_cells = factors.sum(axis=1)
        above = np.einsum("kbc,kbtc->ktc", factors / of_cells[:, None], self._above)
        return self._draws * shares * of_cells[..., None], above

    def _central_weights(self, group: int) -> Floats:
        level, slope = self._trends.means[group]
        return np.exp((level + slope * self._depths).clip(-_MAX_EXPONENT, _MAX_EXPONENT))

    def _weights(self, group: int) -> Floats:
        """Proportional to the group's share of each cell, in each draw."""
        rng, n_draws = np.random.default_rng([0, group]), self._draws.shape[-1]
        mean, covariance = self._trends.means[group], self._trends.covariances[group]
        level, slope = rng.multivariate_normal(mean, covariance, n_draws, check_valid="ignore").T
        drift = rng.normal(0, np.hypot(_SLOPE_DRIFT, _RELATIVE_DRIFT * mean[1]), n_draws)
        exponents = level + slope * self._depths + drift * self._depths.clip(0)
        return np.exp(exponents.clip(-_MAX_EXPONENT, _MAX_EXPONENT))

    @property
    def held(self) -> Floats:
        """Count and volume of the listed items, shape (groups, 2, thresholds)."""
        return self._listed * self._units[..., 0]

    def added_and_draws(self, group: int) -> tuple[Floats, Floats]:
        """What the group typically has beyond `held`, with no luck of its own; and its `draws`."""
        share = self._central_weights(group) / self._sum_of_central_weights
        expected, above = self._unlisted(group, share)
        added = np.median(above @ expected, axis=-1)
        return added * self._units[..., 0], self.draws(group)

    def draws(self, group: int) -> Floats:
        """Draws of the group's count and volume, shape (2, thresholds, draws)."""
        rng = np.random.default_rng([1, group])
        expected, above = self._unlisted(group, self._weights(group) / self._sum_of_weights)
        is_few = (expected[0] > 0) & (expected[0] < _MAX_POISSON)
        few = expected[0][is_few]
        expected[:, is_few] *= rng.poisson(few) / few
        errors = np.sqrt(self._variances[group])[..., None] * rng.normal(size=expected.shape[-1])
        totals = self._listed[group][..., None] + errors + above @ expected
        return totals.clip(0) * self._units


def _listed_by_group(model: AdaptiveModel, rows: GroupRows, thresholds: Floats) -> Floats:
    """Totals and the variances of their rounding, shape (2, groups, 2, thresholds)."""
    at, is_all = model.listed.index_of(rows.item_volumes), rows.volumes == rows.item_volumes

    def sums(target: Target, threshold: float) -> list[ArrayLike]:
        terms, variances = model.listed.per_item(target, threshold)
        # Only the items' rounding is known, so a part of one is taken at face value.
        of_parts = target.of(rows.volumes) * (rows.volumes >= threshold)
        by_row = np.where(is_all, terms[at], of_parts), variances[at] * is_all
        return [np.bincount(rows.groups, rows.counts * each) for each in by_row]

    return np.transpose([[sums(target, t) for t in thresholds] for target in Target], (2, 3, 0, 1))


def _depths(volumes: Floats, end: float) -> Floats:
    """In e-folds below the list's end, so that they are negative."""
    return np.log(end / volumes).clip(max=0)


def _overlap_near(end: float, model: AdaptiveModel, rows: GroupRows) -> Overlap:
    volumes, counts, _ = model.listed.points
    if np.isclose(rows.counts.sum(), counts.sum(), rtol=ROUND_OFF):
        return Overlap(np.ones(1), np.ones((len(rows.names), 1)), model.is_counted)
    weights = rows.counts * np.exp(_depths(rows.item_volumes, end) / _MEMORY)
    n_items = float(counts @ np.exp(_depths(volumes, end) / _MEMORY))
    return Overlap.of(rows, weights, n_items, model.is_counted)


def _parts_above(edges: Floats, thresholds: Floats) -> Floats:
    """The part of each cell that lies above each threshold, shape (thresholds, cells)."""
    reach = np.log(edges[:-1] / thresholds[:, None]) / np.log(edges[:-1] / edges[1:])
    return np.column_stack([thresholds <= edges[0], reach.clip(0, 1)])


def _fit_trends(depths: Floats, counts: Floats, groups: Indices) -> _Trends:
    """A Poisson regression for each group, whose slope has a prior that all groups set."""
    steps, bins = np.unique(np.rint(depths / _BIN_WIDTH), return_inverse=True)
    table = np.zeros((groups.max() + 1, len(steps)))
    np.add.at(table, (groups, bins), counts)
    table *= np.exp(steps * _BIN_WIDTH / _MEMORY)
    table[:, -1] += _PSEUDO_COUNT
    design = np.column_stack([np.ones(len(steps)), steps * _BIN_WIDTH])

    free = _regress(table, design, _SLOPE_SD_RANGE[1])
    slopes, variances = free.means[:, 1], free.covariances[:, 1, 1]
    precisions = 1 / (variances + _SLOPE_SD_RANGE[0] ** 2)
    excess = np.average(slopes**2 - variances, weights=precisions)
    variance = np.average([max(excess, 0), _USUAL_SLOPE_SD**2], weights=[len(table), _USUAL_GROUPS])
    return _regress(table, design, float(np.sqrt(variance).clip(*_SLOPE_SD_RANGE)))


def _regress(table: Floats, design: Floats, slope_sd: float) -> _Trends:
    exposure, precision = table.sum(axis=0), np.diag([0, slope_sd**-2])
    means = np.column_stack([np.log(table.sum(axis=1) / table.sum()), np.zeros(len(table))])
    for _ in range(_NEWTON_STEPS):
        expected = exposure * np.exp(means @ design.T)
        covariances = np.linalg.inv(
            np.einsum("gb,bi,bj->gij", expected, design, design) + precision
        )
        gradients = (table - expected) @ design - means @ precision
        steps = np.einsum("gij,gj->gi", covariances, gradients)
        means += steps / np.abs(steps @ design.T).max(axis=1, keepdims=True).clip(1)
    return _Trends(means, covariances)
