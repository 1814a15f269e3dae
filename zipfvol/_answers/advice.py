"""Warnings that need both what was read and what was asked."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from .._estimators.adaptive import AdaptiveZipf
from .._estimators.base import PaperEstimator
from .._estimators.bending import BendingEstimator
from .._estimators.meta import VolumeEstimator
from .._notices import Notice, as_notice
from .._numerics.adaptive.origins import ORIGINS
from .._reading.data import (
    VolumeData,
    clues_of,
    histogram_of,
    keywords_of,
    prices_of,
    removal_of,
    sample_of,
    scope_of,
)
from .._reading.merging.overlap import MEASURE_GAPS
from .._text import quoted, rounded

_EXACT_ZIPF = (
    "The methods of Lillo and Ruggieri's paper assume an exact Zipf law. Real lists rarely follow "
    "one, so their estimates and intervals are often off by a large factor. The default method "
    "does not assume it."
)
_EXACT_BEND = (
    "The truncated and Mandelbrot methods assume that their law holds exactly, also far below the "
    "list. On real lists their intervals often miss the truth, at times by a large factor. The "
    "default method does not assume one law."
)
_SHORTLIST = 500  # rows; people pick up to a few hundred, and tools export thousands
_MANY_BLANK_PRICES = 0.25  # of the volume; fewer move the value less than the other doubts do
_SHORT_TOP = 250  # rows; nearly all the lists on which a total was tried are shorter


def as_shown(warnings: Iterable[str]) -> tuple[str, ...]:
    """Each once, and safe for a terminal."""
    return tuple(dict.fromkeys(map(as_notice, warnings)))


def exact_law_warnings(estimator: object) -> list[str]:
    if isinstance(estimator, BendingEstimator):
        return [_EXACT_BEND]
    return [_EXACT_ZIPF] * isinstance(estimator, PaperEstimator)


def suggestion_warnings(data: VolumeData) -> list[str]:
    if (tool := scope_of(data).suggested_by) is None:
        return []
    return [
        Notice(
            "These figures are likely too low. They assume that the list holds the topic's "
            f"most-searched queries without gaps, but {tool} suggests keywords, and such a list "
            "has gaps at every volume.",
            "To measure the gaps, add another source's list of the topic and use "
            "{same_topic:True}. With this list alone, use {coverage:'unknown'}.",
        )
    ]


def ranking_warnings(data: VolumeData) -> list[str]:
    """For a list whose coverage is said to be unknown. A tool's list of no topic is of sites."""
    return [
        Notice(
            "The allowance for gaps does not suit a list of the keywords that sites rank for. A "
            "site may rank for under a hundredth of its topic, so even the upper bounds may be far "
            "too low for the topic.",
            "Export the keywords that contain the topic's main word instead.",
        )
    ] * (data.origin == "keyword-tool" and not scope_of(data).is_topic)


def joined_file_warnings(data: VolumeData) -> list[str]:
    """The reader has said so already where they share many keywords."""
    seeds = scope_of(data).seeds
    is_said = any("same_topic" in as_notice(each).options for each in data.warnings)
    if len(data.files) < 2 or not seeds or is_said:
        return []
    shared = " and ".join(map(quoted, seeds))
    return [
        Notice(
            f"The files were joined into one list, and nearly all their keywords contain {shared}.",
            MEASURE_GAPS,
        )
    ]


def shortlist_warnings(data: VolumeData) -> list[str]:
    """No model can tell picked keywords from a small topic."""
    scope, has_keywords = scope_of(data), keywords_of(data) is not None
    is_of_a_tool = data.origin == "keyword-tool" and scope.is_topic and has_keywords
    n_items = removal.n_items_before if (removal := removal_of(data)) else data.n_items
    if not is_of_a_tool or scope.population or n_items >= _SHORTLIST:
        return []
    return [
        f"The list has only {n_items:,} keywords, and no word is in nearly all of them. If "
        "they were picked by hand, they are not the topic's most-searched queries, and the topic "
        "may be many times larger than this estimate. It is better to export every keyword that "
        "contains the topic's main word."
    ]


def short_top_warnings(data: VolumeData, model: VolumeEstimator) -> list[str]:
    """For a list with no known total."""
    fitted = model.estimator_
    is_of_counts = clues_of(data).are_events or (bool(data.files) and data.noun != "queries")
    if not (is_of_counts and isinstance(fitted, AdaptiveZipf) and fitted.scheme_ == "whole"):
        return []
    is_top = model.volumes_[0] > (fitted.unit_ or 1) and not ORIGINS[fitted.origin_].withholding
    if not is_top or data.n_items > _SHORT_TOP or data.total_volume or scope_of(data).is_nested:
        return []
    return [
        Notice(
            "",
            f"If you know the sum of the counts of all {data.noun}, listed or not, give it with "
            "{total_volume}. On short top lists from real web servers, that brought the "
            "estimated number of items much closer to the truth.",
        )
    ]


def blank_price_warnings(data: VolumeData) -> list[str]:
    if (prices := prices_of(data)) is None:
        return []
    (volumes, counts), is_blank = histogram_of(data), np.isnan(prices.values)
    share = float((volumes * counts) @ is_blank) / data.observed_volume
    return [
        f"The items with no price hold {share:.0%} of the listed volume, so much of the value is "
        f"assumed from the other {counts @ ~is_blank:,.0f}. If a blank means that nobody bids, the "
        "value is near its lower bound."
    ] * (share > _MANY_BLANK_PRICES)


def scale_warnings(
    data: VolumeData, model: VolumeEstimator, min_volume: float, scale: float
) -> list[str]:
    """A threshold below one scaled count asks for items that only more data would bring."""
    origin = ORIGINS[getattr(model.estimator_, "origin_", data.origin)]
    are_counts = origin.counts_events and sample_of(data).is_whole
    if not (are_counts and scale > max(min_volume, 1)):
        return []
    return [
        Notice(
            f"Scaling only changes the unit: a count of 1 becomes {rounded(scale, 6)}, and no "
            "smaller item is added.",
            "To estimate the items of a longer log, use {periods}. If these counts are a sample "
            "of a log, use {sample_share}.",
        )
    ]
