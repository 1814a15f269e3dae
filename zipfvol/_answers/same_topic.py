"""The answer for several lists of one topic."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._estimators.inputs import interval_quantiles
from .._notices import about
from .._numerics.adaptive.origins import ORIGINS
from .._numerics.evidence import Evidence
from .._numerics.recapture.conversion import rounding_of
from .._numerics.recapture.union import Union, union_of
from .._reading.data import VolumeData, clues_of, notes_of, sample_of, sorted_as
from .._reading.same_topic import MatchedLists
from .bands import overlap_of
from .fitting import Request
from .one_list import answer_for
from .results import Answer

_OF_RANGES = (
    "Its figures stand for ranges, so the items that no more exact list has were given typical "
    "volumes within them."
)


def answer_for_topic(matched: MatchedLists, request: Request) -> Answer:
    data, union = _as_one_list(matched)
    answer = answer_for(data, request)
    details = replace(
        answer._details,
        overlap=overlap_of(answer),
        caution=matched.caution,
        unit_doubt=union.lists.unit_error.spread(interval_quantiles(answer.confidence_level)[1]),
    )
    return replace(answer, _details=details)


def _as_one_list(matched: MatchedLists) -> tuple[VolumeData, Union]:
    """The union, whose sample knows which lists hold each item."""
    lists, table, whole, _ = matched
    names = [data.files[0]["name"] for data in lists]
    evidence = [
        Evidence(reading=data.reading, are_events=clues_of(data).are_events) for data in lists
    ]
    union, figures = union_of(table, np.ones(len(table)), evidence, names)
    leading, *others = union.lists.by_exactness
    of_ranges = [
        about(names[at], _OF_RANGES)
        for at in others
        if rounding_of(sample_of(lists[at])).has_ranges
    ]
    origin = lists[leading].origin
    data = replace(
        whole,
        histogram=(figures, np.ones(len(figures))),
        origin=ORIGINS[origin].of_own_rows or origin,
        reading=union.evidence.reading,
        _clues=replace(union.evidence, scale_error=clues_of(lists[0]).scale_error),
        _notes=(*notes_of(whole), *of_ranges),
    )
    return sorted_as(data, union), union
