"""The answer in a few sentences, which lead with what is firm."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._text import rounded
from .figures import Bounded, Row, Target, rows_of
from .growing import growth_conditions, is_grown
from .subject import condition_of, population_of
from .wording import level_of, percent, shown, unit_note

if TYPE_CHECKING:
    from .result import Estimate

_WIDE = 10  # high over low, beyond which a single figure invites misquoting
_FIRM = 2  # the factor to which a figure is good enough to quote
_ROUND_STEPS = (1, 2, 5)
_ONLY_ONES = ", if the list is the top: it reaches the ones, so each unlisted item has one count"


def headline(result: Estimate) -> str:
    row, sentences = result.estimates[0], []
    if is_grown(result):
        return " ".join([*_whole_log(result, row), *_firm_figures(result, row)])
    if result.model is not None and (result.total_volume or result.total_count):
        # Nothing lies below one count or below 1, so this row is of all items.
        lowest = min(1.0, float(result.model.volumes_[0])) / 10
        (everything,) = rows_of(result.model, [lowest * result.scale], result.scale)
        sentences.append(_beside_known_totals(result, everything))
        if (row.count, row.volume) == (everything.count, everything.volume):
            return " ".join([*sentences, *_firm_figures(result, row)])
    minimum = rounded(row.min_volume, 6)
    if row.count == 0:
        none = f"No item is estimated to have a volume of {minimum} or more."
        return " ".join([*sentences, none, unit_note(result)])
    count = _phrase(row.bounded("count"), result.data.noun, is_count=True)
    is_nested = result.data._scope.is_nested and not sentences  # a given total comes first
    sentences += [
        _nested_volume(result) if is_nested else _volume(result, row),
        f"There are {count} with a volume of at least {minimum}.",
    ]
    return " ".join([*sentences, *_extrapolation(result, row), *_firm_figures(result, row)])


def _whole_log(result: Estimate, row: Row) -> list[str]:
    data, conditions = result.data, growth_conditions(result)
    if result.total_volume != data.observed_volume and result.model is not None:
        conditions.append("the list is the top of the part in hand")
    count = _phrase(row.bounded("count"), data.noun, f"{level_of(result)} interval", is_count=True)
    subject = (
        "the whole log has" if result.model else "the whole logs, each counted by itself, have"
    )
    return [
        f"If {' and '.join(conditions)}, {subject} {count} with a volume of at least "
        f"{rounded(row.min_volume, 6)}.",
        f"Their total volume is {_phrase(row.bounded('volume'), result.unit)}.",
        f"The list in hand has {data.n_items:,} {data.noun}.",
    ]


def _volume(result: Estimate, row: Row) -> str:
    volume = _phrase(row.bounded("volume"), result.unit, f"{level_of(result)} interval")
    share = percent(result.observed_share)
    if result.model is None:
        overlap = "any overlap counted twice"
        if result._has_file_seen_twice:
            overlap = "only the largest of those that share many keywords"
        return (
            f"If each list is the top of its population, the files' total volume, with "
            f"{overlap}, is {volume}, and the lists would be {share} of it."
        )
    if result.total_volume or result.total_count:
        minimum = f"From a minimum of {rounded(row.min_volume, 6)}"
        return f"{minimum} the volume is {volume}, and the list would be {share} of it."
    return (
        f"For {population_of(result.data)}, {condition_of(result)}, the total volume is {volume}, "
        f"and the list would be {share} of it."
    )


def _nested_volume(result: Estimate) -> str:
    largest = f"{rounded(result.data.histogram[0].max() * result.scale, 12)} {result.unit}"
    if result.data._scope.nested_total is None:
        return (
            f"For {population_of(result.data)} the total volume is at least the largest row's "
            f"{largest}. The counts are nested, so the sums below are too high."
        )
    return (
        f"For {population_of(result.data)} the total volume is {largest}, if the counts are "
        "nested so that the largest row includes all the others."
    )


def _is_wide(figures: Bounded) -> bool:
    return figures[2] > _WIDE * figures[1]


def _phrase(figures: Bounded, unit: str, interval: str = "", is_count: bool = False) -> str:
    estimate, low, high = shown(figures, is_count)
    if low == high:
        return f"{estimate} {unit}"
    if _is_wide(figures):
        remarks = "; ".join(filter(None, [interval, f"middle estimate {estimate}"]))
        return f"between {low} and {high} {unit} ({remarks})"
    bounds = f"{interval} {low} to {high}".lstrip()
    return f"about {estimate} {unit} ({bounds})"


def _beside_known_totals(result: Estimate, row: Row) -> str:
    noun, interval = result.data.noun, f"{level_of(result)} interval"
    # A total that the user gave is of whatever population they had in mind.
    is_named = not result.data._scope.is_topic and result.data._scope.population
    subject = f"For {population_of(result.data)}, the list" if is_named else "The list"
    if row.count == row.listed_count:
        volume = rounded(row.volume, 12)
        return f"{subject} is complete: {row.count:,.0f} {noun} with {volume} {result.unit}."
    is_given = result.total_volume and result.total_count
    lacks_only_ones = result.model is not None and result.model.estimator_._model.lacks_only_ones
    reason = _ONLY_ONES * (lacks_only_ones and not is_given)
    if result.total_volume:
        estimate, low, high = (figure - row.listed_count for figure in row.bounded("count"))
        rest = _phrase((estimate, low, high), f"more {noun}", interval, is_count=True)
        return (
            f"{subject} shows {percent(row.listed_volume / row.volume)} of the total of "
            f"{rounded(row.volume, 12)} {result.unit}. The rest comes from {rest}{reason}."
        )
    return (
        f"{subject} shows {row.listed_count:,.0f} of the {row.count:,.0f} {noun}. Together they "
        f"have {_phrase(row.bounded('volume'), result.unit, interval)}, of which the list shows "
        f"{percent(row.listed_volume / row.volume)}{reason}."
    )


def _extrapolation(result: Estimate, row: Row) -> list[str]:
    if result.observed_share < 0.5:
        return ["Most of both figures is extrapolated."]
    return ["Most of that number is extrapolated."] if row.listed_count < row.count / 2 else []


def _firm_figures(result: Estimate, row: Row) -> list[str]:
    """For each wide figure, the lowest round threshold at which it is good to a factor of 2."""
    labels: dict[Target, str] = {"volume": "volume", "count": f"number of {result.data.noun}"}
    wide = [target for target in labels if _is_wide(row.bounded(target))]
    if not wide or result.model is None:
        return []
    lowest, highest = np.log10([row.min_volume, result.model._top_volume * result.scale])
    thresholds = np.outer(10 ** np.arange(np.floor(lowest), highest + 1), _ROUND_STEPS).ravel()
    rows = rows_of(
        result.model, [row.min_volume, *thresholds[thresholds > row.min_volume]], result.scale
    )
    sentences = []
    for target in wide:
        if firm := next((each for each in rows if _is_firm(each.bounded(target))), None):
            estimate, low, high = shown(firm.bounded(target), target == "count")
            sentences.append(
                f"The {labels[target]} is good to a factor of {_FIRM} from a minimum of "
                f"{rounded(firm.min_volume, 6)}: about {estimate} ({low} to {high})."
            )
    return sentences


def _is_firm(figures: Bounded) -> bool:
    estimate, low, high = figures
    return 0 < estimate <= _FIRM * low and high <= _FIRM * estimate
