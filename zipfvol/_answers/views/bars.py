"""Listed and estimated volume as horizontal bars, which the page draws itself."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ..._numerics.target import VOLUME
from ..._text import rounded
from ..results import Answer, Band, Bounded
from .wording import ranked_name, shown

MAX_GROUPS_DRAWN = 25
_ROOM_FOR_INTERVALS = 1.5  # times the longest bar; a wider interval would squash every bar


@dataclass(frozen=True)
class Bar:
    """Lengths are percentages of the chart's width."""

    label: str
    figure: str
    interval: str
    listed: float
    total: float
    low: float
    high: float
    is_cut_off: bool  # the interval goes on past the edge


def of_bands(bands: list[Band]) -> list[Bar]:
    """The largest items first."""
    starts = [rounded(band.min_volume, 6) for band in bands]
    ends = [*(f"to under {start}" for start in starts[1:]), "and up"]
    parts = [
        (f"{start} {end}", band.listed_volume, band.volume)
        for start, end, band in zip(starts, ends, bands, strict=False)
    ]
    return _bars(parts[::-1])


def of_groups(answer: Answer) -> list[Bar]:
    groups = enumerate(answer.groups[:MAX_GROUPS_DRAWN], 1)
    rows = ((ranked_name(rank, group), group.estimates[0]) for rank, group in groups)
    return _bars([(name, row.listed_volume, row.bounded(VOLUME)) for name, row in rows])


def _bars(parts: list[tuple[str, float, Bounded]]) -> list[Bar]:
    longest = max((volume.estimate for *_, volume in parts), default=0)
    if not 0 < longest < math.inf:
        return []
    width = min(max(volume.high for *_, volume in parts), _ROOM_FOR_INTERVALS * longest)
    bars = []
    for label, listed, volume in parts:
        listed, total, low, high = (
            round(100 * min(length / width, 1), 2)
            for length in (min(listed, volume.estimate), *volume)
        )
        bars.append(Bar(label, *shown(volume), listed, total, low, high, volume.high > width))
    return bars
