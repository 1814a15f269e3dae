"""From a list to draws of the curve where the list stops being a guide."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..population.scale import cell_middles
from ..population.variates import normal, strata
from ..rounding.bins import Bins
from ..sample import Floats, Indices
from .forecast import Start
from .gaps import Chances
from .hypotheses import Hypotheses, hypotheses_for
from .kalman import run_filter
from .observation import observe
from .priors import Smoothness
from .profile import Profile, make_profile
from .selection import FADES, Clues, Selection

_COMPLETE = 0.9  # a bin of which this share is listed has not thinned out
_LUMPY_VOLATILITY = 0.7  # power of the filter's volatility that carries on below the list
# A fade's shape errs alike in neighbouring bins, which the filter takes as independent. Beside a
# rank law's small errors that shows, as this relative error of the slope.
_FADE_SLOPE_SD = 0.025


@dataclass(frozen=True)
class Inference:
    """Each array has the draws on its last axis."""

    profile: Profile
    anchor: Indices  # the last bin that a draw relies on
    skipped: Floats  # items that the selection passed over, in the head and down to the anchor
    start: Start
    complete_above: float
    fade_probability: float
    thin_top_probability: float  # that the list has gaps at its top, or thins out close to it
    cut_probability: float
    row_limit_probability: float
    noise_floor_probability: float

    @property
    def cutoff(self) -> float:
        return float(np.quantile(self.profile.edges[self.anchor + 1], 0.5, method="nearest"))


def infer(
    bins: Bins, smoothness: Smoothness, clues: Clues, n_draws: int, chances: Chances | None = None
) -> Inference:
    """With `chances`, the curve is of the list with its gaps filled. `skipped` leaves those out."""
    profile, hypotheses = make_profile(bins), hypotheses_for(bins, clues)
    observed = observe(profile, hypotheses, clues)
    middles = cell_middles(profile.edges, bins.scheme.is_whole)
    filling = np.ones((len(middles), 1)) / (chances.typical(middles)[:, None] if chances else 1)
    observed = replace(observed, levels=observed.levels + np.log(filling[1:]))
    posterior = run_filter(profile, hypotheses, observed, smoothness)
    weights = posterior.weights

    drawn = np.searchsorted(np.cumsum(weights), strata(n_draws))
    anchor = posterior.anchor[drawn]
    level, slope = _draw_states(posterior.state[:, drawn], posterior.covariance[..., drawn])
    is_rank_law, is_fade = hypotheses.is_rank_law, hypotheses.selects(*FADES)
    slope *= 1 + _FADE_SLOPE_SD * normal("fade", n_draws) * (is_rank_law & is_fade)[drawn]
    is_relied_on = np.arange(len(profile.edges))[:, None] <= anchor + 1
    listed = is_relied_on * np.diff(profile.ranks, prepend=0)[:, None]
    skipped = is_relied_on * observed.unlisted[:, drawn]
    start = Start(
        volume=profile.edges[anchor + 1] - observed.shift[drawn],
        rank=((listed + skipped) * filling).sum(axis=0),
        level=level + slope * observed.widths[anchor, drawn] / 2,
        slope=slope,
        volatility=hypotheses.volatility[drawn] ** _LUMPY_VOLATILITY,
        is_rank_law=is_rank_law[drawn],
    )
    # A draw that has gaps at its top starts to thin out where they widen.
    at_top = np.where(hypotheses.selects(Selection.WEIGHTED_DRAW), observed.inclusion[0], 1)
    n_complete = np.count_nonzero(observed.inclusion / at_top @ weights >= _COMPLETE)
    return Inference(
        profile,
        anchor,
        skipped,
        start,
        complete_above=float(profile.edges[n_complete]),
        fade_probability=float(weights @ is_fade),
        thin_top_probability=float(
            weights @ _has_thin_top(profile, hypotheses, observed.inclusion)
        ),
        cut_probability=float(
            weights @ ~hypotheses.selects(Selection.FADE, Selection.WEIGHTED_DRAW)
        ),
        row_limit_probability=float(weights @ hypotheses.selects(Selection.ROW_LIMIT)),
        noise_floor_probability=float(weights @ (hypotheses.noise_floor > 0)),
    )


def _has_thin_top(profile: Profile, hypotheses: Hypotheses, inclusion: Floats) -> NDArray[np.bool_]:
    """A rank law shows gaps at the top. Other curves cannot, so an early fade is the sign."""
    middle = np.searchsorted(profile.ranks[1:-1], profile.size / 2)
    judged = np.where(hypotheses.is_rank_law, inclusion[0], inclusion[middle])
    return hypotheses.selects(*FADES) & (judged < _COMPLETE)


def _draw_states(means: Floats, covariances: Floats) -> Floats:
    n_draws = means.shape[-1]
    factors = np.linalg.cholesky(np.moveaxis(covariances, -1, 0) + 1e-12 * np.eye(2))
    variates = np.array([normal("level", n_draws), normal("slope", n_draws)])
    return means + np.einsum("dij,jd->id", factors, variates)
