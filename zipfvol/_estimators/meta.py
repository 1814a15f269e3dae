"""VolumeEstimator: any estimator, with intervals, a summary and a transform."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import MetaEstimatorMixin, OneToOneFeatureMixin, TransformerMixin
from sklearn.utils.validation import check_is_fitted

from .._numerics.paper.law import as_thresholds
from .._numerics.sample import Floats, Sample, check_range
from .._numerics.target import COUNT, VOLUME, Target
from . import typed
from .adaptive import AdaptiveZipf
from .adaptive_fit import top_volume
from .base import CountScoreMixin, whole_if_possible
from .inputs import ColumnEstimator, interval_quantiles, is_volume_data
from .interval_methods import IntervalMixin
from .intervals import ONE_SIGMA, half_width, intervals_of, kind_of_interval
from .pipelines import (
    check_estimator_methods,
    ends_frozen,
    fit_steps,
    steps_of,
    transformed,
    unfitted,
)
from .resampling import bootstrap, fit_as_given
from .table import Table
from .units import scale_error_in

_COLUMNS = ("count", "count_low", "count_high", "volume", "volume_low", "volume_high")
_THRESHOLDS_AT_ONCE = 10_000  # bounds the memory of resamples x thresholds


class VolumeEstimator(MetaEstimatorMixin, TransformerMixin, IntervalMixin, CountScoreMixin):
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
        Whatever is in a ``FrozenEstimator`` is used as it was fitted.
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
    coef_ : ndarray of shape (n_coefficients,)
        The estimator's coefficients, if it has any. Ours start with c and beta.
    coef_names_ : tuple of str
        Their names, or "x0", "x1" and so on where the estimator gives none.
    stderr_ : ndarray of shape (n_coefficients,)
        Their standard errors, from the same method as the intervals. With a bootstrap, each is half
        the width of the resamples' 68% interval, which a few wild resamples do not upset.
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
    >>> low, high = model.coef_interval()
    >>> bool(low[1] < sample.law.beta < high[1])
    True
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

    def __sklearn_clone__(self) -> Self:
        """A fitted search has splits that are only for its own list, so it must not run again."""
        fresh = super().__sklearn_clone__()
        fresh.estimator = unfitted(self.estimator)
        return fresh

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
        X : array-like of shape (n_items,) or (n_items, n_columns), or VolumeData
            One volume per item, in any order. Zeros mean "not reported" and are left out. Several
            columns are allowed only for `RecaptureZipf`, which takes one for each list, and for a
            pipeline whose earlier steps turn them into volumes.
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
        interval_quantiles(self.confidence_level)
        self._check_features(X, reset=True)
        estimator, prepared = fit_steps(estimator, X, y, sample_weight)
        *self._steps, last = steps_of(estimator)
        self._last, is_frozen = last, ends_frozen(estimator)
        self.interval_ = kind = kind_of_interval(self.interval, last, is_frozen)

        ignored_y, used_y = (None, y) if self._steps else (y, None)
        sample = self._training_sample(self._reader(), prepared, ignored_y, sample_weight)
        self._scale_error = scale_error_in(self._steps, X) or sample.evidence.scale_error
        evidence = replace(sample.evidence, scale_error=self._scale_error)
        if kind != "estimator":  # the intervals that are made here will allow for it
            sample = sample.with_evidence(replace(evidence, scale_error=None))
        if not is_frozen:
            fit_as_given(last, sample, prepared, used_y, sample_weight)

        resampled, self.n_failed_resamples_ = [], 0
        if kind == "bootstrap":
            resampled = bootstrap(last, sample, self.n_resamples, self.random_state, self.n_jobs)
            self.n_failed_resamples_ = int(self.n_resamples) - len(resampled)
        self._intervals = intervals_of(last, kind, resampled, evidence)
        self.volumes_, self.counts_ = sample.values, sample.counts
        self.n_zeros_, self.estimator_ = whole_if_possible(sample.n_zeros), estimator
        return self

    @typed.prediction
    def predict_count(self, min_volume: Any = 1, **options: Any) -> Any:
        """Estimate the number of items, listed or not, with a volume of at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the fitted volumes.
        **options
            Passed on to the estimator's own method. ``return_error=True`` also returns a standard
            error, from the same method as the intervals. See `stderr_`.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The estimate, shaped like `min_volume`.
        """
        return self._predict(COUNT, min_volume, options)

    @typed.prediction
    def predict_volume(self, min_volume: Any = 1, **options: Any) -> Any:
        """Estimate the total volume of the items, listed or not, with at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the fitted volumes.
        **options
            Passed on to the estimator's own method. ``return_error=True`` also returns a standard
            error, from the same method as the intervals. See `stderr_`.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The estimate, shaped like `min_volume`.
        """
        return self._predict(VOLUME, min_volume, options)

    @property
    def coef_(self) -> Floats:
        check_is_fitted(self)
        if (coef := np.ravel(self._last.coef_)).dtype.kind not in "iuf":
            raise AttributeError(f"The coef_ of {type(self._last).__name__} is not of numbers.")
        return coef

    @property
    def coef_names_(self) -> tuple[str, ...]:
        numbered = [f"x{at}" for at in range(len(self.coef_))]
        return tuple(getattr(self._last, "coef_names_", numbered))

    @property
    def stderr_(self) -> Floats:
        names, intervals = self.coef_names_, self._intervals
        if intervals.kind == "bootstrap" or intervals.scale_error:
            return half_width(*intervals.of_coefficients(names, ONE_SIGMA))
        return getattr(self._last, "stderr_", np.full(len(names), np.nan))

    def coef_interval(self, confidence_level: float | None = None) -> tuple[Floats, Floats]:
        """The intervals around `coef_`, from the same method as the other intervals.

        Without a bootstrap they come from the estimator's ``stderr_``, and are NaN if it has none.
        They allow for chance and not for bias, such as that of `CSNZipf` on a sketch's volumes.

        Parameters
        ----------
        confidence_level : float, optional
            How often the interval should hold the truth. By default, the estimator's own setting.

        Returns
        -------
        low, high : ndarray of shape (n_coefficients,)
            The bounds, in the order of `coef_`.
        """
        level = self._level(confidence_level)
        if not hasattr(self, "coef_"):
            raise ValueError(f"{type(self._last).__name__} has no coef_ to give intervals for.")
        return self._intervals.of_coefficients(self.coef_names_, level)

    def coef_table(self, confidence_level: float | None = None) -> Table:
        """A table of the coefficients, with their errors and intervals.

        Parameters
        ----------
        confidence_level : float, optional
            How often the interval should hold the truth. By default, the estimator's own setting.

        Returns
        -------
        Table
            A row for each coefficient, with its ``name``, ``coef``, ``stderr``, ``low`` and
            ``high``.
        """
        low, high = self.coef_interval(level := self._level(confidence_level))
        columns = {"name": self.coef_names_, "coef": self.coef_, "stderr": self.stderr_}
        source = "a bootstrap" if self.interval_ == "bootstrap" else "the estimator's own errors"
        note = f"{100 * level:g}% intervals, from {source}."
        return Table(columns | {"low": low, "high": high}, note)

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
        level = self._level(confidence_level)
        if min_volume is None:
            lowest, highest = np.floor(np.log10([self.volumes_[0], top_volume(self)]))
            min_volume = 10 ** np.arange(min(lowest, 0), highest + 1)
        thresholds = as_thresholds(min_volume).ravel()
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
        X : array-like of shape (n_items,) or (n_items, n_columns), or VolumeData
            Volumes, in the same form as for `fit`.

        Returns
        -------
        ndarray of shape (n_items, 6)
            The columns ``count``, ``count_low``, ``count_high``, ``volume``, ``volume_low`` and
            ``volume_high``. A zero means "not reported", so its row is NaN. Any other item counts
            itself, so no count is below 1 and no volume is below the item's own.
        """
        check_is_fitted(self)
        self._check_features(X := X.volumes if is_volume_data(X) else X, reset=False)
        column = self._reader()._column(transformed(self._steps, X))
        volumes, position = np.unique(column, return_inverse=True)
        check_range(volumes)
        figures = np.full((len(volumes), len(_COLUMNS)), np.nan)
        for start in range(np.count_nonzero(volumes == 0), len(volumes), _THRESHOLDS_AT_ONCE):
            part = slice(start, start + _THRESHOLDS_AT_ONCE)
            figures[part] = self._figures(volumes[part], self.confidence_level)
        itself = np.column_stack([target.of(volumes) for target in Target]).repeat(3, axis=1)
        return np.maximum(figures, itself)[position]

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

    def _reader(self) -> ColumnEstimator:
        """What tells the volumes from X: the estimator, if it reads X in a way of its own."""
        return self._last if hasattr(self._last, "_require_enough") else ColumnEstimator()

    def _sample_to_score(self, X: Any, sample_weight: ArrayLike | None) -> Sample:
        return self._reader()._sample(transformed(self._steps, X), sample_weight)

    def _predict(self, target: Target, min_volume: Any, options: dict[str, Any]) -> Any:
        check_is_fitted(self)
        predict = getattr(self._last, f"predict_{target.label}")
        if not (options.get("return_error") and self._intervals.adds_to_errors):
            return predict(min_volume, **options)
        del options["return_error"]
        error = half_width(*self._interval(target, min_volume, ONE_SIGMA))
        return predict(min_volume, **options), error

    def _bounds(self, target: Target, thresholds: Floats, level: float) -> tuple[Any, Any]:
        return self._intervals.bounds(target, thresholds, level)

    def _top_count(self, share: ArrayLike, min_volume: float) -> Any:
        return self._estimators_own("predict_top_count")(share, min_volume=min_volume)

    def _top_count_bounds(self, share: ArrayLike, min_volume: float, level: float) -> Any:
        own_interval = self._estimators_own("predict_top_count_interval")
        return own_interval(share, confidence_level=level, min_volume=min_volume)

    def _estimators_own(self, method: str) -> Any:
        if not hasattr(self._last, method):
            raise ValueError(
                f"{type(self._last).__name__} has no {method}. Use the default, AdaptiveZipf."
            )
        return getattr(self._last, method)

    def _figures(self, thresholds: Floats, level: float) -> Floats:
        counts = self.predict_count(thresholds), *self._interval(COUNT, thresholds, level)
        volumes = self.predict_volume(thresholds), *self._interval(VOLUME, thresholds, level)
        return np.column_stack([*counts, *volumes])
