"""How often each key occurs in a long stream.

A Counter spends most of its time waiting for memory once it has a million keys. Sorting their
64-bit hashes is several times quicker. At the reader's limit of 20 million keys, the chance that
any two are taken for one is 1 in 100,000.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..cells.labels import Labels

_ODD_CONSTANT = 0x5851F42D4C957F2D  # so that multiplying by it loses no bit
_LEAST_PENDING = 200_000  # rows; enough for a sort to pay
_KEYS_A_PENDING_ROW = 8  # a merge copies every key, so merges grow rarer as the keys grow


class Occurrences:
    """A key is a row of texts, such as an item and its group."""

    def __init__(self) -> None:
        self._keys: list[Labels] = []  # by column, as they first appeared
        self._counts = np.zeros(0, np.int64)
        self._hashes = np.zeros(0, np.int64)  # ascending
        self._places = np.zeros(0, np.intp)  # of each hash's key
        self._pending: list[list[str]] = []
        self._pending_hashes: list[NDArray[np.int64]] = []

    @property
    def n_merged_keys(self) -> int:
        return len(self._counts)

    def add(self, columns: Sequence[list[str]]) -> None:
        if not self._keys:
            self._keys, self._pending = [Labels() for _ in columns], [[] for _ in columns]
        self._pending_hashes.append(_hashes(columns))
        for pending, texts in zip(self._pending, columns, strict=True):
            pending += texts
        if len(self._pending[0]) >= max(_LEAST_PENDING, len(self._counts) // _KEYS_A_PENDING_ROW):
            self._merge()

    def result(self) -> tuple[list[Labels], NDArray[np.int64]]:
        """The distinct keys by column, and how often each occurred."""
        self._merge()
        return self._keys, self._counts

    def _merge(self) -> None:
        if not (self._pending and self._pending[0]):
            return
        hashes, firsts, counts = _distinct(np.concatenate(self._pending_hashes))
        at = np.searchsorted(self._hashes, hashes)
        is_new = at == len(self._hashes)
        is_new[~is_new] = self._hashes[at[~is_new]] != hashes[~is_new]
        self._counts[self._places[at[~is_new]]] += counts[~is_new]

        order = np.argsort(firsts[is_new])
        places = len(self._counts) + np.argsort(order)
        self._hashes = np.insert(self._hashes, at[is_new], hashes[is_new])
        self._places = np.insert(self._places, at[is_new], places)
        self._counts = np.append(self._counts, counts[is_new][order])
        rows = firsts[is_new][order].tolist()
        for keys, pending in zip(self._keys, self._pending, strict=True):
            keys.extend(map(pending.__getitem__, rows))
            pending.clear()
        self._pending_hashes.clear()


def _hashes(columns: Sequence[list[str]]) -> NDArray[np.int64]:
    hashes = np.zeros(len(columns[0]), np.int64)
    for texts in columns:
        # Python hashes a text's bytes in memory, which "kp" shares with one Chinese character.
        for trait in (hash, len):
            hashes = hashes * _ODD_CONSTANT + np.fromiter(map(trait, texts), np.int64, len(texts))
    return hashes


def _distinct(hashes: NDArray[np.int64]) -> tuple[NDArray[Any], ...]:
    """As np.unique with the first rows and the counts, but without its slow stable sort."""
    order = np.argsort(hashes)
    ordered = hashes[order]
    starts = np.flatnonzero(np.append(True, ordered[1:] != ordered[:-1]))
    return ordered[starts], np.minimum.reduceat(order, starts), np.diff(starts, append=len(order))
