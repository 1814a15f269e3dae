"""Derive the laws of what a Search Console table lacks."""

from __future__ import annotations

from collections import Counter

import numpy as np
from scipy.optimize import least_squares, minimize
from scipy.stats import gamma

from zipfvol._numerics.adaptive.clicks import ClickLaw, short_of_clicks
from zipfvol._numerics.adaptive.withheld import Withholding, table_traits
from zipfvol._numerics.sample import Floats
from zipfvol._numerics.target import VOLUME

from ..support.cases import Case, Question
from ..support.search_console import is_among_clicked


def fit_withholding(cases: list[Case], by_clicks: bool = False) -> Withholding:
    """By maximum likelihood."""
    cases = [case for case in cases if _asked(case).target == VOLUME]
    traits = np.zeros((len(cases), 0))
    if by_clicks:
        cases = [case for case in cases if case.evidence.click_rate]
        traits = np.array([table_traits(case.sample, case.evidence.click_rate) for case in cases])
    log_ratios = np.log([_asked(case).truth / case.volumes.sum() for case in cases])

    def loss(point: Floats) -> float:
        log_means, log_shape = point[0] + traits @ point[2:], point[1]
        scales = np.exp(log_means - log_shape)
        return -gamma.logpdf(log_ratios, np.exp(log_shape), scale=scales).mean()

    found = minimize(loss, np.zeros(2 + traits.shape[1])).x
    return Withholding(*np.exp(found[:2]).tolist(), *found[2:].tolist())


def fit_click_law(cases: list[Case]) -> ClickLaw:
    """By least squares on the log count of the unlisted. A site weighs as the root of its cases."""
    cases = list(filter(is_among_clicked, cases))
    n_cases = Counter(case.family for case in cases)
    weights = np.array([n_cases[case.family] ** -0.5 for case in cases])
    lists, unlisted = [], []
    for case in cases:
        cut, sample, asked = case.evidence.click_cut, case.sample, _asked(case)
        edges = np.array([max(cut.tie_from, asked.threshold), asked.threshold])
        lists.append((cut, edges, sample.count_at(edges).clip(1), sample.size))
        unlisted.append(asked.truth - sample.count_at(asked.threshold))

    def errors(point: Floats) -> Floats:
        law = ClickLaw(np.exp(point[0]), *point[1:], spread=0)
        predicted = np.array([short_of_clicks(*each, law)[-1] for each in lists])
        return np.log((predicted + 0.5) / np.add(unlisted, 0.5))  # a half, as some lack none

    found = least_squares(lambda point: errors(point) * weights**0.5, [0, 1, 1]).x
    # The errors of one site go together, so the sites are the degrees of freedom.
    freedom = max(len(n_cases) - len(found), 1) / len(n_cases)
    spread = np.sqrt(np.average(errors(found) ** 2, weights=weights) / freedom)
    return ClickLaw(float(np.exp(found[0])), *found[1:].tolist(), float(spread))


def _asked(case: Case) -> Question:
    (question,) = case.questions.values()
    return question
