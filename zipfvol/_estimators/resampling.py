"""Fitting any estimator to a Sample, and the bootstrap that repeats the whole fit."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from sklearn.base import clone
from sklearn.utils.validation import has_fit_parameter

from .._numerics.sample import Sample, require_enough
from .._warnings import collected_warnings
from .base import ZipfEstimator
from .recapture import RecaptureZipf

_MAX_ROWS = 1_000_000


def is_builtin(estimator: Any) -> bool:
    return type(estimator).fit in (ZipfEstimator.fit, RecaptureZipf.fit)


def fit_quietly(estimator: Any, sample: Sample) -> Any:
    """A clone of `estimator`, fitted without warnings about the result."""
    fitted = clone(estimator, safe=False)
    require_enough(sample)
    if is_builtin(fitted):
        fitted._fit_sample(sample)
        return fitted
    with collected_warnings():
        fit_foreign(fitted, sample)
    return fitted


def fit_foreign(estimator: Any, sample: Sample) -> None:
    """A user's estimator gets one row an item, unless only weights can hold the sample."""
    needs_weights = sample.size > _MAX_ROWS or np.any(sample.counts % 1)
    if needs_weights and has_fit_parameter(estimator, "sample_weight"):
        estimator.fit(sample.values[:, None], sample_weight=sample.counts)
    else:
        estimator.fit(np.repeat(sample.values, np.rint(sample.counts).astype(int))[:, None])


def bootstrap(
    estimator: Any, sample: Sample, n_resamples: int, rng: np.random.Generator, n_jobs: int | None
) -> list[Any]:
    """The fits that succeeded. Each resample has its own seed, so workers do not matter."""
    seeds = rng.integers(2**63, size=n_resamples)
    batches = np.array_split(seeds, min(4 * effective_n_jobs(n_jobs), n_resamples))
    results = Parallel(n_jobs=n_jobs)(
        delayed(_fit_resamples)(estimator, sample, batch) for batch in batches
    )
    return [fitted for batch in results for fitted in batch]


def _fit_resamples(estimator: Any, sample: Sample, seeds: Any) -> list[Any]:
    values, counts = sample.values, sample.counts
    evidence = replace(sample.evidence, is_complete=False)
    size, fits = counts.sum(), []
    for seed in seeds:
        drawn = np.random.default_rng(seed).multinomial(round(size), counts / size)
        resample = Sample(values[drawn > 0], drawn[drawn > 0].astype(float), evidence=evidence)
        try:
            fits.append(fit_quietly(estimator, resample))
        except (ValueError, ArithmeticError):
            continue
        if is_builtin(estimator):
            fits[-1]._keep_only_estimates()
    return fits
