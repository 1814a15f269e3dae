"""JSON and JSON Lines."""

from __future__ import annotations

import json
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import chain, filterfalse, islice, zip_longest
from typing import Any, NamedTuple

from .. import limits
from ..cells.dates import is_date
from ..cells.numbers import is_blank, looks_numeric, parse_cells
from .aggregations import (
    UNLISTED_DOCUMENTS,
    dataset_name,
    holds_separate_counts,
    only_split_the_items,
)
from .api_keys import API_KEYS
from .grid import Format, Grid, Row, batched
from .hints import NAMES_BOTH, NAMES_VOLUME, Hints

_ENVELOPES = ("tasks", "result", "results", "items")
_TOO_DEEP = f"The JSON is nested deeper than the limit of {limits.MAX_NESTING} levels."
# A comment or a code fence before it is not JSON, but the parser should be the one to say so.
_START = re.compile(
    r'\s*+((//|```).*+\s*+)?(\{\s*+["}]|\[\s*+([\[\]{"]|null|[-\d.eE+]++\s*+(,|\]\s*+$)))'
)
_KEY = "key"  # the field that holds an item that was an object's key
_MIN_NESTED_MAPPING = 10  # fewer numbers under names are the fields of one record
_MAX_FIELDS = 1000
Path = tuple[str, ...]


class _Table(NamedTuple):
    name: str
    rows: Iterator[Row]
    has_fields: bool  # the first row names them
    unlisted: float | None = None  # the documents that its buckets leave out


class _RepeatedKeys(dict[str, Any]):
    """An object in which a key comes twice. A plain dict would keep only the last."""

    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.pairs = pairs


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    return found if len(found) == len(pairs) else _RepeatedKeys(pairs)


def _pairs(node: dict[str, Any]) -> Any:
    return getattr(node, "pairs", node.items())


def looks_like_json(head: str) -> bool:
    """A bracket alone is not enough: "[red shoes],100" is a keyword in exact-match notation."""
    return bool(_START.match(head))


def json_grids(text: str, encoding: str, hints: Hints, is_part: bool) -> list[Grid]:
    """One grid, or one for each of several lists, such as a site's queries and its pages."""
    documents = documents_in(text)
    # An engine writes JSON Lines, however few records a part gets.
    is_lines = len(documents) != 1 or (is_part and _is_one_record(documents[0]))
    tables = _tables(documents if is_lines else documents[0], hints)
    kind = "JSON Lines" if is_lines else "JSON"
    grids = []
    for name, rows, has_fields, unlisted in tables:
        format = Format(kind, encoding, has_fields=has_fields)
        grids.append(grid := Grid(batched(rows), format, name if tables[1:] else None))
        grid.unlisted_documents = unlisted
    return grids


def _is_one_record(document: Any) -> bool:
    """And not a whole table, as lists, columns or many items with their volumes are."""
    values = list(document.values()) if isinstance(document, dict) else [[]]
    is_mapping = len(values) >= _MIN_NESTED_MAPPING and all(map(looks_numeric, values))
    has_lists = any(isinstance(value, list) for value in values)
    return not (is_mapping or has_lists or all(map(_is_nested, values)))


def record_rows(records: Iterable[Any], paths: list[Path]) -> Iterator[Row]:
    body = ([_value_at(record, path) for path in paths] for record in records)
    return chain([[".".join(path) for path in paths]], body)


def documents_in(text: str) -> list[Any]:
    limits.check_size(sys.getsizeof(text), "The JSON, as text in memory,")
    if sum(map(text.count, ",[{")) > limits.MAX_JSON_VALUES:
        raise ValueError(
            f"The JSON is over the limit of {limits.MAX_JSON_VALUES:,} values. Save it as CSV."
        )
    decoder, next_start = json.JSONDecoder(object_pairs_hook=_object), re.compile(r"\S")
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


