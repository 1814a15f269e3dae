"""The paper's fits for binned volumes: Binned-CSN and two chi-square minimisations.

`edges` has one more entry than `counts`, and both ascend.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..sample import MIN_DISTINCT, Floats, sum_from_top
from .law import ZipfLaw
from .least_squares import Solution, solve
from .tails import curvature_stderr

_MAX_NEWTON_STEPS = 100
_STARTS_AT_ONCE = 64  # keeps the memory linear in the number of bins
_N_COEFFICIENTS = 2
_FEW_DOF = 5  # with fewer, the cut-off search soon finds some bins that a law fits all but exactly


class BinnedFit(NamedTuple):
    law: ZipfLaw
    covariance: Floats  # of c and beta
    chi_square: float
    dof: int


def binned_slope(edges: Floats, counts: Floats) -> float:
    """Maximum-likelihood alpha - 1 of a Pareto law that starts at the first edge."""
    return float(_slopes(np.log(edges / edges[0])[None], counts[None])[0, 0])


def binned_distances(edges: Floats, counts: Floats) -> Floats:
    """Kolmogorov-Smirnov distance of the tail from each bin that leaves enough bins."""
    n_starts, above = len(counts) - MIN_DISTINCT + 1, np.append(sum_from_top(counts), 0)
    distances = []
    for first in range(0, n_starts, _STARTS_AT_ONCE):
        starts = np.arange(first, min(first + _STARTS_AT_ONCE, n_starts))[:, None]
        in_tail = np.arange(first, len(counts)) >= starts
        logs = np.log(edges[first:] / edges[starts])
        survival = np.exp(-_slopes(logs, counts[first:] * in_tail) * logs[:, 1:].clip(0))
        gaps = np.abs(survival - above[first + 1 :] / above[starts])
        distances.append((gaps * in_tail).max(axis=1))
    return np.concatenate(distances)


def _slopes(logs: Floats, counts: Floats) -> Floats:
    """A column of slopes, one for each row of counts and of log(edge / start of the tail)."""

    def total(terms: Floats) -> Floats:
        return (counts * terms).sum(axis=1, keepdims=True)

    widths, target = np.diff(logs), total(logs[:, :-1])
    # The score is convex and falling, and this start lies below its root, so Newton is safe.
    slopes = counts.sum(axis=1, keepdims=True) / (target + total(widths) / 2)
    for _ in range(_MAX_NEWTON_STEPS):
        inside = widths * np.exp(-slopes * widths) / -np.expm1(-slopes * widths)
        steps = (total(inside) - target) / total(inside * (inside + widths))
        slopes = slopes + steps
        if np.all(np.abs(steps) < 1e-12 * slopes):
            break
    return slopes


def chi_square_law(edges: Floats, counts: Floats) -> BinnedFit:
    solution = _minimise_chi_square(edges, counts, binned_slope(edges, counts), is_free=True)
    covariance = solution.covariance * _dispersion(solution, counts)
    return _fit(edges, solution, np.exp(solution.params[1]), covariance)


def constrained_law(edges: Floats, counts: Floats) -> BinnedFit:
    """Beta from Binned-CSN, then the c that minimises chi-square at that beta."""
    slope = binned_slope(edges, counts)
    logs = np.log(edges / edges[0])

    def loss(slopes: Floats) -> Floats:
        column = slopes[:, None]
        return (column * logs[:-1] - np.log(-np.expm1(-column * np.diff(logs)))) @ counts

    solution = _minimise_chi_square(edges, counts, slope, is_free=False)
    size_variance = solution.covariance[0, 0] * _dispersion(solution, counts)
    # The size of the tail and its slope are independent; c depends on both.
    covariance = np.diag([size_variance, (curvature_stderr(loss, slope) / slope) ** 2])
    return _fit(edges, solution, slope, covariance)


def _dispersion(solution: Solution, counts: Floats) -> float:
    """The counts' variance over a Poisson law's. A few bins cannot show that it is below 1."""
    dof = len(counts) - _N_COEFFICIENTS
    return max(solution.sum_of_squares / dof, 1.0 if dof < _FEW_DOF else 0.0)


def _minimise_chi_square(edges: Floats, counts: Floats, slope: float, is_free: bool) -> Solution:
    """The parameters are the logs of the count above the first edge and, if free, the slope."""
    logs = np.log(edges / edges[0])

    def model(params: Floats) -> tuple[Floats, Floats]:
        exponents = -logs * (np.exp(params[1]) if is_free else slope)
        above = np.exp(params[0] + exponents)
        expected = above[:-1] * -np.expm1(np.diff(exponents))
        by_expected = -(counts + expected) / (2 * expected**1.5)
        jacobian = np.c_[expected, -np.diff(above * exponents)] * by_expected[:, None]
        return (counts - expected) / np.sqrt(expected), jacobian[:, : len(params)]

    return solve(model, np.log([counts.sum(), slope] if is_free else [counts.sum()]))


def _fit(edges: Floats, solution: Solution, slope: float, covariance: Floats) -> BinnedFit:
    """From (log size, log slope) and their covariance to c = edge * size**beta."""
    beta, log_size = 1 / slope, solution.params[0]
    coef = np.array([edges[0] * np.exp(beta * log_size), beta])
    jacobian = np.array([[beta, -beta * log_size], [0, -1]])  # of log c and log beta
    of_logs = jacobian @ covariance @ jacobian.T
    stderr = coef * np.sqrt(np.diag(of_logs))
    if not np.isfinite([*coef, *stderr]).all():
        raise ValueError(
            "The counts hardly fall from bin to bin, so no Zipf law fits them. Try a higher "
            "cutoff, or AdaptiveZipf."
        )
    law, dof = ZipfLaw(*coef, *stderr), len(edges) - 1 - _N_COEFFICIENTS
    return BinnedFit(law, np.outer(coef, coef) * of_logs, solution.sum_of_squares, dof)
