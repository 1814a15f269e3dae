"""Rows of cells, whichever format they came from."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import limits

Row = Sequence[Any]
Parsed = TypeVar("Parsed")

COMMENT, UNREADABLE_LINE = "comment", "unreadable line"
DASH, EMPTY = "-", "(empty)"  # what servers write for no value, and Zeek for an empty one

_BATCH_ROWS = 512  # enough for whole-batch operations to pay, and few enough to stay in cache


@dataclass(frozen=True)
class Format:
    """How a grid was stored."""

    name: str
    encoding: str | None = None
    separator: str | None = None
    has_fields: bool = False  # the first row names the fields of records, and is not in the file
    is_tally: bool = False  # the form itself says that the numbers are counts
    is_server_log: bool = False  # each row is an event
    no_values: tuple[str, ...] = ()  # the texts that stand for no value

    @property
    def is_text(self) -> bool:
        """Every cell is a string, and a row may have too many or too few."""
        return self.name in ("delimited text", "Markdown") or self.is_server_log


@dataclass
class Lines:
    """The lines that a parser has met so far, against which the rows that were read are checked."""

    count: int = 0
    n_within_cells: int = 0  # the further lines of cells that plainly have several
    first_run_on: int | None = None  # where a cell takes in lines that may be rows of their own
    n_stray_quotes: int = 0  # in a log, where they were kept as text
    first_stray_quote: int | None = None


@dataclass
class SkippedLines:
    """The lines of a log that its format gave no row for."""

    reasons: Counter[str] = field(default_factory=Counter)
    n_seen: int = 0  # of all lines, so that an unreadable one can be named
    first_unreadable: int | None = None

    def parsed(self, block: str, parse: Callable[[str], Parsed | None]) -> Iterator[Parsed]:
        """Line by line, for a block that could not be taken whole."""
        for line in block.removesuffix("\n").split("\n"):
            self.n_seen += 1
            if (found := parse(line)) is not None:
                yield found
            elif line.startswith("#"):
                self.reasons[COMMENT] += 1
            elif line.strip():
                self.reasons[UNREADABLE_LINE] += 1
                self.first_unreadable = self.first_unreadable or self.n_seen


class EvenRows(Sequence[Row]):
    """Lines of text with one number of cells. Only the cells that are asked for become strings."""

    def __init__(self, content: NDArray[np.uint8], ends: NDArray[np.intp], separator: str) -> None:
        """`ends` has a row for each line, with the place in `content` after each of its cells."""
        self._content, self._ends, self._separator = content, ends, separator
        self.width = ends.shape[1]

    def __len__(self) -> int:
        return len(self._ends)

    def __getitem__(self, at: Any) -> Any:
        at = range(len(self))[at]
        start = self._ends[at - 1, -1] + 1 if at else 0
        return self._text(slice(start, self._ends[at, -1])).split(self._separator)

    def __iter__(self) -> Iterator[Row]:
        return (line.split(self._separator) for line in self._text(slice(-1)).split("\n"))

    def column(self, at: int) -> list[str]:
        before = self._ends[:, at - 1] if at else np.append(-1, self._ends[:-1, -1])
        lengths = self._ends[:, at] - before
        reached = np.cumsum(lengths)
        places = np.repeat(self._ends[:, at] + 1 - reached, lengths) + np.arange(reached[-1])
        return self._text(places[:-1]).split("\n" if at == self.width - 1 else self._separator)

    def _text(self, places: Any) -> str:
        return self._content[places].tobytes().decode(errors="surrogatepass")


Batch = Sequence[Row]


def widths_of(batch: Batch) -> set[int]:
    return {batch.width} if isinstance(batch, EvenRows) else set(map(len, batch))


def _n_cells(batch: Batch) -> int:
    return len(batch) * batch.width if isinstance(batch, EvenRows) else sum(map(len, batch))


def batched(rows: Iterable[Row]) -> Iterator[Batch]:
    rows = iter(rows)
    while batch := list(islice(rows, _BATCH_ROWS)):
        yield batch


class Grid:
    """The first rows can be looked at freely; all rows can be walked once."""

    def __init__(
        self,
        batches: Iterable[Batch],
        format: Format,
        sheet: str | None = None,
        skipped: SkippedLines | None = None,
    ) -> None:
        self._rest = iter(batches)
        self._seen: list[Batch] = []
        self._n_cells_seen = 0
        self.preview = preview_of(chain.from_iterable(self.look_ahead(0)))
        self.format, self.sheet, self.skipped = format, sheet, skipped or SkippedLines()
        self.is_hidden = False
        self.lacks_last_line_end = False
        self.lines: Lines | None = None  # where a row may have several
        self.warnings: list[str] = []
        self.unlisted_documents: float | None = None  # as Elasticsearch says beside its buckets

    def with_batches(self, batches: Iterable[Batch]) -> Grid:
        """The same table, with its rows rewritten one for one."""
        grid = Grid(batches, self.format, self.sheet, self.skipped)
        grid.is_hidden, grid.lacks_last_line_end = self.is_hidden, self.lacks_last_line_end
        grid.lines, grid.warnings = self.lines, self.warnings
        return grid

    def look_ahead(self, first_row: int) -> Iterator[Batch]:
        """As many rows as are worth keeping in memory, which can be walked again."""
        return _from_row(chain(list(self._seen), self._remembered()), first_row)

    @property
    def is_all_seen(self) -> bool:
        """After a look ahead that ran out, whether that was at the last row."""
        return self._n_cells_seen <= limits.LOOK_AHEAD_CELLS

    def _remembered(self) -> Iterator[Batch]:
        while self.is_all_seen and (batch := next(self._rest, None)) is not None:
            self._seen.append(batch)
            self._n_cells_seen += _n_cells(batch) + len(batch)
            yield batch

    def batches(self, first_row: int) -> Iterator[Batch]:
        return _from_row(chain(self._seen, self._rest), first_row)


def _from_row(batches: Iterable[Batch], first_row: int) -> Iterator[Batch]:
    for batch in batches:
        if first_row < len(batch):
            yield list(islice(batch, first_row, None)) if first_row else batch
        first_row = max(first_row - len(batch), 0)


def preview_of(rows: Iterator[Row]) -> list[Row]:
    preview, n_cells = [], 0
    for row in islice(rows, limits.PREVIEW_ROWS):
        limits.check_columns(len(row))
        preview.append(row)
        if (n_cells := n_cells + len(row)) > limits.PREVIEW_CELLS:
            break
    return preview


def text_of(cell: Any) -> str:
    if isinstance(cell, float):
        cell = int(cell) if cell.is_integer() else None if math.isnan(cell) else cell
    return "" if cell is None else str(cell).strip()


def filled(row: Row) -> list[str]:
    return [text for cell in row if (text := text_of(cell))]


def padded(row: Row, width: int) -> Row:
    return row if len(row) >= width else [*row, *[""] * (width - len(row))]


def column_of(rows: Iterable[Row], at: int) -> list[Any]:
    if isinstance(rows, EvenRows) and at < rows.width:
        return rows.column(at)
    return [row[at] for row in rows if at < len(row)]


def texts_of(cells: Iterable[Any], format: Format) -> list[str]:
    return list(map(str.strip if format.is_text else text_of, cells))


def is_comment(row: Row) -> bool:
    """A hashtag is an item and "#" heads Ahrefs' row numbers, so a comment needs more."""
    first = row[0] if row else None
    if not (isinstance(first, str) and first.startswith("#")):
        return False
    return first.startswith(("# ", "##")) or (len(filled(row)) == 1 and first[-1] not in "!A?")
