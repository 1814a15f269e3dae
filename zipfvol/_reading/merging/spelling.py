"""Which spellings are one item."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable

from ..._notices import Notice

_CHANGE_THAT_MATTERS = 0.01  # of the number of items


def spelling_rule(keeps_case: bool | None) -> Callable[[str], str]:
    """Items of an unknown kind are taken for words, whose case does not matter."""
    return same_address if keeps_case else same_keyword


def same_address(address: str) -> str:
    """One spelling for texts that differ only in spacing or in Unicode form."""
    return " ".join(unicodedata.normalize("NFC", address).split())


def same_keyword(keyword: str) -> str:
    """One spelling for texts that differ only in those, or in case."""
    # A capital sigma has two lower cases, between which engines choose differently.
    return same_address(keyword).lower().replace("ς", "σ")


def case_warnings(n_folded: float, n_with_case: float) -> list[str]:
    """For items of an unknown kind, given their number without and with regard to case."""
    if n_with_case <= (1 + _CHANGE_THAT_MATTERS) * n_folded:
        return []
    return [
        Notice(
            "Names that differ only in upper and lower case were counted as one, which leaves "
            f"{n_folded:,.0f} items of {n_with_case:,.0f}.",
            "If they are addresses or ids, use {keep_case:True}. If they are words, confirm that "
            "with {keep_case:False}.",
        )
    ]
