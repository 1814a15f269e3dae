"""The row of a top list that holds all the items that it does not list."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ..._numerics.sample import Floats, Indices
from ..cells.addresses import is_address_or_host
from ..cells.labels import ANY, Labels
from .ledger import Mask
from .sums import NAMES_JUDGED, largest_rows
from .total_words import OTHERS, SKIPPED_COUNT, SKIPPED_SUM

_SKIPPED = f"{ANY}*?(?:{SKIPPED_SUM}|{SKIPPED_COUNT}){ANY}*"  # beside a second key, if there is one
_MIN_ROWS_IN_ORDER = 5  # fewer descend by chance
_MOSTLY = 0.8


@dataclass(frozen=True)
class Remainder:
    volume: float
    label: str  # as the file has it
    n_items: float | None = None


def find_remainder(
    labels: Labels, volumes: Floats, is_item: Mask
) -> tuple[list[int], Remainder | None]:
    """Its rows, and what they say. `is_item` marks those with a name and a volume above zero."""
    has_skipped = any(SKIPPED_SUM in block for block in labels.blocks())
    skipped = labels.matching(_SKIPPED) if has_skipped else {}
    sums = [at for at, label in skipped.items() if SKIPPED_SUM in label]
    counts = [at for at, label in skipped.items() if SKIPPED_SUM not in label]
    if skipped:
        # Where a file has a top list for each minute, they leave out many of the same items.
        n_items = float(volumes[counts[0]]) if len(counts) == len(sums) == 1 else None
        found = Remainder(float(volumes[sums].sum()), SKIPPED_SUM, n_items)
        return sums + counts, found if sums else None
    items = np.flatnonzero(is_item)
    if not labels or len(items) < 2:
        return [], None
    # A remainder is put at an end, or is sorted into its place among the largest.
    places = {items[0], items[-1], *largest_rows(volumes * is_item)}
    named = [at for at in sorted(places) if is_item[at] and re.fullmatch(OTHERS, labels[at])]
    rows = [at for at in named if _is_no_item(at, labels, volumes, items)]
    if not rows:
        return [], None
    if len(rows) > 1:  # as in a report by day, of which the smaller ones are still to be found
        rows = [at for at in labels.rows_of(labels[rows[-1]]) if is_item[at]]
    return rows, Remainder(float(volumes[rows].sum()), labels[rows[-1]])


def _is_no_item(at: int, labels: Labels, volumes: Floats, items: Indices) -> bool:
    """Its label is a word too, so the row has to break the order or to be unlike all others."""
    label, others = labels[at], items[items != at]
    is_first, is_last = at == items[0], at == items[-1]
    is_rise = is_last and volumes[at] > volumes[others[-1]]
    is_out_of_order = is_rise or (is_first and volumes[at] < volumes[others[0]])
    descends = len(others) >= _MIN_ROWS_IN_ORDER and np.all(np.diff(volumes[others]) <= 0)
    is_plain_word = label.islower() and label.replace(" ", "").isalpha()
    if (is_out_of_order and descends) or (is_rise and not is_plain_word):
        return True
    if label.startswith("(") or len(others) < _MIN_ROWS_IN_ORDER:
        return False  # Analytics sorts its "(other)" in, and cuts the list below it
    names = [labels[each] for each in others[:NAMES_JUDGED]]
    if sum(map(is_address_or_host, names)) >= _MOSTLY * len(names):
        return is_first or is_last or not is_plain_word
    return is_last and not is_plain_word and all(name == name.lower() for name in names)
