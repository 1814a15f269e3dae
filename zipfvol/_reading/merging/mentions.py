"""The rows that mention an item again."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import replace

import numpy as np

from ..._numerics.sample import Indices
from ..cells.labels import Labels
from ..rows.entries import Entries
from ..rows.ledger import Mask
from .fingerprints import Hashes, fingerprints, is_shared
from .spelling import spelling_rule

_ROWS_AT_ONCE = 2_000_000  # whose texts are held in memory


class Mentions:
    """Among the entries that have a keyword, which come first."""

    def __init__(self, entries: Entries, keeps_case: bool | None) -> None:
        self.entries, self._keywords = entries, entries.keywords or Labels()
        self.keeps_case, self.spelling = keeps_case, spelling_rule(keeps_case)
        self.hashes = fingerprints(self._keywords)
        self.is_kept = np.ones(len(entries.volumes), dtype=bool)
        self.merges: list[tuple[Indices, Indices, str]] = []  # first rows, later rows and why

    def later(self, hashes: Hashes, identity: Callable[[str], Hashable]) -> tuple[Indices, Indices]:
        """(first rows, later rows) of the kept rows that have one hash and one identity."""
        is_candidate = is_shared(hashes, self.is_kept[: len(hashes)])
        n_passes = -(-np.count_nonzero(is_candidate) // _ROWS_AT_ONCE)
        pairs = [np.zeros((2, 0), np.intp)]
        for remainder in range(n_passes):
            is_among = is_candidate & (hashes % np.uint64(n_passes) == remainder)
            pairs.append(self._pairs(hashes, identity, is_among))
        firsts, laters = np.concatenate(pairs, axis=1)
        return firsts, laters

    def _pairs(
        self, hashes: Hashes, identity: Callable[[str], Hashable], is_among: Mask
    ) -> Indices:
        rows = np.flatnonzero(is_among)
        keys = zip(self._keywords.where(is_among), hashes[rows].tolist(), strict=True)
        # Most repeats are spelled alike, so the slow identity is needed once a spelling.
        spellings: dict[tuple[str, int], int] = {}
        places = map(spellings.setdefault, keys, range(len(rows)))
        first_spelled = np.fromiter(places, np.intp, len(rows))
        identities: dict[Hashable, int] = {}
        first_of = np.arange(len(rows))
        first_of[list(spellings.values())] = [
            identities.setdefault((identity(keyword), hashed), place)
            for (keyword, hashed), place in spellings.items()
        ]
        firsts = rows[first_of[first_spelled]]
        return np.stack([firsts, rows])[:, firsts != rows]

    def merge(self, firsts: Indices, laters: Indices, reason: str) -> None:
        self.is_kept[laters] = False
        self.entries.dropped[reason] += len(laters)
        self.merges.append((firsts, laters, reason))

    def spellings(self) -> tuple[Labels, Indices]:
        """Every row's keyword, and the place in the result of the row that it was merged into."""
        rows = np.arange(len(self.is_kept))
        for firsts, laters, _ in self.merges:
            merged_into = np.arange(len(rows))
            merged_into[laters] = firsts
            rows = merged_into[rows]
        return self._keywords, (np.cumsum(self.is_kept) - 1)[rows]

    def result(self) -> Entries:
        has_all_keywords = len(self._keywords) == len(self.is_kept)
        entries = replace(self.entries, keywords=self._keywords if has_all_keywords else None)
        return entries.selected(self.is_kept)
