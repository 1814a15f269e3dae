"""Complete real populations, and the partial lists that a user might hold of them."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from zipfvol._numerics.rounding.schemes import google_cells
from zipfvol._numerics.sample import Floats, Sample, make_sample
from zipfvol._numerics.target import COUNT, VOLUME

from .cases import Case, Question, read_index
from .packaged import DATA_SETS, DataSet

_ROW_LIMITS = (1000, 2000, 5000, 10_000, 20_000, 25_000, 50_000, 100_000)
SCENARIOS = ("top", "ladder", "gappy", "geometric", "soft")
LENGTHS = (300, 1000, 5000)
_TOP_OF_LADDER = 37_200_000
_STAND_INS = [each for each in DATA_SETS if each.package == "wordsegment"]
_FLAT_BETA = 0.4  # from the tenth item to the last


@dataclass(frozen=True)
class Population:
    name: str
    sample: Sample
    floor: float
    family: str
    group: str

    @property
    def origin(self) -> str:
        return "query-log" if self.group == "query logs" else "other"

    def top(self, length: int) -> Floats:
        ranks = np.arange(1, min(self.sample.size, length) + 1)
        return self.sample.values[::-1][np.searchsorted(self.sample.ranks[::-1], ranks)]

    def count_from(self, threshold: float) -> Question:
        threshold = max(self.floor, round(threshold))
        return Question(COUNT, threshold, float(self.sample.count_at(threshold)))

    @property
    def total_volume(self) -> Question:
        return Question(VOLUME, self.floor, float(self.sample.volume_at(self.floor)))


def load(data: Path | None, folder: str = "populations") -> list[Population]:
    """Without data, the word counts of the wordsegment package stand in for the populations."""
    if data is None:
        return [packaged_population(each) for each in _STAND_INS if folder == "populations"]
    populations = []
    for entry in read_index(data / folder):
        name = entry["name"]
        sample = make_sample(*read_table(data / folder, name).T)
        group = "query logs" if entry["domain"] == "search queries" else folder
        # Populations of one source share the first word of their names, or state their family.
        family = entry.get("family", name.split("-")[0])
        family = _SAME_SOURCE.get(name, family)
        populations.append(Population(name, sample, entry["floor"], family, group))
    return populations


# Where the first word misleads.
_SAME_SOURCE = {
    "us-patent-citations": "patent",
    "wikipedia-en-inlinks": "wikipedialinks",
    "us-cities": "cities",
}


def read_table(folder: Path, name: str) -> Floats:
    return np.loadtxt(folder / f"{name}.csv", delimiter=",", skiprows=1)


def packaged_population(data_set: DataSet) -> Population:
    name = data_set.name
    return Population(name, data_set.read(), data_set.floor, name, "populations")


def make_cases(
    population: Population,
    seed: int,
    lengths: tuple[int, ...] = LENGTHS,
    scenarios: tuple[str, ...] = SCENARIOS,
) -> Iterator[Case]:
    """Lists that leave most items unseen and end well above the population's floor."""
    for length in lengths:
        last = population.sample.value_at_rank(length)
        if population.sample.size < 4 * length or last < max(5, 3 * population.floor):
            continue
        ranked, group = population.top(30 * length), population.group
        if group == "networks":
            is_steep = ranked[9] / last >= (length / 10) ** _FLAT_BETA
            group = "steep networks" if is_steep else "flat networks"
        questions = {
            "volume": population.total_volume,
            "count": population.count_from(last / 10),
            "count nearby": population.count_from(last / 3),
            "count far below": population.count_from(last / 100),
            "count of all": population.count_from(0),
        }
        for scenario in scenarios:
            if scenario == "ladder" and (last < 30 or ranked[0] > _TOP_OF_LADDER):
                continue
            label = f"{population.name}/{scenario}/{length}"
            rng = np.random.default_rng([seed, zlib.crc32(label.encode())])
            volumes = _observe(ranked, scenario, length, rng)
            yield Case(population.family, group, population.origin, volumes, questions, scenario)


def known_total_cases(population: Population) -> Iterator[Case]:
    """Top lists with the total volume given, and with the number of all items given."""
    if population.floor > 1:
        return
    for case in make_cases(population, 0, scenarios=("top",)):
        asked = {name: case.questions[name] for name in ("count of all", "count")}
        volume, count = case.questions["volume"], asked["count of all"]
        for name, known, questions in (
            ("total_volume", volume.truth, asked),
            ("total_count", count.truth, {"volume": volume}),
        ):
            group = f"{case.group}, {name} known"
            yield Case(
                case.family, group, case.origin, case.volumes, questions, known={name: known}
            )


def ending_cases(population: Population) -> Iterator[Case]:
    """A catalogue's top with its size given; a row limit among the ones; and the whole list."""
    size, volume = population.sample.size, population.total_volume

    def case(group: str, length: float, name: str, question: Question, **known: float) -> Case:
        volumes = population.top(int(length))
        return Case(
            population.family, group, population.origin, volumes, {name: question}, known=known
        )

    if population.floor > 1:
        yield case("catalogues, total_count known", 1000, "volume", volume, total_count=size)
        return
    asked, above_ones = ("count of all", population.count_from(0)), population.sample.count_at(2)
    if limits := [limit for limit in _ROW_LIMITS if 1.05 * above_ones < limit < 0.9 * size]:
        yield case("row limit among ones", limits[0], *asked)
        yield case(
            "row limit among ones, total_volume known", limits[0], *asked, total_volume=volume.truth
        )
    if size <= _ROW_LIMITS[-1]:
        yield case("whole lists", size, *asked)


def _observe(ranked: Floats, scenario: str, length: int, rng: np.random.Generator) -> Floats:
    depth = np.arange(1, len(ranked) + 1) / length
    chance = rng.random(len(ranked))
    match scenario:
        case "ladder":
            return google_cells(ranked[:length][::-1])[1]
        case "gappy":
            kept = ranked[:length][chance[:length] < 0.9]
            return np.rint(kept * np.exp(rng.normal(0, 0.1, len(kept))))
        case "geometric":
            return ranked[np.argsort(np.log(-np.log(chance)) + 4 * depth)[:length]]
        case "soft":
            return ranked[chance * (1 + depth**3) < 1]
        case "by volume":
            return ranked[rng.lognormal(0, 0.5, len(ranked)) * ranked > ranked[length - 1]]
    return ranked[:length]
