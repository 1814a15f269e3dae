"""The competing explanations of a list: a kind of curve paired with a kind of selection."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..rounding.bins import Bins
from ..sample import Floats, Indices
from .evenness import odds_of_ranks
from .selection import VARIANTS, Clues, Selection

_SMOOTH, _LUMPY = 0.03, 0.15  # scatter of a bin's log count beyond chance
# Noise is the mean difference between two items' errors in log volume. Real items lie at random
# along their curve, as if it had no bound. A simulation computes each volume from its rank.
_AT_RANDOM, _CLEAN, _NOISY = np.inf, 0.005, 0.04
_NOISE_FLOORS = np.arange(0.1, 0.85, 0.1)  # mean added noise, as a share of the lowest volume
# One whole list in 500 has a round length, against most of the one in 20 that were cut.
_CUT_AT_ROUND_LENGTH = {Selection.FLOOR: 0.04, Selection.ROW_LIMIT: 0.96}
# The odds of a weighted draw from a rank law, against any other fade. Real lists nearly always
# show a unit and simulations seldom do. Higher odds would widen short real lists' intervals.
_DRAW_ODDS_WITH_UNIT, _DRAW_ODDS_WITHOUT = 0.005, 0.05

# Exact Zipf laws are all but unknown outside simulations, so a list has to prove one.
# prior, volatility, scatter, noise, whether it has Poisson noise too, noise floor
_CURVES = np.array(
    [
        (0.765, 1, _SMOOTH, _AT_RANDOM, False, 0),
        (0.2, 2, _LUMPY, _AT_RANDOM, False, 0),
        (0.03, 0, 0, _AT_RANDOM, False, 0),
        (0.001, 1, 0, _CLEAN, False, 0),
        (0.0025, 1, 0, 0, True, 0),
        (0.0025, 0, 0, _CLEAN, False, 0),
        (0.0025, 0, 0, _NOISY, False, 0),
        (0.0025, 0, 0, 0, True, 0),
        *((0.001 / len(_NOISE_FLOORS), 0, 0, _CLEAN, False, x) for x in _NOISE_FLOORS),
    ]
)


@dataclass(frozen=True)
class Hypotheses:
    """Each field has one entry a hypothesis."""

    prior: Floats
    volatility: Floats  # multiplies the random change of the slope; 0 is an exact Zipf law
    scatter: Floats
    noise: Floats
    is_poisson: Floats
    noise_floor: Floats
    variant: Indices  # of the selection

    def selects(self, *kinds: Selection) -> NDArray[np.bool_]:
        return np.isin(VARIANTS[self.variant], kinds)

    @property
    def is_rank_law(self) -> NDArray[np.bool_]:
        """Each item's volume is c / rank**beta, apart from noise."""
        return _is_rank_law(self.volatility, self.noise)


def _is_rank_law(volatility: Floats, noise: Floats) -> NDArray[np.bool_]:
    return (volatility == 0) & (noise < _AT_RANDOM)


def hypotheses_for(bins: Bins, clues: Clues) -> Hypotheses:
    by_kind = np.zeros(len(Selection))
    for kind, prior in _selection_priors(bins, clues).items():
        by_kind[kind] = prior
    by_kind[Selection.FADE] *= not clues.has_hard_cut
    if not clues.has_stated_coverage:
        odds = _DRAW_ODDS_WITH_UNIT if bins.scheme.unit else _DRAW_ODDS_WITHOUT
        by_kind[Selection.WEIGHTED_DRAW] = odds * by_kind[Selection.FADE]
    by_variant = (by_kind / np.bincount(VARIANTS))[VARIANTS]

    by_curve, volatility, _, noise, is_poisson, _ = _CURVES.T
    if bins.scheme.unit is None:  # Poisson noise needs the size of one count
        by_curve = by_curve * (1 - is_poisson)
    # Only the scatter about a rank law shows gaps at the top. On any other curve they look like a
    # smaller population.
    by_rank_law = by_curve * _is_rank_law(volatility, noise)
    is_drawn = VARIANTS[:, None] == Selection.WEIGHTED_DRAW
    priors = by_variant[:, None] * np.where(is_drawn, by_rank_law / by_rank_law.sum(), by_curve)
    # The bins leave out the top items, whose evenness is evidence of its own.
    priors *= np.where(noise < _AT_RANDOM, odds_of_ranks(bins), 1)
    variant, curve = np.nonzero(priors)
    _, volatility, scatter, noise, is_poisson, noise_floor = _CURVES[curve].T
    return Hypotheses(
        priors[variant, curve], volatility, scatter, noise, is_poisson, noise_floor, variant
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
