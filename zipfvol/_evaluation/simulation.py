"""Lists drawn from a population whose truth is known, by the paper's schemes or as its top."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache, partial
from hashlib import sha256
from typing import Any
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number, check_whole
from .._estimators.inputs import ColumnEstimator, as_generator
from .._estimators.transformers import GeometricBinner
from .._numerics.paper.law import ZipfLaw, as_thresholds, scalar_or_array
from .._numerics.paper.power_sums import power_sum
from .._numerics.sample import Floats, Indices, Sample, make_sample

SCHEMES = ("uniform", "nonuniform", "noisy", "sketchy", "top")
_LOG_WEIGHT_RANGE = 50  # a rank this far below the n-th in log weight is never drawn
# A population that bends: its exponent nearly doubles, around a rank that a list may just reach.
_KNEE, _STEEPENING = 3000, 0.7
_RANK_STEP = 1e-5  # ranks that differ by a smaller share get one volume, which bounds the memory
_COUNTED_AT_ONCE, _MAX_COUNTED = 10**6, 10**9  # items; these bound the memory and the time
_MAX_MEAN_COUNT = 1e15  # a float holds larger counts only roughly
_NO_SAMPLE = Sample(np.zeros(0), np.zeros(0))
_POPULATIONS_IN_USE: WeakValueDictionary[bytes, Sample] = WeakValueDictionary()


@dataclass(frozen=True, eq=False)
class Simulation:
    """The result of `simulate`: a simulated list, and the truth behind it.

    Attributes
    ----------
    volumes : ndarray of shape (n_items,) or (n_items, n_lists)
        Each listed item's volume as it is observed, after any noise or binning. This is the list
        to fit. The items are in the order of their true ranks. With several lists there is a row
        for each item that any of them holds, and NaN where a list lacks it.
    true_volumes : ndarray of shape (n_items,)
        Each listed item's true volume.
    ranks : ndarray of shape (n_items,)
        Each listed item's true rank in the population, from 1.
    law : ZipfLaw or None
        The population's law, or None if it follows no exact law. With ``counted``, it gives the
        items' mean counts.
    population_size : int
        The number of all items. With ``counted``, those that drew a 0 are not among them.
    scheme : str
        How the listed items were drawn.
    min_volume : float
        The smallest volume in the population. Use it as the threshold to compare totals.
    total_volume : float
        The volume of the whole population.

    Examples
    --------
    >>> from zipfvol import simulate
    >>> sample = simulate(3, "top", population=[50, 20, 10, 5, 5])
    >>> sample.volumes.tolist(), sample.total_volume, sample.count(10)
    ([50.0, 20.0, 10.0], 90.0, 3.0)
    """

    volumes: Floats
    true_volumes: Floats
    ranks: Any
    law: ZipfLaw | None
    population_size: int
    _population: Sample = field(default=_NO_SAMPLE, repr=False)  # empty if the law tells all
    scheme: str = ""

    @property
    def _exact_law(self) -> ZipfLaw | None:
        return None if len(self._population.values) else self.law

    @property
    def min_volume(self) -> float:
        """The smallest volume of the population: the threshold at which to compare totals."""
        if (law := self._exact_law) is None:
            return float(self._population.values[0])
        return float(law.c * self.population_size**-law.beta)

    @property
    def total_volume(self) -> float:
        """The volume of the whole population."""
        return float(self.volume(self.min_volume))

    def count(self, min_volume: ArrayLike) -> Any:
        """The true number of items with a volume of at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,)
            The threshold.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The number, shaped like `min_volume`.
        """
        if (law := self._exact_law) is None:
            return scalar_or_array(self._population.count_at(as_thresholds(min_volume)))
        ranks = np.floor(np.asarray(law.count(min_volume)) * (1 + 1e-13))
        return scalar_or_array(np.minimum(ranks, self.population_size))

    def volume(self, min_volume: ArrayLike) -> Any:
        """The true total volume of the items with a volume of at least `min_volume`.

        Parameters
        ----------
        min_volume : float or array-like of shape (n_thresholds,)
            The threshold.

        Returns
        -------
        float or ndarray of shape (n_thresholds,)
            The total, shaped like `min_volume`.
        """
        if (law := self._exact_law) is None:
            return scalar_or_array(self._population.volume_at(as_thresholds(min_volume)))
        total, _ = power_sum(law.beta, np.array(self.count(min_volume)))
        return scalar_or_array(law.c * total)


def simulate(
    n_items: int = 4000,
    scheme: str = "nonuniform",
    *,
    population: Any = None,
    sample_weight: ArrayLike | None = None,
    n_lists: int = 1,
    counted: bool = False,
    binned: bool = False,
    population_size: int = 1_000_000,
    c: float = 1e5,
    beta: float = 0.7745,
    p: float = 0.001,
    noise: float = 0.1 / 3,
    gamma: float = 0.001,
    random_state: Any = None,
) -> Simulation:
    """Draw a list from a population whose true figures are known.

    The defaults are those of Lillo and Ruggieri's simulation, whose population follows the law
    ``volume = c / rank**beta`` exactly.

    Parameters
    ----------
    n_items : int, default=4000
        The number of items in each list.
    scheme : {"nonuniform", "noisy", "sketchy", "uniform", "top"}, default="nonuniform"
        How the items are drawn. "top" takes the largest, and "uniform" takes any with equal chance.
        The other three prefer popular items, by giving rank i the weight ``(1 - p)**i``. "noisy"
        then multiplies each volume by a random factor, and "sketchy" adds a random overcount, as
        an approximate counter does.
    population : array-like of shape (n_all_items,), tuple, VolumeData or "bending", optional
        The volumes of all the items of your own population. A pair ``(volumes, counts)`` is a
        histogram, and is not expanded. `population_size`, `c` and `beta` are then not used.
        "bending" is one fixed population that starts like the paper's, but whose exponent rises by
        0.7 around rank 3,000. Its items lie at random along that curve.
    sample_weight : array-like of shape (n_volumes,), optional
        The number of items at each volume of `population`.
    n_lists : int, default=1
        How many lists to draw from the population, independently and by the same scheme. Several
        are given as the columns of one table, as `RecaptureZipf` takes them.
    counted : bool, default=False
        Whether to replace each volume of the population by a Poisson count with that mean, as a
        log would show it. The list and the truth are then those of the counts, and items with a
        count of 0 are no part of either. Noisy volumes are rounded to whole numbers.
    binned : bool, default=False
        Whether to report each volume as the upper bound of its bin, as `GeometricBinner` does.
    population_size : int, default=1_000_000
        The number of all items.
    c : float, default=100_000
        The volume of the top item.
    beta : float, default=0.7745
        The exponent with which volume falls with rank.
    p : float, default=0.001
        How strongly "nonuniform", "noisy" and "sketchy" prefer popular items.
    noise : float, default=0.1 / 3
        The standard deviation of the factor in "noisy". The factor is normal with a mean of 1, and
        is never below 0.
    gamma : float, default=0.001
        The largest overcount in "sketchy", as a share of the top volume. Overcounts are uniform.
    random_state : int, Generator or RandomState, optional
        Seeds the draw.

    Returns
    -------
    Simulation
        The list, and the truth behind it.

    References
    ----------
    F. Lillo and S. Ruggieri, "Estimating the Total Volume of Queries to a Search Engine", IEEE
    Transactions on Knowledge and Data Engineering, 2022.

    Examples
    --------
    >>> from zipfvol import simulate
    >>> sample = simulate(2000, "noisy", random_state=0)
    >>> sample.volumes.shape
    (2000,)
    >>> round(sample.total_volume), round(sample.min_volume, 3)
    (9609224, 2.254)
    >>> simulate(2000, "noisy", n_lists=2, random_state=0).volumes.shape[1]
    2
    """
    if scheme not in SCHEMES:
        raise ValueError(f"scheme must be one of {SCHEMES}, got {scheme!r}.")
    n_items, n_lists = check_whole("n_items", n_items, 1), check_whole("n_lists", n_lists, 1)
    rng = as_generator(random_state)
    law, items = None, _NO_SAMPLE
    if population is not None and not isinstance(population, str):
        items = _own_population(population, sample_weight)
        size = int(items.size)
    elif sample_weight is not None:
        raise ValueError("sample_weight is for the volumes of a population. Give those too.")
    else:
        size, line = check_whole("population_size", population_size, n_items), ZipfLaw(c, beta)
        if population is None:
            law = line
        else:
            items = _named_population(population, line.c, line.beta, size)

    if counted:
        items = _counted(partial(_volumes_at, law, items), size, rng)
        size = int(items.size)
    if size < n_items:
        raise ValueError(
            f"n_items is {n_items:,}, but the population has only {size:,} items above zero. Draw "
            "a shorter list."
        )
    volumes_at = partial(_volumes_at, law, items)

    def draw_list() -> tuple[Indices, Floats]:
        ranks = _ranks(scheme, n_items, size, p, rng)
        volumes = volumes_at(ranks)
        if scheme == "noisy":
            volumes *= np.maximum(rng.normal(1, check_number("noise", noise, 0), n_items), 0)
        elif scheme == "sketchy":
            top = volumes_at(np.array([1]))[0]
            volumes += rng.uniform(0, check_number("gamma", gamma, 0) * top, n_items)
        if counted:
            volumes = np.rint(volumes)
        if binned:
            volumes = np.asarray(GeometricBinner().fit_transform(volumes)).ravel()
        return ranks, volumes

    ranks, volumes = draw_list() if n_lists == 1 else _joined([draw_list() for _ in range(n_lists)])
    return Simulation(volumes, volumes_at(ranks), ranks, law, size, items, scheme)


def _volumes_at(law: ZipfLaw | None, items: Sample, ranks: Indices) -> Floats:
    if law and not len(items.values):
        return law.c * ranks**-law.beta
    return items.values[::-1][np.searchsorted(items.ranks[::-1], ranks)]


def _counted(means_at: Callable[[Indices], Floats], size: int, rng: np.random.Generator) -> Sample:
    if size > _MAX_COUNTED or means_at(np.array([1]))[0] > _MAX_MEAN_COUNT:
        raise ValueError(
            f"counted=True draws a count for every item, so it takes at most {_MAX_COUNTED:.0e} "
            f"items, with volumes of at most {_MAX_MEAN_COUNT:.0e}. Use a smaller population."
        )
    tallies = []
    for start in range(0, size, _COUNTED_AT_ONCE):
        ranks = np.arange(start, min(start + _COUNTED_AT_ONCE, size)) + 1
        tallies.append(np.unique(rng.poisson(means_at(ranks)), return_counts=True))
    return make_sample(*np.hstack(tallies).astype(float))


def _joined(lists: list[tuple[Indices, Floats]]) -> tuple[Indices, Floats]:
    """The ranks that any list holds, and a column of volumes for each list."""
    all_ranks = np.unique([ranks for ranks, _ in lists])
    table = np.full((len(all_ranks), len(lists)), np.nan)
    for column, (ranks, volumes) in zip(table.T, lists, strict=True):
        column[np.searchsorted(all_ranks, ranks)] = volumes
    return all_ranks, table


def _ranks(scheme: str, n_items: int, size: int, p: float, rng: np.random.Generator) -> Indices:
    """Ascending, from 1."""
    if scheme == "top":
        return np.arange(1, n_items + 1)
    if scheme == "uniform":
        return np.sort(rng.choice(size, n_items, replace=False)) + 1
    decay = -np.log1p(-check_number("p", p, 0, 1))
    reach = int(min(size, n_items + _LOG_WEIGHT_RANGE / decay))
    keys = decay * np.arange(reach) - rng.gumbel(size=reach)
    return np.sort(np.argpartition(keys, n_items - 1)[:n_items]) + 1


@lru_cache(maxsize=4)  # so that many simulations share one
def _named_population(name: str, c: float, beta: float, size: int) -> Sample:
    if name != "bending":
        raise ValueError(
            f"population must be the volumes of all items, or 'bending', got {name!r}. For a file, "
            "pass read_volumes(file)."
        )
    steps = np.geomspace(1, size, int(np.log(size) / _RANK_STEP) + 2)
    counts = np.diff(np.unique(np.rint(steps)), prepend=0)
    # Real items lie at random along their curve, and not at evenly spaced ranks.
    places = np.cumsum(np.random.default_rng(0).gamma(counts))
    return make_sample(c * places**-beta * (1 + places / _KNEE) ** -_STEEPENING, counts)


def _own_population(population: Any, sample_weight: ArrayLike | None) -> Sample:
    """Simulations of equal populations share one, as it may take far more memory than a list."""
    is_pair = isinstance(population, tuple) and len(population) == 2 and np.ndim(population[0]) > 0
    if is_pair and sample_weight is None:
        population, sample_weight = population
    items = ColumnEstimator()._sample(population, sample_weight)
    if len(fractions := items.counts[items.counts % 1 > 0]):
        raise ValueError(
            f"A population has a whole number of items at each volume, got {fractions[0]:g}. "
            "Round the counts."
        )
    fingerprint = sha256(np.concatenate([items.values, items.counts]).data).digest()
    return _POPULATIONS_IN_USE.setdefault(fingerprint, Sample(items.values, items.counts))
