"""Numbers and users' text, made fit to show."""

from __future__ import annotations

import math
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import starmap
from pathlib import PurePath

# Control characters, line separators, lone surrogates and direction overrides
_UNSAFE_CATEGORIES = {"Cc", "Zl", "Zp", "Cs"}
_UNSAFE_DIRECTIONS = {"LRO", "RLO", "LRE", "RLE", "PDF", "LRI", "RLI", "FSI", "PDI"}
_MAX_QUOTED = 60  # characters
_MAX_NAMED = 5  # rows or tables, in a message


def printable(text: str) -> str:
    """Spell out the characters that a terminal would obey rather than show."""
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _UNSAFE_CATEGORIES
        or unicodedata.bidirectional(char) in _UNSAFE_DIRECTIONS
        else char
        for char in text
    )


def capitalised(text: str) -> str:
    """Unlike str.capitalize, it leaves the names in the rest of the text as they are."""
    return text[:1].upper() + text[1:]


def shortened(text: str, max_length: int) -> str:
    return text if len(text) <= max_length else f"{text[: max_length - 3]}..."


def quoted(text: str) -> str:
    """A user's text within a sentence, cut short where it is long."""
    return repr(shortened(text, _MAX_QUOTED))


def first_few(names: Sequence[str], spell: Callable[[str], str]) -> str:
    """For a message, with the number of those that are left out."""
    more = f" and {len(names) - _MAX_NAMED:,} more" * (len(names) > _MAX_NAMED)
    return ", ".join(map(spell, names[:_MAX_NAMED])) + more


def short_names(paths: Sequence[str]) -> list[str]:
    """The files' own names, numbered where they are alike."""
    names = [PurePath(path).name or path for path in paths]
    uses = Counter(names)
    return [name if uses[name] == 1 else f"{name} ({n})" for n, name in enumerate(names, 1)]


def rounded(value: float, digits: int = 3) -> str:
    """To significant digits, with thousands separators."""
    if value >= 1e15 or 0 < value < 1e-4:
        return f"{value:.{digits}g}"
    return f"{float(f'{value:.{digits}g}'):,.15g}"


def compact(value: float) -> str:
    """1.5k for 1,500, and so on, for axes."""
    for size, suffix in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if size <= value < 1000 * size:
            return f"{value / size:.3g}{suffix}"
    return f"{value:.3g}"


def supported_digits(estimate: float, low: float, high: float) -> int:
    """Significant digits down to about a tenth of the interval's width, and at least two."""
    if not (0 < estimate < math.inf and high < math.inf):
        return 2
    return min(
        max(math.floor(math.log10(estimate)) - math.floor(math.log10((high - low) / 3)) + 1, 2), 6
    )


def align(rows: Iterable[Sequence[str]], n_left: int = 0) -> str:
    """A table of texts, with the first `n_left` columns flush left and the others flush right."""
    rows = list(rows)
    widths = [max(map(display_width, column)) for column in zip(*rows, strict=True)]

    def padded(at: int, text: str) -> str:
        padding = " " * (widths[at] - display_width(text))
        return text + padding if at < n_left else padding + text

    return "\n".join("  ".join(starmap(padded, enumerate(row))).rstrip() for row in rows)


def display_width(text: str) -> int:
    """In the cells of a terminal, where an East Asian character takes two."""
    return len(text) + sum(unicodedata.east_asian_width(char) in "WF" for char in text)
