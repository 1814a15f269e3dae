"""Where the header is, which source it shows, and what each column holds."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from . import columns, names, search_console, sources
from .grid import Grid, Options, Row, column_of, filled, is_comment, text_of
from .names import first_named, plain
from .numbers import is_blank, looks_numeric
from .sources import Source

_TRENDS_REMEDY = (
    "Its figures are an index from 0 to 100, not volumes. Export a keyword list with volumes "
    "from a keyword tool, or list one relative volume a keyword and scale it by known keywords."
)
NAMES_VOLUME, NAMES_BOTH = 2, 3  # strengths of a header


@dataclass(frozen=True)
class Layout:
    header: list[str]
    first_row: int  # index of the first row of data
    source: Source
    volume: int | None
    keyword: int | None = None
    bounds: tuple[int, int] | None = None  # Min and Max, for rows without a volume
    counts: int | None = None  # of a histogram
    group: int | None = None
    split: str | None = None  # the name of a date or country column
    is_guess: bool = False  # the volume column is merely the only numeric one

    @property
    def volume_name(self) -> str:
        chosen = [self.volume] if self.volume is not None else self.bounds or ()
        return " / ".join(self.header[column] for column in chosen)

    @property
    def measure(self) -> str | None:
        """The unit of the volumes, if they are one of the source's own measures."""
        name = plain(sources.period_free(self.volume_name))
        by_place = self.source.states_total == "chart" and not sources.identify(self.header)
        if self.source.has_clicks and (
            name in sources.CLICKS or (by_place and self.volume == search_console.CLICKS_COLUMN)
        ):
            return "clicks"
        is_usual = by_place and self.volume == search_console.IMPRESSIONS_COLUMN
        is_own = is_usual or name in self.source.volumes or self.bounds is not None
        return self.source.unit if is_own else None


def header_strength(row: Row, options: Options) -> int:
    """2 for naming a volume column, plus 1 for naming an item column."""
    texts = [cell for cell in row if isinstance(cell, str) and cell and not cell.isdigit()]
    found = {plain(sources.period_free(text)) for text in texts}
    has_range = not found.isdisjoint(names.MINIMUM) and not found.isdisjoint(names.MAXIMUM)
    has_item = not found.isdisjoint(sources.ITEM_NAMES)
    has_volume = has_range or not found.isdisjoint(sources.VOLUME_NAMES)
    has_volume = has_volume or (has_item and sources.identify(texts) is not None)
    wanted = options.volume_column or options.tally, options.keyword_column
    is_named = [isinstance(name, str) and name.strip() in map(str.strip, texts) for name in wanted]
    if not any(is_named) and not (has_volume and has_item) and any(map(looks_numeric, row)):
        return 0  # a row of data whose keyword happens to be "volume"
    return 2 * (has_volume or is_named[0]) + (has_item or is_named[1])


def find_layout(grid: Grid, options: Options) -> Layout:
    if not any(map(filled, grid.preview)):
        raise ValueError("The file is empty.")
    if options.volume_column is None:
        _refuse_trends(grid.preview)
    at = 0 if grid.format.has_fields else _header_index(grid.preview, options)
    header, body = header_and_body(grid.preview, at)
    if at < 0 and options.volume_column is None:
        _refuse_bare_pairs(body)
    layout = locate_columns(header, body, options, first_row=at + 1)
    if grid.format.is_tally:
        layout = replace(layout, source=sources.identify(header) or sources.COUNTS)
    # Under no header, a label and a number leave nothing to guess.
    return replace(layout, is_guess=False) if at < 0 and len(header) <= 2 else layout


def header_and_body(preview: list[Row], at: int) -> tuple[list[str], list[Row]]:
    body = [row for row in preview[at + 1 :] if filled(row) and not is_comment(row)]
    if at >= 0:
        return [text_of(cell) for cell in preview[at]], body
    widths = [len(row) for row in body] or [1]
    return [f"column {n + 1}" for n in range(max(set(widths), key=widths.count))], body


def locate_columns(header: list[str], body: list[Row], options: Options, first_row: int) -> Layout:
    cells = [column_of(body, at) for at in range(len(header))]
    numeric = [at for at, column in enumerate(cells) if columns.is_mostly_numeric(column)]
    low, high = first_named(header, names.MINIMUM), first_named(header, names.MAXIMUM)
    bounds = None if low is None or high is None else (low, high)
    source, volume, keyword = _by_source(header, body)
    is_guess = False
    if options.volume_column is not None:
        volume, bounds = columns.chosen(header, options.volume_column, "volume"), None
    elif volume is None:
        volume, is_guess = columns.find_volume(header, cells, numeric, has_bounds=bool(bounds))
    if options.keyword_column is not None:
        keyword = columns.chosen(header, options.keyword_column, "keyword")
    elif keyword is None or not filled(cells[keyword]):
        keyword = columns.find_items(header, cells, {*numeric, volume})
    if keyword == volume is not None:
        raise ValueError(f"{header[volume]!r} cannot be both the keyword and the volume column.")
    counts = first_named(header, names.HISTOGRAM_COUNT) if keyword is None else None
    return Layout(
        header,
        first_row,
        source or _unknown_source(header, keyword),
        volume,
        keyword,
        bounds,
        counts=None if counts == volume else counts,
        group=None if options.by is None else columns.chosen(header, options.by, "grouping"),
        split=columns.find_split(header, cells),
        is_guess=is_guess,
    )


