"""Columns of any role, taken in batch by batch and kept row for row beside the volumes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..._notices import as_notice, refusal
from ..cells.labels import Labels
from ..cells.money import split_money
from ..formats.grid import Batch, Format, column_of, texts_of
from ..schema.roles import Field, Layout, Role
from .entries import Values
from .number_column import NumberColumn

_OF_MONEY = (Role.BID, Role.PRICE)
_OF_NUMBERS = (*_OF_MONEY, Role.CLICKS, Role.COMPETITION, Role.MONTH)
_MICROS = 1e6  # to a unit of the currency, in Google's APIs


class Carrier:
    def __init__(
        self, layout: Layout, roles: Iterable[Role], format: Format, decimal: str | None
    ) -> None:
        self._format, self._layout, self._n_rows = format, layout, 0
        self._stores: dict[Field, Labels | NumberColumn] = {
            (role, n): NumberColumn(decimal, is_whole=role not in _OF_MONEY)
            if role in _OF_NUMBERS
            else Labels()
            for role in roles
            for n in range(len(layout.columns(role)))
        }

    def add(self, batch: Batch, layout: Layout) -> None:
        """Rows of full width. Under a later header, a column may have moved or gone."""
        self._n_rows += len(batch)
        for (role, n), store in self._stores.items():
            columns = layout.columns(role)
            cells = column_of(batch, columns[n]) if n < len(columns) else [""] * len(batch)
            if isinstance(store, Labels):
                store.extend(texts_of(cells, self._format))
            elif role not in _OF_MONEY:
                store.extend(cells)
            elif not store.add_if_figures(cells):
                store.extend(list(map(_without_currency, cells)))

    def finish(self) -> dict[Field, Values]:
        return {name: self._values(name, store) for name, store in self._stores.items()}

    def _values(self, field: Field, store: Labels | NumberColumn) -> Values:
        if isinstance(store, Labels):
            return store
        role, name = field[0], self._layout.header[self._layout.columns(field[0])[field[1]]]
        try:
            numbers = store.finish().or_nan()
        except ValueError as error:
            if field == (Role.PRICE, 0):
                cause = as_notice(error)
                finding = cause.finding.replace("The volumes", f"The prices in {name!r}")
                raise refusal(finding, cause.advice) from None
            return np.full(self._n_rows, np.nan)  # a side column is no reason to refuse the list
        return numbers / _MICROS if role is Role.PRICE and "micros" in name.lower() else numbers


def _without_currency(cell: Any) -> Any:
    return split_money(cell)[0] if isinstance(cell, str) else cell
