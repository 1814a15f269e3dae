"""Simulated volumes, and the ways in which tools round them."""

import numpy as np

from tests.common import LADDER


def zipf(n, c=1e5, beta=0.7745):
    return c * np.arange(1.0, n + 1) ** -beta


def pareto_top(n, rng, c=1e5, beta=0.7745):
    """The top n items of a random population whose expected ranks follow the law."""
    return c * np.cumsum(rng.exponential(size=n)) ** -beta


def on_ladder(volumes):
    return LADDER[np.abs(np.log(volumes[:, None] / LADDER)).argmin(axis=1)]


def ahrefs_rounded(volumes):
    limits = [volumes <= 100, volumes <= 500, volumes <= 1e4, volumes <= 1e6]
    step = np.select(limits, [10, 50, 100, 1000], 10_000)
    return np.rint(volumes / step) * step


def decade_codes(volumes):
    return 5 * 10 ** np.floor(np.log10(volumes))


def search_log(rng, n_searches=200_000, beta=0.9):
    """The counts of a simulated log, descending: most queries were searched once."""
    rates = zipf(2_000_000, c=1, beta=beta)
    counts = rng.poisson(rates * n_searches / rates.sum())
    return np.sort(counts[counts > 0])[::-1].astype(float)


def site(rng, n_queries=20_000, click_rate=0.01):
    """Simulated rows of clicks and impressions, by clicks and then impressions as Google sorts."""
    impressions = np.ceil(pareto_top(n_queries, rng, c=5 * n_queries, beta=1.15))
    rates = (click_rate * rng.lognormal(-1, 1.5, n_queries)).clip(max=0.9)
    clicks = rng.binomial(impressions.astype(int), rates)
    return np.column_stack([clicks, impressions])[np.lexsort((-impressions, -clicks))]
