"""The default estimator."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._checks import check_number
from .._numerics.adaptive.fitting import FitFacts, FitSettings, fit
from .._numerics.adaptive.gaps import SELECTIONS, Chances
from .._numerics.adaptive.origins import origin_of
from .._numerics.growth.growing import grow
from .._numerics.paper.law import ZipfLaw, as_thresholds, scalar_or_array
from .._numerics.population.population import Population, complete_population
from .._numerics.rounding.bins import BinSpec, read_in_own_unit
from .._numerics.rounding.schemes import Scheme
from .._numerics.rounding.units import ROUND_OFF
from .._numerics.sample import Sample, TooFewError, require_enough
from .._numerics.target import COUNT, VOLUME, Target
from . import typed
from .adaptive_fit import AdaptiveFit
from .adaptive_warnings import adaptive_warnings
from .base import ZipfEstimator
from .growing import growth_of, growth_warnings, require_counted
from .inputs import as_shares, interval_quantiles

_ONE_SIGMA = 0.6827
UNKNOWN = "unknown"  # the coverage of a list that is a selection


class AdaptiveZipf(ZipfEstimator):
    """The list as it is, extended below its end by a local Zipf law whose slope may drift.

    It weighs a hard cut against a fade-out, and an exact Zipf law against a bending one, by the
    evidence in the list. Estimates are medians and intervals are quantiles of the result. The
    fit is deterministic, and is the same in any unit.

    Parameters
    ----------
    origin : {"auto", "keyword-tool", "search-console", "query-log", "query-counts", "other"}
        Where the list comes from, which sets how its population is expected to go on and what
        the source has heaped or withheld. In a "query-log" each count is a separate search, and
        in "query-counts" it may also be a click or a result page. The default, "auto", is
        "keyword-tool" for values on a tool's rungs, and else "other".
    total_volume, total_count : float, optional
        The known volume and number of all items, listed or not: down to one count where the
        volumes are counts, and else down to 1. Every figure then agrees with them. The list's
        own total says that it is complete.
    coverage : float in (0, 1] or "unknown", optional
        Share of the popular items that the list is known to hold, as if picked at random. By
        default the estimate takes the list to hold them all, and the upper bound allows for a
        few missing. "unknown" says that the list is a selection, with gaps at every volume. It is
        then taken to lack about as much as simulated selections of real logs did.
    bins, reading
        As for `ChiSquareBinnedZipf`, but unrounded volumes stay exact.
    cutoff : float, optional
        Take the shape from the items with at least this volume. Those below are still counted.
    gamma : float, optional
        The same, from ``10 * gamma`` times the top volume.
    sample_share : float in (0, 1], optional
        The volumes count this random share of a log's events.
    periods : float from 1 up, optional
        The log goes on for this many times as long, with the same traffic. With either option,
        predictions and their thresholds are of the whole log. The other options and the
        attributes are still of the list in hand.

    Attributes
    ----------
    coef_, stderr_, c_, beta_, alpha_, law_
        The local law at `cutoff_`, from which the extension starts. Its c is not the top volume,
        and predictions do not follow it once the slope drifts. A complete list that is too short
        for a fit is still answered, and then `law_` is None and the others are NaN.
    cutoff_ : float
        Volume below which items are predicted rather than counted.
    complete_above_ : float
        Volume above which the list does not seem to have thinned out.
    n_tail_, n_zeros_ : int
        Listed items above `cutoff_`, and zeros left out.
    scheme_ : str
        The kind of values found: "continuous", "whole", "google", "ahrefs", "decades", "binned",
        or "geometric" or "edges" where `bins` says so.
    origin_ : str
        The origin that was assumed.
    unit_ : float or None
        The volume of one count, where whole steps or a tool's rungs show it: 12 for monthly
        figures that were made yearly.

    Examples
    --------
    >>> from zipfvol import AdaptiveZipf, simulate
    >>> sample = simulate(random_state=0)
    >>> low, high = AdaptiveZipf().fit(sample.volumes).predict_volume_interval(sample.min_volume)
    >>> low < sample.total_volume < high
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

    @typed.interval
    def predict_count_interval(
        self, min_volume: ArrayLike = 1, confidence_level: float = 0.9
    ) -> tuple[Any, Any]:
        """Lower and upper bound of `predict_count`."""
        return self._interval("count", min_volume, confidence_level)

    @typed.interval
    def predict_volume_interval(
        self, min_volume: ArrayLike = 1, confidence_level: float = 0.9
    ) -> tuple[Any, Any]:
        """Lower and upper bound of `predict_volume`."""
        return self._interval("volume", min_volume, confidence_level)

    @typed.top_count
    def predict_top_count(self, share: ArrayLike, *, min_volume: float = 1) -> Any:
        """How many of the largest items hold `share` of ``predict_volume(min_volume)``."""
        return self._top_counts(share, min_volume, (0.5,))[0]

    @typed.top_count_interval
    def predict_top_count_interval(
        self, share: ArrayLike, confidence_level: float = 0.9, *, min_volume: float = 1
    ) -> tuple[Any, Any]:
        """Lower and upper bound of `predict_top_count`."""
        low, high = self._top_counts(share, min_volume, interval_quantiles(confidence_level))
        return low, high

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

    def _fit_law(self, sample: Sample) -> tuple[ZipfLaw | None, float, float, list[str]]:
        growth = growth_of(self.sample_share, self.periods)
        self._known_coverage()
        in_hand, facts, scheme = self._population_in_hand(sample)
        origin = origin_of(self._origin_name(sample), scheme)
        self.origin_, self.scheme_, self.unit_ = origin.name, scheme.name, in_hand.scale.unit
        self.complete_above_ = facts.complete_above if facts else float(sample.values[0])
        warnings = self._warnings(in_hand, facts, sample) if facts else []
        if growth:
            require_counted(self.sample_share, origin, scheme)
            growth = growth if growth.times > 1 else None
        warnings += growth_warnings(growth, in_hand) if growth else []
        population = grow(in_hand, growth) if growth else in_hand
        self._fit = AdaptiveFit(
            population, in_hand, growth, facts, self._takes_for_complete(sample)
        )
        if facts is None:
            return None, self.complete_above_, sample.size, warnings
        return facts.law, facts.cutoff, facts.n_tail, warnings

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

    def _keep_only_estimates(self) -> None:
        self._fit = self._fit.medians_alone()

    def _takes_for_complete(self, sample: Sample) -> bool:
        told = (self.total_volume, self.total_count, self.coverage)
        return sample.evidence.is_complete and all(each is None for each in told)

    def _totals(self, sample: Sample) -> dict[Target, float]:
        given, stated = {COUNT: self.total_count, VOLUME: self.total_volume}, sample.evidence
        if self._takes_for_complete(sample):
            given[VOLUME] = float(sample.volume_at(0))
        elif self.total_volume is None and stated.total_volume is not None:
            count = stated.total_count if self.total_count is None else self.total_count
            given = {COUNT: count, VOLUME: stated.total_volume}
        return {
            target: check_number(f"total_{target.label}", total, 0)
            for target, total in given.items()
            if total is not None
        }

    def _quantile(self, target: str, min_volume: ArrayLike, quantile: float) -> Any:
        check_is_fitted(self)
        thresholds = as_thresholds(min_volume)
        population = self._fit.population
        return scalar_or_array(population.quantile(Target[target.upper()], thresholds, quantile))

    def _top_counts(
        self, share: ArrayLike, min_volume: float, quantiles: tuple[float, ...]
    ) -> list[Any]:
        check_is_fitted(self)
        shares, lowest = as_shares(share), check_number("min_volume", min_volume, 0)
        found = self._fit.population.top_count(shares.ravel(), lowest, quantiles)
        return [scalar_or_array(each.reshape(shares.shape)) for each in found]

    def _interval(self, target: str, min_volume: ArrayLike, level: float) -> tuple[Any, Any]:
        low, high = (self._quantile(target, min_volume, q) for q in interval_quantiles(level))
        return low, high

    def _predict(self, target: str, min_volume: ArrayLike, return_error: bool) -> Any:
        estimate = self._quantile(target, min_volume, 0.5)
        if not return_error:
            return estimate
        low, high = self._interval(target, min_volume, _ONE_SIGMA)
        return estimate, scalar_or_array((high - np.nan_to_num(low)) / 2)


@contextmanager
def _advice_on_complete_lists(sample: Sample) -> Iterator[None]:
    """Counts that go down to 1 are not too coarse. They may well be all there is."""
    try:
        yield
    except TooFewError as error:
        if not (sample.size and sample.is_whole and sample.values[0] == 1):
            raise
        cause = str(error).partition(". ")[0]
        raise TooFewError(
            f"{cause}. If the list holds every item, it needs no fit: set the total volume option "
            f"to its own sum, {float(sample.volume_at(0)):.0f}."
        ) from None
