"""The intervals that VolumeEstimator gives to any fitted estimator."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from .._numerics.evidence import Evidence
from .._numerics.paper.bending_laws import BendingLaw
from .._numerics.paper.law import scalar_or_array
from .._numerics.sample import Floats
from .._numerics.scaling import ScaleError, with_scale_error
from .._numerics.target import VOLUME, Target
from .._warnings import warn_all
from .adaptive_fit import times_grown
from .inputs import interval_quantiles
from .pipelines import has_own_intervals, parts_of

ONE_SIGMA = 0.6827
_CHOICES = ("auto", "bootstrap", "linearised")
_POSITIVE = ("c", "beta")  # in every law, also a user's own
_FROZEN = "A frozen estimator is not fitted again, so it cannot be bootstrapped."
_ONE_ANCHOR = (
    "The volumes were scaled by a single known item, so the error of that factor is unknown and "
    "the intervals leave it out. Give the volumes of three or more items to measure it."
)


def kind_of_interval(asked: str, estimator: Any, is_frozen: bool) -> str:
    kind = "linearised" if asked == "linearized" else asked
    if kind not in _CHOICES:
        raise ValueError(f"interval must be one of {_CHOICES}, got {kind!r}.")
    if kind == "auto":
        fallback = getattr(estimator, "_default_interval", "bootstrap")
        kind = "estimator" if has_own_intervals(estimator) else fallback
    if not (is_frozen and kind == "bootstrap"):
        return kind
    remedy = "Fit a VolumeEstimator around it first, and freeze that."
    if asked == "bootstrap":
        raise ValueError(f"{_FROZEN} {remedy}")
    warn_all([f"{_FROZEN} Its own errors are used, and can be far too small. {remedy}"])
    return "linearised"


def anchor_warnings(error: ScaleError | None) -> list[str]:
    return [_ONE_ANCHOR] * bool(error and error.n_anchors == 1)


def half_width(low: Any, high: Any) -> Any:
    """Of a 68% interval, it is a standard error that a few wild draws do not upset."""
    with np.errstate(invalid="ignore"):
        return scalar_or_array((high - np.nan_to_num(low)) / 2)


@dataclass(frozen=True)
class Intervals:
    fitted: Any
    kind: str  # "estimator", "bootstrap" or "linearised"
    resampled: Sequence[Any]
    scale_error: ScaleError | None
    is_scale_error_included: bool  # in the estimator's own errors and intervals

    @property
    def adds_to_errors(self) -> bool:
        """Whether the estimator's own errors leave out something that these intervals allow for."""
        return self.kind == "bootstrap" or self._widens

    def bounds(self, target: Target, thresholds: Floats, level: float) -> tuple[Any, Any]:
        of_fit = partial(self._of_fit, target)
        if not self._widens:
            return of_fit(thresholds, level)

        def figure(at: Floats, quantile: float) -> Any:
            if quantile == 0.5:
                return _predict(self.fitted, target, at)
            return of_fit(at, abs(2 * quantile - 1))[quantile > 0.5]

        low, high = (
            with_scale_error(figure, target, thresholds, quantile, self.scale_error)
            for quantile in interval_quantiles(level)
        )
        return low, high

    def of_coefficients(self, names: Sequence[str], level: float) -> tuple[Floats, Floats]:
        """Only c is a volume, and so shares the error of the volumes' factor."""
        coef = np.ravel(self.fitted.coef_).astype(float)
        error = self.scale_error and replace(self.scale_error, absolute_total=None)
        is_bending = isinstance(getattr(self.fitted, "law_", None), BendingLaw)
        is_positive = np.isin(names, _POSITIVE) | is_bending

        def figure(_: Floats, quantile: float) -> Floats:
            if quantile == 0.5:
                return coef
            if self.kind == "bootstrap":
                # No resample passes an extreme, such as CSNZipf's c. That side mirrors the other.
                draws = [np.ravel(each.coef_) for each in self.resampled]
                found, opposite = (_percentile(draws, coef, q) for q in (quantile, 1 - quantile))
                is_mirrored = (found == coef) & np.isfinite(coef)
                found[is_mirrored] = 2 * coef[is_mirrored] - opposite[is_mirrored]
            else:
                found = coef + ndtri(quantile) * np.ravel(getattr(self.fitted, "stderr_", np.nan))
            return np.where(is_positive, np.maximum(found, 0), found)

        def bound(quantile: float) -> Floats:
            widened = with_scale_error(figure, VOLUME, coef, quantile, error)
            return np.where(np.isin(names, "c"), widened, figure(coef, quantile))

        low, high = map(bound, interval_quantiles(level))
        return low, high

    @property
    def _widens(self) -> bool:
        error = self.scale_error
        return bool(error and error.stderr) and not self.is_scale_error_included

    def _of_fit(self, target: Target, thresholds: Floats, level: float) -> tuple[Any, Any]:
        lower, upper = interval_quantiles(level)
        if self.kind == "estimator":
            own_interval = getattr(self.fitted, f"predict_{target.label}_interval")
            low, high = own_interval(thresholds, confidence_level=level)
        elif self.kind == "bootstrap":
            draws = [_predict(each, target, thresholds) for each in self.resampled]
            estimate = _predict(self.fitted, target, thresholds)
            low, high = _percentile(draws, estimate, lower), _percentile(draws, estimate, upper)
        else:
            estimate, error = _predict(self.fitted, target, thresholds, return_error=True)
            with np.errstate(over="ignore", invalid="ignore"):
                margin = ndtri(upper) * np.asarray(error)
                low, high = estimate - margin, estimate + margin
        return np.fmax(low, 0), high


def intervals_of(fitted: Any, kind: str, resampled: Sequence[Any], evidence: Evidence) -> Intervals:
    """The error of the volumes' factor must count once, and the estimator may have taken it."""
    error = evidence.scale_error
    taken = (getattr(part, "_scale_error", None) is error for part in parts_of(fitted))
    is_taken = error is not None and any(taken)
    warn_all([] if is_taken else anchor_warnings(error))
    total = getattr(fitted, "total_volume", None) if times_grown(fitted) == 1 else None
    is_included = is_taken and kind != "bootstrap"
    return Intervals(fitted, kind, resampled, evidence.scale_error_beside(total), is_included)


def _percentile(draws: list[Any], estimate: Any, quantile: float) -> Any:
    """Rounded outwards, and never beyond the estimate."""
    if quantile < 0.5:
        return np.minimum(np.quantile(draws, quantile, 0, method="lower"), estimate)
    return np.maximum(np.quantile(draws, quantile, 0, method="higher"), estimate)


def _predict(fitted: Any, target: Target, thresholds: Floats, **options: bool) -> Any:
    return getattr(fitted, f"predict_{target.label}")(thresholds, **options)
