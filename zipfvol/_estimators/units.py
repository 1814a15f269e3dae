"""What the steps of a fitted pipeline do to the unit of the volumes, and how sure that unit is."""

from __future__ import annotations

from contextlib import suppress
from copy import deepcopy
from typing import Any

import numpy as np

from .._numerics.sample import Floats
from .._numerics.scaling import ScaleError
from .._warnings import warn_all
from .pipelines import parts_of, transformed

_ROUNDING = 0.01  # ratios that differ by less are one factor, and some rounding
_MAX_DIGITS = 17  # of a float
_PROBE = 100.0  # a change of a scaler's factor, far larger than any bin
_MOST_BLURRED = 3.0  # by this factor, bins after the scaler may distort that change


def change_of_unit(steps: list[Any], X: Any) -> float:
    """The number by which the steps multiply the volumes, with a warning if there is none."""
    factor, before = 1.0, np.ravel(X)
    for step in steps:
        X = transformed([step], X)
        if np.size(X) != len(before) and step is not steps[-1]:
            continue  # it adds columns, of which a later step picks one
        ratios, before = _ratios(before, np.ravel(X)), np.ravel(X)
        if getattr(step, "_keeps_unit", False):
            continue
        scatter = float(np.ptp(np.log(ratios))) if len(ratios) else np.inf
        own = _roundest(float(np.median(ratios)), scatter) if len(ratios) else 1.0
        factor *= own
        if scatter > _ROUNDING:
            assumed = "to keep the unit" if own == 1 else f"to multiply them by {own:g}"
            doubt = (
                f"The step {type(step).__name__} does not multiply all volumes by one number, so "
                f"the unit cannot be followed through it. It was assumed {assumed}. If that is "
                "wrong, so are the pipeline's scores."
            )
            warn_all([doubt])
    return factor


def _ratios(before: Floats, after: Floats) -> Floats:
    """Of the larger half of the volumes that remain, as rounding disturbs those least."""
    if len(after) != len(before) or not (remains := (before > 0) & (after > 0)).any():
        return np.zeros(0)
    is_large = remains & (before >= np.median(before[remains]))
    return after[is_large] / before[is_large]


def _roundest(ratio: float, scatter: float) -> float:
    """The simplest factor that ratios with such a scatter allow."""
    factors = (1.0, *(float(f"{ratio:.{digits}g}") for digits in range(1, _MAX_DIGITS + 1)))
    return next(each for each in factors if abs(np.log(each / ratio)) <= scatter)


def scale_error_in(steps: list[Any], X: Any) -> ScaleError | None:
    """That of the last scaler on which the volumes depend, as it undoes any earlier one's."""
    if not _scalers(steps):
        return None
    steps = deepcopy(steps)
    before = np.ravel(transformed(steps, X))
    for scaler in reversed(_scalers(steps)):
        scaler.scale_ *= _PROBE
        ratios = np.zeros(0)
        with suppress(ValueError):  # a later step may refuse such volumes
            ratios = _ratios(before, np.ravel(transformed(steps, X)))
        change = np.median(ratios) if len(ratios) else 0
        if change == 1:
            continue
        if not 1 / _MOST_BLURRED < change / _PROBE < _MOST_BLURRED:
            doubt = (
                "A step after the RelativeVolumeScaler does not keep the volumes in proportion to "
                "its factor, so the error of that factor cannot be followed through the pipeline. "
                "The intervals allow for it as if it could, and may be too narrow or too wide."
            )
            warn_all([doubt])
        return scaler._scale_error
    return None


def _scalers(steps: list[Any]) -> list[Any]:
    return [part for part in parts_of(steps) if {"scale_", "_scale_error"} <= vars(part).keys()]
