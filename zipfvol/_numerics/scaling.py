"""The factor from relative to absolute volumes, and what its error does to an interval."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri, stdtrit

from .target import VOLUME, Target

_Floats = NDArray[np.float64]
# Any quantile at any thresholds, as if the factor were right.
Figure = Callable[[_Floats, float], _Floats]
# Ways to share one tail's worth of error between the factor and the fit. The furthest of them is
# within 4% of adding the two in quadrature.
_ANGLES = np.radians([0, 30, 60, 90])
_MAX_LOG_ERROR = 50  # keeps exp() finite
_ALL = 1 - 1e-9  # of a total, but for round-off


@dataclass(frozen=True)
class ScaleError:
    """Of a factor that is the median ratio over some anchors: items whose volume is known."""

    stderr: float  # of its log. One anchor shows none
    n_anchors: int
    absolute_total: float | None = None  # a known volume, which no factor makes less sure
    keeps_steps: bool = False  # the volumes were rounded after the factor was applied

    def spread(self, quantile: float) -> float:
        """That quantile of the true factor over the estimated one, by Student's t."""
        log_error = self.stderr * stdtrit(max(self.n_anchors - 1, 1), quantile)
        return float(np.exp(np.clip(log_error, -_MAX_LOG_ERROR, _MAX_LOG_ERROR)))

    def plus(self, other: ScaleError | None) -> ScaleError:
        """Of two independent factors together. The larger error gives the shape of the tails."""
        if other is None:
            return self
        larger = max(self, other, key=lambda error: error.stderr)
        return ScaleError(float(np.hypot(self.stderr, other.stderr)), larger.n_anchors)


def scale_error_of(absolute: _Floats, relative: _Floats) -> ScaleError:
    logs, n = np.log(absolute / relative), len(absolute)
    if n == 1:
        return ScaleError(0.0, 1)
    # The median of two is their mean, and that of many has pi / 2 times the mean's variance.
    variance = logs.var(ddof=1) / n * (np.pi / 2 if n > 2 else 1)
    return ScaleError(float(np.sqrt(variance)), n)


def with_scale_error(
    figure: Figure, target: Target, thresholds: _Floats, quantile: float, error: ScaleError | None
) -> _Floats:
    """That quantile of the figure, allowing for the error of the factor if there is one.

    If all volumes are truly f times larger, the items from a threshold up are those that now lie
    above the threshold over f, and their volume is f times what it seems.
    """
    if error is None or error.stderr == 0 or quantile == 0.5:
        return figure(thresholds, quantile)
    bounds = []
    for angle in _ANGLES:
        factor = error.spread(quantile) ** np.sin(angle)
        of_fit = round(float(ndtr(ndtri(quantile) * np.cos(angle))), 12)
        bounds.append(target.of(factor) * figure(thresholds / factor, of_fit))
    bound = np.max(bounds, axis=0) if quantile > 0.5 else np.min(bounds, axis=0)
    if target is VOLUME and (total := error.absolute_total):
        return np.where(figure(thresholds, 0.5) >= _ALL * total, total, np.minimum(bound, total))
    return bound
