"""Condition the draws of the unlisted items on their known count, their known volume, or both.

This is approximate Bayesian computation with a regression adjustment: keep the draws that come
nearest, and bend each the way in which draws differ, until it agrees exactly. What the totals
leave open, such as the share of ones, stays in the spread of the draws.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.special import logsumexp

from ..population.listed import Listed
from ..population.variates import N_FEW_DRAWS, normal
from ..rounding.units import ROUND_OFF
from ..sample import Floats, Sample
from ..target import COUNT, VOLUME, Target

_TRACE = 1e-9  # of each cell's listed items, so that even a list that seemed complete can grow
_MIN_RESPONSE = 0.05  # every cell gives way a little, so that any total can be reached
_MAX_TILT, _HALVINGS = 200.0, 22
_PLAUSIBLE = (0.005, 0.995)  # quantiles of the draws' totals
# With a total fixed, the draws differ less than real populations do. This is the further misfit,
# in the log of the items at the bottom over those at the cut-off, that brings coverage to 90%.
_MISFIT = 0.8
_MAX_EXPONENT_SD = 0.5  # as much as whole populations differ
_MAX_ONES_A_TWO = 60  # about twice the most that a real log has
_MIN_ROOM = 0.25  # of what a coverage implies; chance and a rough figure explain no less


def known_rest(
    totals: dict[Target, float], sample: Sample, listed: Listed, lowest: float, unit: float
) -> dict[Target, float]:
    """What the totals leave to the unlisted items, each of which has at least `lowest`."""
    rest = {}
    for target, total in totals.items():
        # Where values are bounds or codes, the listed items hold less than their plain sum.
        plain_sum = float(sample.counts @ target.of(sample.values))
        held = float(listed.held(target, np.zeros(())))
        is_complete = abs(total / plain_sum - 1) < ROUND_OFF
        if total < min(plain_sum, held) and not is_complete:
            raise ValueError(
                f"The total {target.label}, {_shown(total * target.of(unit))}, is below the list's "
                f"own, {_shown(plain_sum * target.of(unit))}. Check that both are for the same "
                "items and period, and in the same unit."
            )
        rest[target] = 0.0 if is_complete else max(total - held, 0.0)
    if len(rest) == 2 and not (
        rest[COUNT] * lowest * (1 - ROUND_OFF) <= rest[VOLUME] <= rest[COUNT] * sample.values[-1]
    ):
        raise ValueError(
            f"The total count, {_shown(totals[COUNT])}, and the total volume, "
            f"{_shown(totals[VOLUME] * unit)}, cannot both hold. They leave "
            f"{_shown(rest[COUNT])} unlisted items with a volume of {_shown(rest[VOLUME] * unit)}, "
            f"but one item has from {_shown(lowest * unit)} to {_shown(sample.values[-1] * unit)}. "
            "Give only one of them."
        )
    return rest


def check_coverage(rest: dict[Target, float], sample: Sample, coverage: float) -> None:
    """A list that lacks a share of its items needs totals with room for them."""
    for target, unlisted in rest.items():
        # The top item may be most of the volume, and have no peer among the missing.
        listed = sample.counts @ target.of(sample.values) - target.of(sample.values[-1])
        if unlisted < _MIN_ROOM * listed * (1 / coverage - 1):
            left = "too little room for the items that it lacks" if unlisted else "it complete"
            raise ValueError(
                f"A coverage of {coverage:g} says that the list lacks {1 - coverage:.0%} of the "
                f"popular items, but the total {target.label} leaves {left}. "
                "Leave out the coverage, or correct the total."
            )


def could_be_ones(rest: dict[Target, float], sample: Sample) -> bool:
    """Whether the totals leave something, and no more than the ones of such a list could hold."""
    n_ones, n_twos = -np.diff(sample.count_at([1, 2, 3]))
    least, most = min(rest.values()), max(rest.values())
    return bool(least == most > 0 and n_ones + most <= _MAX_ONES_A_TWO * n_twos)


def _shown(figure: float) -> str:
    return f"{figure:,.12g}"


def implausibility(unlisted: Floats, known: dict[Target, float]) -> float:
    """By how many e-folds the known figures lie outside what the list's shape allows."""
    excesses = []
    for target, total in known.items():
        low, high = np.quantile(unlisted[target].sum(axis=0), _PLAUSIBLE)
        excesses.append(max(np.log((total + 1) / (high + 1)), np.log((low + 1) / (total + 1)), 0))
    return float(max(excesses))


def condition(
    unlisted: Floats, listed: Floats, middles: Floats, known: dict[Target, float], depth: float
) -> Floats:
    """`known` holds the count of the unlisted items, their volume, or both.

    `depth` is the number of e-folds from the cut-off to the smallest volume.
    """
    # Where the shape cannot explain the totals, it is a poor guide to how they are made up.
    exponent_sd = min(_MISFIT / max(depth, 1) + implausibility(unlisted, known), _MAX_EXPONENT_SD)
    trace = listed + np.array([np.ones_like(middles), middles])
    logs = np.log(unlisted + _TRACE * trace[..., None])
    logs = _nearest_draws(logs, known)
    log_means = logs[VOLUME] - logs[COUNT]
    logs = logs + exponent_sd * normal("shape", N_FEW_DRAWS) * (log_means - log_means[-1])

    target = max(known)
    response = _response(logs[target])
    logs = _tilt(logs, response, lambda x: logsumexp(x[target], axis=0), np.log(known[target]))
    if len(known) == 2:
        log_mean = np.log(known[VOLUME] / known[COUNT])
        logs = _tilt(logs, log_means, lambda x: np.diff(logsumexp(x, axis=1), axis=0)[0], log_mean)
    shortfalls = {p: np.log(total) - logsumexp(logs[p], axis=0) for p, total in known.items()}
    return np.exp([logs[p] + shortfalls.get(p, shortfalls[target]) for p in Target])


def _nearest_draws(logs: Floats, known: dict[Target, float]) -> Floats:
    misses = np.array([logsumexp(logs[p], axis=0) - np.log(total) for p, total in known.items()])
    precision = np.linalg.pinv(np.atleast_2d(np.cov(misses)))
    distances = np.einsum("id,ij,jd->d", misses, precision, misses)
    return logs[..., np.sort(np.argsort(distances, kind="stable")[:N_FEW_DRAWS])]


def _response(logs: Floats) -> Floats:
    """How much each cell rises with the total, among the draws: a slope between their logs."""
    totals = logsumexp(logs, axis=0)
    totals -= totals.mean()
    cells = np.exp(logs - logs.max(axis=1, keepdims=True))
    slopes = cells @ totals / cells.sum(axis=1) / (totals.var() + _TRACE)
    return slopes.clip(_MIN_RESPONSE, 1 / _MIN_RESPONSE)[:, None]


def _tilt(
    logs: Floats, direction: Floats, measure: Callable[[Floats], Floats], goal: float
) -> Floats:
    """Move each draw along `direction` until `measure`, which must rise along it, is at `goal`."""
    amounts = np.zeros(logs.shape[-1])
    for step in _MAX_TILT / 2.0 ** np.arange(1, _HALVINGS + 1):
        amounts += np.where(measure(logs + amounts * direction) < goal, step, -step)
    return logs + amounts * direction
