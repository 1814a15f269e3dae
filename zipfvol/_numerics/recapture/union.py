"""Several lists of one topic as one, in the first list's unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._notices import about
from ..adaptive.fitting import MIN_VALUES
from ..evidence import Evidence
from ..rounding.schemes import rounded_as
from ..sample import Floats, Indices, Sample, TooFewError, make_sample
from ..scaling import ScaleError
from .conversion import MIN_SHARED, Rounding, match_units, rounding_of
from .spreading import Pieces

MAX_LISTS = 8  # each doubles the patterns of overlap, and so the work
_CLEAR_OF_THE_END = 2  # sd; so far above it, a list loses one item in 40 to the scatter
_LEAST_CLEAR = 0.2  # of the items
_FEW = 0.02  # of the items, which may be rounded up to the least figure of the leading list


@dataclass(frozen=True)
class Lists:
    """A row for each kind of item and a column for each list, in the first list's unit."""

    is_held: NDArray[np.bool_]
    counts: Floats  # of the items of each kind
    figures: Floats  # rounded as in one of the lists
    volumes: Floats  # that those figures stand for
    factors: Floats  # by which each list's figures were multiplied
    unit_error: ScaleError  # that the errors of those factors give to the union
    by_exactness: Indices  # the lists, from the most exact
    ends: Floats  # in that order; below its end, a list holds nothing but stragglers
    # Neither the overlap nor the curve is judged below this. Where two lists end together and
    # differ on volumes, an item that one of them lacks near the end may just lie beyond its cut.
    blurred_below: float


@dataclass(frozen=True, kw_only=True)
class Union(Sample):
    """The sample to fit, with the lists that it came from."""

    lists: Lists


def union_of(
    table: Floats, weights: Floats, evidence: Sequence[Evidence], names: Sequence[str]
) -> tuple[Union, Floats]:
    """Also gives each listed row's figure. `table` has 0 where a list lacks an item.

    An item takes its figure from the most exact list that holds it, or the longest among equals.
    """
    require_few_lists(table.shape[1])
    n_zeros, is_listed = float(weights @ ~table.any(axis=1)), table.any(axis=1) & (weights > 0)
    table, weights = table[is_listed], weights[is_listed]
    is_held = table > 0
    chain = _chain_of_ties(is_held, weights, names)
    roundings = [_rounding(*each, weights) for each in zip(table.T, evidence, names, strict=True)]
    by_exactness = np.lexsort((-(weights @ is_held), np.array([each.step for each in roundings])))
    match = match_units(table, weights, roundings, chain)
    factors = match.factors / match.factors[0]

    # From here on, the lists stand in order of exactness.
    table = (table * factors)[:, by_exactness]
    roundings = [roundings[at].times(factors[at]) for at in by_exactness]
    sources, own_figures = first_figures(table)
    # The more exact lists show where each other ends within its lowest range.
    for at in range(1, len(roundings)):
        rows, end = (table[:, at] > 0) & (sources < at), min(each.end for each in roundings[:at])
        shared = table[rows, at], own_figures[rows], weights[rows]
        roundings[at] = roundings[at].with_true_end(*shared, end)
    ends = np.array([each.end for each in roundings])
    # All are rounded as in the leading list, or as in the deepest if that has no figures so small.
    is_too_small = np.average(own_figures < roundings[0].least, weights=weights) > _FEW
    base = int(ends.argmin()) if is_too_small else 0

    # Items that the lists cannot tell apart are one kind, so that the order of rows is lost.
    keys = np.unique(own_figures, return_inverse=True)[1] << MAX_LISTS | patterns_of(table > 0)
    pieces = Pieces(np.unique(keys, return_inverse=True)[1], weights, sources != base)
    figures = _converted(own_figures[pieces.rows], sources[pieces.rows], pieces, roundings, base)
    pooled = make_sample(figures, pieces.counts)
    shares = np.bincount(by_exactness[sources], weights * own_figures, len(names))
    lists = Lists(
        is_held=is_held[pieces.rows],
        counts=pieces.counts,
        figures=figures,
        volumes=roundings[base].typical(figures),
        factors=factors,
        unit_error=match.error_in_first_unit(shares / shares.sum()),
        by_exactness=by_exactness,
        ends=ends,
        blurred_below=_blurred_below(roundings, base, match.scatter, pooled),
    )
    union = Union(pooled.values, pooled.counts, n_zeros, evidence[by_exactness[base]], lists=lists)
    return rounded_as(union, roundings[base].scheme), figures[pieces.of_rows()]


