"""What all estimators of a law share."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._checks import check_number
from .._numerics.paper.law import ZipfLaw, check_propagation
from .._numerics.paper.shape_score import shape_score
from .._numerics.sample import Floats, Sample
from .._warnings import warn_all
from . import typed
from .inputs import ColumnEstimator, warnings_about_y

_FEW_IN_TAIL = 50
_MISMATCH = 2.0


class CountScoreMixin(ColumnEstimator):
    predict_count: Any
    _histogram_values: Floats = np.zeros(0)

    def score(self, X: ArrayLike, y: None = None, sample_weight: ArrayLike | None = None) -> float:
        """How well the fit describes held-out volumes. Higher is better, and 0 is the limit.

        The items from the median of `X` up are put into five classes: four doublings of volume,
        and the rest. The classes depend on `X` alone, so the scores of different estimators can
        be compared, and the size of a fold does not matter. This judges the shape inside the
        list. To judge extrapolation, use `backtest_cv`.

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
        sample = self._sample(X, sample_weight, reset=False)
        if len(self._histogram_values) and not np.isin(sample.values, self._histogram_values).any():
            raise ValueError(
                "No volume to score is in the histogram that was fitted. Cross-validation splits "
                "a histogram's values and not its items, so its scores mean nothing. Pass one row "
                "per item, or split each count with rng.binomial(counts, 0.5)."
            )
        return shape_score(self.predict_count, sample)

    def _training_sample(
        self, X: ArrayLike, y: Any, sample_weight: ArrayLike | None
    ) -> tuple[Sample, list[str]]:
        """The sample to fit, and any warnings about how it was passed."""
        sample = self._sample(X, sample_weight, reset=True)
        is_histogram = sample_weight is not None and sample.size >= 2 * len(sample.values)
        self._histogram_values = sample.values if is_histogram else np.zeros(0)
        return sample, warnings_about_y(X, y, sample)


class ZipfEstimator(CountScoreMixin, ABC):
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
        sample, warnings = self._training_sample(X, y, sample_weight)
        warn_all(warnings)
        warn_all(self._fit_sample(sample))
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
            Only with `return_error`. The paper's estimators propagate the standard errors of c
            and beta. `AdaptiveZipf` gives half the width of its 68% interval.
        """
        check_is_fitted(self)
        return self._predict("count", min_volume, return_error)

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
            Only with `return_error`. The paper's estimators propagate the standard errors of c
            and beta. `AdaptiveZipf` gives half the width of its 68% interval.
        """
        check_is_fitted(self)
        return self._predict("volume", min_volume, return_error)

    def _fit_sample(self, sample: Sample) -> list[str]:
        """Fit, and return the warnings unraised, so that resampling can stay quiet."""
        # A result that overflows is refused by ZipfLaw, with its cause.
        with np.errstate(all="ignore"):
            law, self.cutoff_, self.n_tail_, warnings = self._fit_law(sample)
        self.n_zeros_ = whole_if_possible(sample.n_zeros)
        self.n_tail_ = whole_if_possible(self.n_tail_)
        self.c_, self.beta_ = (law.c, law.beta) if law else (np.nan, np.nan)
        self.alpha_, self.coef_ = 1 + 1 / self.beta_, np.array([self.c_, self.beta_])
        self.stderr_ = np.array([law.c_stderr, law.beta_stderr] if law else [np.nan, np.nan])
        self.law_: ZipfLaw = law  # type: ignore[assignment]  # None only as AdaptiveZipf says
        return warnings

    def _keep_only_estimates(self) -> None:
        """Free whatever only the intervals need, as a bootstrap keeps hundreds of fits."""

    def _limits(self, sample: Sample) -> tuple[float, float]:
        """The checked cutoff and the sketchy-optimised floor, each 0 where it is not set."""
        cutoff = 0.0 if self.cutoff is None else check_number("cutoff", self.cutoff, 0)
        gamma = check_number("gamma", self.gamma, 0, 0.1) if self.gamma else 0.0
        return cutoff, 10 * gamma * sample.values[-1]

    @abstractmethod
    def _fit_law(self, sample: Sample) -> tuple[ZipfLaw | None, float, float, list[str]]:
        """The law, the cut-off, the number of items used, and any warnings."""

    @abstractmethod
    def _predict(self, target: str, min_volume: ArrayLike, return_error: bool) -> Any: ...


class PaperEstimator(ZipfEstimator):
    """An estimator that answers from its law alone."""

    propagation: str

    def _fit_sample(self, sample: Sample) -> list[str]:
        check_propagation(self.propagation)
        warnings = super()._fit_sample(sample)
        if self.n_tail_ < _FEW_IN_TAIL:
            warnings.append(
                f"The fit uses only {self.n_tail_:g} items, those with a volume of at least "
                f"{self.cutoff_:g}. Its figures can be far off."
            )
        implied = self.law_.count(self.cutoff_)
        if not 1 / _MISMATCH < implied / self.n_tail_ < _MISMATCH:
            warnings.append(
                f"The fitted law has {implied:.3g} items with a volume of at least "
                f"{self.cutoff_:g}, but the list has {self.n_tail_:g}, so the law does not "
                "describe this list. AdaptiveZipf is a better choice."
            )
        return warnings

    def _predict(self, target: str, min_volume: ArrayLike, return_error: bool) -> Any:
        estimate = getattr(self.law_, target)(min_volume)
        if not return_error:
            return estimate
        error = getattr(self.law_, f"{target}_error")(min_volume, propagation=self.propagation)
        return estimate, error


def whole_if_possible(count: float) -> float:
    return int(count) if float(count).is_integer() else float(count)
