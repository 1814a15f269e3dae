"""An item's chance of being in any list, from how the lists overlap.

Let y[k] be 1/2 if list k holds an item and -1/2 if not. At a log volume x, the chance of each
pattern y is proportional to

    exp( sum over k of y[k] curve[k](x)  +  sum over pairs of y[j] y[k] likeness[j, k] )

Each curve is a line that may bend. A likeness is a log odds ratio, which is above 0 where two lists
miss the same items. The pattern of no list is never seen, and the others give its chance. With two
lists that is two logistic regressions, and the likeness stays as its prior has it. More lists
measure it. A list that ends above an item has y = 0 there.

Some items are hidden: they are of a kind that no list would hold, so no overlap shows them. Their
share comes from a prior alone, and rises from none at the top as the volume falls.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.special import log_expit, log_softmax, logsumexp

from ..adaptive.gaps import MIN_CHANCE, N_VOLUMES, Chances
from ..population.variates import N_DRAWS, normal
from ..rounding.units import ROUND_OFF
from ..sample import Floats
from .union import Lists, patterns_of

# Vague priors of a curve: its log odds at the shared items' volume, and its rise over an e-fold.
_LEVEL_SD, _SLOPE, _SLOPE_SD = 3.0, 0.5, 0.7
_BEND_SD = 0.3  # of the change in that slope, over an e-fold
_MAX_BENDS = 12  # bounds the time of a fit
_BIN_WIDTH = 0.05  # e-folds, within which items are pooled


@dataclass(frozen=True)
class LikenessLaw:
    """How much lists miss the same items, from benchmarks/derive/gap_laws.py."""

    hidden_scale: float  # of the power by which the visible share falls; 0 in half of the draws
    # Of the log odds ratio between two lists, whose normal prior has the mean 0. Any value from
    # 0.4 to 0.9 suits the test lists about as well.
    sd: float = 0.5

    def visible_shares(self, depths: Floats) -> Floats:
        """Of the items so many e-folds below the top. The draws are on a new last axis."""
        powers = self.hidden_scale * normal("hidden items", N_DRAWS).clip(0)
        return np.exp(-powers * depths[..., None])


LIKENESS = LikenessLaw(hidden_scale=0.143)  # 0.116 to 0.16 with one source held out at a time


@dataclass(frozen=True)
class _Model:
    ends: Floats  # of the lists, as log volumes
    lowest_shared: float
    centre: float
    bends: Floats  # the log volumes at which a curve may change its slope
    bend_sd: float

    @property
    def is_held(self) -> NDArray[np.bool_]:
        """Every pattern, by its number. The first is that of no list."""
        lists = np.arange(len(self.ends))
        return np.arange(2 ** len(lists))[:, None] >> lists & 1 == 1

    def reach(self, logs: Floats) -> NDArray[np.bool_]:
        """Which lists go down to each log volume."""
        return logs[:, None] >= self.ends - ROUND_OFF

    def features(self, logs: Floats, reach: NDArray[np.bool_]) -> Floats:
        """What each parameter is multiplied by, shape (volumes, patterns, parameters)."""
        outwards = np.where(self.bends > self.centre, 1, -1)
        past_bends = ((logs[:, None] - self.bends) * outwards).clip(0)
        basis = np.column_stack([np.ones(len(logs)), logs - self.centre, past_bends])
        y = (self.is_held - 0.5) * reach[:, None]
        of_curves = (y[..., None] * basis[:, None, None]).reshape(*y.shape[:2], -1)
        of_pairs = [y[..., j] * y[..., k] for j, k in combinations(range(len(self.ends)), 2)]
        return np.dstack([of_curves, *of_pairs])

    def can_be_seen(self, reach: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """The patterns of some list, and of none that ends higher. Shape (volumes, patterns)."""
        n_out_of_reach = (~reach).astype(int) @ self.is_held.T
        return (n_out_of_reach == 0) & self.is_held.any(axis=1)

    def prior(self, likeness: LikenessLaw) -> tuple[Floats, Floats]:
        """The mean and the sd of each parameter."""
        n_lists = len(self.ends)
        curve = [(0, _LEVEL_SD), (_SLOPE, _SLOPE_SD), *[(0, self.bend_sd)] * len(self.bends)]
        pair = 0, likeness.sd
        means, sds = np.transpose(curve * n_lists + [pair] * (n_lists * (n_lists - 1) // 2))
        return means, sds


def chances_of(lists: Lists, likeness: LikenessLaw = LIKENESS) -> Chances:
    # In the order of the ends, so that the same lists always get the same random numbers.
    lists = replace(lists, is_held=lists.is_held[:, lists.by_exactness])
    logs, ends = np.log(lists.volumes), np.log(lists.ends)
    # Below this only one list goes on, or the ends blur, so there is no overlap to measure.
    lowest_shared = np.log(max(np.sort(lists.ends)[1], lists.blurred_below))
    span = max(logs.max() - lowest_shared, 0)
    spacing = max(span / _MAX_BENDS, 1)
    is_shared = lists.is_held.sum(axis=1) > 1
    model = _Model(
        ends=np.where(ends == ends.min(), -np.inf, ends),
        lowest_shared=lowest_shared,
        centre=float(np.average(logs[is_shared], weights=lists.counts[is_shared])),
        bends=lowest_shared + np.arange(spacing, span, spacing),
        bend_sd=_BEND_SD * np.sqrt(spacing),
    )
    parameters = _posterior_draws(model, lists, likeness)

    def log_chances(at: Floats, reach: NDArray[np.bool_]) -> Floats:
        # One volume at a time, as eight lists have 256 patterns in each draw.
        found = []
        for features, seen in zip(model.features(at, reach), model.can_be_seen(reach), strict=True):
            scores = features @ parameters
            found.append(log_expit(logsumexp(scores[seen], axis=0) - scores[0]))
        return np.array(found)

    # The chance jumps at each list's end.
    jumps = [end + side for end in ends if logs.min() < end < logs.max() for side in (-1e-6, 0)]
    grid = np.union1d(np.linspace(logs.min(), logs.max(), N_VOLUMES), jumps)
    reach, measured_at = model.reach(grid), np.maximum(grid, lowest_shared)
    found = log_chances(measured_at, reach)
    # Further down, the chance goes on as a power of the volume, so a complete list stays so.
    powers = log_chances(measured_at + 1, reach) - found
    found += powers * (grid - measured_at)[:, None]
    chances = np.exp(found).clip(max=1) * likeness.visible_shares(logs.max() - grid)
    return Chances(np.exp(grid), chances.clip(MIN_CHANCE))


def _posterior_draws(model: _Model, lists: Lists, likeness: LikenessLaw) -> Floats:
    """From the normal law at the posterior's peak, shape (parameters, draws)."""
    logs, reach, observed = _pooled(model, lists)
    (means, sds), can_be_seen = model.prior(likeness), model.can_be_seen(reach)
    features, n_items = model.features(logs, reach), observed.sum(axis=1, keepdims=True)
    scaled = features * sds

    def log_shares(scores: Floats) -> Floats:
        return log_softmax(np.where(can_be_seen, features @ means + scaled @ scores, -np.inf), 1)

    def loss_and_gradient(scores: Floats) -> tuple[float, Floats]:
        found = log_shares(scores)
        loss = scores @ scores / 2 - observed[can_be_seen] @ found[can_be_seen]
        return float(loss), scores + np.tensordot(n_items * np.exp(found) - observed, scaled)

    def curvature(scores: Floats) -> Floats:
        shares = np.exp(log_shares(scores))[..., None]
        centred = scaled - (shares * scaled).sum(axis=1, keepdims=True)
        rows = (centred * np.sqrt(n_items[..., None] * shares)).reshape(-1, len(scores))
        return np.eye(len(scores)) + rows.T @ rows

    start = np.zeros(len(means))
    peak = minimize(loss_and_gradient, start, jac=True, hess=curvature, method="trust-exact").x
    variates = [normal(f"overlap {at}", N_DRAWS) for at in range(len(peak))]
    errors = np.linalg.solve(np.linalg.cholesky(curvature(peak)).T, variates)
    return means[:, None] + sds[:, None] * (peak[:, None] + errors)


def _pooled(model: _Model, lists: Lists) -> tuple[Floats, NDArray[np.bool_], Floats]:
    """For each bin of volume: its log, the lists that reach it, and its items of each pattern."""
    logs = np.log(lists.volumes)
    reach = model.reach(logs)
    steps = np.rint((logs - logs.min()) / _BIN_WIDTH) * (len(model.ends) + 1) + reach.sum(axis=1)
    _, firsts, bins = np.unique(steps, return_index=True, return_inverse=True)
    observed = np.zeros((len(firsts), len(model.is_held)))
    np.add.at(observed, (bins, patterns_of(lists.is_held & reach)), lists.counts)
    means = np.bincount(bins, logs * lists.counts) / np.bincount(bins, lists.counts)
    is_measured = logs[firsts, None] >= model.lowest_shared - ROUND_OFF
    return means, reach[firsts], observed * model.can_be_seen(reach[firsts]) * is_measured
