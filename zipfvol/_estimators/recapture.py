"""The estimator for several lists of one topic."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import Tags
from sklearn.utils.validation import validate_data

from .._numerics.adaptive.fitting import FitFacts
from .._numerics.adaptive.gaps import Chances
from .._numerics.evidence import Evidence
from .._numerics.paper.law import ZipfLaw
from .._numerics.population.population import Population
from .._numerics.recapture.chances import chances_of
from .._numerics.recapture.union import Union, union_of
from .._numerics.sample import Floats, Sample, check_range
from .adaptive import AdaptiveZipf
from .adaptive_warnings import overlap_warnings, unit_warnings
from .inputs import ColumnEstimator, checked_weights, is_volume_data

_ONE_LIST = (
    "RecaptureZipf needs several lists, and got one. Pass a row for each item and a column for "
    "each list, with NaN where a list lacks it. For files, use estimate(files, same_topic=True), "
    "and for one list with gaps, AdaptiveZipf(coverage='unknown')."
)


class RecaptureZipf(AdaptiveZipf):
    """Several lists of one topic, whose overlap shows what all of them miss.

    Each list's chance of holding an item is estimated as a function of volume. The gaps in their
    union are filled accordingly, and it is then extended below its end as by `AdaptiveZipf`, whose
    methods it has. Volumes and thresholds are in the unit of the first list.

    Lists that were made alike miss the same items, which two lists cannot show. The estimate
    allows for some of that, and is too low where there is more. A third list helps to measure it.

    Parameters
    ----------
    origin : str, default="auto"
        Where the first list comes from, as for `AdaptiveZipf`.
    total_volume, total_count : float, optional
        The known volume and number of all items, listed or not.
    cutoff : float, optional
        Take the shape from the items with at least this volume. Those below are still counted.

    Attributes
    ----------
    factors_ : ndarray of shape (n_lists,)
        What each list's volumes were multiplied by, to be in the unit of the first.

    The other attributes are those of `AdaptiveZipf`.

    Examples
    --------
    Two lists each hold a random half of 2,000 items. An item has a row, and a list a column.

    >>> import numpy as np
    >>> from zipfvol import RecaptureZipf
    >>> volumes = 1e5 / np.arange(1, 2001)
    >>> is_listed = np.random.default_rng(0).random((2000, 2)) < 0.5
    >>> X = np.where(is_listed, volumes[:, None], np.nan)
    >>> low, high = RecaptureZipf().fit(X).predict_count_interval(50)
    >>> int(is_listed.any(axis=1).sum()) < low < 2000 < high
    True
    """

    # The options of AdaptiveZipf that are about one list.
    coverage = gamma = sample_share = periods = None
    bins = reading = "auto"

    def __init__(
        self,
        *,
        origin: str = "auto",
        total_volume: float | None = None,
        total_count: float | None = None,
        cutoff: float | None = None,
    ) -> None:
        self.origin = origin
        self.total_volume = total_volume
        self.total_count = total_count
        self.cutoff = cutoff

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.one_d_array = False
        return tags

    def fit(self, X: Any, y: Any = None, sample_weight: ArrayLike | None = None) -> Self:
        """Fit to several lists of one topic.

        Parameters
        ----------
        X : array-like of shape (n_items, n_lists)
            Each item's volume in each of 2 to 8 lists, with NaN or 0 where a list lacks it. The
            lists may differ in unit, rounding and depth, and must share at least 5 items.
        y : ignored
        sample_weight : array-like of shape (n_items,), optional
            Number of items that each row stands for.
        """
        return super().fit(X, None, sample_weight)

    def _sample(self, X: Any, sample_weight: ArrayLike | None, *, reset: bool) -> Sample:
        return union_sample(self, X, sample_weight, reset=reset)

    def _fit_law(self, sample: Sample) -> tuple[ZipfLaw | None, float, float, list[str]]:
        self.factors_ = _as_union(sample).lists.units.factors
        return super()._fit_law(sample)

    def _limits(self, sample: Sample) -> tuple[float, float]:
        cutoff, _ = super()._limits(sample)
        return cutoff, _as_union(sample).lists.blurred_below

    def _chances(self, sample: Sample) -> Chances:
        return chances_of(_as_union(sample).lists)

    def _warnings(self, population: Population, facts: FitFacts, sample: Sample) -> list[str]:
        of_overlap = [] if population.known else overlap_warnings(facts)
        of_overlap += unit_warnings(_as_union(sample).lists)
        return of_overlap + super()._warnings(population, facts, sample)


def union_sample(
    estimator: ColumnEstimator, X: Any, sample_weight: ArrayLike | None, *, reset: bool
) -> Sample:
    """The lists as one, for RecaptureZipf or for the estimator that wraps it."""
    if isinstance(X, Sample) or is_volume_data(X):
        return _as_union(ColumnEstimator._sample(estimator, X, sample_weight, reset=reset))
    table = checked_table(estimator, X, reset=reset)
    weights = checked_weights(sample_weight, len(table))
    weights = np.ones(len(table)) if weights is None else weights
    names = [f"column {number}" for number in range(1, table.shape[1] + 1)]
    union, _ = union_of(table, weights, [Evidence()] * len(names), names)
    if reset:
        estimator._require_enough(union)
    return union


def checked_table(estimator: ColumnEstimator, X: Any, *, reset: bool) -> Floats:
    """With 0 where a list lacks an item."""
    if len(X.shape if hasattr(X, "shape") else np.shape(X)) == 1:
        raise ValueError(_ONE_LIST)
    table = validate_data(estimator, X, reset=reset, dtype=np.float64, ensure_all_finite=False)
    table = np.where(np.isnan(table), 0, table)
    check_range(np.array([table.min(), table.max()]))
    return table


def _as_union(sample: Sample) -> Union:
    if not isinstance(sample, Union):
        raise ValueError(_ONE_LIST)
    return sample
