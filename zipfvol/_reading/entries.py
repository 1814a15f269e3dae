"""From a table to its items and volumes, with a reason for every row that is dropped."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._numerics.sample import Floats
from . import names, summaries
from .collecting import ANOTHER_TABLE, Collector
from .grid import Grid, Options, text_of
from .labels import Labels
from .layout import Layout
from .number_column import Numbers
from .numbers import BELOW_FLOOR, BLANK, UNREADABLE
from .workbook_worker import UNSAVED_FORMULA

_MAX_UNREADABLE_SHARE, _ALWAYS_TOLERATED = 0.1, 2
_TOP_SHARE = 0.1  # of the items, which hold most of the volume
_MIN_ROWS_TO_JUDGE = 10
_LEAST_TOTAL = 0.98  # of the list's sum, for a row without a label
_MAX_TOTAL_ROWS = 15  # Google Ads has one for each kind of campaign
ADDED = "added to an earlier row"
_REMAINDER = "remainder row"


@dataclass
class Entries:
    keywords: Labels | None
    volumes: Floats
    counts: Floats | None = None  # items a row, in a histogram
    groups: Labels | None = None
    has_ranges: bool = False
    dropped: Counter[str] = field(default_factory=Counter)
    cautions: list[str] = field(default_factory=list)
    total_rows: list[tuple[str, float]] = field(default_factory=list)


class _Ledger:
    """Which rows are still items, and the number dropped for each reason."""

    def __init__(self, size: int, dropped: Counter[str]) -> None:
        self.is_kept, self.dropped = np.ones(size, dtype=bool), dropped

    def drop(self, rows: NDArray[np.bool_] | list[int], reason: str) -> None:
        self.dropped[reason] += int(np.count_nonzero(self.is_kept[rows]))
        self.is_kept[rows] = False


def read_entries(grid: Grid, layout: Layout, options: Options) -> Entries:
    cells = Collector(grid, layout, options)
    numbers = cells.volumes.finish()
    volumes, ledger = numbers.values, _Ledger(len(numbers.values), cells.dropped)
    is_total_word = [isinstance(c, str) and names.plain(c) in names.TOTAL for c in numbers.cells]
    ledger.drop(np.array(is_total_word)[numbers.codes], summaries.TOTAL)
    unreadable = np.flatnonzero(numbers.rows_with(UNREADABLE) & ledger.is_kept)
    for reason in (BLANK, BELOW_FLOOR, UNREADABLE):
        ledger.drop(numbers.rows_with(reason), reason)
    ledger.drop(volumes == 0, "zero volume")

    counts, total_rows = None, []
    if layout.counts is None:
        total_rows = _drop_summaries(cells, volumes, layout, ledger)
    else:
        counts = _whole_counts(cells, ledger)[ledger.is_kept]
    kept = ledger.is_kept
    cautions = cells.cautions + _report_unreadable(unreadable, numbers, kept, cells, layout)
    return Entries(
        keywords=None if layout.keyword is None else cells.labels.selected(kept),
        volumes=volumes[kept],
        counts=counts,
        groups=None if layout.group is None else cells.groups.selected(kept),
        has_ranges=numbers.has_ranges,
        dropped=ledger.dropped,
        cautions=cautions,
        total_rows=total_rows,
    )


def _drop_summaries(
    cells: Collector, volumes: Floats, layout: Layout, ledger: _Ledger
) -> list[tuple[str, float]]:
    """Drop the rows that stand for other rows. Returns the totals' labels and volumes."""
    labels, totals = cells.labels, []
    if layout.source.states_total == "other row":
        totals = _trailing_totals(labels)
        ledger.drop(totals, summaries.TOTAL)
    unnamed = [at for at in labels.rows_of("") if ledger.is_kept[at]]
    ledger.is_kept[unnamed] = False
    ledger.drop(_remainders(labels, volumes, layout.source.remainders), _REMAINDER)
    ledger.drop(_trailing_dates(labels), ANOTHER_TABLE)

    rows = np.flatnonzero(ledger.is_kept)
    breaks = [at for at in np.unique(np.searchsorted(rows, cells.breaks)) if 0 < at < len(rows)]
    found = summaries.find_summaries(
        volumes[rows],
        lambda at: labels[rows[at]] if labels else None,
        breaks[0] if len(breaks) == 1 else 0,
    )
    for at, reason in found.items():
        ledger.drop([rows[at]], reason)

    least_total = _LEAST_TOTAL * volumes[ledger.is_kept].sum()
    unnamed_totals = [at for at in unnamed if volumes[at] >= least_total]
    ledger.dropped[summaries.TOTAL] += len(unnamed_totals)
    ledger.dropped[summaries.NO_KEYWORD] += len(unnamed) - len(unnamed_totals)
    return [(labels[at], float(volumes[at])) for at in totals + unnamed_totals]


