"""Several files' entries, one after another."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..._numerics.rounding.schemes import recognise
from ..._numerics.sample import make_sample
from ..cells.labels import Labels, joined
from ..rows.entries import Entries, Values
from ..schema.roles import Field

_ALIKE_UP_TO = 60  # the tools round alike below this, so a list of small volumes tells nothing


def join(parts: Sequence[Entries], are_events: bool) -> Entries:
    """One file's entries after another's. Those with keywords come first."""
    if len(parts) == 1:
        return parts[0]
    parts = sorted(parts, key=lambda part: part.keywords is None)
    warnings = [warning for part in parts for warning in part.warnings]
    if parts[-1].keywords is None:
        warnings.append(
            "One file has no keywords, so any items that it shares with another file are counted "
            "twice."
        )
    if not are_events and len(roundings := _roundings(parts)) > 1:
        warnings.append(
            f"The files are rounded in different ways ({', '.join(roundings)}), which one fit "
            "cannot allow for. Estimate each kind by itself."
        )
    fields = dict.fromkeys(name for part in parts for name in part.carried)
    return Entries(
        keywords=joined(part.keywords for part in parts),
        volumes=np.concatenate([part.volumes for part in parts]),
        counts=np.concatenate([part.weights for part in parts]),
        carried={name: _joined_column(parts, name) for name in fields},
        has_ranges=any(part.has_ranges for part in parts),
        dropped=sum((part.dropped for part in parts), Counter[str]()),
        warnings=warnings,
    )


def _roundings(parts: Sequence[Entries]) -> list[str]:
    samples = (make_sample(part.volumes, part.counts) for part in parts)
    return sorted({recognise(s).name for s in samples if len(s.at_least(_ALIKE_UP_TO).values) > 2})


def _joined_column(parts: Sequence[Entries], name: Field) -> Values:
    """A file without the column has blanks in it."""
    columns = [(part.carried.get(name), len(part.volumes)) for part in parts]
    if any(isinstance(values, Labels) for values, _ in columns):
        return joined(v if isinstance(v, Labels) else Labels([""] * size) for v, size in columns)
    return np.concatenate([np.full(size, np.nan) if v is None else v for v, size in columns])
