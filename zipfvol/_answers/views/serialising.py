"""Results as JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Container
from dataclasses import asdict, is_dataclass
from typing import Any

from ..._notices import as_flag, refusal, worded
from ..._reading.data import VolumeData, removal_of
from ..._text import printable
from ..results import Answer, Comparison, DiagnosedList, OverlapBand
from . import lead

_FORMULA_STARTS = ("=", "+", "-", "@")
_OF_PRICES = ("column", "currency", "n_blank", "unlisted_price")
_VALUES = ("value", "value_low", "value_high", "listed_value")


def answer_dict(answer: Answer) -> dict[str, Any]:
    names = ("method", "confidence_level", "scale", "unit", "coverage", "observed_share")
    told = ("origin", "total_volume", "total_count", "sample_share", "periods")
    facts = {name: getattr(answer, name) for name in (*names, *told)}
    facts |= {"population": lead.population(answer), "condition": lead.condition(answer)}
    facts["title"] = lead.title(answer)
    facts["estimates"] = [asdict(row) for row in answer.estimates]
    if pricing := answer._details.pricing:
        facts["price"] = {name: getattr(pricing, name) for name in _OF_PRICES}
    if overlap := answer._details.overlap:
        facts["overlap"] = asdict(overlap) | {"bands": list(map(_band_dict, overlap.bands))}
    if answer.top_counts:
        facts["top_counts"] = [asdict(row) for row in answer.top_counts]
    if answer.groups:
        facts["groups"] = [group.to_dict() for group in answer.groups]
    return _finite(facts | {"fit": _fit(answer)} | _closing(answer.data, answer.warnings))


def _band_dict(band: OverlapBand) -> dict[str, Any]:
    facts = dict(vars(band))
    for name in ("missed_count", "missed_volume"):
        facts |= zip((name, f"{name}_low", f"{name}_high"), facts.pop(name), strict=True)
    return facts


def comparison_dict(comparison: Comparison) -> dict[str, Any]:
    facts = {name: getattr(comparison, name) for name in ("confidence_level", "scale", "unit")}
    facts |= {"estimates": comparison_rows(comparison), "backtest": comparison.trials}
    return facts | _closing(comparison.data, comparison.warnings)


def diagnosis_dict(diagnosed: DiagnosedList) -> dict[str, Any]:
    return {"diagnosis": asdict(diagnosed.diagnosis)} | _closing(diagnosed.data, diagnosed.warnings)


def _fit(answer: Answer) -> dict[str, Any] | None:
    fitted: Any = answer.model and answer.model.estimator_
    if not is_dataclass(getattr(fitted, "law_", None)):
        return None
    names = ("cutoff", "n_tail", "scheme")
    facts = {name: getattr(fitted, f"{name}_", None) for name in names}
    return asdict(fitted.law_) | facts | {"reading": answer._details.reading}


def _closing(data: VolumeData, warnings: tuple[str, ...]) -> dict[str, Any]:
    names = ("n_items", "observed_volume", "variant_share", "factor", "total_volume", "noun")
    copies = {"files": [dict(file) for file in data.files], "dropped": dict(data.dropped)}
    read = copies | {name: getattr(data, name) for name in names}
    if removal := removal_of(data):
        wanted = removal.filter
        read["filter"] = {
            "include": wanted.include,
            "exclude": wanted.exclude,
            "where": wanted.values_by_column,
            "removed_rows": removal.n_rows,
            "removed_volume": removal.volume,
        }
    return {"input": read, "warnings": [worded(each, as_flag) for each in warnings]}


def as_json(facts: dict[str, Any]) -> str:
    return json.dumps(_finite(facts), indent=2, allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def answer_rows(answer: Answer) -> list[dict[str, Any]]:
    """A row for each threshold, or for each group and threshold."""
    if not answer.groups:
        lowest, *others = map(asdict, answer.estimates)
        return [_moved_last(lowest | _top_count_cells(answer), _VALUES), *others]
    if answer.top_counts:
        raise refusal(
            "",
            "The CSV of groups has no place for the figures that {shares} adds. Use JSON or text.",
        )
    rows = []
    for facts in (group.to_dict() for group in answer.groups):
        name, estimates = facts.pop("name"), facts.pop("estimates")
        rows += [_moved_last(row | {"group": name} | facts, _VALUES) for row in estimates]
    return rows


def _moved_last(row: dict[str, Any], names: Container[str]) -> dict[str, Any]:
    """Programs may rely on the places of the other columns."""
    return dict(sorted(row.items(), key=lambda cell: cell[0] in names))


def _top_count_cells(answer: Answer) -> dict[str, float]:
    return {
        f"top_{100 * row.share:g}_{name}": getattr(row, name)
        for row in answer.top_counts
        for name in ("count", "count_low", "count_high")
    }


def comparison_rows(comparison: Comparison) -> list[dict[str, Any]]:
    return [{"method": method} | asdict(row) for method, row in comparison.estimates]


def diagnosis_rows(diagnosed: DiagnosedList) -> list[dict[str, Any]]:
    facts = asdict(diagnosed.diagnosis)
    del facts["sentences"]
    verdicts = facts.pop("verdicts")
    return [_moved_last(facts | verdicts, [name for name in facts if name.startswith("tail_")])]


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
