"""The package's one warning class, and how to raise or gather it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from inspect import currentframe
from itertools import takewhile
from traceback import walk_stack
from warnings import warn

from ._notices import as_notice

_collector: ContextVar[list[str] | None] = ContextVar("collector", default=None)


class ZipfWarning(UserWarning):
    """A reason to distrust a result, or the data behind it.

    Every warning that zipfvol gives has this class, so one filter can catch them all. Input that
    cannot be used at all raises ValueError instead.

    Examples
    --------
    >>> import warnings
    >>> from zipfvol import AdaptiveZipf, ZipfWarning, simulate
    >>> with warnings.catch_warnings(action="error", category=ZipfWarning):
    ...     AdaptiveZipf().fit(simulate(40, "top").volumes)
    Traceback (most recent call last):
        ...
    zipfvol._warnings.ZipfWarning: The list has only 40 items, ...
    """


def warn_all(warnings: Iterable[str]) -> None:
    """Warn from the place that called the public function."""
    for warning in warnings:
        if (collector := _collector.get()) is not None:
            collector.append(warning)
            continue
        modules = (frame.f_globals.get("__name__", "") for frame, _ in walk_stack(currentframe()))
        n_ours = len(list(takewhile(lambda name: name.startswith("zipfvol."), modules)))
        warn(str(as_notice(warning)), ZipfWarning, stacklevel=n_ours + 1)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Gather warnings unraised. Unlike a warnings filter, this is safe among threads."""
    warnings: list[str] = []
    token = _collector.set(warnings)
    try:
        yield warnings
    finally:
        _collector.reset(token)
