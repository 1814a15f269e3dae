"""All the items behind a list: those that it shows, and draws of the others."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy.special import ndtri

from ..rounding.units import ROUND_OFF
from ..sample import Floats, Sample
from ..scaling import Figure, ScaleError, with_scale_error
from ..target import COUNT, VOLUME, Target
from .concentration import top_counts
from .listed import Listed, exactly_listed
from .scale import BELOW_ONE_COUNT, Scale, cell_middles
from .variates import as_all_draws, strata

_RANKED_BELOW = 10  # times the lowest listed volume; draws that are high there are high anywhere
_SPARE_LUCK = 2.5  # times a quantile's normal score, as any of many items may be the lucky one
_STEEPEST = 10  # no figure grows faster than this power of the log's length


@dataclass(frozen=True)
class Population:
    """Every figure is of the items at or above a threshold. Count and volume are on the first axis.

    The first cell of the grid holds all that lies above the first edge, where it is spread as the
    listed items are. Each other cell ends at its own edge.
    """

    scale: Scale
    listed: Listed
    edges: Floats  # descending
    cells: Floats  # draws of the unlisted items in each, shape (2, edges, draws)
    known: Mapping[Target, float] = field(default_factory=dict)  # totals of all items
    max_volume: float = np.inf  # where the largest item includes all others
    scale_error: ScaleError | None = None  # where known items gave the volumes their unit
    # In a longer log the listed items grow too, so they are in the cells and `listed` is a floor.
    part: Population | None = None  # that it has grown from
    times: float = 1.0

    def quantile(self, target: Target, thresholds: Floats, quantile: float = 0.5) -> Floats:
        """As that of `draws`, but from a sorted table, which is hundreds of times quicker."""
        return self._with_scale_error(partial(self._quantile, target), target, thresholds, quantile)

    def draws(self, thresholds: Floats) -> Floats:
        """Shape (2, rows, draws), for thresholds of the shape (rows, 1) or (rows, draws)."""
        in_unit = self.scale.in_unit(thresholds)
        edges = self.scale.edge_of(in_unit)
        counts, volumes = (self._from_draws(target, in_unit, edges) for target in Target)
        drawn = self._no_more_than_fit_in(counts, volumes, edges), volumes
        return np.array([self._with_listed(each, drawn[each], in_unit, edges) for each in Target])

    def volume_draws(self, thresholds: Floats) -> Floats:
        """The volumes of `draws`, without the work for its counts."""
        in_unit = self.scale.in_unit(thresholds)
        edges = self.scale.edge_of(in_unit)
        return self._with_listed(VOLUME, self._from_draws(VOLUME, in_unit, edges), in_unit, edges)

    def between(self, thresholds: Floats, quantiles: tuple[float, ...]) -> Floats:
        """Of the volume from each ascending threshold up to the next."""
        volumes = self.volume_draws(thresholds[:, None])
        bounds = np.quantile(-np.diff(volumes, axis=0, append=0), quantiles, axis=1).clip(0)
        if error := self.scale_error:  # roughly, as items also change their band
            bounds *= [[error.spread(each)] for each in quantiles]
        return bounds

    def unlisted_between(self, thresholds: Floats, quantiles: tuple[float, ...]) -> Floats:
        """The same of the unlisted items alone, shape (quantiles, 2, thresholds)."""
        thresholds = self.scale.in_unit(thresholds[:, None])
        edges, factor = self.scale.edge_of(thresholds), self.scale.factor
        above = [self._from_draws(each, thresholds, edges) * each.of(factor) for each in Target]
        return np.quantile(-np.diff(above, axis=1, append=0), quantiles, axis=2).clip(0)

    def top_count(self, shares: Floats, lowest: float, quantiles: tuple[float, ...]) -> Floats:
        """How many of the largest items hold each share of the volume from `lowest` up."""
        highest = 2 * max(self.listed.highest, self.edges[0]) * self.scale.factor
        counts = top_counts(self.draws, shares, lowest, highest)
        most = [[self._quantile(COUNT, np.array(lowest), each)] for each in quantiles]
        found = np.minimum(np.quantile(counts, quantiles, axis=1, method="nearest"), most)
        return np.ceil(found - np.minimum(found, 1) * ROUND_OFF)

    def held(self, target: Target, thresholds: Floats, quantile: float = 0.5) -> Floats:
        """Of the listed items alone, allowing for their rounding."""

        def held(at: Floats, quantile: float) -> Floats:
            in_unit = self.listed.held(target, self.scale.in_unit(at), quantile)
            return in_unit * target.of(self.scale.factor)

        return self._with_scale_error(held, target, thresholds, quantile)

    @property
    def is_complete(self) -> bool:
        return bool(self.known) and not self.cells.any()

    @cached_property
    def middles(self) -> Floats:
        return cell_middles(self.edges, self.scale.is_whole)

    def down_to(self, threshold: float) -> Population:
        """Without the cells that no threshold from that one up needs."""
        edge = self.scale.edge_of(self.scale.in_unit(np.array(threshold)))
        n_cells = max(np.count_nonzero(self.edges > edge) + 1, 2)
        return replace(self, edges=self.edges[:n_cells], cells=self.cells[:, :n_cells])

    def medians_alone(self) -> Population:
        """Far smaller, and right only for the quantile 0.5."""
        medians = self._table[..., [self._table.shape[-1] // 2]]
        listed = replace(self.listed, spread=self.listed.points, lowest=self.listed.points)
        part = self.part and self.part.medians_alone()
        return replace(self, listed=listed, cells=np.diff(medians, axis=1, prepend=0), part=part)

    def __getstate__(self) -> dict[str, Any]:
        """Without the tables, which are soon made again."""
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @cached_property
    def _above(self) -> Floats:
        """Each draw's totals above each edge."""
        above = self.cells.copy()
        for cell in range(1, above.shape[1]):  # several times quicker than cumsum on this axis
            above[:, cell] += above[:, cell - 1]
        return above

    @cached_property
    def _table(self) -> Floats:
        return np.sort(self._above)

    @cached_property
    def _listed_at_ends(self) -> Floats:
        """The listed totals above the first edge and above the last, shape (2, 2)."""
        return np.array([self.listed.held(target, self.edges[[0, -1]]) for target in Target])

    def _with_scale_error(
        self, figure: Figure, target: Target, thresholds: Floats, quantile: float
    ) -> Floats:
        error, scale = self.scale_error, self.scale
        if error and error.stderr and error.keeps_steps and quantile != 0.5:
            # A slight error must not carry a whole step of items across the threshold.
            in_unit = scale.in_unit(thresholds)
            edges = np.minimum(scale.edge_of(in_unit), in_unit) * scale.factor
            thresholds = np.where(in_unit <= self.listed.points.values[-1], edges, thresholds)
        return with_scale_error(figure, target, thresholds, quantile, error)

    def _offset(self, target: Target) -> float:
        """Interpolating the log of a total is exact for a power law, and this makes it a total."""
        listed = self._listed_at_ends[target, 1] / self.listed.coverage
        return float(listed or target.of(self.edges[-1]))

    @cached_property
    def _levels(self) -> Floats:
        """A normal score for each draw, by which it errs on the listed items as on the others."""
        cell = np.count_nonzero(self.edges[1:] > self.listed.points.values[0] / _RANKED_BELOW)
        volumes = self._above[VOLUME, cell]
        volumes = as_all_draws(volumes) if len(volumes) == 1 else volumes
        # Where nothing is unlisted, each group of a list must still err by itself.
        ties = np.random.default_rng(hash(self._offset(VOLUME))).random(len(volumes))
        return ndtri(strata(len(volumes)))[np.argsort(np.lexsort((ties, volumes)))]

    def _quantile(self, target: Target, thresholds: Floats, quantile: float) -> Floats:
        in_unit = self.scale.in_unit(thresholds)
        edges = self.scale.edge_of(in_unit)
        with np.errstate(over="ignore"):
            drawn = self._from_table(VOLUME, in_unit, edges, quantile)
            if target is COUNT:
                counts = self._from_table(COUNT, in_unit, edges, quantile)
                drawn = self._no_more_than_fit_in(counts, drawn, edges)
            listed = self.listed.total(target, in_unit, quantile)
            totals = self._total(target, listed, drawn, in_unit, edges)
            return self._near_part(target, thresholds, quantile, totals)

    def _near_part(
        self, target: Target, thresholds: Floats, quantile: float, totals: Floats
    ) -> Floats:
        """A slight growth is finer than the grid. It loses nothing, and can add only so much."""
        if self.part is None:
            return totals
        counts, unit = self.scale.in_unit(thresholds), self.scale.factor
        luck = _SPARE_LUCK * max(ndtri(quantile), 0) * np.sqrt(counts) * np.sqrt(self.times - 1)
        within_reach = np.maximum((counts - luck) / self.times, 1) * unit
        most = self.times**_STEEPEST * self.part._quantile(target, within_reach, quantile)
        if target is COUNT:
            volumes = self._quantile(VOLUME, thresholds, quantile) / unit
            most = self._no_more_than_fit_in(most, volumes, self.scale.edge_of(counts))
        least = self.part._quantile(target, thresholds, quantile)
        return np.maximum(np.minimum(totals, most), least)

    def _from_table(
        self, target: Target, thresholds: Floats, edges: Floats, quantile: float
    ) -> Floats:
        table, offset = self._table[target], self._offset(target)
        draw = round(quantile * (table.shape[-1] - 1))
        grid, depths = -np.log(self.edges), -np.log(edges)
        if self.part:  # its cells are narrow, and a bound takes the cautious end of its own
            cells = np.arange(len(grid))
            place = np.interp(depths, grid, cells)
            place = place if quantile == 0.5 else (np.floor if quantile < 0.5 else np.ceil)(place)
            return np.interp(place, cells, table[:, draw])
        logs = np.interp(depths, grid, np.log1p(table[:, draw] / offset))
        if np.any(depths > grid[-1]):
            # Past the grid, a quantile rises as fast as any below it, so that they never cross.
            last_rise = np.diff(np.log1p(table[-2:, : draw + 1] / offset), axis=0).max()
            logs = logs + last_rise * np.maximum(depths - grid[-1], 0) / (grid[-1] - grid[-2])
        return offset * np.expm1(logs) * self._share_of_head(target, thresholds, edges)

    def _from_draws(self, target: Target, thresholds: Floats, edges: Floats) -> Floats:
        above, offset = self._above[target], self._offset(target)
        place = np.interp(-np.log(edges), -np.log(self.edges), np.arange(len(self.edges)))
        cell = np.minimum(place.astype(int), len(self.edges) - 2)
        # One threshold for all draws takes whole rows, which is far quicker.
        picked = (
            above[at[:, 0]] if at.shape[1] == 1 else np.take_along_axis(above, at, axis=0)
            for at in (cell, cell + 1)
        )
        upper, lower = (np.log1p(each / offset) for each in picked)
        logs = upper + (place - cell) * (lower - upper)
        return offset * np.expm1(logs) * self._share_of_head(target, thresholds, edges)

    def _with_listed(
        self, target: Target, drawn: Floats, thresholds: Floats, edges: Floats
    ) -> Floats:
        if self.listed.is_certain:
            listed = self.listed.held(target, thresholds)
        else:
            listed = self.listed.draws(target, thresholds, self._levels)
        return self._total(target, listed, drawn, thresholds, edges)

    def _share_of_head(self, target: Target, thresholds: Floats, edges: Floats) -> Floats:
        if not (of_head := self._listed_at_ends[target, 0]):
            return 1.0 * (edges <= self.edges[0])
        return np.minimum(self.listed.held(target, thresholds) / of_head, 1)

    def _no_more_than_fit_in(self, counts: Floats, volumes: Floats, edges: Floats) -> Floats:
        """Each item has at least the threshold, which the spread within a cell does not know."""
        most = volumes / self.scale.least_volume(edges)
        return np.where(counts > most * (1 + ROUND_OFF), most, counts)

    def _total(
        self, target: Target, listed: Floats, drawn: Floats, thresholds: Floats, edges: Floats
    ) -> Floats:
        totals = np.maximum(listed, drawn) if self.part else listed + drawn
        if (known := self.known.get(target)) is not None:
            is_of_all = (edges <= self.scale.floor) & (thresholds <= self.listed.points.values[0])
            totals = np.where(is_of_all, known, np.minimum(totals, known))
        if target is VOLUME or self.scale.is_counted:  # each item has at least one count
            totals = np.minimum(totals, self.max_volume)
        return totals * target.of(self.scale.factor)


def complete_population(sample: Sample) -> Population:
    """Of a list that holds every item. It needs no fit, and has one draw with nothing in it."""
    floor = min(BELOW_ONE_COUNT, sample.values[0] / 2)
    scale = Scale(1.0 if sample.is_whole else None, sample.is_whole, sample.is_whole, floor)
    edges, nothing = np.array([sample.values[0], floor]), np.zeros((len(Target), 2, 1))
    listed = exactly_listed(sample.values, sample.counts)
    return Population(scale, listed, edges, nothing, {VOLUME: float(sample.volume_at(0))})
