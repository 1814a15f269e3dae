"""The rows that a user chose: by the words of their keywords, and by their other columns."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._text import first_few, quoted, shortened
from .cells.labels import END, Labels, numbered
from .cells.numbers import looks_numeric
from .cells.words import folded, phrase_pattern, tidy_label
from .formats.grid import text_of
from .options import Column
from .rows.entries import Entries
from .rows.ledger import Mask
from .schema.roles import Layout, Role

Phrases = str | Iterable[str] | None

_BETWEEN_LABELS = re.compile("[,;|]")
_MAX_COLUMN_NAME = 40  # characters, in a description


@dataclass(frozen=True)
class Filter:
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    where: tuple[tuple[Column, str], ...] = ()  # each column comes once for each of its values

    def __bool__(self) -> bool:
        return bool(self.include or self.exclude or self.where)

    @property
    def values_by_column(self) -> dict[str, list[str]]:
        by_column = defaultdict(list)
        for column, value in self.where:
            by_column[str(column)].append(value)
        return dict(by_column)

    def described(self, in_full: bool = False) -> str:
        """To follow "the rows"."""

        def either(texts: Sequence[str]) -> str:
            *others, last = named = list(map(quoted, texts))
            if not in_full and (short := first_few(named, str)) != ", ".join(named):
                return f"any of {short}"
            return " or ".join(filter(None, [", ".join(others), last]))

        words = (("with", self.include), ("without", self.exclude))
        clauses = [f"{word} {either(phrases)}" for word, phrases in words if phrases]
        for column, values in self.values_by_column.items():
            name = f"column {column}" if column.isdecimal() else column
            clauses.append(f"where {shortened(name, _MAX_COLUMN_NAME)} is {either(values)}")
        return ", and ".join(clauses)


def make_filter(include: Phrases, exclude: Phrases, where: Mapping[Column, Any] | None) -> Filter:
    if not isinstance(where, Mapping | None):
        raise ValueError(f"where must map columns to values, as a dict does; got {where!r}.")
    pairs = []
    for column, values in (where or {}).items():
        if not (texts := [text_of(value) for value in _one_or_several(values)]):
            raise ValueError(f"where has no value for the column {column!r}. Give at least one.")
        pairs += [(column, text) for text in dict.fromkeys(texts)]
    return Filter(_phrases("include", include), _phrases("exclude", exclude), tuple(pairs))


def _one_or_several(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _phrases(name: str, given: Phrases) -> tuple[str, ...]:
    phrases = [] if given is None else _one_or_several(given)
    for phrase in phrases:
        if not (isinstance(phrase, str) and folded(phrase).strip()):
            raise ValueError(f"Each thing to {name} must be a word or a phrase, got {phrase!r}.")
    return tuple(dict.fromkeys(phrase.strip() for phrase in phrases))


class Chooser:
    """Applies a filter to each file in turn, and remembers which of its parts matched nothing."""

    def __init__(self, wanted: Filter) -> None:
        self._wanted = wanted
        self._idle_phrases = dict.fromkeys(wanted.include + wanted.exclude)
        self._idle_values: dict[tuple[Column, str], set[str]] = {
            pair: set() for pair in wanted.where
        }

    def kept(self, entries: Entries, layout: Layout) -> Mask:
        is_kept, wanted = np.ones(len(entries.volumes), dtype=bool), self._wanted
        if wanted.include or wanted.exclude:
            if entries.keywords is None:
                raise ValueError("It has no keywords, so none can be included or excluded.")
            if wanted.include:
                is_kept &= self._has_any(entries.keywords, wanted.include)
            is_kept &= ~self._has_any(entries.keywords, wanted.exclude)
        # By the column's place, as it may have been named in two ways.
        by_column: dict[int, list[Mask]] = defaultdict(list)
        columns = zip(layout.columns(Role.FILTER), entries.texts(Role.FILTER), strict=True)
        for pair, (place, cells) in zip(wanted.where, columns, strict=True):
            by_column[place].append(self._has_label(cells, pair))
        for masks in by_column.values():
            is_kept &= np.any(masks, axis=0)
        return is_kept

    def warnings(self) -> list[str]:
        warnings = [
            f"No keyword has {quoted(phrase)} as a whole word or phrase, so that part of the "
            "filter matched nothing."
            for phrase in self._idle_phrases
        ]
        for (column, value), labels in self._idle_values.items():
            others = f" Its values are {first_few(sorted(labels), quoted)}." * bool(labels)
            warnings.append(
                f"No row has {quoted(value)} in the column {column!r}, so that part of the filter "
                f"matched nothing.{others}"
            )
        return warnings

    def _has_any(self, keywords: Labels, phrases: tuple[str, ...]) -> Mask:
        patterns = {phrase: phrase_pattern(phrase) for phrase in phrases}
        found: list[int] = []
        first_row = 0
        for block in map(folded, keywords.blocks() if phrases else ()):
            for phrase, pattern in patterns.items():
                row, counted = first_row - 1, 0
                for match in pattern.finditer(block):
                    row, counted = row + block.count(END, counted, match.start()), match.start()
                    found.append(row)
                    self._idle_phrases.pop(phrase, None)
            first_row += block.count(END) - 1
        return np.bincount(found, minlength=len(keywords)) > 0

    def _has_label(self, cells: Labels, pair: tuple[Column, str]) -> Mask:
        distinct, places = numbered(cells)
        labels, wanted = list(map(_labels_in, distinct)), _plain(pair[1])
        is_match = [
            wanted in map(_plain, [cell, *its]) for cell, its in zip(distinct, labels, strict=True)
        ]
        if any(is_match):
            self._idle_values.pop(pair, None)
        elif pair in self._idle_values:
            self._idle_values[pair].update(*labels)
        return np.array(is_match, dtype=bool)[places]


def _labels_in(cell: str) -> list[str]:
    """The comma in a number divides nothing."""
    parts = [cell] if looks_numeric(cell) else _BETWEEN_LABELS.split(cell)
    return [tidy_label(part.strip()) for part in parts if part.strip()]


def _plain(label: str) -> str:
    return " ".join(folded(tidy_label(label)).split())


@dataclass(frozen=True)
class Removal:
    """What a filter took out of a list."""

    filter: Filter
    n_rows: int
    volume: float
    n_items_before: int
