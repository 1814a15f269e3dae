"""When a list can be taken for part of a larger log, and how far that was tested."""

from __future__ import annotations

from .._checks import check_number
from .._notices import refusal
from .._numerics.adaptive.origins import Origin
from .._numerics.growth.growing import Growth
from .._numerics.population.population import Population

_MAX_TIMES = 1e9  # a part in a billion says nothing of the whole
_LEAST_TESTED_SHARE, _MOST_TESTED_PERIODS = 0.001, 18


def growth_of(sample_share: float | None, periods: float | None) -> Growth | None:
    if sample_share is None and periods is None:
        return None
    share = 1.0 if sample_share is None else sample_share
    growth = Growth(
        check_number("sample_share", share, 0, 1, include_high=True),
        check_number("periods", 1.0 if periods is None else periods, 0),
    )
    if growth.periods < 1:
        raise ValueError(
            f"periods must be 1 or more, got {periods:g}. It is the length of the full log "
            "divided by the length that was counted: 12 to go from a month to a year."
        )
    if growth.times > _MAX_TIMES:
        raise ValueError(
            f"The full log would be {growth.times:.3g} times as large as the part that was "
            f"counted, which is over the limit of {_MAX_TIMES:,.0f}."
        )
    return growth


def require_counted(sample_share: float | None, origin: Origin, is_whole: bool) -> None:
    option = "{Periods}" if sample_share is None else "{Sample_share}"
    if not origin.counts_events:
        raise refusal(
            "",
            f"{option} is for counted events, and these volumes were assumed to be a keyword "
            "tool's averages. To change their unit, use {scale}. If they are counts, set {origin} "
            "to 'query-log' or 'other'.",
        )
    if not is_whole:
        raise refusal(
            "",
            f"{option} needs each item's exact count, and these volumes are rounded or are not "
            "whole numbers. To change their unit, use {scale}.",
        )


def growth_warnings(growth: Growth, in_hand: Population) -> list[str]:
    warnings = []
    if in_hand.is_complete and in_hand.listed.highest == 1:
        warnings.append(
            "No item occurs twice in the part of the log that was counted, so the data give only "
            "bounds. The full log has at most one item for each event, and if it had far fewer "
            "items, some would have been seen twice. Quote the interval and not the estimate."
        )
    if growth.sample_share < _LEAST_TESTED_SHARE:
        warnings.append(
            f"The intervals were tested on samples down to 1 in {1 / _LEAST_TESTED_SHARE:,.0f}, "
            "and this one is smaller. It says little about the rare items of the full log."
        )
    if growth.periods > _MOST_TESTED_PERIODS:
        warnings.append(
            f"The intervals were tested on logs up to {_MOST_TESTED_PERIODS} times as long as the "
            f"part that was counted, and this one is {growth.periods:,g} times as long."
        )
    return warnings
