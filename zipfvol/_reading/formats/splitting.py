"""Text to rows at a known separator, with a count of the lines that went into them."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from .. import limits
from ..cells.numbers import looks_numeric
from .decoding import BLOCK
from .grid import Batch, EvenRows, Format, Grid, Lines

_MARK = "\x1e"  # the record separator, which no text uses
_MAX_LINES_IN_A_CELL = 50  # more than a note has; a cell with more gets a warning


def even_rows(block: str, separator: str, width: int) -> EvenRows | None:
    """Several times quicker than the parser, where there is no quote and no odd row."""
    block = block.replace("\r\n", "\n") if "\r" in block else block
    if not (separator.isascii() and block.endswith("\n")) or '"' in block or "\r" in block:
        return None
    content = np.frombuffer(block.encode(errors="surrogatepass"), np.uint8)
    is_line_end = content == ord("\n")
    ends = np.flatnonzero(is_line_end | (content == ord(separator)))
    is_even = len(ends) == width * np.count_nonzero(is_line_end)
    if not (is_even and is_line_end[ends[width - 1 :: width]].all()):
        return None
    return EvenRows(content, ends.reshape(-1, width), separator)


class Splitter:
    """A stray quote swallows the lines down to the next one, with no error from the parser.

    In a list that is damage. In a log it is what somebody typed, and is kept as text.
    """

    def __init__(self, blocks: Iterator[str], separator: str, is_log: bool) -> None:
        self._blocks, self._separator, self._is_log = blocks, separator, is_log
        self._width = 0  # of most rows
        self._lines = Lines()

    def grid(self, format: Format) -> Grid:
        grid = Grid(self._batches(), format)
        grid.lines = self._lines
        return grid

    def _batches(self) -> Iterator[Batch]:
        for block in self._blocks:
            if even := self._split_evenly(block):
                self._lines.count += len(even)
                yield even
            else:
                yield self._parse_log(block) if self._is_log else self._parse_list(block)

    def _split_evenly(self, block: str) -> EvenRows | None:
        if not self._width or self._separator == " ":  # the parser takes a run of spaces for one
            return None
        return even_rows(block, self._separator, self._width)

    def _reader(self, lines: Iterable[str]) -> Any:
        # An open quote swallows the mark, which otherwise makes a row of its own.
        return csv.reader(chain(lines, [_MARK]), delimiter=self._separator, skipinitialspace=True)

    def _parse(self, block: str) -> tuple[list[list[str]], int]:
        """The rows, of which the last ends with the mark, and the number of lines."""
        reader = self._reader(io.StringIO(block, newline=""))
        rows: list[list[str]] = []
        try:
            rows.extend(reader)
        except csv.Error as error:
            raise self._unclosed_quote(rows, str(error)) from error
        if not self._width:
            widths = Counter(len(row) for row in rows if row and row != [_MARK])
            self._width = max(widths, key=widths.__getitem__, default=0)
        return rows, reader.line_num - 1

    def _parse_list(self, block: str) -> list[list[str]]:
        rows, n_lines = self._parse(block)
        while (last := rows.pop()) != [_MARK]:
            following = "".join(islice(self._blocks, 1 + len(last[-1]) // BLOCK))
            if not following:
                cause = "the file ends inside it, and may have been cut short"
                raise self._unclosed_quote(rows, cause)
            block += following
            rows, n_lines = self._parse(block)
        if n_lines == len(rows):
            self._lines.count += n_lines
            return rows
        for row in rows:
            lines = re.split(r"\r\n?|\n", self._separator.join(row))
            if self._runs_on(lines):
                raise self._unclosed_quote([], "a cell runs on over other rows")
            self._count_row(lines)
        return rows

    def _parse_log(self, block: str) -> list[list[str]]:
        rows, n_lines = self._parse(block)
        if rows.pop() == [_MARK] and n_lines == len(rows):
            self._lines.count += n_lines
            return rows
        pending, rows = deque(io.StringIO(block, newline="")), []
        while pending:
            rows.append(self._take_event(pending))
        return rows

    def _take_event(self, pending: deque[str]) -> list[str]:
        while True:
            reader = self._reader(pending)
            try:
                row = next(reader)
            except csv.Error as error:
                raise self._unclosed_quote([], str(error)) from error
            lines = list(islice(pending, reader.line_num))
            is_open, runs_on = reader.line_num > len(lines), self._runs_on(lines)
            if runs_on or not is_open or not (more := next(self._blocks, "")):
                break
            pending.extend(io.StringIO(more, newline=""))
        if is_open or runs_on:
            lines, row = lines[:1], lines[0].rstrip("\r\n").split(self._separator)
            self._lines.n_stray_quotes += 1
            self._lines.first_stray_quote = self._lines.first_stray_quote or self._lines.count + 1
        for _ in lines:
            pending.popleft()
        self._count_row(lines)
        return row

    def _n_like_rows(self, lines: list[str]) -> int:
        def is_like_a_row(line: str) -> bool:
            cells = line.split(self._separator, self._width)
            return len(cells) >= self._width and (self._is_log or any(map(looks_numeric, cells)))

        return sum(map(is_like_a_row, lines[: limits.PREVIEW_ROWS])) if len(lines) > 1 else 0

    def _runs_on(self, lines: list[str]) -> bool:
        return self._n_like_rows(lines) >= max(2, min(len(lines), limits.PREVIEW_ROWS) / 2)

    def _count_row(self, lines: list[str]) -> None:
        if self._n_like_rows(lines) > 1 or len(lines) > _MAX_LINES_IN_A_CELL:
            self._lines.first_run_on = self._lines.first_run_on or self._lines.count + 1
        else:
            self._lines.n_within_cells += len(lines) - 1
        self._lines.count += len(lines)

    def _unclosed_quote(self, rows_above: list[list[str]], cause: str) -> ValueError:
        n_breaks = sum(len(re.findall(r"\r\n?|\n", cell)) for row in rows_above for cell in row)
        line = self._lines.count + len(rows_above) + n_breaks + 1
        return ValueError(
            f"Line {line} seems to have an unclosed quote: {cause}. Correct it, or download the "
            "file again."
        )
