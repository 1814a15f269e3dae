"""Predict the lower part of a list from its upper part."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number
from .._estimators.adaptive import AdaptiveZipf
from .._estimators.bending import MandelbrotZipf, TruncatedZipf
from .._estimators.binned import ChiSquareBinnedZipf, ConstrainedChiSquare
from .._estimators.continuous import CSNZipf, NLSZipf
from .._estimators.inputs import as_generator, as_sample, checked_weights, interval_quantiles
from .._estimators.pipelines import last_step
from .._estimators.resampling import fit_quietly
from .._estimators.table import Table, table_from_rows
from .._numerics.population.listed import listed_items
from .._numerics.rounding.bins import read_bins
from .._numerics.rounding.schemes import Scheme
from .._numerics.rounding.units import examined
from .._numerics.sample import Floats, Sample
from .._numerics.target import Target
from .trials import Estimators, Prediction, fit_trial, labelled, predict, unit_factor


def estimators_of_laws(scheme: str) -> list[Any]:
    """The paper's two estimators for this kind of values, and the two laws that bend."""
    is_rounded = Scheme(scheme).is_rounded
    papers = (ChiSquareBinnedZipf, ConstrainedChiSquare) if is_rounded else (NLSZipf, CSNZipf)
    return [make() for make in (*papers, TruncatedZipf, MandelbrotZipf)]


def backtest(
    X: ArrayLike,
    estimators: Estimators | None = None,
    *,
    kept_shares: Iterable[float] = (0.5, 0.25, 0.1),
    sample_weight: ArrayLike | None = None,
    y: ArrayLike | None = None,
    confidence_level: float = 0.9,
    random_state: Any = 0,
) -> Table:
    """Show each estimator only the top of a list, and check how well it predicts the rest.

    The figures to predict are the list's own count and volume, down to where it still seems
    complete. An end that thins out, or a last volume that is only partly listed, is therefore not
    mistaken for the truth.

    Parameters
    ----------
    X : array-like of shape (n_items,) or (n_items, 1)
        One volume per item, in any order. Zeros mean "not reported" and are left out.
    estimators : list of estimators, or dict of them by label, optional
        They may be pipelines or fitted searches. Each is judged with its own interval, as in
        `benchmark`. By default they are `AdaptiveZipf`, the two estimators of the paper that suit
        the rounding of `X`, `TruncatedZipf` and `MandelbrotZipf`.
    kept_shares : iterable of float, default=(0.5, 0.25, 0.1)
        For each trial, the share of the list's complete part that the estimator sees. Items with
        equal volumes are never split.
    sample_weight : array-like of shape (n_items,), optional
        The number of items that each row stands for, as in a histogram.
    y : array-like of shape (n_items,), optional
        Passed to a pipeline that needs it, such as one with a `RelativeVolumeScaler`.
    confidence_level : float, default=0.9
        How often the interval should hold the truth.
    random_state : int, Generator or RandomState, default=0
        Seeds the estimators whose own ``random_state`` is None.

    Returns
    -------
    Table
        A row for each estimator and trial, in the unit of `X`. The columns are:

        - ``estimator``, ``n_kept`` for the items that it saw, and ``min_volume`` for the threshold.
        - ``count``, the list's own ``listed_count``, and ``count_error``, which is their ratio less
          1. ``volume``, ``listed_volume`` and ``volume_error`` are the same for the volume.
        - ``problem``, which is empty unless the fit failed. The figures are then NaN.
        - ``count_low`` and ``count_high``, and ``count_covered`` for whether that interval held the
          truth, or None if there is no interval. The volume has the same three.

    See Also
    --------
    backtest_cv : The same trials, for scikit-learn's searches.
    benchmark : Scores estimators on simulated lists, far below their end.

    Examples
    --------
    >>> from zipfvol import NLSZipf, backtest, simulate
    >>> table = backtest(simulate(random_state=0).volumes, [NLSZipf()])
    >>> bool(abs(table["volume_error"]).max() < 0.05)
    True
    """
    sample = as_sample(X, sample_weight)
    plan = _plan(sample, kept_shares)
    if estimators is None:
        estimators = [AdaptiveZipf(), *estimators_of_laws(plan.scheme)]
    interval_quantiles(confidence_level)
    listed, seed = _rows_of(X, y, sample_weight), int(as_generator(random_state).integers(2**31))
    rows = [
        {"estimator": label} | _trial(estimator, listed.at_least(cut), plan, confidence_level, seed)
        for label, estimator in labelled(estimators).items()
        for cut in plan.cuts
    ]
    return table_from_rows(rows, "Errors are relative. Volumes are in the unit of the input.")


