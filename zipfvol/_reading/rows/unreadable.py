"""Volume cells that cannot be read: a warning where they are few and small, or else an error."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._numerics.sample import Floats
from ..formats.grid import text_of
from ..formats.workbook_worker import UNSAVED_FORMULA
from .number_column import Numbers

_MAX_UNREADABLE_SHARE, _ALWAYS_TOLERATED = 0.1, 2
_TOP_SHARE = 0.1  # of the items, which hold most of the volume
_MIN_ROWS_TO_JUDGE = 10


def report_unreadable(
    rows: NDArray[np.intp],
    numbers: Numbers,
    is_kept: NDArray[np.bool_],
    row_numbers: Sequence[int],
    column: str,
) -> list[str]:
    if len(rows) == 0:
        return []
    texts = [text_of(numbers.cells[code]) for code in np.unique(numbers.codes[rows])]
    examples = ", ".join(
        f"row {row_numbers[at]}: {text_of(numbers.cells[numbers.codes[at]])[:80]!r}"
        for at in rows[:3]
    )
    report = f"Cannot read {len(rows):,} of the cells of {column!r} ({examples})"
    if UNSAVED_FORMULA in texts:
        raise ValueError(f"{report}. Open the workbook in a spreadsheet program and save it.")
    read = numbers.values[is_kept]
    tolerated = max(_MAX_UNREADABLE_SHARE * (len(read) + len(rows)), _ALWAYS_TOLERATED)
    if len(read) == 0 or len(rows) > tolerated:
        raise ValueError(f"{report}. Correct them, or save the list again as CSV in UTF-8.")
    if _are_among_the_largest(texts, int(is_kept[: rows[0]].sum()), read):
        raise ValueError(
            f"{report}. They seem to be among the largest, so no estimate can do without them. "
            "Correct or delete them."
        )
    return [f"{report}. They were left out, so the estimate lacks them."]


def _are_among_the_largest(texts: list[str], n_rows_above: int, read: Floats) -> bool:
    """By their place in a sorted list, or by their digits."""
    is_sorted = len(read) >= _MIN_ROWS_TO_JUDGE and np.all(np.diff(read) <= 0)
    if is_sorted:
        has_digits = any(character.isdigit() for text in texts for character in text)
        is_cell = has_digits or n_rows_above > 0  # and not a second line of the header
        return is_cell and n_rows_above < _TOP_SHARE * len(read)
    return max(map(_rough_size, texts)) > float(np.quantile(read, 1 - _TOP_SHARE))


def _rough_size(text: str) -> float:
    """Its digits, and a thousand times that if a word such as an unknown suffix follows."""
    match = re.match(r"\W?(\d[\d,. ]{0,20})([^\W\d]{1,8}\.?$)?", text)
    if match is None:
        return 0
    return float(re.sub(r"[.,]\d\d?\b|\D", "", match[1])) * (1000 if match[2] else 1)
