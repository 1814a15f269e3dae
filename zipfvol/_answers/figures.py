"""The parts of a result."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number
from .._estimators.inputs import as_shares
from .._estimators.meta import VolumeEstimator
from .._numerics.law import as_thresholds
from .._reading.data import VolumeData
from .._reading.schema.sources import MONTHLY_SEARCHES

Target = Literal["count", "volume"]
Bounded = tuple[float, float, float]  # an estimate, and its lower and upper bound

_MAX_FIGURE = 1e300


@dataclass(frozen=True)
class Row:
    """The items with at least `min_volume`: all of them, with bounds, and the listed ones."""

    min_volume: float
    count: float
    count_low: float
    count_high: float
    volume: float
    volume_low: float
    volume_high: float
    listed_count: float
    listed_volume: float

    def bounded(self, target: Target) -> Bounded:
        estimate, low, high = (getattr(self, target + end) for end in ("", "_low", "_high"))
        return estimate, low, high


@dataclass(frozen=True)
class TopCount:
    """How many of the largest items hold a share of the volume at the lowest threshold."""

    share: float
    count: float
    count_low: float
    count_high: float


@dataclass(frozen=True)
class Group:
    """A part of the list, or one of several files. Shares are of the first row's volume."""

    name: str
    estimates: tuple[Row, ...]
    share: float
    share_low: float
    share_high: float
    borrows_shape: bool  # it has too few items to show its own
    ties_with_next: bool  # the data cannot tell which of the two is larger
    model: VolumeEstimator | None = field(default=None, repr=False, compare=False)  # of a file

    def to_dict(self) -> dict[str, Any]:
        facts = {each.name: getattr(self, each.name) for each in fields(self) if each.compare}
        return facts | {"estimates": [dict(vars(row)) for row in self.estimates]}


def rows_of(model: VolumeEstimator, thresholds: ArrayLike | None, scale: float) -> tuple[Row, ...]:
    """Thresholds and rows are in the unit of the output, and the model in that of the input."""
    if not check_number("scale", scale, 0) * float(model.volumes_ @ model.counts_) < _MAX_FIGURE:
        raise ValueError(f"A scale of {scale:g} takes the volumes out of range.")
    asked = None if thresholds is None else np.unique(as_thresholds(thresholds))
    if asked is not None and len(asked) == 0:
        raise ValueError("Give at least one threshold, or None for the powers of ten.")
    table = model.summary(None if asked is None else in_input_unit(asked, scale))
    with np.errstate(over="ignore"):
        table.update({name: table[name] * scale for name in table if "volume" in name})
    if asked is not None:
        table["min_volume"] = asked
    return tuple(Row(**row) for row in table.rows())


def top_counts_of(
    model: VolumeEstimator, shares: ArrayLike, min_volume: float
) -> tuple[TopCount, ...]:
    asked = np.unique(as_shares(shares))
    counts = model.predict_top_count(asked, min_volume=min_volume)
    bounds = model.predict_top_count_interval(asked, min_volume=min_volume)
    return tuple(TopCount(*row) for row in np.column_stack([asked, counts, *bounds]).tolist())


def in_input_unit(thresholds: ArrayLike, scale: float) -> list[float]:
    """Rounded, so that the division cannot nudge a threshold past a listed value."""
    return [v if scale == 1 else float(f"{v / scale:.15g}") for v in np.ravel(thresholds).tolist()]


def unit_of(input_unit: str | None, scale: float) -> str:
    if input_unit == MONTHLY_SEARCHES:
        named = {1.0: input_unit, 12.0: "searches a year"}
        return named.get(scale, f"searches in {scale:g} months")
    unit = input_unit or "units of the input"
    return unit if scale == 1 else f"{unit} times {scale:g}"


def input_facts(data: VolumeData) -> dict[str, Any]:
    names = ("n_items", "observed_volume", "variant_share", "factor", "total_volume", "noun")
    copies = {"files": [dict(file) for file in data.files], "dropped": dict(data.dropped)}
    return copies | {name: getattr(data, name) for name in names}
