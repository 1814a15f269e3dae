"""The answer in a few sentences, which lead with what is firm."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._text import rounded
from .figures import Bounded, Row, Target, rows_of
from .wording import level_of, percent, shown, unit_note

if TYPE_CHECKING:
    from .result import Estimate

_WIDE = 10  # high over low, beyond which a single figure invites misquoting
_FIRM = 2  # the factor to which a figure is good enough to quote
_ROUND_STEPS = (1, 2, 5)


def headline(result: Estimate) -> str:
    row, sentences = result.estimates[0], []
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
    is_topic = result.origin == "keyword-tool" and result.model is not None
    subject = "The topic's total volume" if is_topic else "The total volume"
    if result.model is None:
        subject = "The files' total volume, with any overlap counted twice,"
    lists = "the lists already show" if result.model is None else "the list already shows"
    volume = _phrase(row.bounded("volume"), result.unit, f"{level_of(result)} interval")
    count = _phrase(row.bounded("count"), result.data.noun, is_count=True)
    sentences += [
        f"{subject} is {volume}, and {lists} {percent(result.observed_share)} of it.",
        f"There are {count} with a volume of at least {minimum}.",
    ]
    return " ".join([*sentences, *_extrapolation(result, row), *_firm_figures(result, row)])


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
    if row.count == row.listed_count:
        volume = rounded(row.volume, 12)
        return f"The list is complete: {row.count:,.0f} {noun} with {volume} {result.unit}."
    if result.total_volume:
        estimate, low, high = (figure - row.listed_count for figure in row.bounded("count"))
        rest = _phrase((estimate, low, high), f"more {noun}", interval, is_count=True)
        return (
            f"The list shows {percent(row.listed_volume / row.volume)} of the total of "
            f"{rounded(row.volume, 12)} {result.unit}. The rest comes from {rest}."
        )
    return (
        f"The list shows {row.listed_count:,.0f} of the {row.count:,.0f} {noun}. Together they "
        f"have {_phrase(row.bounded('volume'), result.unit, interval)}, of which the list shows "
        f"{percent(row.listed_volume / row.volume)}."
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
    lowest, highest = np.log10([row.min_volume, result.model.volumes_[-1] * result.scale])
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
