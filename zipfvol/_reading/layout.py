"""Where the header is, and which columns hold the keyword and the volume."""

from __future__ import annotations

import re
from dataclasses import dataclass

from . import names
from .grid import Options, Row, filled, text_of
from .names import plain
from .numbers import is_blank, looks_numeric

_DATE = re.compile(r"\d{4}-\d\d(-\d\d([T ].*)?)?|\d\d?[/.]\d\d?[/.]\d{4}")
_TRENDS_REMEDY = (
    "Its figures are an index from 0 to 100, not volumes. Export a keyword list with volumes "
    "from a keyword tool, or list one relative volume a keyword and scale it by known keywords."
)


@dataclass(frozen=True)
class Layout:
    header: list[str]
    first_row: int  # index of the first row of data
    volume: int | None
    keyword: int | None = None
    bounds: tuple[int, int] | None = None  # Min and Max, for rows without a volume
    tally: int | None = None  # the counts of a histogram

    @property
    def volume_name(self) -> str:
        columns = [self.volume] if self.volume is not None else self.bounds or ()
        return " / ".join(self.header[column] for column in columns)


def header_strength(row: Row, options: Options) -> int:
    """2 for naming a volume column, plus 1 for naming a keyword column."""
    found = {plain(cell) for cell in row if isinstance(cell, str)}
    has_range = not found.isdisjoint(names.MINIMUM) and not found.isdisjoint(names.MAXIMUM)
    has_volume = has_range or not found.isdisjoint(names.VOLUME)
    has_keyword = not found.isdisjoint(names.KEYWORD)
    wanted = options.volume_column, options.keyword_column
    is_named = [isinstance(name, str) and name.strip() in filled(row) for name in wanted]
    if not any(is_named) and not (has_volume and has_keyword) and any(map(looks_numeric, row)):
        return 0  # a row of data whose keyword happens to be "volume"
    return 2 * (has_volume or is_named[0]) + (has_keyword or is_named[1])


def find_layout(preview: list[Row], options: Options) -> Layout:
    if not any(map(filled, preview)):
        raise ValueError("The file is empty.")
    _refuse_trends(preview)
    at = _header_index(preview, options)
    body = [row for row in preview[at + 1 :] if filled(row)]
    header = [text_of(cell) for cell in preview[at]] if at >= 0 else []
    if at < 0:
        header = [f"column {number + 1}" for number in range(max(map(len, body)))]
    return locate_columns(header, body, options, first_row=at + 1)


def locate_columns(header: list[str], body: list[Row], options: Options, first_row: int) -> Layout:
    columns = [[row[at] for row in body if at < len(row)] for at in range(len(header))]
    numeric = [at for at, cells in enumerate(columns) if _mostly_numeric(cells)]
    low, high = _first_named(header, names.MINIMUM), _first_named(header, names.MAXIMUM)
    bounds = None if low is None or high is None else (low, high)
    volume: int | None
    keyword: int | None
    if options.volume_column is not None:
        volume, bounds = _chosen(header, options.volume_column, "volume"), None
    else:
        volume = _volume_column(header, numeric, has_bounds=bounds is not None)
    if options.keyword_column is not None:
        keyword = _chosen(header, options.keyword_column, "keyword")
    else:
        keyword = _keyword_column(header, columns, {*numeric, volume})
    if keyword == volume is not None:
        raise ValueError(f"{header[volume]!r} cannot be both the keyword and the volume column.")
    tally = _first_named(header, names.TALLY) if keyword is None else None
    return Layout(header, first_row, volume, keyword, bounds, None if tally == volume else tally)


