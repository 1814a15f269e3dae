"""A lazy frame as a file that was read, where its engine can give what reading its rows would."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import narwhals.stable.v2 as nw
import numpy as np

from ..._notices import about, as_notice, refusal
from ..._numerics.sample import GroupRows
from .. import limits
from ..cells.labels import Labels
from ..cuts import is_at_row_limit
from ..files import ReadFile
from ..formats.api_keys import API_KEYS
from ..formats.frames import FRAME, as_lazy, frame_grid
from ..formats.grid import Format, Grid
from ..merging.groups import numbered_groups
from ..merging.repeats import REPEATED
from ..merging.spelling import case_warnings
from ..options import Options
from ..rows.entries import Entries
from ..rows.ledger import ADDED, NO_KEYWORD
from ..rows.stated_totals import StatedTotal
from ..rows.tallying import check_events
from ..schema.layout import find_layout, find_log_layout
from ..schema.roles import Layout, Role
from .counting import Query, Tie
from .doubts import doubt, obstacle
from .keywords import Keywords
from .spelling import is_known_engine

_SHORT_LIST = 100_000  # rows; they take a few megabytes, and get every check of the reader
_FORMAT = Format(FRAME, has_fields=True)
# An export with these is read for more than its volumes.
_TELLING_ROLES = (Role.BOUNDS, Role.ITEM_COUNT, Role.ANONYMISED, Role.BID, Role.MONTH)

_Counted = tuple[Layout, Query, Entries]


@dataclass(frozen=True)
class CountedFrame:
    file: ReadFile
    keywords: Keywords | None  # None where they are too many to fetch
    groups: GroupRows | None


def read_in_engine(source: Any, options: Options, repeats: str | None) -> CountedFrame | None:
    """None where the frame has to be collected, or is no lazy frame."""
    frame = as_lazy(source)
    if frame is None or not is_known_engine(frame) or not _has_plain_names(frame):
        return None
    try:
        if options.tally is None:
            found = _count_list(frame, options, repeats)
        else:
            found = _count_log(frame, options) if repeats != "largest" else None
        if found is None:
            return None
        layout, query, entries = found
        groups = None if query.group is None else _group_rows(query, layout)
    except ValueError as error:
        raise ValueError(about(FRAME, error)) from error
    entries.warnings = [about(FRAME, each) for each in (*layout.warnings, *entries.warnings)]
    is_cut = options.tally is None and is_at_row_limit(entries)
    file = ReadFile(FRAME, _FORMAT, None, layout, entries, StatedTotal(), is_cut)
    keywords = Keywords(query, entries) if entries.weights.sum() <= limits.MAX_ROWS else None
    return CountedFrame(file, keywords, groups)


def _has_plain_names(frame: nw.LazyFrame[Any]) -> bool:
    names = frame.collect_schema().names()
    are_texts = all(isinstance(name, str) and name.lower() != API_KEYS for name in names)
    return are_texts and len(set(map(str.strip, names))) == len(names)


def _count_log(frame: nw.LazyFrame[Any], options: Options) -> _Counted | None:
    schema = frame.collect_schema()
    # A log's layout needs to know which columns hold numbers, so no row is fetched for that.
    kinds = [1 if dtype.is_numeric() else "text" for dtype in schema.values()]
    layout = find_log_layout(Grid([[schema.names(), kinds]], _FORMAT), options)
    if (query := _query(frame, layout, adds_repeats=True)) is None:
        return None
    ties = query.histogram()

    # What the items are, and so whether their case matters, shows in the names that came back.
    (item,) = layout.columns(Role.ITEM)
    rows = [[*kinds[:item], tie.name, *kinds[item + 1 :]] for tie in ties if not tie.reason]
    layout = find_log_layout(Grid([[schema.names(), *rows, kinds]], _FORMAT), options)
    if bool(layout.keeps_case) != query.keeps_case:
        may_differ = query.keeps_case or _has_several_spellings(ties)
        query = replace(query, keeps_case=bool(layout.keeps_case))
        ties = query.histogram() if may_differ else ties

    entries = _entries(layout, query, ties)
    n_events, n_blank = int(entries.weights @ entries.volumes), entries.dropped[NO_KEYWORD]
    has_repeats = n_events > entries.weights.sum()
    entries.warnings += check_events(layout.name_of(Role.ITEM), n_events, n_blank, has_repeats)
    return layout, query, entries


def _count_list(frame: nw.LazyFrame[Any], options: Options, repeats: str | None) -> _Counted | None:
    start = frame.head(_SHORT_LIST + 1).collect()
    if len(start) <= _SHORT_LIST:
        return None
    layout = find_layout(frame_grid(start.to_native()), options)
    adds = repeats == "add" if repeats else layout.repeats == "parts"
    if not _is_plain(layout) or (query := _query(frame, layout, adds)) is None:
        return None
    ties = query.histogram()
    has_repeats = any(tie.n_rows > tie.n_items for tie in ties if not tie.reason)
    can_be_collected = sum(tie.n_rows for tie in ties) <= limits.MAX_ROWS
    if cause := obstacle(ties, has_repeats and not (repeats or adds)):
        if can_be_collected:
            return None
        why = as_notice(cause)
        raise refusal(f"{why.finding} It has too many rows to be read row by row.", why.advice)
    first_volumes = start[query.volume or ""].cast(nw.Float64).to_numpy()
    if (finding := doubt(ties, first_volumes)) and can_be_collected:
        return None
    entries = _entries(layout, query, ties)
    if finding:
        entries.warnings.append(
            f"{finding} The list has too many rows to check that, so all were counted. Filter out "
            "any that are not items."
        )
    return layout, query, entries


def _is_plain(layout: Layout) -> bool:
    is_export = layout.source.origin in ("keyword-tool", "search-console") or layout.source.warning
    has_both = layout.columns(Role.ITEM) and layout.columns(Role.VOLUME)
    is_telling = layout.has_clicks_beside_impressions or any(map(layout.columns, _TELLING_ROLES))
    return bool(has_both) and not (is_export or is_telling)


def _query(frame: nw.LazyFrame[Any], layout: Layout, adds_repeats: bool) -> Query | None:
    """None where a column's cells need the reader's own parsing."""
    schema = frame.collect_schema()
    own_names = {name.strip(): name for name in schema}

    def columns(role: Role) -> list[str]:
        return [own_names[layout.header[at]] for at in layout.columns(role)]

    (item,), groups, volumes = map(columns, (Role.ITEM, Role.GROUP, Role.VOLUME))
    are_labels = not any(schema[name].is_nested() for name in (item, *groups))
    if not (are_labels and all(schema[name].is_numeric() for name in volumes)):
        return None
    group, volume = (next(iter(found), None) for found in (groups, volumes))
    dimensions = tuple(columns(Role.DIMENSION))
    return Query(frame, item, group, volume, dimensions, adds_repeats, bool(layout.keeps_case))


def _has_several_spellings(ties: list[Tie]) -> bool:
    return any(tie.n_spellings > tie.n_items for tie in ties if not tie.reason)


def _entries(layout: Layout, query: Query, ties: list[Tie]) -> Entries:
    kept, dropped = [tie for tie in ties if not tie.reason], Counter[str]()
    for tie in ties:
        if tie.reason:
            dropped[tie.reason] += tie.n_rows
        else:
            dropped[ADDED if query.adds_repeats else REPEATED] += tie.n_rows - tie.n_items
    volumes, counts = np.array([(tie.volume, tie.n_items) for tie in kept]).reshape(-1, 2).T
    names = Labels(tie.name for tie in kept)
    entries = Entries(None, volumes.copy(), counts.copy(), {(Role.ITEM, 0): names}, dropped=dropped)
    if layout.keeps_case is None and _has_several_spellings(ties):
        with_case = replace(query, keeps_case=True).histogram()
        n_with_case = sum(tie.n_items for tie in with_case if not tie.reason)
        entries.warnings += case_warnings(counts.sum(), n_with_case)
    return entries


def _group_rows(query: Query, layout: Layout) -> GroupRows:
    labels, *figures = zip(*query.group_histogram(layout.groups_keep_case), strict=True)
    names, groups = numbered_groups(labels, layout.groups_keep_case)
    return GroupRows(names, groups, *np.array(figures, dtype=float))
