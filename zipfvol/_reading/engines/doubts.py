"""Signs, in an engine's histogram and its first rows, that some rows of a list are no items.

Only the rows in their order can settle that. These checks are wider than the rules in `rows/`,
as a false alarm costs only the time to fetch the rows.
"""

from __future__ import annotations

import numpy as np

from ..._notices import Notice
from ..._numerics.sample import Floats
from ..._text import quoted
from ..cells.numbers import UNREADABLE
from ..rows.ledger import FOOTER, NO_KEYWORD, REMAINDER, SUBTOTAL, TOTAL
from ..rows.listing import BLANK_SHARE_THAT_MATTERS
from ..rows.sums import EXACT, LABELLED_TOLERANCE, MAX_GROUPS, MIN_BARE_SUM, N_LARGEST, group_edge
from ..rows.total_words import ends_in_total, is_only_total
from .counting import Tie

_N_TOTALS = 3  # a total would be among this many of the largest rows
_LEVELS = np.array([2, 3, 4])  # a list's sum is so many times its own, with each level of totals
_SHARE_OF_TOTALS = 0.2  # of that sum, which each such level exceeds


def obstacle(ties: list[Tie], has_unexplained_repeats: bool) -> str | None:
    """Why the histogram cannot stand for the list, and what the user can do about it."""
    kept = [tie for tie in ties if not tie.reason]
    if not kept:
        return "No item has a volume above zero."
    listed, unnamed = _volume(kept), _volume([tie for tie in ties if tie.reason == NO_KEYWORD])
    is_sum = abs(2 * kept[0].volume - listed) <= LABELLED_TOLERANCE * listed / 2
    if is_sum or any(is_only_total(t.name) or ends_in_total(t.name) for t in kept[:_N_TOTALS]):
        return "One of its largest rows looks like a total. Filter that row out."
    if unnamed > BLANK_SHARE_THAT_MATTERS * (listed + unnamed):
        return "Rows with no item hold much of its volume, and may be totals. Filter them out."
    if any(tie.reason == UNREADABLE for tie in ties):
        return "Some volumes are negative or not numbers. Filter those rows out."
    if has_unexplained_repeats:
        return Notice("Some items have several rows.", "Set {repeats} to 'add' or 'largest'.")
    return None


def doubt(ties: list[Tie], first_volumes: Floats) -> str | None:
    """What may be no item, though it may as well be one. The list has no `obstacle`."""
    kept = [tie for tie in ties if not tie.reason]
    listed = _volume(kept)
    if _SHARE_OF_TOTALS * listed < sum(tie.undivided for tie in kept) < listed:
        return "Some rows may be totals over all days or devices."
    if _has_subtotals_on_top(kept) or _starts_with_subtotals(first_volumes[first_volumes > 0]):
        return "Some rows hold the sum of others, and may be subtotals."
    totals = [tie for tie in kept if tie.mark in (TOTAL, SUBTOTAL)]
    if _volume(totals) < _SHARE_OF_TOTALS * listed:
        totals = [tie for tie in totals if tie.mark == SUBTOTAL and tie.volume > 1]
    for tie in (*totals, *_footers(kept), *_remainders(ties)):
        return f"The row {quoted(tie.name)} may be the sum of other rows, and not an item."
    return None


def _volume(ties: list[Tie]) -> float:
    return sum(tie.volume * tie.n_items for tie in ties)


def _has_subtotals_on_top(kept: list[Tie]) -> bool:
    """The subtotals of a few large groups are the largest rows."""
    volumes, counts = np.array([(tie.volume, tie.n_items) for tie in kept[:MAX_GROUPS]]).T
    sums = np.cumsum(volumes * counts)[volumes >= MIN_BARE_SUM]
    return bool(np.isclose(np.outer(sums, _LEVELS), _volume(kept), rtol=EXACT).any())


def _starts_with_subtotals(volumes: Floats) -> bool:
    """Whether the first rows fall into groups that each follow their sum, or each precede it."""
    sums, rows = np.append(0, np.cumsum(volumes)), np.arange(len(volumes))
    after, before = (group_edge(volumes, sums, rows, step) for step in (1, -1))
    # Each span is a group with its sum. Pairs of equal neighbours would prove nothing.
    for starts, stops in ((rows, after), (before, rows + 1)):
        is_span = (starts >= 0) & (stops - starts > 2)
        reached = set(range(_N_TOTALS))  # the rows at which the next group may start
        for start, stop in zip(starts[is_span].tolist(), stops[is_span].tolist(), strict=True):
            if start in reached:
                reached.add(stop)
        if (stop := max(reached)) >= _N_TOTALS and sums[stop] >= 2 * MIN_BARE_SUM:
            return True
    return False


def _footers(kept: list[Tie]) -> list[Tie]:
    """A list of words has "max" and "average" too, but not with the figures of those names."""
    items = [(tie.volume, tie.n_items) for tie in kept if tie.mark != FOOTER]
    volumes, counts = np.array(items or [(0, 1)]).T
    median = np.quantile(volumes, 0.5, weights=counts, method="inverted_cdf")
    statistics = [volumes[0], volumes[-1], counts.sum(), volumes @ counts / counts.sum(), median]
    named = (tie for tie in kept if tie.mark == FOOTER)
    return [
        tie
        for tie in named
        if not tie.name.islower() or any(abs(tie.volume - each) < 1 for each in statistics)
    ]


def _remainders(ties: list[Tie]) -> list[Tie]:
    """It has "other" and "rest" as well, in lower case and not among its very largest."""
    named = ((at, tie) for at, tie in enumerate(ties) if REMAINDER in (tie.mark, tie.reason))
    return [tie for at, tie in named if at < N_LARGEST or not (tie.name.islower() or tie.reason)]
