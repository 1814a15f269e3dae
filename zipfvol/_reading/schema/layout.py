"""Which source a table is from, and each column's role."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Literal

from ..._notices import Notice, as_notice, literal, refusal
from ..cells.addresses import is_host
from ..cells.numbers import looks_numeric
from ..formats.api_keys import API_KEYS
from ..formats.grid import Grid, Row
from ..options import Options
from . import items, names, search_console, sources
from .case import keeps_case, keeps_case_by_name
from .columns import MAX_SHOWN, Columns, are_row_numbers
from .header import find_header
from .histograms import HistogramShape, histogram_shape
from .named import named_roles
from .names import first_named, plain
from .ranks import warning_about_ranks
from .roles import Layout, Role
from .side_by_side import own_table
from .sources import Source
from .trends import refuse_trends
from .volume import find_volume, sum_of_others, warning_about_chosen, warning_about_counts

_NEARLY_ALL = 0.8  # a resolver is also asked for bare names, and a search engine for some hosts


def find_layout(grid: Grid, options: Options) -> Layout:
    """Of a list that is already counted."""
    columns = Columns(grid, find_header(grid, options))
    if options.volume_column is None:
        refuse_trends(grid.preview)
        if grid.format.is_server_log and not any(map(sources.is_volume_name, columns.header)):
            raise refusal(
                "This is a server's log, with one event per row.",
                "Say which items to count with {tally}. "
                f"The columns are {literal(columns.listed())}.",
            )
        if columns.first_row == 0 and options.count_column is None:
            _refuse_bare_pairs(columns.body)
    layout = _Locator(columns, options).layout()
    if grid.format.is_tally:
        source = sources.identify(columns.header) or sources.COUNTS
        layout = replace(layout, source=source, repeats=source.repeats, is_guess=False)
    elif grid.format.is_server_log:
        layout = replace(layout, repeats="parts")
    return _with_kind_of_items(layout, columns, options)


def find_log_layout(grid: Grid, options: Options) -> Layout:
    """Of a raw log, with one event per row."""
    columns = Columns(grid, find_header(grid, options))
    item = columns.chosen(options.tally or 0, "tally")
    roles = {Role.ITEM: (item,)} | named_roles(columns, options)
    source = sources.identify([columns.header[item], "count"]) or sources.COUNTS
    others = (at for at in columns.numeric if at != item)
    counted = [at for at in others if sources.is_volume_name(columns.header[at])]
    warning = Notice(
        f"Each row was counted as one event, and the figures in {columns.listed(counted)} were "
        "not used.",
        "If they are the volumes, leave out {tally}.",
    )
    warnings = (warning,) if counted else ()
    layout = Layout(
        columns.header, columns.first_row, source, roles, repeats="parts", warnings=warnings
    )
    return _with_kind_of_items(layout, columns, options)


def _with_kind_of_items(layout: Layout, columns: Columns, options: Options) -> Layout:
    """What the items' own texts add to the names of the columns."""
    layout = replace(layout, groups_keep_case=bool(keeps_case_by_name(layout.name_of(Role.GROUP))))
    if (item := layout.column(Role.ITEM)) is None:
        return layout
    if layout.source is sources.SEARCH_LOG and columns.is_mostly(item, is_host, _NEARLY_ALL):
        layout = replace(layout, source=sources.COUNTS, measure=None)  # they are a resolver's
    if options.keep_case != "auto":
        return replace(layout, keeps_case=bool(options.keep_case))
    are_queries = layout.source.noun == "queries" and not columns.holds_pages(item)
    return replace(layout, keeps_case=False if are_queries else keeps_case(columns, item))


