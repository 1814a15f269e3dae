"""Pictures of one fit, beside its list."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.frozen import FrozenEstimator
from sklearn.utils.validation import check_is_fitted

from .._drawing import ESTIMATE, GUIDE, LAW, LISTED, legend_below
from .._estimators.adaptive_fit import reading_of, top_volume
from .._estimators.inputs import is_volume_data
from .._estimators.meta import VolumeEstimator
from .._estimators.pipelines import fit_steps, last_step, steps_of, transformed, unfitted
from .._estimators.table import Table
from .._evaluation.trials import has_interval, innermost, without_bootstrap
from .._numerics.paper.law import ZipfLaw
from .._numerics.paper.rank_curve import rank_curve
from .._numerics.rounding.bins import read_bins
from .._numerics.rounding.schemes import DECADE_CODE_OVER_FLOOR
from .._numerics.rounding.units import ROUND_OFF
from .._numerics.sample import Floats, Sample
from .._numerics.target import Target
from .._text import compact
from .._warnings import collected_warnings
from ._common import TOTALS, check_target, log_axes

_MAX_POINTS = 2000
_MAX_SHOWN = 1e100  # a log axis cannot reach the largest floats
_MAX_RESIDUAL = 1e6  # a volume that is further off is drawn here
_N_BISECTIONS = 36  # they narrow that range to under a billionth
_LEAST_RANGE = 1.1  # either side of 1; a narrower axis would make a good fit look bad
_NAMES = {"count": "Items", "volume": "Volume"}


def plot_rank_volume(
    model: Any,
    X: Any = None,
    *,
    sample_weight: ArrayLike | None = None,
    min_volume: float = 1,
    scale: float = 1,
    unit: str = "unit of the input",
    ax: Axes | None = None,
) -> Axes:
    """Draw volume against rank: the list, the fitted law, and the estimate with its interval.

    Parameters
    ----------
    model : estimator
        A fitted one, or a fitted pipeline or search that ends in one.
    X : array-like of shape (n_items,) or (n_items, 1), or VolumeData, optional
        The list that it was fitted to. Only a `~zipfvol.VolumeEstimator` keeps its list, so any
        other estimator needs this.
    sample_weight : array-like of shape (n_items,), optional
        The number of items that each row of `X` stands for, as in a histogram.
    min_volume : float, default=1
        The lowest volume to draw, in the unit of the input.
    scale : float, default=1
        Multiplies the volumes shown: 12 turns monthly averages into yearly ones.
    unit : str, default="unit of the input"
        The unit of the volumes shown, for the label of the axis.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from zipfvol import VolumeEstimator, simulate
    >>> from zipfvol.plot import plot_rank_volume
    >>> model = VolumeEstimator().fit(simulate(random_state=0).volumes)
    >>> ax = plot_rank_volume(model, unit="searches a month", ax=Figure().add_subplot())
    >>> ax.get_ylabel()
    'Volume (searches a month)'
    """
    model = _with_list(model, X, sample_weight)
    ax = log_axes(ax, "Rank (number of items at or above a volume)", f"Volume ({unit})")
    ranks = np.cumsum(model.counts_[::-1])
    shown = np.unique(np.geomspace(1, len(ranks), _MAX_POINTS).round().astype(int)) - 1
    volumes = _anchors(model)[::-1][shown] * scale
    label = "Listed, at the low end of each range" if _scheme(model) == "decades" else "Listed"
    is_part = top_volume(model) > model.volumes_[-1]
    label = "The part that was counted" if is_part else label
    ax.plot(ranks[shown], volumes, "o", color=LISTED, markersize=3, label=label, zorder=3)

    table = _curve(model, min_volume)
    has_items = table["count"] > 0
    thresholds = table["min_volume"][has_items] * scale
    low, count, high = (
        table[name][has_items].clip(1, _MAX_SHOWN) for name in ("count_low", "count", "count_high")
    )
    ax.plot(count, thresholds, color=ESTIMATE, label="Estimate")
    ax.fill_betweenx(thresholds, low, high, color=ESTIMATE, alpha=0.18, lw=0, label=_band(model))

    law, cutoff = (getattr(innermost(model), name, None) for name in ("law_", "cutoff_"))
    if isinstance(law, ZipfLaw) and cutoff is not None and not is_part:
        span = np.array([min(max(cutoff / 5, min_volume), cutoff), min(5 * cutoff, law.c)])
        label = f"Zipf law at the cut-off, β = {law.beta:.2f}"
        ax.plot(law.count(span), span * scale, "--", color=LAW, label=label, zorder=4)
    if law is not None and cutoff is not None and not is_part:
        ax.axhline(cutoff * scale, color=GUIDE, linestyle=":", label="Cut-off")
    legend_below(ax)
    return ax


def plot_threshold(
    model: Any,
    target: Any = "volume",
    X: Any = None,
    *,
    sample_weight: ArrayLike | None = None,
    min_volume: float = 1,
    ax: Axes | None = None,
) -> Axes:
    """Draw the estimate and its interval against the threshold, beside the list's own figure.

    Parameters
    ----------
    model : estimator
        A fitted one, or a fitted pipeline or search that ends in one.
    target : {"volume", "count"}, default="volume"
        Whether to draw the total volume or the number of items. `X` may also come in this place,
        as it does in the other plots.
    X : array-like of shape (n_items,) or (n_items, 1), or VolumeData, optional
        The list that it was fitted to. Only a `~zipfvol.VolumeEstimator` keeps its list, so any
        other estimator needs this.
    sample_weight : array-like of shape (n_items,), optional
        The number of items that each row of `X` stands for, as in a histogram.
    min_volume : float, default=1
        The lowest volume to draw, in the unit of the input.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from zipfvol import VolumeEstimator, simulate
    >>> from zipfvol.plot import plot_threshold
    >>> model = VolumeEstimator().fit(simulate(random_state=0).volumes)
    >>> plot_threshold(model, "count", ax=Figure().add_subplot()).get_ylabel()
    'Items at or above the threshold'
    """
    if np.ndim(target) > 0 or is_volume_data(target):
        target, X = "volume" if X is None else X, target
    check_target(target, TOTALS)
    model = _with_list(model, X, sample_weight)
    ax = log_axes(
        ax, "Threshold (unit of the input)", f"{_NAMES[target]} at or above the threshold"
    )
    table = _curve(model, min_volume)
    listed, estimate, low, high = (
        np.where(table[target] > 0, table[name].clip(max=_MAX_SHOWN), np.nan)
        for name in (f"listed_{target}", target, f"{target}_low", f"{target}_high")
    )
    thresholds = table["min_volume"]
    ax.plot(thresholds, listed, color=LISTED, label="Listed")
    ax.plot(thresholds, estimate, color=ESTIMATE, label="Estimate")
    ax.fill_between(thresholds, low, high, color=ESTIMATE, alpha=0.18, lw=0, label=_band(model))
    legend_below(ax)
    return ax


def plot_residuals(
    model: Any, X: Any = None, *, sample_weight: ArrayLike | None = None, ax: Axes | None = None
) -> Axes:
    """Draw each listed volume over the one that the fitted law gives to its rank.

    Under the right law the points stay near 1, and closer as the rank grows. Neighbours move
    together, as sorted volumes do, so only a long drift tells against the law. Items that share a
    rounded volume have one point. `~zipfvol.AdaptiveZipf` is drawn against the Zipf law that it
    finds at its cut-off, and an estimator with no ``law_`` against its ``predict_count``.

    Parameters
    ----------
    model : estimator
        A fitted one, or a fitted pipeline or search that ends in one.
    X : array-like of shape (n_items,) or (n_items, 1), or VolumeData, optional
        The list that it was fitted to. Only a `~zipfvol.VolumeEstimator` keeps its list, so any
        other estimator needs this.
    sample_weight : array-like of shape (n_items,), optional
        The number of items that each row of `X` stands for, as in a histogram.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from zipfvol import NLSZipf, simulate
    >>> from zipfvol.plot import plot_residuals
    >>> X = simulate(random_state=0).volumes
    >>> plot_residuals(NLSZipf().fit(X), X, ax=Figure().add_subplot()).get_ylabel()
    'Listed volume over fitted volume'
    """
    model = _with_list(model, X, sample_weight)
    fitted, sample = innermost(model), Sample(model.volumes_, model.counts_)
    curve = rank_curve(read_bins(sample, reading=reading_of(fitted, sample) or "auto"))
    law, listed = getattr(fitted, "law_", None), np.exp(curve.log_volumes)
    ratios = listed / _volumes_at(law.count if law else model.predict_count, curve.ranks, listed)
    is_fitted = listed >= getattr(fitted, "cutoff_", 0) * (1 - ROUND_OFF)

    ax = log_axes(ax, "Rank", "Listed volume over fitted volume")
    ax.update_datalim([(1, 1 / _LEAST_RANGE), (1, _LEAST_RANGE)])
    for rows, color, label in (
        (is_fitted, LISTED, "Listed"),
        (~is_fitted, GUIDE, "Below the cut-off"),
    ):
        if rows.any():
            ax.plot(curve.ranks[rows], ratios[rows], "o", color=color, markersize=3, label=label)
    ax.axhline(1, color=LAW, linestyle="--", label="Fitted law" if law else "Estimate")
    legend_below(ax)
    return ax


def _volumes_at(count: Callable[[Floats], Any], ranks: Floats, guesses: Floats) -> Floats:
    """The highest thresholds that so many items reach, by bisection."""
    volumes, step = guesses, _MAX_RESIDUAL
    for _ in range(_N_BISECTIONS):
        step = np.sqrt(step)
        volumes = np.where(count(volumes) >= ranks, volumes * step, volumes / step)
    return volumes


def plot_cutoff_search(
    estimator: Any,
    X: ArrayLike,
    *,
    sample_weight: ArrayLike | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw the Kolmogorov-Smirnov distance at each cut-off that an estimator could choose.

    Parameters
    ----------
    estimator : estimator
        One of the paper's four, or a pipeline that ends in one. The steps before it are fitted to
        `X`, unless they are fitted already.
    X : array-like of shape (n_items,) or (n_items, 1)
        One volume per item, in any order. Zeros mean "not reported" and are left out.
    sample_weight : array-like of shape (n_items,), optional
        The number of items that each row stands for, as in a histogram.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from zipfvol import CSNZipf, simulate
    >>> from zipfvol.plot import plot_cutoff_search
    >>> volumes = simulate(random_state=0).volumes
    >>> plot_cutoff_search(CSNZipf(), volumes, ax=Figure().add_subplot()).get_ylabel()
    'Kolmogorov-Smirnov distance'
    """
    if not hasattr(last_step(estimator), "cutoff_path"):
        raise ValueError(f"{type(last_step(estimator)).__name__} has no cut-off search to draw.")
    try:
        X = transformed(steps_of(estimator)[:-1], X)
    except NotFittedError:
        estimator, X = fit_steps(unfitted(estimator), X, None, sample_weight)
    path = last_step(estimator).cutoff_path(X, sample_weight)
    ax = log_axes(ax, "Cut-off (unit of the input)", "Kolmogorov-Smirnov distance")
    ax.plot(path["cutoff"], path["distance"], ".-", color=ESTIMATE, markersize=3)
    best = path["cutoff"][path["distance"].argmin()]
    ax.axvline(best, color=GUIDE, linestyle=":", label=f"Smallest distance at {compact(best)}")
    ax.legend(frameon=False)
    return ax


