"""Groups side by side: the parts of one list, or several files."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import astuple
from typing import Any

import numpy as np
from joblib import Parallel, delayed
from scipy.special import ndtri

from .._estimators.inputs import interval_quantiles
from .._estimators.meta import VolumeEstimator
from .._numerics.adaptive.variates import N_DRAWS, normal
from .._numerics.sample import Floats, Indices
from .._reading.cells.labels import numbered
from .._reading.data import VolumeData
from .figures import Group, Row, in_input_unit
from .fitting import Progress, Question

MAX_GROUPS = 20_000  # about ten minutes of work
MIN_OWN_ITEMS = 30  # fewer say next to nothing about a slope
_BLANK = "(blank)"


def run_each(
    work: Callable[[Any], Any], tasks: Sequence[Any], n_jobs: int | None, progress: Progress
) -> list[Any]:
    results = []
    parallel = Parallel(n_jobs=n_jobs, prefer="threads", return_as="generator")
    for result in parallel(map(delayed(work), tasks)):
        results.append(result)
        progress(f"Group {len(results):,} of {len(tasks):,}")
    return results


def groups_of_list(
    model: VolumeEstimator,
    whole: tuple[Row, ...],
    data: VolumeData,
    labels: Sequence[str],
    question: Question,
    n_jobs: int | None,
    progress: Progress,
) -> tuple[Group, ...]:
    names, members = _by_name(labels)
    if len(names) > MAX_GROUPS:
        raise ValueError(
            f"The grouping column has {len(names):,} values, over the limit of {MAX_GROUPS:,} "
            "groups. Choose a column of clusters, intents or countries."
        )
    minimums = [row.min_volume for row in whole]
    thresholds = np.array(in_input_unit(minimums, question.scale))
    listed, draws_of = model.estimator_._divide(*data.histogram, members, thresholds)
    scales = np.array([[1], [question.scale]])  # of the count and the volume
    quantiles = (0.5, *interval_quantiles(question.confidence_level))

    def summarise(group: int) -> tuple[Floats, Floats]:
        draws = draws_of(group) * scales[..., None]
        return np.quantile(draws, quantiles, axis=-1), draws[1, 0].copy()

    summaries = run_each(summarise, range(len(names)), n_jobs, progress)
    # Each of these has the shape (groups, 2, thresholds).
    medians, low, high = np.stack([bounds for bounds, _ in summaries], axis=1)
    medians = _adding_up_to(whole, listed * scales, medians)
    bounded = np.stack([medians, np.minimum(low, medians), np.maximum(high, medians)], axis=-1)
    shown = _plain_sums(data, members, thresholds) * scales

    estimates = [
        tuple(map(Row, minimums, *counts.T.tolist(), *volumes.T.tolist(), *listed.tolist()))
        for (counts, volumes), listed in zip(bounded, shown, strict=True)
    ]
    borrows = (np.bincount(members, data.histogram[1]) < MIN_OWN_ITEMS).tolist()
    draws = np.array([draws for _, draws in summaries])
    return _ranked(names, estimates, draws, borrows, [None] * len(names), question)


def _by_name(labels: Sequence[str]) -> tuple[list[str], Indices]:
    """The groups in the order of their names, so that the order of the rows does not matter."""
    names, members = numbered(label or _BLANK for label in labels)
    order = sorted(range(len(names)), key=names.__getitem__)
    return sorted(names), np.argsort(order)[members]


def _plain_sums(data: VolumeData, members: Indices, thresholds: Floats) -> Floats:
    volumes, counts = data.histogram
    sums = [
        [np.bincount(members, counts * volumes**power * (volumes >= t)) for t in thresholds]
        for power in (0, 1)
    ]
    return np.transpose(sums, (2, 0, 1))


def _adding_up_to(whole: tuple[Row, ...], listed: Floats, medians: Floats) -> Floats:
    """Medians do not add up, so the whole's unlisted part is shared out in proportion to them."""
    totals = np.transpose([(row.count, row.volume) for row in whole])
    # Where no group's median lacks anything, what the whole lacks goes by the listed items.
    weights = (medians - listed).clip(0) + 1e-9 * listed
    shares = weights / weights.sum(axis=0).clip(np.finfo(float).tiny)
    return listed + shares * (totals - listed.sum(axis=0))


def groups_of_files(
    names: list[str],
    estimates: list[tuple[Row, ...]],
    models: list[VolumeEstimator],
    counted: list[int],
    question: Question,
) -> tuple[Group, ...]:
    """Each file's volume is drawn independently, log-normally on each side of its estimate."""
    reach = ndtri(interval_quantiles(question.confidence_level)[1])
    draws = []
    for at, rows in enumerate(estimates):
        logs = np.log1p(np.nan_to_num(rows[0].bounded("volume")))
        variates = normal(f"file {at}", N_DRAWS) / reach
        spreads = np.where(variates < 0, logs[0] - logs[1], logs[2] - logs[0])
        draws.append(np.expm1(logs[0] + variates * spreads).clip(0))
    return _ranked(
        names, estimates, np.array(draws), [False] * len(names), models, question, counted
    )


def sum_of_files(estimates: list[tuple[Row, ...]]) -> tuple[Row, ...]:
    """The bounds add up too, since all files lean on the same prior."""
    sums = np.sum([[astuple(row)[1:] for row in rows] for rows in estimates], axis=0).tolist()
    return tuple(Row(row.min_volume, *cells) for row, cells in zip(estimates[0], sums, strict=True))


def _ranked(
    names: list[str],
    estimates: list[tuple[Row, ...]],
    draws: Floats,
    borrows: list[bool],
    models: Sequence[VolumeEstimator | None],
    question: Question,
    counted: list[int] | slice = slice(None),
) -> tuple[Group, ...]:
    """Shares are of the sum of the `counted` groups."""
    quantiles, tiny = interval_quantiles(question.confidence_level), np.finfo(float).tiny
    volumes = np.array([rows[0].volume for rows in estimates])
    shares = volumes / max(volumes[counted].sum(), tiny)
    low, high = np.quantile(draws / draws[counted].sum(axis=0).clip(tiny), quantiles, axis=1)
    order = np.argsort(-volumes, kind="stable")
    is_tied = np.mean(draws[order[:-1]] > draws[order[1:]], axis=1) < quantiles[1]
    bounded = np.column_stack([shares, np.minimum(low, shares), np.maximum(high, shares)]).tolist()
    return tuple(
        Group(
            names[at],
            estimates[at],
            bounded[at][0],
            bounded[at][1],
            bounded[at][2],
            borrows[at],
            tied,
            models[at],
        )
        for at, tied in zip(order, [*is_tied.tolist(), False], strict=True)
    )
