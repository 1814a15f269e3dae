"""Least squares of log volume on rank for a law that bends, and a test of its bend."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import stdtr

from ..sample import Floats
from .bending_laws import BendingLaw, MandelbrotLaw, TruncatedLaw
from .least_squares import solve
from .rank_curve import RankCurve

MIN_POINTS_FOR_BEND = 5  # two more than the coefficients
_ROUND_OFF = 1e-6  # of log volume; volumes are often saved with six or seven digits


class _Trial(NamedTuple):
    coef: Floats
    sum_of_squares: float


class BendingFit(NamedTuple):
    law: BendingLaw
    covariance: Floats
    pvalue: float  # of the plain Zipf law against this bend; NaN with too few points
    is_at_limit: bool  # the list bends more than the law can


def bending_fit(kind: type[BendingLaw], curve: RankCurve, max_pvalue: float) -> BendingFit:
    """The plain Zipf law, as a case of this kind, unless the bend has at most that p-value."""
    straight = _with_fixed_bend(kind, curve, kind.straight).coef
    coef, pvalue, is_at_limit = straight, np.nan, False
    if len(curve.ranks) >= MIN_POINTS_FOR_BEND:
        bent, is_at_limit = _best_bend(kind, curve, straight)
        pvalue = _pvalue(kind, curve, straight, bent)
        coef = bent if pvalue <= max_pvalue else straight
    if not np.isfinite(coef[0]):
        raise ValueError(
            "The volumes fall so steeply that the law's c is beyond the largest float. Try a "
            "higher cutoff, or AdaptiveZipf."
        )
    of_logs = _covariance_of_logs(kind, curve, coef)
    scales = np.append(coef[:2], np.nan) if coef is straight else coef  # no bend was fitted
    stderr = scales * np.sqrt(np.diag(of_logs))
    law = kind(*coef.tolist(), *stderr.tolist(), of_logs)  # type: ignore[call-arg]
    return BendingFit(law, np.outer(scales, scales) * of_logs, pvalue, is_at_limit)


def _with_fixed_bend(kind: type[BendingLaw], curve: RankCurve, bend: float) -> _Trial:
    """With the bend fixed, the fit is a straight line."""
    shape, weights = kind.log_volume(np.array([1, 1, bend]), curve.ranks), curve.weights
    mean_shape, mean_volume = (
        weights @ each / weights.sum() for each in (shape, curve.log_volumes)
    )
    shape, volumes = shape - mean_shape, curve.log_volumes - mean_volume
    beta = (weights * shape) @ volumes / ((weights * shape) @ shape)
    coef = np.array([np.exp(mean_volume - beta * mean_shape), beta, kind.steepened(bend, beta)])
    return _Trial(coef, weights @ (volumes - beta * shape) ** 2)


@np.errstate(all="ignore")  # a c that overflows gives no p-value, and so no law
def closest_kind(curve: RankCurve, max_pvalue: float) -> type[BendingLaw] | None:
    """The law that fits best, if it bends and beats the plain one. The grid is fine enough."""
    if len(curve.ranks) < MIN_POINTS_FOR_BEND:
        return None
    tried = [(kind, each) for kind in (TruncatedLaw, MandelbrotLaw) for each in _grid(kind, curve)]
    kind, best = min(tried, key=lambda pair: pair[1].sum_of_squares)
    straight = _with_fixed_bend(kind, curve, kind.straight).coef
    return kind if _pvalue(kind, curve, straight, best.coef) <= max_pvalue else None


def _grid(kind: type[BendingLaw], curve: RankCurve) -> list[_Trial]:
    return [_with_fixed_bend(kind, curve, bend) for bend in kind.bends * curve.ranks[-1]]


def _best_bend(kind: type[BendingLaw], curve: RankCurve, straight: Floats) -> tuple[Floats, bool]:
    """A grid finds the start, and tells if the best fit lies at either end of the law's range."""
    tried = _grid(kind, curve)
    best = int(np.argmin([each.sum_of_squares for each in tried]))
    start, is_at_limit = tried[best].coef, best == len(tried) - 1
    if best == 0 or is_at_limit:
        return (start if is_at_limit else straight), is_at_limit
    root_weights = np.sqrt(curve.weights)

    def model(log_ratios: Floats) -> tuple[Floats, Floats]:
        coef = start * np.exp(log_ratios)
        residuals = kind.log_volume(coef, curve.ranks) - curve.log_volumes
        return root_weights * residuals, (root_weights * kind.gradient(coef, curve.ranks)).T

    return start * np.exp(solve(model, np.zeros(len(start))).params), False


def _pvalue(kind: type[BendingLaw], curve: RankCurve, straight: Floats, bent: Floats) -> float:
    """A one-sided t-test of how far the points go from one fitted curve towards the other."""
    fitted = kind.log_volume(bent, curve.ranks)
    direction = fitted - kind.log_volume(straight, curve.ranks)
    if np.abs(direction).max() < _ROUND_OFF:
        return 1.0
    contrast = curve.weights * direction
    variances = curve.noise(fitted, contrast) ** 2 + np.finfo(float).tiny
    dof = 1 / np.sum((variances / variances.sum()) ** 2)  # Satterthwaite's
    return float(stdtr(dof, -(contrast @ direction) / np.sqrt(variances.sum())))


def _covariance_of_logs(kind: type[BendingLaw], curve: RankCurve, coef: Floats) -> Floats:
    """It is 0 for the third coefficient of the plain law, on which nothing then depends."""
    root_weights = np.sqrt(curve.weights)
    jacobian = (root_weights * kind.gradient(coef, curve.ranks)).T
    influences = np.linalg.pinv(jacobian) * root_weights
    noise = curve.noise(kind.log_volume(coef, curve.ranks), influences)
    return noise @ noise.T
