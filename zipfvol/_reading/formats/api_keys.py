"""A column of lists, as Search Console's API gives a row's date, query and page, made columns."""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np

from .grid import Batch, Grid, Row, text_of

API_KEYS = "keys"
_MAX_HEADER_ROW = 5
_MAX_KEYS = 8  # the API has seven dimensions
# A text between quotes, in a list that Python or JSON wrote into one cell.
_QUOTED = re.compile(r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\"""")


def with_keys_spread(grid: Grid) -> Grid:
    """The first key stays in place and the others go last, so that no column changes its number."""
    for at, (header, below) in enumerate(pairwise(grid.preview[: _MAX_HEADER_ROW + 1])):
        names = [text_of(cell).lower() for cell in header]
        if API_KEYS in names[: len(below)]:
            column = names.index(API_KEYS)
            if n_keys := min(len(_keys(below[column])), _MAX_KEYS):
                return grid.with_batches(_spread(grid, at, column, n_keys))
    return grid


def _spread(grid: Grid, header_at: int, column: int, n_keys: int) -> Iterator[Batch]:
    header = grid.preview[header_at]
    further_names = [f"{API_KEYS} {n}" for n in range(2, n_keys + 1)]

    def spread(row: Row) -> Row:
        if len(row) < len(header):
            return row
        keys = _keys(row[column]) or [row[column]]
        further = further_names if keys == [header[column]] else keys[1:n_keys]
        gaps = [""] * (n_keys - 1 - len(further))
        own = [*row[:column], keys[0], *row[column + 1 : len(header)]]
        return [*own, *further, *gaps, *row[len(header) :]]

    yield grid.preview[:header_at]
    for batch in grid.batches(header_at):
        yield list(map(spread, batch))


def _keys(cell: Any) -> list[str]:
    if isinstance(cell, list | tuple | np.ndarray):
        return list(map(text_of, cell))
    if isinstance(cell, str) and cell.startswith(("['", '["')):
        return list(map(_unquoted, _QUOTED.findall(cell)))
    return []


def _unquoted(text: str) -> str:
    if "\\" in text:
        with suppress(ValueError):
            return str(json.loads(text))
        with suppress(ValueError, SyntaxError):
            return str(ast.literal_eval(text))
    return text[1:-1]
