"""A log whose header stands behind a comment marker, as Zeek's and those in the W3C format do."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import chain

from .decoding import with_line_feeds
from .grid import COMMENT, DASH, EMPTY, Batch, Format, Grid, Row, SkippedLines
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
    stated = _stated_separator(comments)
    marker = f"#fields{re.escape(stated)}" if stated else _NAMED_MARKER
    if declared := _headers(comments, marker, stated):
        if _is_header(first_row, declared[-1]):
            return None
        header = _header_lines(comments, marker)[-1]
        separator = stated or _separator_under(header, first_row)
        # A server that is set to log other fields writes a new header, and goes on in that file.
        names = list(dict.fromkeys(chain(*_headers(head, marker, stated))))
        log = _Log(names, separator, marker, comment="#", header_separator=stated)
        return log.grid(blocks, encoding, _no_values(comments, separator))
    # Any remark may follow a bare marker, so it has to name the column and to fit the rows.
    for names in _headers(comments, _BARE_MARKER):
        fitting = _separator_of(first_row, names)
        if fitting and hints.options.tally in names and not _is_header(first_row, names):
            log = _Log(names, fitting, None, comment=_BARE_MARKER)
            return log.grid(blocks, encoding, (DASH, EMPTY))
    return None


def _stated_separator(comments: str) -> str | None:
    """Zeek's, which it writes as an escape where it cannot be seen."""
    if match := re.search(r"^#separator (?:\\x([0-7][0-9a-fA-F])|(.))$", comments, re.MULTILINE):
        separator = match[2] or chr(int(match[1], 16))
        return separator if f"#fields{separator}" in comments else None
    return None


def _no_values(comments: str, separator: str) -> tuple[str, ...]:
    stated = dict(re.findall(f"(?m)^#(unset|empty)_field{re.escape(separator)}(.*)", comments))
    return stated.get("unset", DASH), stated.get("empty", EMPTY)


def _separator_under(header: str, first_row: str) -> str:
    """The header's own, where the W3C's spaces stand for any whitespace, if the row fits it."""
    own, names = _first_separator(header.strip()), _names(header.strip(), None)
    own = "\t" if own == " " and "\t" in first_row else own
    fits = len(_cells(first_row, own, len(names))) == len(names)
    return own if fits else _separator_of(first_row, names) or own


def _is_header(line: str, names: list[str]) -> bool:
    """Then the comment only describes a table that has a header of its own."""
    words, named = (re.findall(r"\w+", text.casefold()) for text in (line, " ".join(names)))
    return {*named} <= {*words}


def _header_lines(text: str, marker: str) -> list[str]:
    return re.findall(f"^{marker}(.+)", text, re.MULTILINE)


def _headers(text: str, marker: str, separator: str | None = None) -> list[list[str]]:
    lines = _header_lines(text, marker)
    return list(filter(None, (_names(line.strip(), separator) for line in lines)))


def _names(line: str, separator: str | None) -> list[str]:
    names = line.split(separator or _first_separator(line))
    return [name.strip() for name in names if name.strip()]


def _first_separator(line: str) -> str:
    return next((each for each in _SEPARATORS if each in line), " ")


def _separator_of(line: str, names: list[str]) -> str | None:
    width = len(names)
    return next((each for each in _SEPARATORS if len(_cells(line, each, width)) == width), None)


def _cells(line: str, separator: str, width: int) -> list[str]:
    """Each line is parsed by itself, so that a stray quote cannot swallow the next."""
    cells = line.strip(" ").split(separator)
    if len(cells) != width and separator.isspace() and len(line.split()) == width:
        return line.split()  # spaces and tabs, mixed
    has_quotes = separator != "\t" and '"' in line
    if has_quotes or (separator == " " and len(cells) != width):
        parsed = next(csv.reader([line.strip()], delimiter=separator, skipinitialspace=True), [])
        return parsed if len(parsed) == width else cells
    return cells


class _Log:
    def __init__(
        self,
        names: list[str],
        separator: str,
        marker: str | None,
        comment: str,
        header_separator: str | None = None,
    ) -> None:
        self._names, self._separator, self._marker = names, separator, marker
        self._header_separator = header_separator
        self._comment = re.compile(f"^({comment}.*)\n?", re.MULTILINE)
        self._current = names  # those of the latest header
        self._skipped = SkippedLines()

    def grid(self, blocks: Iterator[str], encoding: str, no_values: tuple[str, ...]) -> Grid:
        format = Format(
            "log",
            encoding,
            self._separator,
            has_fields=True,
            is_server_log=True,
            no_values=no_values,
        )
        return Grid(self._batches(blocks), format, skipped=self._skipped)

    def _batches(self, blocks: Iterator[str]) -> Iterator[Batch]:
        yield [self._names]
        for block in map(with_line_feeds, blocks):
            has_comment = block.startswith("#") or "\n#" in block
            first, *rest = self._comment.split(block) if has_comment else [block]
            yield self._rows(first)
            for comment, text in zip(rest[::2], rest[1::2], strict=True):
                self._skipped.reasons[COMMENT] += 1
                if self._marker:
                    for names in _headers(comment, self._marker, self._header_separator):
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
