"""From the cases of a benchmark to a row of scores for each estimator and question."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._estimators.table import Table, table_from_rows
from .._numerics.sample import Floats

Case = dict[str, Any]

_NOTE = (
    "A factor of 1.3 is 1.3 times too high or too low. bias is the median of estimate / truth.\n"
    "covered is the share of {level:g}% intervals that held the truth, and width is high / low.\n"
    "A failed fit is a miss by an infinite factor. seconds is the mean time for one list.\n"
    "warned is the share of fits that warned. interval_score adds the cost of a miss to the log "
    "of the width, and lower is better."
)
_OF_CASES = "Volumes are in the unit of each simulated list."


class Scores(Table):
    """The summary of a benchmark, which keeps its `cases`, and those of its `coefficients`."""

    cases: Table
    coefficients: Scores | None = None


def scores_of(cases: Sequence[Case], labels: Sequence[str], level: float) -> Scores:
    """A row for each combination of the `labels`, which are columns of the cases."""
    by_row: dict[tuple[Any, ...], list[Case]] = {}
    for case in cases:
        by_row.setdefault(tuple(case[name] for name in labels), []).append(case)
    rows = [
        dict(zip(labels, key, strict=True)) | _summary(table_from_rows(alike), level)
        for key, alike in by_row.items()
    ]
    scores = Scores(table_from_rows(rows), _NOTE.format(level=100 * level))
    scores.cases = table_from_rows(cases, _OF_CASES)
    return scores


def _summary(cases: Table, level: float) -> dict[str, Any]:
    is_fitted = cases["problem"] == ""
    has_interval = is_fitted & ~np.isnan(cases["low"])
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios, widths = cases["estimate"] / cases["truth"], cases["high"] / cases["low"]
        factors = np.where(is_fitted, np.maximum(ratios, 1 / ratios), np.inf)
    is_judged = has_interval.any() or not is_fitted.any()
    return {
        "n_cases": len(ratios),
        "n_failed": int(np.sum(~is_fitted)),
        "median_factor": quantile(factors, 0.5),
        "p90_factor": quantile(factors, 0.9),
        "bias": quantile(ratios[is_fitted], 0.5),
        "covered": float(np.mean(cases["covered"].astype(bool))) if is_judged else np.nan,
        "width": quantile(np.where(cases["low"] > 0, widths, np.inf)[has_interval], 0.5),
        "seconds": float(cases["seconds"].mean()),
        "warned": float(np.mean(cases["warning"] != "")),
        "interval_score": float(_interval_scores(cases, level).mean()) if is_judged else np.nan,
    }


@np.errstate(divide="ignore", invalid="ignore")
def _interval_scores(cases: Table, level: float) -> Floats:
    """Gneiting and Raftery's (2007), on logs. A case with no finite bounds costs infinity."""
    low, high = (np.log(cases[bound] / cases["truth"]) for bound in ("low", "high"))
    miss = np.maximum(low, 0) + np.maximum(-high, 0)
    scores = high - low + 2 / (1 - level) * miss
    return np.where(np.isnan(scores), np.inf, scores)


def quantile(values: Floats, level: float) -> float:
    """As numpy's, which gives NaN where it has to interpolate towards infinity."""
    if len(values) == 0:
        return np.nan
    highest = np.quantile(values, level, method="higher")
    return float(highest if np.isinf(highest) else np.quantile(values.clip(max=highest), level))
