"""The files' rows as one list, in which each item counts once."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._notices import Notice
from .._numerics.sample import Floats, GroupRows, Indices
from .cells.labels import Labels
from .files import ReadFile
from .merging.groups import group_rows, mean_prices
from .merging.joining import join
from .merging.mentions import Mentions
from .merging.overlap import MANY_SHARED, MEASURE_GAPS, seen_twice, shared_keywords
from .merging.repeats import Repeats, add_countries, merge_repeats
from .merging.variants import Merging, Variants, find_variants
from .rows.entries import Entries
from .rows.ledger import REPEATED_HEADER
from .schema.roles import Role
from .schema.sources import PLANNER


class Merger:
    """Merges each item's rows at once, and close variants when asked."""

    def __init__(self, files: list[ReadFile], repeats: str | None) -> None:
        self.layouts = layouts = [file.layout for file in files]
        are_events = all(layout.counts_events for layout in layouts)
        entries = join([file.entries for file in files], are_events)
        self._mentions = Mentions(entries, common([layout.keeps_case for layout in layouts]))
        self.spelling = self._mentions.spelling
        # Merging adds to the volumes in place, and groups and prices need them as they were.
        are_needed = entries.groups is not None or entries.numbers(Role.PRICE)
        self._own_volumes = entries.volumes.copy() if are_needed else entries.volumes
        known = Repeats(
            kind=common([layout.repeats for layout in layouts]),
            has_dimension=all(layout.columns(Role.DIMENSION) for layout in layouts),
            is_dated=all(layout.is_dated for layout in layouts),
            is_joined=len(files) > 1 or _has_several_tables(files[0]),
        )
        is_by_country = not repeats and known.kind == "copies" and add_countries(self._mentions)
        if len(files) > 1 and known.kind == "copies" and repeats != "add" and not is_by_country:
            self._mentions.entries.warnings += _overlap_warning(files)
        self._are_parts = merge_repeats(self._mentions, known, repeats)

    def merge_variants(self, merging: Merging) -> Variants:
        if self._are_parts and (merging == "auto" or not merging):
            return Variants()  # counts of events are equal only by chance
        is_from_planner = any(layout.source is PLANNER for layout in self.layouts)
        return find_variants(self._mentions, merging, is_from_planner)

    def entries(self) -> Entries:
        return self._mentions.result()

    def spellings(self) -> tuple[Labels, Indices]:
        """The keyword of every row, merged or not, and the place of its item among the entries."""
        return self._mentions.spellings()

    def prices(self) -> list[Floats]:
        """Each item's, from each column of prices. Its rows weigh by their volumes."""
        columns = self._mentions.entries.numbers(Role.PRICE)
        return [mean_prices(self.spellings()[1], self._own_volumes, each) for each in columns]

    def group_rows(self) -> GroupRows | None:
        keeps_case = all(layout.groups_keep_case for layout in self.layouts)
        return group_rows(self._mentions, self._own_volumes, keeps_case)


def common(facts: list[Any]) -> Any:
    """The fact that all files share, or None."""
    return facts[0] if len(set(facts)) == 1 else None


def _has_several_tables(file: ReadFile) -> bool:
    is_log = not file.layout.volume_name  # whose parts hold different events
    return bool(file.entries.dropped[REPEATED_HEADER]) and not is_log


def _overlap_warning(files: list[ReadFile]) -> list[str]:
    shares = shared_keywords([file.entries.keywords or Labels() for file in files])
    if shares.max() < MANY_SHARED:
        return []
    first, second = np.unravel_index(shares.argmax(), shares.shape)
    finding = seen_twice(files[first].name, files[second].name, shares.max())
    return [Notice(f"{finding} Each keyword counts once, with its largest volume.", MEASURE_GAPS)]
