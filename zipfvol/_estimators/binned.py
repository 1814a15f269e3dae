"""The paper's estimators for binned volumes."""

from __future__ import annotations

from abc import abstractmethod

from numpy.typing import ArrayLike

from .._numerics.paper.binned_fits import binned_distances, chi_square_law, constrained_law
from .._numerics.paper.law import ZipfLaw
from .._numerics.rounding.bins import Bins, BinSpec, as_binned
from .._numerics.sample import MIN_DISTINCT, Floats, Sample, require_distinct
from .base import PaperEstimator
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
        """The Kolmogorov-Smirnov `distance` at each candidate `cutoff`."""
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

    def _fit_law(self, sample: Sample) -> tuple[ZipfLaw, float, float, list[str]]:
        bins, edges, counts = self._candidates(sample)
        start = binned_distances(edges, counts).argmin() if self.cutoff is None else 0
        self.scheme_, self.bin_edges_, self.bin_counts_ = (
            bins.scheme.name,
            edges[start:],
            counts[start:],
        )
        law = self._law(self.bin_edges_, self.bin_counts_)
        return law, float(edges[start]), self.bin_counts_.sum(), []

    @abstractmethod
    def _law(self, edges: Floats, counts: Floats) -> ZipfLaw: ...


class ChiSquareBinnedZipf(_BinnedEstimator):
    """Minimum chi-square of the bin counts, above the Binned-CSN cut-off.

    The paper's choice for binned volumes. An empty bin joins the next occupied bin above it.

    Parameters
    ----------
    bins : str, float or array-like, default="auto"
        "google", "ahrefs" or "decades" for a tool's rounding; "binned" to infer the bins from
        the distinct values; a number for geometric bins with that ratio; or the edges. "auto"
        picks among the names, and gives unrounded volumes the paper's geometric bins.
    reading : {"auto", "upper", "nearest", "lower"}, default="auto"
        Whether a reported value is its bin's upper bound, the nearest rung or the lower bound.
        "auto" is "nearest" for a tool's rounding and "upper" otherwise.
    cutoff : float, optional
        Fit the bins whose middle is at least this, instead of searching.
    gamma, propagation
        As for `CSNZipf`.

    Attributes
    ----------
    coef_, stderr_, c_, beta_, alpha_, n_tail_, n_zeros_, law_
        As for `CSNZipf`. The standard errors are linearised.
    cutoff_ : float
        Lower edge of the first bin used.
    scheme_ : str
        The kind of values found.
    bin_edges_, bin_counts_ : ndarray
        The bins used, ascending.

    Examples
    --------
    >>> from zipfvol import ChiSquareBinnedZipf, simulate
    >>> round(ChiSquareBinnedZipf().fit(simulate(binned=True, random_state=0).volumes).beta_, 1)
    0.8
    """

    def _law(self, edges: Floats, counts: Floats) -> ZipfLaw:
        return chi_square_law(edges, counts)


class ConstrainedChiSquare(_BinnedEstimator):
    """Binned-CSN for beta, then minimum chi-square for c.

    Parameters and attributes are those of `ChiSquareBinnedZipf`. The error of beta comes from
    the curvature of its likelihood, and the error of c includes it.

    Examples
    --------
    >>> from zipfvol import ConstrainedChiSquare, simulate
    >>> round(ConstrainedChiSquare().fit(simulate(binned=True, random_state=0).volumes).beta_, 2)
    0.77
    """

    # In the paper's sketchy simulation this estimator's bias exceeds its bootstrap interval.
    _default_interval = "linearised"

    def _law(self, edges: Floats, counts: Floats) -> ZipfLaw:
        return constrained_law(edges, counts)
