"""Predict the lower part of a list from its upper part."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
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
from .._numerics.adaptive.listed import Listed
from .._numerics.bins import read_bins
from .._numerics.sample import Sample
from .._numerics.schemes import Scheme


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
    bins = read_bins(sample)
    first = max(bins.first_at(fit_quietly(AdaptiveZipf(), sample).complete_above_), 1)
    threshold = bins.lower[first]
    count, volume = (
        float(Listed(sample, bins).total(power, np.array(threshold))) for power in (0, 1)
    )
    listed = {"count": count, "volume": volume}

    shares = [check_number("A kept share", share, 0, 1) for share in kept_shares]
    cuts = {sample.value_at_rank(share * count) for share in shares}
    cuts = {max(cut, bins.values[min(first + 1, len(bins.values) - 1)]) for cut in cuts}
    if estimators is None:
        estimators = [AdaptiveZipf(), *paper_estimators(bins.scheme.name)]
    labelled = _labelled(estimators)
    if not (cuts and labelled):
        raise ValueError("A backtest needs at least one estimator and one kept share.")
    rows = [
        {"estimator": label, **_trial(estimator, sample.at_least(cut), threshold, listed)}
        for label, estimator in labelled.items()
        for cut in sorted(cuts)
    ]
    return table_from_rows(rows, "Errors are relative. Volumes are in the unit of the input.")


def _labelled(estimators: Iterable[Any] | Mapping[str, Any]) -> Mapping[str, Any]:
    if isinstance(estimators, Mapping):
        return estimators
    listed = [estimators] if hasattr(estimators, "fit") else list(estimators)
    names = [type(estimator).__name__ for estimator in listed]
    return {
        name if names.count(name) == 1 else f"{name} {number}": estimator
        for number, (name, estimator) in enumerate(zip(names, listed, strict=True), 1)
    }


def _trial(
    estimator: Any, kept: Sample, threshold: float, listed: dict[str, float]
) -> dict[str, Any]:
    row: dict[str, Any] = {"n_kept": kept.size, "min_volume": threshold}
    try:
        fitted, problem = fit_quietly(estimator, kept), ""
    except ValueError as error:
        fitted, problem = None, str(error)
    for target, truth in listed.items():
        predicted = np.nan if problem else float(getattr(fitted, f"predict_{target}")(threshold))
        row |= {target: predicted, f"listed_{target}": truth}
        row[f"{target}_error"] = predicted / truth - 1
    return row | {"problem": problem}
