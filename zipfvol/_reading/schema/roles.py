"""What a column can be for, and the layout that says which column is which."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal

from ..._notices import Notice, as_notice
from .sources import Source, counts_events


class Role(Enum):
    ITEM = auto()
    VOLUME = auto()
    BOUNDS = auto()  # Min and Max, for rows without a volume
    ITEM_COUNT = auto()  # of a histogram
    GROUP = auto()
    FILTER = auto()  # once for each value that is wanted
    PRICE = auto()  # the one that was named, and then Planner's other bid
    CURRENCY = auto()  # the prices as text, and then any column of their currency
    DIMENSION = auto()  # splits an item's rows: a date, a page, a device, a campaign
    COUNTRY = auto()  # whose searches a keyword tool's row counts
    ANONYMISED = auto()  # true where the source withheld the query
    CLICKS = auto()
    BID = auto()
    COMPETITION = auto()  # among advertisers, as an index
    MONTH = auto()  # one month's volume


Field = tuple[Role, int]  # a role, and which of its columns, from 0


@dataclass(frozen=True)
class Layout:
    header: list[str]
    first_row: int  # index of the first row of data
    source: Source
    roles: Mapping[Role, tuple[int, ...]]
    measure: str | None = None  # the unit of the volumes, if they are the source's own measure
    # An item's several rows are copies of one figure, or parts of a sum. None is unknown.
    repeats: Literal["copies", "parts"] | None = None
    is_dated: bool = False  # one of the dimensions is time
    is_guess: bool = False  # neither a known source nor the user settled the columns
    warnings: tuple[str, ...] = ()
    # Whether items that differ only in case are different ones. None is unknown.
    keeps_case: bool | None = False
    groups_keep_case: bool = False

    def columns(self, role: Role) -> tuple[int, ...]:
        return self.roles.get(role, ())

    def column(self, role: Role) -> int | None:
        return next(iter(self.columns(role)), None)

    def name_of(self, role: Role) -> str:
        return " / ".join(self.header[at] for at in self.columns(role))

    @property
    def has_clicks_beside_impressions(self) -> bool:
        is_of_impressions = self.source.has_clicks and self.measure == "impressions"
        return is_of_impressions and bool(self.columns(Role.CLICKS))

    @property
    def counts_events(self) -> bool:
        """Whether the volumes count a log's rows, or their name says that they are events."""
        is_a_tools = self.source.origin == "keyword-tool"
        return not self.volume_name or (counts_events(self.volume_name) and not is_a_tools)

    @property
    def source_warnings(self) -> list[str]:
        if not self.source.warning:
            return []
        warning = as_notice(self.source.warning)
        return [Notice(warning.finding.format(measure=self.measure or "figures"), warning.advice)]

    @property
    def volume_name(self) -> str:
        return self.name_of(Role.VOLUME if self.columns(Role.VOLUME) else Role.BOUNDS)
