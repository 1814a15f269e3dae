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
    """Estimate a topic from several lists of it, whose overlap shows what they all miss.

    This is capture and recapture. Each list's chance of holding an item is estimated as a function
    of volume, and the gaps in the combined list are filled accordingly. That list is then extended
    below its end, as `AdaptiveZipf` does. Volumes and thresholds are in the unit of the first list.

    Lists that were made in similar ways miss the same items, and two lists cannot show how often
    that happens. The estimate allows for some of it, and is too low if there is more. A third list
    helps to measure it.

    Parameters
    ----------
    origin : str, default="auto"
        One of "auto", "keyword-tool", "search-console", "query-log", "query-counts" and "other".
        The kind of source that the first list comes from. It sets how the items are expected to
        continue below the lists. "auto" is "keyword-tool" for volumes that are rounded as a known
        tool rounds them, and "other" for the rest.
    total_volume : float, optional
        The known volume of all items, listed or not. "All" means down to items seen once if the
        volumes are counts, and otherwise down to a volume of 1. Every prediction then agrees with
        it. Giving the list's own sum says that the list is complete.
    total_count : float, optional
        The known number of all items, in the same sense.
    cutoff : float, optional
        Learn the shape of the curve only from the items with at least this volume. Smaller listed
        items are still counted.

    Attributes
    ----------
    factors_ : ndarray of shape (n_lists,)
        What each list's volumes were multiplied by, to be in the unit of the first.
    coef_ : ndarray of shape (2,)
        ``[c, beta]`` of the Zipf law that fits the end of the list. The extrapolation starts from
        that law and then bends away from it, so c is not the top volume. It is NaN for a complete
        list that is too short to fit.
    stderr_ : ndarray of shape (2,)
        The standard errors of `coef_`.
    c_, beta_, alpha_ : float
        The two entries of `coef_`, and ``1 + 1 / beta_``.
    law_ : ZipfLaw or None
        That law, or None where `coef_` is NaN.
    cutoff_ : float
        The volume below which items are predicted rather than counted.
    complete_above_ : float
        The volume above which the list does not seem to thin out.
    n_tail_ : int
        The number of listed items above `cutoff_`.
    n_zeros_ : int
        The number of zeros that were left out.
    scheme_ : str
        How the volumes are rounded: "continuous", "whole", "google", "ahrefs", "decades" or
        "binned".
    origin_ : str
        The kind of source that was assumed.
    unit_ : float or None
        The volume of an item seen once, where the rounding shows it. It is 12 for monthly figures
        that were made yearly.

    See Also
    --------
    AdaptiveZipf : The estimator for one list.

    Examples
    --------
    Two lists each hold a random half of 2,000 items. Each item has a row, and each list a column.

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
            lists may differ in unit, rounding and length, and must share at least 5 items.
        y : None
            Ignored. It is accepted for the sake of pipelines.
        sample_weight : array-like of shape (n_items,), optional
            The number of items that each row stands for, as in a histogram.

        Returns
        -------
        self : object
            The fitted estimator.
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
