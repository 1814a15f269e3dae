"""A log in JSON Lines, which is streamed."""

from __future__ import annotations

import json
import re
import zlib
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from typing import Any

from .. import limits
from .grid import Format, Grid, SkippedLines, batched
from .hints import Hints
from .plain_text import is_most_lines
from .records import Path, documents_in, leaves, paths_of, record_rows

Record = dict[str, Any]

_RECORD = re.compile(r'\{\s*+(?:".*)?\}')
_LIST_OF_RECORDS = re.compile(r"\[\s*+\{")


def looks_like_json_lines(head: str, hints: Hints) -> bool:
    """The first line may be a remark, or the end of a record where the log was cut."""
    if "\n" not in head.strip() and _is_a_response(head, hints):
        return False
    is_array = head.lstrip().startswith("[")
    return _is_record(head.partition("\n")[0]) or (not is_array and is_most_lines(head, _is_record))


def _is_a_response(line: str, hints: Hints) -> bool:
    """Whether a text of one line holds a list of the events, and is not one of them."""
    if not _LIST_OF_RECORDS.search(line):
        return False
    records = [each for each in _documents_or_none(line) or [] if isinstance(each, dict)]
    return not _fields_among(records, {str(hints.options.tally).strip().casefold()})


def _is_record(line: str) -> bool:
    return bool(_RECORD.fullmatch(line.strip()))


def json_lines_grid(blocks: Iterator[str], encoding: str, hints: Hints) -> Grid:
    """It has the fields of the first block, and any later one that an option names."""
    skipped = SkippedLines()
    records = _records(next(blocks), skipped)
    paths = paths_of(records, hints)
    columns = (hints.options.tally, *hints.options.further_columns)
    named = (str(name) for name in columns if name is not None)
    missing = {name.strip().casefold() for name in named if not name.isdecimal()}
    if missing := missing - set(map(_name_of, paths)):
        late, blocks = _late_fields(missing, records, blocks)
        paths += late
    later = chain.from_iterable(_records(block, skipped) for block in blocks)
    rows = record_rows(chain(records, later), paths)
    return Grid(batched(rows), Format("JSON Lines", encoding, has_fields=True), skipped=skipped)


def _records(block: str, skipped: SkippedLines) -> list[Record]:
    try:
        documents = documents_in(block)
        skipped.n_seen += block.count("\n")
    except ValueError as error:
        if not isinstance(error.__cause__, json.JSONDecodeError):
            raise
        documents = list(chain.from_iterable(skipped.parsed(block, _documents_or_none)))
    return [each if isinstance(each, dict) else {} for each in documents]


def _documents_or_none(line: str) -> list[Any] | None:
    with suppress(ValueError):
        return documents_in(line)
    return None


def _name_of(path: Path) -> str:
    return ".".join(path).casefold()


def _late_fields(
    names: set[str], records: list[Record], blocks: Iterator[str]
) -> tuple[list[Path], Iterator[str]]:
    """The fields of these names that turn up, and all the blocks again.

    The blocks that were read past wait in memory, compressed, up to the limit on a file's size.
    """
    found = _fields_among(records, names)
    passed, n_bytes = [], 0
    while len(found) < len(names) and n_bytes < limits.MAX_BYTES and (block := next(blocks, "")):
        passed.append(zlib.compress(block.encode(errors="surrogatepass"), level=1))
        n_bytes += len(passed[-1])
        if any(_may_have_field(block, name) for name in names - found.keys()):
            found = _fields_among(_records(block, SkippedLines()), names) | found
    again = (zlib.decompress(block).decode(errors="surrogatepass") for block in passed)
    return list(found.values()), chain(again, blocks)


def _may_have_field(block: str, name: str) -> bool:
    """Far quicker than parsing it. JSON may spell a name that is not ASCII with escapes."""
    return not name.isascii() or f'{name.rpartition(".")[2]}"' in block.casefold()


def _fields_among(records: list[Record], names: set[str]) -> dict[str, Path]:
    paths = {path: None for record in records for path in leaves(record, ())}
    return {_name_of(path): path for path in paths if _name_of(path) in names}
