"""A log whose header stands behind a comment marker, as Zeek's and those in the W3C format do."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import chain

from .decoding import with_line_feeds
from .grid import COMMENT, Batch, Format, Grid, Row, SkippedLines
from .hints import Hints
from .splitting import even_rows

_SEPARATORS = "\t,; "  # a space is last, as it also stands within cells
_OPENING_COMMENTS = re.compile(r"(?:\s*+#.*+)*+\s*+")
_NAMED_MARKER = r"#[Ff]ields:?[ \t,]"
_BARE_MARKER = r"#[ \t](?:\w+: )?"


def declared_fields_grid(
    head: str, blocks: Iterator[str], encoding: str, hints: Hints
) -> Grid | None:
    """None if the text is no such log, and then no block has been taken."""
    if not head.lstrip().startswith("#"):
        return None
    head = with_line_feeds(head)
    opening = _OPENING_COMMENTS.match(head)
    comments = opening[0] if opening else ""
    first_row = head[len(comments) :].partition("\n")[0]
    if declared := _headers(comments, _NAMED_MARKER):
        separator = _separator_of(first_row, declared[-1]) or max(_SEPARATORS, key=first_row.count)
        # A server that is set to log other fields writes a new header, and goes on in that file.
        names = list(dict.fromkeys(chain(*_headers(head, _NAMED_MARKER))))
        log = _Log(names, separator, _NAMED_MARKER, comment="#")
        return None if _is_header(first_row, declared[-1]) else log.grid(blocks, encoding)
    # Any remark may follow a bare marker, so it has to name the column and to fit the rows.
    for names in _headers(comments, _BARE_MARKER):
        fitting = _separator_of(first_row, names)
        if fitting and hints.options.tally in names and not _is_header(first_row, names):
            return _Log(names, fitting, None, comment=_BARE_MARKER).grid(blocks, encoding)
    return None


def _is_header(line: str, names: list[str]) -> bool:
    """Then the comment only describes a table that has a header of its own."""
    words, named = (re.findall(r"\w+", text.casefold()) for text in (line, " ".join(names)))
    return {*named} <= {*words}


def _headers(text: str, marker: str) -> list[list[str]]:
    lines = re.findall(f"^{marker}(.+)", text, re.MULTILINE)
    return list(filter(None, (_names(line.strip()) for line in lines)))


def _names(line: str) -> list[str]:
    separator = next((each for each in _SEPARATORS if each in line), " ")
    return [name.strip() for name in line.split(separator) if name.strip()]


def _separator_of(line: str, names: list[str]) -> str | None:
    width = len(names)
    return next((each for each in _SEPARATORS if len(_cells(line, each, width)) == width), None)


def _cells(line: str, separator: str, width: int) -> list[str]:
    """Each line is parsed by itself, so that a stray quote cannot swallow the next."""
    cells = line.strip(" ").split(separator)
    has_quotes = separator != "\t" and '"' in line
    if has_quotes or (separator == " " and len(cells) != width):
        parsed = next(csv.reader([line.strip()], delimiter=separator, skipinitialspace=True), [])
        return parsed if len(parsed) == width else cells
    return cells


class _Log:
    def __init__(self, names: list[str], separator: str, marker: str | None, comment: str) -> None:
        self._names, self._separator, self._marker = names, separator, marker
        self._comment = re.compile(f"^({comment}.*)\n?", re.MULTILINE)
        self._current = names  # those of the latest header
        self._skipped = SkippedLines()

    def grid(self, blocks: Iterator[str], encoding: str) -> Grid:
        format = Format("log", encoding, self._separator, has_fields=True, is_server_log=True)
        return Grid(self._batches(blocks), format, skipped=self._skipped)

    def _batches(self, blocks: Iterator[str]) -> Iterator[Batch]:
        yield [self._names]
        for block in map(with_line_feeds, blocks):
            has_comment = block.startswith("#") or "\n#" in block
            first, *rest = self._comment.split(block) if has_comment else [block]
            yield self._rows(first)
            for comment, text in zip(rest[::2], rest[1::2], strict=True):
                self._skipped.reasons[COMMENT] += 1
                for names in _headers(comment, self._marker) if self._marker else ():
                    self._current = names
                yield self._rows(text)

    def _rows(self, text: str) -> Batch:
        separator, width = self._separator, len(self._current)
        rows: Batch = even_rows(text, separator, width) or [
            _cells(line, separator, width) for line in text.split("\n") if line.strip()
        ]
        return rows if self._current == self._names else list(map(self._rearranged, rows))

    def _rearranged(self, row: Row) -> Row:
        cells = dict(zip(self._current, row, strict=False))
        return [cells.get(name, "") for name in self._names]
