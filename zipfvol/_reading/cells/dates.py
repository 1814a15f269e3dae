"""Dates, as tools write them and as spreadsheets respell them."""

from __future__ import annotations

import re
from datetime import date
from typing import Any

_MAX_LENGTH = 60  # of a range of two timestamps
# How the months start in the European languages of the sources.
_MONTH = (
    r"(?:jan|ene|gen|feb|f[eé]v|m[aä]r|mrz|mrt|a[pbv]r|ma[yig]|mei|ju[nl]|jui|giu|lug|aug|ago|ao[uû]"
    r"|se[pt]|o[cktu]t|nov|d[eéi][cz]|янв|фев|мар|апр|ма[йя]|ию[нл]|авг|сен|окт|ноя|дек)[^\W\d]*\.?"
)
_DAYS = (
    r"\d{4}(?:-\d\d?-|/\d\d?/|\. ?\d\d?\. ?)\d\d?\.?",
    r"\d\d?(?:-\d\d?-|/\d\d?/|\.\d\d?\.)(?:\d{4}|\d\d)",
    rf"\d\d?[-/]{_MONTH}(?:[-/](?:\d{{4}}|\d\d))?",
    rf"(?:[^\W\d]+\.?, )?(?:\d\d?\.? (?:de )?{_MONTH}|{_MONTH} \d\d?),? (?:de )?\d{{4}}",
    r"\d{4}[年년] ?\d\d?[月월](?: ?\d\d?[日일])?",
)
_ONE = rf"(?:(?:{'|'.join(_DAYS)})(?:[T ,]+\d\d?:.*)?|\d{{4}}-\d\d|{_MONTH}-(?:\d{{4}}|\d\d))"
_DATE = re.compile(rf"{_ONE}(?: ?[-–] ?{_ONE})?", re.IGNORECASE)
_MONTH_AND_YEAR = re.compile(rf"{_MONTH} \d{{4}}", re.IGNORECASE)
# The years 2000 to 2099 as a spreadsheet's serial numbers, and written as 20260131.
_NUMBERED_DAYS = (range(36_526, 73_051), range(2000_01_01, 2100_01_01))


def is_date(cell: Any) -> bool:
    """True of a day, a moment, a month or a range of them."""
    if not isinstance(cell, str):
        return isinstance(cell, date)
    if len(text := " ".join(cell[: 2 * _MAX_LENGTH].split())) > _MAX_LENGTH:
        return False
    # In lower case, "may 2026" is somebody's query.
    return bool(_DATE.fullmatch(text) or (_MONTH_AND_YEAR.fullmatch(text) and text[0].isupper()))


def may_be_date(text: str) -> bool:
    """Also a day that has become a plain number. Only its place can tell that it is one."""
    is_number = text.isdecimal() and len(text) < _MAX_LENGTH
    return any(int(text) in days for days in _NUMBERED_DAYS) if is_number else is_date(text)
