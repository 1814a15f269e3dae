"""Predict the lower part of a list from its upper part."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number
from .._estimators.adaptive import AdaptiveZipf
from .._estimators.binned import ChiSquareBinnedZipf, ConstrainedChiSquare
from .._estimators.continuous import CSNZipf, NLSZipf
from .._estimators.inputs import as_sample
from .._estimators.resampling import fit_quietly
from .._estimators.table import Table, table_from_rows
from .._numerics.population.listed import listed_items
from .._numerics.rounding.bins import read_bins
from .._numerics.rounding.schemes import Scheme
from .._numerics.sample import Sample
from .._numerics.target import Target


def paper_estimators(scheme: str) -> list[Any]:
    """The paper's two estimators for this kind of values."""
    if not Scheme(scheme).is_rounded:
        return [NLSZipf(), CSNZipf()]
    return [ChiSquareBinnedZipf(), ConstrainedChiSquare()]


def backtest(
    X: ArrayLike,
    estimators: Iterable[Any] | Mapping[str, Any] | None = None,
    *,
    kept_shares: Iterable[float] = (0.5, 0.25, 0.1),
    sample_weight: ArrayLike | None = None,
) -> Table:
    """Hide the lower part of a list at several depths, and predict it with each estimator.

    The target is the list's count and volume down to where it seems complete, so a faded end or
    a partly listed last value is not mistaken for the truth.

    Parameters
    ----------
    X, sample_weight
        As for `fit`.
    estimators : list, or dict of labelled estimators, optional
        By default `AdaptiveZipf` and the paper's two for the kind of values in `X`.
    kept_shares : sequence of float
        Shares of the target's items to show the estimators. Ties are never split.

    Returns
    -------
    Table
        A row for each estimator and depth: `estimator`, `n_kept`, `min_volume`, then `count`,
        `listed_count`, `count_error` (count / listed_count - 1) and the same three for volume.
        A fit that fails has NaN figures, and its cause in `problem`.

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
        estimators = [AdaptiveZipf(), *paper_estimators(plan.scheme)]
    labelled = _labelled(estimators)
    if not labelled:
        raise ValueError("A backtest needs at least one estimator.")
    rows = [
        {"estimator": label, **_trial(estimator, sample.at_least(cut), plan)}
        for label, estimator in labelled.items()
        for cut in plan.cuts
    ]
    return table_from_rows(rows, "Errors are relative. Volumes are in the unit of the input.")


def backtest_cv(
    X: ArrayLike,
    *,
    kept_shares: Iterable[float] = (0.5, 0.25, 0.1),
    sample_weight: ArrayLike | None = None,
) -> dict[str, Any]:
    """`backtest` as the `cv` and `scoring` of scikit-learn's searches and `cross_validate`.

    Each split trains on a top of the list. Its score is minus the mean size of the log errors of
    the count and the volume further down, so ``exp(-score)`` is a typical factor. The parameters
    are those of `backtest`; give the search the same `X` and `sample_weight`.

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

    def predictions(self, fitted: Any) -> dict[str, float]:
        return {t: float(getattr(fitted, f"predict_{t}")(self.threshold)) for t in self.listed}

    def score(
        self, estimator: Any, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None
    ) -> float:
        if np.max(np.asarray(X, dtype=float)) >= self.cuts[-1]:
            raise ValueError("These are not the volumes that backtest_cv split, in their order.")
        ratios = [found / self.listed[t] for t, found in self.predictions(estimator).items()]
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
    return _Plan(sorted(cuts), threshold, {"count": count, "volume": volume}, bins.scheme.name)


def _labelled(estimators: Iterable[Any] | Mapping[str, Any]) -> Mapping[str, Any]:
    if isinstance(estimators, Mapping):
        return estimators
    listed = [estimators] if hasattr(estimators, "fit") else list(estimators)
    names = [type(estimator).__name__ for estimator in listed]
    return {
        name if names.count(name) == 1 else f"{name} {number}": estimator
        for number, (name, estimator) in enumerate(zip(names, listed, strict=True), 1)
    }


def _trial(estimator: Any, kept: Sample, plan: _Plan) -> dict[str, Any]:
    row: dict[str, Any] = {"n_kept": kept.size, "min_volume": plan.threshold}
    try:
        predictions, problem = plan.predictions(fit_quietly(estimator, kept)), ""
    except ValueError as error:
        predictions, problem = dict.fromkeys(plan.listed, np.nan), str(error)
    for target, truth in plan.listed.items():
        row |= {target: predictions[target], f"listed_{target}": truth}
        row[f"{target}_error"] = predictions[target] / truth - 1
    return row | {"problem": problem}
