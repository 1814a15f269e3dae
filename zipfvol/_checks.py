"""Checks of single options."""

from __future__ import annotations

from math import inf
from numbers import Real
from typing import Any


def check_number(
    name: str, value: Any, low: float, high: float = inf, *, include_high: bool = False
) -> float:
    """Return `value` as a float if it lies strictly between `low` and `high`."""
    if not (
        isinstance(value, Real) and (low < float(value) < high or include_high and value == high)
    ):
        limit = "" if high == inf else f" and {'at most' if include_high else 'below'} {high:g}"
        raise ValueError(f"{name} must be a number above {low:g}{limit}, got {value!r}.")
    return float(value)


def check_whole(name: str, value: Any, minimum: int) -> int:
    if not (isinstance(value, Real) and float(value).is_integer() and float(value) >= minimum):
        raise ValueError(f"{name} must be a whole number of at least {minimum}, got {value!r}.")
    return int(float(value))
