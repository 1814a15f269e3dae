"""The paper's estimators for unrounded volumes."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from .._notices import Notice
from .._numerics.paper.continuous_fits import csn_law, nls_law
from .._numerics.paper.cutoff import best_start, distance
from .._numerics.paper.law import ZipfLaw
from .._numerics.paper.tails import ContinuousTails, DiscreteTails
from .._numerics.rounding.schemes import recognise
from .._numerics.sample import MIN_DISTINCT, Sample, require_distinct
from .base import FittedLaw, PaperEstimator
from .inputs import as_sample
from .table import Table

_PATH_POINTS = 200
_TIES = ("distinct", "rows")
# A cutoff this far below the lowest volume asks for the whole list, not for an empty stretch.
_FAR_BELOW = 2.0


class _ContinuousEstimator(PaperEstimator):
    ties: str

    def cutoff_path(self, X: ArrayLike, sample_weight: ArrayLike | None = None) -> Table:
        """The Kolmogorov-Smirnov distance between the list and the law, at a spread of cut-offs.

        Parameters
        ----------
        X : array-like of shape (n_items,) or (n_items, 1)
            One volume per item, in any order. Zeros mean "not reported" and are left out.
        sample_weight : array-like of shape (n_items,), optional
            The number of items that each row stands for, as in a histogram.

        Returns
        -------
        Table
            The columns ``cutoff`` and ``distance``. The search picks the smallest distance.
        """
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

    def _fit_law(self, sample: Sample) -> FittedLaw:
        kept = self._candidates(sample)
        cutoff = max(self._limits(sample))
        if self.cutoff is not None and kept.values[0] / _FAR_BELOW < cutoff < kept.values[0]:
            # The likelihood starts at the user's cutoff, even where no item lies on it.
            kept = Sample(np.append(cutoff, kept.values), np.append(0.0, kept.counts))
        tails = self._tails(kept)
        start = best_start(tails) if self.cutoff is None else 0
        tail = Sample(kept.values[start:], kept.counts[start:])
        warnings: list[str] = []
        if recognise(sample).is_rounded:
            warnings.append(
                Notice(
                    "These volumes look binned, but this estimator treats them as exact.",
                    f"Unlike {type(self).__name__}, AdaptiveZipf and ChiSquareBinnedZipf allow "
                    "for the bins.",
                )
            )
        self.ks_distance_, law = distance(tails, start)[0], self._law(tail, tails, start)
        return FittedLaw(law, float(tail.values[0]), tails.ranks[start], warnings)

    @abstractmethod
    def _law(self, tail: Sample, tails: ContinuousTails, start: int) -> ZipfLaw: ...


class CSNZipf(_ContinuousEstimator):
    """Fit a Zipf law with the maximum-likelihood exponent of Clauset, Shalizi and Newman.

    The law is ``volume = c / rank**beta``. Beta is fitted to the items above a cut-off, and c is
    the largest listed volume, as in Lillo and Ruggieri. It assumes an exact Zipf law, so prefer
    `AdaptiveZipf` for a real list.

    Parameters
    ----------
    cutoff : float, optional
        Fit only the volumes from this one up. By default the cut-off is searched for: it is the
        one above which the list is closest to a Zipf law, by the Kolmogorov-Smirnov distance.
    gamma : float, optional
        For volumes from a sketch, which is an approximate counter that can only overcount: the
        largest overcount, as a share of the top volume. Only volumes of at least ``10 * gamma``
        times the top one are then fitted. See `estimate_gamma_c`.
    discrete : bool, default=False
        Whether to use the likelihood of whole counts. That matters for counts below about 10.
    propagation : {"absolute", "quadrature"}, default="absolute"
        How the errors of c and beta combine in a prediction's error: as a sum, as in the paper, or
        as the root of the sum of their squares.
    ties : {"distinct", "rows"}, default="distinct"
        Where the search for the cut-off compares the list with the law: at each distinct volume,
        or at each row. "rows" counts equal volumes as a misfit, and gives the cut-offs of
        Clauset's code, poweRlaw and plfit.

    Attributes
    ----------
    coef_ : ndarray of shape (2,)
        The fitted ``[c, beta]``.
    coef_names_ : tuple of str
        The names of those entries.
    stderr_ : ndarray of shape (2,)
        Their standard errors. The paper gives none for c. Ours combines the error of beta with the
        gap between the top volume and the c that the law implies at the cut-off.
    c_, beta_, alpha_ : float
        The volume that the law gives to the top item, the exponent with which volume falls with
        rank, and that of the matching power-law distribution, ``1 + 1 / beta_``.
    law_ : ZipfLaw
        The fitted law, from which all predictions come.
    cutoff_ : float
        The lowest volume that was fitted.
    ks_distance_ : float
        The Kolmogorov-Smirnov distance at `cutoff_`, as `cutoff_path` measures it.
    n_tail_ : int
        The number of items that were fitted, which are those from `cutoff_` up.
    n_zeros_ : int
        The number of zeros that were left out.

    See Also
    --------
    NLSZipf : The same cut-off, with c and beta by least squares.
    ConstrainedChiSquare : The maximum-likelihood exponent for binned volumes.

    References
    ----------
    F. Lillo and S. Ruggieri, "Estimating the Total Volume of Queries to a Search Engine", IEEE
    Transactions on Knowledge and Data Engineering, 2022.

    A. Clauset, C. R. Shalizi and M. E. J. Newman, "Power-law distributions in empirical data",
    SIAM Review 51(4), 2009.

    Examples
    --------
    >>> from zipfvol import CSNZipf, simulate
    >>> sample = simulate(4000, "noisy", beta=0.7745, random_state=0)
    >>> model = CSNZipf().fit(sample.volumes)
    >>> round(model.beta_, 2), round(model.cutoff_), model.n_tail_
    (0.77, 290, 1893)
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
    """Fit a Zipf law by nonlinear least squares of volume on rank.

    The law is ``volume = c / rank**beta``. It is fitted to the items above a cut-off, and the few
    largest items weigh most. Lillo and Ruggieri recommend this estimator for volumes that are not
    rounded. It assumes an exact Zipf law, so prefer `AdaptiveZipf` for a real list.

    Parameters
    ----------
    cutoff : float, optional
        Fit only the volumes from this one up. By default the cut-off is searched for: it is the
        one above which the list is closest to a Zipf law, by the Kolmogorov-Smirnov distance.
    gamma : float, optional
        For volumes from a sketch, which is an approximate counter that can only overcount: the
        largest overcount, as a share of the top volume. Only volumes of at least ``10 * gamma``
        times the top one are then fitted. See `estimate_gamma_c`.
    propagation : {"absolute", "quadrature"}, default="absolute"
        How the errors of c and beta combine in a prediction's error: as a sum, as in the paper, or
        as the root of the sum of their squares.
    ties : {"distinct", "rows"}, default="distinct"
        Where the search for the cut-off compares the list with the law: at each distinct volume,
        or at each row. "rows" counts equal volumes as a misfit, and gives the cut-offs of
        Clauset's code, poweRlaw and plfit.

    Attributes
    ----------
    coef_ : ndarray of shape (2,)
        The fitted ``[c, beta]``.
    coef_names_ : tuple of str
        The names of those entries.
    stderr_ : ndarray of shape (2,)
        Their linearised standard errors. They treat the residuals as independent, and are usually
        far too small. `VolumeEstimator` gives bootstrap intervals instead.
    covariance_ : ndarray of shape (2, 2)
        The covariance behind `stderr_`.
    c_, beta_, alpha_ : float
        The volume that the law gives to the top item, the exponent with which volume falls with
        rank, and that of the matching power-law distribution, ``1 + 1 / beta_``.
    law_ : ZipfLaw
        The fitted law, from which all predictions come.
    cutoff_ : float
        The lowest volume that was fitted.
    ks_distance_ : float
        The Kolmogorov-Smirnov distance at `cutoff_`, as `cutoff_path` measures it.
    n_tail_ : int
        The number of items that were fitted, which are those from `cutoff_` up.
    n_zeros_ : int
        The number of zeros that were left out.

    See Also
    --------
    CSNZipf : The same cut-off, with the exponent by maximum likelihood.
    ChiSquareBinnedZipf : The paper's choice for binned volumes.

    References
    ----------
    F. Lillo and S. Ruggieri, "Estimating the Total Volume of Queries to a Search Engine", IEEE
    Transactions on Knowledge and Data Engineering, 2022.

    Examples
    --------
    >>> from zipfvol import NLSZipf, simulate
    >>> sample = simulate(4000, "noisy", c=100_000, beta=0.7745, random_state=0)
    >>> model = NLSZipf().fit(sample.volumes)
    >>> round(model.c_), round(model.beta_, 3)
    (100233, 0.773)
    >>> round(model.predict_count(100)), round(sample.count(100))  # the estimate and the truth
    (7643, 7472)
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
        law, self.covariance_ = nls_law(tail)
        return law
