"""Numbers as people save them. Separators are judged on the whole column."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

BLANK, BELOW_FLOOR, UNREADABLE = "blank volume", "below the tool's floor", "unreadable volume"

_MISSING = {"", "-", "--", "–", "—", "n/a", "#n/a", "na", "n.a.", "nan", "null", "none", "no data"}
_FACTORS = {"k": 1e3, "tsd": 1e3, "тыс": 1e3, "m": 1e6, "mio": 1e6, "млн": 1e6, "b": 1e9}
_NUMBER = re.compile(
    rf"\+?(?P<digits>[.,]?[0-9][0-9.,]*)(?P<exponent>e[+-]?\d+)?(?:(?P<suffix>{'|'.join(_FACTORS)})\.?)?"
)
_GROUP_GAP = re.compile(r"(?<=\d)[ '’_](?=\d{3}(?!\d))| (?=[^\W\d])")
_RANGE_DASH = re.compile(r"(?<!e)\s*(?:[-–—−~]|\bto\b)\s*")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(?:G\d{2})*|(?:G\d{3})*)G\d{3}")
_MAX_LENGTH = 80


@dataclass(frozen=True)
class Column:
    """Each distinct cell's volume, or the reason why it has none."""

    values: dict[Any, float | str]
    has_ranges: bool


def looks_numeric(cell: Any) -> bool:
    return _is_number(cell) or isinstance(_split(cell), list)


def is_blank(cell: Any) -> bool:
    return _split(cell) == BLANK


def parse_column(cells: Iterable[Any], decimal: str | None) -> Column:
    values: dict[Any, float | str] = {}
    written: dict[Any, list[re.Match[str]]] = {}
    for cell in set(cells):
        if _is_number(cell):
            values[cell] = BLANK if cell != cell else _checked(cell)
        elif isinstance(parts := _split(cell), list):
            written[cell] = parts
        else:
            values[cell] = parts
    decimals = {decimal} if decimal else _decimal_marks(list(written.values()))
    for cell, parts in written.items():
        numbers = [_to_float(part, decimals) for part in parts]
        values[cell] = _checked(numbers[0]) if len(numbers) == 1 else _from_range(*numbers)
    has_ranges = any(
        len(parts) == 2 and values[cell] != BELOW_FLOOR for cell, parts in written.items()
    )
    return Column(values, has_ranges)


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _checked(number: float) -> float | str:
    return float(number) if 0 <= number < 1e300 else UNREADABLE


def _split(cell: Any) -> list[re.Match[str]] | str:
    """One number, the two ends of a range, or the reason why the cell is neither."""
    if cell is None:
        return BLANK
    if not isinstance(cell, str) or len(cell.strip()) > _MAX_LENGTH:
        return UNREADABLE
    if match := _NUMBER.fullmatch(cell):
        return [match]
    text = unicodedata.normalize("NFKC", cell).casefold().strip(" \t\r\n\"'=\u200b\u200e\u200f")
    if text in _MISSING:
        return BLANK
    if re.fullmatch(r"< ?10{0,2}", text):
        return BELOW_FLOOR
    matches = [_NUMBER.fullmatch(_GROUP_GAP.sub("", part)) for part in _RANGE_DASH.split(text)]
    found = [match for match in matches if match]
    return found if len(found) == len(matches) <= 2 else UNREADABLE


def _could_group(digits: str, mark: str) -> bool:
    return bool(_GROUPED.fullmatch(digits.replace(mark, "G")))


def _decimal_marks(cells: list[list[re.Match[str]]]) -> set[str]:
    """Which of "." and "," is a decimal mark where it could also be grouping thousands."""
    decimal, grouping = set(), set()
    unclear: dict[str, list[str]] = {".": [], ",": []}
    bare = []
    for number, is_range in ((number, len(parts) > 1) for parts in cells for number in parts):
        digits = number["digits"]
        mark = digits.rstrip("0123456789")[-1:]
        if not mark:
            bare.append(digits)
        elif digits.count(mark) > 1 or (is_range and _could_group(digits, mark)):
            grouping |= {mark} if _could_group(digits, mark) else set()
        elif _could_group(digits, mark) and not number["exponent"]:
            unclear[mark].append(digits)
        else:
            decimal.add(mark)
    for mark, examples in unclear.items():
        if not examples:
            continue
        if mark in decimal:
            is_clear = mark not in grouping and len(decimal) == 1
        else:
            is_clear = bool(decimal) or mark in grouping or _reads_as_grouped(examples, bare)
        if not is_clear:
            example = min(examples)
            raise ValueError(
                f"The volumes are ambiguous: {example!r} could be {example.replace(mark, '')} or "
                f"{float(example.replace(mark, '.')):g}. Set the decimal option to '.' or ','."
            )
    return decimal


def _reads_as_grouped(unclear: list[str], bare: list[str]) -> bool:
    """Marks that appear exactly from some size up, or only in round figures, group thousands."""
    if bare and max(map(len, bare)) < min(map(len, unclear)) - 1:
        return True
    all_round = all(digits.endswith("0") for digits in unclear)
    return all_round and (bool(bare) or not all(digits.endswith(".000") for digits in unclear))


def _to_float(number: re.Match[str], decimals: set[str]) -> float:
    digits = number["digits"]
    whole, fraction = digits, ""
    mark = digits.rstrip("0123456789")[-1:]
    if mark in decimals and digits.count(mark) == 1:
        whole, fraction = digits.split(mark)
    if whole and not whole.isdigit():
        if not (_could_group(whole, ".") or _could_group(whole, ",")):
            return math.nan
        whole = whole.replace(".", "").replace(",", "")
    value = float(f"{whole or 0}.{fraction}{number['exponent'] or ''}")
    return round(value * _FACTORS[number["suffix"]], 6) if number["suffix"] else value


def _from_range(low: float, high: float) -> float | str:
    if not 0 <= low <= high < 1e150:
        return UNREADABLE
    if low == 0:
        return 0.0 if high == 0 else BELOW_FLOOR if high <= 10 else high / 2
    if high == 10 * low and math.log10(low).is_integer():
        return 5 * low  # Keyword Planner's own code for this decade
    return math.sqrt(low * high)