def _tables(document: Any, hints: Hints) -> list[_Table]:
    """The likeliest list first."""
    if isinstance(document, dict) and (table := _flat_object(document, hints)):
        return [table]
    collections: dict[Path, list[Any]] = defaultdict(list)
    for path, items in _collections(document, (), hints):
        collections[path] += items
    remainders = [path for path in collections if path[-1:] == (UNLISTED_DOCUMENTS,)]
    unlisted = {path[:-1]: _sum_of(collections.pop(path)) for path in remainders}
    if not any(collections.values()):
        status = document.get("status_message") if isinstance(document, dict) else None
        said = f" The service said: {status!r}." if status else ""
        raise ValueError(f"The JSON holds no list of items with a volume.{said}")
    merits = {path: _merit(items, hints) for path, items in collections.items() if items}
    best, *others = sorted(merits, key=merits.__getitem__, reverse=True)

    def is_rival(path: Path) -> bool:
        _, has_label_and_figure, length = merits[path]
        is_longer = has_label_and_figure and length > len(collections[best])
        is_inner = path[: len(best)] == best  # as each keyword's monthly figures are
        is_beside = is_longer and not is_inner and isinstance(collections[path][0], dict)
        return is_beside or _are_alike(collections[path][0], collections[best][0])

    rivals = list(filter(is_rival, others))[: limits.MAX_MEMBERS]
    paths = best, *rivals
    return [_table(path, collections[path], hints, unlisted.get(path[:-1])) for path in paths]


def _sum_of(cells: list[Any]) -> float | None:
    figures = parse_cells(cells, ".")
    return float(figures.sum()) if (figures >= 0).all() else None


def _table(path: Path, items: list[Any], hints: Hints, unlisted: float | None) -> _Table:
    limits.check_rows(len(items))
    if isinstance(items[0], dict):
        return _Table(".".join(path), record_rows(items, paths_of(items, hints)), True, unlisted)
    return _Table("", (item if isinstance(item, list) else [item] for item in items), False)


def _are_alike(record: Any, other: Any) -> bool:
    if not (isinstance(record, dict) and isinstance(other, dict)):
        return False
    return len(record.keys() & other.keys()) >= max(len(record), len(other)) / 2


def _flat_object(document: dict[str, Any], hints: Hints) -> _Table | None:
    """Rows under column names, a dict of columns, a single record, or items with volumes."""
    keys, values = list(islice(document, _MAX_FIELDS)), list(document.values())
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        _, rows, has_fields, _ = _tables(document["data"], hints)[0]
        return _Table("", rows if has_fields else chain([document["columns"]], rows), True)
    if not any(map(_is_nested, values)):
        is_record = hints.header_strength(keys) == NAMES_BOTH and not all(map(_is_figure, values))
        return _Table("", iter([keys, values] if is_record else _pairs(document)), is_record)
    if len(values) <= _MAX_FIELDS and all(map(_is_column, values)):
        columns = [value.values() if isinstance(value, dict) else value for value in values]
        return _Table("", chain([keys], zip_longest(*columns)), True)
    return _analytics_report(document)


def _analytics_report(document: dict[str, Any]) -> _Table | None:
    """Analytics' Data API lists the columns' names once, and each row's values in their order."""

    def cells(node: Any, suffix: str, key: str) -> list[Any]:
        lists = (_value_at(node, (kind + suffix,)) for kind in ("dimension", "metric"))
        return [_value_at(c, (key,)) for each in lists if isinstance(each, list) for c in each]

    header, rows = cells(document, "Headers", "name"), document.get("rows")
    if not (header and isinstance(rows, list)):
        return None
    return _Table("", chain([header], (cells(row, "Values", "value") for row in rows)), True)


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | dict)


def _is_figure(value: Any) -> bool:
    return looks_numeric(value) or is_blank(value)


def _is_column(value: Any) -> bool:
    if isinstance(value, dict):  # by row number, as pandas writes it
        return all(map(str.isdigit, value)) and not any(map(_is_nested, value.values()))
    return isinstance(value, list) and bool(value) and not any(map(_is_nested, value))


