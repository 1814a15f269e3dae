"""Is a list Zipf, which biases does it show, and how far does the answer reach?"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number, check_whole
from .._estimators.adaptive import AdaptiveZipf
from .._estimators.adaptive_fit import AdaptiveFit, fit_of
from .._estimators.inputs import as_generator, sample_with_evidence
from .._estimators.resampling import fit_quietly
from .._numerics.population.listed import listed_share
from .._numerics.rounding.bins import Bins, as_binned
from .._numerics.sample import Sample
from .._numerics.target import VOLUME
from .._text import rounded
from .biases import find_biases
from .law_tests import judge_law, law_tests

# Equally Zipf-like models differ on small whole counts. The tested tail starts above the first
# of these, and shapes are judged above the second.
_TINY_COUNT, _SMALL_COUNT = 3.5, 9.5
_MAX_ITEMS = 1e18  # fits a 64-bit integer
_WORTH_SAYING = 0.1  # powers of ten below the list; less is within a tool's rounding
_N_RESAMPLES = 199  # with the list itself, that gives p-values in steps of 0.005


@dataclass(frozen=True)
class Diagnosis:
    """The result of `diagnose`. Printing it gives plain sentences.

    Attributes
    ----------
    pvalue : float
        The p-value of a test that the items from `cutoff` up follow a Zipf law. Small values reject
        the law. All p-values, `cutoff` and `n_tail` are NaN if the volumes fill under three bins.
    lognormal_pvalue : float
        The p-value of a likelihood-ratio test on the complete part of the list. Small values say
        that a log-normal law fits better than a Zipf law. The verdict "zipf" rests on this range,
        since an estimate extends it.
    exponential_cutoff_pvalue : float
        The same test for a Zipf law with an exponential cut-off at large volumes. That is not the
        law of `TruncatedZipf`, whose cut-off is at large ranks.
    tail_lognormal_pvalue, tail_exponential_cutoff_pvalue : float
        The same two tests on the items from `cutoff` up, which is the range that Clauset, Shalizi
        and Newman compare. That range was chosen to look like a Zipf law, so they seldom reject it.
    cutoff : float
        The lowest volume that the test of a Zipf law used.
    n_tail : float
        The number of items from `cutoff` up.
    decades_extrapolated : float
        How many powers of ten the estimate's threshold lies below the complete part of the list.
    observed_share : float
        The share of the estimated total volume that the list accounts for.
    verdicts : dict of str to str
        "yes", "no" or "cannot tell" for each of these questions:

        - "zipf": does a Zipf law fit?
        - "hard_cut": does the list stop abruptly at one volume?
        - "fade_out": does it thin out towards its end?
        - "noise_floor": has approximate counting inflated the small volumes?
        - "rounding": are the volumes rounded into bins?
        - "missing_head": is the top volume lower than the rest of the list implies? It is never
          "no" for a list that thins out so early that its top may have gaps.
        - "heavy_head": is it far higher?
    sentences : tuple of str
        The findings in words.

    Examples
    --------
    >>> from zipfvol import diagnose, simulate
    >>> diagnosis = diagnose(simulate(1000, "top", population="bending").volumes, n_resamples=39)
    >>> diagnosis.verdicts["hard_cut"], diagnosis.verdicts["rounding"]
    ('yes', 'no')
    """

    pvalue: float
    lognormal_pvalue: float
    exponential_cutoff_pvalue: float
    cutoff: float
    n_tail: float
    decades_extrapolated: float
    observed_share: float
    verdicts: dict[str, str]
    sentences: tuple[str, ...]
    tail_lognormal_pvalue: float = np.nan
    tail_exponential_cutoff_pvalue: float = np.nan

    def __str__(self) -> str:
        return "\n".join(self.sentences)


def findings_of(diagnosis: Diagnosis) -> tuple[str, ...]:
    """The sentences about the list, without the closing two about an estimate's reach."""
    return diagnosis.sentences[:-2]


