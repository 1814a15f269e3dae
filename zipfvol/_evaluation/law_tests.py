"""Does a Zipf law fit a list, and does another law fit it better?"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._notices import Notice
from .._numerics.paper import goodness
from .._numerics.paper.bending_fits import closest_kind
from .._numerics.paper.bending_laws import MandelbrotLaw, TruncatedLaw
from .._numerics.paper.rank_curve import rank_curve
from .._numerics.rounding.bins import Bins
from .._numerics.sample import MIN_DISTINCT
from .._text import rounded
from .biases import ALPHA, CANNOT_TELL, NO, YES, Finding

_MIN_TAIL = 50  # with fewer items, passing a test means nothing
_ESTIMATORS = {TruncatedLaw: "TruncatedZipf", MandelbrotLaw: "MandelbrotZipf"}


class Comparison(NamedTuple):
    """The p-values of a Zipf law against its two rivals, on the items from a volume up."""

    lowest: float = np.nan
    n_items: float = np.nan
    lognormal: float = np.nan
    exponential_cutoff: float = np.nan

    @property
    def prefers_a_rival(self) -> bool:
        return min(self.lognormal, self.exponential_cutoff) < ALPHA


class LawTests(NamedTuple):
    pvalue: float = np.nan  # of a Zipf law on the tail
    tail: Comparison = Comparison()
    complete: Comparison = Comparison()


def law_tests(
    bins: Bins, complete_above: float, n_resamples: int, rng: np.random.Generator
) -> LawTests:
    if len(bins.counts) < MIN_DISTINCT:
        return LawTests()
    cells = goodness.make_cells(bins)
    cutoff, _ = goodness.best_tail(cells)
    tail = _compare(cells.from_volume(cutoff))
    # The cut-off is chosen to look straight, which blinds the rivals on the tail alone.
    complete = _compare(cells.from_volume(complete_above)) if complete_above < cutoff else tail
    return LawTests(goodness.fit_pvalue(cells, n_resamples, rng), tail, complete)


def _compare(cells: goodness.Cells) -> Comparison:
    rivals = goodness.lognormal, goodness.exponential_cutoff
    pvalues = (goodness.rival_pvalue(cells, shape) for shape in rivals)
    return Comparison(float(cells.edges[0]), float(cells.counts.sum()), *pvalues)


def judge_law(tests: LawTests, bins: Bins) -> Finding:
    pvalue, tail, complete = tests
    if np.isnan(pvalue):
        return Finding(
            {"zipf": CANNOT_TELL}, "The volumes span too narrow a range to test Zipf's law."
        )
    top = (
        f"the top {tail.n_items:,.0f} of {bins.counts.sum():,.0f} items, down to a volume of "
        f"{rounded(tail.lowest)}"
    )
    if pvalue <= ALPHA:
        verdict, fit = NO, f"A Zipf law does not fit even {top}"
    elif complete.prefers_a_rival:
        verdict, fit = NO, f"The list departs from a Zipf law, though one fits {top}"
    elif tail.n_items < _MIN_TAIL:
        verdict, fit = CANNOT_TELL, f"The data cannot confirm a Zipf law, as one fits only {top}"
    else:
        verdict, fit = YES, f"A Zipf law fits {top}"
    sentences = [f"{fit} ({_shown(pvalue)}).", f"On those items, {_rivals(tail)}."]
    if complete.n_items > tail.n_items:
        sentences.append(
            "A longer stretch says more about how the list goes on. On the top "
            f"{complete.n_items:,.0f} items, down to a volume of {rounded(complete.lowest)}, "
            f"{_rivals(complete)}."
        )
    advice = _estimator_for(verdict, bins.from_index(bins.first_at(complete.lowest)))
    return Finding({"zipf": verdict}, Notice(" ".join(sentences), advice))


def _rivals(comparison: Comparison) -> str:
    lognormal, cut_off = (
        f"fits {'better' if pvalue < ALPHA else 'no better'} ({_shown(pvalue)})"
        for pvalue in (comparison.lognormal, comparison.exponential_cutoff)
    )
    return (
        f"a log-normal law {lognormal}, and a law with an exponential cut-off at large volumes "
        f"{cut_off}"
    )


def _estimator_for(verdict: str, complete: Bins) -> str:
    """Neither rival is a law of ours: the cut-off of TruncatedZipf is at large ranks."""
    if verdict == YES:
        name = "ChiSquareBinnedZipf" if complete.scheme.is_rounded else "NLSZipf"
        return f"To report the Zipf law's coefficients, use {name}."
    if verdict == NO and (kind := closest_kind(rank_curve(complete), ALPHA)):
        return (
            "zipfvol has no estimator for those two laws. Of its own laws, that of "
            f"{_ESTIMATORS[kind]} comes closest."
        )
    return ""


def _shown(pvalue: float) -> str:
    return "p < 0.001" if pvalue < 0.001 else f"p = {pvalue:.2g}"
