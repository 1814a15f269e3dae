"""From a list to its Population, and the facts of that fit."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from ..evidence import ClickCut, is_row_limit
from ..paper.law import ZipfLaw
from ..population.listed import listed_items
from ..population.population import Population
from ..population.scale import BELOW_ONE_COUNT, Scale
from ..population.variates import N_DRAWS
from ..rounding import units
from ..rounding.bins import Bins
from ..sample import Floats, Sample, require_distinct
from ..target import VOLUME, Target
from .endings import dwindling, with_abrupt_ends, with_last_ranks
from .forecast import MIN_EXPONENT, forecast
from .gaps import Chances, with_coverage, with_gaps, with_missed_items
from .inference import Inference, infer
from .known_totals import check_coverage, condition, could_be_ones, implausibility, known_rest
from .origins import Origin
from .profile import count_stragglers, with_widths
from .selection import Clues
from .unlisted import make_grid, skipped_items, with_unlisted
from .withheld import with_known_volume, with_withheld

MIN_VALUES = 4  # the top value is left out and the lowest may be incomplete
_ONE_SIGMA = (0.1587, 0.5, 0.8413)
_LIKELY_END = 0.9  # below this, the interval also holds the curves that fade out
_SURE_FADE = 0.9  # a probability that real top lists all but never reach
_DOUBTFUL_TOP = 0.2  # low, as a short list seldom shows clearly where it starts to thin out


@dataclass(frozen=True)
class FitSettings:
    """What is known besides the list. Volumes are in the unit of the input."""

    origin: Origin
    lowest_trusted: float = 0
    coverage: float | None = None
    totals: dict[Target, float] = field(default_factory=dict)
    chances: Chances | None = None  # of being listed, where the list is a selection


def shape_bins(bins: Bins, origin: Origin, lowest_trusted: float = 0) -> Bins:
    """The bins that show the curve: not those below a cutoff, catch-alls or stragglers."""
    first = np.searchsorted(bins.values, lowest_trusted * (1 - units.ROUND_OFF))
    bins = bins.from_index(int(first))
    where = "from the cutoff up" if lowest_trusted else "in the list"
    require_distinct(bins.values, MIN_VALUES, where)
    bins = with_widths(bins)
    bins = bins.from_index(int(np.sum(bins.values <= origin.highest_catch_all(bins.scheme))))
    return bins.from_index(count_stragglers(bins, MIN_VALUES))


@dataclass(frozen=True)
class FitFacts:
    """What a fit found, for its warnings and checks. Volumes are in the unit of the input."""

    origin: Origin
    clues: Clues
    fitted: Bins  # that gave the curve its shape
    filling: float | None  # where it is a selection, the items that each listed one stands for
    reaches_ones: bool  # the list goes down to items that were counted once
    law: ZipfLaw
    cutoff: float
    complete_above: float
    fade_probability: float
    thin_top_probability: float
    zipf_probability: float  # of any exact law
    rank_law_probability: float
    cut_probability: float
    row_limit_probability: float
    noise_floor_probability: float
    implausibility: float = 0.0  # e-folds by which the known totals lie outside the list's shape
    end_probability: float = 0.0  # that the population ends abruptly at the known total
    lacks_only_ones: bool = False

    @property
    def ends_abruptly(self) -> bool:
        return self.end_probability > _LIKELY_END

    @property
    def thins_out_early(self) -> bool:
        return self.fade_probability > _SURE_FADE and self.thin_top_probability > _DOUBTFUL_TOP

    @property
    def may_have_gaps_at_top(self) -> bool:
        """Beyond any that were stated or measured."""
        return self.thins_out_early and not self.clues.has_stated_coverage

    @property
    def n_tail(self) -> float:
        return float(self.fitted.counts[self.fitted.first_at(self.cutoff) :].sum())


def fit(
    sample: Sample, bins: Bins, unit: float, settings: FitSettings
) -> tuple[Population, FitFacts]:
    """The sample and its bins are in the list's own `unit`."""
    origin, coverage, clues = settings.origin, settings.coverage, _clues(sample, unit, settings)
    lowest_trusted = settings.lowest_trusted / unit or _whole_from(clues.click_cut, bins)
    fitted = shape_bins(bins, origin, lowest_trusted)
    chances = settings.chances and settings.chances.in_unit(unit)
    measured = chances if chances and chances.is_measured else None
    inference = infer(fitted, origin.smoothness, clues, N_DRAWS, measured)
    scale = _scale(bins, fitted, unit, settings)
    facts = _facts(inference, bins, fitted, scale, clues, settings)

    catch_all = origin.highest_catch_all(bins.scheme)
    edges = make_grid(inference.profile, scale.floor, scale.is_whole)
    predicted = _predicted(inference, origin, edges, scale)
    if not settings.totals:
        predicted = with_last_ranks(predicted, edges, inference.start)
    predicted = predicted * dwindling(sample.evidence.dwindling, edges, bins.lower[0])
    nothing = np.zeros((len(Target), len(edges), 1))
    population = Population(scale, listed_items(sample, bins, catch_all), edges, nothing)
    if measured:  # of the filled curve, the list would show only so much
        predicted = predicted * measured.typical(population.middles[1:])[:, None]
    has_catch_all = lowest_trusted <= bins.values[0] <= catch_all
    population = with_unlisted(population, inference, predicted, has_catch_all=has_catch_all)

    if withholding := origin.withholding_of(sample):
        named = skipped_items(inference, population.middles) * bool(clues.click_cut)
        population = with_withheld(population, named, sample, withholding)
    if chances:
        # A curve that was fitted without the chances has made up for the list's thinning by itself.
        chances = measured or chances.level_below(facts.complete_above / unit)
        population = with_missed_items(population, chances)
    elif not withholding and (coverage is None or settings.totals):
        population = with_gaps(population, coverage)
    if settings.totals:
        return _with_totals(population, facts, inference, sample, settings)
    if coverage is not None:
        population = with_coverage(population, coverage)
    most = sample.evidence.nested_total or sample.evidence.most_volume or np.inf
    return replace(population, max_volume=most / unit), facts


