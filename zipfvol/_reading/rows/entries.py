"""Entries, the result of this stage."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace

import numpy as np

from ..._numerics.sample import Floats
from ..cells.labels import Labels
from ..schema.roles import Field, Role
from .ledger import Mask

Values = Labels | Floats  # texts, or numbers with NaN where a row has none


@dataclass
class Entries:
    keywords: Labels | None
    volumes: Floats
    counts: Floats | None = None  # items a row, in a histogram
    carried: dict[Field, Values] = field(default_factory=dict)  # the other columns asked for
    has_ranges: bool = False
    dropped: Counter[str] = field(default_factory=Counter)
    warnings: list[str] = field(default_factory=list)

    def texts(self, role: Role) -> list[Labels]:
        return [v for (of, _), v in self.carried.items() if of is role and isinstance(v, Labels)]

    def numbers(self, role: Role) -> list[Floats]:
        columns = (values for (of, _), values in self.carried.items() if of is role)
        return [values for values in columns if not isinstance(values, Labels)]

    @property
    def weights(self) -> Floats:
        """The number of items that each row stands for."""
        return np.ones(len(self.volumes)) if self.counts is None else self.counts

    @property
    def groups(self) -> Labels | None:
        return next(iter(self.texts(Role.GROUP)), None)

    @property
    def names(self) -> Labels | None:
        """Each row's item; or one of its items, in a histogram that an engine counted."""
        return self.keywords or next(iter(self.texts(Role.ITEM)), None)

    def selected(self, is_kept: Mask) -> Entries:
        return replace(
            self,
            keywords=None if self.keywords is None else self.keywords.selected(is_kept),
            volumes=self.volumes[is_kept],
            counts=None if self.counts is None else self.counts[is_kept],
            carried={
                name: values.selected(is_kept) if isinstance(values, Labels) else values[is_kept]
                for name, values in self.carried.items()
            },
        )
