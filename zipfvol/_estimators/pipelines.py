"""Pipelines, searches and frozen estimators, seen as steps and the estimator that ends them.

A step may work in place, so it only ever gets a copy.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy, deepcopy
from functools import partial
from typing import Any

from numpy.typing import ArrayLike
from sklearn import config_context
from sklearn.base import clone
from sklearn.frozen import FrozenEstimator
from sklearn.utils.metadata_routing import MetadataRequest
from sklearn.utils.validation import check_is_fitted, has_fit_parameter

from .inputs import as_table

_NEEDED = ("fit", "predict_count", "predict_volume")
_WEIGHTS = "sample_weight"


def _is_pipeline(estimator: Any) -> bool:
    """By its attributes, as importing scikit-learn's pipelines and searches is slow."""
    return hasattr(estimator, "named_steps") and not hasattr(estimator, "predict_count")


def _is_search(estimator: Any) -> bool:
    has_parts = all(hasattr(estimator, name) for name in ("estimator", "cv", "scoring", "refit"))
    return has_parts and not hasattr(estimator, "predict_count")


def _is_used(step: Any) -> bool:
    return step is not None and not isinstance(step, str)  # "passthrough"


def steps_of(estimator: Any) -> list[Any]:
    """All in a row, however they nest. A search gives its best, or else what it is to search."""
    if isinstance(estimator, FrozenEstimator) or _is_search(estimator):
        return steps_of(getattr(estimator, "best_estimator_", estimator.estimator))
    if not _is_pipeline(estimator):
        return [estimator]
    steps = (step for _, step in estimator.steps if _is_used(step))
    return [inner for step in steps for inner in steps_of(step)] or [estimator]


def last_step(estimator: Any) -> Any:
    return steps_of(estimator)[-1]


def ends_frozen(estimator: Any) -> bool:
    if isinstance(estimator, FrozenEstimator):
        return True
    return _is_pipeline(estimator) and ends_frozen(estimator.steps[-1][1])


def parts_of(thing: Any, *, stop_at: type | tuple[()] = ()) -> Iterator[Any]:
    """Every estimator within it, however it is held, such as those of a ColumnTransformer."""
    seen, waiting = set(), [thing]
    while waiting:
        thing = waiting.pop()
        if id(thing) in seen or isinstance(thing, (type, stop_at)):
            continue
        seen.add(id(thing))
        if isinstance(thing, list | tuple | dict):
            waiting += reversed(thing.values() if isinstance(thing, dict) else thing)
        elif callable(getattr(thing, "fit", None)) and hasattr(thing, "__dict__"):
            yield thing
            waiting.append(vars(thing))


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
    if isinstance(estimator, FrozenEstimator):
        return estimator
    if _is_search(estimator) and hasattr(estimator, "best_params_"):
        best = clone(estimator.best_params_, safe=False)
        return clone(estimator.estimator).set_params(**best)
    fresh = clone(estimator, safe=False)
    if _is_pipeline(estimator):
        fresh.steps = [(name, unfitted(step)) for name, step in estimator.steps]
    return fresh


def fit_steps(estimator: Any, X: Any, y: Any, sample_weight: ArrayLike | None) -> tuple[Any, Any]:
    """Fit all but the last step of an unfitted clone, and give it with what that step is to see.

    A search is run, and its best estimator takes its place.
    """
    if isinstance(estimator, FrozenEstimator):
        if hasattr(estimator.estimator, "__sklearn_tags__"):  # a plain object cannot be checked
            check_is_fitted(estimator.estimator)
        return estimator, transformed(steps_of(estimator)[:-1], X)
    if _is_search(estimator):
        if sample_weight is not None:
            raise ValueError(
                "A search that is not fitted yet cannot be given weights here. Fit it first, and "
                "pass the fitted search."
            )
        if not hasattr(estimator.fit(*deepcopy((X, y))), "best_params_"):
            raise ValueError("The search has no best estimator. Set refit to one of its scores.")
        return fit_steps(unfitted(estimator), X, y, None)
    if not _is_pipeline(estimator):
        return estimator, X
    name, last = estimator.steps[-1]
    estimator.steps[-1] = name, "passthrough"
    if any(_is_used(step) for _, step in estimator.steps):
        X = _fit_transform(estimator, *deepcopy((as_table(X), y, sample_weight)))
    last, X = fit_steps(last, X, y, sample_weight)
    estimator.steps[-1] = name, last
    return estimator, X


def _fit_transform(pipeline: Any, X: Any, y: Any, sample_weight: ArrayLike | None) -> Any:
    """Weights are routed whatever the user's setting, as nothing else reaches nested steps."""
    if sample_weight is not None:
        with config_context(enable_metadata_routing=True):
            for part in parts_of(pipeline, stop_at=FrozenEstimator):
                if has_fit_parameter(part, _WEIGHTS):
                    _request_weights(part)
            if pipeline.get_metadata_routing().consumes("fit_transform", [_WEIGHTS]):
                return pipeline.fit_transform(X, y, sample_weight=sample_weight)
    return pipeline.fit_transform(X, y)


def _request_weights(step: Any) -> None:
    """Unless the step has declined them."""
    if not hasattr(step, "set_fit_request"):  # it is no BaseEstimator
        request = MetadataRequest(owner=type(step).__name__)
        request.fit.add_request(param=_WEIGHTS, alias=True)
        step.get_metadata_routing = partial(copy, request)
        return
    own = getattr(step.get_metadata_routing(), "fit", None)  # a router has none
    if own is None or own.requests.get(_WEIGHTS) is not False:
        step.set_fit_request(sample_weight=True)


def transformed(steps: list[Any], X: Any) -> Any:
    """By each of some fitted steps in turn."""
    for step in steps:
        X = step.transform(deepcopy(as_table(X)))
    return X
