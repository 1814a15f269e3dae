"""The names of the items that an engine counted, which stay there unless they are asked for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..rows.entries import Entries
from .counting import Query


@dataclass(frozen=True)
class Keywords:
    query: Query
    entries: Entries

    def __iter__(self) -> Iterator[str]:
        try:
            items = self.query.items()
        except Exception as error:  # each engine has errors of its own
            raise ValueError(
                "The keywords were left in the data frame's engine, which can no longer give them "
                f"({error}). Read the frame again, and use the keywords while its connection is "
                "open and its files are in place."
            ) from error
        expected = np.repeat(self.entries.volumes, self.entries.weights.astype(int))
        if len(items) != len(expected) or not np.allclose([i.volume for i in items], expected):
            raise ValueError("The data frame has changed since it was counted. Read it again.")
        return (item.name for item in items)

    def __reduce__(self) -> tuple[Any, ...]:
        """A connection cannot be pickled or copied, so a copy gets the keywords or the error."""
        try:
            return tuple, (tuple(self),)
        except ValueError as error:
            return _LostKeywords, (str(error),)


@dataclass(frozen=True)
class _LostKeywords:
    cause: str

    def __iter__(self) -> Iterator[str]:
        raise ValueError(self.cause)
