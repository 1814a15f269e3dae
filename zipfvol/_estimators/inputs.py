"""Checks of what users pass in."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator
from sklearn.utils import Tags
from sklearn.utils.validation import check_array, validate_data

from .._checks import check_number
from .._numerics.sample import MIN_ITEMS, Floats, Sample, check_range, make_sample, require_enough

_LOPSIDED = 4  # the lower half of the values has this many times the counts of the upper


class ColumnEstimator(BaseEstimator):
    """An estimator whose X is one column of volumes."""

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        tags.input_tags.one_d_array = True
        return tags

    def _column(self, X: Any, *, reset: bool) -> Floats:
        refuse_volume_data(X)
        if not hasattr(X, "shape"):
            X = np.asarray(X)
        _refuse_missing(X)
        if len(np.shape(X)) == 1:
            X = np.asarray(X).reshape(-1, 1)
        table = validate_data(
            self, X, reset=reset, dtype=np.float64, ensure_all_finite=False, ensure_min_samples=0
        )
        return self._only_column(table)

    def _only_column(self, table: Floats) -> Floats:
        if table.shape[1] != 1:
            raise ValueError(
                f"X must be one column of volumes, got {table.shape[1]} columns. Select the volume "
                "column, and pass the counts of a histogram as sample_weight."
            )
        return table[:, 0]

    def _require_enough(self, sample: Sample) -> None:
        require_enough(sample, MIN_ITEMS)

    def _sample(self, X: Any, sample_weight: ArrayLike | None, *, reset: bool) -> Sample:
        read = X._sample if is_volume_data(X) else X
        if isinstance(read, Sample):
            if sample_weight is not None:
                raise ValueError("A VolumeData has its own counts, so it takes no sample_weight.")
            sample = read
            self._column(sample.values, reset=reset)
        else:
            volumes = self._column(X, reset=reset)
            sample = make_sample(volumes, checked_weights(sample_weight, len(volumes)))
        if reset:
            self._require_enough(sample)
        return sample


def is_volume_data(X: Any) -> bool:
    """The class belongs to a higher layer."""
    return hasattr(X, "origin") and hasattr(type(X), "histogram")


def refuse_volume_data(X: Any) -> None:
    if is_volume_data(X):
        raise ValueError(
            "X is a VolumeData, and what it knows of its source and total would be lost here. "
            "Pass it to zipfvol.estimate or to an estimator's fit, or pass data.volumes here."
        )


def _refuse_missing(X: Any) -> None:
    """pandas.NA is no number, and would end in a TypeError."""
    cells = np.asarray(X)
    if cells.dtype == object and any(type(cell).__name__ == "NAType" for cell in cells.flat):
        check_range(np.array([np.nan]))


def warnings_about_y(X: ArrayLike, y: Any, sample: Sample) -> list[str]:
    """Whether `y`, which is ignored, is plainly the counts of a histogram."""
    if (
        y is None
        or is_volume_data(X)
        or len(sample.values) != sample.size
        or sample.size < MIN_ITEMS
    ):
        return []
    volumes, counts = np.asarray(X, dtype=float).ravel(), np.asarray(y)
    if counts.dtype.kind not in "iuf" or counts.shape != volumes.shape:
        return []
    lower, upper = np.array_split(counts[np.argsort(volumes)], 2)
    are_counts = np.all(np.isfinite(counts) & (counts >= 0) & (counts == np.rint(counts)))
    # A list's counts are lopsided, unlike ranks or the labels of a pipeline.
    if not (are_counts and lower.sum() > _LOPSIDED * upper.sum() and counts.max() > 1):
        return []
    return [
        f"y looks like the counts of a histogram, but is ignored: the fit has {sample.size:,.0f} "
        f"items, not {counts.sum():,.0f}. Pass them as sample_weight=counts."
    ]


def as_sample(X: ArrayLike, sample_weight: ArrayLike | None) -> Sample:
    """The checks of `fit`, for plain functions."""
    refuse_volume_data(X)
    return sample_with_evidence(X, sample_weight)


def sample_with_evidence(X: Any, sample_weight: ArrayLike | None) -> Sample:
    """The same for those that can use what a VolumeData shows."""
    return ColumnEstimator()._sample(X, sample_weight, reset=True)


def checked_weights(sample_weight: ArrayLike | None, length: int) -> Floats | None:
    if sample_weight is None:
        return None
    weights = np.asarray(sample_weight, dtype=float)
    if weights.ndim == 0:
        weights = np.full(length, weights)
    if weights.shape != (length,):
        raise ValueError(f"sample_weight must have shape ({length},), got {weights.shape}.")
    check_array(weights, ensure_2d=False, ensure_non_negative=True, input_name="sample_weight")
    if not weights.any():
        raise ValueError("Every sample_weight is zero. A weight is a number of items.")
    return weights


def interval_quantiles(confidence_level: float) -> tuple[float, float]:
    level = check_number("confidence_level", confidence_level, 0, 1)
    return (1 - level) / 2, (1 + level) / 2


def as_shares(share: ArrayLike) -> Floats:
    shares = np.asarray(share)
    for each in shares.ravel().tolist():
        check_number("A share", each, 0, 1, include_high=True)
    return shares.astype(float)


def as_generator(random_state: Any) -> np.random.Generator:
    if isinstance(random_state, np.random.RandomState):
        random_state = random_state.randint(2**31 - 1)
    return np.random.default_rng(random_state)
