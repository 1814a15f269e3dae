"""A result as sentences and rounded cells, shared by the terminal and the report."""

from __future__ import annotations

import re
from typing import Any

from .._text import rounded, supported_digits

Result = dict[str, Any]

_SEPARATORS = {"\t": "tab", ",": "comma", ";": "semicolon"}
_SCHEMES = {
    "google": "The volumes lie on Google's ladder.",
    "ahrefs": "The volumes are rounded in Ahrefs' steps.",
    "decades": "The volumes are codes for decades (500 stands for 100 to 1,000). Most items of "
    "a decade lie below its code, so the estimate can be less than the sum of the codes.",
    "binned": "The volumes are binned by an unknown scheme, and each is read as {reading}.",
}
_READINGS = {"nearest": "the middle of its bin", "lower": "its bin's lower bound"}
_OPTION = re.compile(
    r"the (volume column|keyword column|decimal|encoding|sheet|merge variants) option",
    re.IGNORECASE,
)


def with_flags(message: str) -> str:
    """The library names an option in words; here it has a flag."""
    return _OPTION.sub(lambda match: "--" + match[1].replace(" ", "-"), message)


def unit_of(input_unit: str | None, scale: float) -> str:
    if input_unit == "searches a month":
        return {1.0: input_unit, 12.0: "searches a year"}.get(
            scale, f"searches in {scale:g} months"
        )
    unit = input_unit or "units of the input"
    return unit if scale == 1 else f"{unit} times {scale:g}"


def _unit_note(result: Result) -> str:
    meaning = f"a minimum of {result['scale']:g} means searched once a month"
    if result["unit"].startswith("searches"):
        return f"Volumes are in {result['unit']}, so {meaning}."
    return f"Volumes are in {result['unit']}. If the input holds monthly averages, {meaning}."


def _figures(row: Result, target: str) -> tuple[str, str]:
    """An estimate and its interval, to the digits that the interval supports."""
    values = [row[f"{target}{suffix}"] for suffix in ("", "_low", "_high")]
    digits = supported_digits(*values)
    estimate, low, high = (rounded(round(v, 0) if target == "count" else v, digits) for v in values)
    return estimate, f"{low} to {high}"


def answer(result: Result) -> str:
    row, level = result["estimates"][0], f"{100 * result['confidence_level']:g}%"
    (volume, volumes), (count, counts) = _figures(row, "volume"), _figures(row, "count")
    minimum = rounded(row["min_volume"], 6)
    if row["count"] == 0:
        return f"No item is estimated to have a volume of {minimum} or more. {_unit_note(result)}"
    share = result["observed_share"]
    shown = "nearly all" if share >= 0.995 else "under 1%" if share < 0.01 else f"{share:.0%}"
    return (
        f"The topic's total volume is about {volume} {result['unit']} ({level} interval "
        f"{volumes}), and the list already shows {shown} of it. That is from about {count} "
        f"queries ({counts}) with a volume of at least {minimum}."
    )


def estimate_rows(result: Result, rows: list[Result]) -> list[list[str]]:
    interval = f"{100 * result['confidence_level']:g}% interval"
    header = ["Min. volume", "Queries", interval, "Total volume", interval]
    body = [
        [rounded(row["min_volume"], 6), *_figures(row, "count"), *_figures(row, "volume")]
        for row in rows
    ]
    return [header, *body]


def table_note(result: Result) -> str:
    method = f"Method: {result['method']}. " if "method" in result else ""
    return method + _unit_note(result)


def backtest_rows(rows: list[Result]) -> list[list[str]]:
    def error(value: float) -> str:
        return f"{value:+z.0%}" if abs(value) < 10 else f"x{rounded(1 + value, 2)}"

    body = [
        [row["estimator"], f"{row['n_kept']:,.0f}"]
        + ["no fit" if row["problem"] else error(row[f"{t}_error"]) for t in ("count", "volume")]
        for row in rows
    ]
    return [["Method", "Items shown", "Count error", "Volume error"], *body]


def reading(result: Result) -> list[str]:
    facts = result["input"]
    lines = [_file_line(file) for file in facts["files"]]
    total = rounded(facts["observed_volume"], 15 if facts["observed_volume"] % 1 == 0 else 7)
    lines.append(f"Kept {facts['n_items']:,} items with a total volume of {total}.")
    if dropped := facts["dropped"]:
        counts = ", ".join(f"{count:,} ({reason})" for reason, count in dropped.items())
        lines.append(f"Rows dropped: {counts}.")
    if facts["variant_share"] >= 0.005 and "close variant" not in dropped:
        lines.append(f"Close variants repeat {facts['variant_share']:.0%} of that volume.")
    if facts["factor"] != 1:
        lines.append(f"The file's volumes were first multiplied by {rounded(facts['factor'], 6)}.")
    fit = result.get("fit", {})
    if sentence := _SCHEMES.get(fit.get("scheme")):
        lines.append(
            sentence.format(reading=_READINGS.get(fit["reading"], "its bin's upper bound"))
        )
    return lines


def _file_line(file: Result) -> str:
    separator = file["separator"] and _SEPARATORS.get(file["separator"], repr(file["separator"]))
    details = (
        file["format"],
        file["encoding"],
        separator and f"{separator}-separated",
        file["sheet"] and f"sheet {file['sheet']!r}",
        file["header_row"] and f"header in row {file['header_row']}",
        file["keyword_column"] and f"keywords from {file['keyword_column']!r}",
        f"volumes from {file['volume_column']!r}",
    )
    return f"{file['name']}: {', '.join(filter(None, details))}."


def assumptions(result: Result) -> list[str]:
    coverage = result["coverage"]
    held = (
        "the topic's popular queries"
        if coverage is None
        else f"{coverage:.0%} of the popular queries"
    )
    return [
        f"The list holds {held}. Queries missing evenly at all volumes cannot be seen: a list that "
        "misses half of a topic looks like a topic half the size.",
        "The tool's volumes are right apart from rounding, and each row is a different query.",
        "Below the list, the curve carries on from its slope at the cut-off, and may bend as the "
        "curves of other real populations do. The interval allows for that, though in tests on "
        "real populations a 90% interval held the truth only about four times in five."
        if result["method"] == "AdaptiveZipf"
        else "The whole topic follows an exact Zipf law. Real topics rarely do, and the interval "
        "does not allow for that.",
    ]
