"""The groups of one list. They add up to it, unless some items are in several."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._estimators.inputs import interval_quantiles
from .._estimators.meta import VolumeEstimator
from .._numerics.raking import shared_out
from .._numerics.sample import Floats, GroupRows
from .._numerics.target import VOLUME, Target
from .._numerics.units import ROUND_OFF
from .._reading.cells.labels import numbered
from .._reading.data import VolumeData
from .._reading.options import Progress
from .figures import in_input_unit
from .ranking import ranked, run_each, unranked
from .results import MIN_OWN_ITEMS, Answer, ThresholdRow

MAX_GROUPS = 20_000  # a minute of work, or an hour where each is extended to a whole log
_BLANK = "(blank)"


def with_groups(
    whole: Answer, model: VolumeEstimator, rows: GroupRows, n_jobs: int | None, progress: Progress
) -> Answer:
    rows = _by_name(rows).with_equal_rows_joined()
    minimums = [row.min_volume for row in whole.estimates]
    thresholds = np.array(in_input_unit(minimums, whole.scale))
    by_group = model.estimator_._by_group(rows, thresholds)
    scales = np.array([[target.of(whole.scale)] for target in Target])
    quantiles = interval_quantiles(whole.confidence_level)

    def summarise(group: int) -> tuple[Floats, Floats]:
        added, draws = by_group.added_and_draws(group)
        figures = np.array([added, *np.quantile(draws, quantiles, axis=-1)]) * scales
        return figures, draws[VOLUME, 0].copy()

    summaries = run_each(summarise, range(len(rows.names)), n_jobs, progress)
    # Each of these has the shape (groups, 2, thresholds).
    added, low, high = np.stack([figures for figures, _ in summaries], axis=1)
    held = by_group.held * scales
    totals = np.array([[row.bounded(target) for row in whole.estimates] for target in Target])
    lacking = totals[..., 0] - held.sum(axis=0)
    repeated = _counted_more_than_once(rows, whole.data)
    if not repeated:
        middle = held + shared_out(lacking, added, held)
    else:
        if VOLUME not in repeated and thresholds[0] <= min(rows.volumes.min(), 1):
            added[:, VOLUME] *= max(lacking[VOLUME, 0], 0) / (added[:, VOLUME, 0].sum() or 1)
        # No group has more than the whole.
        caps = np.maximum(np.moveaxis(totals, -1, 0)[:, None], held)
        middle, low, high = np.minimum([held + added, low, high], caps)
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
