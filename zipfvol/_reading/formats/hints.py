"""What the formats are told by the stages that know more."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..options import Options
from .grid import Row

NAMES_ITEM, NAMES_VOLUME, NAMES_BOTH = 1, 2, 3  # strengths of a header


@dataclass(frozen=True)
class Hints:
    options: Options
    header_strength: Callable[[Row], int]  # one of the above, or 0 for a row that names nothing

    @property
    def is_log(self) -> bool:
        return self.options.tally is not None


def strongest(rows: Iterable[Row], header_strength: Callable[[Row], int]) -> tuple[int, int]:
    """The index and the strength of the first row that no other beats as a header."""
    best = 0, 0
    for at, strength in enumerate(map(header_strength, rows)):
        best = (at, strength) if strength > best[1] else best
        if strength == NAMES_BOTH:
            break
    return best
