"""The total of all items, listed or not, where a source states one that fits its list."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ..._notices import Notice
from ..._numerics.evidence import is_row_limit
from ..._text import quoted
from ..cells.dates import may_be_date
from ..cells.numbers import BLANK, UNREADABLE
from ..formats.grid import Grid, text_of
from ..options import Options
from ..schema import search_console
from ..schema.layout import find_layout
from ..schema.names import plain
from ..schema.roles import Layout
from ..schema.sources import CHART
from .entries import Entries
from .ledger import ANOTHER_TABLE
from .listing import read_entries
from .remainders import Remainder
from .sums import EXACT
from .totals import SetAside, TotalRow

_OTHER = re.compile(
    r"other|otr[oa]s|autres|sonstige|andere|outr[oa]s|altri|overige|друг|проч|その他"
)
_FILTERED = re.compile(r"filt|фильтр|フィルタ")
# Page views and other events with no term outnumber a site's searches by more than this.
_MAX_UNMARKED_TOTAL = 10


@dataclass(frozen=True)
class StatedTotal:
    volume: float | None = None
    place: str | None = None  # where the file states it
    warning: str | None = None  # why there is none, or why it is in doubt
    n_unlisted: float | None = None  # the number of items that the file leaves out, if it says


def stated_total(
    layout: Layout, entries: Entries, rest: SetAside, siblings: list[Grid], decimal: str | None
) -> StatedTotal:
    """`siblings` are the file's other tables."""
    of_source = _of_source(layout, entries, rest, siblings, decimal)
    # Sources that withhold items have more than a remainder to add, and a tool's figures overlap.
    adds_up = layout.repeats != "copies" and layout.source.states_total in (None, "total row")
    if rest.remainder and adds_up and of_source == StatedTotal():
        return _from_remainder(entries, rest.remainder)
    return of_source


def _from_remainder(entries: Entries, remainder: Remainder) -> StatedTotal:
    volume, n_items = remainder.volume, remainder.n_items
    found = StatedTotal(
        float(entries.volumes.sum()) + volume, f"the listed items plus {quoted(remainder.label)}"
    )
    if entries.dropped[UNREADABLE] or entries.dropped[BLANK]:
        warning = (
            "Some rows have no figure that can be read. If they are items, the total lacks their "
            "volume, as it is the sum of the other rows."
        )
        return replace(found, warning=warning)
    if n_items is None or not n_items <= volume <= n_items * entries.volumes.max():
        return found
    return replace(
        found, place=f"{found.place}, the sum of {n_items:,.0f} more", n_unlisted=n_items
    )


def _of_source(
    layout: Layout, entries: Entries, rest: SetAside, siblings: list[Grid], decimal: str | None
) -> StatedTotal:
    if layout.measure is None or layout.source.states_total is None:
        return StatedTotal()
    listed = float(entries.volumes.sum())
    match layout.source.states_total:
        case "chart":
            found = _from_chart(layout, siblings, decimal) or _advice(
                layout, listed, rest, siblings
            )
        case "other row":
            found = _from_other_row(listed, rest.titled)
        case "total row":
            found = _from_total_row(listed, rest)
        case "anonymised rows":
            n_rows = len(entries.volumes) + entries.dropped.total()
            found = _from_anonymised_rows(layout, listed, rest.anonymised, n_rows)
    if found.volume is not None and found.volume < listed * (1 - EXACT):
        return _unused(f"it is {found.volume:,.0f}, less than the list's own {listed:,.0f}")
    return found


def _unused(reason: str) -> StatedTotal:
    return StatedTotal(warning=f"The file's total was not used, because {reason}.")


def _advice(layout: Layout, listed: float, rest: SetAside, siblings: list[Grid]) -> StatedTotal:
    """Where Search Console's rows come with no chart."""
    unnamed = rest.blank + (rest.grand_total or 0)
    if unnamed and not rest.has_own_sum:
        return StatedTotal(
            warning=Notice(
                f"Rows with no query hold {unnamed:,.0f} {layout.measure}, and were left out.",
                "If they are the anonymised queries and no row is missing, set {total_volume} to "
                f"{listed + unnamed:.0f}.",
            )
        )
    if any(map(search_console.is_of_a_download, siblings)):
        return StatedTotal(warning="It has no chart with a row for each date, and so no total.")
    return StatedTotal(warning=layout.source.total_advice)


