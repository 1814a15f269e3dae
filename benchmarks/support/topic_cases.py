"""Topics whose every item is known, and their lists with gaps, real or simulated."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path

import numpy as np
from scipy.special import expit

from zipfvol._numerics.adaptive.fitting import FitFacts, FitSettings, fit
from zipfvol._numerics.adaptive.origins import ORIGINS
from zipfvol._numerics.evidence import Evidence
from zipfvol._numerics.population.population import Population
from zipfvol._numerics.recapture.conversion import MIN_SHARED
from zipfvol._numerics.recapture.union import Union, union_of
from zipfvol._numerics.rounding.bins import read_in_own_unit
from zipfvol._numerics.sample import Floats, Sample, make_sample
from zipfvol._numerics.target import Target

from . import populations
from .field import exports

# The queries of a fifth of the users, and of another fifth; those of up to three words; and the
# top ten for the topic's word with each letter.
_SELECTIONS = ("panel", "other_panel", "short", "suggested")
_SIMULATED_GROUPS = {
    ("panel", "other_panel"): "two lists, unlike",
    ("short", "panel"): "two lists, unlike",
    ("suggested", "panel"): "two lists, unlike",
    ("short", "suggested"): "two lists, alike",
    ("short", "suggested", "panel"): "three lists, two alike",
}
_REAL_GROUPS = {1: "one list", 2: "two lists", 3: "three lists"}
_OTHER_UNIT, _OTHER_NOISE = 17, 0.2  # of a second tool's figures
_ORIGINS = {"searches": "query-log", "clicks": "other", "views": "other"}
_SHARED_SOURCES = {"aol-trec": "aol"}  # real lists of the log that has most simulated ones
_MIN_ALONE, _MIN_WITH_OTHERS, _MIN_VALUES = 50, 30, 4  # of a simulated list that is worth a fit
_LARGE_TOPIC, _LEAST_LARGE_TOPIC, _LOWEST_VOLUME = 40_000, 3000, 4
# For each simulated selection: its log odds at a tenth of the topic, their rise over an e-fold of
# volume, and their rise with a trait of the items that makes all selections somewhat alike.
_SIMULATED = np.array([(-0.5, 0.8, 0.6), (-0.5, 1.6, 0.6), (-0.7, 0, 1.2), (-2, 0.5, 1.2)])


@dataclass(frozen=True)
class Topic:
    """The arrays have an entry for each kind of item, by descending volume."""

    name: str
    family: str  # topics of one source are held out together
    origin: str
    floor: float  # below which its items are not known
    volumes: Floats
    counts: Floats
    lists: dict[str, Floats]  # each one's figures, with 0 where it lacks the item
    is_real: bool = False  # of its lists; every topic is real

    def truth(self, target: Target, threshold: float) -> float:
        return float(self.counts @ (target.of(self.volumes) * (self.volumes >= threshold)))

    def table(self, names: tuple[str, ...]) -> Floats:
        return np.column_stack([self.lists[name] for name in names])


@dataclass(frozen=True)
class Trial:
    """Some of a topic's lists, which are asked about its items from `threshold` up."""

    topic: Topic
    group: str
    table: Floats  # a column for each list
    threshold: float

    @property
    def n_lists(self) -> int:
        return self.table.shape[1]

    def sample(self) -> Sample:
        evidence, counts = Evidence(are_events=not self.topic.is_real), self.topic.counts
        if self.n_lists == 1:
            return make_sample(self.table[:, 0], counts).with_evidence(evidence)
        return union_of(self.table, counts, [evidence] * self.n_lists, [""] * self.n_lists)[0]


def fitted(sample: Sample, origin: str, **told) -> tuple[Population, FitFacts]:
    """As the estimators fit, but `told` may have chances from other constants than theirs."""
    lists = sample.lists if isinstance(sample, Union) else None
    settings = FitSettings(ORIGINS[origin], lists.blurred_below if lists else 0, **told)
    population, facts = fit(*read_in_own_unit(sample, "auto", "auto"), settings)
    return replace(population, scale_error=lists.unit_error if lists else None), facts


