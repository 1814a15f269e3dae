"""Pipelines and searches, seen as the steps that prepare volumes and the estimator that ends them.

We run the steps ourselves, so that weights reach them whether or not metadata is routed.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import clone
from sklearn.utils.validation import has_fit_parameter

from .._numerics.rounding.units import ROUND_OFF
from .._numerics.scaling import ScaleError
from .inputs import refuse_volume_data
from .transformers import RelativeVolumeScaler

_NEEDED = ("fit", "predict_count", "predict_volume")


def _is_pipeline(estimator: Any) -> bool:
    """By its attributes, as importing scikit-learn's pipelines and searches is slow."""
    return hasattr(estimator, "named_steps") and not hasattr(estimator, "predict_count")


def _is_search(estimator: Any) -> bool:
    has_parts = all(hasattr(estimator, name) for name in ("estimator", "cv", "scoring", "refit"))
    return has_parts and not hasattr(estimator, "predict_count")


def steps_of(estimator: Any) -> list[Any]:
    """All in a row, however they nest. A search gives its best, or else what it is to search."""
    if _is_search(estimator):
        return steps_of(getattr(estimator, "best_estimator_", estimator.estimator))
    if not _is_pipeline(estimator):
        return [estimator]
    steps = (step for _, step in estimator.steps if _is_used(step))
    return [inner for step in steps for inner in steps_of(step)] or [estimator]


def last_step(estimator: Any) -> Any:
    return steps_of(estimator)[-1]


def check_estimator_methods(estimator: Any) -> None:
    last = last_step(estimator)
    if isinstance(last, type) or not all(hasattr(last, name) for name in _NEEDED):
        raise ValueError(
            f"estimator must be an instance with {_NEEDED}, or a pipeline or a search that ends "
            f"in one, got {estimator!r}."
        )


def has_own_intervals(estimator: Any) -> bool:
    return all(hasattr(last_step(estimator), f"{name}_interval") for name in _NEEDED[1:])


def unfitted(estimator: Any) -> Any:
    """A clone. That of a fitted search is of its best estimator, so that it does not run again."""
    if _is_search(estimator) and hasattr(estimator, "best_params_"):
        best = clone(estimator.best_params_, safe=False)
        return clone(estimator.estimator).set_params(**best)
    copy = clone(estimator, safe=False)
    if _is_pipeline(estimator):
        copy.steps = [(name, unfitted(step)) for name, step in estimator.steps]
    elif _is_search(inner := getattr(estimator, "estimator", None)) or _is_pipeline(inner):
        copy.estimator = unfitted(inner)  # of a VolumeEstimator
    return copy


def fit_steps(estimator: Any, X: Any, y: Any, sample_weight: ArrayLike | None) -> tuple[Any, Any]:
    """Fit all but the last step of an unfitted clone, and give it with what that step is to see.

    A search is run, and its best estimator takes its place.
    """
    if _is_search(estimator):
        if sample_weight is not None:
            raise ValueError(
                "A search that is not fitted yet cannot be given weights here. Fit it first, and "
                "pass the fitted search."
            )
        if not hasattr(estimator.fit(X, y), "best_params_"):
            raise ValueError("The search has no best estimator. Set refit to one of its scores.")
        return fit_steps(unfitted(estimator), X, y, None)
    if not _is_pipeline(estimator):
        return estimator, X
    *earlier, (name, last) = estimator.steps
    for step in (inner for _, each in earlier if _is_used(each) for inner in steps_of(each)):
        X = as_table(X)
        X = step.fit(X, y, **weights_for(step, sample_weight)).transform(X)
    last, X = fit_steps(last, X, y, sample_weight)
    estimator.steps[-1] = name, last
    return estimator, X


def weights_for(step: Any, sample_weight: ArrayLike | None) -> dict[str, Any]:
    takes_weights = sample_weight is not None and has_fit_parameter(step, "sample_weight")
    return {"sample_weight": sample_weight} if takes_weights else {}


def transformed(estimator: Any, X: Any) -> Any:
    """As the last step of a fitted pipeline sees it."""
    for step in steps_of(estimator)[:-1]:
        X = step.transform(as_table(X))
    return X


def scale_error_in(estimator: Any) -> ScaleError | None:
    """A later scaler learns its factor anew, and so undoes the error of an earlier one."""
    scalers = [step for step in steps_of(estimator) if isinstance(step, RelativeVolumeScaler)]
    return scalers[-1]._error if scalers else None


def change_of_unit(estimator: Any, volumes: Any) -> float:
    """The product of those steps of a fitted pipeline that multiply all volumes by one number."""
    factor = 1.0
    for step in steps_of(estimator)[:-1]:
        before, volumes = np.asarray(volumes).ravel(), step.transform(as_table(volumes))
        ratios = np.asarray(volumes).ravel()[before > 0] / before[before > 0]
        if ratios[0] > 0 and np.allclose(ratios, ratios[0], rtol=ROUND_OFF, atol=0):
            factor *= float(ratios[0])
    return factor


def _is_used(step: Any) -> bool:
    return step is not None and not isinstance(step, str)  # "passthrough"


def as_table(X: Any) -> Any:
    """Our own transformers take one dimension, and scikit-learn's do not."""
    refuse_volume_data(X)
    return np.asarray(X).reshape(-1, 1) if len(np.shape(X)) == 1 else X
