"""The one place that decides which rows of a table stand for other rows, or for no item."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ..cells.dates import is_date, may_be_date
from ..cells.labels import Labels
from ..formats.grid import Row, filled, text_of
from ..schema.roles import Layout, Role
from ..schema.sources import CHART, Source
from . import total_words as words
from .entries import Entries
from .ledger import (
    ANONYMISED,
    ANOTHER_TABLE,
    FOOTER,
    NO_KEYWORD,
    REMAINDER,
    SUBTOTAL,
    TOTAL,
    Ledger,
    Mask,
)
from .number_column import Numbers
from .remainders import Remainder, find_remainder
from .sums import (
    EXACT,
    LABELLED_TOLERANCE,
    MIN_BARE_SUM,
    find_sums,
    is_plainly_marked,
    is_statistic,
    largest_rows,
)

_LEAST_TOTAL = 1 - LABELLED_TOLERANCE  # of the sum that it stands for
_TRUE = "(?i:true|t|1|yes|wahr|vrai|verdadero|verdadeiro|vero|waar|истина)"


@dataclass(frozen=True)
class TotalRow:
    label: str
    volume: float
    is_undivided: bool  # not that of one day, device or the like


@dataclass
class SetAside:
    """What the rows that are no items hold."""

    titled: list[TotalRow] = field(default_factory=list)  # such as "Total: Other search terms"
    grand_total: float | None = None  # of a row with no label
    may_be_blank_term: bool = False  # that row, as nothing but its size marks it as a total
    has_own_sum: bool = False  # that row is the sum of the items, so none of them is missing
    anonymised: float = 0.0  # the volume of searches whose query was withheld
    not_set: float = 0.0  # of events that had no term
    blank: float = 0.0  # of other rows with no label
    remainder: Remainder | None = None
    by_sum_alone: list[str] = field(default_factory=list)  # rows whose labels do not say total


def caption_of(row: Row, layout: Layout) -> str | None:
    """What calls a row a total where it has no label: another cell, or one past the last column."""
    if further := filled(row[len(layout.header) :]):
        return further[0]
    # Google Ads labels its totals in the first column, whichever that is.
    if layout.source.states_total == "other row" and re.fullmatch(words.TITLED, text_of(row[0])):
        return text_of(row[0])
    if layout.columns(Role.ANONYMISED):
        return None  # half of a bulk export's rows have no label, and it has no totals
    return next((cell for cell in row if isinstance(cell, str) and _is_caption(cell)), None)


@lru_cache(maxsize=1024)
def _is_caption(text: str) -> bool:
    is_segment = text.lower().split()[-1:] == ["all"]  # of devices or campaigns
    return not is_segment and (words.is_only_total(text) or words.ends_in_total(text))


def drop_totals_without_figures(numbers: Numbers, ledger: Ledger) -> None:
    """Rows whose word stands where the volume would."""
    is_word = [
        isinstance(cell, str) and not cell.isdigit() and words.is_only_total(cell)
        for cell in numbers.cells
    ]
    ledger.drop(np.array(is_word)[numbers.codes], TOTAL)


class TotalsFinder:
    """Drops such rows from the ledger. A label alone is seldom enough, nor is a sum alone."""

    def __init__(
        self, rows: Entries, captions: dict[int, str], source: Source, ledger: Ledger
    ) -> None:
        self._labels, self._volumes = rows.keywords or Labels(), rows.volumes
        self._dimensions, self._flags = rows.texts(Role.DIMENSION), rows.texts(Role.ANONYMISED)
        self._captions, self._source, self._ledger = captions, source, ledger
        self._found = SetAside()

    def run_on_buckets(self, remainder: Remainder) -> SetAside:
        """A response that states its own remainder has no row for that, nor for any total."""
        blank = self._ledger.drop(self._ledger.mask(self._labels.rows_of("")), NO_KEYWORD)
        return SetAside(blank=blank, remainder=remainder)

    def run(self, breaks: list[int]) -> SetAside:
        """`breaks` are the rows that follow a gap."""
        ledger = self._ledger
        self._drop_anonymised()
        is_unlabelled = ledger.mask(self._labels.rows_of(""))
        self._drop_titled(is_unlabelled)
        is_unlabelled &= ledger.is_kept
        ledger.is_kept &= ~is_unlabelled  # until the items' sum is known
        not_set, hidden = (
            ledger.mask(self._labels.matching(pattern, start="(")) & ledger.is_kept
            for pattern in (words.NOT_SET, words.REMAINDER)
        )
        # These are part of a report's total, though no item.
        self._found.not_set = ledger.drop(not_set, NO_KEYWORD)
        lumped = self._found.not_set + ledger.drop(hidden, REMAINDER)
        if self._source is CHART:
            self._drop_undated()
        else:
            ledger.drop(ledger.mask(_trailing_dates(self._labels)), ANOTHER_TABLE)
            self._drop_by_dimension()
            self._drop_sums(breaks)
            lumped += self._drop_remainder(ledger.is_kept | hidden)
        listed = ledger.volume_of(ledger.is_kept)
        ledger.is_kept |= is_unlabelled
        if is_unlabelled.any():
            self._drop_unlabelled(is_unlabelled, listed, listed + lumped)
        return self._found

    def _drop_anonymised(self) -> None:
        for flags in self._flags:
            is_flagged = self._ledger.mask(flags.matching(_TRUE))
            self._found.anonymised += self._ledger.drop(is_flagged, ANONYMISED)

    @cached_property
    def _is_undivided(self) -> Mask:
        """Whether a row has no value in any dimension, but for its caption."""
        is_undivided = np.ones(len(self._volumes), dtype=bool)
        for dimension in self._dimensions:
            rows = dimension.matching(f"{words.UNDIVIDED}|{words.TITLED}")
            is_undivided &= self._ledger.mask(rows)
        return is_undivided

    def _is_among_the_largest(self, texts: Labels, pattern: str) -> bool:
        """Rows that add up all others must be, so this saves a search of the whole column."""
        return bool(texts) and any(re.fullmatch(pattern, texts[at]) for at in self._largest)

    @cached_property
    def _largest(self) -> list[int]:
        return largest_rows(np.where(self._ledger.is_kept, self._volumes, 0))

    def _drop_titled(self, is_unlabelled: Mask) -> None:
        """Rows labelled "Total" or "Total: Account", of which a report by day has many."""
        ledger, is_ads = self._ledger, self._source.states_total == "other row"
        pattern = f"{words.TITLED}|{words.BARE_TOTAL}"
        if not (is_ads or self._is_among_the_largest(self._labels, pattern)):
            return
        labels = {
            at: text for at, text in self._labels.matching(pattern).items() if not text.islower()
        }
        if is_ads:
            labels |= self._captions
        by_title: dict[str, list[int]] = defaultdict(list)
        for at, label in sorted(labels.items()):
            by_title[words.title_of(label)].append(at)
        rest = ledger.is_kept & ~ledger.mask(labels) & ~is_unlabelled
        last_item, least = max(np.flatnonzero(rest)[-1:], default=-1), ledger.volume_of(rest)
        for title, rows in by_title.items():
            if words.has_total_word(title):
                is_total = is_ads or self._volumes[rows].sum() >= _LEAST_TOTAL * least > 0
            else:  # in a language that we do not know
                is_total = is_ads and len(rows) > 1 and rows[0] > last_item
            if is_total:
                ledger.drop(ledger.mask(rows), TOTAL)
                self._found.titled += [
                    TotalRow(labels[at], float(self._volumes[at]), bool(self._is_undivided[at]))
                    for at in rows
                ]

    def _drop_remainder(self, is_named: Mask) -> float:
        rows, self._found.remainder = find_remainder(self._labels, self._volumes, is_named)
        return self._ledger.drop(self._ledger.mask(rows), REMAINDER)

    def _drop_undated(self) -> None:
        """Among days, a row with any other label needs only the sum, in however short a table."""
        ledger = self._ledger
        is_dated = ledger.mask(at for at, label in enumerate(self._labels) if may_be_date(label))
        days = self._volumes[is_dated]
        for at in np.flatnonzero(ledger.is_kept & ~is_dated).tolist() if len(days) else ():
            if _is_near(self._volumes[at], days.sum()):
                ledger.drop(ledger.mask([at]), TOTAL)
            elif is_statistic(self._volumes[at], days):
                ledger.drop(ledger.mask([at]), FOOTER)

    def _drop_by_dimension(self) -> None:
        """An item's rows for all days or devices together, beside its rows for each."""
        ledger = self._ledger
        for dimension in self._dimensions:
            if not self._is_among_the_largest(dimension, words.UNDIVIDED):
                continue
            marks = dimension.matching(words.UNDIVIDED)
            is_marked = ledger.mask(marks)
            whole, parts = ledger.volume_of(is_marked), ledger.volume_of(~is_marked)
            if not (whole and parts):
                continue
            # Each further dimension can add a level of totals, and the grand total one more.
            n_levels = min(max(round(whole / parts), 1), len(self._dimensions) + 1)
            is_sum = abs(whole - n_levels * parts) <= EXACT * whole and parts >= MIN_BARE_SUM
            is_named = ledger.mask(at for at, mark in marks.items() if _is_caption(mark))
            if is_sum or ledger.volume_of(is_named) >= _LEAST_TOTAL * parts:
                ledger.drop(is_marked if is_sum else is_named, SUBTOTAL)

    def _drop_sums(self, breaks: list[int]) -> None:
        ledger, labels = self._ledger, self._labels
        rows = np.flatnonzero(ledger.is_kept)
        gaps = [at for at in np.unique(np.searchsorted(rows, breaks)) if 0 < at < len(rows)]
        found = find_sums(
            self._volumes[rows],
            lambda at: labels[rows[at]] if labels else None,
            gaps[0] if len(gaps) == 1 else 0,
        )
        for reason in dict.fromkeys(found.values()):
            ledger.drop(ledger.mask(rows[at] for at in found if found[at] == reason), reason)
        for row in sorted(rows[at] for at in found if found[at] != FOOTER):
            if not (labels and is_plainly_marked(labels[row])):
                name = labels[row] if labels else text_of(float(self._volumes[row]))
                self._found.by_sum_alone.append(name)

    def _drop_unlabelled(self, is_unlabelled: Mask, listed: float, labelled: float) -> None:
        """Totals, of the whole or by day, or else events that had no term."""
        ledger, volumes, found = self._ledger, self._volumes, self._found
        is_captioned = is_unlabelled & ledger.mask(self._captions)
        is_whole, is_part = is_unlabelled & self._is_undivided, is_unlabelled & ~self._is_undivided
        is_total = is_captioned | (is_whole & _is_near(volumes, listed, EXACT))
        if self._source.states_total == "anonymised rows" and not self._flags:
            found.anonymised = ledger.drop(is_unlabelled & ~is_total, ANONYMISED)

        is_large = is_whole & ledger.is_kept & (volumes >= _LEAST_TOTAL * labelled)
        is_marked = bool(np.any(is_large & is_captioned))
        grand = float(volumes[is_large & is_captioned if is_marked else is_large].max(initial=0))
        is_grand = is_whole & (volumes == grand)
        by_day = ledger.volume_of(is_part & ~is_captioned)
        if _is_near(np.array([listed, labelled, grand]), by_day, EXACT).any():
            is_total |= is_part
        ledger.drop(is_total | is_grand, TOTAL)
        found.blank = ledger.drop(is_unlabelled, NO_KEYWORD)
        if grand:
            is_last = not ledger.is_kept[np.flatnonzero(is_grand)[-1] :].any()
            is_sum_of_rows = _is_near(np.array([labelled + found.blank, by_day]), grand).any()
            found.grand_total = grand
            found.may_be_blank_term = not (is_marked or is_last or is_sum_of_rows)
            found.has_own_sum = bool(_is_near(grand, listed))


def _is_near(volume: Any, total: float, tolerance: float = LABELLED_TOLERANCE) -> Any:
    return np.abs(volume - total) <= tolerance * total


def _trailing_dates(labels: Labels) -> range:
    """A table by day that follows the list without a gap."""
    start = len(labels)
    while start and is_date(labels[start - 1]):
        start -= 1
    return range(start, len(labels)) if 1 < start < len(labels) - 2 else range(0)
