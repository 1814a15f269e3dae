"""When not to rely on AdaptiveZipf, and what to do instead."""

from __future__ import annotations

import numpy as np

from .._notices import Notice
from .._numerics.adaptive.fitting import FitFacts
from .._numerics.population.population import Population
from .._numerics.population.scale import Scale
from .._numerics.sample import Sample
from .._numerics.target import COUNT, VOLUME
from .._text import rounded

_SHORT_LIST = 100
_FEW_VALUES = 8
_NARROW_RANGE = 3.0  # of the top volume over the lowest
_FLAT_BETA, _FLAT_FROM_RANK = 0.4, 10  # below this, errors are several times the usual ones
_THINNING_BETA = 4.0  # no real population is so steep, short of its very end
_SEVERAL_TIMES = 3  # the listed items; beyond it, far more are inferred than seen
_NEXT_TO_NONE = 1.05  # times the listed items
_LIKELY = 0.5  # from this probability, a hypothesis sets the estimate
_FAVOURED_ZIPF = 0.05  # a probability just above the prior of an exact law
_NOISY_COUNT = 10  # in a list that ends below this, chance hides the evenness of a rank law
_NEAR_ONE = 0.15  # the top 100 of a law with a beta just above 1 give a beta within this of 1
_TOTALS_OF_SHARES = np.array([1, 100])
_ROUNDED_SHARES = 0.005  # by this much, a file's shares may fail to add up

# These two also stand in a diagnosis, and at the head of an answer.
THIN_TOP = Notice(
    "The list seems to thin out over much of its length, so its top may have gaps too. If so, the "
    "true figures may be many times higher than the estimate, and above its interval.",
    "To allow for such gaps, use {coverage:'unknown'}. To measure them, add a second list from "
    "another source.",
)
SHARES = (
    "The volumes seem to be shares of the total, and shares cannot tell how small one event is. So "
    "the figures count only the items down to an arbitrary share, and not all items. To count "
    "them all, turn each share into a whole number of events, such as searches or requests, and "
    "give the number of all events as the total volume."
)


def overlap_warnings(facts: FitFacts) -> list[str]:
    """Of several lists of one topic."""
    if (filling := facts.filling or 1) >= _SEVERAL_TIMES:
        return [
            "The lists overlap so little that, over their range of volumes, the topic seems to "
            f"have {rounded(filling, 2)} times as many items as they hold together. Lists for "
            "different countries, periods or seed keywords would overlap little too, and the "
            "estimate would then be too high. Quote the interval, and add another list if you can."
        ]
    return [
        "The lists overlap almost completely, which suggests that they miss very few items. That "
        "is evidence only if they were made independently. Lists from one source agree whatever "
        "they miss, and the estimate is then too low."
    ] * (filling < _NEXT_TO_NONE)


def adaptive_warnings(population: Population, facts: FitFacts, sample: Sample) -> list[str]:
    if population.is_complete:
        return []
    of_gaps = _of_gaps(population, facts)
    if population.known:
        of_smallest_items = _of_shares(population, sample) or _of_endless_law(population, facts)
        return of_smallest_items + of_gaps + _of_known_totals(facts, sample)
    if facts.origin.withholding:
        return []  # its total does not rest on the list's shape
    of_shape = of_gaps + _of_shape(facts, sample) + _of_exact_law(population.scale, facts)
    return of_shape + _of_unit(population.scale, facts) + _of_row_limit(facts, sample)


def _of_shares(population: Population, sample: Sample) -> list[str]:
    total = population.known.get(VOLUME, 0) * population.scale.factor
    is_unit_total = np.isclose(total, _TOTALS_OF_SHARES, rtol=_ROUNDED_SHARES).any()
    return [SHARES] if is_unit_total and not sample.is_whole else []


def _of_gaps(population: Population, facts: FitFacts) -> list[str]:
    if facts.may_have_gaps_at_top:
        of_overcounts = (
            " If an approximate counter made the volumes, its overcounts may be the cause instead, "
            "and the true figures may be lower."
        ) * (facts.origin.name == "other")
        return [Notice(THIN_TOP.finding, THIN_TOP.advice + of_overcounts)]
    return [
        "The list seems to thin out over much of its length, which hides how fast volume falls "
        "with rank. Even with the share that you gave, the true figures may be well above the "
        "interval. A second list from another source can measure what this one misses."
    ] * bool(facts.thins_out_early and population.listed.coverage < 1)


def _of_exact_law(scale: Scale, facts: FitFacts) -> list[str]:
    if facts.reaches_ones:
        return []
    remedy = "If you know a total, set {total_count} or {total_volume}."
    if facts.rank_law_probability > _LIKELY:
        of_ones = " If it has no last item and its beta is close to 1, they may be above it."
        finding = (
            "The volumes seem to follow an exact Zipf law, as simulated ones do, so the estimate "
            "assumes that the law goes on far below the list. The list cannot show that. If the "
            "law bends, or has fewer than a few hundred times as many items as the list, the true "
            f"figures may be far below the interval.{of_ones * scale.is_counted}"
        )
        return [Notice(finding, remedy)]
    has_small_counts = scale.is_counted and facts.cutoff <= _NOISY_COUNT * scale.factor
    finding = (
        "The counts fit a straight Zipf line, but the lowest are too small to show whether it is "
        "an exact law. The estimate assumes that the line bends below the list, as it usually "
        "does in real data. If it goes on instead, as in a simulation, the true figures may be "
        "above the interval."
    )
    is_open = has_small_counts and _FAVOURED_ZIPF < facts.zipf_probability < _LIKELY
    return [Notice(finding, remedy)] if is_open else []


