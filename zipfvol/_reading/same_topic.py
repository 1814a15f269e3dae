"""Several lists of one topic, read each by itself and matched by their keywords."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._notices import Notice, as_notice, refusal
from .._numerics.sample import Floats
from .._text import quoted, rounded
from .cells.labels import Labels
from .collection import side_by_side, warnings_by_file
from .data import VolumeData, histogram_of, keywords_of, prices_of, scope_of
from .merger import common
from .merging.groups import mean_prices
from .merging.matching import Matches, SpelledList, match
from .merging.variants import CLOSE_VARIANT
from .prices import Prices
from .read import ReadList, read_list
from .rows.ledger import Mask
from .schema.sources import RELATIVE, asks_for_total, is_a_named_tool
from .scope import Scope, behind_files, has_seed, narrowest_seeds, scope_of_seeds

_IN_AN_EARLIER_LIST, _WITHOUT_SEED = "in an earlier list", "without the seed"
_BY_WORDS = Notice(
    "Keywords with the same words, in any order and singular or plural, were treated as close "
    "variants of one keyword. They count as one item, with the largest of their volumes in each "
    "list.",
    "To match only keywords that are spelled alike, use {merge_variants:False}.",
)


class MatchedLists(NamedTuple):
    lists: list[VolumeData]  # as each was read
    table: Floats  # a row for each item and a column for each list, with 0 where it lacks the item
    whole: VolumeData  # describes those rows, but has no volumes for them until they share a unit
    caution: str  # the warning to give first, or nothing


def read_same_topic(sources: list[Any], **options: Any) -> MatchedLists:
    """Takes `read_list`'s options."""
    # The others' factors are learnt from the first, and its prices need no conversion.
    of_others = options | {"factor": None, "known": None, "price": None}
    parts = [_read(source, of_others if at else options) for at, source in enumerate(sources)]
    datas = [part.data for part in parts]
    names = [data.files[0]["name"] for data in datas]
    lists = [SpelledList(histogram_of(p.data)[0], *p.merger.spellings()) for p in parts]
    matches = match(lists, parts[0].merger.spelling, options.get("merge_variants", "auto"))
    table = matches.table
    seeds = narrowest_seeds([seed for data in datas for seed in scope_of(data).seeds])
    is_kept = np.ones(len(table), dtype=bool)
    for seed in seeds:
        is_kept &= matches.has_spelling(partial(has_seed, seed))
    caution = _on_narrowing(table, is_kept, seeds, names)

    whole = side_by_side(datas)
    warnings = [caution] * bool(caution) + _warnings(parts, names)
    whole = replace(
        whole,
        keywords=_keywords(datas, matches).selected(is_kept),  # type: ignore[arg-type]
        dropped=dict(Counter(whole.dropped) + _dropped(table, is_kept, whole.n_items)),
        unit=datas[0].unit,
        warnings=tuple(map(as_notice, warnings + [_BY_WORDS] * matches.is_by_words)),
        _scope=scope_of_seeds(seeds) if seeds else _common_scope(datas),
        _prices=_prices(datas[0], matches, is_kept),
        _notes=(*whole._notes, *_on_left_out(table, is_kept, seeds, names)),
    )
    return MatchedLists(datas, table[is_kept], whole, whole.warnings[0] if caution else "")


def _read(source: Any, options: dict[str, Any]) -> ReadList:
    part = read_list(source, needs_keywords=True, **options)
    name = part.data.files[0]["name"]
    if keywords_of(part.data) is None:
        raise ValueError(
            f"{name}: It has no keywords, so its items cannot be found in the other lists. "
            "Export it again with them."
        )
    if scope_of(part.data).is_nested:
        raise ValueError(
            f"{name}: Its counts are nested: each includes all longer queries with the same words. "
            "They cannot be set beside another list's, so leave it out."
        )
    return part


def _keywords(datas: list[VolumeData], matches: Matches) -> Labels:
    """Each item's is that of its largest row, in the first list that has it."""
    keywords = [keyword for data in datas for keyword in keywords_of(data) or ()]
    volumes = np.concatenate([histogram_of(data)[0] for data in datas])
    lists = np.arange(len(datas)).repeat([data.n_items for data in datas])
    order = np.lexsort((-volumes, lists))
    _, firsts = np.unique(matches.rows[order], return_index=True)
    return Labels(keywords[at] for at in order[firsts].tolist())


