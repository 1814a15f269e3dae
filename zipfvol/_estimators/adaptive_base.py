"""What AdaptiveZipf and RecaptureZipf share: a fit that gives draws, and answers from those."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number
from .._notices import as_notice, refusal
from .._numerics.adaptive.fitting import FitFacts, FitSettings, fit
from .._numerics.adaptive.origins import origin_of
from .._numerics.paper.law import as_thresholds, scalar_or_array
from .._numerics.population.population import Population, complete_population
from .._numerics.rounding.bins import Bins, read_in_own_unit
from .._numerics.rounding.schemes import Scheme
from .._numerics.rounding.units import ROUND_OFF
from .._numerics.sample import Floats, Sample, TooFewError, require_enough
from .._numerics.scaling import ScaleError
from .._numerics.target import COUNT, VOLUME, Target
from .adaptive_fit import AdaptiveFit
from .adaptive_warnings import adaptive_warnings
from .base import FittedLaw, ZipfEstimator
from .inputs import as_shares, interval_quantiles
from .interval_methods import IntervalMixin
from .intervals import ONE_SIGMA, half_width


class AdaptiveBase(IntervalMixin, ZipfEstimator):
    """A subclass gives `_with_options`, which says what it knows of the list's gaps."""

    origin: str
    total_volume: float | None
    total_count: float | None

    @abstractmethod
    def _with_options(self, settings: FitSettings, sample: Sample) -> FitSettings: ...

    def _require_enough(self, sample: Sample) -> None:
        if not self._is_complete(sample):
            with _advice_on_complete_lists(sample):
                super()._require_enough(sample)

    def _is_complete(self, sample: Sample) -> bool:
        """Whether the list holds every item of the data in hand, and so needs no fit."""
        totals = self._totals(sample)
        if not (totals and sample.size):
            return False
        listed = [sample.counts @ target.of(sample.values) for target in totals]
        return np.allclose(list(totals.values()), listed, rtol=ROUND_OFF, atol=0)

    def _fit_law(self, sample: Sample) -> FittedLaw:
        population, facts, scheme = self._population(sample)
        population = replace(population, scale_error=self._error_of_unit(sample))
        self.origin_ = origin_of(self._origin_name(sample), scheme).name
        self.scheme_, self.unit_ = scheme.name, population.scale.unit
        self.complete_above_ = facts.complete_above if facts else float(sample.values[0])
        self._fit = AdaptiveFit(population, None, facts, self._totals(sample))
        if facts is None:
            return FittedLaw(None, self.complete_above_, sample.size, [])
        warnings = self._warnings(population, facts, sample)
        return FittedLaw(facts.law, facts.cutoff, facts.n_tail, warnings)

    def _population(self, sample: Sample) -> tuple[Population, FitFacts | None, Scheme]:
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
        in_unit, bins, unit = self._read(sample)
        origin = origin_of(self._origin_name(sample), bins.scheme)
        settings = self._with_options(FitSettings(origin, totals=self._totals(sample)), sample)
        return *fit(in_unit, bins, unit, settings), bins.scheme

    def _read(self, sample: Sample) -> tuple[Sample, Bins, float]:
        return read_in_own_unit(sample, "auto", sample.evidence.reading)

    def _error_of_unit(self, sample: Sample) -> ScaleError | None:
        return sample.evidence.scale_error_beside(self.total_volume)

    def _warnings(self, population: Population, facts: FitFacts, sample: Sample) -> list[str]:
        return adaptive_warnings(population, facts, sample)

    def _origin_name(self, sample: Sample) -> str:
        return sample.evidence.origin if self.origin == "auto" else self.origin

    def _keep_only_estimates(self) -> None:
        """Free whatever only the intervals need, as a bootstrap keeps hundreds of fits."""
        self._fit = self._fit.medians_alone()

    def _totals(self, sample: Sample) -> dict[Target, float]:
        """Those that were given, or else those that the list shows."""
        given, stated = {COUNT: self.total_count, VOLUME: self.total_volume}, sample.evidence
        if self.total_volume is None and stated.total_volume is not None:
            count = stated.total_count if self.total_count is None else self.total_count
            given = {COUNT: count, VOLUME: stated.total_volume}
        elif self._seems_complete(sample):
            given[VOLUME] = float(sample.volume_at(0))
        return {
            target: check_number(f"total_{target.label}", total, 0)
            for target, total in given.items()
            if total is not None
        }

    def _seems_complete(self, sample: Sample) -> bool:
        """Whether its file suggests so, and no option says otherwise."""
        has_total = self.total_volume is not None or self.total_count is not None
        return sample.evidence.is_complete and not has_total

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
