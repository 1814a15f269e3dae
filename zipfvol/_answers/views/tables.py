"""A result's tables, as rounded cells."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import takewhile
from typing import Any, NamedTuple

from ..._reading.data import largest_items
from ..._text import printable, rounded, shortened
from ..results import Answer, Bounded, Comparison, ThresholdRow
from .wording import (
    band_names,
    in_full,
    in_whole_items,
    interval_name,
    percent,
    ranked_name,
    shown,
    the_list,
)

_MAX_ITEM_NAME = 60  # characters


class Cell(NamedTuple):
    text: str
    interval: str = ""  # its range; in a header, the name of the column's ranges


@dataclass(frozen=True)
class TextTable:
    header: list[Cell]
    rows: list[list[Cell]]
    has_names: bool = False  # in its first column, which is then flush left


def table_of(
    names: list[str], rows: list[list[Cell]], interval: str = "", has_names: bool = False
) -> TextTable:
    has_ranges = [any(row[at].interval for row in rows) for at in range(len(names))]
    header = [Cell(name, interval * has) for name, has in zip(names, has_ranges, strict=True)]
    return TextTable(header, rows, has_names)


def _count_and_volume(row: ThresholdRow) -> list[Cell]:
    count, volume = in_whole_items(row)
    return [Cell(*shown(count, is_count=True)), Cell(*shown(volume))]


def by_threshold(result: Answer | Comparison, rows: Iterable[ThresholdRow]) -> TextTable:
    names = ["Min. volume", result.data.noun.capitalize(), "Total volume"]
    body = [[Cell(rounded(row.min_volume, 6)), *_count_and_volume(row)] for row in rows]
    return table_of(names, body, interval_name(result))


def by_method(comparison: Comparison) -> TextTable:
    methods, rows = zip(*comparison.estimates, strict=True)
    table = by_threshold(comparison, rows)
    body = [[Cell(method), *row] for method, row in zip(methods, table.rows, strict=True)]
    return TextTable([Cell("Method"), *table.header], body, has_names=True)


def by_share(answer: Answer) -> TextTable:
    body = [
        [
            Cell(f"{100 * row.share:g}%"),
            Cell(*shown(Bounded(row.count, row.count_low, row.count_high), is_count=True)),
        ]
        for row in answer.top_counts
    ]
    return table_of(["Share of volume", f"Top {answer.data.noun}"], body, interval_name(answer))


def by_group(answer: Answer) -> TextTable:
    body = []
    for rank, group in enumerate(answer.groups, 1):
        count, volume = _count_and_volume(row := group.estimates[0])
        digits = 0 if group.share >= 0.05 else 1 if group.share >= 0.002 else 3
        shares = (group.share, group.share_low, group.share_high)
        middle, low, high = (f"{each:.{digits}%}" for each in shares)
        share = Cell(middle, f"{low} to {high}" * (low != high))
        listed = Cell(rounded(round(row.listed_volume, 2), 12))
        body.append([Cell(ranked_name(rank, group)), listed, volume, share, count])
    names = ["Group", "Listed volume", "Total volume", "Share", answer.data.noun.capitalize()]
    return table_of(names, body, interval_name(answer), has_names=True)


def by_band(answer: Answer) -> TextTable:
    """Of several lists of one topic: the items in each, and those in none. The largest first."""
    if (overlap := answer._details.overlap) is None:
        return TextTable([], [])
    labels = band_names([band.min_volume for band in overlap.bands])
    body = [
        [
            Cell(label),
            *(Cell(f"{count:,.0f}") for count in (*band.count_by_list, band.listed_count)),
            Cell(*shown(band.missed_count, is_count=True)),
        ]
        for label, band in zip(labels, overlap.bands, strict=True)
    ]
    of_lists = [f"In list {number}" for number in range(1, len(overlap.lists) + 1)]
    names = [f"{answer.data.noun.capitalize()} by volume", *of_lists, "In any", "In none"]
    return table_of(names, body[::-1], interval_name(answer), has_names=True)


def largest(answer: Answer, n_items: int) -> TextTable:
    """As far down as the items have names."""
    data = answer.data
    named = takewhile(lambda item: item[0] is not None, largest_items(data, n_items))
    body = [
        [
            Cell(shortened(printable(name or ""), _MAX_ITEM_NAME)),
            Cell(in_full(volume * answer.scale)),
            Cell(percent(volume / data.observed_volume)),
        ]
        for name, volume in named
    ]
    names = [f"Largest {data.noun}", "Listed volume", f"Share of {the_list(answer)}"]
    return table_of(names, body, has_names=True)


def of_backtest(trials: list[dict[str, Any]]) -> TextTable:
    def error(trial: dict[str, Any], name: str) -> str:
        value = trial[f"{name}_error"]
        if trial["problem"]:
            return "no fit"
        return f"{value:+z.0%}" if abs(value) < 10 else f"x{rounded(1 + value, 2)}"

    def cells(trial: dict[str, Any], name: str) -> tuple[str, str]:
        return error(trial, name), "yes" if trial[f"{name}_covered"] else "no"

    body = [
        [t["estimator"], f"{t['n_kept']:,.0f}", *cells(t, "count"), *cells(t, "volume")]
        for t in trials
    ]
    names = ["Method", "Items shown", "Count error", "In interval", "Volume error", "In interval"]
    return table_of(names, [[Cell(text) for text in row] for row in body], has_names=True)