def _of_endless_law(population: Population, facts: FitFacts) -> list[str]:
    """A known volume does not tell how much of it lies with items that were seen once."""
    is_count_open = COUNT not in population.known and not facts.reaches_ones
    may_go_on = facts.zipf_probability > _LIKELY and not facts.ends_abruptly
    is_near_one = abs(facts.law.beta - 1) < _NEAR_ONE
    return [
        "The counts seem to follow an exact Zipf law with a beta close to 1. If that law has no "
        "last item, a great many items are seen only once, and the true number of items may be "
        "above the interval."
    ] * bool(population.scale.is_counted and is_count_open and may_go_on and is_near_one)


def _of_shape(facts: FitFacts, sample: Sample) -> list[str]:
    values, warnings = facts.fitted.values, []
    if sample.size < _SHORT_LIST:
        warnings.append(
            f"The list has only {sample.size:g} items, so the estimate depends more on how other "
            "data behave than on this list. Use a longer list if there is one."
        )
    if len(values) < _FEW_VALUES:
        warnings.append(
            f"The fit uses only {len(values)} distinct values, which say little about how fast "
            "volume falls with rank. Use less rounded figures or a wider range of volumes if you "
            "can."
        )
    if values[-1] < _NARROW_RANGE * values[0]:
        warnings.append(
            f"The volumes that the fit uses only run from {values[0]:g} to {values[-1]:g}, which "
            "is too narrow a range to extrapolate from. Do not rely on the estimate, and add more "
            "of the popular items."
        )
    elif _is_flat(facts, sample):
        warnings.append(
            "Volume falls so slowly with rank that the list says little about the items below it. "
            "Quote the interval and not the estimate, or use a longer list, a higher threshold or "
            "a known total."
        )
    if facts.law.beta > _THINNING_BETA:
        warnings.append(
            Notice(
                "The list has few items at its lowest volumes, so the estimate has few below "
                "them too. If that is because the source does not know rare items, or they were "
                "not selected, the true figures are higher.",
                "To see how much higher, set {cutoff} to a volume above the thin part of the list.",
            )
        )
    return warnings


def _is_flat(facts: FitFacts, sample: Sample) -> bool:
    size, lowest = facts.fitted.counts.sum(), facts.fitted.values[0]
    fall = sample.value_at_rank(_FLAT_FROM_RANK) / lowest
    return size >= _SHORT_LIST and fall < (size / _FLAT_FROM_RANK) ** _FLAT_BETA


def _of_unit(scale: Scale, facts: FitFacts) -> list[str]:
    is_round = scale.factor > 1 and np.log10(scale.factor).is_integer()
    if not (is_round and scale.is_counted and facts.fitted.scheme.is_whole):
        return []
    return [
        Notice(
            f"All volumes are multiples of {scale.factor:,.0f}. That was assumed to be the volume "
            "of an item seen once, so the estimate has no smaller item.",
            "If the volumes are rounded instead, set {reading} to 'nearest'.",
        )
    ]


def _of_row_limit(facts: FitFacts, sample: Sample) -> list[str]:
    if facts.filling or not (facts.reaches_ones and facts.row_limit_probability > _LIKELY):
        return []
    sign = "has too few items seen once for the number seen twice"
    if facts.clues.is_at_row_limit:
        sign = "has a round number of rows"
    return [
        Notice(
            f"The list goes down to items seen once and {sign}, so it was assumed to be cut off "
            "by a row limit. With the total volume of all items, the figures would be exact.",
            "If the list is complete, set {total_volume} to its own sum, "
            f"{rounded(float(sample.volume_at(0)), 15)}.",
        )
    ]


def _of_known_totals(facts: FitFacts, sample: Sample) -> list[str]:
    warnings = []
    if facts.ends_abruptly:
        warnings.append(
            "The known total is smaller than the list suggests, so the items were assumed to run "
            "out abruptly, with no long tail of small ones. If there is such a tail, the other "
            "figures may be outside their intervals. Check that the total is not for another "
            "period or filter."
        )
    elif facts.implausibility:
        warnings.append(
            "The known total is far from what the list suggests. It was used as given, but check "
            "that it is not for another period or filter. If it is right, the list may miss items "
            "at every volume, or the items may run out abruptly, and the other figures are less "
            "certain than their intervals say."
        )
    if not facts.lacks_only_ones and _is_flat(facts, sample):
        warnings.append(
            "Volume falls so slowly with rank that the list says little about the items below it. "
            "On such lists the intervals often miss, even with a known total. Use a longer list."
        )
    return warnings
