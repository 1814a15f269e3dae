"""The intervals that VolumeEstimator gives to any fitted estimator."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtri

from .._numerics.rounding.units import ROUND_OFF
from .._numerics.sample import Floats
from .._numerics.scaling import ScaleError, bound_with_scale_error
from .._numerics.target import VOLUME, Target
from .inputs import interval_quantiles


@dataclass(frozen=True)
class Intervals:
    fitted: Any
    kind: str  # "estimator", "bootstrap" or "linearised"
    resampled: Sequence[Any]
    scale_error: ScaleError | None
    absolute_total: float | None  # a known volume, which no factor makes less sure

    def bounds(self, target: Target, thresholds: Floats, level: float) -> tuple[Any, Any]:
        if not (self.scale_error and self.scale_error.stderr):
            return self._of_fit(target, thresholds, level)

        def figure(at: Floats, quantile: float) -> Any:
            if quantile == 0.5:
                return _predict(self.fitted, target, at)
            return self._of_fit(target, at, abs(2 * quantile - 1))[quantile > 0.5]

        low, high = (
            bound_with_scale_error(figure, target, thresholds, quantile, self.scale_error)
            for quantile in interval_quantiles(level)
        )
        if target is VOLUME and (total := self.absolute_total):
            is_of_all = figure(thresholds, 0.5) >= total * (1 - ROUND_OFF)
            return np.where(is_of_all, total, low), np.minimum(high, total)
        return low, high

    def _of_fit(self, target: Target, thresholds: Floats, level: float) -> tuple[Any, Any]:
        lower, upper = interval_quantiles(level)
        if self.kind == "estimator":
            own_interval = getattr(self.fitted, f"predict_{target.label}_interval")
            low, high = own_interval(thresholds, confidence_level=level)
        elif self.kind == "bootstrap":
            draws = [_predict(each, target, thresholds) for each in self.resampled]
            estimate = _predict(self.fitted, target, thresholds)
            low = np.minimum(np.quantile(draws, lower, 0, method="lower"), estimate)
            high = np.maximum(np.quantile(draws, upper, 0, method="higher"), estimate)
        else:
            estimate, error = _predict(self.fitted, target, thresholds, return_error=True)
            with np.errstate(over="ignore", invalid="ignore"):
                margin = ndtri(upper) * np.asarray(error)
                low, high = estimate - margin, estimate + margin
        return np.fmax(low, 0), high


def _predict(fitted: Any, target: Target, thresholds: Floats, **options: bool) -> Any:
    return getattr(fitted, f"predict_{target.label}")(thresholds, **options)
