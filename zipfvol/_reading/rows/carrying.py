"""Columns of any role, taken in batch by batch and kept row for row beside the volumes."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..cells.labels import Labels
from ..formats.grid import Batch, Format, column_of, texts_of
from ..schema.roles import Field, Layout, Role
from .entries import Values
from .number_column import NumberColumn

_OF_NUMBERS = (Role.CLICKS, Role.BID, Role.COMPETITION, Role.MONTH)
_CURRENCY = re.compile(r"^[^\d-]+(?=\d)|(?<=\d)\D+$")


class Carrier:
    def __init__(
        self, layout: Layout, roles: Iterable[Role], format: Format, decimal: str | None
    ) -> None:
        self._format, self._n_rows = format, 0
        self._stores: dict[Field, Labels | NumberColumn] = {
            (role, n): NumberColumn(decimal, is_whole=role is not Role.BID)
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
            elif role is not Role.BID:
                store.extend(cells)
            elif not store.add_if_figures(cells):
                store.extend(list(map(_without_currency, cells)))

    def finish(self) -> dict[Field, Values]:
        return {name: self._values(store) for name, store in self._stores.items()}

    def _values(self, store: Labels | NumberColumn) -> Values:
        if isinstance(store, Labels):
            return store
        try:
            return store.finish().or_nan()
        except ValueError:  # an ambiguous side column is no reason to refuse the list
            return np.full(self._n_rows, np.nan)


def _without_currency(cell: Any) -> Any:
    return _CURRENCY.sub("", cell[:100]) if isinstance(cell, str) else cell
