"""The default estimator."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number
from .._notices import as_notice, refusal
from .._numerics.adaptive.fitting import FitFacts, FitSettings, fit
from .._numerics.adaptive.gaps import SELECTIONS, Chances
from .._numerics.adaptive.origins import origin_of
from .._numerics.growth.growing import grow
from .._numerics.paper.law import as_thresholds, scalar_or_array
from .._numerics.population.population import Population, complete_population
from .._numerics.rounding.bins import BinSpec, read_in_own_unit
from .._numerics.rounding.schemes import Scheme
from .._numerics.rounding.units import ROUND_OFF
from .._numerics.sample import Floats, Sample, TooFewError, require_enough
from .._numerics.target import COUNT, VOLUME, Target
from .adaptive_fit import AdaptiveFit
from .adaptive_warnings import adaptive_warnings
from .base import FittedLaw, ZipfEstimator
from .growing import growth_of, growth_warnings, require_counted
from .inputs import as_shares, interval_quantiles
from .interval_methods import IntervalMixin
from .intervals import ONE_SIGMA, half_width

UNKNOWN = "unknown"  # the coverage of a list that is a selection
_BOOTSTRAP_IGNORES_DRIFT = (
    "The bootstrap ignores that volume may fall faster or slower below the list, so its intervals "
    "are too narrow. With interval='auto' you get AdaptiveZipf's own intervals, which allow for "
    "that."
)


class AdaptiveZipf(IntervalMixin, ZipfEstimator):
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
        about as much as simulated selections from real logs did.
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

    def _require_enough(self, sample: Sample) -> None:
        if not self._is_complete(sample):
            with _advice_on_complete_lists(sample):
                super()._require_enough(sample)

    def _is_complete(self, sample: Sample) -> bool:
        """Whether the list holds every item of the data in hand, and so needs no fit."""
        totals = self._totals(sample)
        if not (totals and sample.size and self.coverage in (None, 1, UNKNOWN)):
            return False
        listed = [sample.counts @ target.of(sample.values) for target in totals]
        return np.allclose(list(totals.values()), listed, rtol=ROUND_OFF, atol=0)

    def _fit_law(self, sample: Sample) -> FittedLaw:
        growth = growth_of(self.sample_share, self.periods)
        self._known_coverage()
        in_hand, facts, scheme = self._population_in_hand(sample)
        in_hand = replace(
            in_hand, scale_error=sample.evidence.scale_error_beside(self.total_volume)
        )
        origin = origin_of(self._origin_name(sample), scheme)
        self.origin_, self.scheme_, self.unit_ = origin.name, scheme.name, in_hand.scale.unit
        self.complete_above_ = facts.complete_above if facts else float(sample.values[0])
        warnings = self._warnings(in_hand, facts, sample) if facts else []
        if growth:
            require_counted(self.sample_share, origin, scheme)
            growth = growth if growth.times > 1 else None
        warnings += growth_warnings(growth, in_hand) if growth else []
        population = grow(in_hand, growth) if growth else in_hand
        self._fit = AdaptiveFit(population, growth, facts, self._totals(sample))
        if facts is None:
            return FittedLaw(None, self.complete_above_, sample.size, warnings)
        return FittedLaw(facts.law, facts.cutoff, facts.n_tail, warnings)

    def _population_in_hand(self, sample: Sample) -> tuple[Population, FitFacts | None, Scheme]:
        if not self._is_complete(sample):
            with _advice_on_complete_lists(sample):
                return self._fitted_population(sample)
        with suppress(TooFewError):
            require_enough(sample)
            return self._fitted_population(sample)
        scheme = Scheme("whole", 1) if sample.is_whole else Scheme("continuous")
        return complete_population(sample), None, scheme

    def _fitted_population(self, sample: Sample) -> tuple[Population, FitFacts, Scheme]:
        if self._origin_name(sample) == "keyword-tool":
            sample = sample.with_evidence(replace(sample.evidence, are_events=False))
        reading = sample.evidence.reading_for(self.reading)
        in_unit, bins, unit = read_in_own_unit(sample, self.bins, reading)
        origin = origin_of(self._origin_name(sample), bins.scheme)
        lowest_trusted = max(self._limits(sample))
        told = self._known_coverage(), self._totals(sample), self._chances(sample)
        return *fit(in_unit, bins, unit, FitSettings(origin, lowest_trusted, *told)), bins.scheme

    def _known_coverage(self) -> float | None:
        if self.coverage is None or self.coverage == UNKNOWN:
            return None
        if isinstance(self.coverage, str):
            raise ValueError(f"coverage must be a share or {UNKNOWN!r}, got {self.coverage!r}.")
        return check_number("coverage", self.coverage, 0, 1, include_high=True)

    def _chances(self, sample: Sample) -> Chances | None:
        return SELECTIONS.chances(sample) if self.coverage == UNKNOWN else None

    def _warnings(self, population: Population, facts: FitFacts, sample: Sample) -> list[str]:
        return adaptive_warnings(population, facts, sample)

    def _origin_name(self, sample: Sample) -> str:
        return sample.evidence.origin if self.origin == "auto" else self.origin

    def _bootstrap_warnings(self) -> list[str]:
        return [_BOOTSTRAP_IGNORES_DRIFT]

    def _keep_only_estimates(self) -> None:
        """Free whatever only the intervals need, as a bootstrap keeps hundreds of fits."""
        self._fit = self._fit.medians_alone()

    def _totals(self, sample: Sample) -> dict[Target, float]:
        """Those that were given, or else those that the list shows."""
        given, stated = {COUNT: self.total_count, VOLUME: self.total_volume}, sample.evidence
        if self.total_volume is None and stated.total_volume is not None:
            count = stated.total_count if self.total_count is None else self.total_count
            given = {COUNT: count, VOLUME: stated.total_volume}
        elif stated.is_complete and all(each is None for each in (*given.values(), self.coverage)):
            given[VOLUME] = float(sample.volume_at(0))
        return {
            target: check_number(f"total_{target.label}", total, 0)
            for target, total in given.items()
            if total is not None
        }

    def _predict(self, target: Target, min_volume: ArrayLike, return_error: bool) -> Any:
        thresholds = as_thresholds(min_volume)
        estimate = scalar_or_array(self._fit.population.quantile(target, thresholds))
        if not return_error:
            return estimate
        return estimate, half_width(*self._bounds(target, thresholds, ONE_SIGMA))

    def _bounds(self, target: Target, thresholds: Floats, level: float) -> tuple[Any, Any]:
        population = self._fit.population
        low, high = (population.quantile(target, thresholds, q) for q in interval_quantiles(level))
        return low, high

    def _top_count(self, share: ArrayLike, min_volume: float) -> Any:
        return self._top_counts(share, min_volume, (0.5,))[0]

    def _top_count_bounds(self, share: ArrayLike, min_volume: float, level: float) -> Any:
        return self._top_counts(share, min_volume, interval_quantiles(level))

    def _top_counts(self, share: ArrayLike, min_volume: float, quantiles: tuple[float, ...]) -> Any:
        shares, lowest = as_shares(share), check_number("min_volume", min_volume, 0)
        found = self._fit.population.top_count(shares.ravel(), lowest, quantiles)
        return tuple(scalar_or_array(each.reshape(shares.shape)) for each in found)


@contextmanager
def _advice_on_complete_lists(sample: Sample) -> Iterator[None]:
    """Counts that go down to 1 are not too coarse. They may well be all there is."""
    try:
        yield
    except TooFewError as error:
        if not (sample.size and sample.is_whole and sample.values[0] == 1):
            raise
        advice = "If the list holds every item, it needs no fit: set {total_volume} to its own sum"
        cause = as_notice(error).finding
        raise refusal(cause, f"{advice}, {float(sample.volume_at(0)):.0f}.", TooFewError) from None
