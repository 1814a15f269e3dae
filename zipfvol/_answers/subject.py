"""What an answer is about, and on what condition it holds."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._reading.data import VolumeData, keywords_of

if TYPE_CHECKING:
    from .result import Estimate

_SHORTLIST = 500  # rows; people pick up to a few hundred, and tools export thousands


def population_of(data: VolumeData) -> str:
    return data._scope.population or f"{data.noun} like these"


def condition_of(result: Estimate) -> str:
    """Where no total is known."""
    if result.origin == "search-console":
        return "if as much is unlisted as in other sites' Search Console tables"
    if result.coverage is not None and result.coverage < 1:
        return f"if the list holds {result.coverage:.0%} of the popular ones"
    is_by_clicks = result.data._clues.click_cut and result.method == "AdaptiveZipf"
    return f"if the list is their top{' by clicks' * bool(is_by_clicks)}"


def shortlist_doubts(data: VolumeData) -> list[str]:
    """No model can tell picked keywords from a small topic."""
    scope, has_keywords = data._scope, keywords_of(data) is not None
    is_of_a_tool = data.origin == "keyword-tool" and scope.is_topic and has_keywords
    if not is_of_a_tool or scope.population or data.n_items >= _SHORTLIST:
        return []
    return [
        f"The list has only {data.n_items:,} keywords, and no word is in nearly all of them. If "
        "they were picked by hand, they are not the top of their topic, which may be many times "
        "larger than this estimate. Export all the matches of a seed keyword instead."
    ]
