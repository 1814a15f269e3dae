"""Pictures of a fit. Each function takes an optional matplotlib Axes and returns it."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, PercentFormatter
from numpy.typing import ArrayLike
from sklearn.exceptions import NotFittedError
from sklearn.utils.validation import check_is_fitted

from ._drawing import ESTIMATE, GUIDE, LAW, LISTED, legend_below, log_axis
from ._estimators.adaptive_fit import top_volume
from ._estimators.meta import VolumeEstimator
from ._estimators.pipelines import fit_steps, last_step, steps_of, transformed, unfitted
from ._estimators.table import Table
from ._evaluation.trials import innermost
from ._numerics.population.variates import strata
from ._numerics.rounding.schemes import DECADE_CODE_OVER_FLOOR
from ._text import compact, printable

__all__ = [
    "plot_backtest",
    "plot_benchmark",
    "plot_cutoff_search",
    "plot_rank_volume",
    "plot_threshold",
]

_MAX_POINTS = 2000
_MAX_SHOWN = 1e100  # a log axis cannot reach the largest floats
_MAX_RATIO = 1e6  # an estimate further off is drawn here, or it would squash all the others
_ROW_HEIGHT = 0.6
_NAMES = {"count": "Items", "volume": "Volume"}
_BENCHMARK_MARKERS: dict[str, dict[str, Any]] = {
    "A simulated list": {"marker": "o", "color": ESTIMATE},
    "Its interval missed": {"marker": "o", "color": ESTIMATE, "fillstyle": "none"},
    "Median": {"marker": "|", "color": LAW, "markeredgewidth": 2, "markersize": 10},
}


def plot_rank_volume(
    model: Any,
    *,
    min_volume: float = 1,
    scale: float = 1,
    unit: str = "unit of the input",
    ax: Axes | None = None,
) -> Axes:
    """Draw volume against rank: the list, the fitted law, and the estimate with its interval.

    Parameters
    ----------
    model : VolumeEstimator
        A fitted one, or a fitted pipeline or search that ends in one.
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
    model = _checked_model(model)
    ax = _log_axes(ax, "Rank (number of items at or above a volume)", f"Volume ({unit})")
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
    if law is not None and cutoff is not None and not is_part:
        span = np.array([min(max(cutoff / 5, min_volume), cutoff), min(5 * cutoff, law.c)])
        label = f"Zipf law at the cut-off, β = {law.beta:.2f}"
        ax.plot(law.count(span), span * scale, "--", color=LAW, label=label, zorder=4)
        ax.axhline(cutoff * scale, color=GUIDE, linestyle=":", label="Cut-off")
    legend_below(ax)
    return ax


