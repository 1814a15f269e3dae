"""The arithmetic behind totals.py: rows that hold the sum or a statistic of others."""

from __future__ import annotations

from collections.abc import Callable
from itertools import islice, product

import numpy as np

from ..._numerics.sample import Floats, Indices
from ..cells.addresses import is_address_or_host
from ..schema.names import plain
from .ledger import FOOTER, SUBTOTAL, TOTAL
from .total_words import STATISTIC_WORDS, TOTAL_WORDS, ends_in_total, has_total_word, is_only_total

EXACT = 1e-9
LABELLED_TOLERANCE = 0.02  # a labelled total may be of rounded figures
_MIN_ROWS_FOR_BARE_SUM = 10  # among fewer, one volume is the sum of the others by chance
MIN_BARE_SUM = 500  # among small counts, so is the top one or a run of them
_MAX_TOP_ROWS, _MAX_BOTTOM_ROWS = 3, 6
MAX_GROUPS = 2000  # bounds the time that a list of periodic volumes can take
N_LARGEST = 20  # rows examined for a total's label
NAMES_JUDGED = 50  # enough to see how the items are written
_MIN_PEAKS = 1 / 3  # of real subtotals, this share at least exceed the rows on both sides
_YEARS = (1990, 2100)

Label = Callable[[int], str | None]  # of a row; None where the list has no labels


def find_sums(volumes: Floats, label: Label, last_break: int) -> dict[int, str]:
    """The reason for each row that is no item. `volumes` must all be positive.

    `last_break` is the first row after the list's only gap, or 0.
    """
    found = _by_arithmetic(volumes, label)
    for search in (_labelled_subtotals, _labelled_totals):
        rest = _without(volumes, found)
        found |= search(rest, label)
    return found | _footers(volumes, _without(volumes, found), label, last_break)


def _without(volumes: Floats, found: dict[int, str]) -> Floats:
    if not found:
        return volumes
    rest = volumes.copy()
    rest[list(found)] = 0
    return rest


def _by_arithmetic(volumes: Floats, label: Label) -> dict[int, str]:
    """Rows at the ends that hold the sum of those between, which may have subtotals."""
    sums, size = np.append(0, np.cumsum(volumes)), len(volumes)
    for n_top, n_bottom in product(range(_MAX_TOP_ROWS + 1), range(_MAX_BOTTOM_ROWS + 1)):
        start, stop = n_top, size - n_bottom
        if stop - start < 2:
            continue
        top, bottom = range(start), range(stop, size)
        for subtotals in (*_subtotal_chains(volumes, sums, start, stop), []):
            total = sums[stop] - sums[start] - volumes[subtotals].sum()
            totals = [at for at in (*top, *bottom) if abs(volumes[at] - total) <= EXACT * total]
            summaries, n_items = totals + subtotals, stop - start - len(subtotals)
            # Each margin needs a total of its own, or a real head would match some run by chance.
            if not summaries or any(rows and not {*rows} & {*totals} for rows in (top, bottom)):
                continue
            is_labelled = all(label(at) == "" or has_total_word(label(at)) for at in summaries)
            is_long = n_items >= max(_MIN_ROWS_FOR_BARE_SUM, 2 * len(subtotals))
            may_be_chance = total < MIN_BARE_SUM and (len(top) == 1 or bool(subtotals))
            is_telling = is_long and not may_be_chance
            if is_labelled or (is_telling and _stand_out(volumes, label, totals, subtotals)):
                items = np.delete(volumes[start:stop], np.array(subtotals, dtype=int) - start)
                footers = [at for at in bottom if is_statistic(volumes[at], items)]
                found = dict.fromkeys(footers, FOOTER) | dict.fromkeys(subtotals, SUBTOTAL)
                if len(top) <= len(totals):
                    return found | dict.fromkeys(totals, TOTAL)
    return {}


def is_plainly_marked(label: str | None) -> bool:
    """Whether a row's label, or its lack of one, says total. The keyword "total wine" does not."""
    is_capitalised = has_total_word(label) and not (label or "").islower()
    return label == "" or is_capitalised or is_only_total(label)


def _stand_out(volumes: Floats, label: Label, totals: list[int], subtotals: list[int]) -> bool:
    """In a sorted list, runs of rows add up by chance. So a sum needs an odd name or place."""
    summaries = {*totals, *subtotals}
    items = islice((at for at in range(len(volumes)) if at not in summaries), NAMES_JUDGED)
    names = [label(at) or "" for at in items]
    if all(_is_odd(label(at), names) for at in subtotals or totals):
        return True
    if subtotals:
        inner = np.array([at for at in subtotals if 0 < at < len(volumes) - 1], dtype=int)
        is_peak = volumes[inner] > np.maximum(volumes[inner - 1], volumes[inner + 1])
        return bool(is_peak.sum() >= _MIN_PEAKS * len(subtotals))
    steps = np.diff(volumes)
    is_unnamed_twice = len(totals) > 1 and not any(names)  # chance does not give one sum twice
    return is_unnamed_twice or bool(np.any(steps > 0) and np.any(steps < 0))


