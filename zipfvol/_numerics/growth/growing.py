"""From the Population of the data in hand to that of the whole log."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..population.population import Population
from ..population.scale import BELOW_ONE_COUNT
from ..target import VOLUME
from .cells import COARSE, FINE, cell_starts, starts_up_to
from .extension import extend
from .mixture import Mixture
from .prior import WHOLE_LOGS, HistogramPrior
from .turnover import TURNOVER, Turnover


@dataclass(frozen=True)
class Growth:
    """How the whole relates to the data in hand, which may be a sample of one period."""

    sample_share: float = 1.0
    periods: float = 1.0
    prior: HistogramPrior = WHOLE_LOGS
    turnover: Turnover = TURNOVER

    @property
    def times(self) -> float:
        return self.periods / self.sample_share


_mixture = lru_cache(maxsize=4)(Mixture)  # which all the groups of a list share


def grow(in_hand: Population, growth: Growth, group: int | None = None) -> Population:
    """What the list lacks is filled in first, draw by draw. Each `group` has its own luck."""
    unit, highest = in_hand.scale.factor, max(in_hand.listed.highest, in_hand.edges[0])
    ratio = COARSE if in_hand.cells.any() else FINE
    totals = in_hand.draws(unit * starts_up_to(highest, ratio)[:-1, None])
    totals[VOLUME] /= unit
    cells = -np.diff(totals, axis=1, append=0).clip(max=0)
    for times, turnover in ((1 / growth.sample_share, None), (growth.periods, growth.turnover)):
        if times > 1:
            cells = extend(cells, _mixture(times, ratio), growth.prior, turnover, group)
    error = in_hand.scale_error
    return Population(
        in_hand.scale,
        replace(in_hand.listed, coverage=1.0),
        edges=cell_starts(cells.shape[1], ratio)[::-1] - BELOW_ONE_COUNT,
        # An empty cell on top answers every threshold beyond the grid.
        cells=np.pad(cells[:, ::-1], ((0, 0), (1, 0), (0, 0))),
        max_volume=in_hand.max_volume * growth.times,
        scale_error=error and replace(error, absolute_total=None),
        part=in_hand,
        times=growth.times,
    )
