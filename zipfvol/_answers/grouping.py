"""The groups of one list, named and ranked."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np

from .._estimators.adaptive_fit import AdaptiveFit
from .._estimators.groups import group_figures
from .._estimators.inputs import interval_quantiles
from .._numerics.population.labelling import LabelsEnd, labels_end
from .._numerics.rounding.units import ROUND_OFF
from .._numerics.sample import Floats, GroupRows
from .._numerics.target import VOLUME, Target
from .._reading.cells.labels import numbered
from .._reading.data import VolumeData
from .._reading.options import Progress
from .figures import in_input_unit
from .pricing import priced_groups
from .ranking import ranked, run_each, unranked
from .results import MIN_OWN_ITEMS, Answer, ThresholdRow, Unlabelled

MAX_GROUPS = 20_000  # minutes of work, and far more where each is extended to a whole log
_BLANK = "(blank)"


def with_groups(
    whole: Answer, fit: AdaptiveFit, rows: GroupRows, n_jobs: int | None, progress: Progress
) -> Answer:
    rows = _by_name(rows)
    repeated = _counted_more_than_once(rows, whole.data)
    rows, unlabelled, end = _without_unknown_labels(rows, whole)
    minimums = [row.min_volume for row in whole.estimates]
    thresholds = np.array(in_input_unit(minimums, whole.scale))
    quantiles = interval_quantiles(whole.confidence_level)
    run = partial(run_each, n_jobs=n_jobs, progress=progress)
    bounded, held, draws = group_figures(
        fit, rows, unlabelled, thresholds, quantiles, repeated, run
    )
    scales = np.array([[target.of(whole.scale)] for target in Target])
    bounded, shown = bounded * scales[..., None], _plain_sums(rows, thresholds) * scales

    estimates: list[tuple[ThresholdRow, ...]] = [
        tuple(map(ThresholdRow, minimums, *counts.T.tolist(), *volumes.T.tolist(), *sums.tolist()))
        for (counts, volumes), sums in zip(bounded, shown, strict=True)
    ]
    estimates = priced_groups(estimates, rows, held, whole, add_up=VOLUME not in repeated)
    are_small = (np.bincount(rows.groups, rows.counts) < MIN_OWN_ITEMS).tolist()
    groups = [
        unranked(name, its_rows, borrows_shape=is_small)
        for name, its_rows, is_small in zip(rows.names, estimates, are_small, strict=True)
    ]
    details = replace(whole._details, repeated_in_groups=repeated)
    if end:
        count, volume = (float(unlabelled.counts @ t.of(unlabelled.volumes)) for t in Target)
        facts = Unlabelled(
            replace(end, volume=end.volume * whole.scale), count, volume * whole.scale
        )
        details = replace(details, unlabelled=facts)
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


def _without_unknown_labels(
    rows: GroupRows, whole: Answer
) -> tuple[GroupRows, GroupRows, LabelsEnd | None]:
    """The rows whose group is known, the others, and where the labels give out.

    Beside a single label, as in a column that marks brands, a blank is the other group. So it is
    in a complete list, which is counted and not estimated.
    """
    blank = rows.names.index(_BLANK) if _BLANK in rows.names and len(rows.names) > 2 else -1
    # An item that is blank in only some of its rows has a group already.
    is_blank = (rows.groups == blank) & (rows.volumes == rows.item_volumes)
    end = labels_end(rows.item_volumes, rows.counts, is_blank)
    if end is None or whole._details.is_complete:
        return rows, rows.selected(slice(0)), None
    known = rows.selected(~is_blank)
    places, groups = np.unique(known.groups, return_inverse=True)
    known = replace(known, names=[rows.names[at] for at in places], groups=groups)
    return known, rows.selected(is_blank), end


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