def _from_chart(layout: Layout, siblings: list[Grid], decimal: str | None) -> StatedTotal | None:
    if (chart := next(filter(search_console.is_chart, siblings), None)) is None:
        return None
    if cause := search_console.incomparable_filter(siblings):
        return _unused(f"under a filter on queries it leaves out the withheld ones ({cause!r})")
    if not any(layout.volume_name in map(text_of, row) for row in chart.preview):
        return _unused(f"{chart.sheet!r} has no column {layout.volume_name!r}")
    options = Options(keyword_column=1, volume_column=layout.volume_name, decimal=decimal)
    unreadable = _unused(f"some cells of {chart.sheet!r} cannot be read")
    try:
        chart_layout = replace(find_layout(chart, options), source=CHART, measure=layout.measure)
        days, _ = read_entries(chart, chart_layout, options)
    except ValueError:
        return unreadable
    if days.dropped[UNREADABLE]:
        return unreadable
    if days.dropped[ANOTHER_TABLE] or not all(map(may_be_date, days.keywords or ())):
        return _unused(f"some rows of {chart.sheet!r} are neither dates nor their sum")
    return StatedTotal(float(days.volumes.sum()), f"the sum of {chart.sheet!r}")


def _from_other_row(listed: float, rows: list[TotalRow]) -> StatedTotal:
    """The listed terms and the other terms. An account's total counts more than searches."""
    labels = dict.fromkeys(row.label for row in rows)
    totals = {label: _whole([row for row in rows if row.label == label]) for label in labels}
    if any(_FILTERED.search(label.lower()) for label in totals):
        return _unused("the report is filtered, and its other terms are not")
    other = next((label for label in totals if _OTHER.search(plain(label))), None)
    if other is None:
        return StatedTotal()
    has_own_sum = any(np.isclose(volume, listed, rtol=EXACT) for volume in totals.values())
    if not has_own_sum and len(totals) > 1:
        return _unused("the rows do not add up to the report's own sum, so some are missing")
    return StatedTotal(listed + totals[other], f"the listed terms plus {other!r}")


def _whole(rows: list[TotalRow]) -> float:
    """One total may have a row for the whole period, a row for each day or device, or both."""
    undivided = [row.volume for row in rows if row.is_undivided]
    volumes = undivided or [row.volume for row in rows]
    has_sum_of_others = len(undivided) > 1 and np.isclose(2 * volumes[0], sum(volumes), rtol=EXACT)
    return volumes[0] if has_sum_of_others else sum(volumes)


def _from_total_row(listed: float, rest: SetAside) -> StatedTotal:
    """A labelled total is a spreadsheet user's sum of the rows, and says nothing of other items."""
    if rest.grand_total is None:
        return StatedTotal()
    unnamed = rest.not_set + rest.blank
    total = rest.grand_total - unnamed
    place = "the report's total row" + f", less {unnamed:,.0f} with no name" * bool(unnamed)
    if not rest.may_be_blank_term:
        return StatedTotal(total, place)
    warning = (
        f"A row with no label has {rest.grand_total:,.0f}, which may be the report's total or the "
        "events that had no term."
    )
    if total > _MAX_UNMARKED_TOTAL * listed:
        advice = f"If it is the total, set {{total_volume}} to {total:.0f}."
        return StatedTotal(
            warning=Notice(
                f"{warning} It is too large to be a likely total, and was not used.", advice
            )
        )
    advice = "If it is not, use {total_volume:None}."
    return StatedTotal(
        total, place, Notice(f"{warning} By default it is used as the total.", advice)
    )


def _from_anonymised_rows(
    layout: Layout, listed: float, anonymised: float, n_rows: int
) -> StatedTotal:
    if not anonymised:
        return StatedTotal(warning=layout.source.total_advice)
    warning = (
        f"The export has exactly {n_rows:,} rows. If a limit cut it there, its total is that of "
        "these rows and not the site's."
    )
    place = "the listed queries plus the anonymised rows"
    return StatedTotal(listed + anonymised, place, warning if is_row_limit(n_rows) else None)
