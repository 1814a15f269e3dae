"""The default estimator."""

from __future__ import annotations

from dataclasses import replace
from typing import Literal

from .._checks import check_number
from .._numerics.adaptive.fitting import FitSettings
from .._numerics.adaptive.gaps import SELECTIONS
from .._numerics.adaptive.origins import ORIGINS
from .._numerics.growth.growing import grow
from .._numerics.rounding.bins import Bins, BinSpec, read_in_own_unit
from .._numerics.sample import Sample
from .adaptive_base import AdaptiveBase
from .base import FittedLaw
from .growing import growth_of, growth_warnings, require_counted

UNKNOWN = "unknown"  # the coverage of a list that is a selection
_BOOTSTRAP_IGNORES_DRIFT = (
    "The bootstrap ignores that volume may fall faster or slower below the list, so its intervals "
    "are too narrow. With interval='auto' you get AdaptiveZipf's own intervals, which allow for "
    "that."
)


class AdaptiveZipf(AdaptiveBase):
    """Count the listed items, and extrapolate below them along a curve that may bend.

    This is the default estimator, and the one for real lists. It measures how fast volume falls
    with rank at the end of the list, allowing for rounding and for a list that thins out. It then
    draws many possible continuations, which bend as real populations of the same kind do. Estimates
    are the medians of those draws, and intervals are their quantiles. The result is the same on
    every run, and in any unit.

    A list that proves an exact Zipf law, as a simulated one may, is continued along that law. The
    interval then also allows for the law to end far below the list.

    Parameters
    ----------
    origin : str, default="auto"
        One of "auto", "keyword-tool", "search-console", "query-log", "query-counts" and "other".
        The kind of source that the list comes from. It sets how the items are expected to continue
        below the list, and what the source is assumed to round or withhold. In a "query-log" each
        count is a separate search. In "query-counts" it may also be a click or a result page.
        "auto" is "keyword-tool" for volumes that are rounded as a known tool rounds them, and
        "other" for the rest.
    total_volume : float, optional
        The known volume of all items, listed or not. "All" means down to items seen once if the
        volumes are counts, and otherwise down to a volume of 1. Every prediction then agrees with
        it. Giving the list's own sum says that the list is complete.
    total_count : float, optional
        The known number of all items, in the same sense.
    coverage : float in (0, 1] or "unknown", optional
        The share of the popular items that the list is known to hold, as if picked at random. By
        default the estimate assumes that it holds them all, and the upper bound allows for a few
        missing. "unknown" says that the list has gaps at every volume. It is then assumed to miss
        about as much as other such lists did, and the interval is very wide. That is too little
        for a site's rankings or a very thin list, and too much for one that is complete at the top.
    bins : str, float or array-like of shape (n_edges,), default="auto"
        The bins that the volumes were rounded into. "google" is Google's fixed values, "ahrefs"
        is Ahrefs' steps, and "decades" is Keyword Planner's codes for ranges such as 100 to 1,000.
        "binned" infers the bins from the distinct volumes. A number gives geometric bins with that
        ratio, and an array gives the edges. "auto" picks one of the names from the volumes.
        Volumes that are not binned are used as they are.
    reading : {"auto", "upper", "nearest", "lower"}, default="auto"
        Whether a rounded volume is the upper bound of its bin, the allowed value nearest to the
        true one, or the lower bound. "auto" is "nearest" for a known tool's rounding, and "upper"
        otherwise.
    cutoff : float, optional
        Learn the shape of the curve only from the items with at least this volume. Smaller listed
        items are still counted.
    gamma : float, optional
        For volumes from a sketch, which is an approximate counter that can only overcount: the
        largest overcount, as a share of the top volume. It acts as a `cutoff` at ``10 * gamma``
        times the top volume.
    sample_share : float in (0, 1], optional
        Says that the volumes were counted in this random share of a log's events. Predictions and
        their thresholds then refer to the full log. The other parameters, and the attributes,
        still refer to the list that was fitted.
    periods : float, optional
        Says that the full log goes on for this many times as long, with the same traffic. It is at
        least 1, and changes the predictions in the same way as `sample_share`.

    Attributes
    ----------
    coef_ : ndarray of shape (2,)
        ``[c, beta]`` of the Zipf law that fits the end of the list. The extrapolation starts from
        that law and then bends away from it, so c is not the top volume. It is NaN for a complete
        list that is too short to fit.
    coef_names_ : tuple of str
        The names of those entries.
    stderr_ : ndarray of shape (2,)
        The standard errors of `coef_`.
    c_, beta_, alpha_ : float
        The two entries of `coef_`, and ``1 + 1 / beta_``.
    law_ : ZipfLaw or None
        That law, or None where `coef_` is NaN.
    cutoff_ : float
        The volume below which items are predicted rather than counted.
    complete_above_ : float
        The volume above which the list does not seem to thin out.
    n_tail_ : int
        The number of listed items above `cutoff_`.
    n_zeros_ : int
        The number of zeros that were left out.
    scheme_ : str
        How the volumes are rounded: "continuous", "whole", "google", "ahrefs", "decades" or
        "binned". It is "geometric" or "edges" where the bins were given as a ratio or as edges.
    origin_ : str
        The kind of source that was assumed.
    unit_ : float or None
        The volume of an item seen once, where the rounding shows it. It is 12 for monthly figures
        that were made yearly.

    See Also
    --------
    RecaptureZipf : Measures the gaps in several lists of one topic.
    NLSZipf : The paper's estimator, which assumes an exact Zipf law.

    Examples
    --------
    >>> from zipfvol import AdaptiveZipf, simulate
    >>> sample = simulate(1000, "top", population="bending")
    >>> model = AdaptiveZipf().fit(sample.volumes)
    >>> low, high = model.predict_volume_interval(10)
    >>> low < sample.volume(10) < high
    True
    """

    def __init__(
        self,
        *,
        origin: str = "auto",
        total_volume: float | None = None,
        total_count: float | None = None,
        coverage: float | Literal["unknown"] | None = None,
        bins: BinSpec = "auto",
        reading: str = "auto",
        cutoff: float | None = None,
        gamma: float | None = None,
        sample_share: float | None = None,
        periods: float | None = None,
    ) -> None:
        self.origin = origin
        self.total_volume = total_volume
        self.total_count = total_count
        self.coverage = coverage
        self.bins = bins
        self.reading = reading
        self.cutoff = cutoff
        self.gamma = gamma
        self.sample_share = sample_share
        self.periods = periods

    def _fit_law(self, sample: Sample) -> FittedLaw:
        growth = growth_of(self.sample_share, self.periods)
        self._known_coverage()
        fitted = super()._fit_law(sample)
        if growth:
            require_counted(self.sample_share, ORIGINS[self.origin_], self.scheme_ == "whole")
        if not (growth and growth.times > 1):
            return fitted
        in_hand = self._fit.population
        self._fit = replace(self._fit, population=grow(in_hand, growth), growth=growth)
        return fitted._replace(warnings=fitted.warnings + growth_warnings(growth, in_hand))

    def _read(self, sample: Sample) -> tuple[Sample, Bins, float]:
        return read_in_own_unit(sample, self.bins, sample.evidence.reading_for(self.reading))

    def _with_options(self, settings: FitSettings, sample: Sample) -> FitSettings:
        return replace(
            settings,
            lowest_trusted=max(self._limits(sample)),
            coverage=self._known_coverage(),
            chances=SELECTIONS.chances(sample) if self.coverage == UNKNOWN else None,
        )

    def _known_coverage(self) -> float | None:
        if self.coverage is None or self.coverage == UNKNOWN:
            return None
        if isinstance(self.coverage, str):
            raise ValueError(f"coverage must be a share or {UNKNOWN!r}, got {self.coverage!r}.")
        return check_number("coverage", self.coverage, 0, 1, include_high=True)

    def _is_complete(self, sample: Sample) -> bool:
        return self.coverage in (None, 1, UNKNOWN) and super()._is_complete(sample)

    def _seems_complete(self, sample: Sample) -> bool:
        return self.coverage is None and super()._seems_complete(sample)

    def _bootstrap_warnings(self) -> list[str]:
        return [_BOOTSTRAP_IGNORES_DRIFT]
