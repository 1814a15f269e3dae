"""How the list was read, in sentences."""

from __future__ import annotations

from itertools import starmap
from typing import Any

from ..._notices import Spelling, worded
from ..._numerics.evidence import ClickCut
from ..._numerics.rounding.units import ROUND_OFF
from ..._reading.data import VolumeData, clues_of, largest_items, notes_of, removal_of, sample_of
from ..._reading.merging.variants import CLOSE_VARIANT
from ..._text import quoted, rounded
from ..results import Answer
from .wording import counted, in_full, percent

_SEPARATORS = {"\t": "tab", ",": "comma", ";": "semicolon"}
_SCHEMES = {
    "google": "The volumes are rounded to Google's fixed values.",
    "ahrefs": "The volumes are rounded, in steps that grow with the volume.",
    "decades": "The volumes are codes for ranges (500 stands for 100 to 1,000). Most items in a "
    "range are smaller than its code, so the estimate can be less than the sum of the codes.",
    "binned": "The volumes are rounded into bins that match no known tool. Each is read as "
    "{reading}.",
}
_READINGS = {"nearest": "the middle of its bin", "lower": "its bin's lower bound"}
_N_LARGEST = 3  # enough to show that dates, pages or totals were read as the items


def reading(data: VolumeData, spelling: Spelling, with_largest: bool = True) -> list[str]:
    lines = [_file_line(file, data.noun) for file in data.files]
    if removal := removal_of(data):
        volume = in_full(round(removal.volume, 6))
        volume = f"{volume} {data.unit}" if data.unit else f"a volume of {volume}"
        lines.append(
            f"The filter kept only the rows {removal.filter.described(in_full=True)}. It removed "
            f"{counted(removal.n_rows, 'rows')}, and with them {volume}."
        )
    items = counted(data.n_items, "items")
    lines += [
        f"Kept {items} with a total volume of {in_full(data.observed_volume)}.",
        *[_largest(data)] * with_largest,
    ]
    if data.dropped:
        counts = ", ".join(f"{count:,} ({reason})" for reason, count in data.dropped.items())
        lines.append(f"Rows dropped or merged: {counts}.")
    lines += (worded(note, spelling) for note in notes_of(data))
    if data.variant_share >= 0.005 and CLOSE_VARIANT not in data.dropped:
        lines.append(f"Close variants repeat {data.variant_share:.0%} of that volume.")
    if data.factor != 1:
        lines.append(f"The file's volumes were first multiplied by {rounded(data.factor, 6)}.")
    if (error := clues_of(data).scale_error) and error.stderr > ROUND_OFF:
        low, high = (rounded(data.factor * error.spread(level), 2) for level in (0.05, 0.95))
        lines.append(
            f"The {error.n_anchors} known keywords disagree on that factor. Its 90% interval is "
            f"{low} to {high}."
        )
    return lines


def _largest(data: VolumeData) -> str:
    def described(keyword: str | None, volume: float) -> str:
        figures = f"{in_full(volume)} ({percent(volume / data.observed_volume)})"
        return figures if keyword is None else f"{quoted(keyword)} with {figures}"

    return f"The largest are {', '.join(starmap(described, largest_items(data, _N_LARGEST)))}."


def reading_and_fit(answer: Answer) -> list[str]:
    """The largest items are left to their own table, if they have names."""
    ((name, _),) = largest_items(answer.data, 1)
    lines = reading(answer.data, answer._details.spelling, with_largest=name is None)
    if answer.model is None:
        lines.append("An item that is in several files counts as one in each.")
    if stated := answer.data.total_volume:
        place = answer.data.files[0]["total_from"]
        use = "The estimate uses it" if stated == answer.total_volume else "It was not used"
        lines.append(f"The file states a total of {rounded(stated, 15)}: {place}. {use}.")
    if (cut := clues_of(answer.data).click_cut) and answer._details.is_adaptive:
        lines.append(_click_cut(cut, answer.data.noun))
    fitted = answer.model and answer.model.estimator_
    if sentence := _SCHEMES.get(getattr(fitted, "scheme_", "")):
        how = _READINGS.get(answer._details.reading or "", "its bin's upper bound")
        lines.append(sentence.format(reading=how))
    unit = getattr(fitted, "unit_", None) or 1
    is_multiplied = unit > 1 or (unit < 1 and not sample_of(answer.data).is_whole)
    if is_multiplied and not answer._details.overlap:  # whose factors have their own note
        lines.append(
            f"The volumes look like whole numbers that were multiplied by {unit:.6g}, and the "
            "estimate allows for that."
        )
    return lines


def _click_cut(cut: ClickCut, noun: str) -> str:
    if cut.lowest_clicks == 1:
        finding = "All or nearly all rows have a click"
    elif cut.lowest_clicks:
        finding = f"Every row has {cut.lowest_clicks:,.0f} clicks or more"
    elif cut.tie_share < 1:
        finding = "The rows with no click stop partway through the alphabet"
    else:
        return (
            f"Below {rounded(cut.tie_from, 6)} impressions only clicked rows are listed, so the "
            "rows were assumed to be chosen by their clicks."
        )
    return (
        f"{finding}, so the rows were assumed to be chosen by their clicks. The list may miss "
        f"large {noun} that were seldom clicked, and their number is estimated from other sites."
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
