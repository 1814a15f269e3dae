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
_MAX_ROWS = 1_000_000  # 8 MB, and a few milliseconds for each resample


class Rows(np.ndarray):
    """A plain column of volumes to any estimator. Ours take the whole Sample from it."""

    sample: Sample | None = None  # no array that is made from it has one
    total = 0.0  # as it was handed over, which shows whether it has been changed since

    def __array_wrap__(self, array: Any, *_: Any) -> Any:
        return np.asarray(array)[()]


def rows_of(sample: Sample, takes_weights: bool) -> tuple[Rows, Floats | None]:
    """A new array with a row for each item, or with weights if only those can hold the sample."""
    weights = None
    if takes_weights and (sample.size > _MAX_ROWS or np.any(sample.counts % 1)):
        volumes, weights = sample.values.copy(), sample.counts.copy()
    else:
        volumes = np.repeat(sample.values, np.rint(sample.counts).astype(int))
    rows = volumes[:, None].view(Rows)
    rows.sample, rows.total = sample, _total(rows, weights)
    return rows, weights


@np.errstate(over="ignore")
def _total(rows: Rows, sample_weight: ArrayLike | None) -> float:
    weights = checked_weights(sample_weight, len(rows))
    return float(rows.sum() if weights is None else np.sum(rows[:, 0] * weights))


def carried_sample(X: Any, sample_weight: ArrayLike | None) -> Sample | None:
    """The Sample that X brings with it, which has what its file shows."""
    if isinstance(X, Rows):
        return X.sample if X.sample and X.total == _total(X, sample_weight) else None
    sample = X._sample if is_volume_data(X) else X
    if not isinstance(sample, Sample):
        return None
    if sample_weight is not None:
        raise ValueError("A VolumeData has its own counts, so it takes no sample_weight.")
    return sample


class ColumnEstimator(BaseEstimator):
    """An estimator whose X is one column of volumes. Only `_check_features` changes its state."""

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.positive_only = True
        tags.input_tags.one_d_array = True
        return tags

    def _check_features(self, X: Any, *, reset: bool) -> None:
        is_read = is_volume_data(X) or isinstance(X, Sample)
        table = np.zeros((1, 1)) if is_read else as_table(X)
        validate_data(self, table, reset=reset, skip_check_array=True)

    def _column(self, X: Any) -> Floats:
        """The volume of each row."""
        _refuse_missing(X := as_table(X))
        table = check_array(X, dtype=np.float64, ensure_all_finite=False, ensure_min_samples=0)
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

    def _sample(self, X: Any, sample_weight: ArrayLike | None) -> Sample:
        if sample := carried_sample(X, sample_weight):
            return sample
        volumes = self._column(X)
        return make_sample(volumes, checked_weights(sample_weight, len(volumes)))


def as_table(X: Any) -> Any:
    """We take one dimension, and scikit-learn does not."""
    refuse_volume_data(X)
    table = X if hasattr(X, "shape") else np.asarray(X)
    return np.asarray(table).reshape(-1, 1) if len(table.shape) == 1 else table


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
    if y is None or is_volume_data(X) or not MIN_ITEMS <= sample.size == len(sample.values):
        return []
    volumes, counts = np.asarray(X, dtype=float).ravel(), np.asarray(y)
    if counts.dtype.kind not in "iuf" or counts.shape != volumes.shape:
        return []
    lower, upper = np.array_split(counts[np.argsort(volumes)], 2)
    are_counts = np.all(np.isfinite(counts) & (counts >= 0) & (counts == np.rint(counts)))
    # A list's counts are lopsided, unlike ranks, and seldom 0, unlike a scaler's known volumes.
    is_lopsided = lower.sum() > _LOPSIDED * upper.sum() and np.median(lower) > 0
    if not (are_counts and is_lopsided and counts.max() > 1):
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
    require_enough(sample := ColumnEstimator()._sample(X, sample_weight))
    return sample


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
