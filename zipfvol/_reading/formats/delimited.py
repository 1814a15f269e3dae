"""CSV and its relatives: which separator, if any, a text has."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from itertools import chain, islice

from ..._notices import refusal
from .. import limits
from ..cells.numbers import looks_numeric
from . import plain_text
from .access_log import access_log_grid, is_access_log
from .declared_fields import declared_fields_grid
from .grid import Format, Grid, Row, batched, filled, is_comment, preview_of
from .hints import Hints, strongest
from .other_texts import refuse_messages
from .row_names import row_names_grid
from .splitting import Splitter

_SEPARATORS = "\t;,|"
_NO_SEPARATOR = "\x1f"
_BLOCKS_JUDGED = 16
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]+")


def text_grid(blocks: Iterator[str], encoding: str, hints: Hints) -> Grid:
    first_blocks = list(islice(blocks, _BLOCKS_JUDGED))
    head, blocks = "".join(first_blocks), chain(first_blocks, blocks)
    if grid := declared_fields_grid(head, blocks, encoding, hints):
        return grid
    lines = chain.from_iterable(io.StringIO(block, newline="") for block in blocks)
    declared = re.match(r'"?sep=(.)"?[,;\t]*[\r\n]', head, re.IGNORECASE)
    separator = hints.options.separator or (declared and declared[1])
    if grid := row_names_grid(head, blocks, separator, encoding, hints):
        return grid
    if not separator and plain_text.is_markdown(head):
        return Grid(batched(plain_text.markdown_rows(lines)), Format("Markdown", encoding))
    may_be_log = not separator and not _starts_with_header(head, hints)
    if may_be_log and is_access_log(head):
        return access_log_grid(blocks, encoding)
    # The limit is the whole process's and has no scope, so it is only ever raised.
    csv.field_size_limit(max(csv.field_size_limit(), limits.MAX_LINE))
    separator = separator or _find_separator(head, hints)
    if may_be_log and separator != " ":
        refuse_messages(head)
    if separator != _NO_SEPARATOR:
        splitter = Splitter(blocks, separator, hints.is_log)
        return splitter.grid(Format("delimited text", encoding, separator))
    if hints.is_log:
        return Grid(batched([line.strip()] for line in lines), Format("delimited text", encoding))
    if pattern := plain_text.count_pattern(head):
        rows = plain_text.counted_rows(lines, pattern)
        return Grid(batched(rows), Format("counts and labels", encoding, is_tally=True))
    splitter = Splitter(map(plain_text.without_remarks, blocks), separator, is_log=False)
    return splitter.grid(Format("delimited text", encoding))


def _starts_with_header(head: str, hints: Hints) -> bool:
    """A table may have a log's whole lines in one of its columns."""
    lines = plain_text.first_lines(head)[:1]
    return any(hints.header_strength(re.split(f'["{_SEPARATORS}]', line)) for line in lines)


def _find_separator(head: str, hints: Hints) -> str:
    previews = {separator: _preview(head, separator) for separator in _NO_SEPARATOR + _SEPARATORS}

    @cache
    def first_best_header(separator: str) -> tuple[int, int]:
        at, strength = strongest(previews[separator], hints.header_strength)
        return strength, -at

    def steady_rows(separator: str) -> int:
        widths = Counter(len(row) for row in previews[separator] if len(row) > 1)
        return max(widths.values(), default=0)

    lines = [plain_text.without_remarks(row[0]) for row in previews[_NO_SEPARATOR]]
    named, steadiest = max(previews, key=first_best_header), max(_SEPARATORS, key=steady_rows)
    body = lines[1:] or lines
    are_numbers = bool(body) and all(map(looks_numeric, body))
    is_steady = steady_rows(steadiest) > len(previews[steadiest]) / 2
    # A one-word title above a table is no header of a single column.
    is_title = named == _NO_SEPARATOR and is_steady and not (are_numbers or hints.is_log)
    if first_best_header(named)[0] and not is_title:
        return named
    is_histogram = hints.options.count_column is not None  # so its commas part two columns
    if are_numbers and not is_histogram and (looks_numeric(lines[0]) or "," not in lines[0]):
        _refuse_bare_pairs(lines, hints.options.decimal)
        return _NO_SEPARATOR
    if is_steady and not plain_text.is_uniq_output(head):
        return steadiest
    return " " if plain_text.is_spaced_table(head) else _NO_SEPARATOR


def _preview(head: str, separator: str) -> list[Row]:
    rows: list[Row] = []
    reader = csv.reader((line[0] for line in _LINE.finditer(head)), delimiter=separator)
    # A long cell may look like too many columns under a separator that is not the file's.
    with suppress(csv.Error):
        rows = preview_of(row[: limits.MAX_COLUMNS] for row in reader)
    return [row for row in rows if filled(row) and not (is_comment(row) and len(row) == 1)]


def _refuse_bare_pairs(lines: list[str], decimal: str | None) -> None:
    is_pair = all(re.fullmatch(r"\d+,\d+", line.strip()) for line in lines)
    if is_pair and not decimal and not all(re.search(r",\d{3}\s*$", x) for x in lines):
        raise refusal(
            f"Lines such as {lines[0]!r} are ambiguous.",
            "For a histogram, add the header volume,count or set {count_column} to 2. For "
            "decimal commas, set {decimal} to ','.",
        )
