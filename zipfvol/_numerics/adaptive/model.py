"""A fitted adaptive model: the listed items plus a distribution of the unlisted ones."""

from __future__ import annotations

import numpy as np

from ..bins import Bins
from ..law import ZipfLaw
from ..sample import Floats, require_distinct
from .accounts import FIRST_FADE, accounts_for
from .constants import Constants
from .drift import Drift
from .extension import N_DRAWS, Extension, extend
from .listed import Listed
from .posterior import infer
from .profile import make_profile

_MIN_VALUES = 4  # the top value is left out and the lowest may be incomplete
_MIN_SLOPE = 0.1  # a flatter density has no Zipf law to report
_TRUSTED_INCLUSION = 0.9


class AdaptiveModel:
    def __init__(self, bins: Bins, coverage: float | None, constants: Constants) -> None:
        require_distinct(bins.values, _MIN_VALUES, "in the list")
        self.listed, self.coverage = Listed(bins), coverage or 1.0
        self.is_whole = bins.scheme == "whole"
        profile = make_profile(bins)
        accounts = accounts_for(bins, profile)
        drift = Drift(constants, _count_unit(bins, constants))
        posterior = infer(profile, accounts, drift)
        extension = extend(profile, accounts, posterior, drift, self.is_whole)

        self.edges = extension.edges
        self.listed_totals = np.array([self.listed.total(power, self.edges) for power in (0, 1)])
        unlisted = extension.unlisted
        if coverage is None:
            # About a third of the draws miss some items throughout; the median misses none.
            gap = np.expm1(constants.unseen_gap * np.maximum(extension.luck - 0.5, 0))
            unlisted = unlisted + gap * (unlisted + self.listed_totals[..., None])
        self.unlisted = np.sort(unlisted)
        self.cutoff = float(np.median(extension.cutoffs))
        self.law = self._local_law(extension)

        self.fade_probability = float(posterior.weights[accounts.ending >= FIRST_FADE].sum())
        self.cut_probability = float(posterior.weights[accounts.is_cut].sum())
        self.floor_probability = float(posterior.weights[accounts.noise_floor > 0].sum())
        n_trusted = np.count_nonzero(posterior.inclusion @ posterior.weights >= _TRUSTED_INCLUSION)
        self.complete_above = max(float(profile.edges[n_trusted]), self.cutoff)

    @np.errstate(over="ignore")
    def total(self, power: int, thresholds: Floats, quantile: float = 0.5) -> Floats:
        """A quantile of the count (power 0) or the volume (power 1) at or above each threshold."""
        listed = self.listed.total(power, thresholds, quantile)
        totals = listed + self._unlisted(power, thresholds, quantile) / self.coverage
        if self.coverage < 1:
            totals = totals + self.listed.missed(power, thresholds, quantile, self.coverage)
        return totals

    def _unlisted(self, power: int, thresholds: Floats, quantile: float) -> Floats:
        draw = round(quantile * (N_DRAWS - 1))
        # Interpolating the log of a total is exact for a power law; this offset makes it one.
        offset = self.listed_totals[power, -1]
        grid, depths = -np.log(self.edges), -np.log(self._edge_of(thresholds))
        found = np.interp(depths, grid, np.log1p(self.unlisted[power, :, draw] / offset))
        # Past the grid, a quantile rises as fast as any below it, so that they never cross.
        last_rise = np.diff(np.log1p(self.unlisted[power, -2:, : draw + 1] / offset), axis=0).max()
        found = found + last_rise * np.maximum(depths - grid[-1], 0) / (grid[-1] - grid[-2])
        share_of_head = self.listed.total(power, thresholds) / self.listed_totals[power, 0]
        return offset * np.expm1(found) * np.minimum(share_of_head, 1)

    def _edge_of(self, thresholds: Floats) -> Floats:
        """The true volume from which an item is reported as at least the threshold."""
        bins = self.listed.bins
        if self.is_whole:
            return np.ceil(thresholds) - 0.5
        if bins.reading != "nearest":
            return thresholds
        rung = np.minimum(np.searchsorted(bins.values, thresholds), len(bins.values) - 1)
        below_rungs = bins.values[0] if bins.is_open_below else bins.lower[0]
        return np.where(thresholds <= below_rungs, thresholds, bins.lower[rung])

    def _local_law(self, extension: Extension) -> ZipfLaw:
        """The Zipf law through the list at the cut-off, with the slope found there."""
        slopes = np.quantile(extension.slopes, [0.1587, 0.5, 0.8413])
        beta = 1 / max(slopes[1], _MIN_SLOPE)
        beta_stderr = (slopes[2] - slopes[0]) / 2 * beta**2
        at_cutoff = np.flatnonzero(self.edges == self.cutoff)[0]
        rank = self.listed_totals[0, at_cutoff] + self.unlisted[0, at_cutoff, N_DRAWS // 2]
        log_rank = np.log(rank / self.coverage)
        c = self.cutoff * np.exp(beta * log_rank)
        return ZipfLaw(c, beta, c * np.hypot(log_rank * beta_stderr, beta / rank**0.5), beta_stderr)


def _count_unit(bins: Bins, constants: Constants) -> float:
    """Volumes that are not whole have no known unit, so their median is the scale of the drift."""
    if bins.is_counted:
        return 1.0
    middle = np.searchsorted(np.cumsum(bins.counts), bins.counts.sum() / 2)
    return float(bins.values[middle] / constants.drift_volume)
