"""Other formulas for the number of items in a whole that is `times` a sample, as published."""

from __future__ import annotations

import numpy as np
from scipy.optimize import minimize
from scipy.special import betaln, gammaln
from scipy.stats import binom

from zipfvol._numerics.sample import Sample

_DISCOUNTS, _LOG_STRENGTHS = (1e-4, 1 - 1e-6), (-7, 25)  # the ranges searched


def chao(sample: Sample, times: float) -> float:
    """iNEXT's extrapolation (Chao et al. 2014)."""
    ones, twos = -np.diff(sample.count_at([1, 2, 3]))
    n = float(sample.volume_at(0))
    unseen = (n - 1) / n * (ones**2 / (2 * twos) if twos else ones * (ones - 1) / 2)
    found = -np.expm1(n * (times - 1) * np.log1p(-ones / (n * unseen + ones))) if unseen else 0
    return sample.size + unseen * found


def smoothed_good_toulmin(sample: Sample, times: float) -> float:
    """With the binomial smoothing of Orlitsky, Suresh and Wu (2016), for `times` above 2."""
    more, n = times - 1, float(sample.volume_at(0))
    n_terms = int(np.ceil(np.log(n * more**2 / (more - 1)) / np.log(3) / 2))
    counts = np.arange(1, n_terms + 1)
    items = sample.count_at(counts) - sample.count_at(counts + 1)
    terms = -((-float(more)) ** counts) * binom.sf(counts - 1, n_terms, 2 / (more + 2))
    return sample.size + max(terms @ items, 0)


def gee(sample: Sample, times: float) -> float:
    """The guaranteed-error estimator of Charikar, Chaudhuri, Motwani and Narasayya (2000)."""
    repeated = float(sample.count_at(2))
    return repeated + np.sqrt(times) * (sample.size - repeated)


def duj1(sample: Sample, times: float) -> float:
    """The unsmoothed first-order jackknife of Haas and Stokes (1998)."""
    ones = sample.size - float(sample.count_at(2))
    return sample.size / (1 - (1 - 1 / times) * ones / float(sample.volume_at(0)))


def pitman_yor(sample: Sample, times: float) -> float:
    """By maximum likelihood, with the expected new items of Favaro et al. (2009)."""
    n_items, n_events = sample.size, float(sample.volume_at(0))

    def parameters(point: np.ndarray) -> tuple[float, float]:
        return point[0], np.exp(point[1]) - point[0]

    def loss(point: np.ndarray) -> float:
        discount, strength = parameters(point)
        of_items = (n_items - 1) * np.log(discount) + _log_rising(
            strength / discount + 1, n_items - 1
        )
        of_repeats = sample.counts @ (gammaln(sample.values - discount) - gammaln(1 - discount))
        return _log_rising(strength + 1, n_events - 1) - of_items - of_repeats

    fits = (
        minimize(
            loss,
            [discount, np.log(n_items)],
            method="Nelder-Mead",
            bounds=(_DISCOUNTS, _LOG_STRENGTHS),
        )
        for discount in (0.1, 0.5, 0.9)
    )
    discount, strength = parameters(min(fits, key=lambda fit: fit.fun).x)
    seen, more = strength + n_events, (times - 1) * n_events
    log_growth = _log_rising(seen + more, discount) - _log_rising(seen, discount)
    return n_items + (n_items + strength / discount) * np.expm1(log_growth)


def _log_rising(start: float, length: float) -> float:
    """Of the rising factorial. A difference of log-gammas loses its digits on a large start."""
    return gammaln(length) - betaln(start, length) if length else 0.0


PEERS = (pitman_yor, gee, duj1, chao, smoothed_good_toulmin)