def _collections(
    node: Any, path: Path, hints: Hints, has_remainder: bool = False
) -> Iterator[tuple[Path, list[Any]]]:
    """Everything that could be the list. Those at one path, such as pages of results, join.

    A stated remainder comes in the same way, under a path beside that of its list.
    """
    if len(path) > limits.MAX_NESTING:
        raise ValueError(_TOO_DEEP)
    name = path[-1] if path else None
    if isinstance(node, dict) and (not _is_keyed(node) or holds_separate_counts(node, name)):
        if UNLISTED_DOCUMENTS in node:
            yield (*path, UNLISTED_DOCUMENTS), [node[UNLISTED_DOCUMENTS]]
        if len(node) >= _MIN_NESTED_MAPPING and all(map(looks_numeric, node.values())):
            yield path, [{_KEY: key, path[-1]: value} for key, value in _pairs(node)]
        for key, child in node.items():
            if _is_nested(child):
                yield from _collections(child, (*path, key), hints, UNLISTED_DOCUMENTS in node)
        return
    if isinstance(node, dict):
        records = [{_KEY: key} | value for key, value in _pairs(node) if isinstance(value, dict)]
    else:
        records = [item for item in node if isinstance(item, dict)]
    is_envelope = any(isinstance(r.get(key), list) for r in records[:9] for key in _ENVELOPES)
    is_envelope = is_envelope or only_split_the_items(records, has_remainder)
    if not is_envelope:
        yield (path, records) if records else ((*path, "[]"), node)
    if is_envelope or not records or _merit(records, hints)[0] < NAMES_BOTH:
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            if isinstance(child, dict) or (isinstance(child, list) and any(map(_is_nested, child))):
                inner = (*path, dataset_name(child) or "*")
                for inner_path, items in _collections(child, inner, hints):
                    yield inner_path, _dated(items, key)


def _dated(items: list[Any], key: str | int) -> list[Any]:
    """Keep the date under which records were filed, which shows them to be parts of a sum."""
    if not (isinstance(key, str) and is_date(key)):
        return items
    return [item | {"date": key} if isinstance(item, dict) else item for item in items]


def _is_keyed(node: dict[str, Any]) -> bool:
    """Whether an object's keys are data, such as items or months, each with a like record."""
    if not node or not all(isinstance(value, dict) for value in node.values()):
        return False
    first, *others = islice(node.values(), limits.PREVIEW_ROWS)
    is_dated = all(map(is_date, islice(node, limits.PREVIEW_ROWS)))
    return is_dated or (bool(others) and not any(first.keys().isdisjoint(v) for v in others))


def _merit(items: list[Any], hints: Hints) -> tuple[int, bool, int]:
    """Known names first. Figures by date have a volume too, but no label, so they lose."""
    if not isinstance(items[0], dict):
        cells = items[0] if isinstance(items[0], list) else items[:1]
        strength = 0
    else:
        paths = paths_of(items[: limits.PREVIEW_ROWS], hints)
        cells = [_value_at(items[0], path) for path in paths]
        strength = hints.header_strength([".".join(path) for path in paths])
    has_figure = any(map(looks_numeric, cells))
    has_label = not all(_is_figure(cell) or is_date(str(cell)) for cell in cells)
    return strength * (strength >= NAMES_VOLUME), has_figure and has_label, len(items)


def paths_of(records: list[Any], hints: Hints) -> list[Path]:
    """Every field at the top, and the nested ones until a volume has turned up."""
    paths: dict[Path, None] = {}
    for start in range(0, len(records), limits.PREVIEW_ROWS):
        n_known = len(paths)
        for record in records[start : start + limits.PREVIEW_ROWS]:
            paths.update(dict.fromkeys(leaves(record, ())))
        if len(paths) > _MAX_FIELDS:
            break
        header = [".".join(path) for path in paths] if len(paths) > n_known else []
        if hints.header_strength(header) >= NAMES_VOLUME:
            break
    # A record may leave out what is null, as an anonymised row does its query.
    known = {path[0] for path in paths}
    for record in filterfalse(known.issuperset, records):
        if len(known) > _MAX_FIELDS:
            break
        paths.update(dict.fromkeys(leaves(record, ())))
        known.update(record)
    return list(paths)[:_MAX_FIELDS]


def leaves(node: dict[str, Any], path: Path) -> Iterator[Path]:
    if len(path) > limits.MAX_NESTING:
        raise ValueError(_TOO_DEEP)
    for key, value in islice(node.items(), _MAX_FIELDS):
        if isinstance(value, dict):
            if len(value) < _MIN_NESTED_MAPPING or not _is_keyed(value):
                yield from leaves(value, (*path, key))
        elif not isinstance(value, list) or key == API_KEYS:
            yield (*path, key)


def _value_at(node: Any, path: Path) -> Any:
    for key in path:
        node = node.get(key) if isinstance(node, dict) else None
    return node
