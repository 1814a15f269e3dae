"""What predictions return, for type checkers: a float for a number, and an array for an array."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Literal, Protocol, cast, overload

from numpy.typing import NDArray

from .._numerics.sample import Floats

Many = Sequence[float] | NDArray[Any]


class _Prediction(Protocol):
    @overload
    def __call__(self, min_volume: float = 1, *, return_error: Literal[False] = False) -> float: ...
    @overload
    def __call__(self, min_volume: Many, *, return_error: Literal[False] = False) -> Floats: ...
    @overload
    def __call__(
        self, min_volume: float = 1, *, return_error: Literal[True]
    ) -> tuple[float, float]: ...
    @overload
    def __call__(
        self, min_volume: Many, *, return_error: Literal[True]
    ) -> tuple[Floats, Floats]: ...


class _Interval(Protocol):
    @overload
    def __call__(
        self, min_volume: float = 1, confidence_level: float = ...
    ) -> tuple[float, float]: ...
    @overload
    def __call__(
        self, min_volume: Many, confidence_level: float = ...
    ) -> tuple[Floats, Floats]: ...


class _TopCount(Protocol):
    @overload
    def __call__(self, share: float, *, min_volume: float = 1) -> float: ...
    @overload
    def __call__(self, share: Many, *, min_volume: float = 1) -> Floats: ...


class _TopCountInterval(Protocol):
    @overload
    def __call__(
        self, share: float, confidence_level: float = ..., *, min_volume: float = 1
    ) -> tuple[float, float]: ...
    @overload
    def __call__(
        self, share: Many, confidence_level: float = ..., *, min_volume: float = 1
    ) -> tuple[Floats, Floats]: ...


def prediction(method: Callable[..., Any]) -> _Prediction:
    return cast(_Prediction, method)


def interval(method: Callable[..., Any]) -> _Interval:
    return cast(_Interval, method)


def top_count(method: Callable[..., Any]) -> _TopCount:
    return cast(_TopCount, method)


def top_count_interval(method: Callable[..., Any]) -> _TopCountInterval:
    return cast(_TopCountInterval, method)
