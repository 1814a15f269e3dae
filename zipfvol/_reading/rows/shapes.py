"""Rows of text with too many or too few cells."""

from __future__ import annotations

import re
from functools import cached_property

from ..cells.numbers import is_blank, looks_numeric
from ..formats.grid import Row, column_of, filled
from ..schema.roles import Layout, Role

_OTHER_SEPARATOR = re.compile(r"[;\t,]\d[\d.]*+(?:[;\t,]|$)")
_MOSTLY = 0.9


class Shape:
    """What the first rows under a header show of a sound one."""

    def __init__(self, layout: Layout, preview: list[Row]) -> None:
        self._layout, self.width = layout, len(layout.header)
        body = [row for row in preview if len(row) >= self.width and filled(row)]
        # Some exporters end every row, but not the header, with a separator.
        if body and not any(filled(row[self.width :]) for row in body):
            self.width = min(map(len, body))
        self._body = [row for row in body if len(row) == self.width]

    def fault(self, row: Row) -> str | None:
        """Why a row of another width cannot be trusted, if it cannot."""
        shape = f"{len(row)} cells under {len(self._layout.header)} headers"
        item = self._layout.column(Role.ITEM)
        if len(row) > self.width:
            at = self._layout.column(Role.VOLUME) or 0
            further = filled(row[self.width :])
            # Nothing spilled from an empty label, so a text after the last column is its caption.
            is_caption = item is not None and not row[item] and not any(map(looks_numeric, further))
            is_grouped = re.fullmatch(r"\d{1,3}\n\d{3}", "\n".join(row[at : at + 2]))
            if is_grouped or (further and not is_caption) or self._is_shifted(row):
                return f"{','.join(row[at : at + 2])}: {shape}; is a separator unquoted?"
            return None
        if len(row) == 1:
            other = f"{row[0][-20:]}: another separator; read joined files one by one"
            return other if _OTHER_SEPARATOR.search(row[0]) else None
        has_lost_label = item is not None and item < len(row) - 1 and looks_numeric(row[item])
        if self._is_shifted(row) or (has_lost_label and item not in self._numeric):
            return f"{shape}; is a cell missing?"
        return None

    def _is_shifted(self, row: Row) -> bool:
        cells = (row[at] for at in self._numeric if at < len(row))
        return not all(looks_numeric(cell) or is_blank(cell) for cell in cells)

    @cached_property
    def _numeric(self) -> list[int]:
        def is_numeric(at: int) -> bool:
            given = [cell for cell in column_of(self._body, at) if not is_blank(cell)]
            return sum(map(looks_numeric, given)) >= _MOSTLY * len(given) > 0

        return list(filter(is_numeric, range(self.width)))
