"""An item's several rows: parts of a sum, or copies of one figure."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._notices import Notice
from ..._numerics.sample import Floats, Indices
from ..cells.labels import Labels, numbered
from ..rows.ledger import ADDED
from ..schema.roles import Role
from .mentions import Mentions
from .spelling import case_warnings, same_address

REPEATED = "repeated keyword"
_MANY_REPEATS = 0.05  # of the items; a tool's own export has a few with differing volumes
_MOST_ITEMS = 0.5  # with no dimension, they are more likely exports of two dates
_FEW_DIFFERING = 0.1  # of the repeated items' volume; more than this, and they are not copies
# A row for one of these may include those of the countries.
_EVERYWHERE = {"", "all", "all countries", "all locations", "global", "world", "worldwide", "total"}
_ADDITIVE = (Role.CLICKS, Role.MONTH)


@dataclass(frozen=True)
class Repeats:
    """What the files' layouts say of them."""

    kind: str | None  # "parts", "copies", or None where only the figures can tell
    has_dimension: bool
    is_dated: bool
    is_joined: bool  # of several files, or of tables pasted end to end


def merge_repeats(mentions: Mentions, known: Repeats, chosen: str | None) -> bool:
    """Leave each item's first row, with all its volume. Returns whether the rows are parts."""
    entries = mentions.entries
    firsts, laters = mentions.later(mentions.hashes, mentions.spelling)
    if mentions.keeps_case is None and len(laters):
        entries.warnings += _case_warnings(mentions, len(laters))
    differing = np.unique(firsts[entries.volumes[laters] != entries.volumes[firsts]])
    repeated_volume = entries.volumes[np.unique(firsts)].sum()
    are_alike = entries.volumes[differing].sum() < _FEW_DIFFERING * repeated_volume
    are_parts = known.kind == "parts" or (not known.kind and known.has_dimension and not are_alike)
    add = chosen == "add" if chosen else are_parts

    _merge(mentions, firsts, laters, add)
    if chosen is None and len(laters):
        differing_share = len(differing) / np.count_nonzero(mentions.is_kept)
        entries.warnings += filter(None, [_warning(known, add, differing_share)])
    return are_parts


def add_countries(mentions: Mentions) -> bool:
    """A keyword tool's rows are copies only within a country. Returns whether any were added."""
    entries = mentions.entries
    labels = next(iter(entries.texts(Role.COUNTRY)), Labels())
    entries.carried.pop((Role.COUNTRY, 0), None)  # no later step needs it, and each would copy it
    countries = {spelling.casefold() for spelling in labels.distinct()}
    if len(countries) < 2 or not _EVERYWHERE.isdisjoint(countries):
        return False
    _, places = numbered(map(str.casefold, labels))
    by_country = mentions.hashes + places[: len(mentions.hashes)].astype(np.uint64)
    copies = mentions.later(by_country, mentions.spelling)
    if len(copies[1]) == len(mentions.later(mentions.hashes, mentions.spelling)[1]):
        return False
    _merge(mentions, *copies, add=False)
    firsts, laters = mentions.later(mentions.hashes, mentions.spelling)
    _merge(mentions, firsts, laters, add=True)
    entries.warnings.append(
        Notice(
            f"The list covers {len(countries):,} countries or locations, and a keyword's volumes "
            f"in them were added up. That joined {len(laters):,} of its rows to an earlier one.",
            "To keep only each keyword's largest volume, set {repeats} to 'largest'.",
        )
    )
    return True


def _merge(mentions: Mentions, firsts: Indices, laters: Indices, add: bool) -> None:
    _combine(mentions.entries.volumes, firsts, laters, add)
    for (role, _), values in mentions.entries.carried.items():
        if role in _ADDITIVE and not isinstance(values, Labels):
            _combine(values, firsts, laters, add)
    mentions.merge(firsts, laters, ADDED if add else REPEATED)


def _case_warnings(mentions: Mentions, n_repeats: int) -> list[str]:
    keywords = mentions.entries.keywords or Labels()
    if all(block == block.lower() for block in keywords.blocks()):
        return []
    _, repeats_with_case = mentions.later(mentions.hashes, same_address)
    return case_warnings(len(keywords) - n_repeats, len(keywords) - len(repeats_with_case))


def _combine(values: Floats, firsts: Indices, laters: Indices, add: bool) -> None:
    if add:
        values[firsts] = np.nan_to_num(values[firsts])
        np.add.at(values, firsts, np.nan_to_num(values[laters]))
    else:
        np.fmax.at(values, firsts, values[laters])


def _warning(known: Repeats, add: bool, differing_share: float) -> str | None:
    advice = "If the rows are parts of a sum, set {repeats} to 'add'."
    if add:
        return (
            Notice(
                "Items in several files or tables were added up.",
                "If those overlap, set {repeats} to 'largest'.",
            )
            if known.is_joined
            else None
        )
    tolerated = _MANY_REPEATS if known.has_dimension else _MOST_ITEMS
    if differing_share > (tolerated if known.kind else 0):
        finding = "Some items have several rows with differing volumes, and the largest was kept."
        return Notice(finding, advice)
    if known.kind is None and known.is_dated:
        return Notice("Each item has one volume on all its dates, which was counted once.", advice)
    return None
