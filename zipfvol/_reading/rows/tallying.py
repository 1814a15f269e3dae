"""A raw log, with one event a row, counted by the items of one column."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from .. import limits
from ..cells.labels import Labels
from ..formats.grid import (
    DASH,
    Batch,
    Grid,
    Row,
    column_of,
    filled,
    is_comment,
    padded,
    texts_of,
    widths_of,
)
from ..options import Progress
from ..schema.roles import Field, Layout, Role
from .accounting import unaccounted_lines
from .entries import Entries
from .ledger import ADDED, NO_KEYWORD, REPEATED_HEADER
from .listing import BLANK_SHARE_THAT_MATTERS
from .occurrences import Occurrences
from .total_words import NOT_SET

_KEYS = (Role.GROUP, Role.FILTER)
_MIN_EVENTS_TO_JUDGE = 10
_MISSHAPEN_SHARE_THAT_MATTERS = 0.001
# A text whose fields have the W3C's names keeps its dashes too, as CloudFront's JSON does.
_W3C_FIELD = re.compile(r"(?:cs|sc)[-(]|[cs]-ip$|x-edge-")
# A comment, which has a space as no hashtag does; a code fence; a database's count of its rows.
_NOTE = re.compile(r"#.*\s|```|\(\d+ rows?\b")


@dataclass
class Tally:
    """The events of one or more tables."""

    progress: Progress
    n_rows: int = 0
    events: Occurrences = field(default_factory=Occurrences)  # by item, and by its `fields`
    fields: list[Field] = field(default_factory=list)
    dropped: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)
    no_values: set[str] = field(default_factory=set)

    def add(self, grid: Grid, layout: Layout) -> list[str]:
        """Count a table's rows. Returns warnings about it."""
        (item,), width = layout.columns(Role.ITEM), len(layout.header)
        self.fields = [(role, n) for role in _KEYS for n in range(len(layout.columns(role)))]
        columns = [item, *(layout.columns(role)[n] for role, n in self.fields)]
        n_rows = n_misshapen = 0
        for batch in grid.batches(layout.first_row):
            n_rows += len(batch)
            self.progress(f"Counted {self.n_rows + n_rows:,} rows")
            if widths_of(batch) != {width}:
                n_misshapen += sum(_is_misshapen(row, width, item) for row in batch)
                lacks_item = [len(row) <= item or _is_note(row, width) for row in batch]
                batch = self._without(batch, lacks_item, NO_KEYWORD)
                if max(columns) > item:  # an event whose row ends before its group has a blank one
                    batch = [padded(row, width) for row in batch]
            texts = [texts_of(column_of(batch, at), grid.format) for at in columns]
            # Logs joined end to end repeat the header. In one column, that may be a query.
            if width > 1 and layout.name_of(Role.ITEM) in texts[0]:
                is_header = [texts_of(row, grid.format) == layout.header for row in batch]
                batch = self._without(batch, is_header, REPEATED_HEADER)
                texts = [texts_of(column_of(batch, at), grid.format) for at in columns]
            self.events.add(texts)
            limits.check_rows(self.events.n_merged_keys)
        self.n_rows += n_rows
        self.dropped.update(grid.skipped.reasons)
        self.no_values.update(grid.format.no_values)
        if grid.format.encoding and any(map(_W3C_FIELD.match, layout.header)):
            self.no_values.add(DASH)
        warnings = unaccounted_lines(grid, layout.first_row + n_rows)
        if grid.format.is_text and n_misshapen > _MISSHAPEN_SHARE_THAT_MATTERS * n_rows:
            warnings.append(
                f"{n_misshapen:,} of its {n_rows:,} rows have too many or too few cells, so their "
                "items may be cut short or missing. A cell may hold the separator without quotes."
            )
        return warnings

    def _without(self, batch: Batch, is_dropped: list[bool], reason: str) -> Batch:
        self.dropped[reason] += sum(is_dropped)
        return [row for row, drop in zip(batch, is_dropped, strict=True) if not drop]

    def entries(self, column: str) -> Entries:
        names, counts = self.events.result()
        limits.check_rows(len(counts))
        keywords, *groups = names or [Labels()]
        volumes = counts.astype(float)
        is_named = np.ones(len(volumes), dtype=bool)
        no_item = "|".join(["", NOT_SET, *map(re.escape, sorted(self.no_values))])
        is_named[list(keywords.matching(no_item))] = False
        n_keys, n_events = int(is_named.sum()), int(volumes[is_named].sum())
        n_blank = int(volumes.sum()) - n_events
        # An item that is seen once in each of two groups is seen twice.
        has_repeats = n_events > n_keys or (bool(groups) and len({*keywords}) < len(keywords))
        self.warnings += check_events(column, n_events, n_blank, has_repeats)
        dropped = {NO_KEYWORD: n_blank, ADDED: n_events - n_keys}
        entries = Entries(
            keywords,
            volumes,
            carried=dict(zip(self.fields, groups, strict=False)),
            dropped=self.dropped + Counter(dropped),
            warnings=self.warnings,
        )
        return entries.selected(is_named)


def check_events(column: str, n_events: int, n_blank: int, has_repeats: bool) -> list[str]:
    """Refuses a log with no items, and returns any warnings about one."""
    if not n_events:
        raise ValueError(f"The column {column!r} is empty.")
    warnings = []
    if n_blank > BLANK_SHARE_THAT_MATTERS * (n_rows := n_blank + n_events):
        warnings.append(
            f"{n_blank:,} of its {n_rows:,} rows have no item in {column!r}, and were not counted."
        )
    if not has_repeats and n_events >= _MIN_EVENTS_TO_JUDGE:
        warnings.append(f"Nothing in {column!r} occurs twice, so its rows are probably not events.")
    return warnings


def _is_note(row: Row, width: int) -> bool:
    """A line that is no event, though it fills the first column."""
    return len(row) < width and isinstance(row[0], str) and bool(_NOTE.match(row[0]))


def _is_misshapen(row: Row, width: int, item: int) -> bool:
    is_short = len(row) <= item and bool(filled(row)) and not is_comment(row)
    return is_short or (len(row) > width and bool(filled(row[width:])))
