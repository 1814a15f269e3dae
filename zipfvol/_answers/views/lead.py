"""The top of an answer: what was measured, a few figures, and one sentence on how they hold."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..._numerics.adaptive.origins import ORIGINS
from ..._numerics.target import VOLUME
from ..._reading.data import clues_of, sample_of, scope_of
from ..._text import rounded
from ..results import Answer, Bounded
from .wording import counted, in_full, in_whole_items, interval_name, percent, shown, the_list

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
    noun, scope = answer.data.noun, scope_of(answer.data)
    if answer.model is None:
        return f"the {noun} behind {counted(len(answer.groups), 'files')}"
    if answer._is_grown:
        return f"the {noun} of the whole log"
    if _has_total(answer) and scope.is_topic:  # of whatever population its giver had in mind
        return f"the {noun} behind {'these lists' if answer._details.overlap else 'this list'}"
    return scope.population or f"{noun} like these"


def title(answer: Answer) -> str:
    subject = population(answer)
    return subject[0].upper() + subject[1:]


def subtitle(answer: Answer) -> str:
    return f"Those with a volume of at least {rounded(answer.estimates[0].min_volume, 6)}"


def caution(answer: Answer) -> str:
    """Comes before the figures, so that nobody quotes them without it."""
    return "These figures are likely too low; the warnings say why." * answer._details.is_likely_low


def key_figures(answer: Answer) -> list[KeyFigure]:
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
    return [KeyFigure("In hand", volume, answer.unit, items), *[unseen] * is_of_all]


def sentence(answer: Answer) -> str:
    row, details = answer.estimates[0], answer._details
    if answer._is_grown:
        return f"These figures hold if {condition(answer)}."
    if _is_nested(answer):
        if scope_of(answer.data).nested_total is None:
            return "The counts are nested, so the sums below count searches many times."
        return "That total holds if the counts are nested, so that the largest includes all others."
    if details.is_complete:
        subject = "The list" if answer.model else "Each list"
        return f"{subject} is taken to be complete, so nothing is extrapolated."
    if not row.count_high:
        return "No item is estimated to reach that volume."
    if details.lacks_only_ones and not (answer.total_volume and answer.total_count):
        return (
            f"If the list is the top, it shows {_listed_share(answer)}: it reaches the ones, so "
            "each unlisted item has one count."
        )
    count, volume = in_whole_items(row)
    extrapolated = "the rest is" if not volume.is_exact else f"the number of {answer.data.noun} is"
    ending = "" if count.is_exact and volume.is_exact else f", and {extrapolated} extrapolated"
    return f"{_opening(answer)} {_listed_share(answer)}{ending}."


def _opening(answer: Answer) -> str:
    if answer.model is None:
        overlap = "any overlap counted twice"
        if answer._details.has_file_seen_twice:
            overlap = "only the largest of those that share many keywords"
        if _has_total(answer):
            return f"Given each file's total, and with {overlap}, the lists show"
        return f"If {condition(answer)}, and with {overlap}, they show"
    shows = "the lists together show" if answer._details.overlap else "the list shows"
    if _has_total(answer):
        plural = "s" * bool(answer.total_volume and answer.total_count)
        return f"Given the known total{plural}, {shows}"
    clause = condition(answer)
    if clause.startswith("the list"):
        shows = "they together show" if answer._details.overlap else "it shows"
    return f"If {clause}, {shows}"


def condition(answer: Answer) -> str:
    """On which the figures hold, as a clause to follow "if"."""
    share, periods = answer.sample_share or 1, answer.periods or 1
    of_sample = f"the counts are of a random {rounded(100 * share)}% of the events"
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
        of_top = [f"{subject} is the top of its population"] * answer._details.lacks_only_ones
        return ["what is known of the total is right", *of_top]
    if answer._details.overlap:
        return ["the lists were made in different ways"]
    clauses = []
    if answer._is_selection:
        clauses.append(f"{subject} has gaps like those of other selections")
    elif isinstance(answer.coverage, float) and answer.coverage < 1:
        clauses.append(f"{subject} holds {answer.coverage:.0%} of the popular ones")
    if answer.origin and (of_origin := ORIGINS[answer.origin].condition):
        clauses.append(of_origin)
    by_clicks = " by clicks" * bool(clues_of(answer.data).click_cut and answer.origin)
    whole = "the part in hand" if answer._is_grown else "its population"
    return clauses or [f"{subject} is the top of {whole}{by_clicks}"]


def _listed_share(answer: Answer) -> str:
    pairs = zip(answer._details.held_volume, answer.estimates[0].bounded(VOLUME), strict=True)
    shares = [held / volume if volume else 1.0 for held, volume in pairs]
    least, most = percent(min(shares)), percent(max(shares))
    return f"{percent(shares[0])} of the volume{f' ({least} to {most})' * (least != most)}"


def _has_total(answer: Answer) -> bool:
    if answer.model is None:  # each of several files may state its own
        return answer.estimates[0].bounded(VOLUME).is_exact
    return bool(answer.total_volume or answer.total_count)


def _is_nested(answer: Answer) -> bool:
    return scope_of(answer.data).is_nested and not _has_total(answer)  # a given total comes first
