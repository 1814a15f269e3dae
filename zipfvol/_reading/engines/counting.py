"""The query that turns an engine's rows into items, and those into a histogram."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import narwhals.stable.v2 as nw

from .. import limits
from ..cells.numbers import BLANK, UNREADABLE
from ..formats.frames import rows_of_frame
from ..formats.grid import text_of
from ..rows.ledger import NO_KEYWORD, REMAINDER, REPEATED_HEADER, ZERO
from ..rows.total_words import NOT_SET
from ..rows.total_words import REMAINDER as REMAINDER_WORDS
from .spelling import stripped, with_one_spelling

_KEPT = ""  # in place of a reason to drop a row
_LARGEST = 1e300


class Tie(NamedTuple):
    """The items of one group with one volume; or rows that were dropped for one reason."""

    reason: str
    group: str
    volume: float
    name: str  # the first in the alphabet
    n_items: int
    n_rows: int


@dataclass(frozen=True)
class Query:
    frame: nw.LazyFrame[Any]
    item: str
    group: str | None
    volume: str | None = None  # None for a log, in which each row is one event
    adds_repeats: bool = True  # or else keeps an item's largest row

    def histogram(self) -> list[Tie]:
        """From the largest volume down. This is the one pass over the data."""
        ties = (
            self._items()
            .group_by("reason", *self._groups, "volume")
            .agg(nw.col("name").min(), nw.col("n_rows").sum(), n_items=nw.len())
        )
        return self._fetched(ties)

    def items(self) -> list[Tie]:
        """Each by itself, in the order of the histogram."""
        kept = self._items().filter(nw.col("reason") == _KEPT)
        return self._fetched(kept.with_columns(n_items=nw.lit(1)))

    @property
    def _groups(self) -> list[str]:
        return [] if self.group is None else ["group"]

    def _items(self) -> nw.LazyFrame[Any]:
        # Equal rows are counted first, so that the slow rule for spellings runs once on each.
        spellings = self._rows().group_by("name", "reason", *self._groups)
        combined = nw.col("volume").sum() if self.adds_repeats else nw.col("volume").max()
        counted = spellings.agg(*[combined] * bool(self.volume), n_rows=nw.len())
        if self.volume is None:
            counted = counted.with_columns(volume=nw.col("n_rows"))
        group_keys = ["group_key"] * len(self._groups)
        items = self._with_keys(counted).group_by("key", "reason", *group_keys)
        spelled = (nw.col(column).min() for column in ("name", *self._groups))
        return items.agg(combined, *spelled, nw.col("n_rows").sum())

    def _rows(self) -> nw.LazyFrame[Any]:
        columns = {"name": self._labels(self.item), "reason": self._reason_of_row()}
        if self.group is not None:
            columns["group"] = self._labels(self.group)
        if self.volume is not None:
            columns["volume"] = nw.col(self.volume).cast(nw.Float64).fill_null(0)
        return self.frame.select(**columns)

    def _labels(self, column: str) -> nw.Expr:
        labels = nw.col(column)
        return labels.cast(nw.String) if self._is_text(column) else labels

    def _is_text(self, column: str) -> bool:
        kinds = (nw.String, nw.Categorical, nw.Enum, nw.Object)
        return isinstance(self.frame.collect_schema()[column], kinds)

    def _reason_of_row(self) -> nw.Expr:
        if self.volume is not None:
            volume = nw.col(self.volume).cast(nw.Float64)
            is_odd = (volume < 0) | ~(volume < _LARGEST)
            return _first({BLANK: volume.is_null(), UNREADABLE: is_odd, ZERO: volume == 0})
        columns = self.frame.collect_schema().names()
        if len(columns) == 1 or not all(map(self._is_text, columns)):
            return nw.lit(_KEPT)
        # Logs joined end to end repeat the header. Two cells tell it, and the rest stay unread.
        other = next(column for column in columns if column != self.item)
        is_header = (self._labels(self.item) == self.item) & (self._labels(other) == other)
        return _first({REPEATED_HEADER: is_header})

    def _with_keys(self, counted: nw.LazyFrame[Any]) -> nw.LazyFrame[Any]:
        name, reason = nw.col("name"), nw.col("reason")
        if self.group is not None and self._is_text(self.group):
            counted = _keyed(counted, "group", "group_key")
        elif self.group is not None:
            counted = counted.with_columns(group_key=nw.col("group"))
        if self._is_text(self.item):
            counted = _keyed(counted, "name", "key")
            no_item = {NO_KEYWORD: name.str.contains(f"^(?:|{NOT_SET})$")}
            if self.volume is not None:
                no_item[REMAINDER] = name.str.contains(f"^{REMAINDER_WORDS}$")
        else:
            counted, no_item = counted.with_columns(key=name), {NO_KEYWORD: name.is_null()}
        return counted.with_columns(
            reason=nw.when(reason == _KEPT).then(_first(no_item)).otherwise(reason)
        )

    def _fetched(self, ties: nw.LazyFrame[Any]) -> list[Tie]:
        columns = ["reason", *self._groups, "volume", "name", "n_items", "n_rows"]
        table = ties.select(columns).head(limits.MAX_ROWS + 1).collect()
        limits.check_rows(len(table))
        return sorted(self._ties(table), key=lambda tie: (-tie.volume, tie.group, tie.name))

    def _ties(self, table: nw.DataFrame[Any]) -> Iterator[Tie]:
        for reason, *groups, volume, name, n_items, n_rows in rows_of_frame(table):
            group = text_of(groups[0]) if groups else ""
            yield Tie(reason, group, float(volume or 0), text_of(name), int(n_items), int(n_rows))


def _keyed(frame: nw.LazyFrame[Any], column: str, key: str) -> nw.LazyFrame[Any]:
    frame = frame.with_columns(stripped(nw.col(column))).with_columns(nw.col(column).alias(key))
    return with_one_spelling(frame, key)


def _first(reasons: dict[str, nw.Expr]) -> nw.Expr:
    """The first reason that holds."""
    found = nw.lit(_KEPT)
    for reason, holds in reversed(reasons.items()):
        found = nw.when(holds).then(nw.lit(reason)).otherwise(found)
    return found
