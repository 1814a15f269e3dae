"""Millions of texts, in a fraction of the memory that a list of them would take."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, islice, pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

END = "\x00"
ANY = f"[^{END}]"
_BLOCK = 20_000  # labels; keeps the arrays of a pass over one block in cache
_BLOCKS_SAMPLED = 8


class Labels(Sequence[str]):
    """Held in blocks, each one string in which every label stands between two ENDs."""

    def __init__(self, labels: Iterable[str] = ()) -> None:
        self._blocks: list[str] = []
        self._firsts = [0]  # the index of each block's first label, and then of the pending ones
        self._ends: dict[int, NDArray[np.int32]] = {}
        self._pending = list(labels)

    def extend(self, labels: Iterable[str]) -> None:
        labels = iter(labels)
        self._pending += islice(labels, _BLOCK)
        while len(self._pending) >= _BLOCK:
            self._close_block()
            self._pending += islice(labels, _BLOCK)

    def _close_block(self) -> None:
        labels, self._pending = self._pending, []
        if labels:
            text = END.join(labels)
            if text.count(END) >= len(labels):
                text = END.join(label.replace(END, "") for label in labels)
            self._blocks.append(END + text + END)
            self._firsts.append(self._firsts[-1] + len(labels))

    def blocks(self) -> list[str]:
        self._close_block()
        return self._blocks

    def lists(self) -> Iterator[list[str]]:
        return (block[1:-1].split(END) for block in self.blocks())

    def distinct(self) -> set[str]:
        """Quick where a block repeats one label, as a report's country does."""
        found: set[str] = set()
        for block in self.blocks():
            first = block[: block.index(END, 1)]
            is_constant = block == first * (len(block) // len(first)) + END
            found.update([first[1:]] if is_constant else block[1:-1].split(END))
        return found

    def __len__(self) -> int:
        return self._firsts[-1] + len(self._pending)

    def __iter__(self) -> Iterator[str]:
        return chain.from_iterable(self.lists())

    def __getitem__(self, at: Any) -> Any:
        blocks, at = self.blocks(), range(len(self))[at]
        number = bisect_right(self._firsts, at) - 1
        if number not in self._ends:
            letters = np.frombuffer(blocks[number].encode("utf-32-le", "surrogatepass"), "<u4")
            self._ends[number] = np.flatnonzero(letters == 0).astype(np.int32)
        ends, at = self._ends[number], at - self._firsts[number]
        return blocks[number][ends[at] + 1 : ends[at + 1]]

    def rows_of(self, label: str) -> list[int]:
        return list(self.matching(re.escape(label), start=label + END))

    def matching(self, pattern: str, start: str = "") -> dict[int, str]:
        """By row, the labels that match as a whole. In the pattern, ANY stands for a character.

        If they all start with `start`, blocks without it are passed over, which is far quicker.
        """
        search = re.compile(f"{END}({pattern})(?={END})")
        found = {}
        for row, block in zip(self._firsts, self.blocks(), strict=False):
            counted = 0
            for match in search.finditer(block) if END + start in block else ():
                row += block.count(END, counted, match.start())
                found[row], counted = match[1], match.start()
        return found

    def where(self, is_wanted: NDArray[np.bool_]) -> Iterator[str]:
        blocks = zip(self.blocks(), pairwise(self._firsts), strict=True)
        parts = ((block, is_wanted[start:stop]) for block, (start, stop) in blocks)
        return chain.from_iterable(
            compress(block[1:-1].split(END), part.tobytes()) for block, part in parts if part.any()
        )

    def some(self, is_wanted: NDArray[np.bool_], limit: int) -> list[str]:
        """At most `limit` of the wanted labels, in runs that are spread through the list."""
        self._close_block()
        spans = [slice(a, b) for a, b in pairwise(self._firsts) if is_wanted[a:b].any()]
        # Splitting every block of a long list would take as long as reading it did.
        is_sampled = np.zeros_like(is_wanted)
        for span in spans[:: len(spans) // _BLOCKS_SAMPLED + 1]:
            is_sampled[span] = is_wanted[span]
        found = list(self.where(is_sampled))
        return found[:: len(found) // limit + 1]

    def selected(self, is_kept: NDArray[np.bool_]) -> Labels:
        if is_kept.all():
            return self
        kept = Labels()
        kept.extend(self.where(is_kept))
        return kept


def joined(parts: Iterable[Labels | None]) -> Labels:
    whole = Labels()
    for part in filter(None, parts):
        for labels in part.lists():
            whole.extend(labels)
    return whole


def numbered(labels: Iterable[str]) -> tuple[list[str], NDArray[np.intp]]:
    """The distinct labels as they first appear, and each label's place among them."""
    places: dict[str, int] = {}
    numbers = np.array([places.setdefault(label, len(places)) for label in labels], np.intp)
    return list(places), numbers