def trials(topic: Topic) -> Iterator[Trial]:
    return _real_trials(topic) if topic.is_real else _simulated_trials(topic)


def _real_trials(topic: Topic) -> Iterator[Trial]:
    """Each list, pair and triple, from the end of the shortest up."""
    for size, group in _REAL_GROUPS.items():
        for names in combinations(topic.lists, size):
            table = topic.table(names)
            is_held = table > 0
            n_shared = (topic.counts * (is_held.sum(axis=1) > 1)) @ is_held
            if size == 1 or n_shared.min() >= MIN_SHARED:
                yield Trial(topic, group, table, np.where(is_held, table, np.inf).min(axis=0).max())


def _simulated_trials(topic: Topic) -> Iterator[Trial]:
    """Several lists all stop at one volume."""
    for name in ("panel", "short", "suggested"):
        is_held = topic.lists[name] > 0
        n_values = len(np.unique(topic.volumes[is_held]))
        if topic.counts @ is_held >= _MIN_ALONE and n_values >= _MIN_VALUES:
            yield Trial(topic, "one list", topic.table((name,)), topic.floor)
    cut = max(2, topic.floor)
    for names, group in _SIMULATED_GROUPS.items():
        table = topic.table(names) * (topic.volumes >= cut)[:, None]
        sizes, n_shared = topic.counts @ (table > 0), topic.counts @ table[:, :2].all(axis=1)
        if sizes.min() >= _MIN_WITH_OTHERS and n_shared >= MIN_SHARED:
            yield Trial(topic, group, table, cut)
            if names == ("short", "panel"):
                yield Trial(topic, "two lists, another unit", _in_another_unit(table, topic), cut)


def _in_another_unit(table: Floats, topic: Topic) -> Floats:
    rng = np.random.default_rng(zlib.crc32(topic.name.encode()))
    noise = rng.lognormal(0, _OTHER_NOISE, len(table))
    return np.column_stack([table[:, 0], np.rint(_OTHER_UNIT * table[:, 1] * noise)])


def topics_with_real_lists(data: Path | None) -> Iterator[Topic]:
    for entry, rows in exports(data, "real_selections"):
        volumes, counts, *columns = rows.T
        lists = {
            name: column if name in entry["own_volumes"] else column * volumes
            for name, column in zip(entry["lists"], columns, strict=True)
        }
        family = _SHARED_SOURCES.get(entry["family"], entry["family"])
        facts = entry["name"], family, entry["origin"], entry["floor"]
        yield Topic(*facts, volumes, counts, lists, is_real=True)


def topics_of_logs(data: Path | None) -> Iterator[Topic]:
    for entry, histogram in exports(data, "log_topics"):
        rows = np.repeat(histogram, histogram[:, 1].astype(int), axis=0)
        facts = entry["name"], entry["family"], _ORIGINS[entry["counts"]], entry["floor"]
        yield _with_selections(facts, rows[:, 0], rows[:, 2:])


def large_topics(data: Path | None, seed: int) -> Iterator[Topic]:
    """The top of each real population, with simulated selections that go by chance."""
    rng = np.random.default_rng(seed)
    for population in populations.load(data):
        volumes = population.top(_LARGE_TOPIC)
        volumes = volumes[volumes > max(volumes[-1], _LOWEST_VOLUME - 1)]
        if len(volumes) >= _LEAST_LARGE_TOPIC:
            logs = np.log(volumes / volumes[len(volumes) // 10])
            traits = np.column_stack([np.ones(len(logs)), logs, rng.normal(size=len(logs))])
            chances = expit(traits @ _SIMULATED.T)
            facts = population.name, population.family, population.origin, volumes[-1]
            yield _with_selections(facts, volumes, rng.random(chances.shape) < chances)


def _with_selections(facts: tuple, volumes: Floats, is_selected: Floats) -> Topic:
    lists = dict(zip(_SELECTIONS, is_selected.T * volumes, strict=True))
    return Topic(*facts, volumes, np.ones(len(volumes)), lists)
