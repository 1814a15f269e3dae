"""Whether a table with no names has the shape of a histogram: volumes, and the items with each."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._numerics.sample import Floats
from . import names
from .columns import MIN_ROWS_TO_JUDGE, Columns

_MIN_ROWS = 4  # for counts to be seen to fall
_TIMES = 2  # by which the counts fall, and the gaps between volumes widen, from end to end
_FEW_ITEMS = 2  # at each of the largest volumes, where gaps open as some volumes have none


@dataclass(frozen=True)
class HistogramShape:
    columns: Columns
    volume: int
    count: int
    is_sure: bool  # or else it may as well be a list with ranks or ids

    @property
    def advice(self) -> str:
        return (
            f"If {self._counts} is the number of items with each volume in {self._volumes}, set "
            f"the count column option to {self.count + 1}."
        )

    @property
    def warning_as_list(self) -> str:
        return f"Each row was read as one item, but the table may be a histogram. {self.advice}"

    @property
    def warning_as_histogram(self) -> str:
        return (
            f"The table has the shape of a histogram, so {self._counts} was read as the number of "
            f"items with each volume in {self._volumes}. If that is right, confirm it with the "
            "count column option. If each row is one item, use the keyword column option."
        )

    @property
    def _volumes(self) -> str:
        return self.columns.listed([self.volume])

    @property
    def _counts(self) -> str:
        return self.columns.listed([self.count])


def histogram_shape(columns: Columns) -> HistogramShape | None:
    """Of the last two columns, where any before them only numbers the rows."""
    width = len(columns.header)
    if width not in (2, 3) or len(columns.numeric) < width:
        return None
    *row_numbers, first, second = table = columns.all_numbers()
    if table.shape[1] < _MIN_ROWS or any(np.any(np.diff(row) != 1) for row in row_numbers):
        return None
    for volumes, counts, volume, count in ((first, second, -2, -1), (second, first, -1, -2)):
        name = columns.header[volume]
        if names.is_rank(name) or names.is_identifier(name) or names.is_time(name):
            continue
        order = np.argsort(volumes)
        if _counts_fall(volumes[order], counts[order]):
            is_sure = _has_sparse_tail(volumes[order], counts[order])
            if is_sure or not names.is_row_number(name):
                return HistogramShape(columns, width + volume, width + count, is_sure)
    return None


def _counts_fall(volumes: Floats, counts: Floats) -> bool:
    """Each volume comes once, and the small ones have many more items than the large."""
    low, _, high = np.array_split(counts, 3)
    are_counts = np.all((counts % 1 == 0) & (counts >= 0))
    falls = np.median(low) >= _TIMES * np.median(high) and low.mean() > high.mean()
    return bool(are_counts and np.all(np.diff(volumes) > 0) and falls)


def _has_sparse_tail(volumes: Floats, counts: Floats) -> bool:
    """Ranks may have gaps too, but the figures beside them never rise. Ids have even gaps."""
    is_had = counts > 0
    volumes, counts = volumes[is_had], counts[is_had]
    if len(counts) < MIN_ROWS_TO_JUDGE:
        return False
    low_gaps, _, high_gaps = np.array_split(np.diff(volumes), 3)
    has_few = np.median(np.array_split(counts, 3)[-1]) <= _FEW_ITEMS
    widens = high_gaps.mean() >= _TIMES * low_gaps.mean()
    return bool(has_few and widens and np.any(np.diff(counts) > 0))