def plot_threshold(
    model: Any, target: str = "volume", *, min_volume: float = 1, ax: Axes | None = None
) -> Axes:
    """Draw the estimate and its interval against the threshold, beside the list's own figure.

    Parameters
    ----------
    model : VolumeEstimator
        A fitted one, or a fitted pipeline or search that ends in one.
    target : {"volume", "count"}, default="volume"
        Whether to draw the total volume or the number of items.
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
    _check_target(target)
    model = _checked_model(model)
    ax = _log_axes(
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
    ax = _log_axes(ax, "Cut-off (unit of the input)", "Kolmogorov-Smirnov distance")
    ax.plot(path["cutoff"], path["distance"], ".-", color=ESTIMATE, markersize=3)
    best = path["cutoff"][path["distance"].argmin()]
    ax.axvline(best, color=GUIDE, linestyle=":", label=f"Smallest distance at {compact(best)}")
    ax.legend(frameon=False)
    return ax


def plot_backtest(table: Table, target: str = "volume", *, ax: Axes | None = None) -> Axes:
    """Draw each estimator's error in a backtest, against the number of items that it saw.

    Parameters
    ----------
    table : Table
        The result of `~zipfvol.backtest`.
    target : {"volume", "count"}, default="volume"
        Whether to draw the total volume or the number of items.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from zipfvol import backtest, simulate
    >>> from zipfvol.plot import plot_backtest
    >>> table = backtest(simulate(random_state=0).volumes)
    >>> plot_backtest(table, "count", ax=Figure().add_subplot()).get_ylabel()
    'Error of the count'
    """
    _check_target(target)
    ax = _log_axes(ax, "Items shown to the estimator", f"Error of the {target}")
    ax.set_yscale("symlog", linthresh=1)
    lines, names = [], list(dict.fromkeys(table["estimator"]))
    for name in names:
        rows = table["estimator"] == name
        lines += ax.plot(table["n_kept"][rows], table[f"{target}_error"][rows], "o-")
    if not np.any(np.abs(table[f"{target}_error"]) > 2):
        ax.set_yscale("linear")
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    kept = np.unique(table["n_kept"])
    ax.set_xticks(kept, [compact(n_kept) for n_kept in kept])
    ax.xaxis.set_minor_formatter(NullFormatter())
    ax.axhline(0, color=GUIDE, linewidth=1)
    for text in ax.legend(
        lines, [printable(str(name)) for name in names], frameon=False
    ).get_texts():
        text.set_parse_math(False)
    return ax


def plot_benchmark(table: Table, target: str = "volume", *, ax: Axes | None = None) -> Axes:
    """Draw each estimator's estimate over the truth, with a point for each list of a benchmark.

    A point is hollow where its interval missed the truth, and a bar marks each estimator's median.

    Parameters
    ----------
    table : Table
        The result of `~zipfvol.benchmark`.
    target : {"volume", "count"}, default="volume"
        Whether to draw the total volume or the number of items.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, in a new pyplot figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> from zipfvol import NLSZipf, benchmark, simulate
    >>> from zipfvol.plot import plot_benchmark
    >>> table = benchmark([NLSZipf()], [simulate(random_state=seed) for seed in range(3)])
    >>> plot_benchmark(table, ax=Figure().add_subplot()).get_xlabel()
    'Estimated over true volume'
    """
    _check_target(target)
    if (cases := getattr(table, "cases", None)) is None:
        raise ValueError(f"table must be the result of benchmark(), got {type(table).__name__}.")
    ax = _log_axes(ax, f"Estimated over true {target}")
    scores = [row for row in table.rows() if row["target"] == target]
    for place, score in enumerate(scores):
        rows = (cases["estimator"] == score["estimator"]) & (cases["target"] == target)
        ratios = (cases["estimate"] / cases["truth"])[rows].clip(1 / _MAX_RATIO, _MAX_RATIO)
        heights = place + _ROW_HEIGHT * (strata(len(ratios)) - 0.5)
        missed = np.array([held is False for held in cases["covered"][rows].tolist()])
        ax.scatter(ratios, heights, 14, np.where(missed, "none", ESTIMATE), edgecolors=ESTIMATE)
        median = np.clip(score["bias"], 1 / _MAX_RATIO, _MAX_RATIO)
        ax.vlines(median, place - _ROW_HEIGHT / 2, place + _ROW_HEIGHT / 2, LAW, linewidth=2)
    ax.axvline(1, color=GUIDE, linewidth=1)
    ax.set_yticks(range(len(scores)), list(map(_score_label, scores)), parse_math=False)
    ax.set_ylim(len(scores) - 0.5, -0.5)
    for label, marker in _BENCHMARK_MARKERS.items():
        ax.plot([], [], linestyle="", label=label, **marker)
    legend_below(ax)
    return ax


def _score_label(score: dict[str, Any]) -> str:
    covered = (
        "no interval" if np.isnan(score["covered"]) else f"{score['covered']:.0%} of intervals held"
    )
    failed = f", {score['n_failed']:,} failed" * (score["n_failed"] > 0)
    return f"{printable(str(score['estimator']))}\n{covered}{failed}"


def _checked_model(given: Any) -> VolumeEstimator:
    model = last_step(given)
    if not isinstance(model, VolumeEstimator):
        raise ValueError(
            f"The plot needs the list and its intervals, which {type(model).__name__} does not "
            "keep. Pass VolumeEstimator(estimator).fit(X), or the model of an estimate."
        )
    check_is_fitted(model)
    return model


def _check_target(target: str) -> None:
    if target not in ("count", "volume"):
        raise ValueError(f"target must be 'count' or 'volume', got {target!r}.")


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
    return model.summary(np.union1d(below, values))


def _scheme(model: VolumeEstimator) -> str:
    return getattr(innermost(model), "scheme_", "")


def _anchors(model: VolumeEstimator) -> np.ndarray:
    """The volume that each listed value's items reach: a decade code of 500 only promises 100."""
    return (
        model.volumes_ / DECADE_CODE_OVER_FLOOR if _scheme(model) == "decades" else model.volumes_
    )


def _band(model: VolumeEstimator) -> str:
    return f"{100 * model.confidence_level:g}% interval"


def _log_axes(ax: Axes | None, xlabel: str, ylabel: str | None = None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt  # only now, so that callers with axes need no backend

        ax = plt.subplots(layout="constrained")[1]
    log_axis(ax, "x", xlabel)
    if ylabel:
        log_axis(ax, "y", ylabel)
    return ax
