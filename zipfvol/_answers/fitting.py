"""From what was read, and what was asked, to a fitted model."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._estimators.adaptive import AdaptiveZipf
from .._estimators.binned import ChiSquareBinnedZipf, ConstrainedChiSquare
from .._estimators.continuous import CSNZipf, NLSZipf
from .._estimators.inputs import as_sample
from .._estimators.meta import VolumeEstimator
from .._numerics.adaptive.origins import origin_of
from .._numerics.rounding.schemes import recognise
from .._reading.data import VolumeData, clues_of, sample_of, sorted_as
from .._reading.rows.ledger import ZERO

METHODS = {
    "adaptive": AdaptiveZipf,
    "nls": NLSZipf,
    "csn": CSNZipf,
    "chi-square": ChiSquareBinnedZipf,
    "constrained": ConstrainedChiSquare,
}


@dataclass(frozen=True)
class Request:
    thresholds: ArrayLike | None = None
    confidence_level: float = 0.9
    scale: float = 1.0
    random_state: Any = 0
    method: str = "adaptive"
    # The estimator's options that the user set. They override what the file shows.
    options: dict[str, Any] = field(default_factory=dict)
    shares: ArrayLike | None = None


def fit(data: VolumeData, request: Request, estimator: Any = None) -> VolumeEstimator:
    if estimator is None:
        if request.method not in METHODS:
            raise ValueError(f"method must be one of {tuple(METHODS)}, got {request.method!r}.")
        estimator = METHODS[request.method]()
    accepted = estimator.get_params()
    for name, value in request.options.items():
        if value is not None and name not in accepted:
            raise ValueError(
                f"The {name.replace('_', ' ')} option does not apply to the method "
                f"{request.method!r}."
            )
    shown = {"origin": data.origin, "total_volume": data.total_volume, "reading": data.reading}
    if "total_volume" not in request.options:
        shown["total_count"] = clues_of(data).total_count
    estimator.set_params(**{n: v for n, v in (shown | request.options).items() if n in accepted})
    # The parameters now hold what the file shows, less what the user overrode.
    is_complete = clues_of(data).is_complete and "total_volume" not in request.options
    sample = sample_of(data).with_evidence(replace(clues_of(data), is_complete=is_complete))
    model = VolumeEstimator(
        estimator, confidence_level=request.confidence_level, random_state=request.random_state
    )
    return model.fit(sample)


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
