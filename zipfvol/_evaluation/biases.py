"""The marks that collection leaves on a list, each as a verdict and a sentence."""

from __future__ import annotations

from dataclasses import dataclass

from .._estimators.adaptive_warnings import THIN_TOP
from .._notices import Notice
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
_NOISE_FLOOR = "a noise floor, where approximate counting has inflated the small volumes"
_ROUNDINGS = {
    "google": "rounded to Google's fixed values",
    "ahrefs": "rounded in steps that grow with the volume, as Ahrefs does",
    "decades": "Keyword Planner's codes for ranges (500 stands for 100 to 1,000)",
    "binned": "rounded into bins that match no known tool",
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
    return [_ending(bins, facts), _noise_floor(tested, facts), rounding, _head(tested, facts)]


def _verdict(probability: float) -> str:
    return YES if probability > _SURE else NO if probability < 1 - _SURE else CANNOT_TELL


def _ending(bins: Bins, facts: FitFacts) -> Finding:
    cut, fade = _verdict(facts.cut_probability), _verdict(facts.fade_probability)
    if facts.clues.click_cut:
        sentence = (
            "The rows were chosen by their clicks and not by their volume. The list therefore "
            "thins out at low volumes, and may miss large items that were seldom clicked."
        )
        return Finding({"hard_cut": YES, "fade_out": fade}, sentence)
    if cut == YES and bins.scheme.is_whole and bins.lower[0] < (bins.scheme.unit or 1):
        return Finding({"hard_cut": NO, "fade_out": fade}, "The list goes down to items seen once.")
    of_cut = {
        YES: f"The list stops abruptly at a volume of about {rounded(bins.values[0])}.",
        NO: "The list does not stop abruptly at one volume.",
        CANNOT_TELL: "The data cannot tell whether the list stops abruptly at one volume.",
    }
    of_fade = {
        YES: f"It thins out below a volume of about {rounded(facts.complete_above)}. The estimate "
        "assumes that items are missing there, though a topic with few rare items would look the "
        "same.",
        NO: "It does not thin out towards its end.",
        CANNOT_TELL: "The data cannot tell whether it thins out towards its end.",
    }
    return Finding({"hard_cut": cut, "fade_out": fade}, f"{of_cut[cut]} {of_fade[fade]}")


def _noise_floor(complete: Bins | None, facts: FitFacts) -> Finding:
    if complete is not None:
        pvalue = goodness.rival_pvalue(goodness.make_cells(complete), goodness.noise_floor)
        if pvalue < ALPHA / 2 or facts.noise_floor_probability > _SURE:
            sentence = f"Items pile up at low volumes, as they do over {_NOISE_FLOOR}."
            return Finding({"noise_floor": YES}, sentence)
        if pvalue > 0.5 and facts.noise_floor_probability < 1 - _SURE:
            return Finding({"noise_floor": NO}, f"There is no sign of {_NOISE_FLOOR}.")
    return Finding(
        {"noise_floor": CANNOT_TELL}, f"The data cannot tell whether there is {_NOISE_FLOOR}."
    )


def _head(complete: Bins | None, facts: FitFacts) -> Finding:
    missing = heavy = CANNOT_TELL
    if complete is not None:
        missing, heavy = (
            YES if pvalue < ALPHA else NO for pvalue in goodness.head_pvalues(complete, _HEAD_DEPTH)
        )
    if missing == NO and facts.may_have_gaps_at_top:  # the test sees no gaps that are even
        missing = CANNOT_TELL

    sentences = []
    if missing == YES:
        sentences.append(
            "The top volume is lower than the rest of the list implies. Either the most popular "
            "items are missing, and the total lacks their volume, or they are more alike than a "
            "Zipf law says."
        )
    elif heavy == YES:
        sentences.append(
            "The top item is far larger than the rest of the list implies. Check that it belongs "
            "in the list."
        )
    otherwise = "The top items fit the rest of the list, though a few could be missing unnoticed."
    if complete is None:
        otherwise = "The data cannot tell whether the top items are missing or unusually large."
    sentence = " ".join(sentences) or otherwise
    if facts.may_have_gaps_at_top:
        sentence = Notice(" ".join([*sentences, THIN_TOP.finding]), THIN_TOP.advice)
    return Finding({"missing_head": missing, "heavy_head": heavy}, sentence)
