"""Numbers as people save them. Separators are judged on the whole column."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from ..._notices import refusal
from ..._numerics.sample import Floats
from .addresses import is_ip_address

BLANK, BELOW_FLOOR, UNREADABLE = "blank volume", "below the tool's floor", "unreadable volume"

_MISSING = {"", "-", "--", "–", "—", "n/a", "#n/a", "na", "n.a.", "nan", "null", "none", "no data"}
_SUFFIXES = {
    1e3: "k tsd тыс тис tys tis rb 千 천 ألف",
    1e4: "万 萬 만",
    1e5: "lakh",
    1e6: "m mio млн mln mn mi mill jt مليون",
    1e8: "億 亿 억",
    1e9: "bn mrd mld млрд",
}
_FACTORS = {suffix: factor for factor, text in _SUFFIXES.items() for suffix in text.split()}
# A thousand in Turkish or Spanish, but in English a billion and a million.
_LOCAL_SUFFIXES = {"b": 1e9, "mil": 1e6}
_NUMBER = re.compile(
    r"\+?(?P<digits>[.,]?[0-9][0-9.,]*)(?P<exponent>e[+-]?[0-9]+)?"
    rf"(?:(?P<suffix>{'|'.join([*_FACTORS, *_LOCAL_SUFFIXES])})\.?)?"
)
_ARABIC_MARKS = str.maketrans("\u066b\u066c", ".,")
_GROUP_GAP = re.compile(r"(?<=\d)[ '’_](?=\d{3}(?!\d))| (?=[^\W\d])")
_RANGE_DASH = re.compile(r"(?<!e)\s*(?:[-–—−~]|\bto\b)\s*")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:(?:G\d{2})*|(?:G\d{3})*)G\d{3}")
_MAX_LENGTH = 80


@dataclass(frozen=True)
class ParsedCells:
    """Each distinct cell's volume, or the reason why it has none."""

    values: dict[Any, float | str]
    has_ranges: bool


def looks_numeric(cell: Any) -> bool:
    return _is_number(cell) or isinstance(_split(cell), list)


def is_blank(cell: Any) -> bool:
    return _split(cell) == BLANK


def parse_cells(cells: list[Any], decimal: str | None = None) -> Floats:
    """A number for each cell, or NaN."""
    cells = [hashable(cell) for cell in cells]
    values = parse_column(cells, decimal).values
    return np.array([np.nan if isinstance(values[cell], str) else values[cell] for cell in cells])


def hashable(cell: Any) -> Any:
    # True would hash as 1, and NaN differs from itself.
    is_plain = cell is None or isinstance(cell, str) or (_is_number(cell) and cell == cell)
    return cell if is_plain else str(cell)


def parse_column(cells: Iterable[Any], decimal: str | None) -> ParsedCells:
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
    factors = _FACTORS | _local_factors([part for parts in written.values() for part in parts])
    for cell, parts in written.items():
        numbers = [_to_float(part, decimals, factors) for part in parts]
        values[cell] = _checked(numbers[0]) if len(numbers) == 1 else _from_range(*numbers)
    has_ranges = any(
        len(parts) == 2 and values[cell] != BELOW_FLOOR for cell, parts in written.items()
    )
    return ParsedCells(values, has_ranges)


def _is_number(cell: Any) -> bool:
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def _checked(number: float) -> float | str:
    return float(number) if 0 <= number < 1e300 else UNREADABLE


def _split(cell: Any) -> list[re.Match[str]] | str:
    """One number, the two ends of a range, or the reason why the cell is neither."""
    if cell is None:
        return BLANK
    if not isinstance(cell, str) or len(cell := cell.strip()) > _MAX_LENGTH:
        return UNREADABLE
    if match := _NUMBER.fullmatch(cell):
        return UNREADABLE if cell.count(".") > 2 and _starts_with_address(cell) else [match]
    return _split_spelled(cell)


def _starts_with_address(cell: str) -> bool:
    """10.100.200.100 is also a number with its thousands grouped, but few addresses are."""
    start = cell.partition(",")[0]
    return is_ip_address(start) and not _could_group(start, ".")


@lru_cache(maxsize=4096)  # the first rows are judged several times over
def _split_spelled(cell: str) -> list[re.Match[str]] | str:
    text = unicodedata.normalize("NFKC", cell).casefold().strip(" \t\r\n\"'=\u200b\u200e\u200f")
    if not text.isascii():
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text).translate(_ARABIC_MARKS)
    if text in _MISSING:
        return BLANK
    if re.fullmatch(r"< ?(5|10{0,2})", text):
        return BELOW_FLOOR
    matches = [_NUMBER.fullmatch(_GROUP_GAP.sub("", part)) for part in _RANGE_DASH.split(text)]
    found = [match for match in matches if match]
    return found if len(found) == len(matches) <= 2 else UNREADABLE


def _local_factors(numbers: list[re.Match[str]]) -> dict[str, float]:
    """What else the column holds tells its language."""
    suffixes = {number["suffix"] for number in numbers}
    factors = {}
    for suffix in suffixes & _LOCAL_SUFFIXES.keys():
        if "k" in suffixes or (suffix == "b" and "m" in suffixes):
            factors[suffix] = _LOCAL_SUFFIXES[suffix]
        elif suffix == "mil" or suffixes & {None, "mn"}:
            factors[suffix] = 1e3  # a list does not leap from hundreds to billions
        else:
            example = next(number[0] for number in numbers if number["suffix"] == suffix)
            raise ValueError(
                f"The volumes are ambiguous: in {example.upper()!r}, B could be billions, or "
                "thousands as in Turkish. Save the numbers in full."
            )
    return factors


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
            raise refusal(
                f"The volumes are ambiguous: {example!r} could be {example.replace(mark, '')} "
                f"or {float(example.replace(mark, '.')):g}.",
                "Set {decimal} to '.' or ','.",
            )
    return decimal


def _reads_as_grouped(unclear: list[str], bare: list[str]) -> bool:
    """Marks that appear exactly from some size up, or only in round figures, group thousands."""
    if bare and max(map(len, bare)) < min(map(len, unclear)) - 1:
        return True
    all_round = all(digits.endswith("0") for digits in unclear)
    return all_round and (bool(bare) or not all(digits.endswith(".000") for digits in unclear))


def _to_float(number: re.Match[str], decimals: set[str], factors: dict[str, float]) -> float:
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
    return round(value * factors[number["suffix"]], 6) if number["suffix"] else value


def _from_range(low: float, high: float) -> float | str:
    if not 0 <= low <= high < 1e150:
        return UNREADABLE
    if low == 0:
        return 0.0 if high == 0 else BELOW_FLOOR if high <= 10 else high / 2
    if high == 10 * low and math.log10(low).is_integer():
        return 5 * low  # Keyword Planner's own code for this decade
    return math.sqrt(low * high)
