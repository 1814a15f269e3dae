"""One table that an engine wrote as a folder of parts."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterator
from pathlib import PurePath

from .frames import PARQUET
from .grid import Batch, Grid, Lines

_PART = re.compile(r"part[-._]?(?:[mr]-)?\d")  # as Hadoop, Spark and Dask name them


def may_be_part(name: str) -> bool:
    return name.endswith(".parquet") or bool(_PART.match(PurePath(name).name))


def with_parts_joined(grids: list[Grid]) -> list[Grid]:
    tables: dict[Hashable, list[Grid]] = {}
    for grid in grids:
        tables.setdefault(_table_of(grid), []).append(grid)
    return [_joined(parts) if parts[1:] else parts[0] for parts in tables.values()]


def _table_of(grid: Grid) -> Hashable:
    if grid.format.name == PARQUET:
        return tuple(grid.preview[0])
    is_part = grid.sheet and grid.preview and may_be_part(grid.sheet)
    return grid.format.name if is_part else grid


def _joined(parts: list[Grid]) -> Grid:
    lines = Lines() if all(part.lines for part in parts) else None
    name = f"{parts[0].sheet} and {len(parts) - 1:,} more"
    grid = Grid(_batches(parts, lines), parts[0].format, name)
    grid.lines = lines
    return grid


def _batches(parts: list[Grid], lines: Lines | None) -> Iterator[Batch]:
    first_row = parts[0].preview[0]
    for part in parts:
        has_header = part is not parts[0] and part.preview[0] == first_row
        yield from part.batches(int(has_header))
        if lines and part.lines:
            lines.count += part.lines.count - has_header
            lines.n_within_cells += part.lines.n_within_cells
