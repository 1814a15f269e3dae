"""The default estimator."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._checks import check_number
from .._numerics.adaptive.complete import CompleteModel
from .._numerics.adaptive.curves import Curves
from .._numerics.adaptive.model import AdaptiveModel, FitSettings
from .._numerics.adaptive.origins import origin_of
from .._numerics.adaptive.shares import GroupModel
from .._numerics.bins import BinSpec, read_in_own_unit
from .._numerics.concentration import top_counts
from .._numerics.growth.whole import GroupsOfWhole, WholeLog
from .._numerics.law import ZipfLaw, as_thresholds, scalar_or_array
from .._numerics.sample import Floats, GroupRows, Sample, TooFewError, require_enough
from .._numerics.target import COUNT, VOLUME, Target
from .._numerics.units import ROUND_OFF
from . import typed
from .adaptive_warnings import adaptive_warnings
from .base import ZipfEstimator
from .growing import growth_of, growth_warnings, require_counted
from .inputs import as_shares, interval_quantiles

_ONE_SIGMA = 0.6827


class AdaptiveZipf(ZipfEstimator):
    """The list as it is, extended below its end by a local Zipf law whose slope may drift.

    It weighs a hard cut against a fade-out, and an exact Zipf law against a bending one, by the
    evidence in the list. Estimates are medians and intervals are quantiles of the result. The
    fit is deterministic, and is the same in any unit.

    Parameters
    ----------
    origin : {"auto", "keyword-tool", "search-console", "query-log", "other"}, default="auto"
        Where the list comes from, which sets how its population is expected to go on and what
        the source has heaped or withheld. "auto" is "keyword-tool" for values on a tool's
        rungs, and else "other".
    total_volume, total_count : float, optional
        The known volume and number of all items, listed or not: down to one count where the
        volumes are counts, and else down to 1. Every figure then agrees with them. The list's
        own total says that it is complete.
    coverage : float in (0, 1], optional
        Share of the popular items that the list is known to hold, as if picked at random. By
        default the estimate takes the list to hold them all, and the upper bound allows for a
        few missing.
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

    _model: AdaptiveModel
    _whole: WholeLog | None

    def __init__(
        self,
        *,
        origin: str = "auto",
        total_volume: float | None = None,
        total_count: float | None = None,
        coverage: float | None = None,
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
        if not self._needs_no_fit(sample):
            super()._require_enough(sample)

    def _needs_no_fit(self, sample: Sample) -> bool:
        """Whether the list holds every item that is asked about."""
        growth, totals = growth_of(self.sample_share, self.periods), self._totals(sample)
        asks_for_more = (growth and growth.times > 1) or self.coverage not in (None, 1)
        if asks_for_more or not (totals and sample.size):
            return False
        listed = [sample.counts @ target.of(sample.values) for target in totals]
        return np.allclose(list(totals.values()), listed, rtol=ROUND_OFF, atol=0)

    def _fit_law(self, sample: Sample) -> tuple[ZipfLaw | None, float, float, list[str]]:
        self._times, self._whole = 1.0, None
        self._is_taken_for_complete = self._takes_for_complete(sample)
        if not self._needs_no_fit(sample):
            return self._fit_model(sample)
        with suppress(TooFewError):
            require_enough(sample)
            return self._fit_model(sample)
        self._model = model = CompleteModel(sample)
        self.origin_ = origin_of(self._origin_name(sample), model.scheme).name
        self.scheme_, self.unit_ = model.scheme.name, model.scheme.unit
        self.complete_above_ = model.complete_above
        return None, model.cutoff, model.n_tail, []

    def _origin_name(self, sample: Sample) -> str:
        return sample.evidence.origin if self.origin == "auto" else self.origin

    def _fit_model(self, sample: Sample) -> tuple[ZipfLaw, float, float, list[str]]:
        growth = growth_of(self.sample_share, self.periods)
        if self.coverage is not None:
            check_number("coverage", self.coverage, 0, 1, include_high=True)
        if self._origin_name(sample) == "keyword-tool":
            sample = sample.with_evidence(replace(sample.evidence, are_events=False))
        in_unit, bins, unit = read_in_own_unit(
            sample, self.bins, sample.evidence.reading_for(self.reading)
        )
        origin = origin_of(self._origin_name(sample), bins.scheme)
        if growth:
            require_counted(self.sample_share, origin, bins.scheme)
        settings = FitSettings(
            origin, max(self._limits(sample)), self.coverage, self._totals(sample)
        )
        self._model = model = AdaptiveModel(in_unit, bins, unit, settings)
        self.origin_, self.scheme_ = origin.name, bins.scheme.name
        self.unit_ = unit if bins.scheme.unit else None
        self.complete_above_ = model.complete_above
        warnings = adaptive_warnings(model, sample)
        if growth and growth.times > 1:
            self._times, self._whole = growth.times, WholeLog(model, growth)
            warnings += growth_warnings(growth)
        return model.law, model.cutoff, model.n_tail, warnings

    def _keep_only_estimates(self) -> None:
        self._model.keep_only_medians()
        if self._whole:
            self._whole.keep_only_medians()

    def _by_group(self, rows: GroupRows, thresholds: Floats) -> GroupModel | GroupsOfWhole:
        """The fitted totals by group."""
        if self._whole:
            return GroupsOfWhole(self._whole, rows, thresholds)
        return GroupModel(self._model, rows, thresholds)

    def _held_volume(self, threshold: Floats, quantile: float) -> float:
        """Of the listed items alone."""
        model = self._model
        return model.unit * float(model.listed.total(VOLUME, model.in_unit(threshold), quantile))

    def _band_interval(self, thresholds: Floats, level: float) -> Floats:
        """Bounds on the volume from each ascending threshold up to the next."""
        model, quantiles = self._model, interval_quantiles(level)
        thresholds = model.in_unit(thresholds)
        draws = (self._whole or Curves(model)).totals(thresholds[:, None])[VOLUME]
        bounds = np.quantile(-np.diff(draws, axis=0, append=0), quantiles, axis=1)
        # The draws take the listed volumes at face value, so the error of their rounding is added.
        listed = [model.listed.total(VOLUME, thresholds, q) for q in (0.5, *quantiles)]
        middle, low, high = -np.diff(listed, append=0)
        rounding = [np.minimum(low - middle, 0), np.maximum(high - middle, 0)]
        return (bounds + rounding).clip(0) * model.unit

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
        answers = self._whole or self._model
        return scalar_or_array(answers.total(Target[target.upper()], thresholds, quantile))

    def _top_counts(
        self, share: ArrayLike, min_volume: float, quantiles: tuple[float, ...]
    ) -> list[Any]:
        check_is_fitted(self)
        shares, model = as_shares(share), self._model
        lowest = model.in_unit(np.array(check_number("min_volume", min_volume, 0)))
        curves = self._whole or Curves(model)
        draws = top_counts(curves.totals, shares.ravel(), float(lowest), curves.highest)
        found = np.quantile(draws, quantiles, axis=1, method="nearest")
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
