"""VolumeEstimator: any estimator, with intervals, a summary and a transform."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import MetaEstimatorMixin, OneToOneFeatureMixin, TransformerMixin, clone
from sklearn.utils.validation import check_is_fitted, has_fit_parameter, validate_data

from .._checks import check_whole
from .._numerics.paper.law import as_thresholds, scalar_or_array
from .._numerics.sample import Floats, Sample, check_range
from .._numerics.target import COUNT, VOLUME, Target
from .._warnings import warn_all
from . import typed
from .adaptive import AdaptiveZipf
from .adaptive_fit import times_grown
from .base import CountScoreMixin, whole_if_possible
from .inputs import ColumnEstimator, as_generator, interval_quantiles, is_volume_data
from .intervals import Intervals
from .pipelines import (
    as_table,
    check_estimator_methods,
    fit_steps,
    has_own_intervals,
    last_step,
    scale_error_in,
    steps_of,
    transformed,
    unfitted,
    weights_for,
)
from .recapture import RecaptureZipf, checked_table, union_sample
from .resampling import bootstrap, fit_foreign, is_builtin
from .table import Table

_INTERVALS = ("auto", "bootstrap", "linearised")
_COLUMNS = ("count", "count_low", "count_high", "volume", "volume_low", "volume_high")
_BOOTSTRAP_IGNORES_DRIFT = (
    "The bootstrap ignores that volume may fall faster or slower below the list, so its intervals "
    "are too narrow. With interval='auto' you get AdaptiveZipf's own intervals, which allow for "
    "that."
)
_ONE_ANCHOR = (
    "The volumes were scaled by a single known item, so the error of that factor is unknown and "
    "the intervals leave it out. Give the volumes of three or more items to measure it."
)
_THRESHOLDS_AT_ONCE = 10_000  # bounds the memory of resamples x thresholds


class VolumeEstimator(MetaEstimatorMixin, TransformerMixin, CountScoreMixin):
    """Give any estimator intervals, a summary table and a `transform`.

    It estimates the number and the total volume of the items above any threshold. Volumes and
    thresholds are in the unit of the input: on monthly averages, ``min_volume=1`` means "searched
    once a month".

    Parameters
    ----------
    estimator : object, optional
        `AdaptiveZipf` by default. It may be any object with ``fit``, ``predict_count`` and
        ``predict_volume``, a pipeline that ends in one, or a fitted search, whose best estimator is
        then fitted anew. With a pipeline, thresholds and volumes are in the unit that its last step
        sees. If it has a `RelativeVolumeScaler`, the intervals allow for the error of that factor.
    interval : {"auto", "bootstrap", "linearised"}, default="auto"
        "bootstrap" repeats the whole fit on resampled items. "linearised" multiplies the
        estimator's own error by a normal quantile. With the paper's estimators, both assume an
        exact Zipf law. "auto" takes the estimator's own intervals if it has them, as `AdaptiveZipf`
        does. Otherwise it is "linearised" for `ConstrainedChiSquare`, and "bootstrap" for the rest.
    confidence_level : float, default=0.9
        How often an interval should hold the truth, where a method is given no other level.
    n_resamples : int, default=200
        The number of bootstrap resamples.
    n_jobs : int, optional
        The number of joblib workers for the bootstrap. The result does not depend on it.
    random_state : int, Generator or RandomState, optional
        Seeds the bootstrap.

    Attributes
    ----------
    estimator_ : object
        The fitted clone of `estimator`. For a search, it is a clone of the best estimator.
    interval_ : {"estimator", "bootstrap", "linearised"}
        Where the intervals come from.
    n_failed_resamples_ : int
        The number of bootstrap resamples that could not be fitted.
    n_zeros_ : int
        The number of zeros that were left out.
    volumes_ : ndarray of shape (n_distinct,)
        The distinct volumes of the list, ascending.
    counts_ : ndarray of shape (n_distinct,)
        The number of items with each of those volumes.

    Examples
    --------
    >>> from zipfvol import NLSZipf, VolumeEstimator, simulate
    >>> sample = simulate(4000, "noisy", random_state=0)
    >>> model = VolumeEstimator(NLSZipf(), n_resamples=50, random_state=0).fit(sample.volumes)
    >>> low, high = model.predict_count_interval(100)
    >>> model.interval_, low < sample.count(100) < high
    ('bootstrap', True)
    """

    def __init__(
        self,
        estimator: Any = None,
        *,
        interval: str = "auto",
        confidence_level: float = 0.9,
        n_resamples: int = 200,
        n_jobs: int | None = None,
        random_state: Any = None,
    ) -> None:
        self.estimator = estimator
        self.interval = interval
        self.confidence_level = confidence_level
        self.n_resamples = n_resamples
        self.n_jobs = n_jobs
        self.random_state = random_state

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "estimator_")

    def set_params(self, **params: Any) -> Self:
        """Set parameters, as in scikit-learn.

        Parameters
        ----------
        **params
            The new values. Names such as ``estimator__origin`` also reach the default estimator.

        Returns
        -------
        self : object
            This estimator.
        """
        is_default = params.get("estimator", self.estimator) is None
        if is_default and any(name.startswith("estimator__") for name in params):
            params["estimator"] = AdaptiveZipf()
        return super().set_params(**params)

    def fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Fit a clone of the estimator, and run the bootstrap if there is one.

        Parameters
        ----------
        X : array-like of shape (n_items,) or (n_items, 1), or VolumeData
            One volume per item, or whatever else the estimator's own ``fit`` takes.
        y : array-like of shape (n_items,), optional
            Passed to the steps of a pipeline that take it, such as `RelativeVolumeScaler`.
        sample_weight : array-like of shape (n_items,), optional
            The number of items that each row stands for, as in a histogram.

        Returns
        -------
        self : object
            The fitted estimator.
        """
        self.__dict__.pop("estimator_", None)
        estimator = AdaptiveZipf() if self.estimator is None else unfitted(self.estimator)
        check_estimator_methods(estimator)
        estimator, prepared = fit_steps(estimator, X, y, sample_weight)
        self._last = last = last_step(estimator)
        self._has_steps = len(steps_of(estimator)) > 1
        self.interval_ = self._checked_interval(last)
        # Earlier steps may have had a use for y.
        sample, warnings = self._training_sample(
            prepared, None if self._has_steps else y, sample_weight
        )
        if self._has_steps:
            validate_data(self, as_table(X), skip_check_array=True)
        scale_error = scale_error_in(estimator) or sample.evidence.scale_error
        warn_all(warnings + [_ONE_ANCHOR] * bool(scale_error and scale_error.n_anchors == 1))
        if is_builtin(last):
            warn_all(last._fit_sample(sample))
        elif self._has_steps and y is not None and has_fit_parameter(last, "y"):
            last.fit(prepared, y, **weights_for(last, sample_weight))
        else:
            fit_foreign(last, sample)
        resampled: list[Any] = []
        self.n_failed_resamples_ = 0
        if self.interval_ == "bootstrap":
            resampled, warnings = self._bootstrap(last, sample)
            warn_all(warnings)
        self._intervals = Intervals(
            last, self.interval_, resampled, scale_error, _absolute_total(last, sample)
        )
        self.volumes_, self.counts_ = sample.values, sample.counts
        self.n_zeros_ = whole_if_possible(sample.n_zeros)
        self.estimator_ = estimator
        return self

    @typed.prediction
    def predict_count(self, min_volume: Any = 1, **options: Any) -> Any:
        """Estimate the number of items, listed or not, with a volume of at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the fitted volumes.
        **options
            Passed on to the estimator's own method, such as ``return_error=True``.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The estimate, shaped like `min_volume`.
        """
        check_is_fitted(self)
        return self._last.predict_count(min_volume, **options)

    @typed.prediction
    def predict_volume(self, min_volume: Any = 1, **options: Any) -> Any:
        """Estimate the total volume of the items, listed or not, with at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the fitted volumes.
        **options
            Passed on to the estimator's own method, such as ``return_error=True``.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The estimate, shaped like `min_volume`.
        """
        check_is_fitted(self)
        return self._last.predict_volume(min_volume, **options)

    @typed.interval
    def predict_count_interval(
        self, min_volume: ArrayLike = 1, confidence_level: float | None = None
    ) -> tuple[Any, Any]:
        """The interval around `predict_count`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the fitted volumes.
        confidence_level : float, optional
            How often the interval should hold the truth. By default, the estimator's own setting.

        Returns
        -------
        low, high : float or ndarray of shape (n_thresholds,)
            The bounds, each shaped like `min_volume`.
        """
        return self._interval(COUNT, min_volume, confidence_level)

    @typed.interval
    def predict_volume_interval(
        self, min_volume: ArrayLike = 1, confidence_level: float | None = None
    ) -> tuple[Any, Any]:
        """The interval around `predict_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the fitted volumes.
        confidence_level : float, optional
            How often the interval should hold the truth. By default, the estimator's own setting.

        Returns
        -------
        low, high : float or ndarray of shape (n_thresholds,)
            The bounds, each shaped like `min_volume`.
        """
        return self._interval(VOLUME, min_volume, confidence_level)

    @typed.top_count
    def predict_top_count(self, share: ArrayLike, *, min_volume: float = 1) -> Any:
        """Estimate how many of the largest items it takes to make up a share of the total volume.

        The wrapped estimator must have this method, as `AdaptiveZipf` does.

        Parameters
        ----------
        share : float or array-like of shape (n_shares,)
            The share of the total volume, above 0 and at most 1.
        min_volume : float, default=1
            The total is that of the items with at least this volume.

        Returns
        -------
        float or ndarray of shape (n_shares,)
            The number of items, shaped like `share`.
        """
        return self._estimators_own("predict_top_count")(share, min_volume=min_volume)

    @typed.top_count_interval
    def predict_top_count_interval(
        self, share: ArrayLike, confidence_level: float | None = None, *, min_volume: float = 1
    ) -> tuple[Any, Any]:
        """The interval around `predict_top_count`.

        It is always the wrapped estimator's own interval, and is never bootstrapped.

        Parameters
        ----------
        share : float or array-like of shape (n_shares,)
            The share of the total volume, above 0 and at most 1.
        confidence_level : float, optional
            How often the interval should hold the truth. By default, the estimator's own setting.
        min_volume : float, default=1
            The total is that of the items with at least this volume.

        Returns
        -------
        low, high : float or ndarray of shape (n_shares,)
            The bounds, each shaped like `share`.
        """
        level = self.confidence_level if confidence_level is None else confidence_level
        own_interval = self._estimators_own("predict_top_count_interval")
        return own_interval(share, confidence_level=level, min_volume=min_volume)

    def summary(
        self, min_volume: ArrayLike | None = None, confidence_level: float | None = None
    ) -> Table:
        """A table of the estimates and their intervals, with a row for each threshold.

        Parameters
        ----------
        min_volume : array-like of shape (n_thresholds,), optional
            The thresholds. By default, the powers of ten from 1 to the top volume.
        confidence_level : float, optional
            How often the interval should hold the truth. By default, the estimator's own setting.

        Returns
        -------
        Table
            The columns ``min_volume``, ``count``, ``count_low``, ``count_high``, ``volume``,
            ``volume_low`` and ``volume_high``, and the list's own ``listed_count`` and
            ``listed_volume``.
        """
        check_is_fitted(self)
        if min_volume is None:
            lowest, highest = np.floor(np.log10([self.volumes_[0], top_volume(self)]))
            min_volume = 10 ** np.arange(min(lowest, 0), highest + 1)
        thresholds = as_thresholds(min_volume).ravel()
        level = self.confidence_level if confidence_level is None else confidence_level
        listed = Sample(self.volumes_, self.counts_)
        columns = {
            "min_volume": thresholds,
            **dict(zip(_COLUMNS, self._figures(thresholds, level).T, strict=True)),
            "listed_count": listed.count_at(thresholds),
            "listed_volume": listed.volume_at(thresholds),
        }
        return Table(columns, f"{100 * level:g}% intervals. Volumes are in the unit of the input.")

    def transform(self, X: Any) -> Floats:
        """For each item, estimate the number and total volume of the items at least as large.

        Parameters
        ----------
        X : array-like of shape (n_items,) or (n_items, 1)
            Volumes, in the same form as for `fit`.

        Returns
        -------
        ndarray of shape (n_items, 6)
            The columns ``count``, ``count_low``, ``count_high``, ``volume``, ``volume_low`` and
            ``volume_high``. A zero means "not reported", so its row is NaN.
        """
        check_is_fitted(self)
        volumes, position = np.unique(self._volume_of_each_row(X), return_inverse=True)
        check_range(volumes)
        figures = np.full((len(volumes), len(_COLUMNS)), np.nan)
        for start in range(np.count_nonzero(volumes == 0), len(volumes), _THRESHOLDS_AT_ONCE):
            part = slice(start, start + _THRESHOLDS_AT_ONCE)
            figures[part] = self._figures(volumes[part], self.confidence_level)
        return figures[position]

    def get_feature_names_out(self, input_features: ArrayLike | None = None) -> NDArray[Any]:
        """The names of the columns of `transform`.

        Parameters
        ----------
        input_features : array-like of str, optional
            Only checked against the names that `fit` saw.

        Returns
        -------
        ndarray of shape (6,)
            The names.
        """
        check_is_fitted(self)
        OneToOneFeatureMixin.get_feature_names_out(self, input_features)  # checks input_features
        return np.array(_COLUMNS, dtype=object)

    def _sample(self, X: Any, sample_weight: ArrayLike | None, *, reset: bool) -> Sample:
        checker, X = (self, X) if reset else self._checker_and_input(X)
        if isinstance(self._last, RecaptureZipf):
            return union_sample(checker, X, sample_weight, reset=reset)
        return ColumnEstimator._sample(checker, X, sample_weight, reset=reset)

    def _checker_and_input(self, X: Any) -> tuple[ColumnEstimator, Any]:
        """A pipeline's first step checks the features, so what it gives needs no such check."""
        if self._has_steps:
            return ColumnEstimator(), np.asarray(transformed(self.estimator_, X))
        return self, X

    def _volume_of_each_row(self, X: Any) -> Floats:
        """Of several lists, that of the first which holds the item."""
        checker, X = self._checker_and_input(X.volumes if is_volume_data(X) else X)
        if self.n_features_in_ == 1 or not isinstance(self._last, RecaptureZipf):
            return checker._column(X, reset=False)
        table = checked_table(checker, X, reset=False) * self._last.factors_
        return table[np.arange(len(table)), (table > 0).argmax(axis=1)]

    def _require_enough(self, sample: Sample) -> None:
        if isinstance(self._last, AdaptiveZipf) and self.interval_ != "bootstrap":
            self._last._require_enough(sample)
        else:
            super()._require_enough(sample)

    def _estimators_own(self, method: str) -> Any:
        check_is_fitted(self)
        if not hasattr(self._last, method):
            raise ValueError(
                f"{type(self._last).__name__} has no {method}. Use the default, AdaptiveZipf."
            )
        return getattr(self._last, method)

    def _checked_interval(self, estimator: Any) -> str:
        interval_quantiles(self.confidence_level)
        interval = "linearised" if self.interval == "linearized" else self.interval
        if interval not in _INTERVALS:
            raise ValueError(f"interval must be one of {_INTERVALS}, got {interval!r}.")
        if interval == "bootstrap" and isinstance(estimator, RecaptureZipf):
            raise ValueError("RecaptureZipf cannot be bootstrapped. Use interval='auto'.")
        if interval != "auto":
            return interval
        fallback = getattr(estimator, "_default_interval", "bootstrap")
        return "estimator" if has_own_intervals(estimator) else fallback

    def _bootstrap(self, estimator: Any, sample: Sample) -> tuple[list[Any], list[str]]:
        """The fits that did not fail, and the warnings."""
        total = check_whole("n_resamples", self.n_resamples, 2)
        rng = as_generator(self.random_state)
        resampled = bootstrap(clone(estimator, safe=False), sample, total, rng, self.n_jobs)
        self.n_failed_resamples_ = failed = total - len(resampled)
        report = f"{failed} of {total} bootstrap resamples could not be fitted"
        if failed > total / 2:
            raise ValueError(f"{report}. Use a longer list or a lower cutoff.")
        warnings = []
        if failed:
            warnings.append(f"{report}. The intervals use the others, and may be too narrow.")
        if isinstance(estimator, AdaptiveZipf):
            warnings.append(_BOOTSTRAP_IGNORES_DRIFT)
        return resampled, warnings

    def _figures(self, thresholds: Floats, level: float) -> Floats:
        counts = self.predict_count(thresholds), *self._interval(COUNT, thresholds, level)
        volumes = self.predict_volume(thresholds), *self._interval(VOLUME, thresholds, level)
        return np.column_stack([*counts, *volumes])

    def _interval(
        self, target: Target, min_volume: ArrayLike, level: float | None
    ) -> tuple[Any, Any]:
        check_is_fitted(self)
        level = self.confidence_level if level is None else level
        low, high = self._intervals.bounds(target, as_thresholds(min_volume), level)
        return scalar_or_array(low), scalar_or_array(high)


def _absolute_total(fitted: Any, sample: Sample) -> float | None:
    """Of what is predicted. A total that the list itself states is as relative as its volumes."""
    total = getattr(fitted, "total_volume", None)
    return None if total == sample.evidence.total_volume or times_grown(fitted) > 1 else total


def top_volume(model: VolumeEstimator) -> float:
    """Of the largest item; about that, where the list is part of a larger log."""
    return float(model.volumes_[-1]) * times_grown(last_step(model.estimator_))
