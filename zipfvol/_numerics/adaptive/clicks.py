"""The items that a list lacks because it was cut by clicks and not by its volumes.

Above v impressions, the odds of an item being unlisted are

    odds * (v * click rate / (k - 1/2)) ** -click_power * u ** -share_power

where k is the clicks that it takes to be listed, and u the share of the list that lies above v.
The first ratio says how far a typical item's clicks are from the cut. At a given ratio, a list
with few rows so large is one whose clicks owe little to its impressions.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from ..evidence import ClickCut
from ..population.variates import strata
from ..sample import Floats

N_CLICK_VARIANTS = 31  # of the odds; enough for the 5% and 95% quantiles


@dataclass(frozen=True)
class ClickLaw:
    """From benchmarks/derive/origins.py."""

    odds: float
    click_power: float
    share_power: float
    spread: float  # of the log odds, between sites


# Beside each value is its range when one site at a time is held out.
CLICK_LAW = ClickLaw(
    odds=0.51,  # 0.45 to 0.67
    click_power=1.28,  # 1.15 to 1.36
    share_power=1.44,  # 1.09 to 1.53
    spread=1.1,  # 1.01 to 1.16
)


def unlisted_by_clicks(
    cut: ClickCut, edges: Floats, ranks: Floats, size: float, law: ClickLaw
) -> Floats:
    """Unlisted items above each of the descending edges, with a row for each variant."""
    odds_against_tie = 1 / cut.tie_share - 1
    lost_in_tie = odds_against_tie * (len(cut.tied) - np.searchsorted(cut.tied, edges))
    size = size + odds_against_tie * len(cut.tied)
    typical = short_of_clicks(cut, edges, ranks + lost_in_tie, size, law)
    return lost_in_tie + np.exp(law.spread * ndtri(strata(N_CLICK_VARIANTS)))[:, None] * typical


def short_of_clicks(
    cut: ClickCut, edges: Floats, ranks: Floats, size: float, law: ClickLaw
) -> Floats:
    """On a typical site, the items above each edge that had too few clicks to be listed."""
    if cut.lowest_clicks == 0:
        return np.zeros_like(edges)

    def short_of(clicks: float, volumes: Floats) -> Floats:
        listed = np.interp(-volumes, -edges, ranks)
        nearness = volumes * cut.click_rate / (clicks - 0.5)
        return listed * law.odds * nearness**-law.click_power * (listed / size) ** -law.share_power

    # Below `tie_from`, an item takes one more click.
    winning = np.maximum(edges, cut.tie_from)
    losing = short_of(cut.lowest_clicks + 1, edges) - short_of(cut.lowest_clicks + 1, winning)
    return np.maximum.accumulate(short_of(cut.lowest_clicks, winning) + losing.clip(0))
