"""Which items of several lists are the same, where each may have several spellings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ..._numerics.sample import Indices
from ..cells.labels import Labels, numbered
from ..rows.ledger import Mask


@dataclass(frozen=True)
class Matches:
    """The items of all lists together are numbered from 0."""

    n_items: int
    items: list[Indices]  # for each list, the number of each of its own items
    spellings: list[str]
    spelled: Indices  # the number of each spelling's item

    def has_spelling(self, is_wanted: Callable[[str], object]) -> Mask:
        found = [bool(is_wanted(spelling)) for spelling in self.spellings]
        return np.bincount(self.spelled, found, self.n_items) > 0


def match(lists: Sequence[tuple[Labels, Indices]], same: Callable[[str], str]) -> Matches:
    """Each list gives the keyword of every row, and which of its items that row is of."""
    spellings, places = numbered(same(keyword) for keywords, _ in lists for keyword in keywords)
    # In the graph each list's items come first, and then the spellings that join them.
    starts = np.cumsum([0, *(items.max() + 1 for _, items in lists)])
    owners = np.concatenate([items + at for (_, items), at in zip(lists, starts, strict=False)])
    shape = (starts[-1] + len(spellings),) * 2
    graph = coo_array((np.ones(len(owners)), (owners, starts[-1] + places)), shape=shape)
    n_items, numbers = connected_components(graph, directed=False)
    *items, spelled = np.split(numbers.astype(np.intp), starts[1:])
    return Matches(n_items, items, spellings, spelled)
