"""The paper's fits for binned volumes: Binned-CSN and two chi-square minimisations.

`edges` has one more entry than `counts`, and both ascend.
"""

from __future__ import annotations

import numpy as np

from .law import ZipfLaw
from .least_squares import Solution, solve
from .sample import MIN_DISTINCT, Floats, sum_from_top
from .tails import curvature_stderr

_MAX_NEWTON_STEPS = 100


def binned_slope(edges: Floats, counts: Floats) -> float:
    """Maximum-likelihood alpha - 1 of a Pareto law that starts at the first edge."""
    logs = np.log(edges / edges[0])
    widths, target = np.diff(logs), counts @ logs[:-1]
    # The score is convex and falling, and this start lies below its root, so Newton is safe.
    slope = counts.sum() / (target + counts @ widths / 2)
    for _ in range(_MAX_NEWTON_STEPS):
        inside = widths * np.exp(-slope * widths) / -np.expm1(-slope * widths)
        step = (counts @ inside - target) / (counts @ (inside * (inside + widths)))
        slope += step
        if abs(step) < 1e-12 * slope:
            break
    return float(slope)


def binned_distance(edges: Floats, counts: Floats) -> float:
    survival = (edges[1:] / edges[0]) ** -binned_slope(edges, counts)
    above = np.append(sum_from_top(counts)[1:], 0) / counts.sum()
    return float(np.abs(survival - above).max())


def binned_distances(edges: Floats, counts: Floats) -> Floats:
    """Kolmogorov-Smirnov distance of the tail from each bin that leaves enough bins."""
    starts = range(len(counts) - MIN_DISTINCT + 1)
    return np.array([binned_distance(edges[start:], counts[start:]) for start in starts])


def chi_square_law(edges: Floats, counts: Floats) -> ZipfLaw:
    solution = _minimise_chi_square(edges, counts, binned_slope(edges, counts), is_free=True)
    covariance = solution.covariance * solution.sum_of_squares / (len(counts) - 2)
    return _law(edges[0], solution.params[0], np.exp(solution.params[1]), covariance)


def constrained_law(edges: Floats, counts: Floats) -> ZipfLaw:
    """Beta from Binned-CSN, then the c that minimises chi-square at that beta."""
    slope = binned_slope(edges, counts)
    logs = np.log(edges / edges[0])

    def loss(slopes: Floats) -> Floats:
        column = slopes[:, None]
        return (column * logs[:-1] - np.log(-np.expm1(-column * np.diff(logs)))) @ counts

    solution = _minimise_chi_square(edges, counts, slope, is_free=False)
    size_variance = solution.covariance[0, 0] * solution.sum_of_squares / (len(counts) - 2)
    # The size of the tail and its slope are independent; c depends on both.
    covariance = np.diag([size_variance, (curvature_stderr(loss, slope) / slope) ** 2])
    return _law(edges[0], solution.params[0], slope, covariance)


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


def _law(edge: float, log_size: float, slope: float, covariance: Floats) -> ZipfLaw:
    """From (log size, log slope) and their covariance to c = edge * size**beta."""
    beta = 1 / slope
    gradient = np.array([beta, -beta * log_size])
    c = edge * np.exp(beta * log_size)
    c_stderr = c * np.sqrt(gradient @ covariance @ gradient)
    if not np.isfinite([c, c_stderr, *covariance.flat]).all():
        raise ValueError(
            "The counts hardly fall from bin to bin, so no Zipf law fits them. Try a higher "
            "cutoff, or AdaptiveZipf."
        )
    return ZipfLaw(c, beta, c_stderr, beta * np.sqrt(covariance[1, 1]))
