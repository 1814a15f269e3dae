"""What all estimators of a law share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import asdict
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri
from sklearn.utils.validation import check_is_fitted

from .._checks import check_number
from .._notices import Notice
from .._numerics.paper.law import Law, as_thresholds, check_propagation
from .._numerics.paper.shape_score import shape_score
from .._numerics.sample import Floats, Sample
from .._numerics.scaling import with_scale_error
from .._numerics.target import COUNT, VOLUME, Target
from .._warnings import warn_all
from . import typed
from .inputs import ColumnEstimator, interval_quantiles, warnings_about_y
from .intervals import ONE_SIGMA, anchor_warnings, half_width

_FEW_IN_TAIL = 50
_MISMATCH = 2.0
_TELLING_FOLD = 15  # items; so many lie on one side of a median by chance once in 16,000 times
BETTER_CHOICE = "AdaptiveZipf is a better choice."


class FittedLaw(NamedTuple):
    law: Law | None  # None only for a complete list that is too short to fit
    cutoff: float
    n_tail: float
    warnings: list[str]


class CountScoreMixin(ColumnEstimator):
    predict_count: Any
    _histogram_values: Floats = np.zeros(0)
    _fitted_median: float = np.nan

    def score(self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None) -> float:
        """How well the fit describes held-out volumes. Higher is better, and 0 is the limit.

        The items from the median of `X` up are put into five classes: four doublings of volume,
        and the rest. The classes depend on `X` alone, so the scores of different estimators can
        be compared, and the size of a fold does not matter. This judges the shape inside the
        list. To judge extrapolation, use `backtest_cv`.

        Lists are often sorted, so shuffle the folds of a cross-validation. There is a warning if
        all of `X` lies on one side of the fitted volumes' median.

        Parameters
        ----------
        X : array-like of shape (n_items,) or (n_items, 1)
            One volume per item, in any order. Zeros mean "not reported" and are left out.
        y : None
            Ignored. It is accepted for the sake of pipelines.
        sample_weight : array-like of shape (n_items,), optional
            The number of items that each row stands for, as in a histogram.

        Returns
        -------
        float
            The mean log of the share of items that the fit predicts for each item's class.
        """
        check_is_fitted(self)
        self._check_features(X, reset=False)
        sample = self._sample_to_score(X, sample_weight)
        if len(self._histogram_values) and not np.isin(sample.values, self._histogram_values).any():
            raise ValueError(
                "No volume to score is in the histogram that was fitted. Cross-validation splits "
                "a histogram's values and not its items, so its scores mean nothing. Pass one row "
                "per item, or split each count with rng.binomial(counts, 0.5)."
            )
        warn_all(_sorted_fold_warnings(sample, self._fitted_median))
        return shape_score(self.predict_count, sample)

    def _sample_to_score(self, X: Any, sample_weight: ArrayLike | None) -> Sample:
        return self._sample(X, sample_weight)

    def _training_sample(
        self, reader: ColumnEstimator, X: ArrayLike, y: Any, sample_weight: ArrayLike | None
    ) -> Sample:
        reader._require_enough(sample := reader._sample(X, sample_weight))
        is_histogram = sample_weight is not None and sample.size >= 2 * len(sample.values)
        self._histogram_values = sample.values if is_histogram else np.zeros(0)
        # value_at_rank would keep the ranks, which adds a tenth to a fit's peak memory.
        self._fitted_median = sample.values[sample.counts.cumsum().searchsorted(sample.size / 2)]
        warn_all(warnings_about_y(X, y, sample))
        return sample


def _sorted_fold_warnings(fold: Sample, fitted_median: float) -> list[str]:
    is_above, is_below = np.all(fold.values > fitted_median), np.all(fold.values < fitted_median)
    if fold.size < _TELLING_FOLD or not (is_above or is_below):
        return []
    side = "above" if is_above else "below"
    return [
        f"All the volumes to score are {side} the median of those that were fitted, as in a fold "
        "of a sorted list. This score is meant for a random part of the fitted list, so it can "
        "mislead here. Shuffle the folds with cv=KFold(shuffle=True), or use backtest_cv."
    ]


class ZipfEstimator(CountScoreMixin, ABC):
    """A subclass gives `_fit_law`, and the fitted attributes follow from the law's fields."""

    cutoff: float | None
    gamma: float | None

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "law_")

    def fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Fit to a list of volumes.

        Parameters
        ----------
        X : array-like of shape (n_items,) or (n_items, 1), or VolumeData
            One volume per item, in any order. Zeros mean "not reported" and are left out. A
            `VolumeData` also brings what its file shows, such as its kind of source and its
            total. Parameters that you set take precedence over those.
        y : None
            Ignored. It is accepted for the sake of pipelines.
        sample_weight : array-like of shape (n_items,), optional
            The number of items that each row stands for, as in a histogram.

        Returns
        -------
        self : object
            The fitted estimator.
        """
        self.__dict__.pop("law_", None)
        self._check_features(X, reset=True)
        sample = self._training_sample(self, X, y, sample_weight)
        with np.errstate(all="ignore"):  # the law refuses a result that overflows, with its cause
            law, self.cutoff_, n_tail, warnings = self._fit_law(sample)
        self.n_tail_, self.n_zeros_ = map(whole_if_possible, (n_tail, sample.n_zeros))
        self._set_coefficients(law)
        self._scale_error = sample.evidence.scale_error
        self.law_: Law = law  # type: ignore[assignment]  # None only as AdaptiveZipf says
        warn_all(anchor_warnings(self._scale_error) + warnings + self._doubts())
        return self

    @typed.prediction
    def predict_count(self, min_volume: ArrayLike = 1, *, return_error: bool = False) -> Any:
        """Estimate the number of items, listed or not, with a volume of at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the fitted volumes.
        return_error : bool, default=False
            Whether to return the error too.

        Returns
        -------
        count : float or ndarray of shape (n_thresholds,)
            The estimate, shaped like `min_volume`.
        error : float or ndarray of shape (n_thresholds,)
            Only with `return_error`. The estimators of a law propagate the errors of its
            coefficients. `AdaptiveZipf` gives half the width of its 68% interval.
        """
        check_is_fitted(self)
        return self._predict(COUNT, min_volume, return_error)

    @typed.prediction
    def predict_volume(self, min_volume: ArrayLike = 1, *, return_error: bool = False) -> Any:
        """Estimate the total volume of the items, listed or not, with at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the fitted volumes.
        return_error : bool, default=False
            Whether to return the error too.

        Returns
        -------
        volume : float or ndarray of shape (n_thresholds,)
            The estimate, shaped like `min_volume`.
        error : float or ndarray of shape (n_thresholds,)
            Only with `return_error`. The estimators of a law propagate the errors of its
            coefficients. `AdaptiveZipf` gives half the width of its 68% interval.
        """
        check_is_fitted(self)
        return self._predict(VOLUME, min_volume, return_error)

    def _set_coefficients(self, law: Any) -> None:
        fields = asdict(law) if law else dict.fromkeys(["c", "beta"], np.nan)
        self.coef_names_ = names = tuple(name for name in fields if not name.endswith("_stderr"))
        self.coef_ = np.array([fields[name] for name in names])
        self.stderr_ = np.array([fields.get(f"{name}_stderr", np.nan) for name in names])
        self.__dict__.update({f"{name}_": fields[name] for name in names})
        self.alpha_ = 1 + 1 / fields["beta"]

    def _limits(self, sample: Sample) -> tuple[float, float]:
        """The checked cutoff and the sketchy-optimised floor, each 0 where it is not set."""
        gamma = check_number("gamma", self.gamma, 0, 0.1) if self.gamma else 0.0
        return self._checked_cutoff(), 10 * gamma * sample.values[-1]

    def _checked_cutoff(self) -> float:
        return 0.0 if self.cutoff is None else check_number("cutoff", self.cutoff, 0)

    def _doubts(self) -> list[str]:
        """Warnings that the fitted attributes alone give cause for."""
        return []

    @abstractmethod
    def _fit_law(self, sample: Sample) -> FittedLaw: ...

    @abstractmethod
    def _predict(self, target: Target, min_volume: ArrayLike, return_error: bool) -> Any: ...


class PaperEstimator(ZipfEstimator):
    """An estimator that answers from its law alone."""

    propagation: str

    def _limits(self, sample: Sample) -> tuple[float, float]:
        check_propagation(self.propagation)  # every fit asks for the limits first
        return super()._limits(sample)

    def _doubts(self) -> list[str]:
        warnings = []
        if self.n_tail_ < _FEW_IN_TAIL:
            warnings.append(
                f"The fit uses only {self.n_tail_:g} items, those with a volume of at least "
                f"{self.cutoff_:g}. Its figures can be far off."
            )
        implied = self.law_.count(self.cutoff_)
        if not 1 / _MISMATCH < implied / self.n_tail_ < _MISMATCH:
            warnings.append(
                Notice(
                    f"The fitted law has {implied:.3g} items with a volume of at least "
                    f"{self.cutoff_:g}, but the list has {self.n_tail_:g}, so the law does not "
                    "describe this list.",
                    BETTER_CHOICE,
                )
            )
        return warnings

    def _predict(self, target: Target, min_volume: ArrayLike, return_error: bool) -> Any:
        estimate, error = (getattr(self.law_, target.label + end) for end in ("", "_error"))
        if not return_error:
            return estimate(min_volume)
        if not (self._scale_error and self._scale_error.stderr):
            return estimate(min_volume), error(min_volume, propagation=self.propagation)

        def figure(at: Floats, quantile: float) -> Floats:
            margin = ndtri(quantile) * error(at, propagation=self.propagation)
            return np.fmax(estimate(at) + margin, 0)

        low, high = (
            with_scale_error(figure, target, as_thresholds(min_volume), each, self._scale_error)
            for each in interval_quantiles(ONE_SIGMA)
        )
        return estimate(min_volume), half_width(low, high)


def whole_if_possible(count: float) -> float:
    return int(count) if float(count).is_integer() else float(count)
