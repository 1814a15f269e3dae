"""Whether two items that differ only in case are one."""

from __future__ import annotations

from ..cells.addresses import is_address, is_host, is_like_an_id
from . import sources
from .columns import Columns
from .names import names, plain

# Each is the last word of a column's name.
_ADDRESSES_AND_IDS = names(
    """url, urls, uri, path, stem, link, href, referrer, referer, request, file, filename, slug,
    id, uid, uuid, guid, hash"""
)
_WORDS_AND_HOSTS = names("word, words, token, lemma, host, hostname, domain, qname")


def keeps_case(columns: Columns, at: int) -> bool | None:
    """True of addresses and ids, False of queries, words and hosts, and None of anything else."""
    if columns.is_mostly(at, is_host):
        return False
    if columns.is_mostly(at, is_address):
        return True
    by_name = keeps_case_by_name(columns.header[at])
    if by_name and columns.is_mostly(at, _is_phrase):
        return None  # they may be the pages' titles
    return True if by_name is None and _holds_ids(columns, at) else by_name


def keeps_case_by_name(name: str) -> bool | None:
    last_word = plain(name).rpartition(" ")[2]
    if last_word in _WORDS_AND_HOSTS or plain(name) in sources.KEYWORDS:
        return False
    return True if last_word in _ADDRESSES_AND_IDS or plain(name) in sources.PAGES else None


def _holds_ids(columns: Columns, at: int) -> bool:
    """Hashtags and names of products have capitals inside them too, but seldom digits as well."""
    return columns.is_mostly(at, is_like_an_id) and columns.is_mostly(at, _has_digit, share=0.25)


def _is_phrase(label: str) -> bool:
    return " " in label and "/" not in label


def _has_digit(label: str) -> bool:
    return any(map(str.isdigit, label))
