"""A fitted adaptive model: the listed items plus a distribution of the unlisted ones."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .. import units
from ..bins import Bins
from ..evidence import ClickCut, is_row_limit
from ..law import ZipfLaw
from ..sample import Floats, Sample, require_distinct
from ..target import VOLUME, Target
from .endings import with_abrupt_ends
from .forecast import MIN_EXPONENT, forecast
from .inference import Inference, infer
from .known_totals import check_coverage, condition, could_be_ones, implausibility, known_rest
from .listed import Listed
from .origins import Origin
from .profile import count_stragglers, with_widths
from .selection import Clues
from .unlisted import add_gaps, cell_middles, make_grid, skipped_items, unlisted_items
from .variates import N_DRAWS
from .withheld import add_withheld, with_known_volume

MIN_VALUES = 4  # the top value is left out and the lowest may be incomplete
_ONE_SIGMA = (0.1587, 0.5, 0.8413)


@dataclass(frozen=True)
class FitSettings:
    """What is known besides the list. Volumes are in the unit of the input."""

    origin: Origin
    lowest_trusted: float = 0
    coverage: float | None = None
    totals: dict[Target, float] = field(default_factory=dict)


def shape_bins(bins: Bins, origin: Origin, lowest_trusted: float = 0) -> Bins:
    """The bins that show the curve: not those below a cutoff, catch-alls or stragglers."""
    first = np.searchsorted(bins.values, lowest_trusted * (1 - units.ROUND_OFF))
    bins = bins.from_index(int(first))
    where = "from the cutoff up" if lowest_trusted else "in the list"
    require_distinct(bins.values, MIN_VALUES, where)
    bins = with_widths(bins)
    bins = bins.from_index(int(np.sum(bins.values <= origin.highest_catch_all(bins.scheme))))
    return bins.from_index(count_stragglers(bins, MIN_VALUES))


class AdaptiveModel:
    """Takes the list in its own `unit`, and answers in the unit of the input."""

    def __init__(self, sample: Sample, bins: Bins, unit: float, settings: FitSettings) -> None:
        self.origin, self.unit, self.scheme = settings.origin, unit, bins.scheme
        self.known = {target: total / target.of(unit) for target, total in settings.totals.items()}
        # A known total takes the place of the analytic allowance for a known coverage.
        self.coverage = 1.0 if self.known else settings.coverage or 1.0
        self.max_volume = np.inf if self.known else (sample.evidence.nested_total or np.inf) / unit
        self.clues = self._clues(sample)
        lowest_trusted = settings.lowest_trusted / unit or _whole_from(self.clues.click_cut, bins)
        self._read_list(sample, bins, lowest_trusted)
        inference = infer(self.fitted, self.origin.smoothness, self.clues, N_DRAWS)
        self._describe(inference, settings.coverage or 1.0)
        self.edges = make_grid(inference.profile, self.floor, self.is_whole)
        self.middles = cell_middles(self.edges, self.is_whole)
        self.listed_by_cell = self.listed.by_cell(self.edges)
        self.listed_totals = np.array([self.listed.total(target, self.edges) for target in Target])
        self.draws = self._draw_unlisted(inference, sample, settings.coverage)
        self.implausibility, self.end_probability, self.lacks_only_ones = 0.0, 0.0, False
        if self.known:
            self._agree_with_totals(inference, sample, settings.coverage or 1.0)
        self.is_complete = bool(self.known) and not self.draws.any()
        self.unlisted = np.sort(np.cumsum(self.draws, axis=1))

    def _read_list(self, sample: Sample, bins: Bins, lowest_trusted: float) -> None:
        self.is_counted = self.origin.counts_events and bins.scheme.unit is not None
        self.is_whole = self.is_counted or bins.scheme.is_whole
        self.fitted = shape_bins(bins, self.origin, lowest_trusted)
        highest_catch_all = self.origin.highest_catch_all(bins.scheme)
        self.has_catch_all = lowest_trusted <= bins.values[0] <= highest_catch_all
        self.rungs = bins.from_index(int(np.sum(bins.values <= highest_catch_all)))
        self.listed = Listed(sample, bins, highest_catch_all)
        self.floor = self._floor(bins)
        self.reaches_ones = self.is_counted and bins.scheme.is_whole and bins.values[0] == 1

    def _floor(self, bins: Bins) -> float:
        """The edge below which there is no item."""
        if self.is_counted or (self.is_whole and self.known and self.unit <= 1):
            return 0.5
        return min(1 / self.unit, float(bins.lower[0])) if self.known else 0.0

    def _clues(self, sample: Sample) -> Clues:
        evidence = sample.evidence
        is_round = evidence.is_at_row_limit or is_row_limit(sample.size)
        return Clues(
            # A list that goes on into the zeros was not cut before them.
            is_at_row_limit=is_round and not sample.n_zeros,
            click_cut=evidence.click_cut and evidence.click_cut.in_unit(self.unit),
            click_law=self.origin.click_law,
        )

    def _describe(self, inference: Inference, coverage: float) -> None:
        self.law = _local_law(inference, self.unit, coverage)
        self.cutoff = inference.cutoff * self.unit
        self.n_tail = float(self.fitted.counts[self.fitted.first_at(inference.cutoff) :].sum())
        self.complete_above = max(inference.complete_above * self.unit, self.cutoff)
        self.fade_probability = inference.fade_probability
        self.cut_probability = inference.cut_probability
        self.row_limit_probability = inference.row_limit_probability
        self.noise_floor_probability = inference.noise_floor_probability

    def _draw_unlisted(
        self, inference: Inference, sample: Sample, coverage: float | None
    ) -> Floats:
        edges, listed, middles = self.edges, self.listed_by_cell, self.middles
        predicted = forecast(
            inference.start,
            self.origin.prior,
            edges[:, None],
            has_unit=self.scheme.unit is not None,
            is_counted=self.is_counted,
        )
        unlisted = unlisted_items(
            inference, predicted, listed[0], edges, middles, has_catch_all=self.has_catch_all
        )
        if withholding := self.origin.withholding_of(sample):
            named = skipped_items(inference, middles) * bool(self.clues.click_cut)
            return add_withheld(unlisted - named, named, sample, edges, middles, withholding)
        return add_gaps(unlisted, listed, coverage) if coverage is None or self.known else unlisted

    def _agree_with_totals(self, inference: Inference, sample: Sample, coverage: float) -> None:
        rest = known_rest(self.known, sample, self.listed, self._lowest_volume(), self.unit)
        check_coverage(rest, sample, coverage)
        self.lacks_only_ones = coverage == 1 and self._lacks_only_ones(sample, rest)
        if self.lacks_only_ones:
            self.draws = np.zeros_like(self.draws)
            self.draws[:, -1] = max(rest.values())
        elif all(rest.values()):
            self.implausibility = implausibility(self.draws, rest)
            self.draws, self.end_probability = self._conditioned(inference, rest)
        else:
            self.draws = np.zeros_like(self.draws[..., :1])

    def _conditioned(self, inference: Inference, rest: dict[Target, float]) -> tuple[Floats, float]:
        """The draws that agree with the totals, and the share of them that end abruptly."""
        listed, middles = self.listed_by_cell, self.middles
        if self.origin.withholding and self.clues.click_cut and list(rest) == [VOLUME]:
            return with_known_volume(
                self.draws, skipped_items(inference, middles), rest[VOLUME]
            ), 0.0
        bent = condition(self.draws, listed, middles, rest, np.log(inference.cutoff / self.floor))
        return with_abrupt_ends(bent, self.draws, self.edges, rest, self.listed_totals[:, -1])

    def _lacks_only_ones(self, sample: Sample, rest: dict[Target, float]) -> bool:
        """A top list that reaches the ones has every larger item."""
        is_top = not (self.origin.withholding or self.clues.click_cut)
        is_cut_among_ones = is_top and self.reaches_ones and self.fade_probability < 0.5
        return bool(is_cut_among_ones) and could_be_ones(rest, sample)

    def _lowest_volume(self) -> float:
        return 1.0 if self.floor == 0.5 and self.is_whole else self.floor

    def draws_with_gaps(self) -> Floats:
        """The unlisted items, with those that a known coverage implies."""
        if self.coverage == 1:
            return self.draws
        return add_gaps(self.draws, self.listed_by_cell, self.coverage)

    def keep_only_medians(self) -> None:
        """Afterwards `total` is right only for the quantile 0.5."""
        self.draws = self.unlisted = self.unlisted[..., [self.unlisted.shape[-1] // 2]]
        self.listed.spread = self.listed.lowest = self.listed.points

    @np.errstate(over="ignore")
    def total(self, target: Target, thresholds: Floats, quantile: float = 0.5) -> Floats:
        """A quantile of the count or the volume at or above each threshold."""
        thresholds = self.in_unit(thresholds)
        edges = self.edge_of(thresholds)
        # Each draw lacks items in the head in proportion to those listed there.
        share_of_head = self.listed.total(target, thresholds) / self.listed_totals[target, 0]
        unlisted = self._unlisted(target, edges, quantile) * np.minimum(share_of_head, 1)
        totals = self.listed.total(target, thresholds, quantile) + unlisted / self.coverage
        if self.coverage < 1:
            totals = totals + self.listed.missed(target, thresholds, quantile, self.coverage)
        if target in self.known:
            known = self.known[target]
            is_of_all = (edges <= self.floor) & (thresholds <= self.listed.points[0][0])
            totals = np.where(is_of_all, known, np.minimum(totals, known))
        if target is VOLUME or self.is_counted:  # each item takes at least one count of the volume
            totals = np.minimum(totals, self.max_volume)
        return totals * target.of(self.unit)

    def in_unit(self, thresholds: Floats) -> Floats:
        return units.in_steps(thresholds, self.unit) if self.scheme.unit else thresholds

    def _unlisted(self, target: Target, edges: Floats, quantile: float) -> Floats:
        draw = round(quantile * (self.unlisted.shape[-1] - 1))
        # Interpolating the log of a total is exact for a power law; this offset makes it one.
        offset = self.listed_totals[target, -1]
        grid, depths = -np.log(self.edges), -np.log(edges)
        found = np.interp(depths, grid, np.log1p(self.unlisted[target, :, draw] / offset))
        # Past the grid, a quantile rises as fast as any below it, so that they never cross.
        last_rise = np.diff(np.log1p(self.unlisted[target, -2:, : draw + 1] / offset), axis=0).max()
        found = found + last_rise * np.maximum(depths - grid[-1], 0) / (grid[-1] - grid[-2])
        return offset * np.expm1(found)

    def edge_of(self, thresholds: Floats) -> Floats:
        """The true volume from which an item is reported as at least the threshold."""
        bins, edges = self.rungs, thresholds
        if self.is_whole:
            edges = np.where(thresholds > 0.5, np.ceil(thresholds) - 0.5, thresholds)
        if bins.reading == "nearest":
            rung = np.minimum(np.searchsorted(bins.values, thresholds), len(bins.values) - 1)
            is_on_rungs = edges > np.minimum(bins.lower[rung], self.fitted.lower[0])
            edges = np.where(is_on_rungs, bins.lower[rung], edges)
        return np.maximum(edges, self.floor)


def _whole_from(cut: ClickCut | None, bins: Bins) -> float:
    """A list that was cut among its unclicked rows is a plain top list down to the last of them."""
    if cut is None or cut.lowest_clicks > 0:
        return 0
    return min(cut.tie_from, bins.values[-min(MIN_VALUES, len(bins.values))])


def _local_law(inference: Inference, unit: float, coverage: float) -> ZipfLaw:
    """The Zipf law through the list at the cut-off, with the slope found there."""
    slopes = np.quantile(inference.start.slope, _ONE_SIGMA)
    beta = 1 / max(slopes[1], MIN_EXPONENT)
    beta_stderr = (slopes[2] - slopes[0]) / 2 * beta**2
    is_at_cutoff = inference.profile.edges[inference.anchor + 1] == inference.cutoff
    rank = np.median(inference.start.rank[is_at_cutoff])
    log_rank = np.log(rank / coverage)
    c = inference.cutoff * unit * np.exp(beta * log_rank)
    return ZipfLaw(c, beta, c * np.hypot(log_rank * beta_stderr, beta / rank**0.5), beta_stderr)
