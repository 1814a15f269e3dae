"""Score estimators on simulated lists, whose truth is known."""

from __future__ import annotations

import time
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from numpy.typing import ArrayLike

from .._estimators.inputs import as_generator, interval_quantiles
from .._numerics.paper.law import as_thresholds
from .._numerics.sample import Floats
from .._numerics.target import Target
from .._progress import StatusLine
from .._warnings import collected_warnings, warn_all
from .scores import Case, Scores, scores_of
from .simulation import Simulation
from .trials import (
    COEFFICIENTS,
    Estimators,
    Prediction,
    coefficients_of,
    fit_trial,
    labelled,
    predict,
    takes_several_lists,
    unit_factor,
)

_FITS_A_WORKER = 32  # between two reports of progress; fewer would leave workers waiting


class _Question(NamedTuple):
    target: Target
    threshold: float
    truth: float


class _Outcome(NamedTuple):
    predictions: list[Prediction]  # one for each question
    coefficients: dict[str, Prediction]
    seconds: float
    problem: str
    warning: str
    doubts: list[str]  # about the benchmark itself


def benchmark(
    estimators: Estimators,
    simulations: Iterable[Simulation] | Mapping[str, Iterable[Simulation]],
    min_volume: ArrayLike | None = None,
    confidence_level: float = 0.9,
    random_state: Any = None,
    n_jobs: int | None = None,
) -> Scores:
    """Fit each estimator to each simulated list, and compare its answers with the truth.

    Each estimator is judged with its own interval. For the estimator of a law, that comes from its
    standard errors; wrap it in `VolumeEstimator` to judge its bootstrap instead. A fit that fails
    counts as a miss, and gets a warning. Progress shows on a terminal.

    Parameters
    ----------
    estimators : list of estimators, or dict of them by label
        They may be your own, pipelines or fitted searches. They are cloned.
    simulations : iterable of Simulation, or dict of such iterables by name
        Results of `simulate`. Each named set is scored by itself. Where a simulation has several
        lists, an estimator gets them all if its scikit-learn tags allow NaN, as those of
        `RecaptureZipf` do. Any other gets the first list.
    min_volume : float or array-like of shape (n_thresholds,), optional
        The threshold at which to ask, in the unit of the lists, or several that each get their own
        rows. By default, each population's smallest volume.

        If the simulations are not in a dict, the shape (n_simulations,) gives each its own
        threshold instead, and (n_simulations, 2) gives each one for the count and one for the
        volume.
    confidence_level : float, default=0.9
        How often the interval should hold the truth.
    random_state : int, Generator or RandomState, optional
        Seeds the estimators whose own ``random_state`` is None.
    n_jobs : int, optional
        The number of joblib workers. Only the times depend on it, or on the backend.

    Returns
    -------
    Table
        A row for each ``estimator`` and ``target``, which is "count" or "volume". With a dict of
        simulations there is such a row for each ``set``, which also has its ``scheme`` and its
        lists' median ``n_items``. With several thresholds there is one for each ``min_volume``.
        The scores are:

        - ``n_cases`` and ``n_failed``: the number of lists, and of those on which the fit failed.
        - ``median_factor`` and ``p90_factor``: the typical error, and the error that a tenth of the
          lists exceed. A factor of 1.3 is 1.3 times too high or too low.
        - ``bias``: the median of estimate over truth, among the fits that did not fail.
        - ``covered`` and ``width``: the share of the intervals that held the truth, and the median
          of their upper over their lower bound. Both are NaN for an estimator with no interval.
        - ``seconds``: the mean time for one list.
        - ``warned``: the share of the fits to which zipfvol gave a warning.
        - ``interval_score``: the mean of ``log(high / low)``, plus ``2 / (1 - confidence_level)``
          times the log of the factor by which the interval missed. Lower is better. One lower
          bound of 0, or one failed fit, makes it infinite.

        Its attribute ``cases`` is a `Table` with a row for each ``estimator``, ``simulation``
        (numbered from 0) and question. That has ``target``, ``min_volume``, ``truth``,
        ``estimate``, ``low``, ``high``, ``covered``, the fitted ``c`` and ``beta``, ``seconds``,
        ``problem``, which is empty unless the fit failed, and the fit's ``warning``.

        Its attribute ``coefficients`` is a table of the same kind, whose targets are "c" and
        "beta". It is None unless a population follows a Zipf law and an estimator has those two.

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

    The error of the exponent, by the size of the sample:

    >>> sets = {n: [simulate(n, random_state=seed) for seed in range(9)] for n in (500, 4000)}
    >>> rows = benchmark([NLSZipf()], sets).coefficients.rows()
    >>> [(r["n_items"], round(r["median_factor"], 2)) for r in rows if r["target"] == "beta"]
    [(500, 1.12), (4000, 1.0)]
    """
    by_label, (listed, sets) = labelled(estimators), _flattened(simulations)
    interval_quantiles(confidence_level)
    thresholds = _thresholds(min_volume, listed, are_named=bool(sets[0]))
    questions = list(map(_questions, listed, thresholds))
    seeds = as_generator(random_state).integers(2**31, size=len(listed)).tolist()

    trials = list(product(by_label, range(len(listed))))
    tasks = [
        (by_label[label], listed[at].volumes, questions[at], confidence_level, seeds[at])
        for label, at in trials
    ]
    outcomes = dict(zip(trials, _run(tasks, n_jobs), strict=True))
    cases, of_coefficients = [], []
    for (label, at), outcome in outcomes.items():
        trial = {"estimator": label, **sets[at], "simulation": at}
        cases += [trial | case for case in _cases_of_totals(outcome, questions[at])]
        of_coefficients += [trial | case for case in _cases_of_law(outcome, listed[at])]
    of_coefficients = _ever_estimated(of_coefficients)

    labels = ["estimator", *sets[0], "target"]
    has_several = thresholds.shape[1] > 1
    scores = scores_of(cases, labels + ["min_volume"] * has_several, confidence_level)
    if of_coefficients:
        scores.coefficients = scores_of(of_coefficients, labels, confidence_level)
    for label in by_label:
        warn_all(_warnings(label, [outcomes[label, at] for at in range(len(listed))]))
    return scores


