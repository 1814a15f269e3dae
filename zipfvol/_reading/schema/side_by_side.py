"""Tables that share their rows, as when exports are pasted next to each other."""

from __future__ import annotations

from ..formats.grid import filled
from . import names, sources
from .columns import Columns
from .items import text_columns


def own_table(columns: Columns, volume: int | None) -> list[int]:
    """All columns, but for those of other tables than the volume's."""
    everything = list(range(len(columns.header)))
    blocks = _blocks(columns)
    own = next((block for block in blocks if volume in block), None)
    if volume is None or own is None or len(blocks) == 1:
        return everything
    if not any(map(columns.varies, text_columns(columns, own, volume))):
        return everything
    # An empty column may be a mere spacer. A block is a table if it has volumes of its own.
    volumes = {at for at in columns.numeric if not names.is_never_volume(columns.header[at])}
    if sources.is_volume_name(columns.header[volume]):
        volumes = {at for at in volumes if sources.is_volume_name(columns.header[at])}
    tables = (block for block in blocks if block is not own and not volumes.isdisjoint(block))
    others = {at for block in tables for at in block}
    return [at for at in everything if at not in others]


def _blocks(columns: Columns) -> list[list[int]]:
    """A block ends at an empty column, or where the names start again."""
    blocks: list[list[int]] = [[]]
    seen: dict[str, None] = {}
    for at, name in enumerate(columns.header):
        is_unnamed = not name or columns.first_row == 0 or name.startswith("Unnamed: ")
        is_gap = is_unnamed and not filled(columns.cells[at])
        # A measure's name also comes again within one table, once for each segment.
        starts_again = name in seen and (at not in columns.numeric or name == next(iter(seen)))
        if is_gap or (name and starts_again):
            blocks.append([])
            seen = {}
        if not is_gap:
            blocks[-1].append(at)
            seen[name] = None
    return [block for block in blocks if block]
