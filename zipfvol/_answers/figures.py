"""What is read off a fitted model. It is in the unit of the input, and these in the output's."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number
from .._estimators.adaptive_fit import top_volume, volume_held
from .._estimators.inputs import as_shares, interval_quantiles
from .._estimators.meta import VolumeEstimator
from .._numerics.paper.law import as_thresholds
from .._numerics.target import Target
from .._reading.data import VolumeData, sample_of
from .._reading.schema.sources import MONTHLY_SEARCHES
from .results import Bounded, ThresholdRow, TopCount

_MAX_FIGURE = 1e300
_ROUND_STEPS = (1, 2, 5)


def rows_of(
    model: VolumeEstimator, thresholds: ArrayLike | None, scale: float
) -> tuple[ThresholdRow, ...]:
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
    return tuple(ThresholdRow(**row) for row in table.rows())


def firm_rows(
    model: VolumeEstimator, row: ThresholdRow, scale: float
) -> dict[Target, ThresholdRow]:
    """For each figure of the row that is wide, the lowest round threshold at which it is firm."""
    wide = [target for target in Target if row.bounded(target).is_wide]
    if not wide:
        return {}
    lowest, highest = np.log10([row.min_volume, top_volume(model) * scale])
    thresholds = np.outer(10 ** np.arange(np.floor(lowest), highest + 1), _ROUND_STEPS).ravel()
    rows = rows_of(model, [row.min_volume, *thresholds[thresholds > row.min_volume]], scale)
    firm = {target: [each for each in rows if each.bounded(target).is_firm] for target in wide}
    return {target: found[0] for target, found in firm.items() if found}


def top_counts_of(
    model: VolumeEstimator, shares: ArrayLike, min_volume: float, scale: float
) -> tuple[TopCount, ...]:
    asked, (lowest,) = np.unique(as_shares(shares)), in_input_unit(min_volume, scale)
    counts = model.predict_top_count(asked, min_volume=lowest)
    bounds = model.predict_top_count_interval(asked, min_volume=lowest)
    return tuple(TopCount(*row) for row in np.column_stack([asked, counts, *bounds]).tolist())


def held_by_list(
    model: VolumeEstimator, data: VolumeData, threshold: float, scale: float
) -> Bounded:
    """The volume of the listed items from the threshold up, allowing for their rounding."""
    (lowest,), sample = in_input_unit(threshold, scale), sample_of(data)
    quantiles = (0.5, *interval_quantiles(model.confidence_level))
    return Bounded(*(scale * volume_held(model.estimator_, sample, lowest, q) for q in quantiles))


def in_input_unit(thresholds: ArrayLike, scale: float) -> list[float]:
    """Rounded, so that the division cannot nudge a threshold past a listed value."""
    return [v if scale == 1 else float(f"{v / scale:.15g}") for v in np.ravel(thresholds).tolist()]


def unit_of(input_unit: str | None, scale: float) -> str:
    if input_unit == MONTHLY_SEARCHES:
        named = {1.0: input_unit, 12.0: "searches a year"}
        return named.get(scale, f"searches in {scale:g} months")
    if scale != 1:
        return f"scaled {input_unit or 'units'}"
    return input_unit or "units of the input"
