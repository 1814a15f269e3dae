"""Real exports as cases: keyword lists and site-search reports."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from zipfvol._numerics.sample import Floats
from zipfvol._numerics.target import COUNT, VOLUME

from .cases import Case, Question, read_index
from .populations import Population, read_table

_DEPTHS = (300, 1000, 3000, 10_000)
ABOVE_HEAPS = 30  # a tool's lower volumes are catch-alls
TOPICS, OTHER_LISTS = "keyword topics", "other keyword lists"
_FOLDERS = {TOPICS: "topics", OTHER_LISTS: "other_lists"}
DEEPER_ROWS, FROM_FIVE = "count lower in the list", "count from 5, over the tool's rows"
TOTAL = "total"  # has no truth; only its spread over depths is scored


def exports(data: Path | None, name: str) -> Iterator[tuple[dict, Floats]]:
    if data is not None:
        for entry in read_index(data / "field" / name):
            yield entry, read_table(data / "field" / name, entry["name"])


def _rows(histogram: Floats) -> Floats:
    return np.repeat(histogram[:, 0], histogram[:, 1].astype(int))


def topic_cases(data: Path | None, group: str = TOPICS) -> Iterator[Case]:
    """Each export cut at several depths. The tool's deeper rows stand in for the truth."""
    for entry, histogram in exports(data, _FOLDERS[group]):
        volumes = _rows(histogram)
        deep = max(50, 2 * volumes[-1])
        for length in sorted({*_DEPTHS, int(np.sum(volumes >= ABOVE_HEAPS)), len(volumes)}):
            if not 150 <= length <= len(volumes):
                continue
            last, questions = volumes[length - 1], {TOTAL: Question(VOLUME, 1, 1)}
            if last >= 3 * deep:
                questions[DEEPER_ROWS] = Question(COUNT, deep, np.sum(volumes >= deep))
            if last >= ABOVE_HEAPS and entry["n_zero_rows"] and entry["tool"] == "Semrush":
                # An export that reaches 0 has all the tool's rows, and its 10 starts near 5.
                questions[FROM_FIVE] = Question(COUNT, 5, len(volumes))
            yield Case(entry["name"], group, "keyword-tool", volumes[:length], questions)


def deeper_row_cases(data: Path | None) -> Iterator[Case]:
    """More cuts of the same exports, asked for the count from the edge of a lower rung.

    Of the other lists, those with a note are selections and not topics.
    """
    others = [pair for pair in exports(data, "other_lists") if "note" not in pair[0]]
    for entry, histogram in [*exports(data, "topics"), *others]:
        volumes, (rungs, counts) = _rows(histogram), histogram.T
        edges, ranks = np.sqrt(rungs[:-1] * rungs[1:]), np.cumsum(counts)
        deepest = np.flatnonzero(rungs[:-1] >= ABOVE_HEAPS)[-1]
        for length in (150, *_DEPTHS):
            if length < ranks[deepest - 1]:
                halfway = np.searchsorted(ranks, np.sqrt(length * ranks[deepest]))
                questions = {
                    name: Question(COUNT, edges[at], ranks[at])
                    for name, at in (("count nearby", halfway), ("count", deepest))
                }
                yield Case(entry["name"], TOPICS, "keyword-tool", volumes[:length], questions)


def site_search_cases(data: Path | None, populations: list[Population]) -> Iterator[Case]:
    """The top of a search log, against all its searches."""
    tops = [(e["name"], e["total"], _rows(table)) for e, table in exports(data, "site_search")]
    for log in (p for p in populations if p.origin == "query-log"):
        tops.append((log.family, log.total_volume.truth, log.top(log.sample.size // 4)))
    for family, total, volumes in tops:
        for length in (100, 300, 1000, 3000):
            if length <= len(volumes) and volumes[length - 1] >= 4:
                questions = {"volume": Question(VOLUME, 1, total)}
                yield Case(family, "site search", "query-log", volumes[:length], questions)


def spread_over_depths(totals: Floats) -> Floats:
    """The largest estimate over the smallest, and bounds that hold 1 if all intervals overlap."""
    estimates, low, high = totals.T
    shared = np.sqrt(low.max() * high.min())
    return np.array([estimates.max() / estimates.min(), low.max() / shared, high.min() / shared])
