"""Several files as one list: repeated items, and close variants that repeat one volume."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from .._numerics.sample import make_sample
from .._numerics.schemes import recognise
from .entries import ADDED, Entries
from .fingerprints import STOP_WORDS, Hashes, fingerprints, mixed, shared
from .labels import Labels, joined

_SHARE_THAT_MATTERS = 0.05
_ALIKE_UP_TO = 60  # the tools round alike below this, so a list of small volumes tells nothing
_ROWS_AT_ONCE = 100_000


def join(parts: Sequence[Entries]) -> Entries:
    """One file's entries after another's. Those with keywords come first."""
    if len(parts) == 1:
        return parts[0]
    parts = sorted(parts, key=lambda part: part.keywords is None)
    cautions = [caution for part in parts for caution in part.cautions]
    if parts[-1].keywords is None:
        cautions.append("A file has no keywords, so items that it shares with another count twice.")
    if len(roundings := _roundings(parts)) > 1:
        cautions.append(
            f"The files are rounded in different ways ({', '.join(roundings)}), which one fit "
            "cannot allow for. Estimate each kind by itself."
        )
    counts = [np.ones(len(p.volumes)) if p.counts is None else p.counts for p in parts]
    return Entries(
        keywords=joined(part.keywords for part in parts),
        volumes=np.concatenate([part.volumes for part in parts]),
        counts=np.concatenate(counts),
        groups=joined(part.groups for part in parts) or None,
        has_ranges=any(part.has_ranges for part in parts),
        dropped=sum((part.dropped for part in parts), Counter[str]()),
        cautions=cautions,
    )


def _roundings(parts: Sequence[Entries]) -> list[str]:
    samples = (make_sample(part.volumes, part.counts) for part in parts)
    return sorted({recognise(s).name for s in samples if len(s.at_least(_ALIKE_UP_TO).values) > 2})


def same_keyword(keyword: str) -> str:
    """One spelling for keywords that differ only in case or spacing."""
    return " ".join(unicodedata.normalize("NFC", keyword).lower().split())


def _stems(keyword: str) -> tuple[str, ...]:
    """The words, ignoring order, plurals and stop words."""
    words = same_keyword(keyword).replace("-", " ").split()
    return tuple(sorted([w.removesuffix("s") for w in words if w not in STOP_WORDS] or words))


class Merger:
    """Drops the later mentions among the entries that have a keyword."""

    def __init__(self, entries: Entries) -> None:
        self.entries, self._keywords = entries, entries.keywords or Labels()
        self._hashes = fingerprints(self._keywords)
        self._is_kept = np.ones(len(entries.volumes), dtype=bool)

    def merge_repeats(self, add: bool) -> float:
        """Returns the share of the items that were repeated with another volume."""
        volumes, differing = self.entries.volumes, np.zeros_like(self._is_kept)
        for first, row in self._later_mentions(self._hashes, same_keyword):
            differing[first] |= volumes[row] != volumes[first]
            volumes[first] = (
                volumes[first] + volumes[row] if add else max(volumes[first], volumes[row])
            )
            self._is_kept[row] = False
        reason = ADDED if add else "repeated keyword"
        self.entries.dropped[reason] += int(np.count_nonzero(~self._is_kept))
        return float(differing.sum() / self._is_kept.sum())

    def find_variants(self, merge: bool) -> float:
        """Returns the share of the volume that close variants repeat."""
        volumes = self.entries.volumes[: len(self._hashes)]
        hashes = self._hashes + mixed(volumes.view(np.uint64))
        mentions = self._later_mentions(hashes, _stems)
        variants = [row for first, row in mentions if volumes[row] == volumes[first]]
        if not variants:
            return 0.0
        share = float(volumes[variants].sum() / volumes[self._is_kept[: len(volumes)]].sum())
        if merge:
            self.entries.dropped["close variant"] = len(variants)
            self._is_kept[variants] = False
        elif share >= _SHARE_THAT_MATTERS:
            self.entries.cautions.append(
                f"Close variants (same words, same volume) repeat {share:.0%} of the listed "
                "volume. Tools often give each the whole group's volume; the merge variants "
                "option counts them once."
            )
        return share

    def _later_mentions(
        self, hashes: Hashes, identity: Callable[[str], Hashable]
    ) -> Iterator[tuple[int, int]]:
        """(first row, later row) for the kept rows that have one identity and one group."""
        rows, groups = shared(hashes), self.entries.groups
        rows = rows[self._is_kept[rows]]
        firsts: dict[Hashable, int] = {}
        previous = None
        for start in range(0, len(rows), _ROWS_AT_ONCE):
            some = rows[start : start + _ROWS_AT_ONCE]
            for row, hashed in zip(some.tolist(), hashes[some].tolist(), strict=True):
                if hashed != previous:
                    firsts, previous = {}, hashed
                first = firsts.setdefault(
                    (identity(self._keywords[row]), groups[row] if groups else None), row
                )
                if first != row:
                    yield first, row

    def result(self) -> Entries:
        entries, kept = self.entries, self._is_kept
        has_all_keywords = len(self._keywords) == len(kept)
        return replace(
            entries,
            keywords=self._keywords.selected(kept) if has_all_keywords else None,
            volumes=entries.volumes[kept],
            counts=None if entries.counts is None else entries.counts[kept],
            groups=entries.groups and entries.groups.selected(kept),
        )
