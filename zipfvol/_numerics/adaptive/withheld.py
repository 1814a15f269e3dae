"""Items that a source keeps back, of which the list's shape says nothing."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, ndtr

from ..sample import Floats, Sample
from .variates import normal

# No source tells how its withheld volume is shared out, so these are judgements: the exponents
# of search logs, widely spread, over volumes of up to a few dozen or the list's typical one.
_EXPONENT, _EXPONENT_SD = 1.1, 0.45
_RARE_VOLUME = 30.0


@dataclass(frozen=True)
class Withholding:
    """A gamma law for log(total / listed volume), from benchmarks/derive_constants.py."""

    mean: float
    shape: float


def add_withheld(
    unlisted: Floats, sample: Sample, edges: Floats, middles: Floats, law: Withholding
) -> Floats:
    """Give each draw an unlisted volume from the law, with rare items to make up any shortfall."""
    n_draws = unlisted.shape[-1]
    log_ratios = gammaincinv(law.shape, ndtr(normal("withheld", n_draws))) * law.mean / law.shape
    odds = np.expm1(log_ratios)
    wanted, forecast = odds * sample.volume_at(0), unlisted[1].sum(axis=0)

    exponents = _EXPONENT + _EXPONENT_SD * normal("withheld exponent", n_draws)
    largeness = middles[:, None] / max(_RARE_VOLUME, sample.value_at_rank(sample.size / 2))
    widths = np.append(0, -np.diff(np.log(edges)))[:, None]
    counts = widths * largeness**-exponents / (1 + largeness**2)
    rare = np.array([counts, counts * middles[:, None]]) / (middles @ counts)
    return unlisted * wanted / np.maximum(forecast, wanted) + rare * np.maximum(
        wanted - forecast, 0
    )
