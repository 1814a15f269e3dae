"""Numbers and nouns, as every view writes them."""

from __future__ import annotations

from itertools import pairwise

from ..._numerics.target import COUNT, VOLUME
from ..._reading.schema.sources import MONTHLY_SEARCHES
from ..._text import printable, rounded, shortened, supported_digits
from ..results import Answer, Bounded, Comparison, Group, ThresholdRow

_EXACT_DIGITS = 12
_WHOLE_MONEY = 100  # from this much, the cents are left out
_MAX_NAME = 28  # characters of a group's name in a table or a chart
_SINGULARS = {"queries": "query", "searches": "search"}  # other nouns drop an s


def interval_name(result: Answer | Comparison) -> str:
    return f"{100 * result.confidence_level:g}% interval"


def the_list(answer: Answer) -> str:
    return "the lists" if answer._details.overlap else "the list"


def the_part(answer: Answer) -> str:
    """The part of a log that was counted."""
    return "the sample" if (answer.sample_share or 1) < 1 else "the period"


def band_names(thresholds: list[float]) -> list[str]:
    starts = [rounded(threshold, 6) for threshold in thresholds]
    return [*(f"{low} to under {high}" for low, high in pairwise(starts)), f"{starts[-1]} and up"]


def percent(share: float) -> str:
    return "nearly all" if share >= 0.995 else "under 1%" if share < 0.01 else f"{share:.0%}"


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {singular(noun) if round(number) == 1 else noun}"


def singular(noun: str) -> str:
    return _SINGULARS.get(noun, noun.removesuffix("s"))


def in_full(volume: float) -> str:
    return rounded(volume, 15 if volume % 1 == 0 else 7)


def in_money(value: float) -> str:
    return f"{value:,.0f}" if value >= _WHOLE_MONEY or value % 1 == 0 else f"{value:,.2f}"


def shown(figures: Bounded, is_count: bool = False) -> tuple[str, str]:
    """An estimate and its range, to the digits that they support. An exact figure has no range."""
    digits = _EXACT_DIGITS if figures.is_exact else supported_digits(*figures)
    middle, low, high = (
        rounded(round(value, 0) if is_count or value > 1000 else value, digits) for value in figures
    )
    return middle, "" if low == high else f"{low} to {high}"


def in_whole_items(row: ThresholdRow) -> tuple[Bounded, Bounded]:
    """The count and the volume. Part of an item is shown as none, so its volume must be too."""
    counts = row.bounded(COUNT)
    volumes = (
        v if count > 0.5 else 0.0 for count, v in zip(counts, row.bounded(VOLUME), strict=True)
    )
    return counts, Bounded(*volumes)


def unit_note(result: Answer | Comparison) -> str:
    if result.data.unit == MONTHLY_SEARCHES:
        meaning = f"a minimum of {result.scale:g} means searched once a month"
        return f"Volumes are in {result.unit}, so {meaning}."
    if result.scale != 1:
        meaning = f"the input's figures have been multiplied by {rounded(result.scale, 6)}"
        return f"Volumes are in {result.unit}: {meaning}."
    return f"Volumes are in {result.unit}."


def ranked_name(rank: int, group: Group) -> str:
    return f"{rank}. {shortened(printable(group.name), _MAX_NAME)}{' *' * group.borrows_shape}"
