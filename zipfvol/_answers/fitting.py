"""From what was read, and what was asked, to a fitted model."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone

from .._estimators.inputs import as_sample
from .._estimators.meta import VolumeEstimator
from .._notices import as_notice, refusal
from .._numerics.adaptive.origins import origin_of
from .._numerics.rounding.schemes import recognise
from .._numerics.sample import TooFewError
from .._reading.data import VolumeData, removal_of, sorted_as, without_total
from .._reading.rows.ledger import ZERO


@dataclass(frozen=True)
class Request:
    model: VolumeEstimator = field(default_factory=VolumeEstimator)  # not fitted
    thresholds: ArrayLike | None = None
    scale: float = 1.0
    shares: ArrayLike | None = None
    uses_stated_total: bool = True
    given: tuple[str, ...] = ()  # the names of the options that were set


def fit(data: VolumeData, request: Request, **changes: Any) -> VolumeEstimator:
    model = clone(request.model).set_params(**changes)
    try:
        return model.fit(data if request.uses_stated_total else without_total(data))
    except TooFewError as error:
        if (removal := removal_of(data)) is None:
            raise
        raise refusal(
            f"The filter leaves too little: {data.n_items:,} of the {removal.n_items_before:,} "
            f"items, those {removal.filter.described()}. {as_notice(error).finding}",
            f"Use a wider filter if you can. {as_notice(error).advice}",
            TooFewError,
        ) from None


def data_of_volumes(volumes: ArrayLike) -> VolumeData:
    sample = as_sample(volumes, None)
    data = VolumeData(
        histogram=(sample.values, sample.counts),
        keywords=None,
        files=(),
        dropped={ZERO: int(sample.n_zeros)} if sample.n_zeros else {},
        variant_share=0.0,
        factor=1.0,
        reading="auto",
        unit=None,
        warnings=(),
        origin=origin_of("auto", recognise(sample)).name,
    )
    return sorted_as(data, sample)


def is_volumes(source: Any) -> bool:
    """Whether it is numbers, and not files or a table. A series with labels is a table."""
    if isinstance(source, list | tuple):
        return (
            bool(source)
            and np.asarray(source[0]).dtype.kind in "iuf"
            and not hasattr(source[0], "columns")
        )
    if hasattr(source, "columns") or not hasattr(source, "__array__"):
        return False
    return getattr(getattr(source, "index", None), "dtype", np.dtype(int)).kind in "iu"
