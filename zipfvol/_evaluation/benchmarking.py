"""Score estimators on simulated lists, whose truth is known."""

from __future__ import annotations

import time
from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from numpy.typing import ArrayLike

from .._estimators.inputs import as_generator, interval_quantiles
from .._estimators.table import Table, table_from_rows
from .._numerics.paper.law import as_thresholds
from .._numerics.sample import Floats
from .._numerics.target import Target
from .._progress import StatusLine
from .._warnings import collected_warnings, warn_all
from .simulation import Simulation
from .trials import (
    Estimators,
    Prediction,
    fit_trial,
    innermost,
    labelled,
    predict,
    takes_several_lists,
    unit_factor,
)

_FITS_A_WORKER = 32  # between two reports of progress; fewer would leave workers waiting
_NOTE = (
    "A factor of 1.3 is 1.3 times too high or too low. bias is the median of estimate / truth.\n"
    "covered is the share of {level:g}% intervals that held the truth, and width is high / low.\n"
    "A failed fit is a miss by an infinite factor. seconds is the mean time for one list."
)


class Scores(Table):
    """The summary of a benchmark, which keeps its `cases`."""

    cases: Table


def benchmark(
    estimators: Estimators,
    simulations: Iterable[Simulation],
    min_volume: ArrayLike | None = None,
    confidence_level: float = 0.9,
    random_state: Any = None,
    n_jobs: int | None = None,
) -> Scores:
    """Fit each estimator to each simulated list, and compare its answers with the truth.

    Each estimator is judged with its own interval. For the paper's four, that comes from their
    standard errors; wrap one in `VolumeEstimator` to judge its bootstrap instead. A fit that fails
    counts as a miss, and gets a warning. Progress shows on a terminal.

    Parameters
    ----------
    estimators : list of estimators, or dict of them by label
        They may be your own, pipelines or fitted searches. They are cloned.
    simulations : iterable of Simulation
        Results of `simulate`. Where one has several lists, an estimator gets them all if its
        scikit-learn tags allow NaN, as those of `RecaptureZipf` do. Any other gets the first list.
    min_volume : float, or array-like of shape (n_simulations,) or (n_simulations, 2), optional
        The threshold at which to ask, in the unit of the lists. With two columns, the first is for
        the count and the second for the volume. By default, each population's smallest volume.
    confidence_level : float, default=0.9
        How often the interval should hold the truth.
    random_state : int, Generator or RandomState, optional
        Seeds the estimators whose own ``random_state`` is None.
    n_jobs : int, optional
        The number of joblib workers. Only the times depend on it, or on the backend.

    Returns
    -------
    Table
        A row for each ``estimator`` and ``target``, which is "count" or "volume". The columns are:

        - ``n_cases`` and ``n_failed``: the number of lists, and of those on which the fit failed.
        - ``median_factor`` and ``p90_factor``: the typical error, and the error that a tenth of the
          lists exceed. A factor of 1.3 is 1.3 times too high or too low.
        - ``bias``: the median of estimate over truth, among the fits that did not fail.
        - ``covered`` and ``width``: the share of the intervals that held the truth, and the median
          of their upper over their lower bound. Both are NaN for an estimator with no interval.
        - ``seconds``: the mean time for one list.

        Its attribute ``cases`` is a `Table` with a row for each ``estimator``, ``simulation``
        (numbered from 0) and ``target``. That has ``min_volume``, ``truth``, ``estimate``, ``low``,
        ``high``, ``covered``, the fitted ``c`` and ``beta``, ``seconds``, and ``problem``, which is
        empty unless the fit failed.

    See Also
    --------
    backtest : Compares estimators on a real list, whose truth is unknown.

    Examples
    --------
    >>> from zipfvol import AdaptiveZipf, NLSZipf, benchmark, simulate
    >>> lists = [simulate(1000, "top", population="bending")]
    >>> table = benchmark([AdaptiveZipf(), NLSZipf()], lists)
    >>> [(row["estimator"], row["covered"]) for row in table.rows() if row["target"] == "volume"]
    [('AdaptiveZipf', 1.0), ('NLSZipf', 0.0)]
    """
    by_label, simulations = labelled(estimators), _checked(simulations)
    interval_quantiles(confidence_level)
    thresholds = _thresholds(min_volume, simulations)
    truths = list(map(_truths, simulations, thresholds))
    seeds = as_generator(random_state).integers(2**31, size=len(simulations)).tolist()

    trials = list(product(by_label, range(len(simulations))))
    tasks = [
        (by_label[label], simulations[at].volumes, thresholds[at], confidence_level, seeds[at])
        for label, at in trials
    ]
    results = dict(zip(trials, _run(tasks, n_jobs), strict=True))
    cases = [
        {"estimator": label, "simulation": at, "target": target.label}
        | {"min_volume": thresholds[at, target], "truth": truths[at][target]}
        | predictions[target]._asdict()
        | {"covered": predictions[target].holds(truths[at][target]), **facts}
        for (label, at), (predictions, facts, _) in results.items()
        for target in Target
    ]
    by_row: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for case in cases:
        by_row.setdefault((case["estimator"], case["target"]), []).append(case)
    scores = Scores(
        table_from_rows(list(map(_summary, by_row.values()))),
        _NOTE.format(level=100 * confidence_level),
    )
    scores.cases = table_from_rows(cases, "Volumes are in the unit of each simulated list.")
    doubts = {label: f"{label}: {each[0]}" for (label, _), (*_, each) in results.items() if each}
    warn_all(doubts.values())
    warn_all(_failures(by_row[label, Target.COUNT.label] for label in by_label))
    return scores


