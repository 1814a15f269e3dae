"""One fit of any estimator or pipeline, and what it says at a threshold."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from inspect import signature
from typing import Any, NamedTuple

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.utils import get_tags

from .._estimators.meta import VolumeEstimator
from .._estimators.pipelines import (
    check_estimator_methods,
    has_own_intervals,
    last_step,
    steps_of,
    transformed,
    unfitted,
)
from .._estimators.units import change_of_unit
from .._numerics.rounding.units import ROUND_OFF
from .._numerics.sample import Floats
from .._numerics.target import Target
from .._warnings import collected_warnings

Estimators = Iterable[Any] | Mapping[str, Any]
COEFFICIENTS = ("c", "beta")  # of the Zipf law, which a simulation may follow


class Prediction(NamedTuple):
    """The bounds are NaN where the estimator has no interval, and all three where it failed."""

    estimate: float = np.nan
    low: float = np.nan
    high: float = np.nan

    def holds(self, truth: float) -> bool | None:
        """None where there is an estimate but no interval. A failure is a miss."""
        if np.isnan(self.low) and not np.isnan(self.estimate):
            return None
        return bool(self.low * (1 - ROUND_OFF) <= truth <= self.high * (1 + ROUND_OFF))


def labelled(estimators: Estimators) -> dict[str, Any]:
    if not isinstance(estimators, Mapping) or hasattr(estimators, "fit"):
        listed = [estimators] if hasattr(estimators, "fit") else list(estimators)
        names = [" + ".join(type(step).__name__ for step in steps_of(each)) for each in listed]
        estimators = {
            name if names.count(name) == 1 else f"{name} {number}": estimator
            for number, (name, estimator) in enumerate(zip(names, listed, strict=True), 1)
        }
    if not estimators:
        raise ValueError("There is no estimator to try. Give at least one estimator.")
    for estimator in estimators.values():
        check_estimator_methods(estimator)
    return dict(estimators)


def takes_several_lists(estimator: Any) -> bool:
    """Their table has NaN where a list lacks an item."""
    last = last_step(estimator)
    if (inner := getattr(last, "estimator", None)) is not None:
        return takes_several_lists(inner)
    return isinstance(last, BaseEstimator) and get_tags(last).input_tags.allow_nan


def fit_trial(
    estimator: Any, X: Any, y: Any, weights: Floats | None, seed: int
) -> tuple[VolumeEstimator, list[str]]:
    """With its warnings. It is not bootstrapped unless it comes in a VolumeEstimator that is."""
    model = unfitted(estimator)
    if not isinstance(model, VolumeEstimator):
        model = without_bootstrap(model)
    _seed(model, seed)
    with collected_warnings() as warnings:
        model.fit(X, y, weights)
    # A trial is judged in the list's own unit, where the error of a scaler's factor cancels.
    model._intervals = replace(model._intervals, scale_error=None)
    return model, warnings


def without_bootstrap(estimator: Any) -> VolumeEstimator:
    return VolumeEstimator(
        estimator, interval="auto" if has_own_intervals(estimator) else "linearised"
    )


def _seed(model: VolumeEstimator, seed: int) -> None:
    """Whatever has no seed of its own, so that a trial does not depend on where it runs."""
    names = [n for n, v in model.get_params().items() if n.endswith("random_state") and v is None]
    model.set_params(**dict.fromkeys(names, seed))


def unit_factor(fitted: Any, volumes: Any) -> float:
    """From the unit of the list to that in which the fitted model answers."""
    *steps, last = steps_of(fitted)
    factor = change_of_unit(steps, volumes)
    if isinstance(last, VolumeEstimator):
        factor *= unit_factor(last.estimator_, transformed(steps, volumes))
    return factor


def innermost(fitted: Any) -> Any:
    last = last_step(fitted)
    return innermost(last.estimator_) if isinstance(last, VolumeEstimator) else last


def predict(
    model: VolumeEstimator, target: Target, threshold: float, factor: float, level: float
) -> Prediction:
    """In the unit of the list."""
    name, threshold = f"predict_{target.label}", threshold * factor
    figures = [getattr(model, name)(threshold), np.nan, np.nan]
    if has_interval(model, target):
        figures[1:] = getattr(model, f"{name}_interval")(threshold, level)
    return Prediction(*(float(figure) / target.of(factor) for figure in figures))


def has_interval(model: VolumeEstimator, target: Target) -> bool:
    own = getattr(last_step(model.estimator_), f"predict_{target.label}")
    return model.interval_ != "linearised" or "return_error" in signature(own).parameters


def coefficients_of(model: VolumeEstimator, factor: float, level: float) -> dict[str, Prediction]:
    """In the unit of the list. They are NaN if the estimator has no ``c_`` or ``beta_``."""
    fitted, bounds = innermost(model), {}
    if hasattr(model, "coef_"):
        bounds = dict(zip(model.coef_names_, np.transpose(model.coef_interval(level)), strict=True))
    found = {}
    for name, unit in zip(COEFFICIENTS, (factor, 1.0), strict=True):
        figures = getattr(fitted, f"{name}_", np.nan), *bounds.get(name, ())
        found[name] = Prediction(*(float(figure) / unit for figure in figures))
    return found
