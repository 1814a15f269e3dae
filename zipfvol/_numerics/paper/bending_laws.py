"""Two laws with a third coefficient, with which their curve bends on log scales."""

from __future__ import annotations

from abc import abstractmethod
from dataclasses import InitVar, dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import wrightomega

from ..sample import Floats
from .law import Law, as_thresholds, with_limits
from .smooth_sums import smooth_sum


class BendingLaw(Law):
    """The static methods take the coefficients as one array, so that a fit can vary them.

    The coefficients are so strongly correlated that their errors cannot be propagated one by one.
    The error of a total comes from their whole covariance, whatever the ``propagation``.
    """

    bend_name: ClassVar[str]
    straight: ClassVar[float]  # the third coefficient of the plain Zipf law
    bends: ClassVar[Floats]  # the values at beta = 1 that a fit tries, over the list's length
    _covariance_of_logs: Floats

    @staticmethod
    @abstractmethod
    def log_volume(coef: Floats, ranks: Floats) -> Floats: ...

    @staticmethod
    @abstractmethod
    def gradient(coef: Floats, ranks: Floats) -> Floats:
        """Of `log_volume` in the log of each coefficient, along the first axis."""

    @staticmethod
    @abstractmethod
    def steepened(bend: float, beta: float) -> float:
        """The third coefficient once the law with beta = 1 is raised to the power `beta`."""

    @abstractmethod
    def _rank_at(self, log_fall: Floats) -> Floats:
        """Where log(c / volume) has this value."""

    @abstractmethod
    def _ranks_per_fall(self, ranks: Floats) -> Floats:
        """The derivative of `_rank_at`."""

    def __post_init__(self, covariance_of_logs: Floats) -> None:
        object.__setattr__(self, "_covariance_of_logs", covariance_of_logs)

    @property
    def coef(self) -> Floats:
        return np.array([self.c, self.beta, getattr(self, self.bend_name)])

    @np.errstate(all="ignore")
    def _count_terms(self, min_volume: ArrayLike) -> Floats:
        count, gradient = self._count_and_gradient(min_volume)
        return self._with_error(count, count, gradient)

    @np.errstate(all="ignore")
    def _volume_terms(self, min_volume: ArrayLike) -> Floats:
        coef = self.coef

        def volume_gradient(ranks: Floats) -> Floats:
            return np.exp(self.log_volume(coef, ranks)) * self.gradient(coef, ranks)

        count, count_gradient = self._count_and_gradient(min_volume)
        last = np.where(np.isfinite(count), np.maximum(count, 1), 1)
        sums = smooth_sum(volume_gradient, last)
        total = sums[0]  # a volume is its own derivative in log c
        moving_end = np.exp(self.log_volume(coef, last + 0.5)) * count_gradient
        return self._with_error(count, total, sums + moving_end)

    def _count_and_gradient(self, min_volume: ArrayLike) -> tuple[Floats, Floats]:
        count = self._rank_at(np.log(self.c) - np.log(as_thresholds(min_volume)))
        return count, self.gradient(self.coef, count) * self._ranks_per_fall(count)

    def _with_error(self, count: Floats, figure: Floats, gradient: Floats) -> Floats:
        relative = gradient / figure  # so that its square does not overflow
        variance = np.einsum("i...,ij,j...", relative, self._covariance_of_logs, relative)
        log_count = np.log(np.maximum(count, 0))
        return with_limits(log_count, figure, figure * np.sqrt(np.maximum(variance, 0)))


@dataclass(frozen=True)
class TruncatedLaw(BendingLaw):
    """The law ``volume = c * rank**-beta * exp(-rank / scale)``."""

    c: float
    beta: float
    scale: float
    c_stderr: float
    beta_stderr: float
    scale_stderr: float
    covariance_of_logs: InitVar[Floats]

    bend_name, straight = "scale", np.inf
    # From a bend of a millionth within the list, to a beta that is next to 0.
    bends = np.geomspace(1e6, 1e-3, 37)

    @staticmethod
    def log_volume(coef: Floats, ranks: Floats) -> Floats:
        c, beta, scale = coef
        return np.log(c) - beta * np.log(ranks) - ranks / scale

    @staticmethod
    def gradient(coef: Floats, ranks: Floats) -> Floats:
        _, beta, scale = coef
        return np.array([np.ones_like(ranks), -beta * np.log(ranks), ranks / scale])

    @staticmethod
    def steepened(bend: float, beta: float) -> float:
        return bend / beta

    def _rank_at(self, log_fall: Floats) -> Floats:
        knee = self.beta * self.scale
        if np.isinf(knee):
            return np.exp(log_fall / self.beta)
        return knee * wrightomega(log_fall / self.beta - np.log(knee))  # solves w + log(w) = x

    def _ranks_per_fall(self, ranks: Floats) -> Floats:
        return 1 / (self.beta / ranks + 1 / self.scale)


@dataclass(frozen=True)
class MandelbrotLaw(BendingLaw):
    """The law ``volume = c / (rank + shift)**beta``."""

    c: float
    beta: float
    shift: float
    c_stderr: float
    beta_stderr: float
    shift_stderr: float
    covariance_of_logs: InitVar[Floats]

    bend_name, straight = "shift", 0.0
    # With a larger shift the curve hardly changes, and c soon overflows.
    bends = np.geomspace(3e-12, 3, 49)

    @staticmethod
    def log_volume(coef: Floats, ranks: Floats) -> Floats:
        c, beta, shift = coef
        return np.log(c) - beta * np.log(ranks + shift)

    @staticmethod
    def gradient(coef: Floats, ranks: Floats) -> Floats:
        _, beta, shift = coef
        shifted = ranks + shift
        return np.array([np.ones_like(ranks), -beta * np.log(shifted), -beta * shift / shifted])

    @staticmethod
    def steepened(bend: float, beta: float) -> float:
        return bend

    def _rank_at(self, log_fall: Floats) -> Floats:
        return np.exp(log_fall / self.beta) - self.shift

    def _ranks_per_fall(self, ranks: Floats) -> Floats:
        return (ranks + self.shift) / self.beta
