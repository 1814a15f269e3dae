"""The paper's two fits for unrounded volumes: CSN and nonlinear least squares."""

from __future__ import annotations

import numpy as np

from ..sample import Floats, Sample
from .law import ZipfLaw
from .least_squares import solve
from .tails import ContinuousTails

_SINGLE_RANKS = 4096
_BLOCK_WIDTH = 0.002  # in log rank; the law is straight to 1e-6 across a block


def csn_law(tail: Sample, tails: ContinuousTails, start: int) -> ZipfLaw:
    """Maximum-likelihood beta, and the top volume as c.

    The error of c is the root-mean-square gap, in logs, between the top volume and the c that
    the fitted law implies at the last rank of the tail, with the error of beta carried along.
    """
    slope = tails.slopes[start]
    beta, beta_stderr = 1 / slope, tails.slope_stderr(start) / slope**2
    c, log_ranks = tail.values[-1], np.log(tail.size)
    mismatch = np.log(c / tail.values[0]) - beta * log_ranks
    return ZipfLaw(c, beta, c * np.hypot(mismatch, beta_stderr * log_ranks), beta_stderr)


def nls_law(tail: Sample) -> tuple[ZipfLaw, Floats]:
    """Least squares of volume on rank, started from that of their logs; and the covariance."""
    top = tail.values[-1]
    ranks, volumes, weights, leftover = rank_nodes(Sample(tail.values / top, tail.counts))
    log_ranks, root_weights = np.log(ranks), np.sqrt(weights)

    def model(params: Floats) -> tuple[Floats, Floats]:
        beta = np.exp(params[1])
        fitted = root_weights * np.exp(params[0] - beta * log_ranks)
        return fitted - root_weights * volumes, np.c_[fitted, -fitted * beta * log_ranks]

    is_positive = volumes > 0
    design = np.c_[np.ones(len(ranks)), -log_ranks] * root_weights[:, None]
    targets = np.log(volumes[is_positive]) * root_weights[is_positive]
    log_c, beta = np.linalg.lstsq(design[is_positive], targets, rcond=None)[0]
    if not (beta > 0 and tail.size > 2):
        raise ValueError(
            f"The {tail.size:g} items above the cutoff do not fall with rank. Use a lower cutoff."
        )
    solution = solve(model, np.array([min(log_c, 1.0), np.log(beta)]))
    variance = (solution.sum_of_squares + leftover) / (tail.size - 2)
    coef = np.exp(solution.params) * [top, 1]
    of_logs = solution.covariance * variance
    return ZipfLaw(*coef, *(coef * np.sqrt(np.diag(of_logs)))), np.outer(coef, coef) * of_logs


def rank_nodes(tail: Sample) -> tuple[Floats, Floats, Floats, float]:
    """Ranks, volumes and weights that stand for all ranks, and the sum of squares left out.

    The top ranks stand for themselves. Deeper ones form narrow blocks, each replaced by the
    two Gauss nodes of its regression line, so a billion ranks take some 17,000 nodes.
    """
    size, run_ends = tail.size, tail.ranks[::-1]
    deep = np.exp(np.arange(np.log(_SINGLE_RANKS), np.log(size), _BLOCK_WIDTH))
    ends = np.append(np.arange(1.0, _SINGLE_RANKS), np.rint(deep))
    ends = np.append(ends[ends < size], size)
    lengths = np.diff(ends, prepend=0)

    # A piece is a stretch of ranks with one volume inside one block.
    piece_ends = np.sort(np.concatenate([run_ends, ends]), kind="stable")
    pieces = np.diff(piece_ends, prepend=0)
    block = np.searchsorted(ends, piece_ends)
    volumes = tail.values[::-1][np.searchsorted(run_ends, piece_ends)]
    offsets = (piece_ends - pieces / 2) - (ends - lengths / 2)[block]

    means = np.bincount(block, pieces * volumes) / lengths
    deviations = volumes - means[block]
    spreads = np.sqrt(np.maximum(lengths**2 - 1, 0) / 12)
    is_block = lengths >= 2
    moments = np.bincount(block, pieces * deviations * offsets)
    tilts = moments[is_block] / (lengths * spreads)[is_block]
    leftover = max(float(pieces @ deviations**2 - lengths[is_block] @ tilts**2), 0.0)

    centres = ends - np.maximum(lengths - 1, 0) / 2
    nodes = [np.array([centres, means, lengths])[:, ~is_block]]
    for side in (-1, 1):
        node_ranks = (centres + side * spreads)[is_block]
        nodes.append(np.array([node_ranks, means[is_block] + side * tilts, lengths[is_block] / 2]))
    ranks, node_volumes, weights = np.hstack(nodes)
    return ranks, node_volumes, weights, leftover
