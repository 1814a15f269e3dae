"""The groups of one list, which add up to it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._estimators.inputs import interval_quantiles
from .._estimators.meta import VolumeEstimator
from .._numerics.raking import shared_out
from .._numerics.sample import Floats, Indices
from .._numerics.target import VOLUME, Target
from .._reading.cells.labels import numbered
from .._reading.data import VolumeData
from .._reading.options import Progress
from .figures import in_input_unit
from .fitting import Request
from .ranking import ranked, run_each, unranked
from .results import MIN_OWN_ITEMS, Group, ThresholdRow

MAX_GROUPS = 20_000  # a minute of work, or an hour where each is extended to a whole log
_BLANK = "(blank)"


def groups_of_list(
    model: VolumeEstimator,
    whole: tuple[ThresholdRow, ...],
    data: VolumeData,
    labels: Sequence[str],
    request: Request,
    n_jobs: int | None,
    progress: Progress,
) -> tuple[Group, ...]:
    names, members = _by_name(labels)
    minimums = [row.min_volume for row in whole]
    thresholds = np.array(in_input_unit(minimums, request.scale))
    by_group = model.estimator_._by_group(*data.histogram, members, thresholds)
    scales = np.array([[target.of(request.scale)] for target in Target])
    quantiles = interval_quantiles(request.confidence_level)

    def summarise(group: int) -> tuple[Floats, Floats]:
        added, draws = by_group.added_and_draws(group)
        figures = np.array([added, *np.quantile(draws, quantiles, axis=-1)]) * scales
        return figures, draws[VOLUME, 0].copy()

    summaries = run_each(summarise, range(len(names)), n_jobs, progress)
    # Each of these has the shape (groups, 2, thresholds).
    added, low, high = np.stack([figures for figures, _ in summaries], axis=1)
    held = by_group.held * scales
    totals = np.transpose([(row.count, row.volume) for row in whole])
    middle = held + shared_out(totals - held.sum(axis=0), added, held)
    # A group may get a sliver of an item that most of its own draws lack.
    bounded = np.stack([middle, np.minimum(low, middle), np.maximum(high, middle)], axis=-1)
    shown = _plain_sums(data, members, thresholds) * scales

    estimates = [
        tuple(map(ThresholdRow, minimums, *counts.T.tolist(), *volumes.T.tolist(), *sums.tolist()))
        for (counts, volumes), sums in zip(bounded, shown, strict=True)
    ]
    are_small = (np.bincount(members, data.histogram[1]) < MIN_OWN_ITEMS).tolist()
    groups = [
        unranked(name, rows, borrows_shape=is_small)
        for name, rows, is_small in zip(names, estimates, are_small, strict=True)
    ]
    return ranked(groups, np.array([draws for _, draws in summaries]), request.confidence_level)


def _by_name(labels: Sequence[str]) -> tuple[list[str], Indices]:
    """The groups in the order of their names, so that the order of the rows does not matter."""
    names, members = numbered(label or _BLANK for label in labels)
    if len(names) > MAX_GROUPS:
        raise ValueError(
            f"The grouping column has {len(names):,} values, over the limit of {MAX_GROUPS:,} "
            "groups. Choose a column of clusters, intents or countries."
        )
    order = sorted(range(len(names)), key=names.__getitem__)
    return sorted(names), np.argsort(order)[members]


def _plain_sums(data: VolumeData, members: Indices, thresholds: Floats) -> Floats:
    volumes, counts = data.histogram
    sums = [
        [np.bincount(members, counts * target.of(volumes) * (volumes >= t)) for t in thresholds]
        for target in Target
    ]
    return np.transpose(sums, (2, 0, 1))