def _is_odd(label: str | None, names: list[str]) -> bool:
    """Whether it is a word among addresses, or has a capital among names that have none."""
    if label is None:
        return False
    kinds = (is_address_or_host, lambda name: name == name.lower())
    return is_plainly_marked(label) or any(
        all(map(kind, names)) and not kind(label) for kind in kinds
    )


def _subtotal_chains(volumes: Floats, sums: Floats, start: int, stop: int) -> list[list[int]]:
    """Ways to split the rows into two or more groups, each after its sum or each before it."""
    chains = []
    for step, at, end in ((1, start, stop), (-1, stop - 1, start - 1)):
        chain: list[int] = []
        while start <= at < stop and len(chain) < MAX_GROUPS:
            edge = group_edge(volumes, sums, np.array(at), step)
            # Pairs of equal neighbours, as in a heap, prove nothing.
            is_mostly_pairs = bool(chain) and abs(at - chain[0]) < 3 * len(chain)
            if edge < 0 or (is_mostly_pairs and len(chain) > _MIN_ROWS_FOR_BARE_SUM):
                break
            chain.append(at)
            at = int(edge) if step > 0 else int(edge) - 1
        if at == end and len(chain) > 1:
            chains.append(chain)
    return chains


def group_edge(volumes: Floats, sums: Floats, rows: Indices, step: int) -> Indices:
    """Where the run of rows after (1) or before (-1) each row adds up to it, or -1."""
    goals = sums[rows + (step > 0)] + step * volumes[rows]
    tolerance = EXACT * volumes[rows]
    edges = np.minimum(np.searchsorted(sums, goals - tolerance), len(sums) - 1)
    return np.where(np.abs(sums[edges] - goals) <= tolerance, edges, -1)


def _labelled_subtotals(volumes: Floats, label: Label) -> dict[int, str]:
    """Subtotals of only some groups need a label as well as the sum."""
    if len(volumes) < 3:
        return {}
    sums, pairs = np.append(0, np.cumsum(volumes)), volumes[1:] + volumes[:-1]
    found: dict[int, str] = {}
    for step, rows in (
        (1, np.flatnonzero((volumes[:-2] >= pairs[1:]) & (pairs[1:] > 0))),
        (-1, np.flatnonzero((volumes[2:] >= pairs[:-1]) & (pairs[:-1] > 0)) + 2),
    ):
        rows = rows[group_edge(volumes, sums, rows, step) >= 0]
        found |= {at: SUBTOTAL for at in rows.tolist() if ends_in_total(label(at))}
    return found


def largest_rows(volumes: Floats) -> list[int]:
    n_largest = min(N_LARGEST, len(volumes))
    return np.argpartition(volumes, -n_largest)[-n_largest:].tolist() if n_largest else []


def _labelled_totals(volumes: Floats, label: Label) -> dict[int, str]:
    """Totals that are not the exact sum: of rounded figures, or of unlisted items too."""
    labelled = [at for at in largest_rows(volumes) if has_total_word(label(at)) and volumes[at]]
    rest = volumes.sum() - volumes[[at for at in labelled if is_only_total(label(at))]].sum()
    found = {}
    for at in labelled:
        is_bare = is_only_total(label(at))
        others = rest if is_bare else rest - volumes[at]
        if others > 0 and volumes[at] >= others * (1 - LABELLED_TOLERANCE):
            is_near = volumes[at] <= others * (1 + LABELLED_TOLERANCE)
            # A tool writes its keywords in lower case, and the first may be the company "total".
            is_keyword = at == 0 and (label(at) or "").islower()
            if is_near or (is_bare and not is_keyword):
                found[at] = TOTAL
    return found


def is_statistic(volume: float, items: Floats) -> bool:
    exact = (items.max(), items.min(), len(items))
    return volume in exact or any(abs(volume - f(items)) < 1 for f in (np.mean, np.median))


def _footers(volumes: Floats, rest: Floats, label: Label, last_break: int) -> dict[int, str]:
    """The last rows, where they are labelled as statistics or stand apart and are unlike items."""
    size = len(volumes)
    start = last_break if 0 < size - last_break <= _MAX_BOTTOM_ROWS else size
    is_apart = start < size
    while start > 0 and plain(label(start - 1) or "") in (*STATISTIC_WORDS, *TOTAL_WORDS):
        start -= 1
    items = rest[:start][rest[:start] > 0] if start < size else rest[:0]
    if len(items) < _MIN_ROWS_FOR_BARE_SUM:
        return {}

    def is_footer(at: int) -> bool:
        text = label(at) or ""
        if plain(text) in STATISTIC_WORDS:
            return is_apart or is_statistic(volumes[at], items)
        is_year = _YEARS[0] <= volumes[at] <= _YEARS[1] and volumes[at] % 100 > 0
        is_mean = abs(volumes[at] - items.mean()) < 1
        return is_apart and at >= last_break and (is_year or is_mean or text.endswith(":"))

    return {at: FOOTER for at in range(start, size) if rest[at] and is_footer(at)}
