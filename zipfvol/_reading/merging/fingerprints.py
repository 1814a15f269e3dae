"""A quick hash of each label's words, which rules out most rows as repeats or close variants."""

from __future__ import annotations

import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from ..cells.labels import END, Labels

Hashes = NDArray[np.uint64]

STOP_WORDS = frozenset(
    {"a", "an", "the", "for", "of", "in", "on", "to", "at", "and", "with", "de", "la", "el", "le"}
)
_STOP_CODES = np.array(
    [int.from_bytes(w.removesuffix("s").encode(), "little") for w in STOP_WORDS], np.uint64
)
_ODD_CONSTANT = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio, which mixes well
_LOW_BYTES = np.array([2 ** (8 * n) - 1 for n in range(9)], dtype=np.uint64)
_UNICODE_SPACE = re.compile("[\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")


def fingerprints(labels: Labels) -> Hashes:
    """Equal for labels with the same words, apart from case, order, plurals and stop words."""
    return np.concatenate([np.zeros(0, np.uint64), *map(_of_block, labels.blocks())])


def _of_block(text: str) -> Hashes:
    if not text.isascii():
        text = _UNICODE_SPACE.sub(" ", unicodedata.normalize("NFC", text))
        text = text.lower().replace("ς", "σ")
    content = text.lower().encode(errors="surrogatepass") + b" " * 8
    letters = np.frombuffer(content, np.uint8)
    is_in_word = (letters > ord(" ")) & (letters != ord("-"))
    changes = np.flatnonzero(is_in_word[1:] != is_in_word[:-1]) + 1
    starts, ends = changes[::2], changes[1::2]
    ends = ends - (letters[ends - 1] == ord("s"))

    # Each word by its first and last eight bytes, and those from its middle.
    eights = np.ndarray(len(content) - 7, "<u8", content, strides=(1,))
    lengths = ends - starts
    first = eights[starts] & _LOW_BYTES[np.minimum(lengths, 8)]
    hashes = mixed(first) * ~np.isin(first, _STOP_CODES)
    long = np.flatnonzero(lengths > 8)
    for at in (ends[long] - 8, (starts[long] + ends[long]) // 2 - 4):
        hashes[long] = mixed(hashes[long] ^ eights[at])

    sums = np.append(np.uint64(0), np.cumsum(hashes))
    return np.diff(sums[np.searchsorted(starts, np.flatnonzero(letters == ord(END)))])


def mixed(hashes: Hashes) -> Hashes:
    for _ in range(2):
        hashes = hashes * _ODD_CONSTANT
        hashes ^= hashes >> np.uint64(32)
    return hashes


def is_shared(hashes: Hashes, is_among: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Whether each of some rows has a hash that another of them has too."""
    ordered = hashes[is_among]
    ordered.sort()
    repeated = np.unique(ordered[1:][ordered[1:] == ordered[:-1]])
    del ordered
    if len(repeated) == 0:
        return np.zeros_like(is_among)
    places = np.searchsorted(repeated, hashes).clip(max=len(repeated) - 1)
    return is_among & (repeated[places] == hashes)
