"""A result as sentences and rounded cells, shared by the terminal and the report."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import starmap
from typing import TYPE_CHECKING, Any

from .._numerics.adaptive.origins import ORIGINS
from .._numerics.evidence import ClickCut
from .._reading.data import VolumeData, largest_items
from .._reading.merging.variants import CLOSE_VARIANT
from .._reading.schema.sources import MONTHLY_SEARCHES
from .._text import printable, quoted, rounded, shortened, supported_digits
from .figures import Bounded, Group, Row
from .grouping import MIN_OWN_ITEMS
from .growing import growth_assumptions, is_grown

if TYPE_CHECKING:
    from .checks import Comparison
    from .result import Estimate

_SEPARATORS = {"\t": "tab", ",": "comma", ";": "semicolon"}
_SCHEMES = {
    "google": "The volumes lie on Google's ladder.",
    "ahrefs": "The volumes are rounded in Ahrefs' steps.",
    "decades": "The volumes are codes for decades (500 stands for 100 to 1,000). Most items of "
    "a decade lie below its code, so the estimate can be less than the sum of the codes.",
    "binned": "The volumes are binned by an unknown scheme, and each is read as {reading}.",
}
_READINGS = {"nearest": "the middle of its bin", "lower": "its bin's lower bound"}
_EXACT, _EXACT_DIGITS = 1e-6, 12
_MAX_NAME = 28  # characters of a group's name in a table or a chart
_MAX_TIES_NAMED = 8
_N_LARGEST = 3  # enough to show that dates, pages or totals were read as the items


def level_of(result: Estimate | Comparison) -> str:
    return f"{100 * result.confidence_level:g}%"


def percent(share: float) -> str:
    return "nearly all" if share >= 0.995 else "under 1%" if share < 0.01 else f"{share:.0%}"


def shown(figures: Bounded, is_count: bool = False) -> list[str]:
    """An estimate and its bounds, to the digits that the interval supports."""
    is_exact = math.isclose(figures[1], figures[2], rel_tol=_EXACT)
    digits = _EXACT_DIGITS if is_exact else supported_digits(*figures)
    return [rounded(round(v, 0) if is_count or v > 1000 else v, digits) for v in figures]


def unit_note(result: Estimate | Comparison) -> str:
    if result.data.unit == MONTHLY_SEARCHES:
        meaning = f"a minimum of {result.scale:g} means searched once a month"
        return f"Volumes are in {result.unit}, so {meaning}."
    return f"Volumes are in {result.unit}."


def _cells(figures: Bounded, is_count: bool = False) -> list[str]:
    estimate, low, high = shown(figures, is_count)
    return [estimate, f"{low} to {high}"]


def estimate_table(result: Estimate | Comparison, rows: Iterable[Row]) -> list[list[str]]:
    interval = f"{level_of(result)} interval"
    header = ["Min. volume", result.data.noun.capitalize(), interval, "Total volume", interval]
    body = [
        [
            rounded(row.min_volume, 6),
            *_cells(row.bounded("count"), True),
            *_cells(row.bounded("volume")),
        ]
        for row in rows
    ]
    return [header, *body]


def top_count_table(result: Estimate) -> list[list[str]]:
    header = ["Share of volume", f"Top {result.data.noun}", f"{level_of(result)} interval"]
    body = [
        [f"{100 * row.share:g}%", *_cells((row.count, row.count_low, row.count_high), True)]
        for row in result.top_counts
    ]
    return [header, *body]


def short_name(group: Group) -> str:
    return shortened(printable(group.name), _MAX_NAME) + " *" * group.borrows_shape


def group_table(result: Estimate) -> list[list[str]]:
    interval, noun = f"{level_of(result)} interval", result.data.noun.capitalize()
    table = [
        ["Group", "Listed volume", "Total volume", interval, "Share", interval, noun, interval]
    ]
    for rank, group in enumerate(result.groups, 1):
        row = group.estimates[0]
        digits = 0 if group.share >= 0.05 else 1 if group.share >= 0.002 else 3
        share, low, high = (
            f"{x:.{digits}%}" for x in (group.share, group.share_low, group.share_high)
        )
        table.append(
            [
                f"{rank}. {short_name(group)}",
                rounded(round(row.listed_volume, 2), 12),
                *_cells(row.bounded("volume")),
                share,
                f"{low} to {high}",
                *_cells(row.bounded("count"), True),
            ]
        )
    return table


def group_note(result: Estimate) -> str:
    minimum = rounded(result.estimates[0].min_volume, 6)
    sentences = [f"Groups are ranked by their volume from a minimum of {minimum}."]
    runs = _tied_runs(result.groups)
    if runs:
        named = "; ".join(
            f"{first} {'and' if last == first + 1 else 'to'} {last}"
            for first, last in runs[:_MAX_TIES_NAMED]
        )
        more = "; and more further down" * (len(runs) > _MAX_TIES_NAMED)
        sentences.append(f"The data cannot tell apart the neighbours in ranks {named}{more}.")
    elif len(result.groups) > 1:
        sentences.append("The data tell every rank from the next.")
    if any(group.borrows_shape for group in result.groups):
        shape = "the shape of other logs" if is_grown(result) else "the whole's shape"
        sentences.append(f"A group with a * has under {MIN_OWN_ITEMS} items, and borrows {shape}.")
    return " ".join(sentences)


def _tied_runs(groups: Sequence[Group]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for rank, group in enumerate(groups, 1):
        if group.ties_with_next:
            first = runs.pop()[0] if runs and runs[-1][1] == rank else rank
            runs.append((first, rank + 1))
    return runs


def method_note(result: Estimate) -> str:
    sentences = [f"Method: {result.method}.", unit_note(result)]
    if result.origin:
        sentences.append(f"Origin: {result.origin}. {_assumption(result, result.origin)}")
    elif result.model is None and result.method == "AdaptiveZipf":
        models = ((group.name, group.model) for group in result.groups)
        origins = (f"{name}: {model.estimator_.origin_}" for name, model in models if model)
        sentences.append(f"Origins: {', '.join(origins)}.")
    return " ".join([*sentences, *growth_assumptions(result)])


def _assumption(result: Estimate, name: str) -> str:
    origin = ORIGINS[name]
    if result.total_volume == result.data.observed_volume:
        if is_grown(result):
            return "The list is taken to hold every item of the part in hand."
        return "The list is complete, so nothing is extrapolated."
    has_total = result.total_volume or result.total_count
    return (has_total and origin.assumption_with_total) or origin.assumption


def backtest_table(rows: list[dict[str, Any]]) -> list[list[str]]:
    def error(value: float) -> str:
        return f"{value:+z.0%}" if abs(value) < 10 else f"x{rounded(1 + value, 2)}"

    body = [
        [row["estimator"], f"{row['n_kept']:,.0f}"]
        + ["no fit" if row["problem"] else error(row[f"{t}_error"]) for t in ("count", "volume")]
        for row in rows
    ]
    return [["Method", "Items shown", "Count error", "Volume error"], *body]


def reading(data: VolumeData) -> list[str]:
    lines = [_file_line(file, data.noun) for file in data.files]
    lines += [
        f"Kept {data.n_items:,} items with a total volume of {_in_full(data.observed_volume)}.",
        _largest(data),
    ]
    if data.dropped:
        counts = ", ".join(f"{count:,} ({reason})" for reason, count in data.dropped.items())
        lines.append(f"Rows dropped or merged: {counts}.")
    lines += data._notes
    if data.variant_share >= 0.005 and CLOSE_VARIANT not in data.dropped:
        lines.append(f"Close variants repeat {data.variant_share:.0%} of that volume.")
    if data.factor != 1:
        lines.append(f"The file's volumes were first multiplied by {rounded(data.factor, 6)}.")
    return lines


def _in_full(volume: float) -> str:
    return rounded(volume, 15 if volume % 1 == 0 else 7)


def _largest(data: VolumeData) -> str:
    def described(keyword: str | None, volume: float) -> str:
        figures = f"{_in_full(volume)} ({percent(volume / data.observed_volume)})"
        return figures if keyword is None else f"{quoted(keyword)} with {figures}"

    return f"The largest: {', '.join(starmap(described, largest_items(data, _N_LARGEST)))}."


def reading_and_fit(result: Estimate) -> list[str]:
    lines, stated = reading(result.data), result.data.total_volume
    if result.groups:
        lines.append("An item that is in several groups counts as one in each.")
    if stated:
        place = result.data.files[0]["total_from"]
        use = "The fit agrees with it" if stated == result.total_volume else "It was not used"
        lines.append(f"The file states a total of {rounded(stated, 15)}: {place}. {use}.")
    if (cut := result.data._clues.click_cut) and result.method == "AdaptiveZipf":
        lines.append(_click_cut(cut, result.data.noun))
    fitted = result.model and result.model.estimator_
    if sentence := _SCHEMES.get(getattr(fitted, "scheme_", "")):
        how = _READINGS.get(getattr(fitted, "reading", ""), "its bin's upper bound")
        lines.append(sentence.format(reading=how))
    if (unit := getattr(fitted, "unit_", None)) not in (None, 1):
        lines.append(
            f"The values look like whole figures times {unit:.6g}, and were fitted as such."
        )
    return lines


def _click_cut(cut: ClickCut, noun: str) -> str:
    if cut.lowest_clicks == 1:
        finding = "Every row has a click"
    elif cut.lowest_clicks:
        finding = f"Every row has {cut.lowest_clicks:,.0f} clicks or more"
    elif cut.tie_share < 1:
        finding = "The rows with no click stop partway through the alphabet"
    else:
        return (
            f"Below {rounded(cut.tie_from, 6)} impressions only clicked rows are listed, so the "
            "list was taken to be cut by clicks."
        )
    return (
        f"{finding}, so the list was taken to be cut by clicks. It may lack large {noun} that were "
        "seldom clicked, and their number is estimated from other sites."
    )


def _file_line(file: dict[str, Any], noun: str) -> str:
    separator = file["separator"] and _SEPARATORS.get(file["separator"], repr(file["separator"]))
    details = (
        file.get("source", "unknown") != "unknown" and f"read as {file['source']}",
        file["format"],
        file["encoding"],
        separator and f"{separator}-separated",
        file["sheet"] and f"{'sheet' if file['volume_column'] else 'all of'} {file['sheet']!r}",
        file["header_row"] and f"header in row {file['header_row']}",
        file["keyword_column"] and f"{noun} from {file['keyword_column']!r}",
        f"volumes from {file['volume_column']!r}" if file["volume_column"] else "rows counted",
    )
    guess = " No known source matched, so the columns are a guess." * bool(
        file.get("columns_guessed")
    )
    return f"{file['name']}: {', '.join(filter(None, details))}.{guess}"


def assumptions(result: Estimate) -> list[str]:
    noun = result.data.noun
    lines = [
        f"The source's volumes are right apart from rounding, and its {noun} are all different."
    ]
    is_modelled = result.origin == "search-console" or result.data._clues.click_cut
    if not (result.total_volume or result.total_count or is_modelled):
        held = "the popular" if result.coverage is None else f"{result.coverage:.0%} of the popular"
        lines.append(
            f"The list holds {held} {noun}. Those missing evenly at all volumes cannot be seen: a "
            "list that misses half of them looks like a population half the size."
        )
    if result.method != "AdaptiveZipf":
        return [
            *lines,
            "The whole population follows an exact Zipf law. Real ones rarely do, and the interval "
            "does not allow for that.",
        ]
    if result.origin == "keyword-tool":
        return [
            *lines,
            "No true total is known for any keyword tool's topic. The intervals were checked only "
            "against the tools' deeper rows, and for agreement between depths of one export.",
        ]
    return [
        *lines,
        "In tests on real data that the model had not seen, its 90% intervals held the truth in "
        "eight or nine cases in ten.",
    ]
