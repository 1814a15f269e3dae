"""The queries that turn an engine's rows into items, and those into a histogram."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import narwhals.stable.v2 as nw

from .. import limits
from ..cells.numbers import BLANK, UNREADABLE
from ..formats.frames import rows_of_frame
from ..formats.grid import Row, text_of
from ..rows import total_words as words
from ..rows.ledger import FOOTER, NO_KEYWORD, REMAINDER, REPEATED_HEADER, SUBTOTAL, TOTAL, ZERO
from .spelling import stripped, with_one_spelling

_KEPT = ""  # in place of a reason to drop a row
_LARGEST = 1e300
# What a row may be, going by its name alone. The first that fits is taken.
_MARKS = {
    FOOTER: f"^{words.BARE_STATISTIC}$",
    REMAINDER: f"^(?:{words.OTHERS}|{words.SKIPPED_SUM}|{words.SKIPPED_COUNT})$",
    SUBTOTAL: f"(?:^| ){words.CAPITALISED_TOTAL}$",
    TOTAL: f"(?:^| ){words.BARE_TOTAL}(?:$|[ :：])",
}


class Tie(NamedTuple):
    """The items with one volume and one mark; or rows that were dropped for one reason."""

    reason: str
    mark: str  # what such a name may stand for in a counted list, if not an item
    volume: float
    name: str  # the first in the alphabet
    n_items: int
    n_spellings: int
    n_rows: int
    undivided: float = 0.0  # the volume of the rows that are for all days or devices together


class GroupTie(NamedTuple):
    """The items that have one volume within a group, and one in the whole list."""

    group: str
    volume: float
    item_volume: float
    n_items: int


@dataclass(frozen=True)
class Query:
    frame: nw.LazyFrame[Any]
    item: str
    group: str | None
    volume: str | None = None  # None for a log, in which each row is one event
    dimensions: tuple[str, ...] = ()
    adds_repeats: bool = True  # or else keeps an item's largest row
    keeps_case: bool = False

    def histogram(self) -> list[Tie]:
        """From the largest volume down, in one pass over the data."""
        sums = nw.col("n_spellings", "n_rows", *self._undivided).sum()
        ties = self._items().group_by("reason", "mark", "volume")
        return self._ties(ties.agg(nw.col("name").min(), sums, n_items=nw.len()))

    def items(self) -> list[Tie]:
        """Each by itself, in the order of the histogram."""
        kept = self._items().filter(nw.col("reason") == _KEPT)
        return self._ties(kept.with_columns(n_items=nw.lit(1)))

    def group_histogram(self, groups_keep_case: bool) -> list[GroupTie]:
        """In a second pass. A group may come back under several of its spellings."""
        kept = self._spellings("group").filter(nw.col("reason") == _KEPT)
        if self.group is not None and self._is_text(self.group):
            kept = _keyed(kept, "group", "group_key", groups_keep_case)
        else:
            kept = kept.with_columns(group_key=nw.col("group"))
        parts = kept.group_by("key", "group_key").agg(self._combined, nw.col("group").min())
        parts = parts.with_columns(item_volume=self._combined.over("key"))
        ties = parts.group_by("group", "volume", "item_volume").agg(n_items=nw.len())
        return sorted(
            GroupTie(text_of(group), float(volume), float(item_volume), int(n_items))
            for group, volume, item_volume, n_items in _fetched(ties, GroupTie._fields)
        )

    @property
    def _combined(self) -> nw.Expr:
        return nw.col("volume").sum() if self.adds_repeats else nw.col("volume").max()

    @property
    def _undivided(self) -> list[str]:
        return ["undivided"] * bool(self.dimensions)

    def _items(self) -> nw.LazyFrame[Any]:
        items = self._spellings().group_by("key", "reason")
        sums = nw.col("n_rows", *self._undivided).sum()
        named = items.agg(self._combined, nw.col("name").min(), sums, n_spellings=nw.len())
        if self.volume is None or not self._is_text(self.item):
            return named.with_columns(mark=nw.lit(_KEPT))
        marks = {mark: nw.col("name").str.contains(pattern) for mark, pattern in _MARKS.items()}
        # Few names have any mark, and one search for them all is quicker than one for each.
        has_mark = nw.col("name").str.contains("|".join(_MARKS.values()))
        return named.with_columns(
            mark=nw.when(has_mark).then(_first(marks)).otherwise(nw.lit(_KEPT))
        )

    def _spellings(self, *others: str) -> nw.LazyFrame[Any]:
        """Equal rows are counted first, so that the slow rule for spellings runs once on each."""
        equal_rows = self._rows().group_by("name", "reason", *others)
        if self.volume is None:
            counted = equal_rows.agg(n_rows=nw.len())
            counted = counted.with_columns(volume=nw.col("n_rows"))
        else:
            sums = (nw.col(column).sum() for column in self._undivided)
            counted = equal_rows.agg(self._combined, *sums, n_rows=nw.len())
        return self._with_keys(counted)

    def _rows(self) -> nw.LazyFrame[Any]:
        columns = {"name": self._cells(self.item), "reason": self._reason_of_row()}
        if self.group is not None:
            columns["group"] = self._cells(self.group)
        if self.volume is not None:
            columns["volume"] = self._cells(self.volume).cast(nw.Float64).fill_null(0)
        if self.dimensions:
            columns["undivided"] = columns["volume"] * self._is_undivided().cast(nw.Float64)
        return self.frame.select(**columns)

    def _cells(self, column: str) -> nw.Expr:
        """With null for each way of saying that one is missing."""
        cells = nw.col(column)
        if self.frame.collect_schema()[column].is_float():
            return nw.when(~cells.is_nan()).then(cells)
        return cells.cast(nw.String) if self._is_text(column) else cells

    def _is_text(self, column: str) -> bool:
        kinds = (nw.String, nw.Categorical, nw.Enum, nw.Object)
        return isinstance(self.frame.collect_schema()[column], kinds)

    def _is_undivided(self) -> nw.Expr:
        is_undivided = nw.lit(False)
        for column in self.dimensions:
            cells = self._cells(column)
            if self._is_text(column):
                is_undivided |= cells.fill_null("").str.contains(f"^(?:{words.UNDIVIDED})$")
            else:
                is_undivided |= cells.is_null()
        return is_undivided

    def _reason_of_row(self) -> nw.Expr:
        if self.volume is not None:
            volume = self._cells(self.volume).cast(nw.Float64)
            is_odd = (volume < 0) | ~(volume < _LARGEST)
            return _first({BLANK: volume.is_null(), UNREADABLE: is_odd, ZERO: volume == 0})
        columns = self.frame.collect_schema().names()
        if len(columns) == 1 or not all(map(self._is_text, columns)):
            return nw.lit(_KEPT)
        # Logs joined end to end repeat the header. Two cells tell it, and the rest stay unread.
        other = next(column for column in columns if column != self.item)
        is_header = (self._cells(self.item) == self.item) & (self._cells(other) == other)
        return _first({REPEATED_HEADER: is_header})

    def _with_keys(self, counted: nw.LazyFrame[Any]) -> nw.LazyFrame[Any]:
        name, reason = nw.col("name"), nw.col("reason")
        if self._is_text(self.item):
            counted = _keyed(counted, "name", "key", self.keeps_case)
            no_item = {NO_KEYWORD: name.str.contains(f"^(?:|{words.NOT_SET})$")}
            if self.volume is not None:
                no_item[REMAINDER] = name.str.contains(f"^{words.REMAINDER}$")
        else:
            counted, no_item = counted.with_columns(key=name), {NO_KEYWORD: name.is_null()}
        return counted.with_columns(
            reason=nw.when(reason == _KEPT).then(_first(no_item)).otherwise(reason)
        )

    def _ties(self, table: nw.LazyFrame[Any]) -> list[Tie]:
        columns = ("reason", "mark", "volume", "name", "n_items", "n_spellings", "n_rows")
        ties = []
        for reason, mark, volume, name, *sums in _fetched(table, (*columns, *self._undivided)):
            n_items, n_spellings, n_rows = map(int, sums[:3])
            named = (reason, mark, float(volume or 0), text_of(name))
            ties.append(Tie(*named, n_items, n_spellings, n_rows, *sums[3:]))
        return sorted(ties, key=lambda tie: (-tie.volume, tie.name))


def _fetched(table: nw.LazyFrame[Any], columns: tuple[str, ...]) -> list[Row]:
    fetched = table.select(columns).head(limits.MAX_ROWS + 1).collect()
    limits.check_rows(len(fetched))
    return list(rows_of_frame(fetched))


def _keyed(frame: nw.LazyFrame[Any], column: str, key: str, keeps_case: bool) -> nw.LazyFrame[Any]:
    frame = frame.with_columns(stripped(nw.col(column))).with_columns(nw.col(column).alias(key))
    return with_one_spelling(frame, key, keeps_case)


def _first(reasons: dict[str, nw.Expr]) -> nw.Expr:
    """The first reason that holds."""
    found = nw.lit(_KEPT)
    for reason, holds in reversed(reasons.items()):
        found = nw.when(holds).then(nw.lit(reason)).otherwise(found)
    return found
