"""One table that an engine wrote as a folder of parts."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Iterator
from os.path import commonprefix
from pathlib import PurePosixPath
from urllib.parse import unquote

from ..cells.numbers import looks_numeric
from ..options import Options
from .frames import PARQUET
from .grid import Batch, Grid, Lines, filled

PARTITION = re.compile(r"(\w+)=(.*)")  # a folder's name, which gives a column and its value
_PART = re.compile(r"part[-._]?(?:[mr]-)?\d|\d+\.part\b")  # as Hadoop, Spark and Dask name them
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"
_TIMES = {"date", "year", "month", "week", "day", "hour"}
_UNFINISHED = "_temporary"  # what failed tasks leave, whatever the parts are called


def may_be_part(name: str) -> bool:
    is_named = name.endswith(".parquet") or _PART.match(PurePosixPath(name).name)
    return bool(is_named or _partitions(name))


def are_skipped(names: list[str]) -> list[bool]:
    """Among parts, engines pass over the names that start with _ or a dot. People do not."""
    paths = [PurePosixPath(name).parts for name in names]
    n_shared = len(commonprefix([path[:-1] for path in paths]))
    are_hidden = [any(each[0] in "_." for each in path[n_shared:]) for path in paths]
    shown = (name for name, is_hidden in zip(names, are_hidden, strict=True) if not is_hidden)
    if any(map(may_be_part, shown)):
        return are_hidden
    return [_UNFINISHED in path[n_shared:] for path in paths]


def _partitions(name: str) -> dict[str, str]:
    matches = filter(None, map(PARTITION.fullmatch, PurePosixPath(name).parts[:-1]))
    return {
        key: unquote(value).replace(_NO_VALUE, "") for key, value in (m.groups() for m in matches)
    }


def with_partition_columns(grid: Grid, name: str, options: Options) -> Grid:
    """The values in the names of a part's folders, as further columns under its header."""
    header = grid.preview[0] if grid.preview else []
    added = {key: value for key, value in _partitions(name).items() if key not in header}
    added = {key: value for key, value in added.items() if _is_wanted(key, value, options)}
    if not (added and _starts_with_header(grid)):
        return grid

    def batches() -> Iterator[Batch]:
        yield [[*header, *added]]
        for batch in grid.batches(1):
            yield [[*row, *added.values()] if len(row) == len(header) else row for row in batch]

    return grid.with_batches(batches())


def _is_wanted(key: str, value: str, options: Options) -> bool:
    """A log is slow to rewrite, and in a list a number such as shard=3 could pass for a volume."""
    named = (options.tally, options.keyword_column, options.volume_column, *options.further_columns)
    if key.casefold() in (str(each).casefold() for each in named):
        return True
    return options.tally is None and (key.casefold() in _TIMES or not value.isdecimal())


def with_parts_joined(grids: list[Grid], has_header: Callable[[Grid], bool]) -> list[Grid]:
    tables: dict[Hashable, list[Grid]] = {}
    for grid in grids:
        tables.setdefault(_table_of(grid), []).append(grid)
    return [
        _joined(parts, has_header(parts[0])) if parts[1:] else parts[0] for parts in tables.values()
    ]


def _table_of(grid: Grid) -> Hashable:
    if grid.format.name == PARQUET:
        return tuple(grid.preview[0])
    if not (grid.sheet and any(map(filled, grid.preview)) and may_be_part(grid.sheet)):
        return grid
    if _PART.match(PurePosixPath(grid.sheet).name) or not _starts_with_header(grid):
        return grid.format.name
    return tuple(grid.preview[0])  # a folder's name alone does not show that its files are alike


def _starts_with_header(grid: Grid) -> bool:
    first = grid.preview[0] if grid.preview else []
    return grid.format.has_fields or (bool(filled(first)) and not any(map(looks_numeric, first)))


def _joined(parts: list[Grid], has_header: bool) -> Grid:
    lines = Lines() if all(part.lines for part in parts) else None
    name = f"{parts[0].sheet} and {len(parts) - 1:,} more"
    grid = Grid(_batches(parts, lines, has_header), parts[0].format, name)
    grid.lines = lines
    return grid


def _batches(parts: list[Grid], lines: Lines | None, has_header: bool) -> Iterator[Batch]:
    header = list(parts[0].preview[0]) if has_header else None
    for part in parts:
        repeats_header = part is not parts[0] and list(part.preview[0]) == header
        yield from part.batches(int(repeats_header))
        if lines and part.lines:
            lines.count += part.lines.count - repeats_header
            lines.n_within_cells += part.lines.n_within_cells
