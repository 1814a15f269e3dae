"""A table as R's write.table saves it, whose header lacks the column of row names."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from ..cells.numbers import looks_numeric
from .grid import Format, Grid
from .hints import NAMES_ITEM, Hints
from .plain_text import first_lines
from .splitting import Splitter

_SEPARATORS = "\t,; "
_MIN_ROWS = 3  # fewer are too long by chance
_FEW_ROWS = 10  # the whole parts of so few numbers may be 1, 2, 3 and so on by chance
_ASSUMED = (
    "The header has one cell fewer than the rows, so the first column was assumed to hold row "
    "names, as R writes them. If it is another column that has no name, complete the header."
)

Rows = list[list[str]]


def row_names_grid(
    head: str, blocks: Iterator[str], separator: str | None, encoding: str, hints: Hints
) -> Grid | None:
    """None if the text is no such table, and then no block has been taken."""
    lines = first_lines(head)
    if len(lines) <= _MIN_ROWS:
        return None
    for each in (separator or _SEPARATORS).replace(hints.options.decimal or "\n", ""):
        # One row is enough to rule out nearly every file, without parsing the others.
        table = _table(lines[:2], each) and _table(lines, each)
        if not table:
            continue
        header, *rows = table
        is_quoted = all(line.startswith('"') for line in lines)  # as R does by default
        if _are_row_names(rows, each, is_quoted) and not _fits_as_it_is(header, rows[0], hints):
            name = "row" if all(row[0].isdecimal() for row in rows) else "name"
            completed = chain([name + each + next(blocks)], blocks)
            format = Format("delimited text", encoding, each)
            grid = Splitter(completed, each, hints.is_log).grid(format)
            grid.warnings += [_ASSUMED] * (len(header) > 1 and not is_quoted)
            return grid
    return None


def _table(lines: list[str], separator: str) -> Rows:
    """The header and the rows, if each of those has one cell more than it."""
    with suppress(csv.Error):
        header, *rows = table = list(csv.reader(lines, delimiter=separator))
        if rows and all(header) and all(len(row) == len(header) + 1 and row[-1] for row in rows):
            return table
    return []


def _are_row_names(rows: Rows, separator: str, is_quoted: bool) -> bool:
    """Rows are also too long under a title, or where a separator is part of a number or a name."""
    names, lasts = [row[0] for row in rows], [row[-1] for row in rows]
    if _number_the_rows(names):
        return True
    has_thousands = separator in ", " and all(re.fullmatch(r"\d{3}", last) for last in lasts)
    if has_thousands or len({*names}) < len(names):
        return False
    if len(rows[0]) > 2:
        return is_quoted or separator != " "
    if not all(map(str.isdecimal, names)):
        return is_quoted and separator == " "  # other names under one word read well as they are
    return is_quoted or separator in "\t;" or _fall(lasts)


def _number_the_rows(names: list[str]) -> bool:
    """In order, or in any order if they are too many for that to be chance."""
    numbers = [str(number + 1) for number in range(len(names))]
    return names == numbers or (len(names) > _FEW_ROWS and {*names} == {*numbers})


def _fall(cells: list[str]) -> bool:
    """As sorted counts do, and the decimals of numbers do not."""
    counts = [float(cell) for cell in cells if cell.isdecimal()]
    is_sorted = counts == sorted(counts, reverse=True)
    return len(counts) == len(cells) and is_sorted and len({*counts}) > _MIN_ROWS


def _fits_as_it_is(header: list[str], row: list[str], hints: Hints) -> bool:
    """Whether the items' name stands over a text, and would be moved over a number."""
    return any(
        looks_numeric(row[at + 1]) > looks_numeric(row[at])
        for at, name in enumerate(header)
        if hints.header_strength([name]) == NAMES_ITEM
    )
