"""Search Console tables as cases."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from zipfvol._numerics.evidence import Evidence
from zipfvol._numerics.sample import Floats
from zipfvol._numerics.target import COUNT, VOLUME
from zipfvol._reading.cuts import find_click_cut

from .cases import Case, Question
from .field import exports

_MIN_ROWS, _MIN_ABOVE = 100, 20  # of a table, and of the items that a question is about
_MAX_SHARE_LISTED = 0.8
_WITHHELD_SLACK = 1.15  # named queries lack the withheld ones, a few of which may be large
_CLICKED, _UNCLICKED = "count, cut among clicked rows", "count, cut among unclicked rows"


def _evidence(table: Floats) -> Evidence:
    clicks, impressions = table.T
    cut = find_click_cut(clicks, impressions, None)
    return Evidence(click_cut=cut, click_rate=clicks.sum() / impressions.sum())


def _dumps(data: Path | None) -> Iterator[tuple[dict, Floats]]:
    for entry, histogram in exports(data, "search_console_dumps"):
        yield entry, np.repeat(histogram[:, :2], histogram[:, 2].astype(int), axis=0)


def _tables(data: Path | None) -> Iterator[tuple[dict, Floats]]:
    """A table with the totals of a dump is of the same site, and is held out with it."""
    sites = {entry.get("impressions"): entry["site"] for entry, _ in _dumps(data)}
    for entry, table in exports(data, "search_console"):
        is_dumped = entry["impressions"] in sites
        site = sites.get(entry["impressions"], entry["site"])
        yield entry | {"site": site, "is_dumped": is_dumped}, table


def total_cases(data: Path | None) -> Iterator[Case]:
    """The query table alone, against the site's total."""
    for entry, table in _tables(data):
        evidences = {"clicks": Evidence(), "impressions": _evidence(table)}
        for (name, evidence), column in zip(evidences.items(), table.T, strict=True):
            if np.count_nonzero(column) >= _MIN_ROWS:
                questions, volumes = {name: Question(VOLUME, 1, entry[name])}, column[column > 0]
                yield _case(entry, "Search Console", volumes, questions, evidence)


def cut_cases(data: Path | None) -> Iterator[Case]:
    """Shorter cuts by clicks, against all named queries. They stand in for larger sites."""
    for entry, table in _dumps(data):
        yield from _cuts(entry, table, "Search Console dumps", (100, 250, 500, 1000), (100, 1000))
    for entry, table in _tables(data):
        is_unclicked = table[:, 0] == 0
        if is_unclicked.any() and not entry["is_dumped"]:
            # Such a table has every named query down to its last unclicked one.
            thresholds = [t for t in (30, 100, 300, 1000) if t >= table[is_unclicked, 1].min()]
            cases = _cuts(entry, table, "Search Console tables", (50, 100, 250, 500), thresholds)
            yield from filter(is_among_clicked, cases)


def _cuts(
    entry: dict, table: Floats, group: str, lengths: tuple, thresholds: list
) -> Iterator[Case]:
    table = table[np.lexsort((-table[:, 1], -table[:, 0]))]
    for length in (n for n in lengths if n < _MAX_SHARE_LISTED * len(table)):
        name, top = _CLICKED if table[length - 1, 0] else _UNCLICKED, table[:length]
        for threshold in thresholds:
            if (truth := np.sum(table[:, 1] >= threshold)) >= _MIN_ABOVE:
                questions = {name: Question(COUNT, threshold, truth, _WITHHELD_SLACK)}
                yield _case(entry, group, top[:, 1], questions, _evidence(top))


def _case(entry: dict, group: str, volumes: Floats, questions: dict, evidence: Evidence) -> Case:
    return Case(entry["site"], group, "search-console", volumes, questions, evidence=evidence)


def is_among_clicked(case: Case) -> bool:
    return _CLICKED in case.questions and case.evidence.click_cut is not None
