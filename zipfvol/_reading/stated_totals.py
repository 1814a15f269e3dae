"""The total of all items, listed or not, where a source states one that fits its list."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from . import names, search_console
from .grid import Grid, column_of, text_of
from .layout import Layout
from .numbers import parse_cells

_OTHER = re.compile(
    r"other|otr[oa]s|autres|sonstige|andere|outr[oa]s|altri|overige|друг|проч|その他"
)
_FILTERED = re.compile(r"filt|фильтр|フィルタ")
_ROUNDING = 1e-9
_WHOLE_DOWNLOAD = (
    "This table does not state the site's total, but Search Console's whole download does. Give "
    "the zip, its folder or the workbook for the exact figure."
)


@dataclass(frozen=True)
class StatedTotal:
    volume: float | None = None
    place: str | None = None  # where the file states it
    caution: str | None = None  # why there is none


def stated_total(
    layout: Layout,
    listed: float,
    total_rows: list[tuple[str, float]],
    siblings: list[Grid],
    decimal: str | None,
) -> StatedTotal:
    """`total_rows` are the label and volume of each, and `siblings` the file's other tables."""
    if layout.measure is None or layout.source.states_total is None:
        return StatedTotal()
    match layout.source.states_total:
        case "chart":
            found = _from_chart(layout, siblings, decimal)
        case "other row":
            found = _from_other_row(listed, total_rows)
        case "total row":
            found = _from_total_row(total_rows)
    if found.volume is not None and found.volume < listed * (1 - _ROUNDING):
        return _unused(f"it is {found.volume:,.0f}, less than the list's own {listed:,.0f}")
    return found


def _unused(reason: str) -> StatedTotal:
    return StatedTotal(caution=f"The file's total was not used, because {reason}.")


def _from_chart(layout: Layout, siblings: list[Grid], decimal: str | None) -> StatedTotal:
    chart = next((grid for grid in siblings if search_console.is_chart(grid)), None)
    if chart is None:
        return StatedTotal(caution=_WHOLE_DOWNLOAD)
    if cause := search_console.incomparable_filter(siblings):
        return _unused(f"under a filter on queries it leaves out the withheld ones ({cause!r})")
    header = [text_of(cell) for cell in chart.preview[0]]
    if layout.volume_name not in header:
        return _unused(f"{chart.sheet!r} has no column {layout.volume_name!r}")
    at = header.index(layout.volume_name)
    cells = [cell for batch in chart.batches(1) for cell in column_of(batch, at) if text_of(cell)]
    volumes = parse_cells(cells, decimal)
    if np.isnan(volumes).any():
        return _unused(f"some cells of {chart.sheet!r} cannot be read")
    return StatedTotal(float(volumes.sum()), f"the sum of {chart.sheet!r}")


def _from_other_row(listed: float, total_rows: list[tuple[str, float]]) -> StatedTotal:
    """The listed terms and the other terms. An account's total counts more than searches."""
    if any(_FILTERED.search(label.lower()) for label, _ in total_rows):
        return _unused("the report is filtered, and its other terms are not")
    other = next((row for row in total_rows if _OTHER.search(names.plain(row[0]))), None)
    has_own_sum = any(np.isclose(volume, listed, rtol=_ROUNDING) for _, volume in total_rows)
    if other is None:
        return StatedTotal()
    if not has_own_sum and len(total_rows) > 1:
        return _unused("the rows do not add up to the report's own sum, so some are missing")
    return StatedTotal(listed + other[1], f"the listed terms plus {other[0]!r}")


def _from_total_row(total_rows: list[tuple[str, float]]) -> StatedTotal:
    # A labelled total is a spreadsheet user's sum of the rows, and says nothing of other items.
    volumes = {volume for label, volume in total_rows if not label}
    return (
        StatedTotal(volumes.pop(), "the report's total row") if len(volumes) == 1 else StatedTotal()
    )
