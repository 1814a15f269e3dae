"""The one sorted, validated form of a list of volumes."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._notices import refusal
from .evidence import Evidence

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

MIN_ITEMS = 10
MIN_DISTINCT = 3
MAX_DECADES = 100


class TooFewError(ValueError):
    """A list has too few items, or too few distinct volumes, for a fit."""


@dataclass(frozen=True)
class Sample:
    """Distinct positive volumes, ascending, and the number of items at each."""

    values: Floats
    counts: Floats
    n_zeros: float = 0.0
    evidence: Evidence = field(default_factory=Evidence)
    # What was slow to work out about the values. `replace` forgets it, as they may change.
    memo: dict[str, Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def with_evidence(self, evidence: Evidence) -> Sample:
        """The same values, with all that has been worked out about them."""
        other = copy(self)
        vars(other)["evidence"] = evidence
        return other

    @cached_property
    def ranks(self) -> Floats:
        """Number of items at or above each value."""
        return sum_from_top(self.counts)

    @cached_property
    def size(self) -> float:
        return float(self.counts.sum())

    @cached_property
    def is_whole(self) -> bool:
        # Every float above 2**53 is whole, which says nothing about the data.
        return bool(self.values[-1] < 2**53 and np.all(self.values == np.rint(self.values)))

    def at_least(self, min_volume: float) -> Sample:
        start = np.searchsorted(self.values, min_volume)
        return Sample(self.values[start:], self.counts[start:])

    def count_at(self, min_volume: ArrayLike) -> Floats:
        return np.append(self.ranks, 0.0)[np.searchsorted(self.values, min_volume)]

    def volume_at(self, min_volume: ArrayLike) -> Floats:
        totals = sum_from_top(self.values * self.counts)
        return np.append(totals, 0.0)[np.searchsorted(self.values, min_volume)]

    def value_at_rank(self, rank: float) -> float:
        return float(self.values[max(int(np.sum(self.ranks >= rank)) - 1, 0)])


@dataclass(frozen=True)
class GroupRows:
    """An item has a row for each group that it is in. A row may stand for several like items."""

    names: list[str]  # of the groups
    groups: Indices  # each row's place among the names
    volumes: Floats  # within the group
    item_volumes: Floats  # in the whole list
    counts: Floats
    prices: Floats | None = None  # of a click, and NaN where a row has none

    def selected(self, rows: Any) -> GroupRows:
        columns = (self.groups, self.volumes, self.item_volumes, self.counts, self.prices)
        return GroupRows(self.names, *(None if c is None else c[rows] for c in columns))  # type: ignore[arg-type]

    def times(self, factor: float) -> GroupRows:
        return replace(self, volumes=self.volumes * factor, item_volumes=self.item_volumes * factor)

    def with_equal_rows_joined(self) -> GroupRows:
        """Without their prices."""
        columns = np.array([self.item_volumes, self.volumes, self.groups])
        order = np.lexsort(columns)
        is_new = np.append(True, np.diff(columns[:, order]).any(axis=0))
        rows, counts = order[is_new], np.add.reduceat(self.counts[order], np.flatnonzero(is_new))
        return replace(self.selected(rows), counts=counts, prices=None)


def sum_from_top(terms: Floats, axis: int = -1) -> Floats:
    return terms.swapaxes(axis, 0)[::-1].cumsum(axis=0)[::-1].swapaxes(axis, 0)


def make_sample(volumes: Floats, weights: Floats | None = None) -> Sample:
    """Sort and tally one column of volumes, leaving out and counting the zeros."""
    if weights is None:
        values = np.sort(volumes)
        counts = np.ones(len(values))
    else:
        order = np.argsort(volumes)
        values, counts = volumes[order], weights[order]
    check_range(values)
    if weights is not None:
        values, counts = values[counts > 0], counts[counts > 0]
    start = np.searchsorted(values, 0.0, side="right")
    n_zeros = float(counts[:start].sum())
    values, counts = values[start:], counts[start:]
    is_new = values[1:] != values[:-1]
    if not is_new.all():
        firsts = np.flatnonzero(np.append(True, is_new))
        values, counts = values[firsts], np.add.reduceat(counts, firsts)
    return Sample(values, counts, n_zeros)


def check_range(ascending: Floats) -> None:
    if len(ascending) == 0:
        return
    if np.isnan(ascending[-1]):
        raise ValueError("The volumes contain NaN. Drop those rows, or write 0 for 'not reported'.")
    if np.isinf(ascending[[0, -1]]).any():
        raise ValueError("The volumes contain infinity. Drop those rows or correct them.")
    if ascending[0] < 0:
        raise ValueError(
            f"Negative values in data: {ascending[0]:g} cannot be a volume. "
            "Drop those rows, or write 0 for 'not reported'."
        )


def require_enough(sample: Sample, min_items: float = MIN_ITEMS) -> None:
    """Refuse a sample that cannot support any fit."""
    if sample.size < min_items:
        raise refusal(
            f"Too few items: {sample.size:g} with a volume above zero, and a fit needs at "
            f"least {min_items:g}.",
            "Use a longer list; a few hundred items give a usable answer.",
            TooFewError,
        )
    if len(sample.values) == 1:
        raise refusal(
            f"The data are constant: every volume is {sample.values[0]:g}, so there is no "
            "slope to fit.",
            "Use a list that includes the more popular items.",
            TooFewError,
        )
    require_distinct(sample.values, MIN_DISTINCT, "in the list")
    if np.log10(sample.values[-1]) - np.log10(sample.values[0]) > MAX_DECADES:
        raise ValueError(
            f"The volumes run from {sample.values[0]:g} to {sample.values[-1]:g}, which is more "
            f"than {MAX_DECADES} powers of ten. Check that they are all counts in one unit."
        )


def require_distinct(values: Floats, needed: int, where: str) -> None:
    if len(values) < needed:
        shown = f" ({', '.join(f'{value:g}' for value in values)})" if len(values) else ""
        raise refusal(
            f"Too few distinct volumes {where}: {len(values)}{shown}, and this fit needs at "
            f"least {needed}.",
            "Use a wider range of volumes, or figures that are less rounded.",
            TooFewError,
        )
