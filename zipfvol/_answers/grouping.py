"""The groups of one list. They add up to it, unless some items are in several."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from .._estimators.adaptive_fit import AdaptiveFit
from .._estimators.inputs import interval_quantiles
from .._numerics.population.raking import shared_out
from .._numerics.population.variates import as_all_draws
from .._numerics.rounding.units import ROUND_OFF
from .._numerics.sample import Floats, GroupRows
from .._numerics.scaling import bound_with_scale_error
from .._numerics.target import COUNT, VOLUME, Target
from .._reading.cells.labels import numbered
from .._reading.data import VolumeData, clues_of
from .._reading.options import Progress
from .figures import in_input_unit
from .ranking import ranked, run_each, unranked
from .results import MIN_OWN_ITEMS, Answer, ThresholdRow

MAX_GROUPS = 20_000  # minutes of work, and far more where each is extended to a whole log
_BLANK = "(blank)"


def with_groups(
    whole: Answer, fit: AdaptiveFit, rows: GroupRows, n_jobs: int | None, progress: Progress
) -> Answer:
    rows = _by_name(rows)
    minimums = [row.min_volume for row in whole.estimates]
    thresholds = np.array(in_input_unit(minimums, whole.scale))
    population_of = fit.groups(rows, thresholds[0])
    scales = np.array([[target.of(whole.scale)] for target in Target])
    quantiles = interval_quantiles(whole.confidence_level)
    scale_error = clues_of(whole.data).scale_error

    def summarise(group: int) -> tuple[Floats, Floats]:
        own, typical = population_of(group)
        figures = [
            [
                own.held(target, thresholds),
                typical.quantile(target, thresholds),
                *(
                    bound_with_scale_error(
                        partial(own.quantile, target), target, thresholds, quantile, scale_error
                    )
                    for quantile in quantiles
                ),
            ]
            for target in Target
        ]
        draws = as_all_draws(own.draws(thresholds[:1, None])[VOLUME, 0])
        return np.swapaxes(figures, 0, 1), draws

    summaries = run_each(summarise, range(len(rows.names)), n_jobs, progress)
    # Each of these has the shape (groups, 2, thresholds).
    held, typical, low, high = np.stack([figures for figures, _ in summaries], axis=1)
    totals = np.array([[row.bounded(target) for row in whole.estimates] for target in Target])
    repeated = _counted_more_than_once(rows, whole.data)
    middle = _estimates(fit, thresholds, totals[..., 0] / scales, held, typical, repeated)
    # No group has more than the whole, in its estimate or in either bound.
    own = np.stack([middle, low, high], axis=-1) * scales[..., None]
    middle, low, high = np.moveaxis(np.minimum(own, totals), -1, 0)
    # A group may get a sliver of an item that most of its own draws lack.
    bounded = np.stack([middle, np.minimum(low, middle), np.maximum(high, middle)], axis=-1)
    shown = _plain_sums(rows, thresholds) * scales

    estimates = [
        tuple(map(ThresholdRow, minimums, *counts.T.tolist(), *volumes.T.tolist(), *sums.tolist()))
        for (counts, volumes), sums in zip(bounded, shown, strict=True)
    ]
    are_small = (np.bincount(rows.groups, rows.counts) < MIN_OWN_ITEMS).tolist()
    groups = [
        unranked(name, its_rows, borrows_shape=is_small)
        for name, its_rows, is_small in zip(rows.names, estimates, are_small, strict=True)
    ]
    draws = np.array([draws for _, draws in summaries])
    details = replace(whole._details, repeated_in_groups=repeated)
    return replace(whole, groups=ranked(groups, draws, whole.confidence_level), _details=details)


def _estimates(
    fit: AdaptiveFit,
    thresholds: Floats,
    totals: Floats,
    held: Floats,
    typical: Floats,
    repeated: tuple[Target, ...],
) -> Floats:
    """Each group's `typical` figures, made to add up to the `totals` wherever they should."""
    scale = fit.population.scale
    least = scale.least_volume(scale.edge_of(scale.in_unit(thresholds))) * scale.factor
    # In a longer log the listed items move up, so they are no fixed part of a threshold's figure.
    fixed = np.zeros_like(held) if fit.growth else held
    added, lacking = (typical - fixed).clip(0), totals - fixed.sum(axis=0)
    if not repeated:
        added = shared_out(lacking, added, held)
    elif VOLUME not in repeated and scale.is_counted and least[0] <= scale.factor:
        # The groups split each item's events, and the lowest threshold leaves none of those out.
        added[:, VOLUME] *= max(lacking[VOLUME, 0], 0) / (added[:, VOLUME, 0].sum() or 1)
    # Counts and volumes were shared out apart, yet each item has at least the threshold.
    added[:, COUNT] = np.minimum(added[:, COUNT], added[:, VOLUME] / least * (1 + ROUND_OFF))
    return np.maximum(fixed + added, held)


def _by_name(rows: GroupRows) -> GroupRows:
    """The groups in the order of their names, so that the order of the rows does not matter."""
    names, places = numbered(name or _BLANK for name in rows.names)
    if len(names) > MAX_GROUPS:
        raise ValueError(
            f"The grouping column has {len(names):,} values, over the limit of {MAX_GROUPS:,} "
            "groups. Choose a column of clusters, intents or countries."
        )
    order = sorted(range(len(names)), key=names.__getitem__)
    return replace(rows, names=sorted(names), groups=np.argsort(order)[places][rows.groups])


def _counted_more_than_once(rows: GroupRows, data: VolumeData) -> tuple[Target, ...]:
    """The figures in which the listed groups add up to more than the list."""
    listed = zip(Target, (data.n_items, data.observed_volume), strict=True)
    return tuple(
        target
        for target, total in listed
        if rows.counts @ target.of(rows.volumes) > total * (1 + ROUND_OFF)
    )


def _plain_sums(rows: GroupRows, thresholds: Floats) -> Floats:
    terms = (rows.counts * target.of(rows.volumes) for target in Target)
    sums = [
        [np.bincount(rows.groups, each * (rows.volumes >= t)) for t in thresholds] for each in terms
    ]
    return np.transpose(sums, (2, 0, 1))
