"""One pass over the rows under a header, which sets aside those that are not the list's."""

from __future__ import annotations

import re
from array import array
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from . import limits
from .grid import Batch, Grid, Options, Row, column_of, filled, is_comment, text_of, widths_of
from .labels import Labels
from .layout import NAMES_BOTH, Layout, header_strength, locate_columns
from .number_column import NumberColumn
from .numbers import is_blank, looks_numeric

ANOTHER_TABLE = "another table"
_CUT_SHORT = "the file ends in the middle of this row, and may have been cut short"
_OTHER_SEPARATOR = re.compile(r"[;\t,]\d[\d.]*+(?:[;\t,]|$)")
_NO_LABEL = "--"  # as Google writes an empty cell


class Collector:
    """Holds the cells of the rows that may be items. A misshapen row's volume cell says why."""

    def __init__(self, grid: Grid, layout: Layout, options: Options) -> None:
        self._grid, self._options = grid, options
        self.volumes = NumberColumn(options.decimal, is_whole=layout.measure is not None)
        self.counts = NumberColumn(options.decimal, is_whole=True)
        self.labels, self.groups = Labels(), Labels()
        self.row_numbers = array("i")
        self.breaks: list[int] = []  # how many rows had been kept at each run of empty rows
        self.dropped: Counter[str] = Counter()
        self.cautions: list[str] = []
        self._is_text = grid.format.name in ("delimited text", "Markdown")
        self._use(layout, grid.preview[layout.first_row :])
        self._collect()

    def _use(self, layout: Layout, preview: list[Row]) -> None:
        self._layout, self._width = layout, len(layout.header)
        body = [row for row in preview if len(row) >= self._width and filled(row)]
        # Some exporters end every row, but not the header, with a separator.
        if body and not any(filled(row[self._width :]) for row in body):
            self._width = min(map(len, body))
        self._numeric = [
            at for at in range(self._width) if body and all(map(looks_numeric, column_of(body, at)))
        ]

    def _collect(self) -> None:
        number, has_ended = self._layout.first_row, False
        batches = self._grid.batches(number)
        for batch in batches:
            if not self._add_if_regular(batch, number + 1):
                for at, row in enumerate(batch):
                    if has_ended := self._starts_another_table(row):
                        self.dropped[ANOTHER_TABLE] += len(batch) - at + sum(map(len, batches))
                        break
                    self._add(row, number + at + 1)
            number, last = number + len(batch), batch[-1]
            limits.check_rows(number - 1)
        if self.row_numbers and self.row_numbers[-1] == number and not has_ended:
            self._check_last_row(last, number)

    def _add_if_regular(self, batch: Batch, first_number: int) -> bool:
        """The quick way, for rows of the right width that each have a label and a figure."""
        layout = self._layout
        if layout.volume is None or layout.bounds or widths_of(batch) != {self._width}:
            return False
        labels = self._texts(batch, layout.keyword)
        volumes = column_of(batch, layout.volume)
        has_labels = all(labels or volumes) and _NO_LABEL not in labels
        if not (has_labels and self.volumes.add_if_figures(volumes)):
            return False
        self.labels.extend(labels)
        self.groups.extend(self._texts(batch, layout.group))
        if layout.counts is not None:
            for cell in column_of(batch, layout.counts):
                self.counts.add(cell)
        self.row_numbers.frombytes((first_number + np.arange(len(batch), dtype=np.intc)).tobytes())
        return True

    def _texts(self, batch: Batch, at: int | None) -> list[str]:
        if at is None:
            return []
        return list(map(str.strip if self._is_text else text_of, column_of(batch, at)))

    def _starts_another_table(self, row: Row) -> bool:
        """Whether this is the header, after a gap, of a table that is not more of the list."""
        if not (self.breaks and self.breaks[-1] == len(self.row_numbers) > 0):
            return False
        cells = filled(row)
        if len(cells) < 2 or is_comment(row) or any(looks_numeric(c) or is_blank(c) for c in cells):
            return False
        volume = self._volume_cell(self._padded(row))
        return not (is_blank(volume) or self._relocated(row))

    def _is_repeated_header(self, row: Row) -> bool:
        layout = self._layout
        marks = [layout.header[at] for at in (layout.volume, layout.keyword) if at is not None]
        return bool(marks) and all(mark in map(text_of, row) for mark in marks)

    def _add(self, row: Row, number: int) -> None:
        limits.check_columns(len(row))
        cells = self._padded(row)
        volume = self._volume_cell(cells)
        is_figure = looks_numeric(volume)
        if not is_figure and not filled(row):
            self.dropped["empty row"] += 1
            self._note_break()
        elif (not is_figure or len(row) != self._width) and is_comment(row):
            self.dropped["comment"] += 1
        elif not is_figure and (layout := self._relocated(row)):
            # Joined exports repeat the header, perhaps with other columns.
            self.dropped["repeated header"] += 1
            self._use(layout, [])
        else:
            fault = self._is_text and len(row) != self._width and self._fault(row)
            self._keep(cells, fault or volume, number)

    def _note_break(self) -> None:
        if self.breaks[-1:] != [len(self.row_numbers)]:
            self.breaks.append(len(self.row_numbers))

    def _keep(self, row: Row, volume: Any, number: int) -> None:
        layout = self._layout
        self.volumes.add(volume)
        self.row_numbers.append(number)
        if layout.keyword is not None:
            self.labels.extend([self._label(row, text_of(row[layout.keyword]))])
        if layout.group is not None:
            self.groups.extend([text_of(row[layout.group])])
        if layout.counts is not None:
            self.counts.add(row[layout.counts])

    def _label(self, row: Row, label: str) -> str:
        if self._layout.source.states_total != "other row" or label not in ("", _NO_LABEL):
            return label
        # Google Ads labels its totals in the first column, whichever that is.
        return text_of(row[0]) if ":" in text_of(row[0]) else ""

    def _padded(self, row: Row) -> Row:
        return row if len(row) >= self._width else [*row, *[None] * (self._width - len(row))]

    def _volume_cell(self, row: Row) -> Any:
        layout = self._layout
        cell = None if layout.volume is None else row[layout.volume]
        if layout.bounds is None or not is_blank(cell):
            return cell
        low, high = (row[at] for at in layout.bounds)
        return cell if is_blank(low) and is_blank(high) else f"{text_of(low)} - {text_of(high)}"

    def _relocated(self, row: Row) -> Layout | None:
        layout, header = self._layout, [text_of(cell) for cell in row]
        if header == layout.header:
            return layout
        options = replace(self._options, keyword_column=None, volume_column=None)
        if self._is_repeated_header(row):
            keyword = None if layout.keyword is None else layout.header[layout.keyword]
            volume = self._options.volume_column if layout.bounds else layout.volume_name
            options = replace(options, keyword_column=keyword, volume_column=volume)
        elif layout.keyword is None or header_strength(row, options) < NAMES_BOTH:
            return None
        found = locate_columns(header, [header], options, layout.first_row)
        is_alike = (found.keyword is None, found.counts is None) == (
            layout.keyword is None,
            layout.counts is None,
        )
        return found if is_alike else None

    def _fault(self, row: Row) -> str | None:
        """Why a row with too many or too few cells cannot be trusted, if it cannot."""
        shape = f"{len(row)} cells under {len(self._layout.header)} headers"
        if len(row) > self._width:
            at = self._layout.volume or 0
            is_grouped = re.fullmatch(r"\d{1,3}\n\d{3}", "\n".join(row[at : at + 2]))
            if is_grouped or filled(row[self._width :]):
                return f"{','.join(row[at : at + 2])}: {shape}; is a separator unquoted?"
            return None
        if len(row) == 1 and _OTHER_SEPARATOR.search(row[0]):
            return f"{row[0][-20:]}: another separator; read joined files one by one"
        is_shifted = len(row) > 1 and any(
            not (looks_numeric(row[at]) or is_blank(row[at]))
            for at in self._numeric
            if at < len(row)
        )
        keyword = self._layout.keyword
        has_lost_label = (
            keyword is not None and keyword < len(row) - 1 and looks_numeric(row[keyword])
        )
        if is_shifted or (has_lost_label and keyword not in self._numeric):
            return f"{shape}; is a cell missing?"
        return None

    def _check_last_row(self, row: Row, number: int) -> None:
        volume = self._layout.volume
        is_cut = self._grid.lacks_last_line_end and len(row) < len(self._layout.header)
        preview = self._grid.preview[self._layout.first_row : -1]
        is_ragged = any(1 < len(each) < len(self._layout.header) for each in preview)
        if is_cut and not is_ragged and len(row) > 1 and volume is not None:
            if volume == len(row) - 1:
                self.volumes.replace_last(_CUT_SHORT)
            else:
                self.cautions.append(f"Row {number}: {_CUT_SHORT}.")
