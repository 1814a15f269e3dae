"""The price of a click for each item of a list, and its currency."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from .._numerics.sample import Floats
from .._text import first_few, quoted
from .cells.money import SIGNS, is_currency, split_money
from .files import ReadFile
from .schema.roles import Role

_CODE = re.compile(r"\b([A-Z]{3})[)\]]?$")  # at the end of a name
_NOT_CODES = {"CPC", "CPM", "CPA", "PPC", "AVG", "MAX", "MIN", "BID", "LOW", "TOP", "EST", "NAN"}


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
    found.update(re.findall(SIGNS, name))
    prices, *others = (cells.distinct() for cells in file.entries.texts(Role.CURRENCY))
    beside = {split_money(cell)[1] for cell in prices}
    return found | set(filter(is_currency, beside.union(*others)))
