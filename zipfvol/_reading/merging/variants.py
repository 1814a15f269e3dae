"""Close variants, to each of which a keyword tool gives the volume of them all."""

from __future__ import annotations

import numpy as np

from .fingerprints import STOP_WORDS, mixed
from .mentions import Mentions
from .repeats import same_keyword

_SHARE_THAT_MATTERS = 0.05


def find_variants(mentions: Mentions, merge: bool) -> float:
    """Returns the share of the volume that close variants repeat."""
    volumes = mentions.entries.volumes[: len(mentions.hashes)]
    firsts, laters = mentions.later(mentions.hashes + mixed(volumes.view(np.uint64)), _stems)
    variants = laters[volumes[laters] == volumes[firsts]]
    if len(variants) == 0:
        return 0.0
    share = float(volumes[variants].sum() / volumes[mentions.is_kept[: len(volumes)]].sum())
    if merge:
        mentions.drop(variants, "close variant")
    elif share >= _SHARE_THAT_MATTERS:
        mentions.entries.cautions.append(
            f"Close variants (same words, same volume) repeat {share:.0%} of the listed volume. "
            "Tools often give each the whole group's volume; the merge variants option counts "
            "them once."
        )
    return share


def _stems(keyword: str) -> tuple[str, ...]:
    """The words, ignoring order, plurals and stop words."""
    words = same_keyword(keyword).replace("-", " ").split()
    return tuple(sorted([w.removesuffix("s") for w in words if w not in STOP_WORDS] or words))