def diagnose(
    X: Any,
    *,
    min_volume: float = 1,
    n_resamples: int = _N_RESAMPLES,
    sample_weight: ArrayLike | None = None,
    random_state: Any = 0,
    origin: str = "auto",
) -> Diagnosis:
    """Test a list for Zipf's law and for bias, and say how far an estimate reaches beyond it.

    Parameters
    ----------
    X : array-like of shape (n_items,) or (n_items, 1), or VolumeData
        One volume per item, in any order. A `VolumeData` also brings its kind of source, its total
        and how its rows were chosen, so the fit is then the one that `estimate` makes.
    min_volume : float, default=1
        The threshold of the estimate, in the unit of the input.
    n_resamples : int, default=199
        The number of resamples in the test of a Zipf law.
    sample_weight : array-like of shape (n_items,), optional
        The number of items that each row stands for, as in a histogram.
    random_state : int, Generator or RandomState, default=0
        Seeds those resamples.
    origin : str, default="auto"
        The kind of source: "keyword-tool", "search-console", "query-log", "query-counts" or
        "other". "auto" takes it from a `VolumeData`, or else from how the volumes are rounded.

    Returns
    -------
    Diagnosis
        The p-values, the verdicts, and the findings in words.

    Examples
    --------
    >>> from zipfvol import diagnose, simulate
    >>> verdicts = diagnose(simulate(binned=True, random_state=0).volumes).verdicts
    >>> verdicts["zipf"], verdicts["fade_out"], verdicts["rounding"]
    ('yes', 'yes', 'yes')
    """
    sample = sample_with_evidence(X, sample_weight)
    fit = fit_of(fit_quietly(AdaptiveZipf(origin=origin), sample))
    return diagnosis_of(sample, fit, min_volume, n_resamples, random_state)


def diagnosis_of(
    sample: Sample,
    fit: AdaptiveFit | None,
    min_volume: float = 1,
    n_resamples: int = _N_RESAMPLES,
    random_state: Any = 0,
) -> Diagnosis:
    """With the fit that gave an estimate, so that the two agree."""
    threshold = check_number("min_volume", min_volume, 0)
    n_resamples = check_whole("n_resamples", n_resamples, 1)
    if fit is None or fit.facts is None:
        raise ValueError("The list has too few items, or too few distinct volumes, to be tested.")
    if sample.size > _MAX_ITEMS:
        raise ValueError(
            f"{sample.size:.3g} items are too many to test, as at most {_MAX_ITEMS:.0e} can be "
            "resampled. Check the counts of the histogram."
        )
    bins, facts = as_binned(sample), fit.facts
    lowest = max(facts.complete_above, _SMALL_COUNT * _one_count(bins))
    first = max(bins.first_at(_TINY_COUNT * _one_count(bins)), int(bins.is_open_below))
    tests = law_tests(bins.from_index(first), lowest, n_resamples, as_generator(random_state))
    findings = [judge_law(tests, bins), *find_biases(bins, lowest, facts)]

    decades = max(float(np.log10(facts.complete_above / threshold)), 0.0)
    held = fit.in_hand.held(VOLUME, np.array(threshold))
    volume = fit.in_hand.quantile(VOLUME, np.array(threshold))
    share = listed_share(float(held), float(volume))
    depth = f" That is {rounded(10**decades, 2)} times lower than where the list ends or thins out."
    depth *= decades > _WORTH_SAYING
    reach = (
        f"The default estimate goes down to a volume of {threshold:g}, in the unit of the "
        f"input.{depth} The list accounts for {share:.0%} of the "
        "estimated total volume."
    )
    blind_spot = (
        "No test can detect items that are missing evenly at all volumes: a list that misses half "
        "of a topic looks like a topic of half the size."
    )
    verdicts = {name: verdict for finding in findings for name, verdict in finding.verdicts.items()}
    sentences = (*(finding.sentence for finding in findings), reach, blind_spot)
    return Diagnosis(
        pvalue=tests.pvalue,
        lognormal_pvalue=tests.complete.lognormal,
        exponential_cutoff_pvalue=tests.complete.exponential_cutoff,
        cutoff=tests.tail.lowest,
        n_tail=tests.tail.n_items,
        decades_extrapolated=decades,
        observed_share=share,
        verdicts=verdicts,
        sentences=sentences,
        tail_lognormal_pvalue=tests.tail.lognormal,
        tail_exponential_cutoff_pvalue=tests.tail.exponential_cutoff,
    )


def _one_count(bins: Bins) -> float:
    """The volume of one count in a list of whole counts, and else 0."""
    return (bins.scheme.unit or 0) * bins.scheme.is_whole
