"""A web server's log in the common or the combined format, which has no header."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .decoding import with_line_feeds
from .grid import DASH, EMPTY, Batch, Format, Grid, SkippedLines
from .plain_text import is_most_lines

_COLUMNS = ("host", "time", "method", "url", "status", "bytes", "referrer", "agent")
# Old servers do not escape a quote, so only one that comes before a space closes a field.
_QUOTED = r'"((?:[^"\\\n]++|\\.|"(?=\S))*+)"'
_REQUEST = re.compile(
    rf"""^\ *+(?:[^\t"\n]{{1,200}}?\ )??  # a virtual host, or what syslog puts first
    ([^\s,"]++)(?:,\ ?[^\s,]++)*+  # the client, and any proxies
    \ (?:\S++\ \S*+|-\ \w[^\[\n]{{0,60}}?)  # two ids; a user's name may be empty or have spaces
    \ \[(\d[^\]\n]{{15,40}}+)\]
    \ "(?:([A-Z][A-Z_-]*+)\ ++([^\s"]*+.*?)(?:\ [A-Z]++/[\d.]++)?|(?!"\S).*?)"
    \ (\d{{3}}|-)\ (\d++|-)
    (?:\ {_QUOTED}(?:\ {_QUOTED})?)?.*""",
    re.MULTILINE | re.VERBOSE,
)


def is_access_log(head: str) -> bool:
    return is_most_lines(head, _REQUEST.match)


def access_log_grid(blocks: Iterator[str], encoding: str) -> Grid:
    skipped = SkippedLines()
    format = Format(
        "access log", encoding, has_fields=True, is_server_log=True, no_values=(DASH, EMPTY)
    )
    return Grid(_batches(blocks, skipped), format, skipped=skipped)


def _batches(blocks: Iterator[str], skipped: SkippedLines) -> Iterator[Batch]:
    yield [_COLUMNS]
    for block in map(with_line_feeds, blocks):
        rows = _REQUEST.findall(block)
        if len(rows) == block.count("\n") and block.endswith("\n"):
            skipped.n_seen += len(rows)
            yield rows
        else:
            yield list(skipped.parsed(block, _row))


def _row(line: str) -> tuple[str, ...] | None:
    match = _REQUEST.match(line)
    return match.groups("") if match else None
