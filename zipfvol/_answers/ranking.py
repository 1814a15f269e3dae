"""What the parts of one list and several files share: the work on each, and their ranking."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from joblib import Parallel, delayed

from .._estimators.inputs import interval_quantiles
from .._numerics.sample import Floats
from .._reading.options import Progress
from .results import Group, ThresholdRow


def run_each(
    work: Callable[[Any], Any], tasks: Sequence[Any], n_jobs: int | None, progress: Progress
) -> list[Any]:
    results = []
    # Threads, whichever backend the caller set: the work shares one model and any open files.
    parallel = Parallel(n_jobs=n_jobs, backend="threading", return_as="generator")
    for result in parallel(map(delayed(work), tasks)):
        results.append(result)
        progress(f"Group {len(results):,} of {len(tasks):,}")
    return results


def unranked(name: str, estimates: tuple[ThresholdRow, ...], **facts: Any) -> Group:
    blank = Group(name, estimates, np.nan, np.nan, np.nan, False, False)
    return replace(blank, **facts)


def ranked(
    groups: list[Group], draws: Floats, level: float, counted: list[int] | slice = slice(None)
) -> tuple[Group, ...]:
    """The largest first, with shares of the sum of the `counted` ones. `draws` are of volumes."""
    quantiles, tiny = interval_quantiles(level), np.finfo(float).tiny
    volumes = np.array([group.estimates[0].volume for group in groups])
    shares = volumes / max(volumes[counted].sum(), tiny)
    low, high = np.quantile(draws / draws[counted].sum(axis=0).clip(tiny), quantiles, axis=1)
    order = sorted(range(len(groups)), key=lambda at: (-volumes[at], groups[at].name))
    is_tied = np.mean(draws[order[:-1]] > draws[order[1:]], axis=1) < quantiles[1]
    return tuple(
        replace(
            groups[at],
            share=float(shares[at]),
            share_low=float(min(low[at], shares[at])),
            share_high=float(max(high[at], shares[at])),
            ties_with_next=tied,
        )
        for at, tied in zip(order, [*is_tied.tolist(), False], strict=True)
    )
