"""Steps that prepare volumes, and the size of a sketch's noise."""

from __future__ import annotations

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import OneToOneFeatureMixin, TransformerMixin
from sklearn.utils import Tags
from sklearn.utils.validation import check_is_fitted

from .._checks import check_number
from .._numerics.rounding.schemes import PAPER_RATIO
from .._numerics.rounding.units import typical_ratio
from .._numerics.sample import Floats, check_range
from .._numerics.scaling import scale_error_of
from .inputs import ColumnEstimator


class _ColumnTransformer(OneToOneFeatureMixin, TransformerMixin, ColumnEstimator):
    def _volumes(self, X: ArrayLike, *, reset: bool) -> Floats:
        self._check_features(X, reset=reset)
        volumes = self._column(X)
        if len(volumes) == 0:
            raise ValueError("X is empty.")
        check_range(np.array([volumes.min(), volumes.max()]))
        return volumes


class GeometricBinner(_ColumnTransformer):
    """Replace each volume by the upper bound of its geometric bin.

    This is how Lillo and Ruggieri model a tool that reports only rounded volumes. Put it before
    `ChiSquareBinnedZipf` or `ConstrainedChiSquare` in a pipeline.

    Parameters
    ----------
    first_edge : float, default=10
        The upper bound of the lowest bin. Zeros stay zero.
    ratio : float, default=1.232406
        The ratio of each edge to the one before. The default is the paper's.

    References
    ----------
    F. Lillo and S. Ruggieri, "Estimating the Total Volume of Queries to a Search Engine", IEEE
    Transactions on Knowledge and Data Engineering, 2022.

    Examples
    --------
    >>> from zipfvol import GeometricBinner
    >>> GeometricBinner(ratio=2).fit_transform([0, 3, 10, 25]).ravel().tolist()
    [0.0, 10.0, 20.0, 40.0]
    """

    _keeps_unit = True  # though no one factor describes it

    def __init__(self, *, first_edge: float = 10, ratio: float = PAPER_RATIO) -> None:
        self.first_edge = first_edge
        self.ratio = ratio

    def fit(self, X: ArrayLike, y: Any = None) -> Self:
        """Check the parameters and the volumes. Nothing is learned.

        Parameters
        ----------
        X : array-like of shape (n_items,) or (n_items, 1)
            One volume per item.
        y : None
            Ignored. It is accepted for the sake of pipelines.

        Returns
        -------
        self : object
            The fitted estimator.
        """
        check_number("first_edge", self.first_edge, 0)
        check_number("ratio", self.ratio, 1)
        self._volumes(X, reset=True)
        return self

    def transform(self, X: ArrayLike) -> Floats:
        """Bin the volumes.

        Parameters
        ----------
        X : array-like of shape (n_items,) or (n_items, 1)
            One volume per item.

        Returns
        -------
        ndarray of shape (n_items, 1)
            The upper bound of each volume's bin.
        """
        check_is_fitted(self, "n_features_in_")
        volumes = self._volumes(X, reset=False)
        relative = np.maximum(volumes / self.first_edge, 0.5 / self.ratio)
        # The nudge keeps a volume that lies on an edge in the bin above it.
        steps = np.maximum(1 + np.floor(np.log(relative) / np.log(self.ratio) + 1e-10), 0)
        return np.where(volumes > 0, self.first_edge * self.ratio**steps, 0.0)[:, None]


class RelativeVolumeScaler(_ColumnTransformer):
    """Scale relative volumes, such as those of Google Trends, to absolute ones.

    It learns one factor from the few items whose absolute volume is known. The more they disagree,
    the less certain that factor is. In a pipeline inside `VolumeEstimator`, the intervals allow for
    that. It has no parameters.

    Attributes
    ----------
    scale_ : float
        The factor: the median, on a log scale, of absolute over relative volume.
    n_known_ : int
        The number of items for which both were known.

    Examples
    --------
    >>> from zipfvol import RelativeVolumeScaler
    >>> scaler = RelativeVolumeScaler().fit([100, 40, 5], [8000, float("nan"), 400])
    >>> scaler.transform([40]).round().tolist()
    [[3200.0]]
    """

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.target_tags.required = True
        return tags

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Learn the factor from the items whose absolute volume is known.

        Parameters
        ----------
        X : array-like of shape (n_items,) or (n_items, 1)
            One relative volume per item.
        y : array-like of shape (n_items,)
            The absolute volumes, with NaN or 0 where they are unknown.

        Returns
        -------
        self : object
            The fitted estimator.
        """
        if y is None:
            raise ValueError("The scaler requires y to be passed, but the target y is None.")
        relative = self._volumes(X, reset=True)
        absolute = np.asarray(y, dtype=float).ravel()
        if len(absolute) != len(relative):
            raise ValueError(f"X has {len(relative)} items, but y has {len(absolute)}.")
        check_range(np.sort(absolute[~np.isnan(absolute)]))
        is_known = (relative > 0) & (absolute > 0)
        if not is_known.any():
            raise ValueError("No item has both a relative and an absolute volume above zero.")
        self.n_known_ = int(is_known.sum())
        self.scale_ = typical_ratio(absolute[is_known], relative[is_known])
        self._scale_error = scale_error_of(absolute[is_known], relative[is_known])
        return self

    def transform(self, X: ArrayLike) -> Floats:
        """Multiply the volumes by `scale_`.

        Parameters
        ----------
        X : array-like of shape (n_items,) or (n_items, 1)
            One relative volume per item.

        Returns
        -------
        ndarray of shape (n_items, 1)
            The absolute volumes.
        """
        check_is_fitted(self, "scale_")
        return self._volumes(X, reset=False)[:, None] * self.scale_


def estimate_gamma_c(true_volumes: ArrayLike, observed_volumes: ArrayLike) -> float:
    """Estimate the most by which a sketch overcounts, from items whose true volume is known.

    A sketch is an approximate counter that can only overcount. In Lillo and Ruggieri's model its
    overcounts are uniform between 0 and ``gamma * c``, where c is the top volume. The largest of n
    overcounts, times ``(n + 1) / n``, is then the best unbiased estimate of that limit.

    Parameters
    ----------
    true_volumes : array-like of shape (n_items,)
        The true volumes of some items.
    observed_volumes : array-like of shape (n_items,)
        What the sketch reports for the same items.

    Returns
    -------
    float
        The estimate of ``gamma * c``. Divide it by the top volume to get an estimator's ``gamma``.

    References
    ----------
    F. Lillo and S. Ruggieri, "Estimating the Total Volume of Queries to a Search Engine", IEEE
    Transactions on Knowledge and Data Engineering, 2022.

    Examples
    --------
    >>> from zipfvol import estimate_gamma_c
    >>> estimate_gamma_c([500, 200, 90, 40], [510, 280, 120, 95])
    100.0
    """
    true, observed = (np.asarray(v, dtype=float).ravel() for v in (true_volumes, observed_volumes))
    if len(true) != len(observed) or len(true) == 0:
        raise ValueError(f"Give pairs of volumes; got {len(true)} true, {len(observed)} observed.")
    check_range(np.sort(np.append(true, observed)))
    overcounts = observed - true
    if overcounts.min() < 0:
        raise ValueError(
            f"A sketch never undercounts, but one volume is {-overcounts.min():g} below the true "
            "one. Check the order of the arguments."
        )
    return float(overcounts.max() * (len(true) + 1) / len(true))
