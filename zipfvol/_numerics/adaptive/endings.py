"""Abrupt ends: of a catalogue at its known total, and of an exact law at its last rank."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr, ndtri

from ..population.variates import N_DRAWS, normal
from ..sample import Floats, Indices
from ..target import COUNT, Target
from .forecast import TYPICAL_REACH, Start

_PRIOR = 0.05  # that a population of known size stops; low, so that the totals have to show it
_PRIOR_OF_LAW = 0.45  # the same of an exact law, as a simulation often has a last rank
# With no total, nothing shows where that rank is. It is taken as log-normal, around the typical
# reach. Earlier ends would leave a useless interval where the law goes on.
_LOG_REACH_SD = 1.8
_MIN_BANDWIDTH = 0.1  # of a log total, for the draws of an exact law, which hardly differ


def with_last_ranks(predicted: Floats, edges: Floats, start: Start) -> Floats:
    """Stop some draws of an exact law, each at its own size. The cells lie between `edges`."""
    levels = ndtr(normal("size", len(start.rank))) / _PRIOR_OF_LAW
    at, ended = start.is_zipf & (levels < 1), predicted.copy()
    sizes = start.rank[at] * TYPICAL_REACH * np.exp(_LOG_REACH_SD * ndtri(levels[at]))
    ended[..., at] = _stopped_at(predicted[..., at], edges[:-1], COUNT, sizes)
    return ended


def dwindling(slope: float, edges: Floats, end: float) -> Floats | float:
    """What is left of each cell between `edges`, where a part's share falls below the list's end.

    The prior soon leads a curve back to the usual slope. But the fall may go on, or may stop, so
    each draw keeps its own share of it.
    """
    if not slope:
        return 1.0
    depths = np.log(end / np.sqrt(edges[:-1]) / np.sqrt(edges[1:])).clip(0)
    return np.exp(-slope * np.outer(depths, ndtr(normal("dwindling", N_DRAWS))))


def with_abrupt_ends(
    bent: Floats,
    free: Floats,
    edges: Floats,
    known: dict[Target, float],
    listed: Floats,
    start: Start,
) -> tuple[Floats, float]:
    """Put curves that stop in place of some `bent` ones, and say what share that is.

    `free` are the draws before the totals were known, and `listed` is the list's count and volume.
    """
    if len(known) != 1:
        return bent, 0.0
    ((target, rest),) = known.items()
    totals = free[target].sum(axis=0)
    prior = float(np.where(start.is_zipf, _PRIOR_OF_LAW, _PRIOR).mean())
    probability = _end_probability(
        np.log1p(totals / listed[target]), np.log1p(rest / listed[target]), prior
    )
    n_ended = round(probability * bent.shape[-1])
    if n_ended == 0:
        return bent, 0.0
    longer = free[..., _evenly(np.flatnonzero(totals > rest), n_ended)]
    kept = _evenly(np.arange(bent.shape[-1]), bent.shape[-1] - n_ended)
    ended = _stopped_at(longer, np.append(edges[0], edges[:-1]), target, rest)
    return np.concatenate([bent[..., kept], ended], axis=-1), probability


def _end_probability(reaches: Floats, known_reach: float, prior: float) -> float:
    """A reach is the e-folds from the list's total to the population's.

    A curve that fades out has to come to the known one. One that stops may do so anywhere before.
    """
    bandwidth = max(reaches.std() * len(reaches) ** -0.2, _MIN_BANDWIDTH)  # Scott's rule
    kernels = np.exp(-(((reaches - known_reach) / bandwidth) ** 2) / 2) / np.sqrt(2 * np.pi)
    of_fading = (1 - prior) * kernels.mean() / bandwidth
    of_stopping = prior * np.sum(1 / reaches[reaches > known_reach].clip(1)) / len(reaches)
    return float(of_stopping / (of_stopping + of_fading)) if of_stopping else 0.0


def _evenly(draws: Indices, n_wanted: int) -> Indices:
    return draws[np.arange(n_wanted) * len(draws) // max(n_wanted, 1)]


def _stopped_at(unlisted: Floats, tops: Floats, target: Target, rest: Floats | float) -> Floats:
    """`tops` are the cells' upper edges."""
    cells = unlisted[target]
    room = rest - (np.cumsum(cells, axis=0) - cells)
    share = np.divide(room.clip(0, cells), cells, out=np.zeros_like(cells), where=cells > 0)
    # The part of a cell that is kept holds its largest items.
    at_tops = tops[:, None] * unlisted[0]
    lift = np.divide(at_tops, unlisted[1], out=np.ones_like(cells), where=share > 0)
    lift = lift.clip(1) ** (1 - share)
    return unlisted * share * np.array([each.of(lift) / target.of(lift) for each in Target])
