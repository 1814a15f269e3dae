"""The rows of an answer, with the cost of buying a click for every search."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np
from scipy.special import ndtri

from .._estimators.adaptive_fit import volume_held
from .._estimators.inputs import interval_quantiles
from .._estimators.meta import VolumeEstimator
from .._numerics.population.values import listed_prices, values_of
from .._numerics.sample import Floats, GroupRows
from .._numerics.target import VOLUME
from .._reading.data import VolumeData, histogram_of, prices_of, sample_of
from .._reading.prices import one_currency
from .figures import in_input_unit
from .results import Answer, PricedRow, Pricing, ThresholdRow

Rows = tuple[ThresholdRow, ...]


def priced(rows: Rows, model: VolumeEstimator, data: VolumeData, scale: float) -> Rows:
    """As they are, if the list has no prices."""
    if (items := _as_one_group(data)) is None:
        return rows
    thresholds = in_input_unit([row.min_volume for row in rows], scale)
    held = [volume_held(model.estimator_, sample_of(data), each, 0.5) for each in thresholds]
    return _priced([rows], items, np.array([held]), scale, model.confidence_level)[0]


def priced_groups(
    by_group: list[Rows], items: GroupRows, held: Floats, whole: Answer, add_up: bool
) -> list[Rows]:
    """`held` has each group's listed volume at each threshold, in the unit of the input."""
    totals = [row.value for row in whole.estimates if isinstance(row, PricedRow)]
    if not totals:
        return by_group
    if items.prices is None or np.isnan(items.prices).all():
        raise ValueError("No item with a label has a price, so the groups cannot be priced.")
    level = whole.confidence_level
    return _priced(by_group, items, held, whole.scale, level, totals if add_up else ())


def _priced(
    by_group: list[Rows],
    items: GroupRows,
    held: Floats,
    scale: float,
    level: float,
    totals: Sequence[float] = (),
) -> list[Rows]:
    z, by_threshold = ndtri(interval_quantiles(level)[1]), []
    thresholds = in_input_unit([row.min_volume for row in by_group[0]], scale)
    for at, prices in enumerate(listed_prices(items, thresholds)):
        rows = [of_group[at] for of_group in by_group]
        volumes = np.transpose([row.bounded(VOLUME) for row in rows]) / scale
        values, known = values_of(prices, held[:, at], volumes, z)
        if totals:
            values = _adding_up(values, known, totals[at] / scale)
        figures = (scale * np.vstack([values, prices.value])).T.tolist()
        pairs = zip(rows, figures, strict=True)
        by_threshold.append([PricedRow(*astuple(row), *its) for row, its in pairs])
    return list(zip(*by_threshold, strict=True))


def _adding_up(values: Floats, known: Floats, total: float) -> Floats:
    """The groups share what the whole has beyond their listed prices, by their own estimates."""
    added, room = values[0] - known, total - known.sum()
    if room > 0 and added.sum() > 0:
        estimates = known + added * room / added.sum()
    else:
        estimates = values[0] * total / (values[0].sum() or 1)
    return np.array([estimates, np.minimum(values[1], estimates), np.maximum(values[2], estimates)])


def _as_one_group(data: VolumeData) -> GroupRows | None:
    if (prices := prices_of(data)) is None:
        return None
    volumes, counts = histogram_of(data)
    return GroupRows([""], np.zeros(len(volumes), np.intp), volumes, volumes, counts, prices.values)


def pricing_of(data: VolumeData, lowest: float, scale: float) -> Pricing | None:
    """At the lowest threshold, which is in the unit of the output."""
    prices, items = prices_of(data), _as_one_group(data)
    if prices is None or items is None:
        return None
    (threshold,), is_blank = in_input_unit(lowest, scale), np.isnan(prices.values)
    (listed,), other_bid = listed_prices(items, [threshold]), None
    if prices.other_bid:
        name, bids = prices.other_bid
        terms = items.counts * items.volumes * (items.volumes >= threshold)
        other_bid = name, scale * float(terms @ np.nan_to_num(bids))
    return Pricing(
        prices.column,
        prices.currency,
        n_blank=int(items.counts @ is_blank),
        unlisted_price=float(listed.low_half_price[0]),
        lowest_priced=scale * float(items.volumes[~is_blank].min()),
        other_bid=other_bid,
    )


def pricing_of_files(parts: list[Answer]) -> Pricing | None:
    if not (each := [part._details.pricing for part in parts if part._details.pricing]):
        return None
    return Pricing(
        each[0].column,
        one_currency({one.currency for one in each if one.currency}),
        n_blank=sum(one.n_blank for one in each),
        unlisted_price=None,
        lowest_priced=max(one.lowest_priced for one in each),
    )