def _clues(sample: Sample, unit: float, settings: FitSettings) -> Clues:
    evidence = sample.evidence
    is_round = evidence.is_at_row_limit or is_row_limit(sample.size)
    return Clues(
        # A list that goes on into the zeros was not cut before them.
        is_at_row_limit=is_round and not sample.n_zeros,
        click_cut=evidence.click_cut and evidence.click_cut.in_unit(unit),
        click_law=settings.origin.click_law,
        has_stated_coverage=bool(settings.coverage or settings.chances),
        has_hard_cut=evidence.has_hard_cut,
    )


def _predicted(inference: Inference, origin: Origin, edges: Floats, scale: Scale) -> Floats:
    kind = {"has_unit": scale.unit is not None, "is_counted": scale.is_counted}
    predicted = forecast(inference.start, origin.prior, edges[:, None], **kind)
    if origin.rival_prior:
        rival = forecast(inference.start, origin.rival_prior, edges[:, None], **kind)
        predicted[..., 1::2] = rival[..., 1::2]
    return predicted


def _scale(bins: Bins, fitted: Bins, unit: float, settings: FitSettings) -> Scale:
    is_counted = settings.origin.counts_events and bins.scheme.unit is not None
    is_whole = is_counted or bins.scheme.is_whole
    if is_counted or (is_whole and settings.totals and unit <= 1):
        floor = BELOW_ONE_COUNT
    else:  # a known total is of the items from a volume of 1 up
        floor = min(1 / unit, float(bins.lower[0])) if settings.totals else 0.0
    n_catch_alls = int(np.sum(bins.values <= settings.origin.highest_catch_all(bins.scheme)))
    rungs = bins.from_index(n_catch_alls) if bins.reading == "nearest" else None
    own_unit = unit if bins.scheme.unit else None
    return Scale(own_unit, is_whole, is_counted, floor, rungs, float(fitted.lower[0]))


def _facts(
    inference: Inference, bins: Bins, fitted: Bins, scale: Scale, clues: Clues, given: FitSettings
) -> FitFacts:
    return FitFacts(
        given.origin,
        clues,
        fitted.times(scale.factor),
        filling=given.chances.filling(bins.times(scale.factor)) if given.chances else None,
        reaches_ones=scale.is_counted and bins.scheme.is_whole and bins.values[0] == 1,
        law=_local_law(inference, scale.factor, given.coverage or 1.0),
        cutoff=inference.cutoff * scale.factor,
        complete_above=max(inference.complete_above, inference.cutoff) * scale.factor,
        fade_probability=inference.fade_probability,
        thin_top_probability=inference.thin_top_probability,
        zipf_probability=float(inference.start.is_zipf.mean()),
        rank_law_probability=float(inference.start.is_rank_law.mean()),
        cut_probability=inference.cut_probability,
        row_limit_probability=inference.row_limit_probability,
        noise_floor_probability=inference.noise_floor_probability,
    )


def _with_totals(
    population: Population,
    facts: FitFacts,
    inference: Inference,
    sample: Sample,
    given: FitSettings,
) -> tuple[Population, FitFacts]:
    scale, free, coverage = population.scale, population.cells, given.coverage or 1.0
    known = {target: total / target.of(scale.factor) for target, total in given.totals.items()}
    lowest = 1.0 if scale.is_whole and scale.floor == BELOW_ONE_COUNT else scale.floor
    rest = known_rest(known, sample, population.listed, lowest, scale.factor)
    check_coverage(rest, sample, coverage)
    population, nothing = replace(population, known=known), np.zeros_like(free[..., :1])
    if not all(rest.values()):
        return replace(population, cells=nothing), facts

    # A top list that reaches the ones has every larger item.
    is_top = coverage == 1 and not (
        facts.filling or facts.origin.withholding or facts.clues.click_cut
    )
    is_cut_among_ones = is_top and facts.reaches_ones and facts.fade_probability < 0.5
    if is_cut_among_ones and could_be_ones(rest, sample):
        ones = nothing + max(rest.values()) * (population.edges == scale.floor)[:, None]
        return replace(population, cells=ones), replace(facts, lacks_only_ones=True)

    facts = replace(facts, implausibility=implausibility(free, rest))
    if facts.origin.withholding and facts.clues.click_cut and list(rest) == [VOLUME]:
        named = skipped_items(inference, population.middles)
        return replace(population, cells=with_known_volume(free, named, rest[VOLUME])), facts
    listed = population.listed.by_cell(population.edges)
    depth = np.log(inference.cutoff / scale.floor)
    bent = condition(free, listed, population.middles, rest, depth)
    held = np.array([population.listed.held(target, population.edges[-1]) for target in Target])
    cells, end_probability = with_abrupt_ends(
        bent, free, population.edges, rest, held, inference.start
    )
    return replace(population, cells=cells), replace(facts, end_probability=end_probability)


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
