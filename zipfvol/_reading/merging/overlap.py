"""Keyword lists that are one topic seen twice, by two tools or in two years."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from ..._numerics.sample import Floats
from ..cells.labels import Labels
from .fingerprints import fingerprints

# Of the shorter list. Neighbouring topics share a few keywords, and two tools most of their tops.
MANY_SHARED = 0.3
MEASURE_GAPS = (
    "If the files are different sources' lists of one topic, {same_topic:True} estimates what "
    "they all miss."
)


def shared_keywords(lists: Sequence[Labels]) -> Floats:
    """For each two lists, the share of the shorter one's keywords that both have."""
    hashes = [np.unique(fingerprints(keywords)) for keywords in lists]
    sizes = np.array([len(each) for each in hashes])
    distinct, columns = np.unique(np.concatenate(hashes), return_inverse=True)
    rows = np.repeat(np.arange(len(lists)), sizes)
    has = csr_array((np.ones(len(rows)), (rows, columns)), shape=(len(lists), len(distinct)))
    shares = (has @ has.T).toarray() / np.minimum.outer(sizes, sizes).clip(1)
    np.fill_diagonal(shares, 0)
    return shares


def seen_twice(first: str, second: str, share: float) -> str:
    return (
        f"{first} and {second} share {share:.0%} of the shorter list's keywords. They were "
        "assumed to be one topic seen twice, as by two tools or in two years, and were not added "
        "up."
    )
