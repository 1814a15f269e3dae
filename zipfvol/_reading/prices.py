"""The price of a click for each item of a list, and its currency."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from .._numerics.sample import Floats
from .._text import first_few, quoted
from .files import ReadFile
from .schema.roles import Role

_CODE = re.compile(r"\b[A-Z]{3}\b")
_NOT_CODES = {"CPC", "CPM", "CPA", "PPC", "AVG", "MAX", "MIN", "BID", "LOW", "TOP", "EST", "NAN"}
_AROUND_A_NUMBER = re.compile(r"\s*(\D*?)[\s.,-]*\d[\d\s.,'eE+-]*?(?:(?<=\d)\s*(\D*))?")
_MAX_SIGN = 4  # characters, as in "MOP$"
_NO_CURRENCY = {"", "k", "K", "n/a", "N/A", "NA", "nan", "NaN"}


@dataclass(frozen=True)
class Prices:
    values: Floats  # one for each item, and NaN where it has none
    column: str
    currency: str | None
    other_bid: tuple[str, Floats] | None = None  # where the column is one of Planner's two


def prices_of_items(files: list[ReadFile], columns: list[Floats]) -> Prices:
    """`columns` are the named one, and any other bid."""
    layout = files[0].layout
    names = [layout.header[at] for at in layout.columns(Role.PRICE)]
    if np.isnan(columns[0]).all():
        raise ValueError(
            f"No item has a price in {names[0]!r}. Name the column with the price of a click."
        )
    has_other = all(len(file.layout.columns(Role.PRICE)) > 1 for file in files)
    other = (names[1], columns[1]) if has_other else None
    return Prices(columns[0], names[0], one_currency(set().union(*map(_currencies, files))), other)


def one_currency(found: set[str]) -> str | None:
    """A code and a sign may well mean one currency, and then the code says more."""
    codes = set(filter(_CODE.fullmatch, found))
    signs = found - codes
    if max(len(codes), len(signs)) > 1:
        raise ValueError(
            f"The prices are in several currencies, {first_few(sorted(found), quoted)}, and are "
            "never converted. Use the rows or the files of one currency."
        )
    return next(iter(codes or signs), None)


def _currencies(file: ReadFile) -> set[str]:
    """In the column's name, in a column of currencies, and beside the prices."""
    name = file.layout.header[file.layout.columns(Role.PRICE)[0]]
    found = set(_CODE.findall(name)) - _NOT_CODES
    found |= {sign for sign in name if unicodedata.category(sign) == "Sc"}
    prices, *others = (cells.distinct() for cells in file.entries.texts(Role.CURRENCY))
    matches = filter(None, map(_AROUND_A_NUMBER.fullmatch, prices))
    beside = {(match[1] or match[2] or "").strip() for match in matches}
    if odd := sorted(each for each in beside - _NO_CURRENCY if not _is_currency(each)):
        raise ValueError(
            f"The figures in {name!r} do not look like prices, as some come with "
            f"{quoted(odd[0])}. Name the column with the price of a click."
        )
    return found | {each for each in beside.union(*others) if _is_currency(each)}


def _is_currency(text: str) -> bool:
    has_sign = any(each.isalpha() or unicodedata.category(each) == "Sc" for each in text)
    return has_sign and len(text) <= _MAX_SIGN and text not in _NO_CURRENCY