def _prices(first: VolumeData, matches: Matches, is_kept: Mask) -> Prices | None:
    """An item that the first list lacks has none."""
    if (prices := prices_of(first)) is None:
        return None
    volumes, _ = histogram_of(first)
    of_items = mean_prices(matches.rows[: len(volumes)], volumes, prices.values)
    values = np.pad(of_items, (0, len(is_kept) - len(of_items)), constant_values=np.nan)
    return replace(prices, values=values[is_kept], other_bid=None)


def _dropped(table: Floats, is_kept: Mask, n_rows: int) -> Counter[str]:
    return Counter(
        {
            CLOSE_VARIANT: n_rows - int(np.count_nonzero(table)),
            _WITHOUT_SEED: int(np.count_nonzero(table[~is_kept])),
            _IN_AN_EARLIER_LIST: int(np.count_nonzero(table[is_kept]) - is_kept.sum()),
        }
    )


def _common_scope(datas: list[VolumeData]) -> Scope:
    scope = common([replace(scope_of(data), suggested_by=None) for data in datas])
    if scope and not scope.is_topic:  # each may be of another site
        return replace(scope, population=behind_files(datas[0].noun, len(datas)))
    return scope or Scope()


def _on_narrowing(table: Floats, is_kept: Mask, seeds: list[str], names: list[str]) -> str:
    """Where a list loses most of its keywords, the topic is not the one that it was made for."""
    sizes, kept = np.count_nonzero(table, axis=0), np.count_nonzero(table[is_kept], axis=0)
    narrowed = [
        f"{n_kept:,} of the {size:,} keywords in {name}"
        for n_kept, size, name in zip(kept, sizes, names, strict=True)
        if n_kept < size / 2
    ]
    if not narrowed:
        return ""
    words = " and ".join(map(quoted, seeds))
    if len(narrowed) == len(names):
        raise refusal(
            f"The lists seem to be of different topics. They can be matched only on the keywords "
            f"that contain {words}, and those are only {' and '.join(narrowed)}.",
            "To estimate each topic by itself, use {by:'file'} instead.",
        )
    return (
        f"These figures are only for the queries that contain {words}, as one list has hardly any "
        f"others. That keeps only {' and '.join(narrowed)}."
    )


def _on_left_out(table: Floats, is_kept: Mask, seeds: list[str], names: list[str]) -> list[str]:
    left_out = [
        f"{np.count_nonzero(column[~is_kept]):,} of {name}, with a volume of "
        f"{rounded(column[~is_kept].sum(), 12)} in its own unit"
        for column, name in zip(table.T, names, strict=True)
        if column[~is_kept].any()
    ]
    if not left_out:
        return []
    return [
        f"Keywords without {' or without '.join(map(quoted, seeds))} were left out of the overlap "
        f"and of the estimate, as a list of keywords with that word would seldom hold them: "
        f"{'; '.join(left_out)}."
    ]


def _warnings(parts: list[ReadList], names: list[str]) -> list[str]:
    sources = [part.merger.layouts[0].source for part in parts]
    by_file = []
    for at, (part, source) in enumerate(zip(parts, sources, strict=True)):
        own = [each for each in part.data.warnings if not asks_for_total(each)]
        if source.warning and (source is not RELATIVE or at > 0):
            # It speaks of an estimate from this list alone.
            own = [each for each in own if each not in part.merger.layouts[0].source_warnings]
        if source.warning and source.population:
            own.append(
                f"This list holds {source.population}, which are not a sample of a topic. The "
                "estimate may therefore be far off. Use lists that were each made for the whole "
                "topic."
            )
        by_file.append(own)
    warnings = warnings_by_file(by_file, names, names)
    tools = Counter(source.name for source in sources if is_a_named_tool(source))
    warnings += [
        f"{n_lists} of the lists are from {tool}. They are likely to miss the same keywords, and "
        "the estimate is then too low. Add a list from another source."
        for tool, n_lists in tools.items()
        if n_lists > 1
    ]
    return warnings
