"""Sums of i**-s in constant time, by Euler-Maclaurin.

SciPy's Hurwitz zeta needs s > 1. The difference zeta(s) - zeta(s, n + 1) has no pole at
s = 1, so it is expanded directly.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import bernoulli, exprel, factorial

from ..sample import Floats

_N_DIRECT = 16
_ORDERS = np.arange(2, 16, 2)
_COEFFICIENTS = bernoulli(_ORDERS[-1])[_ORDERS] / factorial(_ORDERS)


def _end_terms(s: ArrayLike, x: ArrayLike) -> tuple[Floats, Floats]:
    """x**s * (zeta(s, x) less its integral term), and the derivative of that series in s."""
    s, x = np.asarray(s, dtype=float), np.asarray(x, dtype=float)
    series, derivative = np.asarray(0.5), np.asarray(0.0)
    rising, log_derivative = s / x, 1 / s
    for order, coefficient in zip(_ORDERS, _COEFFICIENTS, strict=True):
        series = series + coefficient * rising
        derivative = derivative + coefficient * rising * log_derivative
        rising = rising * (s + order - 1) / x * (s + order) / x
        log_derivative = log_derivative + 1 / (s + order - 1) + 1 / (s + order)
    return series, derivative


def _exprel_derivative(z: Floats) -> Floats:
    is_small = np.abs(z) < 1e-2
    large = np.where(is_small, 1.0, z)
    series = 1 / 2 + z * (1 / 3 + z * (1 / 8 + z * (1 / 30 + z * (1 / 144 + z / 840))))
    return np.where(is_small, series, (np.exp(large) - exprel(large)) / large)


def power_sum(s: float, n: Floats) -> tuple[Floats, Floats]:
    """zeta(s) - zeta(s, n + 1) for real n >= 0, and its derivative in s."""
    total, derivative = np.zeros_like(n), np.zeros_like(n)
    for k in range(1, _N_DIRECT):
        shifted = (n + k) ** -s
        total += k**-s - shifted
        derivative += np.log(n + k) * shifted - np.log(k) * k**-s
    start = float(_N_DIRECT)
    span = np.log1p(n / start)
    integral = start ** (1 - s) * span * exprel((1 - s) * span)
    total += integral
    derivative -= np.log(start) * integral
    derivative -= start ** (1 - s) * span**2 * _exprel_derivative((1 - s) * span)
    for sign, x in ((1, np.asarray(start)), (-1, start + n)):
        series, series_derivative = _end_terms(s, x)
        total += sign * x**-s * series
        derivative += sign * x**-s * (series_derivative - np.log(x) * series)
    return total, derivative


def scaled_zeta(s: ArrayLike, q: ArrayLike) -> Floats:
    """q**s * zeta(s, q) for s > 1, which stays finite where zeta itself underflows."""
    s, q = np.asarray(s, dtype=float), np.asarray(q, dtype=float)
    direct = sum(np.exp(-s * np.log1p(k / q)) for k in range(_N_DIRECT))
    x = q + _N_DIRECT
    return direct + np.exp(-s * np.log1p(_N_DIRECT / q)) * (x / (s - 1) + _end_terms(s, x)[0])
