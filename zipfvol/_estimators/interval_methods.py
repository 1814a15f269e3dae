"""The methods that AdaptiveZipf and VolumeEstimator share, and the paper's estimators lack."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._numerics.paper.law import as_thresholds, scalar_or_array
from .._numerics.sample import Floats
from .._numerics.target import COUNT, VOLUME, Target
from . import typed

DEFAULT_LEVEL = 0.9


class IntervalMixin:
    _bounds: Callable[[Target, Floats, float], tuple[Any, Any]]
    _top_count: Callable[[ArrayLike, float], Any]
    _top_count_bounds: Callable[[ArrayLike, float, float], tuple[Any, Any]]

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
            How often the interval should hold the truth. By default it is 0.9, or the
            ``confidence_level`` of a `VolumeEstimator`.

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
            How often the interval should hold the truth. By default it is 0.9, or the
            ``confidence_level`` of a `VolumeEstimator`.

        Returns
        -------
        low, high : float or ndarray of shape (n_thresholds,)
            The bounds, each shaped like `min_volume`.
        """
        return self._interval(VOLUME, min_volume, confidence_level)

    @typed.top_count
    def predict_top_count(self, share: ArrayLike, *, min_volume: float = 1) -> Any:
        """Estimate how many of the largest items it takes to make up a share of the total volume.

        In a `VolumeEstimator`, the wrapped estimator must have this method, as `AdaptiveZipf` does.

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
        check_is_fitted(self)
        return self._top_count(share, min_volume)

    @typed.top_count_interval
    def predict_top_count_interval(
        self, share: ArrayLike, confidence_level: float | None = None, *, min_volume: float = 1
    ) -> tuple[Any, Any]:
        """The interval around `predict_top_count`. It is never bootstrapped.

        Parameters
        ----------
        share : float or array-like of shape (n_shares,)
            The share of the total volume, above 0 and at most 1.
        confidence_level : float, optional
            How often the interval should hold the truth. By default it is 0.9, or the
            ``confidence_level`` of a `VolumeEstimator`.
        min_volume : float, default=1
            The total is that of the items with at least this volume.

        Returns
        -------
        low, high : float or ndarray of shape (n_shares,)
            The bounds, each shaped like `share`.
        """
        return self._top_count_bounds(share, min_volume, self._level(confidence_level))

    def _level(self, given: float | None) -> float:
        check_is_fitted(self)
        return getattr(self, "confidence_level", DEFAULT_LEVEL) if given is None else given

    def _interval(
        self, target: Target, min_volume: ArrayLike, given_level: float | None
    ) -> tuple[Any, Any]:
        level = self._level(given_level)
        low, high = self._bounds(target, as_thresholds(min_volume), level)
        return scalar_or_array(low), scalar_or_array(high)
