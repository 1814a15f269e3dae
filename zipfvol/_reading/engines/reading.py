"""A lazy frame as a file that was read, where its engine can give what reading its rows would."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from .. import limits
from ..cells.labels import Labels
from ..cells.numbers import UNREADABLE
from ..cuts import is_at_row_limit
from ..files import ReadFile
from ..formats.api_keys import API_KEYS
from ..formats.frames import FRAME, as_lazy, frame_grid
from ..formats.grid import Format, Grid
from ..merging.repeats import REPEATED
from ..options import Options
from ..rows.entries import Entries
from ..rows.ledger import ADDED, NO_KEYWORD
from ..rows.listing import BLANK_SHARE_THAT_MATTERS
from ..rows.stated_totals import StatedTotal
from ..rows.sums import LABELLED_TOLERANCE
from ..rows.tallying import check_events
from ..rows.total_words import ends_in_total, is_only_total
from ..schema.layout import find_layout, find_log_layout
from ..schema.roles import Layout, Role
from .counting import Query, Tie
from .spelling import is_known_engine

_SHORT_LIST = 100_000  # rows; they take a few megabytes, and get every check of the reader
_N_LARGEST = 3  # among which a total would be
_FORMAT = Format(FRAME, has_fields=True)
# An export with these is read for more than its volumes.
_TELLING_ROLES = (Role.BOUNDS, Role.ITEM_COUNT, Role.ANONYMISED, Role.BID, Role.MONTH)


@dataclass(frozen=True)
class Keywords:
    """They stay in the engine unless they are asked for."""

    query: Query
    entries: Entries

    def __iter__(self) -> Iterator[str]:
        items = self.query.items()
        expected = np.repeat(self.entries.volumes, self.entries.weights.astype(int))
        if len(items) != len(expected) or not np.allclose([i.volume for i in items], expected):
            raise ValueError("The data frame has changed since it was counted. Read it again.")
        return (item.name for item in items)

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)  # an engine's connection cannot be pickled


def read_in_engine(
    source: Any, options: Options, repeats: str | None
) -> tuple[ReadFile, Keywords | None] | None:
    """None where the frame has to be collected, or is no lazy frame."""
    frame = as_lazy(source)
    if frame is None or not is_known_engine(frame) or not _has_plain_names(frame):
        return None
    try:
        if options.tally is None:
            found = _count_list(frame, options, repeats)
        else:
            found = _count_log(frame, options) if repeats != "largest" else None
    except ValueError as error:
        raise ValueError(f"{FRAME}: {error}") from error
    if found is None:
        return None
    layout, query, entries = found
    entries.warnings = [f"{FRAME}: {each}" for each in (*layout.warnings, *entries.warnings)]
    is_cut = options.tally is None and is_at_row_limit(entries)
    file = ReadFile(FRAME, _FORMAT, None, layout, entries, StatedTotal(), is_cut)
    return file, Keywords(query, entries) if entries.weights.sum() <= limits.MAX_ROWS else None


def _has_plain_names(frame: nw.LazyFrame[Any]) -> bool:
    names = frame.collect_schema().names()
    return all(isinstance(name, str) and name.lower() != API_KEYS for name in names)


def _count_log(frame: nw.LazyFrame[Any], options: Options) -> tuple[Layout, Query, Entries] | None:
    schema = frame.collect_schema()
    # A log's layout needs only to know which columns hold numbers, so no row is fetched for it.
    kinds = [1 if dtype.is_numeric() else "text" for dtype in schema.values()]
    layout = find_log_layout(Grid([[schema.names(), kinds]], _FORMAT), options)
    if (query := _query(frame, layout, adds_repeats=True)) is None:
        return None
    entries = _entries(query, query.histogram())
    n_items, n_events = entries.weights.sum(), entries.weights @ entries.volumes
    entries.warnings += check_events(layout.name_of(Role.ITEM), int(n_items), int(n_events))
    return layout, query, entries


def _count_list(
    frame: nw.LazyFrame[Any], options: Options, repeats: str | None
) -> tuple[Layout, Query, Entries] | None:
    start = frame.head(_SHORT_LIST + 1).collect()
    if len(start) <= _SHORT_LIST:
        return None
    layout = find_layout(frame_grid(start.to_native()), options)
    adds = repeats == "add" if repeats else layout.repeats == "parts"
    if not _is_plain(layout) or (query := _query(frame, layout, adds)) is None:
        return None
    ties = query.histogram()
    entries = _entries(query, ties)
    if obstacle := _obstacle(ties, entries, is_told=bool(repeats) or adds):
        if sum(tie.n_rows for tie in ties) > limits.MAX_ROWS:
            raise ValueError(f"{obstacle} It has too many rows to be read row by row.")
        return None
    return layout, query, entries


def _is_plain(layout: Layout) -> bool:
    is_export = layout.source.origin in ("keyword-tool", "search-console") or layout.source.warning
    has_both = layout.columns(Role.ITEM) and layout.columns(Role.VOLUME)
    is_telling = layout.has_clicks_beside_impressions or any(map(layout.columns, _TELLING_ROLES))
    return bool(has_both) and not (is_export or is_telling)


def _query(frame: nw.LazyFrame[Any], layout: Layout, adds_repeats: bool) -> Query | None:
    """None where a column's cells need the reader's own parsing."""
    schema = frame.collect_schema()
    places = (layout.column(role) for role in (Role.ITEM, Role.GROUP, Role.VOLUME))
    item, group, volume = (None if at is None else schema.names()[at] for at in places)
    are_labels = not any(schema[name].is_nested() for name in (item, group) if name is not None)
    if item is None or not are_labels or not (volume is None or schema[volume].is_numeric()):
        return None
    return Query(frame, item, group, volume, adds_repeats)


def _entries(query: Query, ties: list[Tie]) -> Entries:
    kept, dropped = [tie for tie in ties if not tie.reason], Counter[str]()
    for tie in ties:
        if tie.reason:
            dropped[tie.reason] += tie.n_rows
        else:
            dropped[ADDED if query.adds_repeats else REPEATED] += tie.n_rows - tie.n_items
    carried = {(Role.ITEM, 0): Labels(tie.name for tie in kept)}
    if query.group is not None:
        carried[Role.GROUP, 0] = Labels(tie.group for tie in kept)
    volumes, counts = np.array([(tie.volume, tie.n_items) for tie in kept]).reshape(-1, 2).T
    return Entries(None, volumes.copy(), counts.copy(), dict(carried), dropped=dropped)


def _obstacle(ties: list[Tie], entries: Entries, is_told: bool) -> str | None:
    """What only the rows themselves could settle, and what the user can do about it."""
    kept = [tie for tie in ties if not tie.reason]
    if not kept:
        return "No item has a volume above zero."
    listed = sum(tie.volume * tie.n_items for tie in kept)
    unnamed = sum(tie.volume * tie.n_items for tie in ties if tie.reason == NO_KEYWORD)
    is_sum = abs(2 * kept[0].volume - listed) <= LABELLED_TOLERANCE * listed / 2
    if is_sum or any(is_only_total(t.name) or ends_in_total(t.name) for t in kept[:_N_LARGEST]):
        return "One of its largest rows looks like a total. Filter that row out."
    if unnamed > BLANK_SHARE_THAT_MATTERS * (listed + unnamed):
        return "Rows with no item hold much of its volume, and may be totals. Filter them out."
    if entries.dropped[UNREADABLE]:
        return "Some volumes are negative or not numbers. Filter those rows out."
    if entries.dropped[REPEATED] and not is_told:
        return "Some items have several rows. Set the repeats option to 'add' or 'largest'."
    return None