def require_few_lists(n_lists: int) -> None:
    if not 2 <= n_lists <= MAX_LISTS:
        raise ValueError(
            f"The estimate needs from 2 to {MAX_LISTS} lists of a topic, got {n_lists}."
        )


def first_figures(table: Floats) -> tuple[Indices, Floats]:
    """The first list that holds each item, and its figure there."""
    sources = (table > 0).argmax(axis=1)
    return sources, table[np.arange(len(table)), sources]


def _converted(
    figures: Floats, sources: Indices, pieces: Pieces, roundings: list[Rounding], base: int
) -> Floats:
    """From the rounding of each piece's source to that of the base."""
    converted = figures.copy()
    for at in set(sources.tolist()) - {base}:
        own, rounding = sources == at, roundings[at]
        earlier_end = min((each.end for each in roundings[:at]), default=np.inf)
        spread = rounding.spread(figures[own], pieces.shares[own], pieces.counts[own], earlier_end)
        volumes = np.where(pieces.is_spread[own], spread, rounding.typical(figures[own]))
        converted[own] = roundings[base].rounded(volumes)
    return converted


def patterns_of(is_held: NDArray[np.bool_]) -> Indices:
    """Each row as a number, whose bits say which lists hold it."""
    return is_held @ (1 << np.arange(is_held.shape[1]))


def _chain_of_ties(is_held: NDArray[np.bool_], weights: Floats, names: Sequence[str]) -> list[int]:
    """The lists from the best tied, so that each shares enough items with those before it."""
    order = [int(((weights * (is_held.sum(axis=1) > 1)) @ is_held).argmax())]
    while others := [at for at in range(len(names)) if at not in order]:
        shared = (weights * is_held[:, order].any(axis=1)) @ is_held[:, others]
        if shared.max() < MIN_SHARED:
            tied = " or ".join(names[at] for at in order)
            raise TooFewError(
                f"Too few shared items: {names[others[0]]} shares {shared[0]:g} with {tied}, and "
                f"at least {MIN_SHARED} are needed to tell what the lists miss. Check that the "
                "lists are of one topic, in one language, or use longer ones."
            )
        order.append(others[shared.argmax()])
    return order


def _rounding(figures: Floats, evidence: Evidence, name: str, weights: Floats) -> Rounding:
    """No curve is fitted to one list, so two distinct figures are enough."""
    sample = make_sample(figures[figures > 0], weights[figures > 0]).with_evidence(evidence)
    if len(sample.values) == 1:
        cause = f"The data are constant: every volume is {sample.values[0]:g}, so they cannot be"
        raise ValueError(about(name, f"{cause} converted to the unit of another list."))
    try:
        return rounding_of(sample)
    except ValueError as error:
        raise ValueError(about(name, error)) from error


def _blurred_below(roundings: list[Rounding], base: int, scatter: float, union: Sample) -> float:
    lowest, next_lowest, *_ = sorted(each.end for each in roundings)
    clear_of_ends = lowest * np.exp(_CLEAR_OF_THE_END * scatter)
    blurred = clear_of_ends if next_lowest < clear_of_ends else 0.0
    # A fit allows for the heap on the base's lowest rung, but not for one that lies higher.
    if (heap := max(each.catch_all_edge for each in roundings)) > roundings[base].catch_all_edge:
        blurred = max(blurred, heap)
    # Enough must be left for a fit.
    by_items = union.value_at_rank(_LEAST_CLEAR * union.size)
    by_values = union.values[-MIN_VALUES - 1 :].min()
    return float(min(blurred, by_items, by_values))