def _flattened(simulations: Any) -> tuple[list[Simulation], list[dict[str, Any]]]:
    """All the simulations, and the columns that describe each one's set, if it has one."""
    if not isinstance(simulations, Mapping) or not simulations:
        listed = _checked(simulations)
        return listed, [{}] * len(listed)
    listed, sets = [], []
    for name, members in zip(simulations, map(_checked, simulations.values()), strict=True):
        columns = {
            "set": str(name),
            "scheme": ", ".join(dict.fromkeys(each.scheme for each in members)),
            "n_items": round(np.median([len(_first_list(each.volumes)) for each in members])),
        }
        listed += members
        sets += [columns] * len(members)
    return listed, sets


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


def _first_list(volumes: Floats) -> Floats:
    return volumes if volumes.ndim == 1 else volumes[~np.isnan(volumes[:, 0]), 0]


def _thresholds(min_volume: ArrayLike | None, listed: list[Simulation], are_named: bool) -> Floats:
    """Shape (simulations, thresholds, targets)."""
    given = as_thresholds(
        [each.min_volume for each in listed] if min_volume is None else min_volume
    )
    n = len(listed)
    if min_volume is None or (not are_named and given.shape in ((n,), (n, len(Target)))):
        return np.broadcast_to(given.reshape(n, 1, -1), (n, 1, len(Target)))
    if given.ndim > 1 or given.size == 0:
        raise ValueError(
            f"min_volume must be one number or a list of them, got the shape {given.shape}."
        )
    distinct = list(dict.fromkeys(given.ravel()))
    return np.broadcast_to(np.reshape(distinct, (-1, 1)), (n, len(distinct), len(Target)))


