"""What a file shows about its list, beyond the volumes."""

from __future__ import annotations

from dataclasses import dataclass, replace

from .scaling import ScaleError

_ROW_LIMIT_STEP = 500  # the limits that tools and people set are multiples of it
_SHEET_LIMITS = (2**16 - 1, 2**20 - 1)  # the rows of a spreadsheet, less its header


@dataclass(frozen=True)
class ClickCut:
    """A list of impressions that holds the rows with the most clicks."""

    lowest_clicks: float
    click_rate: float  # typical of the large rows
    tie_from: float = 0  # a row with the lowest clicks is listed from this many impressions
    tie_share: float = 1  # or, where ties go by name, with this chance
    tied: tuple[float, ...] = ()  # the impressions of those rows, ascending, if ties go by name

    def in_unit(self, unit: float) -> ClickCut:
        tied = tuple(volume / unit for volume in self.tied)
        return replace(
            self, click_rate=self.click_rate * unit, tie_from=self.tie_from / unit, tied=tied
        )


@dataclass(frozen=True)
class Evidence:
    """The defaults are what volumes alone show. An estimator's own options come first."""

    origin: str = "auto"
    reading: str = "auto"
    total_volume: float | None = None
    total_count: float | None = None  # stated beside the total volume, and used only with it
    click_cut: ClickCut | None = None
    click_rate: float | None = None  # of a whole Search Console table of queries
    is_at_row_limit: bool = False  # before any rows were dropped or merged
    is_complete: bool = False  # as a tallied log is, or a short table of a site's pages
    are_events: bool = False  # that were counted, so that no keyword tool has rounded them
    nested_total: float | None = None  # the first row, where it includes all the others
    scale_error: ScaleError | None = None  # where known items gave the volumes their unit
    # Where the list is a filtered part of a longer one:
    has_hard_cut: bool = False  # that list does not thin out
    most_volume: float | None = None  # what its total leaves for the part
    dwindling: float = 0  # the slope of the log of the part's share of the items, in log volume

    def reading_for(self, option: str) -> str:
        return self.reading if option == "auto" else option

    def scale_error_beside(self, given_total: float | None) -> ScaleError | None:
        """A total that is given is absolute. One that the file states is scaled with its rows."""
        if self.scale_error is None or given_total == self.total_volume:
            return self.scale_error
        return replace(self.scale_error, absolute_total=given_total)


def is_row_limit(n_rows: float) -> bool:
    return n_rows > 0 and (n_rows % _ROW_LIMIT_STEP == 0 or n_rows in _SHEET_LIMITS)