def _refuse_trends(preview: list[Row]) -> None:
    rows = [cells for row in preview if (cells := filled(row))]
    if ["TOP"] in rows or ["RISING"] in rows or "increase percent" in map(plain, rows[0]):
        raise ValueError(f"This is a Google Trends file of related queries. {_TRENDS_REMEDY}")
    has_keywords = any(plain(cell) in names.KEYWORD for row in rows[:20] for cell in row)
    n_dates = sum(bool(_DATE.fullmatch(row[0])) for row in rows)
    if not has_keywords and n_dates > len(rows) / 2 and max(map(len, rows)) > 1:
        raise ValueError(
            "This is a timeline, such as Google Trends exports: its rows are dates, not keywords. "
            "Export a keyword list with volumes from a keyword tool, or list one relative volume "
            "a keyword and scale it by known keywords."
        )
    if not has_keywords and re.match(r"(Cat[eé]gor(y|ie|[ií]a)|Kategorie) ?:", rows[0][0]):
        raise ValueError(f"This is a Google Trends file. {_TRENDS_REMEDY}")


def _header_index(preview: list[Row], options: Options) -> int:
    """Index of the header row, or -1 where there is none."""
    if options.header_row is not None:
        if not 0 <= options.header_row <= len(preview):
            raise ValueError(
                f"The header row must be 0 to {len(preview)}, got {options.header_row}."
            )
        return options.header_row - 1
    strengths = [header_strength(row, options) for row in preview]
    if max(strengths) > 1:
        return strengths.index(max(strengths))
    widths = [len(filled(row)) for row in preview]
    usual = max(set(widths) - {0}, key=widths.count)
    for index, row in enumerate(preview):
        if widths[index] >= usual and any(map(looks_numeric, row)):
            above = [at for at in range(index) if widths[at] >= usual]
            names_only = [at for at in above if not any(map(is_blank, filled(preview[at])))]
            return (names_only or above or [-1])[-1]
    return widths.index(usual)


def _mostly_numeric(cells: list[object]) -> bool:
    present = [cell for cell in cells if not is_blank(cell)]
    return sum(map(looks_numeric, present)) > len(present) / 2


def _first_named(header: list[str], known: tuple[str, ...]) -> int | None:
    found = [plain(name) for name in header]
    return next((found.index(name) for name in known if name in found), None)


def _chosen(header: list[str], wanted: str | int, role: str) -> int:
    for same in (str.strip, str.casefold):
        if same(str(wanted)) in (spelled := [same(name) for name in header]):
            return spelled.index(same(str(wanted)))
    if str(wanted).isdecimal() and 1 <= int(wanted) <= len(header):
        return int(wanted) - 1
    raise ValueError(f"There is no {role} column {wanted!r}. The columns are {_listed(header)}.")


def _volume_column(header: list[str], numeric: list[int], has_bounds: bool) -> int | None:
    candidates = [at for at, name in enumerate(header) if plain(name) in names.VOLUME]
    if not candidates and has_bounds:
        return None
    if not candidates:
        candidates = [at for at in numeric if not names.is_never_volume(header[at])]
        alike = [at for at in candidates if re.search(r"volum|searches", plain(header[at]))]
        candidates = alike or candidates
        if len(header) == len(candidates) == 2 and plain(header[1]) in names.TALLY:
            candidates = [0]
    if len(candidates) == 1:
        return candidates[0]
    if candidates:
        raise ValueError(
            f"Several columns could be the volume: {_listed([header[at] for at in candidates])}. "
            "Say which with the volume column option, by name or number."
        )
    raise ValueError(
        f"No column looks like a volume among {_listed(header)}. Export the list with its search "
        "volumes, or name the column with the volume column option."
    )


def _keyword_column(
    header: list[str], columns: list[list[object]], excluded: set[int | None]
) -> int | None:
    named = _first_named(header, names.KEYWORD)
    if named is not None:
        is_tally = named in excluded and plain(header[named]) == "keywords"
        return None if is_tally or not filled(columns[named]) else named
    for at, cells in enumerate(columns):
        # Dates, or a few categories, would merge unrelated rows as repeats.
        labels = {label for label in filled(cells) if not _DATE.fullmatch(label)}
        if at not in excluded and len(labels) > 0.7 * len(cells):
            return at
    return None


def _listed(header: list[str]) -> str:
    return ", ".join(repr(name[:60]) for name in header[:40] if name) + ", ..." * (len(header) > 40)
