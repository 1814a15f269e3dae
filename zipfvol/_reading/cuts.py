"""How a list was cut, as its length and its column of clicks show."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.special import bdtr

from .._notices import Notice
from .._numerics.evidence import ClickCut, Evidence, is_row_limit
from .._numerics.sample import Floats
from .cells.labels import Labels
from .rows.entries import Entries
from .rows.ledger import NO_KEYWORD, REMAINDER, ZERO, Mask
from .schema.roles import Layout, Role
from .schema.sources import SEARCH_CONSOLE, SEARCH_CONSOLE_PAGES

_LARGE_ROWS = 0.75  # a quantile of impressions; the cut tells least on the rates of those above it
_NEAR_THE_CUT = 2  # times a column's lowest figure
_LAST_NAME = 0.99  # a quantile, as a source may sort accents and other scripts unlike Python
_WHOLE_TIE = 0.9  # a larger share of the alphabet is within the error of measuring it
_BY_CHANCE = 1e-3  # that a whole tie has no later name
_MIN_ROWS = 20  # to tell a pattern in names or clicks from chance
_MAX_NAMES = 5000  # of each side; enough for it to within 1%
# Of the rows with one click. A table that lists its unclicked rows has more of them than of those.
_STRAY_SHARE = 0.05
_WELL_UNDER_LIMIT = 900  # of Search Console's 1,000 rows; people delete a few from a full table
_ROWS_ON_SCREEN = (10, 25, 50, 100, 250, 500)  # a table that was copied, or asked for in part
_FEW_IMPRESSIONS = 10  # a table that stays above this may have been filtered, or cut by hand
ALL_PAGES = Notice(
    "The table is well under Search Console's limit of 1,000 rows and goes down to pages that "
    "were hardly seen, so it seems to hold every page.",
    "If rows were left out of it, set {total_volume} to the site's total, or use "
    "{total_volume:None}.",
)


def is_at_row_limit(entries: Entries) -> bool:
    """Before any merging. A source counts its rows with no name against the limit too."""
    n_named = len(entries.volumes) if entries.counts is None else float(entries.counts.sum())
    n_rows = n_named + entries.dropped[NO_KEYWORD] + entries.dropped[REMAINDER]
    return not entries.dropped[ZERO] and (is_row_limit(n_named) or is_row_limit(n_rows))


def lists_every_page(layout: Layout, entries: Entries) -> bool:
    """Search Console withholds no page. It lists them by clicks, until the table is full."""
    if not (layout.source is SEARCH_CONSOLE_PAGES and layout.has_clicks_beside_impressions):
        return False
    (clicks,), impressions = entries.numbers(Role.CLICKS), entries.volumes
    has_room = len(clicks) < _WELL_UNDER_LIMIT and len(clicks) not in _ROWS_ON_SCREEN
    goes_low = bool(np.any((clicks == 0) & (impressions < _FEW_IMPRESSIONS)))
    return has_room and goes_low and find_click_cut(clicks, impressions, entries.keywords) is None


def with_clicks(
    evidence: Evidence, layouts: list[Layout], entries: Entries, scale: float
) -> Evidence:
    """Add what the clicks show, where every row has them. `scale` multiplies the impressions."""
    if not all(layout.has_clicks_beside_impressions for layout in layouts):
        return evidence
    (clicks,), impressions = entries.numbers(Role.CLICKS), entries.volumes
    if not (np.all(clicks % 1 == 0) and clicks.any()):
        return evidence
    cut = find_click_cut(clicks, impressions, entries.keywords)
    # Advertisements are clicked far more often, and the withheld share was not learnt on them.
    is_organic = all(layout.source.name == SEARCH_CONSOLE.name for layout in layouts)
    return replace(
        evidence,
        click_cut=cut and cut.in_unit(1 / scale),
        click_rate=float(clicks.sum() / impressions.sum()) if is_organic else None,
    )


def find_click_cut(clicks: Floats, impressions: Floats, names: Labels | None) -> ClickCut | None:
    """None where the rows were chosen by impressions, or are all there."""
    lowest = float(clicks.min())
    is_tied = clicks == lowest
    if is_tied.all() or (lowest > 0 and _share_near_cut(impressions) > _share_near_cut(clicks)):
        return None
    rate = typical_click_rate(clicks, impressions)
    if names and not _is_ranked(clicks, impressions):
        share = _share_of_alphabet(names, is_tied)
        if share < 1:
            return ClickCut(
                lowest, rate, tie_share=share, tied=tuple(np.sort(impressions[is_tied]).tolist())
            )
    tie_from = float(impressions[is_tied].min())
    if lowest == 0 and _are_strays(is_tied, (clicks == 1) & (impressions >= tie_from)):
        is_clicked = ~is_tied
        clicked = clicks[is_clicked], impressions[is_clicked], names and names.selected(is_clicked)
        return find_click_cut(*clicked)
    if lowest == 0 and np.count_nonzero(impressions < tie_from) < _MIN_ROWS:
        return None
    return ClickCut(lowest, rate, tie_from)


def typical_click_rate(clicks: Floats, impressions: Floats) -> float:
    """A geometric mean, which a few brand queries do not sway. No click counts as half of one."""
    is_large = impressions >= np.quantile(impressions, _LARGE_ROWS)
    return float(np.exp(np.mean(np.log(clicks[is_large].clip(0.5) / impressions[is_large]))))


def _are_strays(is_unclicked: Mask, has_one_click: Mask) -> bool:
    """As where a report of clicked terms keeps a few whose clicks were later struck out."""
    return bool(is_unclicked.sum() < _STRAY_SHARE * has_one_click.sum())


def _share_near_cut(column: Floats) -> float:
    """The rows crowd against the limit of the column that they were chosen by."""
    return float(np.mean(column <= _NEAR_THE_CUT * column.min()))


def _is_ranked(clicks: Floats, impressions: Floats) -> bool:
    """By clicks and then by impressions, as in Search Console's own download."""
    steps = np.diff(clicks)
    return bool(np.all((steps < 0) | ((steps == 0) & (np.diff(impressions) <= 0))))


def _share_of_alphabet(names: Labels, is_tied: Mask) -> float:
    """The API breaks ties by name. The other rows show how far its last one is through them."""
    tied, others = (sorted(names.some(rows, _MAX_NAMES)) for rows in (is_tied, ~is_tied))
    if min(len(tied), len(others)) < _MIN_ROWS:
        return 1.0
    last = tied[int(_LAST_NAME * (len(tied) - 1))]
    share = (sum(name <= last for name in others) + 1) / (len(others) + 1)
    # The last name is the last but one of a short tie, so this allows for one later name.
    chance = bdtr(1, min(len(tied), len(others)), 1 - share)
    return share if share < _WHOLE_TIE and chance < _BY_CHANCE else 1.0