def _checked(simulations: Any) -> list[Simulation]:
    listed = [simulations] if isinstance(simulations, Simulation) else list(simulations)
    if not listed:
        raise ValueError("There is no simulation to score. Make some with simulate().")
    for each in listed:
        if not isinstance(each, Simulation):
            raise ValueError(
                f"simulations must be results of simulate(), got {type(each).__name__}. To draw "
                "a list from your own counts, use simulate(n_items, 'top', population=counts)."
            )
    return listed


def _thresholds(min_volume: ArrayLike | None, simulations: list[Simulation]) -> Floats:
    """Shape (simulations, targets)."""
    own = [each.min_volume for each in simulations]
    given, n = as_thresholds(own if min_volume is None else min_volume), len(simulations)
    if given.shape not in ((), (n,), (n, len(Target))):
        raise ValueError(
            f"min_volume must be one number, or have the shape ({n},) or ({n}, 2) for {n} "
            f"simulations, got the shape {given.shape}."
        )
    return np.broadcast_to(given.T, (len(Target), n)).T


def _truths(simulation: Simulation, thresholds: Floats) -> list[float]:
    truths = [getattr(simulation, target.label)(thresholds[target]) for target in Target]
    if not all(truths):
        raise ValueError(
            f"No item of a simulated population reaches min_volume={thresholds.max():g}, so there "
            "is no truth to compare with. Use a lower one."
        )
    return truths


def _run(tasks: Sequence[tuple[Any, ...]], n_jobs: int | None) -> list[Any]:
    """In batches, since not every backend can give results as they come."""
    results: list[Any] = []
    with StatusLine() as status, Parallel(n_jobs=n_jobs) as parallel:
        size = _FITS_A_WORKER * effective_n_jobs(n_jobs)
        for start in range(0, len(tasks), size):
            status.show(f"Benchmark: {start:,} of {len(tasks):,} fits")
            results += parallel(delayed(_case)(*task) for task in tasks[start : start + size])
    return results


def _case(
    estimator: Any, volumes: Floats, thresholds: Floats, level: float, seed: int
) -> tuple[list[Prediction], dict[str, Any], list[str]]:
    started, law, problem = time.perf_counter(), [np.nan, np.nan], ""
    doubts: list[str] = []
    try:
        if volumes.ndim > 1 and not takes_several_lists(estimator):
            volumes = volumes[~np.isnan(volumes[:, 0]), 0]
        model = fit_trial(estimator, volumes, None, None, seed)
        with collected_warnings() as doubts:  # a worker's warnings would be lost
            factor = unit_factor(model, volumes)
        found = [predict(model, each, thresholds[each], factor, level) for each in Target]
        if not all(each.estimate >= 0 for each in found):
            raise ValueError(f"It predicted {[each.estimate for each in found]}.")
        fitted = innermost(model)
        law = [getattr(fitted, "c_", np.nan) / factor, getattr(fitted, "beta_", np.nan)]
    except Exception as error:  # a user's estimator may fail in any way
        found, problem = [Prediction()] * len(Target), f"{type(error).__name__}: {error}"
    seconds = time.perf_counter() - started
    return found, {"c": law[0], "beta": law[1], "seconds": seconds, "problem": problem}, doubts


def _summary(cases: list[dict[str, Any]]) -> dict[str, Any]:
    column = table_from_rows(cases)
    is_fitted = column["problem"] == ""
    has_interval = is_fitted & ~np.isnan(column["low"])
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios, widths = column["estimate"] / column["truth"], column["high"] / column["low"]
        factors = np.where(is_fitted, np.maximum(ratios, 1 / ratios), np.inf)
    is_judged = has_interval.any() or not is_fitted.any()
    return {
        "estimator": cases[0]["estimator"],
        "target": cases[0]["target"],
        "n_cases": len(cases),
        "n_failed": int(np.sum(~is_fitted)),
        "median_factor": _quantile(factors, 0.5),
        "p90_factor": _quantile(factors, 0.9),
        "bias": _quantile(ratios[is_fitted], 0.5),
        "covered": float(np.mean(column["covered"].astype(bool))) if is_judged else np.nan,
        "width": _quantile(np.where(column["low"] > 0, widths, np.inf)[has_interval], 0.5),
        "seconds": float(column["seconds"].mean()),
    }


def _quantile(values: Floats, level: float) -> float:
    """As numpy's, which gives NaN where it has to interpolate towards infinity."""
    if len(values) == 0:
        return np.nan
    highest = np.quantile(values, level, method="higher")
    return float(highest if np.isinf(highest) else np.quantile(values.clip(max=highest), level))


def _failures(by_estimator: Iterable[list[dict[str, Any]]]) -> list[str]:
    warnings = []
    for cases in by_estimator:
        if problems := [case["problem"] for case in cases if case["problem"]]:
            warnings.append(
                f"{cases[0]['estimator']} failed on {len(problems):,} of {len(cases):,} lists, "
                f"which count as misses. The first cause was {problems[0]}"
            )
    return warnings
