"""A table as R's write.table saves it, whose header lacks the column of row names."""

from __future__ import annotations

import csv
import re
from contextlib import suppress

from .plain_text import first_lines

_SEPARATORS = "\t,; "
_MIN_ROWS = 3  # fewer are too long by chance


def missing_header_cell(head: str, separator: str | None) -> tuple[str, str] | None:
    """A name for that column and the table's separator, if the text is such a table."""
    lines = first_lines(head)
    for each in separator or _SEPARATORS:
        # One row is enough to rule out nearly every file, without parsing the others.
        if len(lines) > _MIN_ROWS and _rows(lines[:2], each) and (rows := _rows(lines, each)):
            names = [row[0] for row in rows]
            is_quoted = all(line.startswith('"') for line in lines)
            if len({*names}) == len(names) and _are_row_names(rows, each, is_quoted):
                return "row" if all(map(str.isdigit, names)) else "name", each
    return None


def _rows(lines: list[str], separator: str) -> list[list[str]]:
    """Those under the header, if each has one cell more than it."""
    with suppress(csv.Error):
        header, *rows = csv.reader(lines, delimiter=separator)
        is_longer = all(len(row) == len(header) + 1 for row in rows)
        if is_longer and all(header) and any(row[-1] for row in rows):
            return rows
    return []


def _are_row_names(rows: list[list[str]], separator: str, is_quoted: bool) -> bool:
    """Rows are also too long under a title, or where a separator is part of a number or a name."""
    names, n_columns = [row[0] for row in rows], len(rows[0]) - 1
    are_numbers = all(map(str.isdigit, names))
    if n_columns == 1:
        is_counting = names == [str(number) for number in range(1, len(rows) + 1)]
        return is_counting or (is_quoted and (are_numbers or separator == " "))
    has_thousands = all(re.fullmatch(r"\d{3}", row[-1]) for row in rows)
    return separator == "\t" or ((is_quoted or are_numbers) and not has_thousands)
