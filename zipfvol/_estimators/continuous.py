"""The paper's estimators for unrounded volumes."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .._numerics.paper.continuous_fits import csn_law, nls_law
from .._numerics.paper.cutoff import best_start, distance
from .._numerics.paper.law import ZipfLaw
from .._numerics.paper.tails import ContinuousTails, DiscreteTails
from .._numerics.rounding.schemes import recognise
from .._numerics.sample import MIN_DISTINCT, Sample, require_distinct
from .base import PaperEstimator
from .inputs import as_sample
from .table import Table

_PATH_POINTS = 200
_TIES = ("distinct", "rows")
# A cutoff this far below the lowest volume asks for the whole list, not for an empty stretch.
_FAR_BELOW = 2.0


class _ContinuousEstimator(PaperEstimator):
    ties: str

    def cutoff_path(self, X: ArrayLike, sample_weight: ArrayLike | None = None) -> Table:
        """The Kolmogorov-Smirnov `distance` at a spread of `cutoff`s, the best among them."""
        sample = self._candidates(as_sample(X, sample_weight))
        tails = self._tails(sample)
        sizes = np.geomspace(MIN_DISTINCT, len(sample.values), _PATH_POINTS).round().astype(int)
        starts = np.union1d(len(sample.values) - sizes, [best_start(tails)])
        distances = [distance(tails, start)[0] for start in starts]
        return Table({"cutoff": sample.values[starts], "distance": distances})

    def _tails(self, sample: Sample) -> ContinuousTails:
        return ContinuousTails(sample, self._by_rows())

    def _by_rows(self) -> bool:
        if self.ties not in _TIES:
            raise ValueError(f"ties must be one of {_TIES}, got {self.ties!r}.")
        return self.ties == "rows"

    def _candidates(self, sample: Sample) -> Sample:
        lowest = max(self._limits(sample))
        kept = sample.at_least(lowest)
        require_distinct(kept.values, MIN_DISTINCT, f"from {lowest:g} up (see cutoff and gamma)")
        return kept

    def _fit_law(self, sample: Sample) -> tuple[ZipfLaw, float, float, list[str]]:
        kept = self._candidates(sample)
        cutoff = max(self._limits(sample))
        if self.cutoff is not None and kept.values[0] / _FAR_BELOW < cutoff < kept.values[0]:
            # The likelihood starts at the user's cutoff, even where no item lies on it.
            kept = Sample(np.append(cutoff, kept.values), np.append(0.0, kept.counts))
        tails = self._tails(kept)
        start = best_start(tails) if self.cutoff is None else 0
        tail = Sample(kept.values[start:], kept.counts[start:])
        warnings = []
        if recognise(sample).is_rounded:
            warnings.append(
                "These volumes look binned, but this estimator treats them as exact. Unlike "
                f"{type(self).__name__}, AdaptiveZipf and ChiSquareBinnedZipf allow for the bins."
            )
        return self._law(tail, tails, start), float(tail.values[0]), tails.ranks[start], warnings

    @abstractmethod
    def _law(self, tail: Sample, tails: ContinuousTails, start: int) -> ZipfLaw: ...


class CSNZipf(_ContinuousEstimator):
    """Maximum-likelihood exponent above the Kolmogorov-Smirnov cut-off; c is the top volume.

    Parameters
    ----------
    cutoff : float, optional
        Fit the volumes from here up instead of searching.
    gamma : float, optional
        Sketch noise as a share of the top volume. Only volumes of at least ``10 * gamma`` times
        the top one are used.
    discrete : bool, default=False
        Use the likelihood of whole counts, which matters for counts below about 10.
    propagation : {"absolute", "quadrature"}, default="absolute"
        How the errors of c and beta add up.
    ties : {"distinct", "rows"}, default="distinct"
        Where the cut-off search compares the curves: at each distinct value, or at each row,
        which counts a tie as a misfit. "rows" gives the cut-offs of Clauset, poweRlaw and plfit.

    Attributes
    ----------
    coef_, stderr_ : ndarray of shape (2,)
        ``[c, beta]`` and their standard errors. That of c combines the gap between the top
        volume and the c implied at the cut-off with the error of beta.
    c_, beta_, alpha_ : float
    cutoff_ : float
    n_tail_, n_zeros_ : int
        Items used, and zeros left out.
    law_ : ZipfLaw

    Examples
    --------
    >>> from zipfvol import CSNZipf, simulate
    >>> round(CSNZipf().fit(simulate(random_state=0).volumes).beta_, 2)
    0.77
    """

    def __init__(
        self,
        *,
        cutoff: float | None = None,
        gamma: float | None = None,
        discrete: bool = False,
        propagation: str = "absolute",
        ties: str = "distinct",
    ) -> None:
        self.cutoff = cutoff
        self.gamma = gamma
        self.discrete = discrete
        self.propagation = propagation
        self.ties = ties

    def _tails(self, sample: Sample) -> ContinuousTails:
        if not self.discrete:
            return super()._tails(sample)
        fractional = sample.values[(sample.values % 1 != 0) & (sample.counts > 0)]
        if len(fractional):
            raise ValueError(f"discrete=True needs whole counts, got {fractional[0]:g}.")
        return DiscreteTails(Sample(np.ceil(sample.values), sample.counts), self._by_rows())

    def _law(self, tail: Sample, tails: ContinuousTails, start: int) -> ZipfLaw:
        return csn_law(tail, tails, start)


class NLSZipf(_ContinuousEstimator):
    """Least squares of volume on rank, above the Kolmogorov-Smirnov cut-off.

    The paper's choice for unrounded volumes. The top few ranks rule the fit.

    Parameters
    ----------
    cutoff, gamma, propagation, ties
        As for `CSNZipf`.

    Attributes
    ----------
    coef_, stderr_, c_, beta_, alpha_, cutoff_, n_tail_, n_zeros_, law_
        As for `CSNZipf`. The standard errors are linearised.

    Examples
    --------
    >>> from zipfvol import NLSZipf, simulate
    >>> round(NLSZipf().fit(simulate(random_state=0).volumes).beta_, 2)
    0.77
    """

    def __init__(
        self,
        *,
        cutoff: float | None = None,
        gamma: float | None = None,
        propagation: str = "absolute",
        ties: str = "distinct",
    ) -> None:
        self.cutoff = cutoff
        self.gamma = gamma
        self.propagation = propagation
        self.ties = ties

    def _law(self, tail: Sample, tails: ContinuousTails, start: int) -> ZipfLaw:
        return nls_law(tail)
