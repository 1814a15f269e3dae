"""The package's one warning class, and how to raise or gather it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from warnings import warn

from ._text import printable

_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)


class ZipfWarning(UserWarning):
    """A reason to distrust a result, or the data behind it."""


def warn_all(warnings: Iterable[str]) -> None:
    """Warn from the place that called the public function."""
    collector = _collector.get()
    for warning in warnings:
        if collector is None:
            warn(printable(warning), ZipfWarning, stacklevel=3)
        else:
            collector.append(warning)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather warnings unraised. Unlike a warnings filter, this is safe among threads."""
    warnings: list[str] = []
    token = _collector.set(warnings)
    try:
        yield warnings
    finally:
        _collector.reset(token)
