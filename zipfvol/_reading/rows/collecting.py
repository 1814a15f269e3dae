"""One pass over the rows under a header, which sets aside those that are not the list's."""

from __future__ import annotations

from array import array
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .. import limits
from ..cells.dates import is_date
from ..cells.labels import Labels
from ..cells.numbers import is_blank, looks_numeric
from ..formats.grid import (
    COMMENT,
    Batch,
    Grid,
    Row,
    column_of,
    filled,
    is_comment,
    padded,
    text_of,
    texts_of,
    widths_of,
)
from ..formats.hints import NAMES_BOTH, NAMES_VOLUME
from ..options import Options
from ..schema.columns import is_like_a_header
from ..schema.header import header_strength
from ..schema.layout import find_layout
from ..schema.roles import Layout, Role
from .carrying import Carrier
from .ledger import ANOTHER_TABLE, REPEATED_HEADER
from .number_column import NumberColumn
from .shapes import Shape
from .totals import caption_of

_CUT_SHORT = "the file ends in the middle of this row, and may have been cut short"
_FEW_ROWS = 64
_NO_LABEL = "--"  # as Google Ads writes an empty cell


class Collector:
    """Holds the cells of the rows that may be items. A misshapen row's volume cell says why."""

    def __init__(self, grid: Grid, layout: Layout, options: Options, roles: Iterable[Role]) -> None:
        self._grid, self._options = grid, options
        self._layout, self._shape = layout, Shape(layout, grid.preview[layout.first_row :])
        self.volumes = NumberColumn(options.decimal, is_whole=layout.measure is not None)
        self.counts = NumberColumn(options.decimal, is_whole=True)
        self.labels = Labels()
        self.captions: dict[int, str] = {}  # of rows without a label
        self.carrier = Carrier(layout, roles, grid.format, options.decimal)
        self.row_numbers = array("i")
        self.breaks: list[int] = []  # how many rows had been kept at each run of empty rows
        self.dropped: Counter[str] = Counter()
        self.warnings: list[str] = []
        self._is_in_another_table = False
        self._undated_other_rows = array("i")
        self._collect()

    def _collect(self) -> None:
        number = self._layout.first_row
        for batch in self._grid.batches(number):
            self._add_batch(batch, number + 1)
            number, last = number + len(batch), batch[-1]
            limits.check_rows(number - 1)
        if self.row_numbers and self.row_numbers[-1] == number:
            self._check_last_row(last, number)
        if len(others := self._undated_other_rows) > len(self.row_numbers):
            self.warnings.append(
                f"From row {others[0]}, {len(others):,} rows under another header were not read. "
                "If they are the list, save them by themselves."
            )

    def _add_batch(self, batch: Batch, first_number: int) -> None:
        """One odd row sends only its neighbours the slow way."""
        if not self._is_in_another_table and self._add_if_regular(batch, first_number):
            return
        rows = list(batch)
        if len(rows) > _FEW_ROWS:
            for start in range(0, len(rows), _FEW_ROWS):
                self._add_batch(rows[start : start + _FEW_ROWS], first_number + start)
        else:
            for number, row in enumerate(rows, first_number):
                self._add(row, number)

    def _add_if_regular(self, batch: Batch, first_number: int) -> bool:
        """The quick way, for rows of the right width that each have a figure or a label."""
        at = self._layout.column(Role.VOLUME)
        if at is None or self._layout.columns(Role.BOUNDS):
            return False
        if widths_of(batch) != {self._shape.width}:
            return False
        labels, volumes = self._labels(batch), column_of(batch, at)
        is_filled = all(labels or volumes) or (
            labels and all(label or volume for label, volume in zip(labels, volumes, strict=True))
        )
        if not (is_filled and self.volumes.add_if_figures(volumes)):
            return False
        self._keep(batch, labels)
        self.row_numbers.frombytes((first_number + np.arange(len(batch), dtype=np.intc)).tobytes())
        return True

    def _labels(self, batch: Batch) -> list[str]:
        if (at := self._layout.column(Role.ITEM)) is None:
            return []
        labels = texts_of(column_of(batch, at), self._grid.format)
        if self._layout.source.states_total == "other row" and _NO_LABEL in labels:
            return ["" if label == _NO_LABEL else label for label in labels]
        return labels

    def _keep(self, batch: Batch, labels: list[str]) -> None:
        """All but the volumes."""
        layout = self._layout
        if not all(labels):
            for at in (at for at, label in enumerate(labels) if not label):
                if caption := caption_of(batch[at], layout):
                    self.captions[len(self.labels) + at] = caption
        self.labels.extend(labels)
        self.carrier.add(batch, layout)
        if (counts := layout.column(Role.ITEM_COUNT)) is not None:
            self.counts.extend(column_of(batch, counts))

    def _add(self, row: Row, number: int) -> None:
        limits.check_columns(len(row))
        cells = padded(row, self._shape.width)
        volume = self._volume_cell(cells)
        is_figure, is_misshapen = looks_numeric(volume), len(row) != self._shape.width
        if not is_figure and (layout := self._relocated(row)):
            # Joined exports repeat the header, perhaps with other columns.
            self.dropped[REPEATED_HEADER] += 1
            self._is_in_another_table = False
            if layout is not self._layout:
                self._layout, self._shape = layout, Shape(layout, [])
        elif self._is_in_another_table or (not is_figure and self._is_a_header(row, volume)):
            self.dropped[ANOTHER_TABLE] += 1
            self._is_in_another_table = True
            if filled(row) and not is_date(row[0]):
                self._undated_other_rows.append(number)
        elif not is_figure and not filled(row):
            self.dropped["empty row"] += 1
            if not self._is_after_a_gap():
                self.breaks.append(len(self.row_numbers))
        elif (not is_figure or is_misshapen) and is_comment(row):
            self.dropped[COMMENT] += 1
        else:
            fault = self._grid.format.is_text and is_misshapen and self._shape.fault(row)
            self.volumes.add(fault or volume)
            self._keep([cells], self._labels([cells]))
            self.row_numbers.append(number)

    def _is_after_a_gap(self) -> bool:
        return self.breaks[-1:] == [len(self.row_numbers)]

    def _is_a_header(self, row: Row, volume: Any) -> bool:
        """Of another table: texts alone, which follow a gap or name a volume."""
        if not self.row_numbers or is_comment(row) or not is_like_a_header(row):
            return False
        if self._is_after_a_gap():
            return not is_blank(volume) or header_strength(row, self._options) >= NAMES_VOLUME
        item = self._layout.column(Role.ITEM)
        others = [cell for at, cell in enumerate(row) if at != item]
        return not is_blank(volume) and header_strength(others, self._options) >= NAMES_VOLUME

    def _volume_cell(self, row: Row) -> Any:
        at, bounds = self._layout.column(Role.VOLUME), self._layout.columns(Role.BOUNDS)
        cell = None if at is None else row[at]
        if not bounds or not is_blank(cell):
            return cell
        low, high = (row[at] for at in bounds)
        return cell if is_blank(low) and is_blank(high) else f"{text_of(low)} - {text_of(high)}"

    def _relocated(self, row: Row) -> Layout | None:
        """The layout under this row, if it is a header of more of the same list."""
        layout, header = self._layout, [text_of(cell) for cell in row]
        if header == layout.header:
            return layout
        item, volume = (layout.name_of(role) or None for role in (Role.ITEM, Role.VOLUME))
        options = replace(self._options, header_row=1, keyword_column=None, volume_column=None)
        if (item or volume) and all(name in header for name in (item, volume) if name):
            volume = None if layout.columns(Role.BOUNDS) else volume
            options = replace(options, keyword_column=item, volume_column=volume)
        elif item is None or header_strength(row, options) < NAMES_BOTH:
            return None
        found = find_layout(Grid([[header]], self._grid.format), options)
        return found if _kind(found) == _kind(layout) else None

    def _check_last_row(self, row: Row, number: int) -> None:
        volume, width = self._layout.column(Role.VOLUME), len(self._layout.header)
        is_cut = self._grid.lacks_last_line_end and len(row) < width
        preview = self._grid.preview[self._layout.first_row : -1]
        is_ragged = any(1 < len(each) < width for each in preview)
        if is_cut and not is_ragged and len(row) > 1 and volume is not None:
            if volume == len(row) - 1:
                self.volumes.replace_last(_CUT_SHORT)
            else:
                self.warnings.append(f"Row {number}: {_CUT_SHORT}.")


def _kind(layout: Layout) -> tuple[bool, ...]:
    """Tables that differ in any of this are not one list."""
    has_items, has_counts = (bool(layout.columns(role)) for role in (Role.ITEM, Role.ITEM_COUNT))
    return has_items, has_counts, layout.source.noun == "pages"
