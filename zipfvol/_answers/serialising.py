"""Results as JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
import math
from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from .._text import printable

if TYPE_CHECKING:
    from .result import Estimate

_FORMULA_STARTS = ("=", "+", "-", "@")


def as_json(facts: dict[str, Any]) -> str:
    return json.dumps(finite(facts), indent=2, allow_nan=False) + "\n"


def finite(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {key: finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def estimate_rows(result: Estimate) -> list[dict[str, Any]]:
    """A row for each threshold, or for each group and threshold."""
    if not result.groups:
        lowest, *others = map(asdict, result.estimates)
        return [lowest | _top_count_cells(result), *others]
    if result.top_counts:
        raise ValueError("The CSV of groups has no row for the shares option. Use JSON or text.")
    rows = []
    for facts in (group.to_dict() for group in result.groups):
        name, estimates = facts.pop("name"), facts.pop("estimates")
        rows += [row | {"group": name} | facts for row in estimates]
    return rows


def _top_count_cells(result: Estimate) -> dict[str, float]:
    return {
        f"top_{100 * row.share:g}_{name}": getattr(row, name)
        for row in result.top_counts
        for name in ("count", "count_low", "count_high")
    }


def as_csv(rows: list[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], lineterminator="\n")
    writer.writeheader()
    writer.writerows({name: _inert(cell) for name, cell in row.items()} for row in rows)
    return text.getvalue()


def _inert(cell: Any) -> Any:
    """An apostrophe keeps a spreadsheet from running a group's name as a formula."""
    if not isinstance(cell, str):
        return cell
    cell = printable(cell)
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell
