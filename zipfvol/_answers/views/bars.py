"""Listed and estimated volume as horizontal bars, which the page draws itself."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from ..._numerics.target import VOLUME
from ..results import Answer, Band, Bounded, Overlap, OverlapBand
from .wording import band_names, ranked_name, shown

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
    by_list: tuple[float, ...] = ()  # what each of several lists holds


def of_bands(bands: list[Band], overlap: Overlap | None) -> list[Bar]:
    """The largest items first."""
    names = band_names([band.min_volume for band in bands]) if bands else []
    bars = _bars(
        [(n, band.listed_volume, band.volume) for n, band in zip(names, bands, strict=True)]
    )
    if overlap:
        bars = list(map(_with_lists, bars, overlap.bands))
    return bars[::-1]


def _with_lists(bar: Bar, band: OverlapBand) -> Bar:
    shares = (volume / (band.listed_volume or 1) for volume in band.volume_by_list)
    return replace(bar, by_list=tuple(round(share * bar.listed, 2) for share in shares))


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
