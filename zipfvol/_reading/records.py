"""JSON and JSON Lines."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from itertools import chain, zip_longest
from typing import Any

from . import limits
from .grid import Grid, Options, Row
from .layout import header_strength

_ENVELOPES = ("tasks", "result", "results", "items")
_TOO_DEEP = f"The JSON is nested deeper than the limit of {limits.MAX_NESTING} levels."
# A comment or a code fence before it is not JSON, but the parser should be the one to say so.
_START = re.compile(r'\s*((//|```).*\s*)?(\{\s*["}]|\[\s*([\[\]{"]|null|[-\d.eE+]+\s*(,|\]\s*$)))')
Path = tuple[str, ...]


def looks_like_json(text: str) -> bool:
    """A bracket alone is not enough: "[red shoes],100" is a keyword in exact-match notation."""
    return bool(_START.match(text))


def json_grid(text: str, encoding: str, options: Options) -> Grid:
    documents = _documents(text)
    document = documents[0] if len(documents) == 1 else documents
    kind = "JSON" if len(documents) == 1 else "JSON Lines"
    return Grid(_rows(document, options), format=kind, encoding=encoding)


def _documents(text: str) -> list[Any]:
    decoder, next_start = json.JSONDecoder(), re.compile(r"\S")
    documents: list[Any] = []
    end = 0
    try:
        while start := next_start.search(text, end):
            document, end = decoder.raw_decode(text, start.start())
            documents.append(document)
            limits.check_rows(len(documents))
    except RecursionError:
        raise ValueError(_TOO_DEEP) from None
    except json.JSONDecodeError as error:
        raise ValueError(f"The JSON is not valid, or is cut short: {error}.") from error
    return documents


def _rows(document: Any, options: Options) -> Iterator[Row]:
    records = _find_records(document, options, depth=0)
    if not records and isinstance(document, dict):
        return _mapping_rows(document, options)
    if not records:
        records = [item for item in document if isinstance(item, dict)]
    if not records:
        return (item if isinstance(item, list) else [item] for item in document)
    limits.check_rows(len(records))
    paths = _paths_of(records, options)
    body = ([_value_at(record, path) for path in paths] for record in records)
    return chain([[".".join(path) for path in paths]], body)


def _mapping_rows(document: dict[str, Any], options: Options) -> Iterator[Row]:
    """A single record, a dict of columns, or keywords mapped to volumes."""
    values = list(document.values())
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return chain([document["columns"]], _rows(document["data"], options))
    if values and all(isinstance(value, list | dict) for value in values):
        columns = [value.values() if isinstance(value, dict) else value for value in values]
        if header_strength(list(document), options):
            return chain([list(document)], zip_longest(*columns))
    if all(not isinstance(value, list | dict) for value in values):
        if header_strength(list(document), options) > 2:
            return iter([list(document), values])
        return iter(document.items())
    status = document.get("status_message")
    said = f" The service said: {status!r}." if status else ""
    raise ValueError(f"The JSON holds no list of items with a search volume.{said}")


def _find_records(node: Any, options: Options, depth: int) -> list[Any]:
    if depth > limits.MAX_NESTING:
        raise ValueError(_TOO_DEEP)
    if isinstance(node, list):
        items = [item for item in node if isinstance(item, dict)]
        is_envelope = any(
            isinstance(item.get(key), list) for item in items[:9] for key in _ENVELOPES
        )
        if items and not is_envelope and _strength(_paths_of(items, options), options) >= 2:
            return items
        children = node
    else:
        children = node.values()
    found = [_find_records(c, options, depth + 1) for c in children if isinstance(c, list | dict)]
    strengths = [_strength(_paths_of(records, options), options) for records in found]
    best = max(strengths, default=0)
    # Monthly figures have a volume too, but no keyword, so the keyword records win.
    return [r for records, s in zip(found, strengths, strict=True) if s == best for r in records]


def _strength(paths: list[Path], options: Options) -> int:
    return header_strength([".".join(path) for path in paths], options)


def _paths_of(records: list[Any], options: Options) -> list[Path]:
    """The fields of the first records, and of later ones until a volume has turned up."""
    paths: dict[Path, None] = {}
    for start in range(0, len(records), limits.PREVIEW_ROWS):
        for record in records[start : start + limits.PREVIEW_ROWS]:
            paths.update(dict.fromkeys(_leaves(record, ())))
        if _strength(list(paths), options) >= 2 or len(paths) > 1000:
            break
    return list(paths)


def _leaves(node: dict[str, Any], path: Path) -> Iterator[Path]:
    if len(path) > limits.MAX_NESTING:
        raise ValueError(_TOO_DEEP)
    for key, value in node.items():
        if isinstance(value, dict):
            yield from _leaves(value, (*path, key))
        elif not isinstance(value, list):
            yield (*path, key)


def _value_at(node: Any, path: Path) -> Any:
    for key in path:
        node = node.get(key) if isinstance(node, dict) else None
    return node
