"""The package's one warning class, and how doubts reach it."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)


class ZipfWarning(UserWarning):
    """A doubt about a result, or about the data behind it."""


def warn_all(doubts: Iterable[str]) -> None:
    """Warn from the place that called the public function."""
    collector = _collector.get()
    for doubt in doubts:
        if collector is None:
            warnings.warn(doubt, ZipfWarning, stacklevel=3)
        else:
            collector.append(doubt)


@contextmanager
def collected_doubts() -> Iterator[list[str]]:
    """Gather doubts instead of warning. Unlike a warnings filter, this is safe among threads."""
    doubts: list[str] = []
    token = _collector.set(doubts)
    try:
        yield doubts
    finally:
        _collector.reset(token)
