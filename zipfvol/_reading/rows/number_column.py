"""A column of volumes, taken in batch by batch so that it needs 8 bytes a row."""

from __future__ import annotations

import re
from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._numerics.sample import Floats
from ..cells.numbers import hashable, is_blank, looks_numeric, parse_column

# Numbers that mean the same whatever else is in the column: three decimals could be thousands.
_WHOLE_NUMBERS = re.compile(r"(?:[0-9]{1,18} )*+")
_CLEAR_DECIMALS = re.compile(r"(?:[0-9]{1,18}(?:\.(?:[0-9]{4,30}|[0-9]{1,2}))? )*+")


@dataclass(frozen=True)
class Numbers:
    values: Floats  # 0 where a row has none
    codes: NDArray[np.int32]  # each row's index into `cells` and `reasons`; 0 for a plain number
    cells: list[Any]
    reasons: list[str | None]  # why a cell has no number
    has_ranges: bool

    def or_nan(self) -> Floats:
        """The values, with NaN where a row has none."""
        is_missing = np.array([reason is not None for reason in self.reasons])[self.codes]
        return np.where(is_missing, np.nan, self.values)

    def rows_with(self, reason: str) -> NDArray[np.bool_]:
        return np.array([each == reason for each in self.reasons])[self.codes]


class NumberColumn:
    def __init__(self, decimal: str | None, is_whole: bool = False) -> None:
        self._decimal = decimal
        self._values = array("d")  # a cell that needs the whole column is minus its code
        self._codes: dict[Any, int] = {0: 0}
        self._figures: set[Any] = set()  # cells seen to be numbers or blanks
        self._longest = "1" * is_whole  # a number without a mark shows that marks group thousands

    def add_if_figures(self, cells: Sequence[Any]) -> bool:
        """Add the cells, unless one of them is text."""
        if self._add_if_plain(cells):
            return True
        if not set(map(type, cells)) <= {str, float, int, type(None)}:
            return False
        unseen = set(cells) - self._figures
        if not all(cell == cell and (looks_numeric(cell) or is_blank(cell)) for cell in unseen):
            return False
        self._figures |= unseen
        for cell in unseen:
            self._codes.setdefault(cell, len(self._codes))
        codes = np.fromiter(map(self._codes.__getitem__, cells), float, len(cells))
        self._values.frombytes((-codes).tobytes())
        return True

    def add(self, cell: Any) -> None:
        self._values.append(-self._codes.setdefault(hashable(cell), len(self._codes)))

    def extend(self, cells: Sequence[Any]) -> None:
        if not self.add_if_figures(cells):
            for cell in cells:
                self.add(cell)

    def replace_last(self, cell: Any) -> None:
        self._values.pop()
        self.add(cell)

    def _add_if_plain(self, cells: Sequence[Any]) -> bool:
        values = self._plain_texts(cells) if isinstance(cells[0], str) else _plain_numbers(cells)
        if values is not None:
            self._values.frombytes(values.astype(float).tobytes())
        return values is not None

    def _plain_texts(self, cells: Sequence[Any]) -> NDArray[Any] | None:
        # The other cells are read by what these show of the column's marks, so keep a witness.
        try:
            text = " ".join(cells) + " "
        except TypeError:
            return None
        if text.count(" ") != len(cells):
            return None
        if _WHOLE_NUMBERS.fullmatch(text):
            values = np.fromstring(text, dtype=np.int64, sep=" ")
            self._longest = max(self._longest, str(values.max()), key=len)
            return values
        if self._decimal != "," and _CLEAR_DECIMALS.fullmatch(text):
            self._codes.setdefault("0.5", len(self._codes))
            return np.fromiter(map(float, cells), float, len(cells))
        return None

    def finish(self) -> Numbers:
        cells = list(self._codes)
        column = parse_column([*cells, self._longest], self._decimal)
        readings = [column.values[cell] for cell in cells]
        values = np.frombuffer(self._values)
        codes = np.maximum(-values, 0).astype(np.int32)
        by_code = np.array([0.0 if isinstance(each, str) else each for each in readings])
        values = np.where(values > 0, values, by_code[codes])
        reasons = [each if isinstance(each, str) else None for each in readings]
        return Numbers(values, codes, cells, reasons, column.has_ranges)


def _plain_numbers(cells: Sequence[Any]) -> Floats | None:
    is_plain = set(map(type, cells)) <= {int, float} and all(0 <= cell < 1e300 for cell in cells)
    return np.array(cells, dtype=float) if is_plain else None
