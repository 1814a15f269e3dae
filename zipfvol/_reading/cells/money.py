"""An amount of money, apart from the sign or the code of its currency."""

from __future__ import annotations

import re

SIGNS = "[$¢-¥֏؋৲৳฿៛₠-⃀﷼＄￠￡￥￦]"
_LETTER = rf"(?:[^\W\d_]|{SIGNS})"
# Such as "€", "EUR", "R$", "Rs." or "S/". The dot of "$.50" is the number's.
_CURRENCY = rf"{_LETTER}(?:[./]?{_LETTER}){{0,3}}(?:(?<!{SIGNS})[./])?"
_AMOUNT = r"[.,]?\d(?:[\d\s.,'’]*\d)?"
_MONEY = re.compile(rf"({_CURRENCY})\s*({_AMOUNT})|({_AMOUNT})\s*({_CURRENCY})")
_MAX_LENGTH = 40  # characters; no amount is longer, and the pattern is not linear


def split_money(cell: str) -> tuple[str, str]:
    """The amount and its currency. Any other text is left whole, with no currency."""
    if len(cell) > _MAX_LENGTH or not (match := _MONEY.fullmatch(cell.strip())):
        return cell, ""
    return match[2] or match[3], (match[1] or match[4]).rstrip(".")


def is_currency(text: str) -> bool:
    return bool(re.fullmatch(_CURRENCY, text)) and text.lower() not in (
        "n/a",
        "na",
        "nan",
        "none",
        "null",
    )
