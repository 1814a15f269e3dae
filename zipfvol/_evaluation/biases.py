"""The marks that collection leaves on a list, each as a verdict and a sentence."""

from __future__ import annotations

from dataclasses import dataclass

from .._numerics.adaptive.fitting import FitFacts
from .._numerics.paper import goodness
from .._numerics.rounding.bins import Bins
from .._text import rounded

YES, NO, CANNOT_TELL = "yes", "no", "cannot tell"
ALPHA = 0.05
_SURE = 0.9
_HEAD_DEPTH = 200
_MIN_ITEMS = 100
_MIN_BINS = 8
_ROUNDINGS = {
    "google": "rounded to the nearest rung of Google's ladder",
    "ahrefs": "rounded in Ahrefs' steps",
    "decades": "Keyword Planner's codes for whole decades (500 stands for 100 to 1,000)",
    "binned": "binned by an unknown scheme",
    "whole": "whole numbers with no sign of further rounding",
    "continuous": "not rounded",
}


@dataclass(frozen=True)
class Finding:
    verdicts: dict[str, str]
    sentence: str


def find_biases(bins: Bins, lowest: float, facts: FitFacts) -> list[Finding]:
    is_rounded = bins.scheme.is_rounded
    rounding = Finding(
        {"rounding": YES if is_rounded else NO}, f"The volumes are {_ROUNDINGS[bins.scheme.name]}."
    )
    complete = bins.from_index(bins.first_at(lowest))
    is_testable = complete.counts.sum() >= _MIN_ITEMS and len(complete.counts) >= _MIN_BINS
    tested = complete if is_testable else None
    return [_ending(bins, facts), _noise_floor(tested, facts), rounding, _head(tested)]


def _verdict(probability: float) -> str:
    return YES if probability > _SURE else NO if probability < 1 - _SURE else CANNOT_TELL


def _ending(bins: Bins, facts: FitFacts) -> Finding:
    cut, fade = _verdict(facts.cut_probability), _verdict(facts.fade_probability)
    if facts.clues.click_cut:
        sentence = (
            "The list was cut by clicks and not by volume. It therefore thins out at low volumes, "
            "and may lack large items that were seldom clicked."
        )
        return Finding({"hard_cut": YES, "fade_out": fade}, sentence)
    if cut == YES and bins.scheme.is_whole and bins.lower[0] < (bins.scheme.unit or 1):
        return Finding(
            {"hard_cut": NO, "fade_out": fade}, "The list reaches down to single counts."
        )
    of_cut = {
        YES: f"The list ends in a hard cut at about {rounded(bins.values[0])}.",
        NO: "The list has no hard cut.",
        CANNOT_TELL: "Cannot tell whether the list ends in a hard cut.",
    }
    of_fade = {
        YES: f"It fades out below about {rounded(facts.complete_above)}. The estimate takes that "
        "for missing items, though a topic with few rare items looks the same.",
        NO: "It does not fade out.",
        CANNOT_TELL: "Cannot tell whether it fades out.",
    }
    return Finding({"hard_cut": cut, "fade_out": fade}, f"{of_cut[cut]} {of_fade[fade]}")


def _noise_floor(complete: Bins | None, facts: FitFacts) -> Finding:
    if complete is not None:
        pvalue = goodness.rival_pvalue(goodness.make_cells(complete), goodness.noise_floor)
        if pvalue < ALPHA / 2 or facts.noise_floor_probability > _SURE:
            sentence = "Items pile up at low volumes, as they do over a sketch's noise floor."
            return Finding({"noise_floor": YES}, sentence)
        if pvalue > 0.5 and facts.noise_floor_probability < 1 - _SURE:
            return Finding({"noise_floor": NO}, "There is no sign of a noise floor.")
    return Finding({"noise_floor": CANNOT_TELL}, "Cannot tell whether there is a noise floor.")


def _head(complete: Bins | None) -> Finding:
    if complete is None:
        missing = heavy = CANNOT_TELL
        sentence = "Cannot tell whether the head is missing or abnormally heavy."
    else:
        missing, heavy = (
            YES if pvalue < ALPHA else NO for pvalue in goodness.head_pvalues(complete, _HEAD_DEPTH)
        )
        if missing == YES:
            sentence = (
                "The top volume is lower than the rest implies. Either the most popular items are "
                "missing, and the total lacks their volume, or the curve flattens at the top."
            )
        elif heavy == YES:
            sentence = "The top item is far larger than the rest implies. Check that it belongs."
        else:
            sentence = "The head fits the rest, though a few missing top items would not show."
    return Finding({"missing_head": missing, "heavy_head": heavy}, sentence)
