"""The top of an answer: what was measured, a few figures, and one sentence on how they hold."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..._estimators.adaptive_warnings import SHARES
from ..._numerics.adaptive.origins import ORIGINS
from ..._numerics.rounding.units import ROUND_OFF
from ..._numerics.target import VOLUME
from ..._reading.data import clues_of, removal_of, sample_of, scope_of
from ..._reading.schema.sources import MONTHLY_SEARCHES
from ..._text import capitalised, rounded
from ..results import Answer, Bounded
from . import money
from .wording import (
    counted,
    in_full,
    in_whole_items,
    interval_name,
    percent,
    shown,
    singular,
    the_list,
    the_part,
)

_SAME = 0.005  # a relative difference that nobody would notice between two volumes
_NOTHING = Bounded(0, 0, 0)


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    unit: str = ""
    remark: str = ""


def population(answer: Answer) -> str:
    """What the figures are of."""
    removal = removal_of(answer.data)
    return _unfiltered(answer) + (f", {removal.filter.described()}" if removal else "")


def _unfiltered(answer: Answer) -> str:
    noun, scope = answer.data.noun, scope_of(answer.data)
    if answer.model is None:
        return f"the {noun} behind {counted(len(answer.groups), 'files')}"
    if answer._is_grown:
        return f"the {noun} of the full log"
    if _has_total(answer) and scope.is_topic:  # of whatever population its giver had in mind
        return f"the {noun} behind {'these lists' if answer._details.overlap else 'this list'}"
    return scope.population or f"{noun} like these"


def title(answer: Answer) -> str:
    return answer._details.title or capitalised(population(answer))


def subtitles(answer: Answer) -> list[str]:
    """A title that the user gave does not say what was counted."""
    return [capitalised(population(answer))] * bool(answer._details.title) + [_threshold(answer)]


def _threshold(answer: Answer) -> str:
    noun, least = answer.data.noun, rounded(answer.estimates[0].min_volume, 6)
    if answer.data.unit is None or (answer.scale != 1 and answer.data.unit != MONTHLY_SEARCHES):
        return f"Counting {noun} with a volume of at least {least}"
    measure, space, period = answer.unit.partition(" ")  # such as "searches" and "a month"
    if noun == "queries" and measure == "searches":
        times = "once" if least == "1" else f"{least} times"
        verb = "are" if period else "were"
        return f"Counting queries that {verb} searched at least {times}{space}{period}"
    measure = singular(measure) if least == "1" else measure
    return f"Counting {noun} with at least {least} {measure}{space}{period}"


def caution(answer: Answer) -> str:
    """Comes before the figures, so that nobody quotes them without it."""
    if any(SHARES in warning for warning in answer.warnings):  # after a file's name, if of several
        return SHARES
    return answer._details.caution


def further_warnings(answer: Answer) -> list[str]:
    return [warning for warning in answer.warnings if warning != caution(answer)]


def key_figures(answer: Answer) -> list[KeyFigure]:
    if (pricing := answer._details.pricing) is None:
        return _volumes_and_count(answer)
    value, unit = answer.estimates[0].bounded("value"), money.money_unit(answer, pricing)
    return [_figure(answer, "Value", value, unit), *_volumes_and_count(answer)]


def figure_notes(answer: Answer) -> str:
    """What a reader needs right beside the key figures."""
    return " ".join(filter(None, [money.meaning(answer), _why_below_the_list(answer)]))


def _why_below_the_list(answer: Answer) -> str:
    """A client who adds up the list may get more than the total, or than its lower bound."""
    row, details = answer.estimates[0], answer._details
    middle, bounds = shown(row.bounded(VOLUME))
    lowest = float((bounds.partition(" ")[0] or middle).replace(",", ""))
    listed = float(in_full(row.listed_volume).replace(",", ""))
    if lowest >= listed or _is_nested(answer) or answer._is_grown:
        return ""
    error = clues_of(answer.data).scale_error
    if row.volume_low >= row.listed_volume * (1 - ROUND_OFF):
        reason = "only because it is shown with few digits"
    elif details.held_volume.low >= row.listed_volume * (1 - ROUND_OFF):
        reason = "because it comes from the method's fitted law, and not from the listed volumes"
    elif (error and error.stderr) or details.unit_doubt > 1 + _SAME:
        reason = "because the factor by which the volumes were multiplied is uncertain"
    else:
        reason = "because the listed volumes are rounded, and their true sum may be smaller"
    subject = "The total's lower bound" if bounds and row.volume >= listed else "The total"
    return f"{subject} is below the listed sum of {in_full(row.listed_volume)} {reason}."


def _volumes_and_count(answer: Answer) -> list[KeyFigure]:
    count, volume = in_whole_items(answer.estimates[0])
    number = _figure(answer, f"Number of {answer.data.noun}", count, unit="")
    if _is_nested(answer):
        largest = in_full(sample_of(answer.data).values[-1] * answer.scale)
        at_least = "at least " * (scope_of(answer.data).nested_total is None)
        return [
            KeyFigure("Total volume", at_least + largest, answer.unit, "the largest row"),
            number,
        ]
    total = _figure(answer, "Total volume", volume, answer.unit)
    if answer._is_grown:
        return [*_in_hand(answer, count), total, number]
    if answer._details.is_complete or not count.high:
        return [total, number]
    held = answer._details.held_volume
    rest = _figure(answer, f"Beyond {the_list(answer)}", volume, answer.unit, less=held)
    return [_in_the_list(answer), rest, total, number]


def _figure(
    answer: Answer, label: str, figures: Bounded, unit: str, less: Bounded = _NOTHING
) -> KeyFigure:
    """A wide figure leads with its range, since its middle alone would be misquoted."""
    middle, bounds = shown(figures.less(less), is_count=not unit)
    if not bounds:
        return KeyFigure(label, middle, unit)
    if figures.is_wide:
        return KeyFigure(label, bounds, unit, f"{interval_name(answer)}; middle estimate {middle}")
    return KeyFigure(label, f"about {middle}", unit, f"{interval_name(answer)} {bounds}")


def _in_the_list(answer: Answer) -> KeyFigure:
    row, held = answer.estimates[0], answer._details.held_volume.estimate
    label, items = f"In {the_list(answer)}", counted(row.listed_count, answer.data.noun)
    if math.isclose(held, row.listed_volume, rel_tol=_SAME):
        return KeyFigure(label, in_full(row.listed_volume), answer.unit, items)
    remark = f"{items}, whose rounded figures add up to {in_full(row.listed_volume)}"
    return KeyFigure(label, f"about {rounded(held, 2)}", answer.unit, remark)


def _in_hand(answer: Answer, count: Bounded) -> list[KeyFigure]:
    data = answer.data
    volume, items = in_full(data.observed_volume * answer.scale), counted(data.n_items, data.noun)
    unseen = _figure(
        answer, f"Unseen {data.noun}", count, unit="", less=Bounded(*[data.n_items] * 3)
    )
    is_of_all = answer.estimates[0].min_volume <= answer.scale
    return [KeyFigure(f"In {the_part(answer)}", volume, answer.unit, items), *[unseen] * is_of_all]


def sentence(answer: Answer) -> str:
    row, details, noun = answer.estimates[0], answer._details, answer.data.noun
    if answer._is_grown:
        return f"These figures hold if {condition(answer)}."
    if _is_nested(answer):
        if scope_of(answer.data).nested_total is None:
            return "The counts are nested, so the sums below count the same searches many times."
        return (
            "That total is right if the counts are nested, so that the largest includes the rest."
        )
    if details.is_complete:
        subject = "The list" if answer.model else "Each list"
        return f"{subject} is assumed to be complete, so nothing is extrapolated."
    if not row.count_high:
        return "No item is estimated to reach that volume."
    if details.lacks_only_ones and not (answer.total_volume and answer.total_count):
        return (
            f"If the list {_is_the_top(answer)}, it accounts for {_listed_share(answer)}. It goes "
            f"down to {noun} seen once, so every unlisted {singular(noun)} was seen once too."
        )
    count, volume = in_whole_items(row)
    extrapolated = f"The number of {noun}" if volume.is_exact else "The rest"
    ending = "" if count.is_exact and volume.is_exact else f" {extrapolated} is extrapolated."
    return f"{_opening(answer)} {_listed_share(answer)}.{ending}"


def _opening(answer: Answer) -> str:
    if answer.model is None:
        overlap = "counting any overlap twice"
        if answer._details.has_file_seen_twice:
            overlap = "counting only the largest of the files that share many keywords"
        if _has_total(answer):
            return f"Given each file's total, and {overlap}, the lists account for"
        return f"If {condition(answer)}, and {overlap}, the lists account for"
    is_of_several = bool(answer._details.overlap)
    if _has_total(answer):
        plural = "s" * bool(answer.total_volume and answer.total_count)
        accounts = "the lists together account" if is_of_several else "the list accounts"
        return f"Given the known total{plural}, {accounts} for"
    accounts = "together they account" if is_of_several else "it accounts"
    return f"If {condition(answer)}, {accounts} for"


def condition(answer: Answer) -> str:
    """On which the figures hold, as a clause to follow "if"."""
    share, periods = answer.sample_share or 1, answer.periods or 1
    of_sample = f"the counts come from a random {rounded(100 * share)}% of the events"
    of_period = f"the log goes on for {rounded(periods, 4)} times as long with the same traffic"
    of_growth = [of_sample] * (share < 1) + [of_period] * (periods > 1)
    of_list = [] if of_growth and answer._details.is_complete else _conditions_of_list(answer)
    return " and ".join(of_growth + of_list)


def _conditions_of_list(answer: Answer) -> list[str]:
    subject = "the list" if answer.model else "each list"
    if _is_nested(answer):
        return ["the counts are nested"]
    if answer._details.is_complete:
        return [f"{subject} is complete"]
    if _has_total(answer):
        of_top = [f"{subject} {_is_the_top(answer)}"] * answer._details.lacks_only_ones
        return ["the known total is right", *of_top]
    if answer._details.overlap:
        return ["the lists were made in different ways"]
    claims = []
    if answer._is_selection:
        claims.append("has gaps like those of the lists that the method learnt from")
    elif isinstance(answer.coverage, float) and answer.coverage < 1:
        claims.append(f"holds {answer.coverage:.0%} of the popular {answer.data.noun}")
    if answer.origin and (of_origin := ORIGINS[answer.origin].condition):
        claims.append(of_origin)
    return [f"{subject} {' and '.join(claims or [_is_the_top(answer)])}"]


def _is_the_top(answer: Answer) -> str:
    """The default's assumption, to follow "the list"."""
    data, top = answer.data, "highest-volume"
    if clues_of(data).click_cut and answer.origin:
        top = "most-clicked"
    elif data.noun == "queries" and data.unit == MONTHLY_SEARCHES:
        top = "topic's most-searched" if scope_of(data).is_topic else "most-searched"
    of_part = f" of {the_part(answer)}" * answer._is_grown
    return f"holds {'the' if answer.model else 'its'} {top} {data.noun}{of_part} without gaps"


def _listed_share(answer: Answer) -> str:
    row = answer.estimates[0]
    pairs = zip(answer._details.held_volume, row.bounded(VOLUME), strict=True)
    shares = [held / volume if volume else 1.0 for held, volume in pairs]
    least, most = percent(min(shares)), percent(max(shares))
    whole = "the total volume"
    if answer.total_volume and not row.bounded(VOLUME).is_exact:  # some lies below the threshold
        whole = f"the volume of the {answer.data.noun} from {rounded(row.min_volume, 6)} up"
    return f"{percent(shares[0])} of {whole}{f' ({least} to {most})' * (least != most)}"


def _has_total(answer: Answer) -> bool:
    if answer.model is None:  # each of several files may state its own
        return answer.estimates[0].bounded(VOLUME).is_exact
    return bool(answer.total_volume or answer.total_count)


def _is_nested(answer: Answer) -> bool:
    return scope_of(answer.data).is_nested and not _has_total(answer)  # a given total comes first
