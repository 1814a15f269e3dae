"""From draws of the items in part of a log to draws of those in the whole."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from ..adaptive.variates import N_DRAWS, normal
from ..sample import Floats
from .cells import cell_starts, cells_up_to, from_each_cell_up
from .mixture import MAX_SMALL, REACH, Mixture
from .prior import HistogramPrior
from .turnover import Turnover

_HEADROOM = 2.5  # over the top count, scaled up; ten standard deviations of the least large one
_SLOPE_SD = 1.5  # of the exponent among large counts; each unit of it is one event less
_TINY = 1e-300


def extend(
    part: Floats, times: float, prior: HistogramPrior, turnover: Turnover | None, group: int | None
) -> Floats:
    """A log `times` as large: of which `part` is a random sample or, with a turnover, a period.

    Each `group` has its own luck. A whole period has none in its traffic, which is given.
    """
    top = cell_starts(part.shape[1])[-1]
    starts = cell_starts(cells_up_to(times * max(_HEADROOM * top, REACH)))
    totals, variance = _of_large_counts(part, times, starts)
    small_totals, small_variance = _of_small_counts(part[0], times, prior, turnover)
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
    items: Floats, times: float, prior: HistogramPrior, turnover: Turnover | None
) -> tuple[Floats, Floats]:
    """Totals from each cell up, of the items seen a few times or never; the count's variance."""
    small, mixture = items[:MAX_SMALL], Mixture(times)
    counts, chances, fitted = mixture.counts[:, None], mixture.chances, mixture.fit(small, prior)
    expected = chances @ fitted
    passing, appearing = np.zeros(1), np.ones(N_DRAWS)
    if turnover:
        passing, appearing = turnover.shares(small, items.sum(axis=0), expected[0], times)

    # Bayes' rule shares out the items that were really seen, and the fit supplies the others.
    lasting = (1 - passing) * small / expected[1:].clip(_TINY)
    whole = fitted * (chances.T @ np.vstack([appearing, lasting]))
    whole[:MAX_SMALL] += times * passing * small

    typical = from_each_cell_up(chances.T * fitted.mean(axis=1, keepdims=True))
    reaching = typical[:, 1:] / typical[:1, 1:].clip(_TINY)
    variance = typical[:, :1] + reaching * (1 - reaching) @ small.mean(axis=1, keepdims=True)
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
    typical = items.mean(axis=1, keepdims=True)
    of_slope = _SLOPE_SD * (times - 1) * (densities / sds) @ typical
    variance = reaching * (1 - reaching) @ typical + of_slope**2
    return np.array([reaching @ items, volumes @ items]), variance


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
    crossing = np.sqrt(variance) * normal(f"crossing {name}", N_DRAWS)
    events = np.sqrt(volumes * (times - 1)) * normal(f"events {name}", N_DRAWS)
    if has_set_traffic:
        events = events - events[0] * volumes / volumes[0]
    reaching = np.rint(counts + crossing).clip(0)
    volumes = volumes + events + (reaching - counts) * (starts - 1)
    volumes = np.maximum(volumes, reaching * starts) * (reaching > 0)
    reaching, volumes = np.minimum(reaching, reaching[0]), np.minimum(volumes, volumes[0])
    return np.maximum.accumulate(np.array([reaching, volumes])[:, ::-1], axis=1)[:, ::-1]
