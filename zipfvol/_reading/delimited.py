"""CSV and its relatives."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice

from . import limits, plain_text
from .grid import BATCH_ROWS, Format, Grid, Options, Row, filled, is_comment, preview_of
from .layout import header_strength
from .numbers import looks_numeric

_SEPARATORS = "\t;,|"
_NO_SEPARATOR = "\x1f"
_LAST_LINE = "\x1e"  # fed to the parser after the file, so that an open quote swallows it


def text_grid(blocks: Iterator[str], encoding: str, options: Options) -> Grid:
    head = next(blocks, "")
    lines = chain.from_iterable(io.StringIO(block, newline="") for block in chain([head], blocks))
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', head, re.IGNORECASE)
    separator = options.separator or (declared and declared[1])
    if not separator and plain_text.is_markdown(head):
        return Grid(plain_text.markdown_rows(lines), Format("Markdown", encoding))
    # The limit is the whole process's and has no scope, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_LINE))
    separator = separator or _find_separator(head, options)
    if separator != _NO_SEPARATOR:
        return Grid(_rows(lines, separator), Format("delimited text", encoding, separator))
    if options.tally is not None:
        return Grid(([line.strip()] for line in lines), Format("delimited text", encoding))
    if pattern := plain_text.count_pattern(head):
        rows = plain_text.counted_rows(lines, pattern)
        return Grid(rows, Format("counts and labels", encoding, is_tally=True))
    rows = _rows(map(plain_text.without_remark, lines) if "#" in head else lines, separator)
    return Grid(rows, Format("delimited text", encoding))


def _rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    return chain.from_iterable(_batches(lines, separator))


def _batches(lines: Iterable[str], separator: str) -> Iterator[list[list[str]]]:
    reader = csv.reader(chain(lines, [_LAST_LINE]), delimiter=separator, skipinitialspace=True)
    width = 0
    while True:
        first_line = reader.line_num + 1
        batch: list[list[str]] = []
        try:
            batch.extend(islice(reader, BATCH_ROWS))
        except csv.Error as error:
            raise _unclosed_quote(first_line + sum(map(_n_lines, batch)), str(error)) from error
        if not batch:
            return
        width = width or Counter(map(len, filter(None, batch))).most_common(1)[0][0]
        is_last = bool(batch[-1]) and batch[-1][-1].endswith(_LAST_LINE)
        if is_last and batch[-1] != [_LAST_LINE]:
            line = first_line + sum(map(_n_lines, batch[:-1]))
            raise _unclosed_quote(line, "the file ends inside it, and may have been cut short")
        if reader.line_num - first_line >= len(batch):
            _check_run_ons(batch, first_line, separator, width)
        yield batch[:-1] if is_last else batch


def _n_lines(row: list[str]) -> int:
    return 1 + sum(len(re.findall(r"\r\n?|\n", cell)) for cell in row)


def _check_run_ons(batch: list[list[str]], line: int, separator: str, width: int) -> None:
    """A stray quote swallows the rows down to the next one, with no error from the parser."""

    def is_a_row(text: str) -> bool:
        cells = text.split(separator, width)
        return len(cells) >= width and any(map(looks_numeric, cells))

    for row in batch:
        lines = separator.join(row).splitlines()[: limits.PREVIEW_ROWS]
        if len(lines) > 1 and sum(map(is_a_row, lines)) >= max(2, len(lines) / 2):
            raise _unclosed_quote(line, "a cell runs on over other rows")
        line += _n_lines(row) if len(lines) > 1 else 1


def _unclosed_quote(line: int, cause: str) -> ValueError:
    return ValueError(
        f"Line {line} seems to have an unclosed quote: {cause}. Correct it, or download the "
        "file again."
    )


def _find_separator(head: str, options: Options) -> str:
    previews = {separator: _preview(head, separator) for separator in _NO_SEPARATOR + _SEPARATORS}

    def first_best_header(separator: str) -> tuple[int, int]:
        rows = enumerate(previews[separator])
        return max(((header_strength(row, options), -at) for at, row in rows), default=(0, 0))

    def steady_rows(separator: str) -> int:
        widths = Counter(len(row) for row in previews[separator] if len(row) > 1)
        return max(widths.values(), default=0)

    lines = [plain_text.without_remark(row[0]) for row in previews[_NO_SEPARATOR]]
    named, steadiest = max(previews, key=first_best_header), max(_SEPARATORS, key=steady_rows)
    body = lines[1:] or lines
    are_numbers = bool(body) and all(map(looks_numeric, body))
    is_steady = steady_rows(steadiest) > len(previews[steadiest]) / 2
    # A one-word title above a table is no header of a single column.
    is_title = named == _NO_SEPARATOR and is_steady and not (are_numbers or options.tally)
    if first_best_header(named)[0] and not is_title:
        return named
    if are_numbers and (looks_numeric(lines[0]) or "," not in lines[0]):
        _refuse_bare_pairs(lines, options)
        return _NO_SEPARATOR
    return steadiest if is_steady and not plain_text.is_uniq_output(head) else _NO_SEPARATOR


def _preview(head: str, separator: str) -> list[Row]:
    rows: list[Row] = []
    reader = csv.reader(io.StringIO(head, newline=""), delimiter=separator)
    # A long cell may look like too many columns under a separator that is not the file's.
    with suppress(csv.Error):
        rows = preview_of(row[: limits.MAX_COLUMNS] for row in reader)
    return [row for row in rows if filled(row) and not (is_comment(row) and len(row) == 1)]


def _refuse_bare_pairs(lines: list[str], options: Options) -> None:
    is_pair = all(re.fullmatch(r"\d+,\d+", line.strip()) for line in lines)
    if is_pair and not options.decimal and not all(re.search(r",\d{3}\s*$", x) for x in lines):
        raise ValueError(
            f"Lines such as {lines[0]!r} are ambiguous. For a histogram, add the header "
            "volume,count. For decimal commas, set the decimal option to ','."
        )
