"""The estimators of the laws that bend."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from .._checks import check_number
from .._notices import Notice
from .._numerics.paper.bending_fits import BendingFit, bending_fit
from .._numerics.paper.bending_laws import BendingLaw, MandelbrotLaw, TruncatedLaw
from .._numerics.paper.rank_curve import rank_curve, without_thin_end
from .._numerics.rounding.bins import Bins, read_bins
from .._numerics.sample import MIN_DISTINCT, Sample, require_distinct
from .._text import rounded
from .base import BETTER_CHOICE, FittedLaw, PaperEstimator

_ONE_STANDARD_ERROR = 0.16  # as a one-sided p-value
_CLEAR_BEND = 0.01  # a p-value; far below the list, a false bend costs a large factor
_VOLUME_MISMATCH = 1.5


class BendingEstimator(PaperEstimator):
    propagation = "quadrature"  # these laws give one error, so it makes no difference
    _kind: ClassVar[type[BendingLaw]]
    # A resample keeps even a faint bend, so the intervals span the bends that the list allows.
    _params_of_resamples: ClassVar[dict[str, Any]] = {"max_pvalue": 1}

    def __init__(
        self,
        *,
        cutoff: float | None = None,
        gamma: float | None = None,
        reading: str = "auto",
        max_pvalue: float = _ONE_STANDARD_ERROR,
    ) -> None:
        self.cutoff = cutoff
        self.gamma = gamma
        self.reading = reading
        self.max_pvalue = max_pvalue

    def _fit_law(self, sample: Sample) -> FittedLaw:
        max_pvalue = check_number("max_pvalue", self.max_pvalue, 0, 1, include_high=True)
        bins = self._candidates(sample)
        curve = rank_curve(bins)
        if self.cutoff is None:
            curve = without_thin_end(curve)
        fit = bending_fit(self._kind, curve, max_pvalue)
        self.covariance_, self.bend_pvalue_ = fit.covariance, fit.pvalue
        self.scheme_, cutoff = bins.scheme.name, float(curve.floors[-1])
        warnings = _thinning_warnings(cutoff, curve.ranks[-1]) * curve.has_gaps
        warnings += _bend_warnings(fit) + _volume_warnings(fit.law, bins, cutoff)
        return FittedLaw(fit.law, cutoff, curve.ranks[-1], warnings)

    def _candidates(self, sample: Sample) -> Bins:
        """A list may stop anywhere among the items that share its lowest rounded volume."""
        lowest = max(self._limits(sample))
        bins = read_bins(sample, reading=sample.evidence.reading_for(self.reading))
        first = bins.first_at(lowest)
        require_distinct(bins.values[first:], MIN_DISTINCT, f"from {lowest:g} up")
        may_be_partial = bins.scheme.name != "continuous" and bins.counts[0] > 1
        return bins.from_index(max(first, int(may_be_partial)))


def _thinning_warnings(cutoff: float, n_tail: float) -> list[str]:
    return [
        f"The list seems to thin out towards its end, so the fit uses only its top {n_tail:,.0f} "
        f"items, down to a volume of {rounded(cutoff)}. If items are missing among those too, the "
        "gaps look like a bend, and the figures are too low."
    ]


def _bend_warnings(fit: BendingFit) -> list[str]:
    name, bend = fit.law.bend_name, fit.law.coef[2]
    if bend == fit.law.straight:
        cause = (
            "The fitted items have too few distinct volumes to show a bend"
            if np.isnan(fit.pvalue)
            else "The list shows no bend of this law's kind beyond its noise"
        )
        value = "infinite" if np.isinf(bend) else f"{bend:g}"
        return [
            f"{cause}, so the fit is the plain Zipf law, whose {name} is {value}. If the curve "
            "bends below the list, as real ones usually do, the figures there are too high."
        ]
    if fit.is_at_limit:
        finding = (
            "The volumes fall about exponentially with rank, or faster, so they bend more than "
            "this law can. Its coefficients stopped at a limit, and say little."
        )
        return [Notice(finding, BETTER_CHOICE)]
    return [
        f"The bend may be due to chance (p = {fit.pvalue:.2g}), so the {name} of {rounded(bend)} "
        "is very uncertain. If the true law is a plain Zipf law, the figures far below the list "
        "are too low."
    ] * (fit.pvalue > _CLEAR_BEND)


def _volume_warnings(law: BendingLaw, bins: Bins, cutoff: float) -> list[str]:
    """The largest items weigh little in the fit, but much in a total."""
    middles = np.sqrt(bins.lower) * np.sqrt(bins.upper)
    listed, implied = middles @ (bins.counts * (bins.lower >= cutoff)), law.volume(cutoff)
    finding = (
        f"The law gives the fitted items a total volume of {rounded(implied)}, but the list gives "
        f"them about {rounded(listed)}. The estimate of all items' volume includes that error."
    )
    is_close = 1 / _VOLUME_MISMATCH < implied / listed < _VOLUME_MISMATCH
    return [] if is_close else [Notice(finding, BETTER_CHOICE)]


class TruncatedZipf(BendingEstimator):
    """Fit a Zipf law with an exponential cut-off, by least squares on log volumes.

    The law is ``volume = c * rank**-beta * exp(-rank / scale)``, so its curve gets ever steeper
    from a rank of about `scale_` on. It suits real lists far better than a straight line, but its
    intervals assume that it holds below the list too. `AdaptiveZipf` does not assume that.

    A list that shows no such bend gets the plain Zipf law, with an infinite scale and a warning.

    Parameters
    ----------
    cutoff : float, optional
        Fit only the volumes from this one up. By default the whole list is fitted, or its upper
        part if it thins out. Where several items share the lowest whole or rounded volume, they
        are always left out, as the list may have stopped among them.
    gamma : float, optional
        For volumes from a sketch, which is an approximate counter that can only overcount: the
        largest overcount, as a share of the top volume. Only volumes of at least ``10 * gamma``
        times the top one are then fitted. See `estimate_gamma_c`.
    reading : {"auto", "upper", "nearest", "lower"}, default="auto"
        Whether a rounded volume is the upper bound of its bin, the allowed value nearest to the
        true one, or the lower bound. "auto" is "nearest" for a known tool's rounding, and "upper"
        otherwise.
    max_pvalue : float, default=0.16
        The bend is kept if `bend_pvalue_` is at most this. By default that is a bend larger than
        its standard error. 1 keeps any bend, as the bootstrap of `VolumeEstimator` always does.

    Attributes
    ----------
    coef_ : ndarray of shape (3,)
        The fitted ``[c, beta, scale]``.
    coef_names_ : tuple of str
        The names of those entries.
    stderr_ : ndarray of shape (3,)
        Their linearised standard errors, which allow for the dependence between sorted volumes.
        Without a bend they are those of the plain Zipf law, and the last is NaN.
    covariance_ : ndarray of shape (3, 3)
        The covariance behind `stderr_`, and behind the errors of the predictions.
    c_, beta_, scale_ : float
        The coefficients one by one. The scale is a rank.
    alpha_ : float
        ``1 + 1 / beta_``, the exponent of the power-law distribution well above the bend.
    bend_pvalue_ : float
        The p-value of the plain Zipf law against this one. It is NaN with under 5 fitted volumes.
    law_ : object
        The fitted law, from which all predictions come. It has the methods of `ZipfLaw`.
    cutoff_ : float
        The lowest volume that was fitted, or the lower edge of its bin.
    scheme_ : str
        How the volumes are rounded, such as "google", "binned", "whole" or "continuous".
    n_tail_ : int
        The number of items that were fitted, which are those from `cutoff_` up.
    n_zeros_ : int
        The number of zeros that were left out.

    See Also
    --------
    MandelbrotZipf : A law that is flat at the top, and straight further down.
    AdaptiveZipf : No formula, but intervals that allow for many kinds of bend.

    Examples
    --------
    >>> import numpy as np
    >>> from zipfvol import TruncatedZipf
    >>> ranks = np.arange(1, 2001)
    >>> model = TruncatedZipf().fit(100_000 * ranks**-0.8 * np.exp(-ranks / 5000))
    >>> model.coef_.round(2).tolist()
    [100000.0, 0.8, 5000.0]
    >>> round(model.predict_count(1))
    18305
    """

    _kind = TruncatedLaw


class MandelbrotZipf(BendingEstimator):
    """Fit the Zipf-Mandelbrot law, by least squares on log volumes.

    The law is ``volume = c / (rank + shift)**beta``, so its curve is flat up to a rank of about
    `shift_`, and straight far beyond. It suits real lists far better than a straight line, but its
    intervals assume that it holds below the list too. `AdaptiveZipf` does not assume that.

    A list that shows no such bend gets the plain Zipf law, with a shift of 0 and a warning. With a
    beta of 1 or less, the total volume grows without limit as the threshold falls.

    Parameters
    ----------
    cutoff : float, optional
        Fit only the volumes from this one up. By default the whole list is fitted, or its upper
        part if it thins out. Where several items share the lowest whole or rounded volume, they
        are always left out, as the list may have stopped among them.
    gamma : float, optional
        For volumes from a sketch, which is an approximate counter that can only overcount: the
        largest overcount, as a share of the top volume. Only volumes of at least ``10 * gamma``
        times the top one are then fitted. See `estimate_gamma_c`.
    reading : {"auto", "upper", "nearest", "lower"}, default="auto"
        Whether a rounded volume is the upper bound of its bin, the allowed value nearest to the
        true one, or the lower bound. "auto" is "nearest" for a known tool's rounding, and "upper"
        otherwise.
    max_pvalue : float, default=0.16
        The bend is kept if `bend_pvalue_` is at most this. By default that is a bend larger than
        its standard error. 1 keeps any bend, as the bootstrap of `VolumeEstimator` always does.

    Attributes
    ----------
    coef_ : ndarray of shape (3,)
        The fitted ``[c, beta, shift]``.
    coef_names_ : tuple of str
        The names of those entries.
    stderr_ : ndarray of shape (3,)
        Their linearised standard errors, which allow for the dependence between sorted volumes.
        Without a bend they are those of the plain Zipf law, and the last is NaN.
    covariance_ : ndarray of shape (3, 3)
        The covariance behind `stderr_`, and behind the errors of the predictions.
    c_, beta_, shift_ : float
        The coefficients one by one. With a shift, c is larger than the top volume.
    alpha_ : float
        ``1 + 1 / beta_``, the exponent of the power-law distribution well below the bend.
    bend_pvalue_ : float
        The p-value of the plain Zipf law against this one. It is NaN with under 5 fitted volumes.
    law_ : object
        The fitted law, from which all predictions come. It has the methods of `ZipfLaw`.
    cutoff_ : float
        The lowest volume that was fitted, or the lower edge of its bin.
    scheme_ : str
        How the volumes are rounded, such as "google", "binned", "whole" or "continuous".
    n_tail_ : int
        The number of items that were fitted, which are those from `cutoff_` up.
    n_zeros_ : int
        The number of zeros that were left out.

    See Also
    --------
    TruncatedZipf : A law that gets ever steeper.
    AdaptiveZipf : No formula, but intervals that allow for many kinds of bend.

    Examples
    --------
    >>> import numpy as np
    >>> from zipfvol import MandelbrotZipf
    >>> model = MandelbrotZipf().fit(300_000 / (np.arange(1, 2001) + 50) ** 1.1)
    >>> model.coef_.round(2).tolist()
    [300000.0, 1.1, 50.0]
    >>> round(model.predict_count(1))
    95274
    """

    _kind = MandelbrotLaw
