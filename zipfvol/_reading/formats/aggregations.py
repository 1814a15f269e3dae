"""How Elasticsearch's aggregations and DSC's datasets lay out their counts in JSON."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ..cells.dates import is_date

DOCUMENTS, UNLISTED_DOCUMENTS = "doc_count", "sum_other_doc_count"  # in Elasticsearch's terms
_AGGREGATIONS, _BUCKETS = "aggregations", "buckets"
_OF_A_DATASET = ("dimensions", "data")  # the lists in each of DSC's
_OF_A_RANGE = {"from", "to"}


def holds_separate_counts(node: dict[str, Any], name: str | None) -> bool:
    """Whether each of its values counts the same events in a way of its own."""
    if name == _AGGREGATIONS:
        return True
    if name == _BUCKETS:  # of filters, which may overlap, and not of days or ranges
        return all(only_splits_the_items(each) and _is_of_a_filter(each) for each in node.values())
    are_counts = all(_is_dataset(each) or _is_aggregation(each) for each in node.values())
    return are_counts and not any(map(is_date, node))


def dataset_name(node: Any) -> str | None:
    """A dataset comes again for each minute, and only those of one name add up."""
    return str(node["name"]) if _is_dataset(node) and "name" in node else None


def _is_dataset(node: Any) -> bool:
    return isinstance(node, dict) and all(isinstance(node.get(key), list) for key in _OF_A_DATASET)


def _is_aggregation(node: Any) -> bool:
    return isinstance(node, dict) and isinstance(node.get(_BUCKETS), list | dict)


def only_splits_the_items(record: dict[str, Any]) -> bool:
    """Whether it is a bucket for a day or a range, with the items' own buckets inside it."""
    if DOCUMENTS not in record or _is_named(record):
        return False
    return any(map(_is_named, _inner_buckets(record)))


def _is_of_a_filter(bucket: dict[str, Any]) -> bool:
    return "key" not in bucket and _OF_A_RANGE.isdisjoint(bucket)


def _is_named(bucket: Any) -> bool:
    key = bucket.get("key") if isinstance(bucket, dict) else None
    return isinstance(key, str) and not is_date(key) and _OF_A_RANGE.isdisjoint(bucket)


def _inner_buckets(record: dict[str, Any]) -> Iterator[Any]:
    """The first of each aggregation, at any depth."""
    pending = [record]
    while pending:
        for name, value in pending.pop().items():
            if isinstance(value, dict):
                pending.append(value)
            elif name == _BUCKETS and isinstance(value, list) and value:
                yield value[0]
                pending += [each for each in value[:1] if isinstance(each, dict)]
