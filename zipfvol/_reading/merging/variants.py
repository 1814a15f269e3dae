"""Close variants, to each of which a keyword tool gives the volume of them all."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..._notices import Notice
from ..._numerics.sample import Indices
from ..._text import quoted, rounded
from .fingerprints import STOP_WORDS, mixed
from .mentions import Mentions
from .shared_figures import has_telling_figures, rows_with_shared_figures

Merging = bool | Literal["auto"]
CLOSE_VARIANT = "close variant"
_SHARE_THAT_MATTERS = 0.05
_UNSEEN = (
    "Keyword Planner gives each spelling of a keyword, or close variant, the volume of all its "
    "spellings together. This list has no bids or monthly figures by which to find them, so its "
    "sum and the estimate may be up to twice as high as they should be. Use Planner's own "
    "download, with all its columns."
)


@dataclass(frozen=True)
class Variants:
    share: float = 0.0  # of the volume before merging, that they repeat
    note: str | None = None  # on what was merged, where that is too little for a warning


def find_variants(mentions: Mentions, merge: Merging, is_from_planner: bool) -> Variants:
    """By their figures, and then by their words. "auto" merges only the first kind."""
    entries = mentions.entries
    volumes, was_kept = entries.volumes[: len(mentions.hashes)], mentions.is_kept.copy()
    listed = float(volumes[was_kept[: len(volumes)]].sum())
    firsts, by_figures, unproven = rows_with_shared_figures(mentions)
    mentions.is_kept[by_figures] = False
    first_by_words, by_words = _rows_with_same_words(mentions)
    mentions.is_kept = was_kept
    if is_from_planner and not has_telling_figures(entries):
        could_repeat = listed - np.unique(volumes[was_kept[: len(volumes)]]).sum()
        entries.warnings += [_UNSEEN] * bool(could_repeat >= _SHARE_THAT_MATTERS * listed)
    if unproven > _SHARE_THAT_MATTERS * listed:
        entries.warnings.append(_on_unproven(unproven / listed))

    firsts, repeats = np.append(firsts, first_by_words), np.append(by_figures, by_words)
    if len(repeats) == 0:
        return Variants()
    n_merged = len(by_figures) if merge == "auto" else len(repeats) * bool(merge)
    merged, kept = (float(volumes[rows].sum()) for rows in np.split(repeats, [n_merged]))
    note = None
    if n_merged:
        # In two steps, as a row may be the first of some variants and repeat another's words.
        for step in np.split(np.arange(n_merged), [len(by_figures)]):
            mentions.merge(firsts[step], repeats[step], CLOSE_VARIANT)
        note = _on_merged(mentions, firsts[:n_merged], repeats[:n_merged], merged / listed)
    if merge == "auto" and merged >= _SHARE_THAT_MATTERS * listed:
        entries.warnings.append(
            Notice(note or "", "To keep every row, use {merge_variants:False}.")
        )
        note = None
    if kept >= _SHARE_THAT_MATTERS * (listed - merged):
        entries.warnings.append(
            _on_kept(kept / (listed - merged), are_by_words=n_merged == len(by_figures))
        )
    return Variants((merged + kept) / listed, note)


def _rows_with_same_words(mentions: Mentions) -> tuple[Indices, Indices]:
    volumes = mentions.entries.volumes[: len(mentions.hashes)]
    hashes = mentions.hashes + mixed(volumes.view(np.uint64))
    firsts, laters = mentions.later(hashes, lambda keyword: stems(mentions.spelling(keyword)))
    is_equal = volumes[laters] == volumes[firsts]
    return firsts[is_equal], laters[is_equal]


def stems(keyword: str) -> tuple[str, ...]:
    """The words, ignoring order, plurals and stop words."""
    words = keyword.replace("-", " ").split()
    return tuple(sorted([w.removesuffix("s") for w in words if w not in STOP_WORDS] or words))


def _on_merged(mentions: Mentions, firsts: Indices, laters: Indices, share: float) -> str:
    """With the group that repeats the most volume as its example."""
    volumes, keywords = mentions.entries.volumes, mentions.entries.keywords or ()
    first = int(np.bincount(firsts, volumes[laters]).argmax())
    others = laters[firsts == first]
    removed = f"{share:.0%}" if share >= 0.01 else "under 1%"
    return (
        "Close variants, which are rows that repeat one keyword's figures, were counted once. "
        f"That removed {removed} of the file's volume. For example, {len(others) + 1:,} rows such "
        f"as {quoted(keywords[first])} and {quoted(keywords[int(others[0])])} each have "
        f"{rounded(volumes[first], 12)}."
    )


def _on_unproven(share: float) -> str:
    return (
        f"Rows that repeat another row's monthly figures hold {share:.0%} of the volume. Over so "
        "few months that may be chance, so they were all kept. If they are close variants of one "
        "keyword, the sum is too high by that much. An export of twelve months would settle it."
    )


def _on_kept(share: float, are_by_words: bool) -> str:
    alike = "nearly the same words" if are_by_words else "the same figures or nearly the same words"
    return Notice(
        "Close variants may remain in the list. Some rows have the same volume as another row, "
        f"and {alike}. They repeat {share:.0%} of the listed volume. If they are variants, the "
        "sum is too high, as tools often give each variant the volume of all of them together.",
        "To count them once, use {merge_variants:True}.",
    )
