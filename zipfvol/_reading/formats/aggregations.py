"""How Elasticsearch's aggregations and DSC's datasets lay out their counts in JSON."""

from __future__ import annotations

from typing import Any

from .. import limits
from ..cells.dates import is_date

DOCUMENTS, UNLISTED_DOCUMENTS = "doc_count", "sum_other_doc_count"  # in Elasticsearch's terms
_AGGREGATIONS, _BUCKETS = "aggregations", "buckets"
_OF_A_DATASET = ("dimensions", "data")  # the lists in each of DSC's
_OF_A_RANGE = {"from", "to"}
_DEFAULT_N_TERMS = 10  # of an aggregation; fewer are categories, such as sites or status codes


def holds_separate_counts(node: dict[str, Any], name: str | None) -> bool:
    """Whether each of its values counts the same events in a way of its own."""
    if name == _AGGREGATIONS:
        return True
    if name == _BUCKETS:  # of filters, which may overlap, and not of days or ranges
        return all(_n_terms_within(each) and _is_of_a_filter(each) for each in node.values())
    are_counts = all(_is_dataset(each) or _is_aggregation(each) for each in node.values())
    return are_counts and not any(map(is_date, node))


def dataset_name(node: Any) -> str | None:
    """A dataset comes again for each minute, and only those of one name add up."""
    return str(node["name"]) if _is_dataset(node) and "name" in node else None


def _is_dataset(node: Any) -> bool:
    return isinstance(node, dict) and all(isinstance(node.get(key), list) for key in _OF_A_DATASET)


def _is_aggregation(node: Any) -> bool:
    return isinstance(node, dict) and isinstance(node.get(_BUCKETS), list | dict)


def only_split_the_items(buckets: list[dict[str, Any]], has_remainder: bool) -> bool:
    """Whether they are days, ranges or a few categories, with the items' own buckets inside."""
    n_inner = max(map(_n_terms_within, buckets[: limits.PREVIEW_ROWS]), default=0)
    if n_inner and _are_terms(buckets, has_remainder):
        return len(buckets) < min(n_inner, _DEFAULT_N_TERMS)
    return n_inner > 0


def _is_of_a_filter(bucket: dict[str, Any]) -> bool:
    return "key" not in bucket and _OF_A_RANGE.isdisjoint(bucket)


def _are_terms(buckets: list[Any], has_remainder: bool) -> bool:
    """Only the remainder beside them tells numbered items from the steps of a histogram."""
    first = buckets[0]
    if not (isinstance(first, dict) and _OF_A_RANGE.isdisjoint(first)):
        return False
    is_dated = is_date(str(first.get("key_as_string", first.get("key"))))
    return not is_dated and (has_remainder or isinstance(first.get("key"), str))


def _n_terms_within(bucket: dict[str, Any]) -> int:
    """Of its longest aggregation of terms at any depth, going by the first bucket of each."""
    longest, pending = 0, [bucket] * (DOCUMENTS in bucket)
    while pending:
        node = pending.pop()
        pending += [value for value in node.values() if isinstance(value, dict)]
        if isinstance(inner := node.get(_BUCKETS), list) and inner:
            pending += [each for each in inner[:1] if isinstance(each, dict)]
            if _are_terms(inner, UNLISTED_DOCUMENTS in node):
                longest = max(longest, len(inner))
    return longest
