"""Rows of cells, whichever format they came from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any

from . import limits

Row = Sequence[Any]
Column = str | int  # a name, or a number from 1

_BATCH_ROWS = 512  # enough for whole-batch operations to pay, and few enough to stay in cache


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    keyword_column: Column | None = None
    volume_column: Column | None = None
    tally: Column | None = None
    by: Column | None = None

    def __post_init__(self) -> None:
        if self.separator in ("tab", "\\t"):
            object.__setattr__(self, "separator", "\t")
        separator = self.separator
        if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
            raise ValueError(f"The separator must be one character, or 'tab'; got {separator!r}.")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"The decimal mark must be '.' or ',', got {self.decimal!r}.")
        if self.tally is not None and (self.volume_column or self.keyword_column):
            raise ValueError("A tally has no volume or keyword column. Name only its own column.")


@dataclass(frozen=True)
class Format:
    """How a grid was stored."""

    name: str
    encoding: str | None = None
    separator: str | None = None
    has_fields: bool = False  # the first row names the fields of records, and is not in the file
    is_tally: bool = False  # the form itself says that the numbers are counts


class EvenRows(Sequence[Row]):
    """Rows of one width, kept as one flat list of cells, each row followed by a spare one."""

    def __init__(self, cells: list[str], width: int) -> None:
        self._cells, self.width = cells, width

    def __len__(self) -> int:
        return len(self._cells) // (self.width + 1)

    def __getitem__(self, at: Any) -> Any:
        start = range(len(self))[at] * (self.width + 1)
        return self._cells[start : start + self.width]

    def column(self, at: int) -> list[str]:
        return self._cells[at :: self.width + 1]


Batch = Sequence[Row]


def widths_of(batch: Batch) -> set[int]:
    return {batch.width} if isinstance(batch, EvenRows) else set(map(len, batch))


def batched(rows: Iterable[Row]) -> Iterator[Batch]:
    rows = iter(rows)
    while batch := list(islice(rows, _BATCH_ROWS)):
        yield batch


class Grid:
    """The first rows can be looked at freely; all rows can be walked once."""

    def __init__(self, batches: Iterable[Batch], format: Format, sheet: str | None = None) -> None:
        self._rest = iter(batches)
        self._first: list[Row] = []
        self.preview = preview_of(self._remembered_rows())
        self.format, self.sheet = format, sheet
        self.is_hidden = False
        self.lacks_last_line_end = False

    def _remembered_rows(self) -> Iterator[Row]:
        for batch in self._rest:
            self._first += batch
            yield from batch

    def batches(self, first_row: int) -> Iterator[Batch]:
        return filter(None, chain(batched(self._first[first_row:]), self._rest))


def preview_of(rows: Iterator[Row]) -> list[Row]:
    preview, n_cells = [], 0
    for row in islice(rows, limits.PREVIEW_ROWS):
        limits.check_columns(len(row))
        preview.append(row)
        if (n_cells := n_cells + len(row)) > limits.PREVIEW_CELLS:
            break
    return preview


def text_of(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        cell = int(cell)
    return "" if cell is None else str(cell).strip()


def filled(row: Row) -> list[str]:
    return [text for cell in row if (text := text_of(cell))]


def column_of(rows: Iterable[Row], at: int) -> list[Any]:
    if isinstance(rows, EvenRows) and at < rows.width:
        return rows.column(at)
    return [row[at] for row in rows if at < len(row)]


def is_comment(row: Row) -> bool:
    """A hashtag is an item and "#" heads Ahrefs' row numbers, so a comment needs more."""
    first = row[0] if row else None
    if not (isinstance(first, str) and first.startswith("#")):
        return False
    return first.startswith(("# ", "##")) or (len(filled(row)) == 1 and first[-1] not in "!A?")
