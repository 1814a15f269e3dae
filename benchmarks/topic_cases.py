"""Topics whose every query is known, and the selections that were made of them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from zipfvol._numerics.sample import Floats

from . import populations
from .field import exports

# The queries of a fifth of the users, and of another fifth; those of up to three words; and the
# top ten for the topic's word with each letter.
SELECTIONS = ("panel", "other_panel", "short", "suggested")
_ORIGINS = {"searches": "query-log", "clicks": "other", "views": "other"}
_MIN_ITEMS, _MIN_VALUES = 50, 4  # of a selection that is worth a fit
_LARGE_TOPIC, _LEAST_LARGE_TOPIC, _LOWEST_VOLUME = 40_000, 3000, 4
# For each simulated selection: its log odds at a tenth of the topic, their rise over an e-fold of
# volume, and their rise with a trait of the items that makes all selections somewhat alike.
_SIMULATED = np.array([(-0.5, 0.8, 0.6), (-0.5, 1.6, 0.6), (-0.7, 0, 1.2), (-2, 0.5, 1.2)])


@dataclass(frozen=True)
class Topic:
    name: str
    family: str  # topics of one source are held out together
    origin: str
    floor: float  # below which its queries are not known
    volumes: Floats  # descending
    is_selected: NDArray[np.bool_]  # a column for each of SELECTIONS

    def members(self, *names: str) -> NDArray[np.bool_]:
        return self.is_selected[:, [SELECTIONS.index(name) for name in names]]

    def usable_selections(self) -> Iterator[NDArray[np.bool_]]:
        for rows in self.members("panel", "short", "suggested").T:
            if rows.sum() >= _MIN_ITEMS and len(np.unique(self.volumes[rows])) >= _MIN_VALUES:
                yield rows


def real_topics(data: Path | None) -> Iterator[Topic]:
    for entry, histogram in exports(data, "log_topics"):
        rows = np.repeat(histogram, histogram[:, 1].astype(int), axis=0)
        facts = entry["name"], entry["family"], _ORIGINS[entry["counts"]], entry["floor"]
        yield Topic(*facts, rows[:, 0], rows[:, 2:] == 1)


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
            yield Topic(*facts, volumes, rng.random(chances.shape) < chances)
