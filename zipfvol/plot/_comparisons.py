"""Pictures of how estimators did in a backtest or a benchmark."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import NullFormatter, PercentFormatter

from .._drawing import ESTIMATE, GUIDE, LAW, legend_below
from .._estimators.table import Table
from .._evaluation.trials import COEFFICIENTS
from .._numerics.population.variates import strata
from .._numerics.sample import Floats
from .._text import compact, printable
from ._common import TOTALS, check_target, log_axes

_MAX_RATIO = 1e6  # an estimate further off is drawn here, or it would squash all the others
_ROW_HEIGHT = 0.6
_SPREAD = (0.1, 0.9)
_STYLES = ("o-", "s--", "^:", "D-.", "v-", "x--")
_BENCHMARK_MARKERS: dict[str, dict[str, Any]] = {
    "A simulated list": {"marker": "o", "color": ESTIMATE},
    "Its interval missed": {"marker": "o", "color": ESTIMATE, "fillstyle": "none"},
    "Median": {"marker": "|", "color": LAW, "markeredgewidth": 2, "markersize": 10},
}

Score = dict[str, Any]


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
    check_target(target, TOTALS)
    ax = log_axes(ax, "Items shown to the estimator", f"Error of the {target}")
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


def plot_benchmark(
    table: Table, target: str = "volume", *, scheme: str | None = None, ax: Axes | None = None
) -> Axes:
    """Draw each estimator's estimates over the truth in a benchmark.

    Named sets of several sizes are drawn against their size, if no two share a size and a scheme.
    Each estimator and scheme then has a line through its medians, in a band that holds 80% of the
    estimates. Any other benchmark gets a point for each list, which is hollow where its interval
    missed the truth, and a bar at each median.

    Parameters
    ----------
    table : Table
        The result of `~zipfvol.benchmark`.
    target : {"volume", "count", "c", "beta"}, default="volume"
        Whether to draw the total volume, the number of items or a coefficient.
    scheme : str, optional
        Draw only the named sets of this scheme, such as "noisy".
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
    check_target(target, TOTALS + COEFFICIENTS)
    if not hasattr(table, "cases"):
        raise ValueError(f"table must be the result of benchmark(), got {type(table).__name__}.")
    source: Any = getattr(table, "coefficients", None) if target in COEFFICIENTS else table
    scores = [row for row in (source.rows() if source else []) if row["target"] == target]
    if not scores:
        raise ValueError(f"The benchmark has no true and fitted {target} to compare.")
    if not (scores := [row for row in scores if scheme in (None, row.get("scheme"))]):
        raise ValueError(f"The benchmark has no named set of the scheme {scheme!r}.")
    label = f"Estimated over true {target}"
    if _is_by_size(scores):
        return _draw_by_size(log_axes(ax, "Items in the list", label), scores, source.cases)
    return _draw_each_list(log_axes(ax, label), scores, source.cases)


def _is_by_size(scores: list[Score]) -> bool:
    sets = {row["set"]: (row["scheme"], row["n_items"]) for row in scores if "set" in row}
    return len(set(sets.values())) == len(sets) and len({size for _, size in sets.values()}) > 1


def _draw_by_size(ax: Axes, scores: list[Score], cases: Table) -> Axes:
    by_line: dict[tuple[str, str], list[Score]] = {}
    for score in scores:
        by_line.setdefault((score["estimator"], _kind(score, "scheme")), []).append(score)
    estimators, kinds = (list(dict.fromkeys(each)) for each in zip(*by_line, strict=True))
    styles, lines = dict(zip(kinds, cycle(_STYLES), strict=False)), {}
    for (estimator, kind), rows in by_line.items():
        rows.sort(key=lambda row: row["n_items"])
        sizes, color = [row["n_items"] for row in rows], f"C{estimators.index(estimator)}"
        medians = _clipped([row["bias"] for row in rows])
        name = printable(", ".join([str(estimator), *[kind] * (len(kinds) > 1)]))
        (lines[name],) = ax.plot(sizes, medians, styles[kind], color=color, markersize=4)
        low, high = np.transpose([_spread(_ratios(cases, row)[0]) for row in rows])
        ax.fill_between(sizes, low, high, color=color, alpha=0.12, lw=0)
    ax.axhline(1, color=GUIDE, linewidth=1)
    all_sizes = sorted({row["n_items"] for row in scores})
    ax.set_xticks(all_sizes, list(map(compact, all_sizes)))
    ax.xaxis.set_minor_formatter(NullFormatter())
    legend_below(ax, lines)
    return ax


def _draw_each_list(ax: Axes, scores: list[Score], cases: Table) -> Axes:
    ax.axvline(1, color=GUIDE, linewidth=1)
    for place, score in enumerate(scores):
        ratios, missed = _ratios(cases, score)
        heights = place + _ROW_HEIGHT * (strata(len(ratios)) - 0.5)
        ax.scatter(ratios, heights, 14, np.where(missed, "none", ESTIMATE), edgecolors=ESTIMATE)
        median = _clipped(score["bias"])
        ax.vlines(median, place - _ROW_HEIGHT / 2, place + _ROW_HEIGHT / 2, LAW, linewidth=2)
    ax.set_yticks(range(len(scores)), list(map(_score_label, scores)), parse_math=False)
    ax.set_ylim(len(scores) - 0.5, -0.5)
    for label, marker in _BENCHMARK_MARKERS.items():
        ax.plot([], [], linestyle="", label=label, **marker)
    legend_below(ax)
    return ax


def _ratios(cases: Table, score: Score) -> tuple[Floats, Any]:
    """Estimate over truth for each case behind a row of scores, and whether its interval missed."""
    labels = {"estimator", "set", "target", "min_volume"} & score.keys()
    rows = np.all([cases[name] == score[name] for name in labels], axis=0)
    missed = np.array([held is False for held in cases["covered"][rows].tolist()])
    return _clipped(cases["estimate"][rows] / cases["truth"][rows]), missed


def _clipped(ratios: Any) -> Floats:
    return np.clip(ratios, 1 / _MAX_RATIO, _MAX_RATIO)


def _spread(ratios: Floats) -> Floats:
    fitted = ratios[~np.isnan(ratios)]
    return np.quantile(fitted, _SPREAD) if len(fitted) else np.full(len(_SPREAD), np.nan)


def _kind(score: Score, column: str) -> str:
    """What tells a row from the estimator's others."""
    threshold = f"from {compact(score['min_volume'])}" if "min_volume" in score else ""
    return ", ".join(filter(None, [score.get(column), threshold]))


def _score_label(score: Score) -> str:
    name = ", ".join(filter(None, [str(score["estimator"]), _kind(score, "set")]))
    covered = (
        "no interval" if np.isnan(score["covered"]) else f"{score['covered']:.0%} of intervals held"
    )
    failed = f", {score['n_failed']:,} failed" * (score["n_failed"] > 0)
    return f"{printable(name)}\n{covered}{failed}"