def _with_list(given: Any, X: Any, sample_weight: ArrayLike | None) -> VolumeEstimator:
    """A bare estimator is wrapped as it was fitted, with its own errors."""
    model = last_step(given)
    if isinstance(model, BaseEstimator):
        check_is_fitted(model)
    if isinstance(model, VolumeEstimator):
        return model
    if X is None:
        raise ValueError(
            f"The plot needs the list, which {type(model).__name__} does not keep. Pass it as X, "
            "after the estimator."
        )
    with collected_warnings():  # the fit has given them
        prepared = transformed(steps_of(given)[:-1], X)
        return without_bootstrap(FrozenEstimator(model)).fit(prepared, None, sample_weight)


def _curve(model: VolumeEstimator, min_volume: float) -> Table:
    """Thresholds on the list's own values where it has few, so that rounding draws no stairs."""
    values = _anchors(model)
    if len(values) > _MAX_POINTS / 10:
        picked = np.searchsorted(values, np.geomspace(values[0], values[-1], 100)[:-1])
        values = np.append(values[picked], values[-1])
    if top_volume(model) > model.volumes_[-1]:
        steps = np.geomspace(1, top_volume(model) / values[0], 100).round()
        values = np.union1d(values, values[0] * steps)
    below = np.geomspace(min(min_volume, values[0]), values[0], 40)[:-1]
    if _scheme(model) == "whole":
        unit = getattr(innermost(model), "unit_", 1)
        below = np.ceil(below / unit) * unit
    elif _scheme(model) in ("google", "ahrefs"):
        below = below[(below < values[0] / 1.5) | (below == min_volume)]
    thresholds = np.union1d(below, values)
    if all(has_interval(model, target) for target in Target):
        return model.summary(thresholds)
    listed, columns = Sample(model.volumes_, model.counts_), {"min_volume": thresholds}
    for name in TOTALS:
        columns[name] = getattr(model, f"predict_{name}")(thresholds)
        columns[f"listed_{name}"] = getattr(listed, f"{name}_at")(thresholds)
        columns[f"{name}_low"] = columns[f"{name}_high"] = np.full(len(thresholds), np.nan)
    return Table(columns)


def _scheme(model: VolumeEstimator) -> str:
    return getattr(innermost(model), "scheme_", "")


def _anchors(model: VolumeEstimator) -> np.ndarray:
    """The volume that each listed value's items reach: a decade code of 500 only promises 100."""
    return (
        model.volumes_ / DECADE_CODE_OVER_FLOOR if _scheme(model) == "decades" else model.volumes_
    )


def _band(model: VolumeEstimator) -> str | None:
    if not all(has_interval(model, target) for target in Target):
        return None
    source = ", from standard errors" * (model.interval_ == "linearised")
    return f"{100 * model.confidence_level:g}% interval{source}"
