"""Lists that were read each by itself, described as one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._notices import about
from .._numerics.evidence import Evidence
from .._text import printable
from .cells.labels import Labels, joined
from .data import VolumeData, histogram_of, keywords_of
from .filters import Removal
from .merger import common
from .scope import Scope


def side_by_side(parts: list[VolumeData]) -> VolumeData:
    volumes, counts = np.concatenate(list(map(histogram_of, parts)), axis=1)
    repeated = sum(part.variant_share * part.observed_volume for part in parts)
    keywords = [labels for labels in map(keywords_of, parts) if isinstance(labels, Labels)]
    return replace(
        parts[0],
        histogram=(volumes, counts),
        keywords=joined(keywords) if len(keywords) == len(parts) else None,  # type: ignore[arg-type]
        files=tuple(part.files[0] for part in parts),
        dropped=dict(sum((Counter(part.dropped) for part in parts), Counter[str]())),
        variant_share=repeated / float(volumes @ counts),
        unit=common([part.unit for part in parts]),
        warnings=tuple(warning for part in parts for warning in part.warnings),
        total_volume=None,
        noun=common([part.noun for part in parts]) or "items",
        _clues=Evidence(),
        _scope=Scope(),
        _names=None,
        _removal=_together([part._removal for part in parts if part._removal]),
        _prices=None,
        _notes=tuple(about(p.files[0]["name"], note) for p in parts for note in p._notes),
    )


def _together(removals: list[Removal]) -> Removal | None:
    if not removals:
        return None
    figures = ((each.n_rows, each.volume, each.n_items_before) for each in removals)
    return Removal(removals[0].filter, *map(sum, zip(*figures, strict=True)))


def warnings_by_file(
    warnings: Sequence[Sequence[str]], paths: Sequence[str], names: Sequence[str]
) -> list[str]:
    """Each starts with its file's name, unless it has the path already."""
    return [
        each if each.startswith(printable(path)) else about(name, each)
        for of_file, path, name in zip(warnings, paths, names, strict=True)
        for each in of_file
    ]
