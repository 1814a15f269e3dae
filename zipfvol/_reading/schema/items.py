"""Which column holds the items, and which split an item's rows."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..formats.api_keys import API_KEYS
from ..formats.grid import filled
from . import names, sources
from .columns import MIN_ROWS_TO_JUDGE, Columns
from .names import plain

_MIN_DISTINCT_SHARE = 0.7  # of the rows; with fewer labels, a column may be a category
_COUNTED = ("keywords", "queries", "pages", "words")  # over numbers, these are counts of such
_API_KEY = re.compile(rf"{API_KEYS}( \d+)?")
_RATE_OR_PRICE = re.compile(r"[$€£¥₹₽]\s?[\d.,]+|[-+]?[\d.,]+\s?[%$€£¥₹₽]")
_COUNTRY_CODE = re.compile(r"[a-z]{3}")


def names_by_content(columns: Columns) -> list[str]:
    """The header, with a name that we know for Search Console's columns that come without one."""
    header = list(columns.header)
    found = list(map(plain, header))
    if {*found}.isdisjoint(sources.IMPRESSIONS):
        return header
    keys = [at for at, name in enumerate(found) if _API_KEY.fullmatch(name)]
    for at in keys:
        header[at] = _kind_of_key(columns, at)
    page = names.first_named(header, sources.PAGES)
    if keys or page is None or not sources.QUERY_NAMES.isdisjoint(found):
        return header
    for at, name in enumerate(header):
        is_free = at != page and at not in columns.numeric and not _is_segment(name)
        if is_free and _splits_pages(columns, at, page):
            header[at] = "query"
            break
    return header


def _splits_pages(columns: Columns, at: int, page: int) -> bool:
    """Whether it holds queries, several to a page. With one each, they describe the pages."""
    return not columns.settles(page, at) and columns.holds_queries(at)


def has_api_keys(columns: Columns) -> bool:
    return any(_API_KEY.fullmatch(plain(name)) for name in columns.header)


def compares_sites(columns: Columns) -> bool:
    """Semrush's Keyword Gap has each site's positions, and its pages, under the site's name."""
    sites = (name.removesuffix(" (pages)") for name in columns.header if name.endswith(" (pages)"))
    return not {*sites}.isdisjoint(columns.header)


def _kind_of_key(columns: Columns, at: int) -> str:
    if columns.holds_dates(at):
        return "date"
    if columns.holds_pages(at):
        return "page"
    if all(map(_COUNTRY_CODE.fullmatch, columns.labels(at))):
        return "country"
    # Devices and kinds of result are in capitals, as no query is.
    return "device" if all(map(str.isupper, columns.labels(at))) else "query"


def named_items(columns: Columns, header: list[str], table: list[int]) -> list[int]:
    """The columns that have an item's name, and could hold the items."""
    named = (at for at in table if sources.is_item_name(header[at]))
    labelled = (at for at in named if not (at in columns.numeric and plain(header[at]) in _COUNTED))
    return list(filter(columns.varies, labelled))


def best_named(header: list[str], named: list[int], known: tuple[str, ...]) -> int | None:
    """The one with the earliest of the `known` names."""
    fitting = (at for at in named if plain(header[at]) in known)
    return min(fitting, key=lambda at: known.index(plain(header[at])), default=None)


def beside_seeds(columns: Columns, table: list[int], item: int, volume: int) -> int:
    """A tool gives a keyword one volume. A column with many for each value holds the seeds."""
    if _is_distinct(columns, item) or columns.settles(item, volume):
        return item
    others = (at for at in text_columns(columns, table, volume) if at != item)
    finer = (at for at in others if len(columns.labels(at)) > 2 * len(columns.labels(item)))
    return next(filter(columns.holds_queries, finer), item)


def find_unnamed(columns: Columns, table: list[int], volume: int | None) -> int | None:
    """By content: the first column whose texts differ, or else one whose repeats have a reason."""
    texts = [at for at in text_columns(columns, table, volume) if not columns.holds_dates(at)]
    texts.sort(key=lambda at: names.is_identifier(columns.header[at]))
    item = next((at for at in texts if _is_distinct(columns, at)), None)
    if item is None:
        repeated = _repeated_items(columns, table, texts, volume)
        item = max(repeated, key=lambda at: len(columns.labels(at)), default=None)
    if item is not None and columns.holds_pages(item):
        return next((at for at in texts if _splits_pages(columns, at, item)), item)
    return item


def text_columns(columns: Columns, table: list[int], volume: int | None) -> list[int]:
    others = {*columns.numeric, volume}
    return [at for at in table if at not in others and columns.is_mostly(at, _is_text)]


def _is_text(label: str) -> bool:
    has_letters = any(map(str.isalnum, label)) or not label.isascii()
    return has_letters and not _RATE_OR_PRICE.fullmatch(label)


def _is_distinct(columns: Columns, at: int) -> bool:
    return len(set(filled(columns.cells[at]))) > _MIN_DISTINCT_SHARE * len(columns.cells[at])


def _repeated_items(
    columns: Columns, table: list[int], texts: list[int], volume: int | None
) -> Iterator[int]:
    """Items repeat with one volume, beside a dimension, or as events. Categories need no reason."""
    dimensions = {at for at in table if is_dimension(columns, columns.header, at)}
    numbers = (at for at in table if at != volume and at in columns.numeric)
    are_events = volume is not None and sources.counts_events(columns.header[volume])
    may_have_ids = any(_is_distinct(columns, at) for at in numbers)  # which would be the items
    for at in texts:
        if _is_segment(columns.header[at]) or len(columns.labels(at)) <= MIN_ROWS_TO_JUDGE:
            continue
        has_one_volume = volume is not None and columns.settles(at, volume)
        if has_one_volume or not dimensions <= {at} or (are_events and not may_have_ids):
            yield at


def _is_segment(name: str) -> bool:
    return plain(name) in (*names.TIMES, *names.SEGMENTS)


def is_dimension(columns: Columns, header: list[str], at: int) -> bool:
    """Unless it holds the items."""
    if at in columns.numeric:
        return names.is_time(header[at])
    is_named = _is_segment(header[at]) or plain(header[at]) in (*sources.PAGES, *sources.KEYWORDS)
    return is_named or columns.holds_dates(at) or columns.holds_pages(at)
