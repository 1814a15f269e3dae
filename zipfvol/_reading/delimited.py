"""CSV and its relatives."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from . import limits
from .grid import Grid, Options, filled
from .layout import header_strength
from .numbers import looks_numeric

_SEPARATORS = "\t;,|"
_NO_SEPARATOR = "\x1f"
_PREVIEW_CHARACTERS = 1 << 20


def delimited_grid(text: str, encoding: str, options: Options) -> Grid:
    limits.check_rows(max(text.count("\n"), text.count("\r")))
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', text, re.IGNORECASE)
    separator = options.separator or (declared and declared[1])
    separator = separator or _find_separator(text[:_PREVIEW_CHARACTERS], options)
    shown = {} if separator == _NO_SEPARATOR else {"separator": separator}
    return Grid(_rows(text, separator), format="delimited text", encoding=encoding, **shown)


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    line = 0
    # A quote left open swallows the rows after it without any error from the parser.
    swallowed = re.compile(
        rf"{re.escape(separator)} *\d.*[\r\n]|[\r\n].*{re.escape(separator)} *\d"
    )
    try:
        for row in reader:
            if reader.line_num > line + 1 and _is_run_on(row, swallowed, separator):
                raise csv.Error("a cell runs on over other rows")
            line = reader.line_num
            yield row
    except csv.Error as error:
        raise ValueError(f"Line {line + 1} seems to have an unclosed quote: {error}.") from error


def _is_run_on(row: list[str], swallowed: re.Pattern[str], separator: str) -> bool:
    for cell in row:
        lines = cell.splitlines()
        if len(lines) > 1 and (
            separator == _NO_SEPARATOR
            and looks_numeric(lines[1])
            or swallowed.search(cell[:2000])
            and all(line.count(separator) >= max(len(row) - 1, 1) for line in lines[:-1][:3])
        ):
            return True
    return False


def _find_separator(start: str, options: Options) -> str:
    previews: dict[str, list[list[str]]] = {}
    for separator in _NO_SEPARATOR + _SEPARATORS:
        reader = csv.reader(io.StringIO(start, newline=""), delimiter=separator)
        previews[separator] = []
        with suppress(csv.Error):
            previews[separator].extend(filter(filled, islice(reader, limits.PREVIEW_ROWS)))

    def strength(separator: str) -> int:
        return max((header_strength(row, options) for row in previews[separator]), default=0)

    named = max(previews, key=strength)
    if strength(named):
        return named
    lines = [row[0] for row in previews[_NO_SEPARATOR]]
    body = lines[1:] or lines
    if body and all(map(looks_numeric, body)) and (looks_numeric(lines[0]) or "," not in lines[0]):
        _refuse_bare_pairs(lines, options)
        return _NO_SEPARATOR

    def steady_rows(separator: str) -> int:
        widths = Counter(len(row) for row in previews[separator] if len(row) > 1)
        return max(widths.values(), default=0)

    steadiest = max(_SEPARATORS, key=steady_rows)
    return steadiest if steady_rows(steadiest) > len(lines) / 2 else _NO_SEPARATOR


def _refuse_bare_pairs(lines: list[str], options: Options) -> None:
    is_pair = all(re.fullmatch(r"\d+,\d+", line.strip()) for line in lines)
    if is_pair and not options.decimal and not all(re.search(r",\d{3}\s*$", x) for x in lines):
        raise ValueError(
            f"Lines such as {lines[0]!r} are ambiguous. For a histogram, add the header "
            "volume,count. For decimal commas, set the decimal option to ','."
        )
