"""The one adapter to lmfit. It takes and returns plain numbers, which pickle."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..sample import Floats

Model = Callable[[Floats], tuple[Floats, Floats]]


@dataclass(frozen=True)
class Solution:
    params: Floats
    covariance: Floats  # not yet scaled by the residual variance
    sum_of_squares: float


def solve(model: Model, start: Floats) -> Solution:
    """Minimise a sum of squares. `model` gives the residuals and their Jacobian.

    Parameters should be unbounded and of order 1, such as logarithms.
    """
    import lmfit  # slow to import, and the default estimator does not need it

    def evaluate(params: lmfit.Parameters) -> tuple[Floats, Floats]:
        residuals, jacobian = model(np.array([param.value for param in params.values()]))
        # A trial step into overflow must read as a bad step, not end the fit.
        return np.nan_to_num(residuals, nan=1e100).clip(-1e100, 1e100), jacobian

    params = lmfit.Parameters()
    for index, value in enumerate(start):
        params.add(f"p{index}", value=float(value))
    with np.errstate(all="ignore"):
        result = lmfit.minimize(
            lambda params: evaluate(params)[0],
            params,
            Dfun=lambda params: evaluate(params)[1],
            method="leastsq",
            scale_covar=False,
            xtol=1e-12,
            ftol=1e-12,
            max_nfev=2000,
        )
    covariance = getattr(result, "covar", None)
    found = np.array([param.value for param in result.params.values()])
    is_sound = covariance is not None and np.isfinite(covariance).all() and np.isfinite(found).all()
    if not (result.success and is_sound and np.all(np.diag(result.covar) >= 0)):
        raise ValueError(
            "The least-squares fit did not converge: these volumes are far from a Zipf law. "
            "Try another cutoff, or AdaptiveZipf."
        )
    return Solution(found, result.covar, float(np.sum(result.residual**2)))
