"""Parts of real logs, with the wholes that they came from."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.stats import binom

from zipfvol._numerics.sample import Sample, make_sample

from .cases import read_index
from .populations import Population, read_table

SAMPLE_TIMES = (3, 12, 100, 1000)
_MIN_EVENTS, SMALL_SAMPLE = 2000, 500
_EVEN_COUNTS, _EVEN_ITEMS = (3, 7, 30, 100, 300), 100_000
_MANY = 2000  # items of one count, above which they are thinned together
_SAME_LOG = 0.05  # by which the events of a population may differ from those of its periods
_THIRD_OF_TWELFTH = {"1": "1", "7": "2", "12": "3"}


@dataclass(frozen=True)
class Part:
    family: str
    origin: str
    sample: Sample
    times: float
    n_items: float  # of the whole
    whole: Sample | None


def simulated_log(seed: int, number: int) -> Population:
    rng, name = np.random.default_rng([seed, number]), f"simulated {number}"
    rates = 10_000 * np.arange(1.0, 1_000_000) ** -rng.uniform(0.9, 1.1)
    counts = rng.poisson(rates).astype(float)
    return Population(name, make_sample(counts[counts > 0]), 1, name, "populations")


def even_populations(is_quick: bool) -> Iterator[Population]:
    """Simulated: every item has the same count."""
    for count in _EVEN_COUNTS[: 1 if is_quick else None]:
        sample = Sample(np.array([float(count)]), np.array([float(_EVEN_ITEMS)]))
        yield Population(f"even {count}", sample, 1, "even", "populations")


def thinned(sample: Sample, share: float, rng: np.random.Generator) -> Sample:
    """Each event is kept with this chance."""
    values, counts = sample.values.astype(np.int64), sample.counts.astype(np.int64)
    is_few = counts <= _MANY
    shown = [rng.binomial(np.repeat(values[is_few], counts[is_few]), share)]
    weights = [np.ones(len(shown[0]))]
    for value, count in zip(values[~is_few], counts[~is_few], strict=True):
        shown.append(np.arange(value + 1))
        chances = binom.pmf(shown[-1], value, share)
        weights.append(rng.multinomial(count, chances / chances.sum()))
    kept = make_sample(np.concatenate(shown).astype(float), np.concatenate(weights))
    return Sample(kept.values, kept.counts)


def samples_of(population: Population, seed: int, min_events: int = _MIN_EVENTS) -> Iterator[Part]:
    whole = population.sample
    for times in SAMPLE_TIMES:
        if population.floor == 1 and whole.volume_at(0) / times >= min_events:
            rng = np.random.default_rng([seed, times, zlib.crc32(population.name.encode()), 1])
            sample = thinned(whole, 1 / times, rng)
            yield Part(population.family, population.origin, sample, times, whole.size, whole)


def periods_of(data: Path | None, populations: list[Population]) -> tuple[list[Part], list[Part]]:
    """Stretches against their logs, and twelfths against the thirds that they lie in."""
    if data is None:
        return [], []
    folder = data / "field" / "periods"
    entries = read_index(folder)
    stretches = {e["name"]: make_sample(*read_table(folder, e["name"]).T) for e in entries}
    logs = {population.name: population.sample for population in populations}
    in_logs, in_thirds = [], []
    for entry in entries:
        log, sample, times = entry["log"], stretches[entry["name"]], entry["periods"]
        family, events = log.split("-")[0], float(sample.volume_at(0))
        origin = "query-log" if entry["domain"] == "search queries" else "other"
        whole = logs.get(log)
        if whole is not None and abs(times * events / whole.volume_at(0) - 1) > _SAME_LOG:
            whole = None
        in_logs.append(Part(family, origin, sample, times, entry["n_items"], whole))
        *_, place, _, n_parts = entry["name"].split("-")
        if n_parts == "12":
            third = stretches[f"{log}-{_THIRD_OF_TWELFTH[place]}-of-3"]
            times = float(third.volume_at(0)) / events
            in_thirds.append(Part(family, origin, sample, times, third.size, third))
    return in_logs, in_thirds
