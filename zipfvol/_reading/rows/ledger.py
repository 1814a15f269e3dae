"""Which rows are still items, and how many were dropped for each reason."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ..._numerics.sample import Floats

TOTAL, SUBTOTAL, FOOTER = "total row", "subtotal row", "footer"
NO_KEYWORD, REMAINDER, ANONYMISED = "no keyword", "remainder row", "anonymised query"
ANOTHER_TABLE, REPEATED_HEADER = "another table", "repeated header"
ADDED, ZERO = "added to an earlier row", "zero volume"

Mask = NDArray[np.bool_]


class Ledger:
    def __init__(self, volumes: Floats, dropped: Counter[str]) -> None:
        self.volumes, self.dropped = volumes, dropped
        self.is_kept = np.ones(len(volumes), dtype=bool)

    def mask(self, rows: Iterable[int]) -> Mask:
        is_among = np.zeros_like(self.is_kept)
        is_among[list(rows)] = True
        return is_among

    def volume_of(self, rows: Mask) -> float:
        """Of those that are still kept."""
        return float(self.volumes.sum(where=rows & self.is_kept))

    def drop(self, rows: Mask, reason: str) -> float:
        """Returns the volume that went."""
        n_rows = int(np.count_nonzero(rows & self.is_kept))
        volume = self.volume_of(rows) if n_rows else 0.0
        self.dropped[reason] += n_rows
        self.is_kept &= ~rows
        return volume
