"""The estimator for several lists of one topic."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.utils import Tags
from sklearn.utils.validation import check_array

from .._numerics.adaptive.fitting import FitFacts, FitSettings
from .._numerics.evidence import Evidence
from .._numerics.population.population import Population
from .._numerics.recapture.chances import chances_of
from .._numerics.recapture.union import Union, first_figures, union_of
from .._numerics.sample import Floats, Sample, check_range
from .._numerics.scaling import ScaleError
from .adaptive_base import AdaptiveBase
from .adaptive_warnings import overlap_warnings
from .base import FittedLaw
from .inputs import as_table, carried_sample, checked_weights

_ONE_LIST = (
    "RecaptureZipf needs several lists, and got one. Pass a row for each item and a column for "
    "each list, with NaN where a list lacks it, as simulate(n_lists=2) gives. For files, use "
    "estimate(files, same_topic=True), and for one list with gaps, "
    "AdaptiveZipf(coverage='unknown')."
)


class RecaptureZipf(AdaptiveBase):
    """Estimate a topic from several lists of it, whose overlap shows what they all miss.

    This is capture and recapture. Each list's chance of holding an item is estimated as a function
    of volume, and the gaps in the combined list are filled accordingly. That list is then extended
    below its end, as `AdaptiveZipf` does. Volumes and thresholds are in the unit of the first list.

    Some kinds of item, such as misspellings, are in no list at all, and the overlap cannot show how
    many there are. The interval allows for as many as other real lists have lacked.

    An item takes its volume from the list with the least rounded figures that holds it. Among
    lists that are equally fine, the longest is used.

    Once fitted, it also has all the attributes of `AdaptiveZipf`, such as ``coef_``.

    Parameters
    ----------
    origin : str, default="auto"
        One of "auto", "keyword-tool", "search-console", "query-log", "query-counts" and "other".
        The kind of source that the lists come from. It sets how the items are expected to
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

    def _sample(self, X: Any, sample_weight: ArrayLike | None) -> Sample:
        if sample := carried_sample(X, sample_weight):
            return _as_union(sample)
        table = _checked_table(X)
        weights = checked_weights(sample_weight, len(table))
        weights = np.ones(len(table)) if weights is None else weights
        names = [f"column {number}" for number in range(1, table.shape[1] + 1)]
        return union_of(table, weights, [Evidence()] * len(names), names)[0]

    def _column(self, X: Any) -> Floats:
        """Each item's volume in the most exact list that holds it."""
        if as_table(X).shape[1] == 1:  # of lists that were read as one
            return super()._column(X)
        table = (_checked_table(X) * self.factors_)[:, self._by_exactness]
        return first_figures(table)[1]

    def _bootstrap_warnings(self) -> list[str]:
        raise ValueError("RecaptureZipf cannot be bootstrapped. Use interval='auto'.")

    def _fit_law(self, sample: Sample) -> FittedLaw:
        lists = _as_union(sample).lists
        self.factors_, self._by_exactness = lists.factors, lists.by_exactness
        return super()._fit_law(sample)

    def _with_options(self, settings: FitSettings, sample: Sample) -> FitSettings:
        lists = _as_union(sample).lists
        lowest_trusted = max(self._checked_cutoff(), lists.blurred_below)
        return replace(settings, lowest_trusted=lowest_trusted, chances=chances_of(lists))

    def _error_of_unit(self, sample: Sample) -> ScaleError:
        error = _as_union(sample).lists.unit_error.plus(sample.evidence.scale_error)
        return replace(error, absolute_total=self.total_volume)

    def _warnings(self, population: Population, facts: FitFacts, sample: Sample) -> list[str]:
        of_overlap = [] if population.known else overlap_warnings(facts)
        return of_overlap + super()._warnings(population, facts, sample)


def _checked_table(X: Any) -> Floats:
    """With 0 where a list lacks an item."""
    table = check_array(as_table(X), dtype=np.float64, ensure_all_finite=False)
    if table.shape[1] == 1:
        raise ValueError(_ONE_LIST)
    table = np.where(np.isnan(table), 0, table)
    check_range(np.array([table.min(), table.max()]))
    return table


def _as_union(sample: Sample) -> Union:
    if not isinstance(sample, Union):
        raise ValueError(_ONE_LIST)
    return sample
