"""Files that were fitted each by itself, seen as a whole."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from .._numerics.evidence import Evidence
from .._reading.cells.labels import Labels, joined
from .._reading.data import VolumeData, keywords_of
from .._reading.merger import common
from .._reading.merging.overlap import MANY_SHARED, seen_twice, shared_keywords
from .._reading.scope import Scope
from .result import Estimate


def each_topic_once(
    parts: list[Estimate], volumes: list[float], names: list[str]
) -> tuple[list[int], list[str]]:
    """The files to add up, and why each other is not. Counts of events do add up."""
    lists = [keywords_of(p.data) if p.data.origin == "keyword-tool" else None for p in parts]
    shares = shared_keywords([each if isinstance(each, Labels) else Labels() for each in lists])
    counted: list[int] = []
    reasons = []
    for at in np.argsort(np.negative(volumes), kind="stable").tolist():
        if twins := [other for other in counted if shares[at, other] >= MANY_SHARED]:
            reasons.append(seen_twice(names[twins[0]], names[at], shares[at, twins[0]]))
        else:
            counted.append(at)
    return sorted(counted), reasons


def short_names(paths: list[str]) -> list[str]:
    """The files' own names, numbered where they are alike."""
    names = [PurePath(path).name or path for path in paths]
    uses = Counter(names)
    return [name if uses[name] == 1 else f"{name} ({n})" for n, name in enumerate(names, 1)]


def side_by_side(parts: list[VolumeData]) -> VolumeData:
    volumes, counts = np.concatenate([part.histogram for part in parts], axis=1)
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
        _notes=tuple(f"{p.files[0]['name']}: {note}" for p in parts for note in p._notes),
    )