class _Locator:
    """The volume first, then its table, that table's source, and the items in it."""

    def __init__(self, columns: Columns, options: Options) -> None:
        self._columns, self._options = columns, options
        self._header = items.names_by_content(columns)
        self._warnings: list[str] = []
        self._chosen_item = None
        if options.keyword_column is not None:
            self._chosen_item = columns.chosen(options.keyword_column, "keyword")

    def layout(self) -> Layout:
        columns, options = self._columns, self._options
        bounds = self._bounds()
        settled_by = (options.count_column, options.keyword_column, *options.further_columns)
        is_open = not bounds and all(each is None for each in settled_by)
        shape = histogram_shape(columns) if is_open else None
        volume, count = self._volume_and_count(shape, has_bounds=bool(bounds))
        table = own_table(columns, volume)
        source = self._source(table)
        item = self._item(table, source, volume) if count is None else None
        if item is None and count is None:
            count = self._count_by_name_alone(volume)
        if count is None and shape:
            self._warnings += [shape.warning_as_list] * (volume in (shape.volume, shape.count))
        if volume is not None:
            self._warnings += filter(None, [warning_about_ranks(columns, table, volume)])
        if item == volume is not None:
            raise ValueError(
                f"{columns.header[volume]!r} cannot be both the keyword and the volume column."
            )
        roles = self._other_roles(table, volume, item) | {
            Role.ITEM: _present(item),
            Role.VOLUME: _present(volume),
            Role.BOUNDS: bounds,
            Role.ITEM_COUNT: _present(count),
        }
        if volume in roles.get(Role.PRICE, ())[:1]:
            raise ValueError(
                f"{columns.listed([volume or 0])} cannot be both the price and the volume column."
            )
        is_told = options.volume_column is not None and (item is None or item == self._chosen_item)
        is_plain = len(columns.header) == 1 or bool(roles[Role.ITEM_COUNT])
        is_dated = any(map(self._is_time, roles[Role.DIMENSION]))
        known = source or sources.unknown_source(None if item is None else self._header[item])
        return Layout(
            columns.header,
            columns.first_row,
            known,
            roles,
            measure=self._measure(known, volume, has_bounds=bool(bounds)),
            repeats=self._repeats(known, volume, is_dated),
            is_dated=is_dated,
            is_guess=source is None and not (is_told or is_plain),
            warnings=tuple(self._warnings),
        )

    def _bounds(self) -> tuple[int, ...]:
        ends = (first_named(self._header, known) for known in (names.MINIMUM, names.MAXIMUM))
        found = tuple(at for at in ends if at is not None)
        return found if len(found) == 2 and self._options.volume_column is None else ()

    @cached_property
    def _by_structure(self) -> Source | None:
        by_name = sources.identify(self._header)
        if by_name is not None and not by_name.is_generic:
            return None
        return search_console.source_by_structure(self._header, self._columns.body)

    def _source(self, table: list[int]) -> Source | None:
        header = [self._header[at] for at in table] + [API_KEYS] * items.has_api_keys(self._columns)
        header += [sources.SEVERAL_SITES] * items.compares_sites(self._columns)
        usable = items.named_items(self._columns, self._header, table)
        # The user's choice first; last, a column such as a seed, which still shows the tool.
        choices = (_present(self._chosen_item), usable, table)
        found = (sources.identify(header, [self._header[at] for at in each]) for each in choices)
        return self._by_structure or next(filter(None, found), None)

    def _volume_and_count(
        self, shape: HistogramShape | None, has_bounds: bool
    ) -> tuple[int | None, int | None]:
        """The second is a histogram's, as the user or its shape says. Names are left for later."""
        columns, options = self._columns, self._options
        if options.count_column is not None:
            return self._beside(count := columns.chosen(options.count_column, "count")), count
        if shape is None:
            return self._volume(has_bounds), None
        may_go_by_shape = shape.is_sure and options.volume_column is None
        try:
            volume = self._volume(has_bounds)
        except ValueError as error:
            if not may_go_by_shape:
                cause = as_notice(error)
                advice = f"{cause.advice} {shape.advice}".lstrip()
                raise type(error)(Notice(cause.finding, advice)) from None
            volume = None
        if volume not in (None, shape.volume, shape.count):
            return volume, None
        if (volume, self._named_count(volume)) == (shape.volume, shape.count):
            if not shape.is_sure:
                self._doubt_the_counts(volume, shape.count)
            return volume, shape.count
        if may_go_by_shape or (shape.is_sure and volume == shape.volume):
            self._warnings = [shape.warning_as_histogram]
            return shape.volume, shape.count
        return volume, None

    def _count_by_name_alone(self, volume: int | None) -> int | None:
        count = first_named(self._header, names.HISTOGRAM_COUNT)
        # "count,frequency" needs the shape too, and an "N" may only number the rows.
        if (
            count is None
            or count == volume
            or are_row_numbers(self._columns.readable_numbers(count))
        ):
            return None
        self._doubt_the_counts(volume, count)
        return count

    def _doubt_the_counts(self, volume: int | None, count: int) -> None:
        if volume is not None and self._options.volume_column is None:
            self._warnings += filter(None, [warning_about_counts(self._columns, volume, count)])

    def _beside(self, count: int) -> int | None:
        """The volume column of a histogram."""
        columns = self._columns
        others = [at for at in columns.numeric if at != count]
        amounts = [at for at in others if not names.is_never_volume(columns.header[at])] or others
        is_plain = self._options.volume_column is None and len(amounts) == 1
        if (volume := amounts[0] if is_plain else self._volume(has_bounds=False)) == count:
            raise ValueError(
                f"{columns.listed([count])} cannot be both the count and the volume column."
            )
        return volume

    def _named_count(self, volume: int | None) -> int | None:
        others = [at for at in range(len(self._header)) if at != volume]
        return items.best_named(self._header, others, names.HISTOGRAM_COUNT)

    def _volume(self, has_bounds: bool) -> int | None:
        columns, wanted = self._columns, self._options.volume_column
        if wanted is not None:
            volume = columns.chosen(wanted, "volume")
            self._warnings += filter(None, [warning_about_chosen(columns, volume)])
            return volume if str(wanted).isdecimal() else self._among_namesakes(volume)
        if self._by_structure:
            return search_console.IMPRESSIONS_COLUMN
        source = self._source(list(range(len(self._header))))
        if source is not None and not source.is_generic:
            named = first_named(list(map(sources.bare_measure, self._header)), source.volumes)
            return None if named is None else self._among_namesakes(named)
        found, is_guess = find_volume(columns, has_bounds)
        # Under no header, a label and a number leave nothing to guess.
        if found is not None and is_guess and (columns.first_row or len(columns.header) > 2):
            self._warnings.append(
                Notice(
                    f"The volumes were taken from {columns.listed([found])} only because no other "
                    "column could hold them.",
                    "If that is right, confirm it with {volume_column}.",
                )
            )
        return found

    def _among_namesakes(self, first: int) -> int:
        columns = self._columns
        namesakes = [at for at, name in enumerate(columns.header) if name == columns.header[first]]
        if all(columns.cells[at] == columns.cells[first] for at in namesakes):
            return first
        if (total := sum_of_others(columns, namesakes)) is not None:
            return total
        volume = next(filter(self._is_beside_the_best_items, namesakes[:MAX_SHOWN]), first)
        namesakes.remove(volume)
        self._warnings.append(
            Notice(
                f"The volumes were taken from {columns.listed([volume])}, and not from "
                f"{columns.listed(namesakes)}.",
                "{Volume_column} picks another by its number.",
            )
        )
        return volume

    def _is_beside_the_best_items(self, volume: int) -> bool:
        table = own_table(self._columns, volume)
        if self._chosen_item is not None:
            return self._chosen_item in table
        return any(plain(self._header[at]) in sources.QUERY_NAMES for at in table)

    def _item(self, table: list[int], source: Source | None, volume: int | None) -> int | None:
        if self._chosen_item is not None:
            return self._chosen_item
        if self._by_structure:
            return 0
        if (item := self._named_item(table, source or sources.UNKNOWN, volume)) is not None:
            return item
        columns = self._columns
        item = items.find_unnamed(columns, table, volume)
        if item is None and (texts := items.text_columns(columns, table, volume)):
            self._warnings.append(
                Notice(
                    f"Each row was treated as an item, as the texts in {columns.listed(texts)} "
                    "are too alike to be their names, or are dates.",
                    "If a column does name the items, say which with {keyword_column}.",
                )
            )
        return item

    def _named_item(self, table: list[int], source: Source, volume: int | None) -> int | None:
        columns, header = self._columns, self._header
        named = [at for at in items.named_items(columns, header, table) if at != volume]
        own = () if source.is_generic else source.items
        if volume is not None and sources.counts_events(header[volume]):
            return items.best_named(header, named, (*own, *sources.EVENT_ITEM_NAMES))
        item = items.best_named(header, named, (*own, *sources.ITEM_NAMES))
        if item is None or volume is None or (source.repeats, source.noun) != ("copies", "queries"):
            return item
        return items.beside_seeds(columns, table, item, volume)

    def _other_roles(
        self, table: list[int], volume: int | None, item: int | None
    ) -> dict[Role, tuple[int, ...]]:
        columns, header = self._columns, self._header
        rest = [at for at in table if at not in (volume, item)]
        country = items.best_named(header, rest, names.COUNTRIES)
        flag = first_named(header, names.ANONYMISED)
        has_queries = item is not None and plain(header[item]) in sources.QUERY_NAMES
        clicks = [at for at in table if plain(sources.bare_measure(header[at])) in sources.CLICKS]
        return named_roles(columns, self._options) | {
            Role.COUNTRY: _present(
                None if country is None or columns.holds_pages(country) else country
            ),
            Role.DIMENSION: tuple(at for at in rest if items.is_dimension(columns, header, at)),
            Role.ANONYMISED: _present(flag if has_queries else None),
            Role.CLICKS: (search_console.CLICKS_COLUMN,) if self._by_structure else (*clicks[:1],),
            Role.BID: tuple(at for at in rest if names.is_bid(header[at])),
            Role.COMPETITION: tuple(at for at in rest if names.is_competition(header[at])),
            Role.MONTH: tuple(at for at in rest if names.is_month(header[at])),
        }

    def _is_time(self, at: int) -> bool:
        return names.is_time(self._header[at]) or self._columns.holds_dates(at)

    def _measure(self, source: Source, volume: int | None, has_bounds: bool) -> str | None:
        name = "" if volume is None else plain(sources.bare_measure(self._header[volume]))
        place = volume if self._by_structure else None
        if source.has_clicks and (name in sources.CLICKS or place == search_console.CLICKS_COLUMN):
            return "clicks"
        is_own = has_bounds or name in source.volumes or place == search_console.IMPRESSIONS_COLUMN
        return source.unit if is_own else None

    def _repeats(
        self, source: Source, volume: int | None, is_dated: bool
    ) -> Literal["copies", "parts"] | None:
        if volume is None or source.origin == "keyword-tool":
            return source.repeats
        if sources.counts_events(self._header[volume]):
            return "parts"
        # By day, "Searches" may be a site's own or a tool's. The figures will tell.
        return None if is_dated and plain(self._header[volume]) == "searches" else source.repeats


def _present(at: int | None) -> tuple[int, ...]:
    return () if at is None else (at,)


def _refuse_bare_pairs(body: list[Row]) -> None:
    if body and all(len(row) == 2 and all(map(looks_numeric, row)) for row in body):
        raise refusal(
            "Two columns of numbers without a header are ambiguous.",
            "For a histogram, set {count_column} to the one with the numbers of items. For "
            "ranks or ids, set {volume_column} to 2.",
        )
