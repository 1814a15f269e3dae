"""Fitting any estimator to a Sample, and the bootstrap that repeats the whole fit."""

from __future__ import annotations

from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from inspect import getfullargspec
from typing import Any

import numpy as np
from joblib import Parallel, delayed, effective_n_jobs
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.utils.validation import has_fit_parameter

from .._checks import check_whole
from .._numerics.sample import Sample, require_enough
from .._warnings import collected_warnings, warn_all
from .inputs import as_generator, as_table, carried_sample, rows_of


def fit_to(estimator: Any, sample: Sample) -> Any:
    """By its public `fit`, whoever wrote it."""
    rows, weights = rows_of(sample, _takes_weights(estimator))
    estimator.fit(rows, **({} if weights is None else {"sample_weight": weights}))
    return estimator


def _takes_weights(estimator: Any) -> bool:
    """A fit that does not name them, and takes any keyword, is assumed to pass them to its base."""
    for base in type(estimator).__mro__:
        if has_fit_parameter(base, "sample_weight"):
            return True
        if not (hasattr(base, "fit") and getfullargspec(base.fit).varkw):
            break
    return False


def fit_as_given(estimator: Any, sample: Sample, X: Any, y: Any, weights: ArrayLike | None) -> None:
    """It gets the list sorted and without its zeros, unless it needs X's own rows or columns."""
    options = {"y": y if has_fit_parameter(estimator, "y") else None, "sample_weight": weights}
    options = {name: value for name, value in options.items() if value is not None}
    needs_rows = "y" in options and all(has_fit_parameter(estimator, name) for name in options)
    if needs_rows or (not carried_sample(X, weights) and as_table(X).shape[1] > 1):
        estimator.fit(deepcopy(X), **deepcopy(options))
    else:
        fit_to(estimator, sample)


def fit_quietly(estimator: Any, sample: Sample) -> Any:
    """A clone of `estimator`, fitted without warnings about the result."""
    require_enough(sample)
    with collected_warnings():
        return fit_to(clone(estimator, safe=False), sample)


def bootstrap(
    estimator: Any, sample: Sample, n_resamples: int, random_state: Any, n_jobs: int | None
) -> list[Any]:
    """The fits that succeeded. Each resample has its own seed, so workers do not matter."""
    if hasattr(estimator, "_bootstrap_warnings"):
        warn_all(estimator._bootstrap_warnings())
    require_enough(sample)
    total, blank = check_whole("n_resamples", n_resamples, 2), clone(estimator, safe=False)
    if hasattr(blank, "_params_of_resamples"):
        blank.set_params(**blank._params_of_resamples)
    seeds = as_generator(random_state).integers(2**63, size=total)
    batches = np.array_split(seeds, min(4 * effective_n_jobs(n_jobs), total))
    results = Parallel(n_jobs)(delayed(_fit_resamples)(blank, sample, each) for each in batches)
    fits = [fitted for batch in results for fitted in batch]
    report = f"{total - len(fits)} of {total} bootstrap resamples could not be fitted"
    if len(fits) < total / 2:
        raise ValueError(f"{report}. Use a longer list or a lower cutoff.")
    if len(fits) < total:
        warn_all([f"{report}. The intervals use the others, and may be too narrow."])
    return fits


def _fit_resamples(estimator: Any, sample: Sample, seeds: Any) -> list[Any]:
    values, counts = sample.values, sample.counts
    evidence = replace(sample.evidence, is_complete=False)
    size, fits = counts.sum(), []
    for seed in seeds:
        drawn = np.random.default_rng(seed).multinomial(round(size), counts / size)
        resample = Sample(values[drawn > 0], drawn[drawn > 0].astype(float), evidence=evidence)
        with suppress(ValueError, ArithmeticError):
            fits.append(fit_quietly(estimator, resample))
            if hasattr(estimator, "_keep_only_estimates"):
                fits[-1]._keep_only_estimates()
    return fits
