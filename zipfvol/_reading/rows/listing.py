"""From a counted list to its items and volumes, with a reason for every row that is dropped."""

from __future__ import annotations

import numpy as np

from ..._numerics.sample import Floats
from ..._text import first_few, quoted
from ..cells.numbers import BELOW_FLOOR, BLANK, UNREADABLE
from ..formats.aggregations import DOCUMENTS, UNLISTED_DOCUMENTS
from ..formats.grid import Grid, text_of
from ..options import Options
from ..schema.roles import Layout, Role
from .accounting import unaccounted_lines
from .collecting import Collector
from .entries import Entries
from .ledger import ZERO, Ledger
from .remainders import Remainder
from .totals import SetAside, TotalsFinder, drop_totals_without_figures
from .unreadable import report_unreadable

BLANK_SHARE_THAT_MATTERS = 0.05


def read_entries(
    grid: Grid, layout: Layout, options: Options, carry: frozenset[Role] = frozenset()
) -> tuple[Entries, SetAside]:
    """The entries carry the columns that the user named, and those of the roles in `carry`."""
    wanted = {Role.GROUP, Role.FILTER, Role.PRICE, Role.CURRENCY, *carry}
    # Where an item's rows are copies, none of them is the sum of the others.
    of_totals = set() if layout.repeats == "copies" else {Role.DIMENSION, Role.ANONYMISED}
    cells = Collector(grid, layout, options, [role for role in Role if role in wanted | of_totals])
    numbers = cells.volumes.finish()
    ledger = Ledger(numbers.values, cells.dropped)
    drop_totals_without_figures(numbers, ledger)
    unreadable = np.flatnonzero(numbers.rows_with(UNREADABLE) & ledger.is_kept)
    for reason in (BLANK, BELOW_FLOOR, UNREADABLE):
        ledger.drop(numbers.rows_with(reason), reason)
    ledger.drop(numbers.values == 0, ZERO)

    rows = Entries(
        keywords=cells.labels if layout.columns(Role.ITEM) else None,
        volumes=numbers.values,
        carried=cells.carrier.finish(),
        has_ranges=numbers.has_ranges,
        dropped=ledger.dropped,
    )
    set_aside = SetAside()
    finder = TotalsFinder(rows, cells.captions, layout.source, ledger)
    if layout.columns(Role.ITEM_COUNT):
        rows.counts = _whole_counts(cells, ledger)
    elif grid.unlisted_documents is not None and layout.volume_name == DOCUMENTS:
        set_aside = finder.run_on_buckets(Remainder(grid.unlisted_documents, UNLISTED_DOCUMENTS))
    else:
        set_aside = finder.run(cells.breaks)
    rows.carried = {name: values for name, values in rows.carried.items() if name[0] in wanted}
    entries = rows.selected(ledger.is_kept)

    n_rows = layout.first_row + len(entries.volumes) + ledger.dropped.total()
    entries.dropped.update(grid.skipped.reasons)
    entries.warnings = [
        *cells.warnings,
        *report_unreadable(
            unreadable, numbers, ledger.is_kept, cells.row_numbers, layout.volume_name
        ),
        *unaccounted_lines(grid, n_rows),
        *_report_blanks(set_aside, float(entries.volumes.sum()), layout),
        *_report_sums(set_aside.by_sum_alone),
    ]
    return entries, set_aside


def _whole_counts(cells: Collector, ledger: Ledger) -> Floats:
    numbers = cells.counts.finish()
    for at in np.flatnonzero(ledger.is_kept & (numbers.or_nan() % 1 != 0))[:1]:
        code = numbers.codes[at]
        cell = text_of(numbers.cells[code] if code else float(numbers.values[at]))
        raise ValueError(
            f"The count in row {cells.row_numbers[at]} is {repr(cell) if cell else 'blank'}, not a "
            "whole number."
        )
    ledger.drop(numbers.values == 0, "zero count")
    return numbers.values


def _report_sums(labels: list[str]) -> list[str]:
    if not labels:
        return []
    return [
        "Rows that hold the sum of other rows were left out as totals, though their labels do not "
        f"plainly say so: {first_few(labels, quoted)}. If they are items, sort the list by "
        "volume, and name them as the other items are named."
    ]


def _report_blanks(rest: SetAside, listed: float, layout: Layout) -> list[str]:
    """Analytics has a row for events with no term. Elsewhere, such rows may have lost theirs."""
    is_expected = layout.source.states_total == "total row" and layout.source.noun == "queries"
    has_own_advice = layout.source.states_total == "chart" and layout.measure
    share = rest.blank / (rest.blank + listed) if rest.blank else 0
    if is_expected or has_own_advice or rest.has_own_sum or share <= BLANK_SHARE_THAT_MATTERS:
        return []
    return [
        f"Rows with nothing in {layout.name_of(Role.ITEM)!r} hold {share:.0%} of the volume, and "
        "were left out. If they belong to the item above, fill that column down."
    ]
