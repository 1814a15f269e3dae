"""The paper's estimators for binned volumes."""

from __future__ import annotations

from abc import abstractmethod

from numpy.typing import ArrayLike

from .._numerics.paper.binned_fits import (
    BinnedFit,
    binned_distances,
    chi_square_law,
    constrained_law,
)
from .._numerics.rounding.bins import Bins, BinSpec, as_binned
from .._numerics.sample import MIN_DISTINCT, Floats, Sample, require_distinct
from .base import FittedLaw, PaperEstimator
from .inputs import as_sample
from .table import Table


class _BinnedEstimator(PaperEstimator):
    def __init__(
        self,
        *,
        bins: BinSpec = "auto",
        reading: str = "auto",
        cutoff: float | None = None,
        gamma: float | None = None,
        propagation: str = "absolute",
    ) -> None:
        self.bins = bins
        self.reading = reading
        self.cutoff = cutoff
        self.gamma = gamma
        self.propagation = propagation

    def cutoff_path(self, X: ArrayLike, sample_weight: ArrayLike | None = None) -> Table:
        """The Kolmogorov-Smirnov distance between the list and the law, at each possible cut-off.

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
        _, edges, counts = self._candidates(as_sample(X, sample_weight))
        distances = binned_distances(edges, counts)
        return Table({"cutoff": edges[: len(distances)], "distance": distances})

    def _candidates(self, sample: Sample) -> tuple[Bins, Floats, Floats]:
        cutoff, floor = self._limits(sample)
        bins = as_binned(sample, self.bins, sample.evidence.reading_for(self.reading), edge=cutoff)
        if cutoff and bins.first_at(cutoff) < len(bins.values):
            bins = bins.from_index(bins.first_at(cutoff))  # so that no empty bin below it joins
        first = max(
            bins.first_at(cutoff), int((bins.values < floor).sum()), int(bins.is_open_below)
        )
        where = f"in the bins from {bins.joined_edges[first]:g} up"
        require_distinct(bins.values[first:], MIN_DISTINCT, where)
        return bins, bins.joined_edges[first:], bins.counts[first:]

    def _fit_law(self, sample: Sample) -> FittedLaw:
        bins, edges, counts = self._candidates(sample)
        distances = binned_distances(edges, counts)
        start = distances.argmin() if self.cutoff is None else 0
        self.bin_edges_, self.bin_counts_ = edges, counts = edges[start:], counts[start:]
        self.scheme_, self.ks_distance_ = bins.scheme.name, float(distances[start])
        law, self.covariance_, self.chi_square_, self.dof_ = self._law(edges, counts)
        return FittedLaw(law, float(edges[0]), counts.sum(), [])

    @abstractmethod
    def _law(self, edges: Floats, counts: Floats) -> BinnedFit: ...


class ChiSquareBinnedZipf(_BinnedEstimator):
    """Fit a Zipf law to binned volumes, by minimum chi-square of the counts in the bins.

    The law is ``volume = c / rank**beta``, and it is fitted to the bins above a cut-off. An empty
    bin joins the next occupied bin above it. Lillo and Ruggieri recommend this estimator for
    binned volumes. It assumes an exact Zipf law, so prefer `AdaptiveZipf` for a real list.

    Parameters
    ----------
    bins : str, float or array-like of shape (n_edges,), default="auto"
        The bins that the volumes were rounded into. "google" is Google's fixed values, "ahrefs"
        is Ahrefs' steps, and "decades" is Keyword Planner's codes for ranges such as 100 to 1,000.
        "binned" infers the bins from the distinct volumes. A number gives geometric bins with that
        ratio, and an array gives the edges. "auto" picks one of the names from the volumes.
        Volumes that are not binned get the paper's geometric bins.
    reading : {"auto", "upper", "nearest", "lower"}, default="auto"
        Whether a rounded volume is the upper bound of its bin, the allowed value nearest to the
        true one, or the lower bound. "auto" is "nearest" for a known tool's rounding, and "upper"
        otherwise.
    cutoff : float, optional
        Fit only the bins whose middle is at least this volume. By default the cut-off is searched
        for, by the binned Kolmogorov-Smirnov distance of Virkar and Clauset.
    gamma : float, optional
        For volumes from a sketch, which is an approximate counter that can only overcount: the
        largest overcount, as a share of the top volume. Only volumes of at least ``10 * gamma``
        times the top one are then fitted. See `estimate_gamma_c`.
    propagation : {"absolute", "quadrature"}, default="absolute"
        How the errors of c and beta combine in a prediction's error: as a sum, as in the paper, or
        as the root of the sum of their squares.

    Attributes
    ----------
    coef_ : ndarray of shape (2,)
        The fitted ``[c, beta]``.
    coef_names_ : tuple of str
        The names of those entries.
    stderr_ : ndarray of shape (2,)
        Their linearised standard errors. With fewer than 5 degrees of freedom, they assume at least
        the scatter of Poisson counts.
    covariance_ : ndarray of shape (2, 2)
        The covariance behind `stderr_`.
    c_, beta_, alpha_ : float
        The volume that the law gives to the top item, the exponent with which volume falls with
        rank, and that of the matching power-law distribution, ``1 + 1 / beta_``.
    law_ : ZipfLaw
        The fitted law, from which all predictions come.
    cutoff_ : float
        The lower edge of the lowest bin that was fitted.
    scheme_ : str
        How the volumes are rounded, such as "google", "binned", "whole" or "continuous".
    bin_edges_ : ndarray of shape (n_bins + 1,)
        The edges of the fitted bins, ascending.
    bin_counts_ : ndarray of shape (n_bins,)
        The number of items in each fitted bin.
    ks_distance_ : float
        The Kolmogorov-Smirnov distance at `cutoff_`, as `cutoff_path` measures it.
    chi_square_, dof_ : float, int
        Pearson's chi-square of the fitted bins, and its degrees of freedom: the bins less two.
    n_tail_ : int
        The number of items that were fitted, which are those from `cutoff_` up.
    n_zeros_ : int
        The number of zeros that were left out.

    See Also
    --------
    ConstrainedChiSquare : The same bins, with the exponent by maximum likelihood.
    NLSZipf : The paper's choice for volumes that are not rounded.

    References
    ----------
    F. Lillo and S. Ruggieri, "Estimating the Total Volume of Queries to a Search Engine", IEEE
    Transactions on Knowledge and Data Engineering, 2022.

    Y. Virkar and A. Clauset, "Power-law distributions in binned empirical data", The Annals of
    Applied Statistics 8(1), 2014.

    Examples
    --------
    >>> from zipfvol import ChiSquareBinnedZipf, simulate
    >>> sample = simulate(4000, "noisy", binned=True, beta=0.7745, random_state=0)
    >>> model = ChiSquareBinnedZipf().fit(sample.volumes)
    >>> round(model.beta_, 2)
    0.78
    >>> round(model.predict_count(100)), round(sample.count(100))  # the estimate and the truth
    (7403, 7472)
    """

    def _law(self, edges: Floats, counts: Floats) -> BinnedFit:
        return chi_square_law(edges, counts)


class ConstrainedChiSquare(_BinnedEstimator):
    """Fit a Zipf law to binned volumes: beta by maximum likelihood, then c by minimum chi-square.

    The law is ``volume = c / rank**beta``, and it is fitted to the bins above a cut-off. This is
    Lillo and Ruggieri's constrained estimator, whose beta is that of Virkar and Clauset. It assumes
    an exact Zipf law, so prefer `AdaptiveZipf` for a real list.

    Parameters
    ----------
    bins : str, float or array-like of shape (n_edges,), default="auto"
        The bins that the volumes were rounded into. "google" is Google's fixed values, "ahrefs"
        is Ahrefs' steps, and "decades" is Keyword Planner's codes for ranges such as 100 to 1,000.
        "binned" infers the bins from the distinct volumes. A number gives geometric bins with that
        ratio, and an array gives the edges. "auto" picks one of the names from the volumes.
        Volumes that are not binned get the paper's geometric bins.
    reading : {"auto", "upper", "nearest", "lower"}, default="auto"
        Whether a rounded volume is the upper bound of its bin, the allowed value nearest to the
        true one, or the lower bound. "auto" is "nearest" for a known tool's rounding, and "upper"
        otherwise.
    cutoff : float, optional
        Fit only the bins whose middle is at least this volume. By default the cut-off is searched
        for, by the binned Kolmogorov-Smirnov distance of Virkar and Clauset.
    gamma : float, optional
        For volumes from a sketch, which is an approximate counter that can only overcount: the
        largest overcount, as a share of the top volume. Only volumes of at least ``10 * gamma``
        times the top one are then fitted. See `estimate_gamma_c`.
    propagation : {"absolute", "quadrature"}, default="absolute"
        How the errors of c and beta combine in a prediction's error: as a sum, as in the paper, or
        as the root of the sum of their squares.

    Attributes
    ----------
    coef_ : ndarray of shape (2,)
        The fitted ``[c, beta]``.
    coef_names_ : tuple of str
        The names of those entries.
    stderr_ : ndarray of shape (2,)
        Their standard errors. That of beta comes from the curvature of its likelihood, and that of
        c includes the error of beta.
    covariance_ : ndarray of shape (2, 2)
        The covariance behind `stderr_`.
    c_, beta_, alpha_ : float
        The volume that the law gives to the top item, the exponent with which volume falls with
        rank, and that of the matching power-law distribution, ``1 + 1 / beta_``.
    law_ : ZipfLaw
        The fitted law, from which all predictions come.
    cutoff_ : float
        The lower edge of the lowest bin that was fitted.
    scheme_ : str
        How the volumes are rounded, such as "google", "binned", "whole" or "continuous".
    bin_edges_ : ndarray of shape (n_bins + 1,)
        The edges of the fitted bins, ascending.
    bin_counts_ : ndarray of shape (n_bins,)
        The number of items in each fitted bin.
    ks_distance_ : float
        The Kolmogorov-Smirnov distance at `cutoff_`, as `cutoff_path` measures it.
    chi_square_, dof_ : float, int
        Pearson's chi-square of the fitted bins, and its degrees of freedom: the bins less two.
    n_tail_ : int
        The number of items that were fitted, which are those from `cutoff_` up.
    n_zeros_ : int
        The number of zeros that were left out.

    See Also
    --------
    ChiSquareBinnedZipf : The same bins, with c and beta both by minimum chi-square.

    References
    ----------
    F. Lillo and S. Ruggieri, "Estimating the Total Volume of Queries to a Search Engine", IEEE
    Transactions on Knowledge and Data Engineering, 2022.

    Y. Virkar and A. Clauset, "Power-law distributions in binned empirical data", The Annals of
    Applied Statistics 8(1), 2014.

    Examples
    --------
    >>> from zipfvol import ConstrainedChiSquare, simulate
    >>> sample = simulate(4000, "noisy", binned=True, beta=0.7745, random_state=0)
    >>> model = ConstrainedChiSquare().fit(sample.volumes)
    >>> round(model.beta_, 2), round(float(model.stderr_[1]), 2)
    (0.77, 0.02)
    """

    # In the paper's sketchy simulation this estimator's bias exceeds its bootstrap interval.
    _default_interval = "linearised"

    def _law(self, edges: Floats, counts: Floats) -> BinnedFit:
        return constrained_law(edges, counts)
