"""The paper's simulated population and its sampling schemes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number, check_whole
from .._estimators.inputs import as_generator
from .._estimators.transformers import GeometricBinner
from .._numerics.paper.law import ZipfLaw, scalar_or_array
from .._numerics.paper.power_sums import power_sum
from .._numerics.sample import Floats

SCHEMES = ("uniform", "nonuniform", "noisy", "sketchy")
_LOG_WEIGHT_RANGE = 50  # a rank this far below the n-th in log weight is never drawn


@dataclass(frozen=True, eq=False)
class Simulation:
    """A simulated list, and the truth behind it.

    Attributes
    ----------
    volumes, true_volumes, ranks : ndarray of shape (n_items,)
        Each listed item's observed volume, true volume and true rank, by rank.
    law : ZipfLaw
    population_size : int
    """

    volumes: Floats
    true_volumes: Floats
    ranks: Any
    law: ZipfLaw
    population_size: int

    @property
    def min_volume(self) -> float:
        """The smallest volume of the population: the threshold at which to compare totals."""
        return float(self.law.c * self.population_size**-self.law.beta)

    @property
    def total_volume(self) -> float:
        """The volume of the whole population."""
        return float(self.volume(self.min_volume))

    def count(self, min_volume: ArrayLike) -> Any:
        """True number of items with at least `min_volume`."""
        ranks = np.floor(np.asarray(self.law.count(min_volume)) * (1 + 1e-13))
        return scalar_or_array(np.minimum(ranks, self.population_size))

    def volume(self, min_volume: ArrayLike) -> Any:
        """True total volume of the items with at least `min_volume`."""
        total, _ = power_sum(self.law.beta, np.array(self.count(min_volume)))
        return scalar_or_array(self.law.c * total)


def simulate(
    n_items: int = 4000,
    scheme: str = "nonuniform",
    *,
    binned: bool = False,
    population_size: int = 1_000_000,
    c: float = 1e5,
    beta: float = 0.7745,
    p: float = 0.001,
    noise: float = 0.1 / 3,
    gamma: float = 0.001,
    random_state: Any = None,
) -> Simulation:
    """Draw a list from a population with volumes ``c / rank**beta``. Defaults are the paper's.

    Parameters
    ----------
    n_items : int
        Number of distinct ranks drawn.
    scheme : {"uniform", "nonuniform", "noisy", "sketchy"}
        All but "uniform" weight rank i by ``(1 - p)**i``. "noisy" then multiplies each volume
        by a normal factor with mean 1 and standard deviation `noise`, truncated at 0. "sketchy"
        adds a uniform overcount of up to ``gamma * c``.
    binned : bool
        Report the upper bounds of `GeometricBinner`'s default bins.
    random_state : int, Generator or RandomState, optional

    Examples
    --------
    >>> from zipfvol import simulate
    >>> sample = simulate(2000, "noisy", random_state=0)
    >>> round(sample.total_volume), round(sample.min_volume, 3)
    (9609224, 2.254)
    """
    if scheme not in SCHEMES:
        raise ValueError(f"scheme must be one of {SCHEMES}, got {scheme!r}.")
    n_items = check_whole("n_items", n_items, 1)
    population_size = check_whole("population_size", population_size, n_items)
    law, rng = ZipfLaw(c, beta), as_generator(random_state)
    if scheme == "uniform":
        ranks = rng.choice(population_size, n_items, replace=False)
    else:
        decay = -np.log1p(-check_number("p", p, 0, 1))
        reach = int(min(population_size, n_items + _LOG_WEIGHT_RANGE / decay))
        keys = decay * np.arange(reach) - rng.gumbel(size=reach)
        ranks = np.argpartition(keys, n_items - 1)[:n_items]
    ranks = np.sort(ranks) + 1
    true_volumes = law.c * ranks**-law.beta
    volumes = true_volumes.copy()
    if scheme == "noisy":
        volumes *= np.maximum(rng.normal(1, check_number("noise", noise, 0), n_items), 0)
    elif scheme == "sketchy":
        volumes += rng.uniform(0, check_number("gamma", gamma, 0) * law.c, n_items)
    if binned:
        volumes = np.asarray(GeometricBinner().fit_transform(volumes)).ravel()
    return Simulation(volumes, true_volumes, ranks, law, population_size)
