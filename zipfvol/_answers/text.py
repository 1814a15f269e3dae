"""Results as terminal text."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from .._text import align, printable, rounded
from . import wording
from .checks import Checkup, Comparison
from .headline import headline

if TYPE_CHECKING:
    from .result import Estimate

_WIDTH = 96


def estimate_text(result: Estimate) -> str:
    parts = [_wrap(headline(result))]
    if result.groups:
        parts += [align(wording.group_table(result), n_left=1), _wrap(wording.group_note(result))]
    parts.append(align(wording.estimate_table(result, result.estimates)))
    if result.top_counts:
        parts.append(align(wording.top_count_table(result)))
    parts.append(_wrap(wording.method_note(result)))
    return _page(parts, wording.reading_and_fit(result), result.warnings)


def comparison_text(result: Comparison) -> str:
    methods, rows = zip(*result.estimates, strict=True)
    cells = zip(["Method", *methods], wording.estimate_table(result, rows), strict=True)
    intro = (
        "Backtest: each method saw only the top of the list, and predicted the rest of it down "
        f"to a volume of {rounded(result.trials[0]['min_volume'])} in the unit of the input."
    )
    parts = [
        align([name, *row] for name, row in cells),
        _wrap(wording.unit_note(result)),
        _wrap(intro),
        align(wording.backtest_table(result.trials)),
    ]
    return _page(parts, wording.reading(result.data), result.warnings)


def checkup_text(result: Checkup) -> str:
    parts = [_bullets("Checks", result.diagnosis.sentences)]
    return _page(parts, wording.reading(result.data), result.warnings)


def _page(parts: list[str], reading: list[str], warnings: Sequence[str]) -> str:
    return "\n\n".join(
        filter(None, (*parts, _bullets("Read", reading), _bullets("Warnings", warnings)))
    )


def _wrap(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _bullets(title: str, lines: Sequence[str]) -> str:
    return "\n".join([title, *(_wrap(line, "- ", "  ") for line in lines)]) if lines else ""