def _remainders(labels: Labels, volumes: Floats, known: tuple[str, ...]) -> list[int]:
    rows = [at for label in known for at in labels.rows_of(label)]
    # Without brackets the word may be an item, unless it comes last and breaks the order.
    is_lump = len(labels) > 1 and labels[-1] in ("Other", "Others") and volumes[-1] > volumes[-2]
    return rows + [len(labels) - 1] * bool(is_lump)


def _trailing_dates(labels: Labels) -> list[int]:
    """A table by day that follows the list without a gap."""
    start = len(labels)
    while start and names.DATE.fullmatch(labels[start - 1]):
        start -= 1
    return list(range(start, len(labels))) if 1 < start < len(labels) - 2 else []


def _trailing_totals(labels: Labels) -> list[int]:
    """The last rows, whose labels start "Total:" in any language."""
    last_rows = range(max(len(labels) - _MAX_TOTAL_ROWS, 0), len(labels))
    prefixes = {at: match[0] for at in last_rows if (match := re.match(r"\w+\s?[:：]", labels[at]))}
    uses = Counter(prefixes.values())
    return [at for at, text in prefixes.items() if uses[text] > 1 or summaries.has_total_word(text)]


def _whole_counts(cells: Collector, ledger: _Ledger) -> Floats:
    numbers = cells.counts.finish()
    is_missing = np.array([reason is not None for reason in numbers.reasons])[numbers.codes]
    for at in np.flatnonzero(ledger.is_kept & (is_missing | (numbers.values % 1 > 0)))[:1]:
        shown = repr(cell) if (cell := text_of(numbers.cells[numbers.codes[at]])) else "blank"
        raise ValueError(
            f"The count in row {cells.row_numbers[at]} is {shown}, not a whole number."
        )
    ledger.drop(numbers.values == 0, "zero count")
    return numbers.values


def _report_unreadable(
    rows: NDArray[np.intp],
    numbers: Numbers,
    is_kept: NDArray[np.bool_],
    cells: Collector,
    layout: Layout,
) -> list[str]:
    if len(rows) == 0:
        return []
    texts = [text_of(numbers.cells[code]) for code in np.unique(numbers.codes[rows])]
    examples = ", ".join(
        f"row {cells.row_numbers[at]}: {text_of(numbers.cells[numbers.codes[at]])[:80]!r}"
        for at in rows[:3]
    )
    report = f"Cannot read {len(rows):,} of the cells of {layout.volume_name!r} ({examples})"
    if UNSAVED_FORMULA in texts:
        raise ValueError(f"{report}. Open the workbook in a spreadsheet program and save it.")
    read = numbers.values[is_kept]
    tolerated = max(_MAX_UNREADABLE_SHARE * (len(read) + len(rows)), _ALWAYS_TOLERATED)
    if len(read) == 0 or len(rows) > tolerated:
        raise ValueError(f"{report}. Correct them, or save the list again as CSV in UTF-8.")
    if _are_among_the_largest(texts, int(is_kept[: rows[0]].sum()), read):
        raise ValueError(
            f"{report}. They seem to be among the largest, so no estimate can do without them. "
            "Correct or delete them."
        )
    return [f"{report}. They were left out, so the estimate lacks them."]


def _are_among_the_largest(texts: list[str], n_rows_above: int, read: Floats) -> bool:
    """By their place in a sorted list, or by their digits."""
    is_sorted = len(read) >= _MIN_ROWS_TO_JUDGE and np.all(np.diff(read) <= 0)
    if is_sorted:
        has_digits = any(character.isdigit() for text in texts for character in text)
        is_cell = has_digits or n_rows_above > 0  # and not a second line of the header
        return is_cell and n_rows_above < _TOP_SHARE * len(read)
    return max(map(_rough_size, texts)) > float(np.quantile(read, 1 - _TOP_SHARE))


def _rough_size(text: str) -> float:
    """Its digits, and a thousand times that if a word such as an unknown suffix follows."""
    match = re.match(r"\W?(\d[\d,. ]{0,20})([^\W\d]{1,8}\.?$)?", text)
    if match is None:
        return 0
    return float(re.sub(r"[.,]\d\d?\b|\D", "", match[1])) * (1000 if match[2] else 1)
