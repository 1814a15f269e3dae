"""Several files as one list: repeated keywords, and close variants that repeat one volume."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Sequence

import numpy as np

from .._numerics.sample import Floats, make_sample
from .._numerics.schemes import recognise
from .entries import Entries

_VARIANT_SHARE_THAT_MATTERS = 0.05
_STOP_WORDS = frozenset(
    {"a", "an", "the", "for", "of", "in", "on", "to", "at", "and", "with", "de", "la", "el", "le"}
)


def join(parts: Sequence[Entries], merge_variants: bool) -> tuple[Entries, float]:
    """All files as one list with each keyword once, and the share that close variants repeat."""
    named = [part for part in parts if part.keywords is not None]
    unnamed = [part for part in parts if part.keywords is None]
    dropped = sum((part.dropped for part in parts), Counter[str]())
    cautions = [caution for part in parts for caution in part.cautions]
    keywords = [keyword for part in named for keyword in part.keywords or ()]
    volumes = np.concatenate([[], *(part.volumes for part in named)])

    rows = first_mentions(keywords, volumes)
    dropped["repeated keyword"] = len(keywords) - len(rows)
    keywords, volumes = [keywords[row] for row in rows], volumes[rows]
    variants = close_variants(keywords, volumes)
    share = float(volumes[variants].sum() / volumes.sum()) if variants else 0.0
    if merge_variants:
        dropped["close variant"] = len(variants)
        rows = np.delete(np.arange(len(volumes)), variants).tolist()
        keywords, volumes = [keywords[row] for row in rows], volumes[rows]
    elif share >= _VARIANT_SHARE_THAT_MATTERS:
        cautions.append(
            f"Close variants (same words, same volume) repeat {share:.0%} of the listed volume. "
            "Tools often give each the whole group's volume; the merge variants option counts "
            "them once."
        )
    if unnamed and len(parts) > 1:
        cautions.append("A file has no keywords, so items that it shares with another count twice.")
    if len(parts) > 1 and len(roundings := _roundings(parts)) > 1:
        cautions.append(
            f"The files are rounded in different ways ({', '.join(roundings)}), which one fit "
            "cannot allow for. Estimate each kind by itself."
        )
    joined = Entries(
        keywords=None if unnamed else keywords,
        volumes=np.concatenate([volumes, *(part.volumes for part in unnamed)]),
        counts=np.concatenate([np.ones(len(volumes)), *(part.counts for part in unnamed)]),
        has_ranges=any(part.has_ranges for part in parts),
        dropped=dropped,
        cautions=cautions,
    )
    return joined, share


def _roundings(parts: Sequence[Entries]) -> list[str]:
    samples = (make_sample(part.volumes, part.counts) for part in parts)
    # Up to 50 the tools round alike, so a list of small volumes tells nothing.
    return sorted(
        {recognise(sample).name for sample in samples if len(sample.at_least(60).values) > 2}
    )


def same_keyword(keyword: str) -> str:
    """One spelling for keywords that differ only in case or spacing."""
    return " ".join(unicodedata.normalize("NFC", keyword).lower().split())


def first_mentions(keywords: list[str], volumes: Floats) -> list[int]:
    """For each distinct keyword, in order of appearance, the row with its largest volume."""
    rows: dict[str, int] = {}
    for row, keyword in enumerate(map(same_keyword, keywords)):
        earlier = rows.setdefault(keyword, row)
        if earlier != row and volumes[row] > volumes[earlier]:
            rows[keyword] = row
    return list(rows.values())


def close_variants(keywords: list[str], volumes: Floats) -> list[int]:
    """Rows with an earlier row's volume and words, ignoring order, plurals and stop words."""
    seen, repeats = set(), []
    for row, (keyword, volume) in enumerate(zip(keywords, volumes.tolist(), strict=True)):
        words = keyword.lower().replace("-", " ").split()
        stems = sorted([word.removesuffix("s") for word in words if word not in _STOP_WORDS])
        key = f"{volume} {' '.join(stems or words)}"
        if key in seen:
            repeats.append(row)
        seen.add(key)
    return repeats
