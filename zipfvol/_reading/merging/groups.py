"""The items of a list, group by group. The list itself takes no notice of its groups."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

import numpy as np

from ..._numerics.sample import Floats, GroupRows, Indices
from ..cells.labels import numbered
from ..cells.words import tidy_label
from ..rows.ledger import ADDED
from ..schema.roles import Role
from .mentions import Mentions
from .spelling import spelling_rule


def numbered_groups(labels: Sequence[str], keeps_case: bool) -> tuple[list[str], Indices]:
    """Spellings that would be one item are one group, under the first of them in the alphabet."""
    spellings, places = numbered(labels)
    spellings = list(map(tidy_label, spellings))
    same, first = spelling_rule(keeps_case), dict[str, str]()
    for spelling in sorted(spellings):
        first.setdefault(same(spelling), unicodedata.normalize("NFC", spelling))
    names, renumbered = numbered(first[same(spelling)] for spelling in spellings)
    return names, renumbered[places]


def mean_prices(places: Indices, weights: Floats, prices: Floats) -> Floats:
    """Of the rows at each place, by their weights. It is NaN where none of them has a price."""
    weights = np.where(np.isnan(prices), 0, weights)
    sums, total = (np.bincount(places, each) for each in (weights * np.nan_to_num(prices), weights))
    return np.divide(sums, total, out=np.full(len(sums), np.nan), where=total > 0)


def group_rows(mentions: Mentions, own_volumes: Floats, keeps_case: bool) -> GroupRows | None:
    """After all merging. `own_volumes` are those that the rows had before it."""
    entries = mentions.entries
    if entries.groups is None:
        return None
    names, groups = numbered_groups(entries.groups, keeps_case)
    rows, volumes, joined_into = np.arange(len(groups)), own_volumes, np.arange(len(groups))
    # An item's repeats are combined as in the whole list, and its close variants count once.
    for firsts, laters, reason in mentions.merges:
        merged_into = np.arange(len(own_volumes))
        merged_into[laters] = firsts
        keys, places = np.unique(merged_into[rows] * len(names) + groups, return_inverse=True)
        combined = np.zeros(len(keys))
        (np.add if reason == ADDED else np.maximum).at(combined, places, volumes)
        (rows, groups), volumes = np.divmod(keys, len(names)), combined
        joined_into = places[joined_into]
    prices = (mean_prices(joined_into, own_volumes, each) for each in entries.numbers(Role.PRICE))
    return GroupRows(
        names, groups, volumes, entries.volumes[rows], entries.weights[rows], next(prices, None)
    )
