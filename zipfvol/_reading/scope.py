"""What a list is part of, as far as its source and its keywords show."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from .._numerics.rounding.schemes import Scheme
from .._text import quoted
from .cells.labels import Labels
from .cells.words import folded
from .merging.fingerprints import STOP_WORDS
from .merging.spelling import same_keyword
from .rows.entries import Entries
from .schema.names import plain
from .schema.roles import Layout
from .schema.sources import NESTED_VOLUMES, WORDSTAT

_NEARLY_ALL = 0.9  # tools add a few misspellings and synonyms to a seed's matches
_MIN_KEYWORDS, _MAX_KEYWORDS = 10, 1000  # to judge that share by, to within 2%
_N_CANDIDATES = 5  # of the keywords that a seed is looked for in; one of them will have it
_MIN_PART = 4  # letters; a shorter word is inside others by chance, as "ai" is in "email"
_ENDING, _MIN_STEM = 2, 3  # letters of a Russian word that change with its case, and that do not
_WORDS = re.compile(r"[^\s\"'+\[\],-]+")
_NESTED = (
    "each includes all longer queries with the same words, so their sum counts the same searches "
    "many times."
)


@dataclass(frozen=True)
class Scope:
    population: str | None = None  # such as "this site's queries". None is a topic with no seed.
    is_topic: bool = True  # and not one site, account or log
    is_nested: bool = False
    nested_total: float | None = None  # the largest row, where it includes all the others
    warning: str | None = None
    seeds: tuple[str, ...] = ()  # that nearly all its keywords contain
    suggested_by: str | None = None  # a tool that suggests keywords, and does not rank them all


def find_scope(layouts: list[Layout], entries: Entries, scheme: Scheme) -> Scope:
    populations = {layout.source.population for layout in layouts}
    if populations != {None}:
        population = populations.pop() if len(populations) == 1 else None
        if len(layouts) > 1:  # which may be of several sites or accounts
            population = population and behind_files(layouts[0].source.noun, len(layouts))
        return Scope(population, is_topic=False)
    keywords = _spread_through(entries.keywords or Labels())
    if nested := _nested_scope(layouts, entries, keywords, scheme):
        return nested
    is_of_queries = all(layout.source.noun == "queries" for layout in layouts) or scheme.ladder
    seeds = _seeds(keywords) if is_of_queries and len(keywords) >= _MIN_KEYWORDS else []
    suggesting = (layout.source.name for layout in layouts if layout.source.suggests)
    return replace(scope_of_seeds(seeds), suggested_by=next(suggesting, None))


def behind_files(noun: str, n_files: int) -> str:
    return f"the {noun} behind these {n_files} files"


def scope_of_seeds(seeds: list[str]) -> Scope:
    return Scope(_containing(seeds) if seeds else None, seeds=tuple(seeds))


def has_seed(seed: str, keyword: str) -> bool:
    """With or without its accents, as people type both."""
    return bool(_seed_pattern(seed).search(folded(keyword)))


@lru_cache(maxsize=256)
def _seed_pattern(seed: str) -> re.Pattern[str]:
    is_part = unicodedata.east_asian_width(seed[0]) == "W" or len(seed) >= _MIN_PART
    text = re.escape(folded(seed))
    return re.compile(text if is_part else rf"\b{text}s?\b")


def narrowest_seeds(seeds: list[str]) -> list[str]:
    """Without those that another implies, as "green tea" does "tea"."""
    distinct = list({folded(seed): seed for seed in seeds}.values())
    return [
        seed
        for seed in distinct
        if not any(other != seed and has_seed(seed, other) for other in distinct)
    ]


def _containing(seeds: list[str]) -> str:
    return f"queries containing {' and '.join(map(quoted, seeds))}"


def _spread_through(keywords: Labels) -> list[str]:
    return list(map(same_keyword, keywords.some(np.ones(len(keywords), bool), _MAX_KEYWORDS)))


def _seeds(keywords: list[str]) -> list[str]:
    """The words that nearly all keywords have, all together."""
    words = _WORDS.findall(" ".join(keywords[:_N_CANDIDATES]))
    seeds: list[str] = []
    having, needed = keywords, _NEARLY_ALL * len(keywords)
    for word in dict.fromkeys(form for w in words for form in (w, w.removesuffix("s"))):
        bare, others = folded(word), list(map(folded, seeds))
        if len(word) < 2 or word in STOP_WORDS or any(bare in s or s in bare for s in others):
            continue
        if len(matching := [each for each in having if has_seed(word, each)]) >= needed:
            seeds, having = [*seeds, _commonest_spelling(word, matching)], matching
    phrase = " ".join(seeds)
    n_with_phrase = sum(folded(phrase) in folded(keyword) for keyword in having)
    return [phrase] if seeds and n_with_phrase >= needed else seeds


def _commonest_spelling(word: str, keywords: list[str]) -> str:
    words, bare = Counter(_WORDS.findall(" ".join(keywords))), folded(word)
    return next((each for each, _ in words.most_common() if folded(each) == bare), word)


def _nested_scope(
    layouts: list[Layout], entries: Entries, keywords: list[str], scheme: Scheme
) -> Scope | None:
    top = int(entries.volumes.argmax())
    first = entries.keywords[top] if entries.keywords else ""
    holds_all = bool(first) and _is_in_nearly_all(first, keywords)
    if all(map(_is_wordstat, layouts)):
        finding = "Wordstat counts are nested:"
    elif holds_all and len(keywords) >= _MIN_KEYWORDS and _may_be_a_paste(layouts, first, scheme):
        finding = (
            "These look like Wordstat counts, as they are unrounded and the phrases contain the "
            "largest one. Such counts are nested:"
        )
    else:
        return None
    if not holds_all:
        return Scope(is_nested=True, warning=f"{finding} {_NESTED}")
    warning = f"{finding} {_NESTED} The row {quoted(first)} is already the topic's total."
    total = float(entries.volumes[top])
    return Scope(_containing([first]), is_nested=True, nested_total=total, warning=warning)


def _is_wordstat(layout: Layout) -> bool:
    return layout.source is WORDSTAT or plain(layout.volume_name) in NESTED_VOLUMES


def _may_be_a_paste(layouts: list[Layout], first: str, scheme: Scheme) -> bool:
    """Yandex's users search in Cyrillic, and a paste has lost the header that names the counts."""
    is_unnamed = all(layout.first_row == 0 for layout in layouts)
    return is_unnamed and not scheme.is_rounded and bool(re.search("[а-я]", first.lower()))


def _is_in_nearly_all(phrase: str, keywords: list[str]) -> bool:
    words = re.findall(r"\w+", same_keyword(phrase))
    stems = [word[: max(len(word) - _ENDING, _MIN_STEM)] for word in words]
    n_having = sum(all(stem in keyword for stem in stems) for keyword in keywords)
    return n_having >= _NEARLY_ALL * len(keywords)
