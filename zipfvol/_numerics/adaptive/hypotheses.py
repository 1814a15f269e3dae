"""The competing explanations of a list: a kind of curve paired with a kind of selection."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..rounding.bins import Bins
from ..sample import Floats, Indices
from .selection import VARIANTS, Clues, Selection

_SMOOTH, _LUMPY = 0.03, 0.15  # scatter of a bin's log count beyond chance
_RANK_LAW_DISPERSION = 0.15  # volumes set by rank fill bins more evenly than chance does
_NOISY_RANK_LAW_DISPERSION = 0.4  # the same, after a few percent of noise in each volume
_NOISE_FLOORS = np.arange(0.1, 0.85, 0.1)  # mean added noise, as a share of the lowest volume
# One whole list in 500 has a round length, against most of the one in 20 that were cut.
_CUT_AT_ROUND_LENGTH = {Selection.FLOOR: 0.04, Selection.ROW_LIMIT: 0.96}

# Exact Zipf laws are all but unknown outside simulations, so a list has to prove one.
# prior, volatility, scatter, dispersion, noise floor
_CURVES = np.array(
    [
        (0.765, 1, _SMOOTH, 1, 0),
        (0.2, 2, _LUMPY, 1, 0),
        (0.03, 0, 0, 1, 0),
        (0.0025, 0, 0, _RANK_LAW_DISPERSION, 0),
        (0.0025, 0, 0, _NOISY_RANK_LAW_DISPERSION, 0),
        *((0.0025 / len(_NOISE_FLOORS), 0, 0, _RANK_LAW_DISPERSION, x) for x in _NOISE_FLOORS),
    ]
)


@dataclass(frozen=True)
class Hypotheses:
    """Each field has one entry a hypothesis."""

    prior: Floats
    volatility: Floats  # multiplies the random change of the slope; 0 is an exact Zipf law
    scatter: Floats
    dispersion: Floats  # variance of a bin's count over its mean
    noise_floor: Floats
    variant: Indices  # of the selection

    def selects(self, *kinds: Selection) -> NDArray[np.bool_]:
        return np.isin(VARIANTS[self.variant], kinds)


def hypotheses_for(bins: Bins, clues: Clues) -> Hypotheses:
    by_kind = np.zeros(len(Selection))
    for kind, prior in _selection_priors(bins, clues).items():
        by_kind[kind] = prior
    by_variant = (by_kind / np.bincount(VARIANTS))[VARIANTS]
    possible = np.flatnonzero(by_variant)
    variant = np.repeat(possible, len(_CURVES))
    prior, volatility, scatter, dispersion, noise_floor = np.tile(_CURVES.T, len(possible))
    return Hypotheses(
        prior * by_variant[variant], volatility, scatter, dispersion, noise_floor, variant
    )


def _selection_priors(bins: Bins, clues: Clues) -> dict[Selection, float]:
    """Even odds of a hard cut and a fade, shared among the kinds that the values allow."""
    if clues.click_cut:
        return {Selection.CLICKS: 1}
    ends_in_ones = bins.scheme.is_whole and bins.values[0] == 1
    at_limit = _CUT_AT_ROUND_LENGTH if ends_in_ones and clues.is_at_row_limit else None
    if ends_in_ones and bins.counts.argmax() == 0:
        # A list whose commonest count is 1 has reached the bottom without thinning out.
        return at_limit or {Selection.FLOOR: 0.95, Selection.ROW_LIMIT: 0.05}
    if at_limit:
        return {Selection.FADE: 0.5} | {kind: prior / 2 for kind, prior in at_limit.items()}
    cuts = [Selection.FLOOR, Selection.ROW_LIMIT]
    fades = [Selection.FADE]
    if bins.reading == "upper":
        cuts.append(Selection.CATCH_ALL)
    if bins.scheme.ladder:
        # A keyword tool knows ever fewer of the rare queries, so its lists thin out before the cut.
        fades.append(Selection.CUT_FADE)
    return {kind: 0.5 / len(group) for group in (cuts, fades) for kind in group}