def backtest_cv(
    X: ArrayLike,
    *,
    kept_shares: Iterable[float] = (0.5, 0.25, 0.1),
    sample_weight: ArrayLike | None = None,
) -> dict[str, Any]:
    """Make the ``cv`` and ``scoring`` with which scikit-learn's searches run a `backtest`.

    Each split trains on the top of the list, and is scored on the count and the volume further
    down. The score is minus the mean absolute log error of those two, so ``exp(-score)`` is the
    typical error as a factor. Give the search the same `X` and `sample_weight`.

    Parameters
    ----------
    X : array-like of shape (n_items,) or (n_items, 1)
        One volume per item, in any order. Zeros mean "not reported" and are left out.
    kept_shares : iterable of float, default=(0.5, 0.25, 0.1)
        For each trial, the share of the list's complete part that the estimator sees. Items with
        equal volumes are never split.
    sample_weight : array-like of shape (n_items,), optional
        The number of items that each row stands for, as in a histogram.

    Returns
    -------
    dict
        The arguments ``cv`` and ``scoring``, for ``GridSearchCV`` or ``cross_validate``.

    Examples
    --------
    >>> from sklearn.model_selection import cross_validate
    >>> from zipfvol import NLSZipf, backtest_cv, simulate
    >>> X = simulate(random_state=0).volumes
    >>> bool(cross_validate(NLSZipf(), X, **backtest_cv(X))["test_score"].min() > -0.1)
    True
    """
    plan = _plan(as_sample(X, sample_weight), kept_shares)
    volumes = np.asarray(X, dtype=float).ravel()
    splits = [(np.flatnonzero(volumes >= cut), np.flatnonzero(volumes < cut)) for cut in plan.cuts]
    return {"cv": splits, "scoring": plan.score}


@dataclass(frozen=True)
class _Plan:
    cuts: list[float]  # the lowest volume that each trial is shown, ascending
    threshold: float
    listed: dict[str, float]  # the count and the volume from the threshold up
    scheme: str
    probe: Floats  # some of the volumes, by which to see whether a pipeline changes their unit

    def score(
        self, estimator: Any, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None
    ) -> float:
        if np.max(np.asarray(X, dtype=float)) >= self.cuts[-1]:
            raise ValueError("These are not the volumes that backtest_cv split, in their order.")
        last, factor = last_step(estimator), unit_factor(estimator, _like(X, self.probe))
        ratios = [
            getattr(last, f"predict_{target.label}")(self.threshold * factor)
            / (self.listed[target.label] * target.of(factor))
            for target in Target
        ]
        with np.errstate(divide="ignore"):
            return -float(np.mean(np.abs(np.log(ratios))))


def _plan(sample: Sample, kept_shares: Iterable[float]) -> _Plan:
    bins = read_bins(sample)
    first = max(bins.first_at(fit_quietly(AdaptiveZipf(), sample).complete_above_), 1)
    threshold = bins.lower[first]
    count, volume = (
        float(listed_items(sample, bins).held(target, np.array(threshold))) for target in Target
    )
    shares = [check_number("A kept share", share, 0, 1) for share in kept_shares]
    cuts = {sample.value_at_rank(share * count) for share in shares}
    cuts = {max(cut, bins.values[min(first + 1, len(bins.values) - 1)]) for cut in cuts}
    if not cuts:
        raise ValueError("A backtest needs at least one kept share.")
    listed = {"count": count, "volume": volume}
    return _Plan(sorted(cuts), threshold, listed, bins.scheme.name, examined(sample).values)


@dataclass(frozen=True)
class _Rows:
    volumes: Floats
    y: Any
    weights: Floats | None
    given: Any = None  # the X that they came from

    def at_least(self, cut: float) -> _Rows:
        rows = self.volumes >= cut
        y, weights = (None if each is None else each[rows] for each in (self.y, self.weights))
        return _Rows(self.volumes[rows], y, weights, self.given)


def _rows_of(X: Any, y: ArrayLike | None, sample_weight: ArrayLike | None) -> _Rows:
    if isinstance(X, Sample):
        return _Rows(X.values, None, X.counts)
    volumes = np.asarray(X, dtype=float).ravel()
    known = None if y is None else np.asarray(y)
    if known is not None and len(known) != len(volumes):
        raise ValueError(f"X has {len(volumes)} items, but y has {len(known)}.")
    return _Rows(volumes, known, checked_weights(sample_weight, len(volumes)), X)


def _like(X: Any, volumes: Floats) -> Any:
    """In a frame of the same kind, if X is one, as a pipeline may ask for its column by name."""
    return type(X)({X.columns[0]: volumes}) if hasattr(X, "columns") else volumes


def _trial(estimator: Any, kept: _Rows, plan: _Plan, level: float, seed: int) -> dict[str, Any]:
    try:
        X = _like(kept.given, kept.volumes)
        model, _ = fit_trial(estimator, X, kept.y, kept.weights, seed)
        factor, problem = unit_factor(model, X), ""
        found = [predict(model, target, plan.threshold, factor, level) for target in Target]
    except ValueError as error:
        found, problem = [Prediction()] * len(Target), str(error)
    n_kept = float(len(kept.volumes) if kept.weights is None else kept.weights.sum())
    row: dict[str, Any] = {"n_kept": n_kept, "min_volume": plan.threshold}
    intervals: dict[str, Any] = {}
    for (name, truth), each in zip(plan.listed.items(), found, strict=True):
        row |= {name: each.estimate, f"listed_{name}": truth}
        row[f"{name}_error"] = each.estimate / truth - 1
        intervals |= {f"{name}_low": each.low, f"{name}_high": each.high}
        intervals[f"{name}_covered"] = each.holds(truth)
    return row | {"problem": problem} | intervals
