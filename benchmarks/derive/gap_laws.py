"""Derive how much one list lacks, and how much several lists lack the same items.

Each law is the one whose median and 90% bounds have the least pinball loss, on the logs of the
count, of the volume, and of the count where the volume is known. Every list is fitted once, and a
law is tried by filling its gaps band by band.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, fields, replace

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from zipfvol._numerics.adaptive.gaps import Chances, SelectionLaw, shares_above
from zipfvol._numerics.population.variates import N_DRAWS, N_FEW_DRAWS, normal
from zipfvol._numerics.recapture.chances import LikenessLaw, chances_of
from zipfvol._numerics.sample import Floats
from zipfvol._numerics.target import Target

from ..support.common import run_all
from ..support.topic_cases import Trial, fitted

Laws = tuple[SelectionLaw, LikenessLaw]
_N_BANDS = 12  # few, as each fold tries about a hundred laws
_LEVELS = np.array([0.05, 0.5, 0.95])
_INDEPENDENT = LikenessLaw(hidden_scale=0, sd=1e-6)
# By the number of lists: the law, and where the search for its constants starts.
_SEARCHES = {1: (SelectionLaw, (2, 2, 0.5)), 2: (LikenessLaw, (0.1,))}
# Of the thinning. Without it, the intervals hold under 80% of the real lists that were left out.
_UNSEEN_VARIANCE = 1.25
_FIRST_STEP, _LAST_STEP = 0.3, 0.02  # of the search, in the logs of the constants


class _Unfilled(Chances):
    """These shape the curve, and leave the gaps for each law to fill."""

    def at(self, volumes: Floats) -> Floats:
        return np.ones((len(volumes), N_DRAWS))


@dataclass(frozen=True)
class _Bands:
    """Of a trial, or stacked. Count and volume are shares of the truth, on the first axis."""

    listed: Floats  # shape (2, bands, 1)
    unlisted: Floats  # draws of what the curve adds, shape (2, bands, draws)
    luck: Floats  # of the missed items, shape (bands, draws)
    places: Floats  # of each band: in one list the share above it, and in two its depth
    log_odds: Floats  # of being in two lists, if they were independent

    def losses(self, law: SelectionLaw | LikenessLaw) -> Floats:
        if isinstance(law, SelectionLaw):
            chances = law.chances_at(self.places)
        else:
            likeness = law.sd * normal("likeness", N_DRAWS)
            chances = expit(self.log_odds - likeness) * law.visible_shares(self.places)
        filling = 1 + self.luck * (1 / chances - 1)
        totals = self.listed * filling[:, None] + self.unlisted / chances[:, None]
        counts, volumes = np.log(totals.sum(axis=2)).swapaxes(0, 1)
        # A known total picks the draws that are nearest to it, and moves them the rest of the way.
        nearest = np.argsort(np.abs(volumes))[:, :N_FEW_DRAWS]
        with_total = np.take_along_axis(counts - volumes, nearest, axis=1)
        return _pinball(counts) + _pinball(volumes) + _pinball(with_total)


def _pinball(errors: Floats) -> Floats:
    """For each row of draws."""
    found = np.quantile(errors, _LEVELS, axis=1).T
    return np.maximum(-_LEVELS * found, (1 - _LEVELS) * found).sum(axis=1)


def _bands(trial: Trial) -> _Bands:
    sample = trial.sample()
    edges = np.geomspace(trial.threshold, sample.values[-1], _N_BANDS, endpoint=False)
    flat = Chances(edges, np.ones((_N_BANDS, N_DRAWS)), is_measured=False)
    chances = flat if trial.n_lists == 1 else chances_of(sample.lists, _INDEPENDENT)
    population, facts = fitted(sample, trial.topic.origin, chances=_Unfilled(**vars(chances)))

    def by_band(from_each_edge_up: Floats) -> Floats:
        return -np.diff(from_each_edge_up, axis=1, append=0)

    listed = by_band(np.array([population.held(target, edges) for target in Target]))[..., None]
    unlisted = (by_band(population.draws(edges[:, None])) - listed).clip(0)
    counts, volumes = listed[..., 0].clip(1e-9)
    means = np.maximum(volumes / counts, edges)
    luck = np.random.default_rng(0).gamma(counts[:, None], size=(_N_BANDS, N_DRAWS))
    if trial.n_lists == 1:
        at = np.log(np.maximum(means, facts.complete_above))
        places = np.interp(at, np.log(sample.values), shares_above(sample))
    else:
        places = np.log(sample.values[-1] / means).clip(0)
    truths = np.reshape([trial.topic.truth(each, trial.threshold) for each in Target], (2, 1, 1))
    log_odds = logit(chances.at(means).clip(max=1))
    return _Bands(listed / truths, unlisted / truths, luck / counts[:, None], places, log_odds)


def _best_law(trials: list[Trial], bands: list[_Bands]) -> SelectionLaw | LikenessLaw:
    """The lists of one family are alike, so together they weigh the root of their number."""
    kinds = [(trial.topic.family, trial.topic.is_real) for trial in trials]
    sizes = Counter(kinds)
    weights = [sizes[kind] ** -0.5 for kind in kinds]
    stacked = _Bands(*(np.array([getattr(b, f.name) for b in bands]) for f in fields(_Bands)))
    kind_of_law, start = _SEARCHES[trials[0].n_lists]

    def law_of(logs: Floats) -> SelectionLaw | LikenessLaw:
        return kind_of_law(*np.exp(logs).tolist())

    def loss(logs: Floats) -> float:
        return np.average(stacked.losses(law_of(logs)), weights=weights)

    logs = np.log(start)
    simplex = np.vstack([logs, logs + _FIRST_STEP * np.eye(len(logs))])
    options = {"initial_simplex": simplex, "xatol": _LAST_STEP, "fatol": np.inf}
    law = law_of(minimize(loss, logs, method="Nelder-Mead", options=options).x)
    return replace(law, shape=law.shape / _UNSEEN_VARIANCE) if trials[0].n_lists == 1 else law


def derive(trials: list[Trial], n_jobs: int) -> dict[str | None, Laws]:
    """The laws without each family, and under None with all. Three lists are never used."""
    families = sorted({trial.topic.family for trial in trials})
    folds = [None, *(families if len(families) > 1 else [])]
    laws = []
    for n_lists in _SEARCHES:
        own = [trial for trial in trials if trial.n_lists == n_lists]
        bands = run_all("Fitting", _bands, [(trial,) for trial in own], n_jobs)
        kept = [[at for at, t in enumerate(own) if t.topic.family != fold] for fold in folds]
        tasks = [([own[at] for at in rows], [bands[at] for at in rows]) for rows in kept]
        laws.append(run_all("Deriving", _best_law, tasks, n_jobs))
    return dict(zip(folds, zip(*laws, strict=True), strict=True))
