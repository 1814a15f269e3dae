"""Items that a source keeps back, of which the list's shape says nothing."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaincinv, ndtr

from ..population.population import Population
from ..population.variates import normal
from ..sample import Floats, Sample

# No source tells how its withheld volume is shared out, so these are judgements: the exponents
# of search logs, widely spread, over volumes of up to a few dozen or the list's typical one.
_EXPONENT, _EXPONENT_SD = 1.1, 0.45
_RARE_VOLUME = 30.0
# The click rate, and the median over the mean volume, of a typical table and of the extreme ones.
# The law is not followed past those that it was learnt from.
_TYPICAL_TABLE, _LOWEST, _HIGHEST = np.array([(0.007, 0.2), (1e-4, 0.03), (0.2, 0.8)])


@dataclass(frozen=True)
class Withholding:
    """A gamma law for log(total / listed volume), from benchmarks/derive/origins.py."""

    mean: float  # for a typical table
    shape: float
    click_power: float = 0  # a site that is clicked often has many rare queries
    flatness_power: float = 0  # and a flat table leaves more below it

    def of_table(self, traits: Floats) -> Withholding:
        powers = self.click_power, self.flatness_power
        return Withholding(self.mean * float(np.exp(traits @ powers)), self.shape)


def table_traits(sample: Sample, click_rate: float) -> Floats:
    """Log click rate and log flatness, relative to those of a typical table."""
    flatness = sample.value_at_rank(sample.size / 2) * sample.size / float(sample.volume_at(0))
    return np.log(np.clip([click_rate, flatness], _LOWEST, _HIGHEST) / _TYPICAL_TABLE)


def with_withheld(
    population: Population, named: Floats, sample: Sample, law: Withholding
) -> Population:
    """Give each draw an unlisted volume from the law, with rare items to make up any shortfall.

    `named` are the unlisted items that the clicks point to. They stay, and leave less to the rest.
    """
    unlisted, n_draws = population.cells - named, named.shape[-1]
    log_ratios = gammaincinv(law.shape, ndtr(normal("withheld", n_draws))) * law.mean / law.shape
    wanted = _left_by(named, np.expm1(log_ratios) * sample.volume_at(0))
    forecast = unlisted[1].sum(axis=0)
    rare = _rare_items(population, sample) * np.maximum(wanted - forecast, 0)
    cells = named + unlisted * wanted / np.maximum(forecast, wanted) + rare
    return replace(population, cells=cells)


def with_known_volume(unlisted: Floats, named: Floats, lacking: float) -> Floats:
    """A total says how much is withheld, and of the `named` items only that they must fit in it."""
    others = (unlisted - named).clip(0)
    unlisted = named + others * _left_by(named, lacking) / others[1].sum(axis=0)
    return unlisted * lacking / unlisted[1].sum(axis=0)


def _left_by(named: Floats, lacking: Floats | float) -> Floats:
    """The difference of the two volumes while that is large, and never quite nothing."""
    return lacking / (1 + named[1].sum(axis=0) / lacking)


def _rare_items(population: Population, sample: Sample) -> Floats:
    """With a volume of 1 in each draw."""
    edges, middles, n_draws = population.edges, population.middles, population.cells.shape[-1]
    exponents = _EXPONENT + _EXPONENT_SD * normal("withheld exponent", n_draws)
    # Where the cut is known, the list's typical volume comes of that and not of any withholding.
    typical = 0 if sample.evidence.click_cut else sample.value_at_rank(sample.size / 2)
    largeness = middles[:, None] / max(_RARE_VOLUME, typical)
    widths = np.append(0, -np.diff(np.log(edges)))[:, None]
    counts = widths * largeness**-exponents / (1 + largeness**2)
    return np.array([counts, counts * middles[:, None]]) / (middles @ counts)
