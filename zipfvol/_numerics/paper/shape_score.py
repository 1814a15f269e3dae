"""How well a predicted count curve has the shape of a set of held-out items."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..rounding.bins import read_bins
from ..sample import Floats, Sample

_DOUBLINGS = 2.0 ** np.arange(5)
_MIN_SHARE = 1e-6


def shape_score(predict_count: Callable[[Floats], Floats], sample: Sample) -> float:
    """Mean log probability of the doubling of volume in which each upper-half item lies."""
    if sample.size == 0:
        raise ValueError("There is no volume above zero to score.")
    thresholds = edges = sample.value_at_rank(sample.size / 2) * _DOUBLINGS
    if len(sample.values) > 1 and not (bins := read_bins(sample)).is_exact:
        holding = np.searchsorted(bins.values, thresholds, side="right") - 1
        first = np.unique(np.maximum(holding, 0))
        thresholds, edges = bins.values[first], bins.lower[first]
    observed = -np.diff(sample.count_at(thresholds), append=0)
    with np.errstate(all="ignore"):
        predicted = np.asarray(predict_count(edges), dtype=float)
        if np.isnan(predicted).any():
            return np.nan
        # No item predicted at all is as bad as a share can be.
        shares = np.nan_to_num(-np.diff(predicted, append=0) / predicted[0])
    return float(observed @ np.log(shares.clip(_MIN_SHARE, 1)) / observed.sum())