def _questions(simulation: Simulation, thresholds: Floats) -> list[_Question]:
    questions = [
        _Question(target, pair[target], getattr(simulation, target.label)(pair[target]))
        for pair, target in product(thresholds, Target)
    ]
    if not all(each.truth for each in questions):
        raise ValueError(
            f"No item of a simulated population reaches min_volume={thresholds.max():g}, so there "
            "is no truth to compare with. Use a lower one."
        )
    return questions


def _run(tasks: Sequence[tuple[Any, ...]], n_jobs: int | None) -> list[_Outcome]:
    """In batches, since not every backend can give results as they come."""
    results: list[_Outcome] = []
    with StatusLine() as status, Parallel(n_jobs=n_jobs) as parallel:
        size = _FITS_A_WORKER * effective_n_jobs(n_jobs)
        for start in range(0, len(tasks), size):
            status.show(f"Benchmark: {start:,} of {len(tasks):,} fits")
            results += parallel(delayed(_try)(*task) for task in tasks[start : start + size])
    return results


def _try(
    estimator: Any, volumes: Floats, questions: list[_Question], level: float, seed: int
) -> _Outcome:
    started, problem = time.perf_counter(), ""
    warnings: list[str] = []
    doubts: list[str] = []
    try:
        if volumes.ndim > 1 and not takes_several_lists(estimator):
            volumes = _first_list(volumes)
        model, warnings = fit_trial(estimator, volumes, None, None, seed)
        with collected_warnings() as doubts:  # a worker's warnings would be lost
            factor = unit_factor(model, volumes)
        found = [predict(model, each.target, each.threshold, factor, level) for each in questions]
        if not all(each.estimate >= 0 for each in found):
            raise ValueError(f"It predicted {[each.estimate for each in found]}.")
        coefficients = coefficients_of(model, factor, level)
    except Exception as error:  # a user's estimator may fail in any way
        found, problem = [Prediction()] * len(questions), f"{type(error).__name__}: {error}"
        coefficients = dict.fromkeys(COEFFICIENTS, Prediction())
    warning = " ".join(map(str, warnings))
    return _Outcome(found, coefficients, time.perf_counter() - started, problem, warning, doubts)


def _cases_of_totals(outcome: _Outcome, questions: list[_Question]) -> list[Case]:
    return [
        {"target": target.label, "min_volume": threshold} | _judged(found, truth, outcome)
        for (target, threshold, truth), found in zip(questions, outcome.predictions, strict=True)
    ]


def _cases_of_law(outcome: _Outcome, simulation: Simulation) -> list[Case]:
    return [
        {"target": name} | _judged(found, getattr(simulation.law, name), outcome)
        for name, found in outcome.coefficients.items()
        if simulation.law
    ]


def _ever_estimated(cases: list[Case]) -> list[Case]:
    """An estimator that has no such coefficient does not fail at it."""
    question = itemgetter("estimator", "target")
    answered = {question(case) for case in cases if not np.isnan(case["estimate"])}
    return [case for case in cases if question(case) in answered]


def _judged(found: Prediction, truth: float, outcome: _Outcome) -> Case:
    law = {name: each.estimate for name, each in outcome.coefficients.items()}
    facts = {name: getattr(outcome, name) for name in ("seconds", "problem", "warning")}
    return {"truth": truth, **found._asdict(), "covered": found.holds(truth)} | law | facts


def _warnings(label: str, outcomes: list[_Outcome]) -> list[str]:
    warnings = [f"{label}: {each.doubts[0]}" for each in outcomes if each.doubts][:1]
    if problems := [each.problem for each in outcomes if each.problem]:
        warnings.append(
            f"{label} failed on {len(problems):,} of {len(outcomes):,} lists, which count as "
            f"misses. The first cause was {problems[0]}"
        )
    return warnings
