"""A table's columns: their names, and what their first cells show."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, KeysView
from functools import cached_property
from itertools import chain, islice
from operator import eq
from typing import Any

import numpy as np

from ..._numerics.sample import Floats
from ..cells.addresses import is_address
from ..cells.dates import is_date
from ..cells.numbers import is_blank, looks_numeric, parse_cells
from ..formats.grid import Grid, Row, column_of, filled, is_comment, text_of, texts_of
from ..options import Column

MIN_ROWS_TO_JUDGE = 8
MAX_SHOWN = 40  # columns in a message
_MAX_NAME = 60  # characters of each
_SAMPLE_ROWS = 5000  # a report by day and page can spend the whole preview on one query
_ROWS_PARSED = 200  # of those, evenly spread; enough to see how figures run, and quick
_LABELS_JUDGED = 50  # enough to tell dates from addresses
_MAX_ODD_ROWS = 3  # a total, an average and a note
_MOSTLY = 0.8
_FEW_REPEATS = 0.02  # of the rows, as a list that was put together has


class Columns:
    """Those under the header in row `header_at` of the grid, or under none if that is -1."""

    def __init__(self, grid: Grid, header_at: int) -> None:
        self._grid, self.first_row = grid, header_at + 1
        self._names = list(map(text_of, grid.preview[header_at])) if header_at >= 0 else None
        self.body = list(self._own_rows(grid.preview[self.first_row :]))
        self.header = _numbered(self.body) if self._names is None else self._names
        self.cells = [column_of(self.body, at) for at in range(len(self.header))]
        self._labels: dict[int, list[str]] = {}

    def _own_rows(self, rows: Iterable[Row]) -> Iterator[Row]:
        """Down to where a gap and another header start a second table."""
        n_rows, is_after_a_gap = 0, False
        for row in rows:
            if not any(map(text_of, row)):
                is_after_a_gap = n_rows > 0
            elif not is_comment(row) and not self._is_the_header(row):
                if is_after_a_gap and is_like_a_header(row):
                    return
                n_rows, is_after_a_gap = n_rows + 1, False
                yield row

    def _is_the_header(self, row: Row) -> bool:
        names = self._names or []
        return len(row) == len(names) and all(map(eq, map(text_of, row), names))

    @cached_property
    def _sample(self) -> list[Row]:
        rows = chain.from_iterable(self._grid.look_ahead(self.first_row))
        return list(islice(self._own_rows(rows), _SAMPLE_ROWS))

    @cached_property
    def numeric(self) -> KeysView[int]:
        """In their order, and quick to search in a wide table."""
        return {at: None for at, cells in enumerate(self.cells) if _is_mostly_numeric(cells)}.keys()

    def chosen(self, wanted: Column, role: str) -> int:
        for same in (str.strip, str.casefold):
            if same(str(wanted)) in (spelled := [same(name) for name in self.header]):
                return spelled.index(same(str(wanted)))
        if str(wanted).isdecimal() and 1 <= int(wanted) <= len(self.header):
            return int(wanted) - 1
        raise ValueError(f"There is no {role} column {wanted!r}. The columns are {self.listed()}.")

    def listed(self, columns: Iterable[int] | None = None) -> str:
        """For a message, in which each name or number will do for an option."""
        if columns is None:
            columns = (at for at, name in enumerate(self.header) if name)
        columns = list(columns)
        more = ", ..." * (len(columns) > MAX_SHOWN)
        return ", ".join(map(self._named, columns[:MAX_SHOWN])) + more

    def _named(self, at: int) -> str:
        name = self.header[at]
        is_enough = 0 < len(name) <= _MAX_NAME and self.header.count(name) == 1
        return repr(name) if is_enough else f"{name[:_MAX_NAME]!r} (number {at + 1})"

    def numbers(self, at: int) -> Floats:
        """Of the first rows, with NaN for what cannot be read."""
        try:
            return parse_cells(self.cells[at])
        except ValueError:
            return np.full(len(self.cells[at]), np.nan)

    def readable_numbers(self, at: int) -> Floats:
        values = self.numbers(at)
        return values[~np.isnan(values)]

    @cached_property
    def first_rows(self) -> list[Row]:
        """A few thousand, as they stand."""
        rows = chain.from_iterable(self._grid.look_ahead(self.first_row))
        return list(islice(rows, _SAMPLE_ROWS))

    @property
    def has_only_first_rows(self) -> bool:
        return len(self.first_rows) < _SAMPLE_ROWS and self._grid.is_all_seen

    def spread_numbers(self, first: int, second: int) -> Floats:
        """A row for each column, from some of the first rows that have numbers in both.

        Zeros in the second are passed over, as they may fill most of a histogram.
        """
        last = max(first, second)
        rows = [row for row in self.first_rows if len(row) > last and row[second] not in (0, "0")]
        spread = rows[:: len(rows) // _ROWS_PARSED + 1]
        try:
            table = np.array([parse_cells(column_of(spread, at)) for at in (first, second)])
        except ValueError:
            return np.zeros((2, 0))
        return table[:, ~np.isnan(table).any(axis=0)]

    def labels(self, at: int) -> list[str]:
        """The different texts of a few thousand rows, or of more if those have only one."""
        if at not in self._labels:
            self._labels[at] = self._find_labels(at)
        return self._labels[at]

    def _find_labels(self, at: int) -> list[str]:
        found = Counter(filled(column_of(self._sample, at)))
        if len(self._sample) == _SAMPLE_ROWS and _is_one_value(found):
            for batch in self._grid.look_ahead(self.first_row + _SAMPLE_ROWS):
                found.update(texts_of(column_of(batch, at), self._grid.format))
                del found[""], found[self.header[at]]
                if not _is_one_value(found):
                    break
        return [label for label, _ in found.most_common(1)] if _is_one_value(found) else list(found)

    def varies(self, at: int) -> bool:
        """Whether it has more than one value, or too many rows to tell."""
        if not _is_one_value(first_labels := Counter(filled(self.cells[at]))):
            return True
        if len(self.body) < MIN_ROWS_TO_JUDGE:
            return bool(first_labels) or not self.body
        return len(self.labels(at)) > 1 or not self._grid.is_all_seen

    def may_repeat(self, at: int) -> bool:
        """Whether some of its values come again, or it has too few to tell."""
        labels = filled(column_of(self._sample, at))
        has_repeats = len({*labels}) < (1 - _FEW_REPEATS) * len(labels)
        return has_repeats or 0 < len(labels) < MIN_ROWS_TO_JUDGE

    def is_mostly(self, at: int, is_such: Callable[[str], Any], share: float = 0.5) -> bool:
        """Of the different texts in the first rows."""
        labels = list(dict.fromkeys(filled(self.cells[at])))[:_LABELS_JUDGED]
        return sum(bool(is_such(label)) for label in labels) > share * len(labels)

    def holds_dates(self, at: int) -> bool:
        return self.is_mostly(at, is_date)

    def holds_pages(self, at: int) -> bool:
        return self.is_mostly(at, is_address)

    def holds_percentages(self, at: int) -> bool:
        return self.is_mostly(at, lambda text: text.endswith("%") and looks_numeric(text[:-1]))

    def holds_queries(self, at: int) -> bool:
        """Tools write queries in lower case, and many have several words, as few categories do."""
        labels = self.labels(at)
        is_lower = sum(label == label.lower() for label in labels) >= _MOSTLY * len(labels)
        n_phrases = sum(" " in label and " / " not in label for label in labels)
        is_varied = len(labels) > MIN_ROWS_TO_JUDGE and n_phrases > (1 - _MOSTLY) * len(labels)
        return is_lower and is_varied and not self.holds_dates(at)

    def settles(self, at: int, other: int) -> bool:
        """Whether rows that are equal in one column are nearly always equal in the other."""
        rows = [row for row in self.body if len(row) > max(at, other)]
        pairs = {(text_of(row[at]), text_of(row[other])) for row in rows}
        return len({label for label, _ in pairs}) >= _MOSTLY * len(pairs)


def _is_mostly_numeric(cells: list[Any]) -> bool:
    given = [cell for cell in cells if not is_blank(cell)]
    return sum(map(is_figure, given)) > len(given) / 2


def are_row_numbers(values: Floats) -> bool:
    """Whether they mostly go up by 1."""
    return len(values) >= MIN_ROWS_TO_JUDGE and bool(np.mean(np.diff(values) == 1) >= _MOSTLY)


def is_figure(cell: Any) -> bool:
    """A month such as 2026-01 would pass for a range."""
    return looks_numeric(cell) and not (isinstance(cell, str) and "-" in cell and is_date(cell))


def is_like_a_header(row: Row) -> bool:
    cells = filled(row)
    return len(cells) > 1 and not any(looks_numeric(cell) or is_blank(cell) for cell in cells)


def _is_one_value(labels: Counter[str]) -> bool:
    """But for a total's label or a note."""
    most = max(labels.values(), default=0)
    return labels.total() - most <= min(_MAX_ODD_ROWS, most / MIN_ROWS_TO_JUDGE)


def _numbered(body: list[Row]) -> list[str]:
    widths = [len(each) for each in body] or [1]
    return [f"column {n + 1}" for n in range(max(set(widths), key=widths.count))]
