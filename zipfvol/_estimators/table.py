"""A small labelled table, so that results need no data-frame library."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from .._text import align


class Table(dict[str, Any]):
    """Named columns of equal length: a dict of arrays that shows as a table, also in a notebook.

    ``pandas.DataFrame(table)`` and ``polars.DataFrame(table)`` both accept it.

    Parameters
    ----------
    columns : mapping of str to array-like of shape (n_rows,)
        The columns, by name.
    note : str, default=""
        What the figures mean. It is printed under them, and kept as the attribute ``note``.

    Examples
    --------
    >>> from zipfvol import Table
    >>> table = Table({"min_volume": [1, 10], "count": [5200.0, 410.0]})
    >>> table
    min_volume  count
             1  5,200
            10    410
    >>> table.rows()[1]
    {'min_volume': 10, 'count': 410.0}
    """

    def __init__(self, columns: Mapping[str, Any], note: str = "") -> None:
        super().__init__({name: np.asarray(column) for name, column in columns.items()})
        self.note = note

    def rows(self) -> list[dict[str, Any]]:
        """The table row by row.

        Returns
        -------
        list of dict
            One dict of plain Python values for each row.
        """
        columns = (column.tolist() for column in self.values())
        return [dict(zip(self, row, strict=True)) for row in zip(*columns, strict=True)]

    def to_frame(self) -> Any:
        """Convert the table for pandas, which must be installed.

        Returns
        -------
        pandas.DataFrame
            The same columns.
        """
        import pandas as pd

        return pd.DataFrame(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        return self.keys() == other.keys() and all(
            np.array_equal(column, other[name], equal_nan=column.dtype.kind == "f")
            for name, column in self.items()
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        body = ([_cell(value) for value in row.values()] for row in self.rows())
        return f"{align([list(self), *body])}\n{self.note}".rstrip()

    def _repr_html_(self) -> str:
        def line(tag: str, cells: Iterable[Any]) -> str:
            return f"<tr>{''.join(f'<{tag}>{escape(_cell(each))}</{tag}>' for each in cells)}</tr>"

        body = "".join(line("td", row.values()) for row in self.rows())
        note = f"<p>{escape(self.note)}</p>" * bool(self.note)
        return f"<table><thead>{line('th', self)}</thead><tbody>{body}</tbody></table>{note}"


def table_from_rows(rows: Sequence[Mapping[str, Any]], note: str = "") -> Table:
    return Table({name: [row[name] for row in rows] for name in rows[0]}, note)


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if 100 <= abs(value) < 1e15 else f"{value:.3g}"
    return str(value)
