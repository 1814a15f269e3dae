"""How the items that a list lacks divide among its groups.

A group's share of the items at a depth x below the list's end is taken as proportional to
exp(level + slope x). Both are fitted to the listed items, those near the end weighing most. Each
draw of the whole's unlisted items is then divided by a draw of the shares, so the groups have the
whole's cut, origin and totals, and their common error cancels when they are compared.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..rounding.units import ROUND_OFF
from ..sample import Floats, GroupRows, Indices
from ..target import COUNT, Target
from .listed import Listed
from .overlap import Overlap
from .population import Population
from .variates import as_all_draws, luck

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


@dataclass(frozen=True)
class _Trends:
    means: Floats  # level and slope, shape (groups, 2)
    covariances: Floats


class Groups:
    """Makes each group's Population when it is asked for, as there can be 20,000."""

    def __init__(self, whole: Population, rows: GroupRows, unlabelled: GroupRows) -> None:
        """The `unlabelled` items are listed, but are divided as the unlisted ones are."""
        rows, unlabelled = (_in_unit(each, whole) for each in (rows, unlabelled))
        self._rows, self._starts = rows, np.searchsorted(rows.groups, range(len(rows.names) + 1))
        self._whole = whole
        self._cells = whole.cells if whole.is_complete else as_all_draws(whole.cells)
        if len(unlabelled.counts):
            listed = whole.listed.part(
                unlabelled.volumes, unlabelled.item_volumes, unlabelled.counts
            )
            by_cell = np.diff([listed.total(target, whole.edges) for target in Target], prepend=0)
            self._cells = as_all_draws(whole.cells) + by_cell[..., None]
        end = np.quantile(rows.item_volumes, _END_SHARE, weights=rows.counts, method="inverted_cdf")
        self._trends = _fit_trends(_depths(rows.item_volumes, end), rows.counts, rows.groups)
        self._overlap = _overlap_near(end, whole, rows, unlabelled)
        self._depths = np.log(end / whole.middles[:, None])
        every_group = range(len(rows.names))
        self._sum_of_weights = sum(map(self._weights, every_group))
        self._sum_of_central_weights = sum(map(self._central_weights, every_group))

    def population(self, group: int) -> tuple[Population, Population]:
        """The group's own, and one that has its fitted shares and none of its luck."""
        shares = self._weights(group)
        shares /= self._sum_of_weights
        typical = self._central_weights(group) / self._sum_of_central_weights
        expected, central = self._cells * shares, self._cells * typical
        if self._overlap:
            expected, central = (self._overlap.within(group, each) for each in (expected, central))
        own = replace(self._whole, listed=self._listed(group), known={})
        # Which group each item falls in is chance.
        expected *= luck(expected[COUNT], np.random.default_rng([1, group]))
        return replace(own, cells=expected), replace(own, cells=central)

    def _listed(self, group: int) -> Listed:
        rows, own = self._rows, slice(*self._starts[group : group + 2])
        return self._whole.listed.part(rows.volumes[own], rows.item_volumes[own], rows.counts[own])

    def _central_weights(self, group: int) -> Floats:
        level, slope = self._trends.means[group]
        return np.exp((level + slope * self._depths).clip(-_MAX_EXPONENT, _MAX_EXPONENT))

    def _weights(self, group: int) -> Floats:
        """Proportional to the group's share of each cell, in each draw."""
        rng, n_draws = np.random.default_rng([0, group]), self._cells.shape[-1]
        mean, covariance = self._trends.means[group], self._trends.covariances[group]
        level, slope = rng.multivariate_normal(mean, covariance, n_draws, check_valid="ignore").T
        drift = rng.normal(0, np.hypot(_SLOPE_DRIFT, _RELATIVE_DRIFT * mean[1]), n_draws)
        design = np.hstack([np.ones_like(self._depths), self._depths, self._depths.clip(0)])
        exponents = design @ np.array([level, slope, drift])
        return np.exp(exponents.clip(-_MAX_EXPONENT, _MAX_EXPONENT, exponents), out=exponents)


def _in_unit(rows: GroupRows, whole: Population) -> GroupRows:
    if not len(rows.counts):
        return rows
    volumes, item_volumes = map(whole.scale.in_unit, (rows.volumes, rows.item_volumes))
    return replace(rows, volumes=volumes, item_volumes=item_volumes).with_equal_rows_joined()


def _depths(volumes: Floats, end: float) -> Floats:
    """In e-folds below the list's end, so that they are negative."""
    return np.log(end / volumes).clip(max=0)


def _overlap_near(
    end: float, whole: Population, rows: GroupRows, unlabelled: GroupRows
) -> Overlap | None:
    """None where each item is in one group."""

    def weights(volumes: Floats, counts: Floats) -> Floats:
        return counts * np.exp(_depths(volumes, end) / _MEMORY)

    volumes, counts, _ = whole.listed.points
    if np.isclose(rows.counts.sum() + unlabelled.counts.sum(), counts.sum(), rtol=ROUND_OFF):
        return None
    of_rows = weights(rows.item_volumes, rows.counts)
    n_items = (
        weights(volumes, counts).sum() - weights(unlabelled.item_volumes, unlabelled.counts).sum()
    )
    return Overlap(whole, rows, of_rows / n_items)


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
