"""A fitted model's figures by band of volume, from the lowest threshold up, by powers of ten."""

from __future__ import annotations

import numpy as np

from .._estimators.adaptive_fit import fit_of
from .._estimators.inputs import interval_quantiles
from .._numerics.recapture.union import Union
from .._numerics.sample import Floats
from .._numerics.target import Target
from .._reading.data import sample_of, scope_of
from .._text import short_names
from .figures import held_by_list, in_input_unit, rows_of
from .results import Answer, Band, Bounded, MatchedList, Overlap, OverlapBand


def bands_of(answer: Answer) -> list[Band]:
    """Only the default has draws for intervals."""
    model, scale = answer.model, answer.scale
    if model is None or scope_of(answer.data).is_nested:
        return []
    rows = rows_of(model, thresholds := _thresholds(answer), scale)
    held = [held_by_list(model, answer.data, each, scale).estimate for each in thresholds]
    listed, volumes = _by_band(np.array([held, [row.volume for row in rows]]))
    low = high = volumes
    if fit := fit_of(model.estimator_):
        quantiles = interval_quantiles(answer.confidence_level)
        edges = np.array(in_input_unit(thresholds, scale))
        low, high = scale * fit.population.between(edges, quantiles)
    # An item's count in hand says nothing of its band in a larger log.
    listed = np.zeros_like(listed) if answer._is_grown else np.minimum(listed, volumes)
    return list(map(Band, thresholds, listed.tolist(), _bounded(volumes, low, high)))


def overlap_of(answer: Answer) -> Overlap | None:
    """What each of several lists of one topic holds, and what all of them miss."""
    union, fit = sample_of(answer.data), answer.model and fit_of(answer.model.estimator_)
    if not (isinstance(union, Union) and fit):
        return None
    lists, population, thresholds = union.lists, fit.population, _thresholds(answer)
    edges = np.array(in_input_unit(thresholds, answer.scale))
    is_in_band = np.searchsorted(edges, lists.figures, side="right") - 1 == np.c_[: len(edges)]
    bounds = population.unlisted_between(edges, interval_quantiles(answer.confidence_level))
    by_list, listed, missed = [], [], []
    for target in Target:
        scale = target.of(answer.scale)
        terms = scale * is_in_band * lists.counts * target.of(lists.figures)
        by_list.append(map(tuple, (terms @ lists.is_held).tolist()))
        listed.append(terms.sum(axis=1).tolist())
        unlisted = population.quantile(target, edges) - population.held(target, edges)
        missed.append(_bounded(scale * _by_band(unlisted), *scale * bounds[:, target]))

    names = short_names([file["name"] for file in answer.data.files])
    n_items = (lists.counts @ lists.is_held).astype(int).tolist()
    return Overlap(
        lists=tuple(map(MatchedList, names, n_items, lists.factors.tolist())),
        n_shared=int(lists.counts @ (lists.is_held.sum(axis=1) > 1)),
        bands=tuple(map(OverlapBand, thresholds, *by_list, *listed, *missed)),
    )


def _thresholds(answer: Answer) -> list[float]:
    lowest = answer.estimates[0].min_volume
    rows = rows_of(answer.model, None, answer.scale) if answer.model else ()
    return [lowest, *(row.min_volume for row in rows if row.min_volume > lowest)]


def _by_band(totals: Floats) -> Floats:
    """From the totals above each threshold, on the last axis."""
    return np.abs(np.diff(totals, append=0))


def _bounded(estimates: Floats, low: Floats, high: Floats) -> list[Bounded]:
    """The estimates are differences of medians, so that they add up, and may pass a tight bound."""
    rows = np.column_stack([estimates, np.minimum(low, estimates), np.maximum(high, estimates)])
    return list(map(Bounded._make, rows.tolist()))
