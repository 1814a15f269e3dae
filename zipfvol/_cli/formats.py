"""A result as terminal text, JSON or CSV."""

from __future__ import annotations

import csv
import io
import json
import math
import textwrap
from typing import Any

from .._estimators.table import align
from .._text import printable, rounded
from . import wording
from .wording import Result

_WIDTH = 96


def as_json(result: Result) -> str:
    return json.dumps(_finite(result), indent=2, allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def as_csv(rows: list[Result]) -> str:
    """Callers pass only numbers and our own labels, so no cell can act as a formula."""
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def estimate_text(result: Result) -> str:
    table = align(wording.estimate_rows(result, result["estimates"]))
    return _page(result, _wrap(wording.answer(result)), table, _wrap(wording.table_note(result)))


def compare_text(result: Result) -> str:
    rows = result["estimates"]
    names = ["Method", *(row["method"] for row in rows)]
    cells = zip(names, wording.estimate_rows(result, rows), strict=True)
    trials = result["backtest"]
    intro = (
        "Backtest: each method saw only the top of the list, and predicted the rest of it down "
        f"to a volume of {rounded(trials[0]['min_volume'])} in the unit of the input."
    )
    return _page(
        result,
        align([name, *row] for name, row in cells),
        _wrap(wording.table_note(result)),
        _wrap(intro),
        align(wording.backtest_rows(trials)),
    )


def diagnose_text(result: Result) -> str:
    return _page(result, _bullets("Checks", result["diagnosis"]["sentences"]))


def _page(result: Result, *parts: str) -> str:
    ending = _bullets("Read", wording.reading(result)), _bullets("Warnings", result["warnings"])
    return "\n\n".join(filter(None, (*parts, *ending))) + "\n"


def _wrap(text: str, first: str = "", rest: str = "") -> str:
    return textwrap.fill(
        printable(text),
        _WIDTH,
        initial_indent=first,
        subsequent_indent=rest,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _bullets(title: str, lines: list[str]) -> str:
    return "\n".join([title, *(_wrap(line, "- ", "  ") for line in lines)]) if lines else ""
