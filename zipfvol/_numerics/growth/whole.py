"""The whole log behind a fitted list, at any threshold."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..adaptive.curves import Curves, between_cells
from ..adaptive.model import AdaptiveModel
from ..adaptive.shares import GroupModel
from ..adaptive.variates import as_all_draws
from ..sample import Floats, GroupRows
from ..target import Target
from .cells import cell_starts, cells_up_to, from_each_cell_up
from .extension import extend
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

    def of(self, totals: Floats, group: int | None = None) -> Floats:
        """The whole's totals from each cell up, given those of the data in hand."""
        draws = -np.diff(as_all_draws(totals), axis=1, append=0).clip(max=0)
        if self.sample_share < 1:
            draws = extend(draws, 1 / self.sample_share, self.prior, None, group)
        if self.periods > 1:
            draws = extend(draws, self.periods, self.prior, self.turnover, group)
        # An empty cell on top answers every threshold beyond the grid.
        return np.pad(from_each_cell_up(draws), ((0, 0), (0, 1), (0, 0)))


class WholeLog:
    """Answers as an AdaptiveModel does. What the list lacks is filled in first, draw by draw."""

    def __init__(self, model: AdaptiveModel, growth: Growth) -> None:
        self.model, self.growth, self.unit = model, growth, model.unit
        self.starts_in_hand = cell_starts(cells_up_to(model.listed.highest))[:-1]
        self._draws = growth.of(Curves(model).totals(self.starts_in_hand[:, None]))
        self._sorted = np.sort(self._draws)
        self.highest = cell_starts(self._draws.shape[1])[-1]

    def total(self, target: Target, thresholds: Floats, quantile: float = 0.5) -> Floats:
        totals = self._sorted[target, :, round(quantile * (self._sorted.shape[-1] - 1))]
        place = _place(self.model.in_unit(thresholds), len(totals))
        if quantile != 0.5:  # a bound takes the cautious end of its cell
            place = np.ceil(place) if quantile < 0.5 else np.floor(place)
        return np.interp(place, np.arange(len(totals)), totals) * target.of(self.unit)

    def totals(self, thresholds: Floats) -> Floats:
        """As `Curves.totals`."""
        return _totals_at(self._draws, thresholds)

    def keep_only_medians(self) -> None:
        self._draws = self._sorted = self._sorted[..., [self._sorted.shape[-1] // 2]]


class GroupsOfWhole:
    """Answers as a GroupModel does. Each group grows by its own small counts."""

    def __init__(self, whole: WholeLog, rows: GroupRows, thresholds: Floats) -> None:
        model = whole.model
        self._in_hand = GroupModel(model, rows, whole.starts_in_hand * model.unit)
        self._growth, self._thresholds = whole.growth, model.in_unit(thresholds)[:, None]
        self._units = np.array([target.of(model.unit) for target in Target])[:, None, None]
        self.held = np.zeros((len(rows.names), len(Target), len(thresholds)))

    def added_and_draws(self, group: int) -> tuple[Floats, Floats]:
        whole = self._growth.of(self._in_hand.draws(group) / self._units, group)
        draws = _totals_at(whole, self._thresholds) * self._units
        return np.median(draws, axis=-1), draws


def _place(thresholds: Floats, n_cells: int) -> Floats:
    return np.interp(np.ceil(thresholds), cell_starts(n_cells - 1), np.arange(n_cells))


def _totals_at(totals: Floats, thresholds: Floats) -> Floats:
    return between_cells(totals, _place(thresholds, totals.shape[1]))
