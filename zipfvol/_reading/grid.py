"""Rows of cells, whichever format they came from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from .limits import PREVIEW_ROWS

Row = Sequence[Any]


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    keyword_column: str | int | None = None
    volume_column: str | int | None = None


class Grid:
    """The first rows can be looked at freely; all rows can be walked once."""

    def __init__(self, rows: Iterable[Row], **facts: str) -> None:
        self._rest = iter(rows)
        self.preview = list(islice(self._rest, PREVIEW_ROWS))
        self.facts = facts

    def rows(self) -> Iterator[Row]:
        return chain(self.preview, self._rest)


def text_of(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else str(cell).strip()


def filled(row: Row) -> list[str]:
    return [text for cell in row if (text := text_of(cell))]
