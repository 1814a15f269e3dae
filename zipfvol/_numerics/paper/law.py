"""What any law gives: totals above a threshold and their errors. And the Zipf law."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..sample import Floats
from .power_sums import power_sum, scaled_zeta

PROPAGATIONS = ("absolute", "quadrature")


def as_thresholds(min_volume: ArrayLike) -> Floats:
    thresholds = np.asarray(min_volume, dtype=float)
    is_valid = np.isfinite(thresholds) & (thresholds > 0)
    if not is_valid.all():
        raise ValueError(
            f"A threshold must be positive and finite, got {thresholds[~is_valid].flat[0]:g}."
        )
    return thresholds


def check_propagation(propagation: str) -> None:
    if propagation not in PROPAGATIONS:
        raise ValueError(f"propagation must be one of {PROPAGATIONS}, got {propagation!r}.")


def scalar_or_array(values: ArrayLike) -> Any:
    array = np.asarray(values)
    return float(array) if array.ndim == 0 else array


class Law(ABC):
    """A frozen dataclass with a field for each coefficient, and a ``<name>_stderr`` for each.

    The first two are c, the volume at the top, and the exponent beta. Any others may follow.
    """

    c: float
    beta: float

    def count(self, min_volume: ArrayLike = 1) -> Any:
        """The number of items with a volume of at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the volumes.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The number, shaped like `min_volume`.
        """
        return scalar_or_array(self._count_terms(min_volume)[0])

    def volume(self, min_volume: ArrayLike = 1) -> Any:
        """The total volume of the items with a volume of at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the volumes.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The total, shaped like `min_volume`.
        """
        return scalar_or_array(self._volume_terms(min_volume)[0])

    def count_error(self, min_volume: ArrayLike = 1, *, propagation: str = "absolute") -> Any:
        """The error of `count` that follows from the standard errors of the coefficients.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the volumes.
        propagation : {"absolute", "quadrature"}, default="absolute"
            Whether the errors from the coefficients combine as a sum, as in the paper, or as the
            root of the sum of their squares.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The error, shaped like `min_volume`.
        """
        return _combine(self._count_terms(min_volume), propagation)

    def volume_error(self, min_volume: ArrayLike = 1, *, propagation: str = "absolute") -> Any:
        """The error of `volume` that follows from the standard errors of the coefficients.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,), default=1
            The threshold, in the unit of the volumes.
        propagation : {"absolute", "quadrature"}, default="absolute"
            Whether the errors from the coefficients combine as a sum, as in the paper, or as the
            root of the sum of their squares.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The error, shaped like `min_volume`.
        """
        return _combine(self._volume_terms(min_volume), propagation)

    @abstractmethod
    def _count_terms(self, min_volume: ArrayLike) -> Floats:
        """The count, and then its change for one standard error of each coefficient."""

    @abstractmethod
    def _volume_terms(self, min_volume: ArrayLike) -> Floats:
        """The same for the total volume."""


@dataclass(frozen=True)
class ZipfLaw(Law):
    """The law ``volume = c / rank**beta``, with the standard errors of its parameters.

    It gives the number and the total volume of the items above a threshold, by Lillo and Ruggieri's
    formulas. The number is ``(c / min_volume)**(1 / beta)``. Above `c` the law has no item, so all
    figures are 0. Where the count exceeds the largest float (1.8e308), all figures are ``inf``.

    Parameters
    ----------
    c : float
        The volume of the top item.
    beta : float
        The exponent, which is positive.
    c_stderr : float, default=0
        The standard error of `c`.
    beta_stderr : float, default=0
        The standard error of `beta`.

    References
    ----------
    F. Lillo and S. Ruggieri, "Estimating the Total Volume of Queries to a Search Engine", IEEE
    Transactions on Knowledge and Data Engineering, 2022.

    Examples
    --------
    The law that the paper fits to Google Trends, and one row of its Table 1:

    >>> from zipfvol import ZipfLaw
    >>> law = ZipfLaw(c=40_584_860, beta=0.7745, c_stderr=199_263, beta_stderr=0.0025)
    >>> round(law.count(120_000)), round(law.count_error(120_000))
    (1843, 56)
    """

    c: float
    beta: float
    c_stderr: float = 0.0
    beta_stderr: float = 0.0

    def __post_init__(self) -> None:
        for name in ("c", "beta", "c_stderr", "beta_stderr"):
            value = float(getattr(self, name))
            may_be_zero = name.endswith("stderr")
            if not (0 < value < np.inf or (may_be_zero and value == 0)):
                bound = "at least 0" if may_be_zero else "positive"
                raise ValueError(f"{name} must be finite and {bound}, got {value!r}.")
            object.__setattr__(self, name, value)

    def _log_count(self, min_volume: ArrayLike) -> Floats:
        thresholds = as_thresholds(min_volume)
        ratio = self.c / thresholds
        in_range = np.isfinite(ratio) & (ratio > 0)
        return np.where(in_range, np.log(ratio), np.log(self.c) - np.log(thresholds)) / self.beta

    @np.errstate(all="ignore")
    def _count_terms(self, min_volume: ArrayLike) -> Floats:
        log_n = self._log_count(min_volume)
        n = np.exp(log_n)
        by_c = n / self.beta * (self.c_stderr / self.c)
        by_beta = n * (log_n / self.beta * self.beta_stderr)
        return with_limits(log_n, n, by_c, by_beta)

    @np.errstate(all="ignore")
    def _volume_terms(self, min_volume: ArrayLike) -> Floats:
        log_n = self._log_count(min_volume)
        n = np.exp(log_n)
        total, derivative = power_sum(self.beta, n)
        # n * zeta(beta + 1, n + 1), from the last rank moving with the parameters
        moving_end = n / (n + 1) * scaled_zeta(self.beta + 1, n + 1) / (n + 1) ** self.beta
        by_c = (total + moving_end) * self.c_stderr
        by_beta = (derivative - log_n * moving_end) * self.beta_stderr * self.c
        return with_limits(log_n, self.c * total, by_c, by_beta)


def with_limits(log_n: Floats, *terms: Floats) -> Floats:
    stacked = np.stack(terms)
    overflowed = np.isinf(np.exp(log_n)) | np.isnan(stacked)
    return np.where(log_n < 0, 0.0, np.where(overflowed, np.inf, stacked))


@np.errstate(over="ignore")
def _combine(terms: Floats, propagation: str) -> Any:
    check_propagation(propagation)
    combine = np.add if propagation == "absolute" else np.hypot
    return scalar_or_array(combine.reduce(np.abs(terms[1:])))
