"""A raw log, with one event a row, counted by the items of one column."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np

from . import columns, limits, sources
from .containers import choose, grids_of, head_of, is_text
from .decoding import find_encoding, text_blocks
from .delimited import text_grid
from .entries import ADDED, Entries
from .grid import Column, Grid, Options, column_of, filled, is_comment, text_of, widths_of
from .labels import Labels
from .layout import Layout, chosen_header_index, header_and_body
from .loading import is_stream_or_file, opened, put_back
from .records import json_lines_grid, looks_like_json

_START = 1 << 20  # bytes from which the format is judged


@contextmanager
def log_grid(given: Any, options: Options) -> Iterator[Grid]:
    """Text is streamed, so that a log may be of any length."""
    if not is_stream_or_file(given):
        yield choose(grids_of(given, options), options)[0]
        return
    with opened(given) as stream:
        start = stream.read(_START)
        whole = put_back(start, stream)
        if is_text(start):
            encoding = find_encoding(start, options.encoding)
            blocks = text_blocks(whole, encoding, bool(options.encoding))
            head = head_of(start, encoding)
            if not looks_like_json(head):
                yield text_grid(blocks, encoding, options)
                return
            if head.lstrip().startswith("{") and head.partition("\n")[0].rstrip().endswith("}"):
                yield json_lines_grid(blocks, encoding, options)
                return
        yield choose(grids_of(whole, options), options)[0]


def tally(grid: Grid, wanted: Column, options: Options) -> tuple[Layout, Entries]:
    at = _header_index(grid, wanted, options)
    header, _ = header_and_body(grid.preview, at)
    column = columns.chosen(header, wanted, "tally")
    group = None if options.by is None else columns.chosen(header, options.by, "grouping")
    source = sources.identify([header[column], "count"]) or sources.COUNTS
    layout = Layout(header, at + 1, replace(source, repeats="parts"), None, column, group=group)

    last = max(column, group or 0)
    events: Counter[Any] = Counter()
    n_rows = 0
    for batch in grid.batches(layout.first_row):
        rows = batch if min(widths_of(batch)) > last else [row for row in batch if len(row) > last]
        items = map(text_of, column_of(rows, column))
        groups = repeat("") if group is None else map(text_of, column_of(rows, group))
        events.update(zip(items, groups, strict=False))
        n_rows += len(batch)
        limits.check_rows(len(events))
    counted = [(*names, n) for names, n in events.items() if names[0]]
    if not counted:
        raise ValueError(f"The column {header[column]!r} is empty.")
    keywords, group_names, counts = map(list, zip(*counted, strict=True))
    dropped = Counter({"no keyword": n_rows - sum(counts), ADDED: sum(counts) - len(counts)})
    volumes = np.array(counts, dtype=float)
    return layout, Entries(
        Labels(keywords),
        volumes,
        groups=None if group is None else Labels(group_names),
        dropped=dropped,
    )


def _header_index(grid: Grid, wanted: Column, options: Options) -> int:
    """The row that names the column, or -1. In a log, any other row could be an event."""
    if grid.format.has_fields:
        return 0
    if options.header_row is not None:
        return chosen_header_index(grid.preview, options.header_row)
    rows = [(at, cells) for at, row in enumerate(grid.preview) if (cells := filled(row))]
    if not rows:
        raise ValueError("The file is empty.")
    first, cells = next(((at, cells) for at, cells in rows if not is_comment(cells)), rows[0])
    if str(wanted).isdecimal():
        return first if len(cells) > 1 and any(map(sources.is_known, cells)) else -1
    name = str(wanted).strip().casefold()
    return next((at for at, cells in rows if name in map(str.casefold, cells)), first)