def _by_source(header: list[str], body: list[Row]) -> tuple[Source | None, int | None, int | None]:
    """The source with its volume and item columns, as far as it settles them."""
    source = sources.identify(header)
    if source is None or source.is_generic:
        by_structure = search_console.source_by_structure(header, body)
        if by_structure:
            return by_structure, search_console.IMPRESSIONS_COLUMN, 0
        return source, None, None
    volume = first_named([sources.period_free(name) for name in header], source.volumes)
    return source, volume, first_named(header, source.items)


def _unknown_source(header: list[str], keyword: int | None) -> Source:
    """The name of the item column may still say what the items are."""
    name = None if keyword is None else plain(header[keyword])
    noun = next((source.noun for source in sources.SOURCES if name in source.items), "items")
    return replace(sources.UNKNOWN, noun=noun)


def _refuse_bare_pairs(body: list[Row]) -> None:
    if body and all(len(row) == 2 and all(map(looks_numeric, row)) for row in body):
        raise ValueError(
            "Two columns of numbers without a header are ambiguous. For a histogram, name them "
            "volume and count in a first row. For ranks or ids, set the volume column option to 2."
        )


def _refuse_trends(preview: list[Row]) -> None:
    rows = [cells for row in preview if (cells := filled(row))]
    if ["TOP"] in rows or ["RISING"] in rows or "increase percent" in map(plain, rows[0]):
        raise ValueError(f"This is a Google Trends file of related queries. {_TRENDS_REMEDY}")
    if any(plain(cell) in sources.ITEM_NAMES for row in rows[:20] for cell in row):
        return
    is_dated = [len(row) > 1 and bool(names.DATE.fullmatch(row[0])) for row in rows]
    dated = [row for row, has_date in zip(rows, is_dated, strict=True) if has_date]
    if len(dated) > len(rows) / 2 and all(map(looks_numeric, map(_unbounded, dated[-1][1:]))):
        raise ValueError(
            "This is a timeline, such as Google Trends exports: its rows are dates, not keywords. "
            "Export a keyword list with volumes from a keyword tool, or list one relative volume "
            "a keyword and scale it by known keywords."
        )
    if re.match(r"(Cat[eé]gor(y|ie|[ií]a)|Kategorie) ?:", rows[0][0]):
        raise ValueError(f"This is a Google Trends file. {_TRENDS_REMEDY}")


def _unbounded(cell: str) -> str:
    return cell.strip("<%")


def chosen_header_index(preview: list[Row], header_row: int) -> int:
    if not 0 <= header_row <= len(preview):
        raise ValueError(f"The header row must be 0 to {len(preview)}, got {header_row}.")
    return header_row - 1


def _header_index(preview: list[Row], options: Options) -> int:
    """Index of the header row, or -1 where there is none."""
    if options.header_row is not None:
        return chosen_header_index(preview, options.header_row)
    # A comment may name the report's measure, which does not make it the header.
    strengths = [
        0 if is_comment(row) and len(filled(row)) == 1 else header_strength(row, options)
        for row in preview
    ]
    # A lone word such as "Pageviews" above a wider table is its title.
    widths = [0 if is_comment(row) else len(filled(row)) for row in preview]
    usual = max(set(widths) - {0} or {0}, key=widths.count)
    strengths = [0 if w == 1 < usual else s for w, s in zip(widths, strengths, strict=True)]
    if max(strengths) >= NAMES_VOLUME:
        return strengths.index(max(strengths))
    return _row_above_the_numbers(preview, widths, usual)


def _row_above_the_numbers(preview: list[Row], widths: list[int], usual: int) -> int:
    """The last row of texts before the first row of data, skipping narrower titles."""
    header = -1
    for at, row in enumerate(preview):
        if widths[at] < max(usual - 1, min(usual, 2), 1):
            continue
        if any(map(looks_numeric, row)):
            return header
        if not any(is_blank(cell) for cell in filled(row)):
            header = at
    return next((at for at, width in enumerate(widths) if width >= usual), -1)
