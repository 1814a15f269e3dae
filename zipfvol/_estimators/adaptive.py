"""The default estimator."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils.validation import check_is_fitted

from .._numerics.adaptive.constants import Constants
from .._numerics.adaptive.model import AdaptiveModel
from .._numerics.binned_fits import binned_slope
from .._numerics.bins import Bins, BinSpec, read_bins
from .._numerics.law import ZipfLaw, as_thresholds, scalar_or_array
from .._numerics.sample import Sample
from .._numerics.schemes import TOOL_CELLS
from .base import ZipfEstimator
from .inputs import check_number, interval_quantiles

_POWERS = {"count": 0, "volume": 1}
_ONE_SIGMA = 0.6827
_SHORT_LIST = 100
_FEW_VALUES = 8
_NARROW_RANGE = 3.0
_FLAT_BETA = 4.0
_FLATTENING = 0.6  # slope at the end, over the slope of the top tenth


class AdaptiveZipf(ZipfEstimator):
    """The list as it is, extended below its end by a local Zipf law whose slope may drift.

    It weighs a hard cut against a fade-out, and an exact Zipf law against a bending one, by the
    evidence in the list. Estimates are medians and intervals are quantiles of the result. The
    fit is deterministic.

    Parameters
    ----------
    coverage : float in (0, 1], optional
        Share of the popular items that the list is known to hold, as if picked at random. By
        default the estimate takes the list to hold them all, and the upper bound allows for a
        few missing.
    bins, reading
        As for `ChiSquareBinnedZipf`, but unrounded volumes stay exact.
    cutoff : float, optional
        Ignore the list below this volume.
    gamma : float, optional
        Ignore the list below ``10 * gamma`` times the top volume.

    Attributes
    ----------
    coef_, stderr_, c_, beta_, alpha_, law_
        The local law at `cutoff_`, from which the extension starts. Its c is not the top volume,
        and predictions do not follow it once the slope drifts.
    cutoff_ : float
        Volume below which items are predicted rather than counted.
    complete_above_ : float
        Volume above which the list does not seem to have thinned out.
    n_tail_, n_zeros_ : int
        Listed items above `cutoff_`, and zeros left out.
    scheme_ : str
        The kind of values found: "continuous", "whole", "google", "ahrefs", "decades", "binned",
        or "geometric" or "edges" where `bins` says so.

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
        coverage: float | None = None,
        bins: BinSpec = "auto",
        reading: str = "auto",
        cutoff: float | None = None,
        gamma: float | None = None,
    ) -> None:
        self.coverage = coverage
        self.bins = bins
        self.reading = reading
        self.cutoff = cutoff
        self.gamma = gamma

    def predict_count_interval(
        self, min_volume: ArrayLike = 1, confidence_level: float = 0.9
    ) -> tuple[Any, Any]:
        """Lower and upper bound of `predict_count`."""
        return self._interval("count", min_volume, confidence_level)

    def predict_volume_interval(
        self, min_volume: ArrayLike = 1, confidence_level: float = 0.9
    ) -> tuple[Any, Any]:
        """Lower and upper bound of `predict_volume`."""
        return self._interval("volume", min_volume, confidence_level)

    def _fit_law(self, sample: Sample) -> tuple[ZipfLaw, float, float, list[str]]:
        if self.coverage is not None:
            check_number("coverage", self.coverage, 0, 1, include_high=True)
        bins = read_bins(sample, self.bins, self.reading)
        if lowest := max(self._limits(sample)):
            bins = bins.from_index(bins.first_at(lowest))
        self._model = model = AdaptiveModel(bins, self.coverage, Constants())
        self.scheme_, self.complete_above_ = bins.scheme, model.complete_above
        n_tail = bins.counts[bins.first_at(model.cutoff) :].sum()
        return model.law, model.cutoff, n_tail, _doubts(bins, model.law)

    def _quantile(self, target: str, min_volume: ArrayLike, quantile: float) -> Any:
        check_is_fitted(self)
        thresholds = as_thresholds(min_volume)
        return scalar_or_array(self._model.total(_POWERS[target], thresholds, quantile))

    def _interval(self, target: str, min_volume: ArrayLike, level: float) -> tuple[Any, Any]:
        low, high = (self._quantile(target, min_volume, q) for q in interval_quantiles(level))
        return low, high

    def _predict(self, target: str, min_volume: ArrayLike, return_error: bool) -> Any:
        estimate = self._quantile(target, min_volume, 0.5)
        if not return_error:
            return estimate
        low, high = self._interval(target, min_volume, _ONE_SIGMA)
        return estimate, scalar_or_array((high - np.nan_to_num(low)) / 2)


def _doubts(bins: Bins, law: ZipfLaw) -> list[str]:
    size, values, doubts = bins.counts.sum(), bins.values, []
    if size < _SHORT_LIST:
        doubts.append(
            f"The list has only {size:g} items, so the estimate leans on how other populations "
            "behave more than on this list."
        )
    if len(values) < _FEW_VALUES:
        doubts.append(
            f"The volumes take only {len(values)} distinct values, which says little about the "
            "shape of the curve. Finer figures would give a better estimate."
        )
    if values[-1] < _NARROW_RANGE * values[0]:
        doubts.append(
            f"The volumes only run from {values[0]:g} to {values[-1]:g}, too narrow a range to "
            "extend. Do not rely on the estimate."
        )
    if law.beta > _FLAT_BETA or _flattens_in_tool(bins, law):
        doubts.append(
            "Towards its end the list grows slowly as the volume falls, and the estimate follows "
            "it. If that is because rare items are unknown to the tool or were not selected, the "
            "true figures are higher. To see how much, set a cutoff above the flat part."
        )
    return doubts


def _flattens_in_tool(bins: Bins, law: ZipfLaw) -> bool:
    if bins.scheme not in TOOL_CELLS:
        return False
    start = bins.first_of_top(bins.counts.sum() / 10)
    return 1 / law.beta < _FLATTENING * binned_slope(bins.joined_edges[start:], bins.counts[start:])
