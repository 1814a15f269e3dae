"""What the terminal and the page both say of an answer's value."""

from __future__ import annotations

from ..._numerics.rounding.units import ROUND_OFF
from ..._reading.data import scope_of
from ..._text import quoted, rounded
from ..results import Answer, PricedRow, Pricing, ThresholdRow
from .tables import Cell, TextTable, table_of
from .wording import counted, in_money, interval_name, ranked_name, shown, singular, the_list

_OF_THE_FILE = "the file's currency"


def money_unit(answer: Answer, pricing: Pricing) -> str:
    """Such as "USD a month"."""
    is_named = answer.data.unit is not None and not answer.unit.startswith("scaled")
    period = answer.unit.partition(" ")[2] * is_named
    if pricing.currency:
        return f"{pricing.currency} {period}".rstrip()
    return f"{period}, in {_OF_THE_FILE}".lstrip(", ")


def meaning(answer: Answer) -> str:
    if (pricing := answer._details.pricing) is None:
        return ""
    event = (
        "search" if answer.data.noun == "queries" and scope_of(answer.data).is_topic else "event"
    )
    if answer.data.unit:
        event = singular(answer.data.unit.partition(" ")[0])
    bought = "every click" if event == "click" else f"a click for every {event}"
    return (
        f"The value is the cost of buying {bought}, at the prices in {quoted(pricing.column)}. It "
        "is not revenue."
    )


def by_threshold(answer: Answer) -> TextTable:
    rows = [(rounded(row.min_volume, 6), row) for row in answer.estimates]
    return _table(answer, "Min. volume", rows, has_names=False)


def by_group(answer: Answer) -> TextTable:
    groups = enumerate(answer.groups, 1)
    rows = [(ranked_name(rank, group), group.estimates[0]) for rank, group in groups]
    return _table(answer, "Group", rows, has_names=True)


def _table(
    answer: Answer, first: str, rows: list[tuple[str, ThresholdRow]], has_names: bool
) -> TextTable:
    if answer._details.pricing is None:
        return TextTable([], [])
    body = [
        [Cell(label), Cell(in_money(_listed(row))), Cell(*shown(row.bounded("value")))]
        for label, row in rows
    ]
    return table_of([first, "Listed value", "Value"], body, interval_name(answer), has_names)


def _listed(row: ThresholdRow) -> float:
    assert isinstance(row, PricedRow)
    return row.listed_value


def note(answer: Answer) -> str:
    if (pricing := answer._details.pricing) is None:
        return ""
    noun, lowest = answer.data.noun, answer.estimates[0].min_volume
    sentences = [
        f"Values are in {pricing.currency or _OF_THE_FILE}, for the period of the volumes."
    ]
    of_half = f"the mean price of the lower half of {the_list(answer)}"
    if pricing.unlisted_price is None:
        of_half = "the mean price of the lower half of their own list"
    else:
        of_half += f", {rounded(pricing.unlisted_price)}"
    if not answer._details.is_complete:
        sentences.append(f"Unlisted {noun} are assumed to have {of_half}.")
    if pricing.n_blank:
        place = " in the first list" * bool(answer._details.overlap)
        have = "has" if pricing.n_blank == 1 else "have"
        given = of_half if answer._details.is_complete else "that price too"
        sentences.append(
            f"{counted(pricing.n_blank, noun).replace(' ', ' listed ', 1)} {have} no price{place}. "
            f"A blank is given {given}, but counts as 0 in the listed value and in the lower bound."
        )
    else:
        sentences.append(f"Every listed {singular(noun)} has a price.")
    if lowest < pricing.lowest_priced and not answer._details.is_complete:
        sentences.append(
            f"No price is listed below a volume of {rounded(pricing.lowest_priced, 6)}. The method "
            f"was checked only as far down as real exports go, so the value of rarer {noun} is an "
            "assumption."
        )
    if any(row.bounded("value").low < _listed(row) * (1 - ROUND_OFF) for row in answer.estimates):
        sentences.append(
            "The estimate does not take the listed volumes as exact, so a figure can be below the "
            "listed value."
        )
    if pricing.other_bid:
        name, value = pricing.other_bid
        sentences.append(f"At the prices in {quoted(name)}, the listed value is {in_money(value)}.")
    return " ".join(sentences)
