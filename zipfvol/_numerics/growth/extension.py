"""From draws of the items in part of a log to draws of those in the whole."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from ..population.variates import N_FEW_DRAWS, normal
from ..sample import Floats
from .cells import cell_starts, from_each_cell_up, starts_up_to
from .even import even_draws
from .mixture import MAX_SMALL, REACH, Mixture
from .prior import HistogramPrior
from .turnover import Turnover

_HEADROOM = 2.5  # over the top count, scaled up; ten standard deviations of the least large one
_SLOPE_SD = 1.5  # of the exponent among large counts; each unit of it is one event less
_TINY = 1e-300


def extend(
    part: Floats,
    mixture: Mixture,
    prior: HistogramPrior,
    turnover: Turnover | None,
    group: int | None,
) -> Floats:
    """A larger log, of which `part` is a random sample or, with a turnover, a period.

    Each `group` has its own luck. A whole period has none in its traffic, which is given.
    """
    times, top = mixture.times, cell_starts(part.shape[1], mixture.ratio)[-1]
    starts = starts_up_to(times * max(_HEADROOM * top, REACH), mixture.ratio)
    # A complete list has one draw, which is repeated only once its large counts are done.
    n_repeats = N_FEW_DRAWS if part.shape[-1] == 1 else 1
    large = _of_large_counts(part, times, starts)
    totals, variance, items = (np.repeat(each, n_repeats, axis=-1) for each in (*large, part[0]))
    small_totals, small_variance = _of_small_counts(items, mixture, prior, turnover)
    totals[:, : len(small_variance)] += small_totals
    variance[: len(small_variance)] += small_variance
    totals[1] *= times * part[1].sum(axis=0) / totals[1, 0]
    if turnover:
        totals = turnover.unsettled(totals, times)
    name, has_set_traffic = f"{group} {bool(turnover)}", bool(turnover) and group is None
    totals = _with_luck(totals, variance, times, starts[:-1, None], name, has_set_traffic)
    shared = totals[:, : part.shape[1]]  # no luck takes away what was seen
    np.maximum(shared, from_each_cell_up(part), out=shared)
    return -np.diff(totals, axis=1, append=0)


def _of_small_counts(
    items: Floats, mixture: Mixture, prior: HistogramPrior, turnover: Turnover | None
) -> tuple[Floats, Floats]:
    """Totals from each cell up, of the items seen a few times or never; the count's variance."""
    small, times = items[:MAX_SMALL], mixture.times
    counts, chances, fitted = mixture.counts[:, None], mixture.chances, mixture.fit(small, prior)
    if np.all(small == small[:, :1]) and not items[MAX_SMALL:].any():
        even = even_draws(small[:, 0], mixture, small.shape[-1])
        fitted[:, : even.shape[-1]] = even
    expected = chances @ fitted
    passing, appearing = np.zeros(1), np.ones(small.shape[-1])
    if turnover:
        passing, appearing = turnover.shares(small, items.sum(axis=0), expected[0], times)

    # Bayes' rule shares out the items that were really seen, and the fit supplies the others.
    lasting = (1 - passing) * small / expected[1:].clip(_TINY)
    whole = fitted * (chances.T @ np.vstack([appearing, lasting]))
    whole[:MAX_SMALL] += times * passing * small

    typical = from_each_cell_up(chances[1:].T * fitted.mean(axis=1, keepdims=True))
    reaching = typical / typical[:1].clip(_TINY)
    variance = from_each_cell_up(chances[0, :, None] * fitted) + reaching * (1 - reaching) @ small
    return from_each_cell_up(np.array([whole, whole * counts])), variance


def _of_large_counts(part: Floats, times: float, starts: Floats) -> tuple[Floats, Floats]:
    """The same for the others, each of which has a normal count in the whole."""
    held = MAX_SMALL + np.flatnonzero(part[0, MAX_SMALL:].any(axis=1))
    items = part[0, held]
    shown = (part[1, held].sum(axis=1) / items.sum(axis=1)).clip(starts[held], starts[held + 1])
    # One event less, since in a Zipf law more items rise to a count by luck than fall to it.
    means = shown + (shown - 1) * (times - 1)
    sds = np.sqrt((shown - 1) * (times - 1) * times)
    excess = (means - (starts[:-1, None] - 0.5)) / sds
    reaching, densities = ndtr(excess), np.exp(-(excess**2) / 2) / np.sqrt(2 * np.pi)
    volumes = means * reaching + sds * densities
    totals, typical = np.array([reaching @ items, volumes @ items]), items.mean(axis=1)[:, None]
    # Draws can differ by many powers of ten, so each one's error is scaled to its own size.
    sizes = totals[0] / (reaching @ typical).clip(_TINY)
    of_slope = _SLOPE_SD * (times - 1) * (densities / sds) @ typical * sizes
    return totals, reaching * (1 - reaching) @ typical * sizes + of_slope**2


def _with_luck(
    totals: Floats,
    variance: Floats,
    times: float,
    starts: Floats,
    name: str,
    has_set_traffic: bool,
) -> Floats:
    """Add the chance of which items reach each threshold, and of how many events they have."""
    counts, volumes = totals
    crossing = np.sqrt(variance) * normal(f"crossing {name}", counts.shape[-1])
    events = np.sqrt(volumes * (times - 1)) * normal(f"events {name}", counts.shape[-1])
    if has_set_traffic:
        events = events - events[0] * volumes / volumes[0]
    reaching = np.rint(counts + crossing).clip(0)
    reaching[0] = reaching[0].clip(1)
    volumes = volumes + events + (reaching - counts) * (starts - 1)
    # The total stays as it is. Where nearly all items are ones, it limits their number instead.
    volumes = np.minimum(np.maximum(volumes, reaching * starts) * (reaching > 0), volumes[0])
    reaching = np.minimum(reaching, reaching[0])
    return np.maximum.accumulate(np.array([reaching, volumes])[:, ::-1], axis=1)[:, ::-1]
