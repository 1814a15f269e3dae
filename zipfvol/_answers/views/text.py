"""Results as terminal text."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from ..._notices import Spelling, as_flag, worded
from ..._text import align, printable, rounded
from ..results import Answer, Comparison, DiagnosedList
from . import lead, money, notes, tables
from .reading import reading, reading_and_fit
from .tables import TextTable
from .wording import unit_note

_WIDTH = 96
_N_LARGEST = 5


def answer_text(answer: Answer) -> str:
    return _page(
        "\n".join(map(_wrap, [lead.title(answer), *lead.subtitles(answer)])),
        _wrap(lead.caution(answer)),
        _key_figures(lead.key_figures(answer)),
        _wrap(lead.figure_notes(answer)),
        _warnings(lead.further_warnings(answer), answer._details.spelling),
        _wrap(lead.sentence(answer)),
        _table(money.by_group(answer)),
        _table(money.by_threshold(answer)),
        _wrap(money.note(answer)),
        _table(tables.by_band(answer)),
        _wrap(notes.overlap_note(answer)),
        _table(tables.by_group(answer)),
        _wrap(notes.group_note(answer)) if answer.groups else "",
        _table(tables.largest(answer, _N_LARGEST)),
        _table(tables.by_threshold(answer, answer.estimates)),
        _wrap(notes.threshold_note(answer)),
        _table(tables.by_share(answer)),
        _wrap(notes.method_note(answer)),
        _bullets("What was read", reading_and_fit(answer)),
    )


def comparison_text(comparison: Comparison) -> str:
    intro = (
        "In the backtest below, each method saw only the top of the list, and predicted the rest "
        f"of it down to a volume of {rounded(comparison.trials[0]['min_volume'])} in the unit of "
        "the input. For every method but the default, its intervals come from standard errors, "
        "and not from a bootstrap."
    )
    return _page(
        _table(tables.by_method(comparison)),
        _wrap(unit_note(comparison)),
        _warnings(comparison.warnings, as_flag),
        _wrap(intro),
        _table(tables.of_backtest(comparison.trials)),
        _bullets("What was read", reading(comparison.data, as_flag)),
    )


def diagnosis_text(diagnosed: DiagnosedList) -> str:
    return _page(
        _bullets("Checks", [worded(each, as_flag) for each in diagnosed.diagnosis.sentences]),
        _warnings(diagnosed.warnings, as_flag),
        _bullets("What was read", reading(diagnosed.data, as_flag)),
    )


def _page(*parts: str) -> str:
    return "\n\n".join(filter(None, parts))


def _key_figures(figures: list[lead.KeyFigure]) -> str:
    width, lines = max(len(figure.label) for figure in figures), []
    for figure in figures:
        label = f"  {figure.label:{width}}  "
        words = (figure.value, printable(figure.unit), figure.remark and f"({figure.remark})")
        value, indent = " ".join(filter(None, words[:2])), " " * len(label)
        gap = " " if len(label + value + words[2]) < _WIDTH else f"\n{indent}"
        lines.append(f"{label}{value}{gap}{words[2]}".rstrip())
    return "\n".join(lines)


def _table(table: TextTable) -> str:
    """Each range has a column beside its estimate."""
    lines = [
        [
            text
            for cell, head in zip(row, table.header, strict=True)
            for text in (cell if head.interval else [cell.text])
        ]
        for row in (table.header, *table.rows)
    ]
    return align(lines, n_left=table.has_names) if table.rows else ""


def _wrap(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _warnings(warnings: Sequence[str], spelling: Spelling) -> str:
    return _bullets("Warnings", [worded(each, spelling) for each in warnings])


def _bullets(title: str, lines: Sequence[str]) -> str:
    return "\n".join([title, *(_wrap(line, "- ", "  ") for line in lines)]) if lines else ""
