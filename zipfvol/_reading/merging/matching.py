"""Which items of several lists are the same, where each may have several spellings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..._numerics.sample import Floats, Indices
from ..cells.labels import Labels, numbered
from ..rows.ledger import Mask
from .variants import Merging, stems

_MIN_PAIRS = 10  # to tell from their volumes whether keywords with the same words are variants
_USUAL_DISAGREEMENT = 0.9  # a quantile, of how far two lists differ on one keyword
_NEARER_THAN_CHANCE = 2  # times, than keywords that were paired at random


class SpelledList(NamedTuple):
    volumes: Floats  # of its items
    keywords: Labels  # of every row, also of those that were merged into another
    items: Indices  # the item that each row is of


@dataclass(frozen=True)
class Matches:
    """The items of all lists together."""

    table: Floats  # each one's volume in each list, or 0
    rows: Indices  # of that table, for the first list's items, then for the second's, and so on
    spellings: list[str]
    spelled: Indices  # the row of each of those
    is_by_words: bool = False

    def has_spelling(self, is_wanted: Callable[[str], object]) -> Mask:
        found = [bool(is_wanted(spelling)) for spelling in self.spellings]
        return np.bincount(self.spelled, found, len(self.table)) > 0


def match(lists: Sequence[SpelledList], same: Callable[[str], str], merging: Merging) -> Matches:
    """By spelling, or also by words in any order. "auto" does that if the volumes bear it out."""
    spellings, places = numbered(same(keyword) for each in lists for keyword in each.keywords)
    exact = _linked(lists, spellings, places, np.arange(len(spellings)))
    if not merging:
        return exact
    _, words = numbered(" ".join(stems(spelling)) for spelling in spellings)
    by_words = replace(_linked(lists, spellings, places, words), is_by_words=True)
    return by_words if merging != "auto" or _volumes_agree(exact, by_words) else exact


def _linked(
    lists: Sequence[SpelledList], spellings: list[str], places: Indices, keys: Indices
) -> Matches:
    """Items are one if their spellings share a key. `places` has each row's spelling."""
    starts = np.cumsum([0, *(len(each.volumes) for each in lists)])
    owners = np.concatenate([each.items + at for each, at in zip(lists, starts, strict=False)])
    # In the graph the lists' items come first, and then the keys that join them.
    shape = (starts[-1] + keys.max() + 1,) * 2
    graph = coo_array((np.ones(len(owners)), (owners, starts[-1] + keys[places])), shape=shape)
    n_rows, components = connected_components(graph, directed=False)
    rows, of_keys = np.split(components.astype(np.intp), starts[-1:])
    table, columns = np.zeros((n_rows, len(lists))), np.arange(len(lists)).repeat(np.diff(starts))
    # Items of one list that turn out to be close variants count once.
    np.maximum.at(table, (rows, columns), np.concatenate([each.volumes for each in lists]))
    return Matches(table, rows, spellings, of_keys[keys])


def _volumes_agree(exact: Matches, by_words: Matches) -> bool:
    """Whether keywords that share only their words are as near in volume as those spelled alike.

    They are where a tool gives each close variant the volume of them all, and not otherwise.
    """
    word_rows = np.zeros(len(exact.table), np.intp)
    word_rows[exact.rows] = by_words.rows
    usual, found, by_chance = [], [], []
    for pair in combinations(range(exact.table.shape[1]), 2):
        is_shared, is_new = (each.table[:, pair].min(axis=1) > 0 for each in (exact, by_words))
        is_new[word_rows[is_shared]] = False
        if is_shared.any():
            ratios = np.diff(np.log(exact.table[is_shared][:, pair])).ravel()
            first, second = np.log(by_words.table[is_new][:, pair]).T
            second, shuffled = second - np.median(ratios), np.random.default_rng(0).permutation
            usual += np.abs(ratios - np.median(ratios)).tolist()
            found += np.abs(second - first).tolist()
            by_chance += np.abs(shuffled(np.sort(second)) - np.sort(first)).tolist()
    if min(len(usual), len(found)) < _MIN_PAIRS:
        return False
    is_as_near = np.median(found) <= np.quantile(usual, _USUAL_DISAGREEMENT)
    return bool(is_as_near and _NEARER_THAN_CHANCE * np.median(found) < np.median(by_chance))
