"""CSV and its relatives."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice

from . import limits, plain_text
from .decoding import BLOCK
from .grid import (
    Batch,
    EvenRows,
    Format,
    Grid,
    Options,
    Row,
    batched,
    filled,
    is_comment,
    preview_of,
)
from .layout import header_strength
from .numbers import looks_numeric

_SEPARATORS = "\t;,|"
_NO_SEPARATOR = "\x1f"
_MARK = "\x1e"  # the record separator, which no text uses
_BLOCKS_JUDGED = 16


def text_grid(blocks: Iterator[str], encoding: str, options: Options) -> Grid:
    first_blocks = list(islice(blocks, _BLOCKS_JUDGED))
    head, blocks = "".join(first_blocks), chain(first_blocks, blocks)
    lines = chain.from_iterable(io.StringIO(block, newline="") for block in blocks)
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', head, re.IGNORECASE)
    separator = options.separator or (declared and declared[1])
    if not separator and plain_text.is_markdown(head):
        return Grid(batched(plain_text.markdown_rows(lines)), Format("Markdown", encoding))
    # The limit is the whole process's and has no scope, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_LINE))
    separator = separator or _find_separator(head, options)
    if separator != _NO_SEPARATOR:
        return Grid(_batches(blocks, separator), Format("delimited text", encoding, separator))
    if options.tally is not None:
        return Grid(batched([line.strip()] for line in lines), Format("delimited text", encoding))
    if pattern := plain_text.count_pattern(head):
        rows = plain_text.counted_rows(lines, pattern)
        return Grid(batched(rows), Format("counts and labels", encoding, is_tally=True))
    blocks = map(plain_text.without_remarks, blocks)
    return Grid(_batches(blocks, separator), Format("delimited text", encoding))


def _batches(blocks: Iterator[str], separator: str) -> Iterator[Batch]:
    line, width = 1, 0
    for block in blocks:
        if even := _split_evenly(block, separator, width):
            line += len(even)
            yield even
            continue
        rows, n_lines = _parse(block, blocks, separator, line)
        width = (
            width or max(Counter(len(row) for row in rows if row).most_common(1), default=(0,))[0]
        )
        if n_lines > len(rows):
            _check_run_ons(rows, line, separator, width)
        line += n_lines
        yield rows


def _split_evenly(block: str, separator: str, width: int) -> EvenRows | None:
    """Several times quicker than the parser, where there is no quote and no odd row."""
    block = block.replace("\r\n", "\n") if "\r" in block else block
    if not width or separator == " " or any(mark in block for mark in ('"', "\r", _MARK)):
        return None
    cells = block.replace("\n", separator + _MARK + separator).split(separator)
    n_rows = block.count("\n")
    is_even = cells.pop() == "" and len(cells) == n_rows * (width + 1)
    return (
        EvenRows(cells, width)
        if is_even and cells[width :: width + 1].count(_MARK) == n_rows
        else None
    )


def _parse(
    block: str, more: Iterator[str], separator: str, line: int
) -> tuple[list[list[str]], int]:
    """The block's rows and lines. While a quote is open at its end, more blocks join it."""
    while True:
        # An open quote swallows the mark, which otherwise makes a row of its own.
        lines = chain(io.StringIO(block, newline=""), [_MARK])
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        rows: list[list[str]] = []
        try:
            rows.extend(reader)
        except csv.Error as error:
            raise _unclosed_quote(line + sum(map(_n_lines, rows)), str(error)) from error
        last = rows.pop()
        if last == [_MARK]:
            return rows, reader.line_num - 1
        following = "".join(islice(more, 1 + len(last[-1]) // BLOCK))
        if not following:
            cause = "the file ends inside it, and may have been cut short"
            raise _unclosed_quote(line + sum(map(_n_lines, rows)), cause)
        block += following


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

    lines = [plain_text.without_remarks(row[0]) for row in previews[_NO_SEPARATOR]]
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
    if is_steady and not plain_text.is_uniq_output(head):
        return steadiest
    return " " if plain_text.is_spaced_table(head) else _NO_SEPARATOR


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
