"""Complete real populations, the partial lists a user might hold of them, and their scores."""

from __future__ import annotations

import argparse
import json
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import numpy as np

from zipfvol._numerics.sample import Floats, Sample, make_sample
from zipfvol._numerics.schemes import google_cells

SCENARIOS = ("top", "ladder", "gappy", "geometric", "soft")
LENGTHS = (300, 1000, 5000)
QUERY_DOMAIN = "search queries"
SCORE_NAMES = ("median factor", "90th percentile", "covered", "median width")
_TOP_OF_LADDER = 37_200_000


@dataclass(frozen=True)
class Population:
    name: str
    sample: Sample
    floor: float
    domain: str = ""


@dataclass(frozen=True)
class Case:
    """One list. The thresholds and truths are those of the count, then of the volume."""

    population: str
    domain: str
    scenario: str
    volumes: Floats
    thresholds: tuple[float, float]
    truths: Floats


def add_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        help="volume,count histograms as *.csv, with an optional index.json that gives each name "
        "a floor and a domain (default: the word counts of the wordsegment package)",
    )


def load(folder: Path | None) -> list[Population]:
    if folder is None:
        return [_word_counts(name) for name in ("unigrams", "bigrams")]
    index = folder / "index.json"
    entries = json.loads(index.read_text(encoding="utf-8")) if index.exists() else []
    facts = {entry["name"]: entry for entry in entries}
    populations = []
    for path in sorted(folder.glob("*.csv")):
        sample = make_sample(*np.loadtxt(path, delimiter=",", skiprows=1, unpack=True))
        known = facts.get(path.stem, {})
        floor = known.get("floor", sample.values[0])
        populations.append(Population(path.stem, sample, floor, known.get("domain", "")))
    if not populations:
        raise SystemExit(f"No *.csv histogram in {folder}.")
    return populations


def _word_counts(name: str) -> Population:
    """Google Web 1T counts (Brants and Franz), as selected by Peter Norvig."""
    lines = (files("wordsegment") / f"{name}.txt").read_text(encoding="utf-8").splitlines()
    sample = make_sample(np.array([float(line.rpartition("\t")[2]) for line in lines]))
    floor = sample.values[1]  # the lowest count is only partly listed
    return Population(f"web1t-{name}", sample.at_least(floor), floor, "words")


def make_cases(
    population: Population,
    seed: int,
    lengths: tuple[int, ...] = LENGTHS,
    scenarios: tuple[str, ...] = SCENARIOS,
) -> Iterator[Case]:
    """Lists that leave most items unseen and end well above the population's floor."""
    sample, floor = population.sample, population.floor
    for length in lengths:
        last = sample.value_at_rank(length)
        if sample.size < 4 * length or last < max(5, 3 * floor):
            continue
        ranks = np.arange(1, min(sample.size, 30 * length) + 1)
        ranked = sample.values[::-1][np.searchsorted(sample.ranks[::-1], ranks)]
        thresholds = (max(floor, round(last / 10)), floor)
        truths = np.array([sample.count_at(thresholds[0]), sample.volume_at(floor)])
        for scenario in scenarios:
            if scenario == "ladder" and (last < 30 or ranked[0] > _TOP_OF_LADDER):
                continue
            label = f"{population.name}/{scenario}/{length}"
            rng = np.random.default_rng([seed, zlib.crc32(label.encode())])
            volumes = _observe(ranked, scenario, length, rng)
            yield Case(population.name, population.domain, scenario, volumes, thresholds, truths)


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


def scores(ratios: Floats) -> tuple[float, ...]:
    """SCORE_NAMES from rows of (estimate, low, high), each divided by the truth."""
    estimate, low, high = np.clip(ratios, 1e-99, 1e99).T
    median, p90 = np.exp(np.quantile(np.abs(np.log(estimate)), [0.5, 0.9]))
    return median, p90, float(np.mean((low <= 1) & (high >= 1))), float(np.median(high / low))


def score_rows(cases: list[Case], ratios: Floats) -> Iterator[list[object]]:
    """A row of scores for each target and group. `ratios` has shape (cases, 2, 3)."""
    groups = {"all": [True] * len(cases)}
    for scenario in dict.fromkeys(case.scenario for case in cases):
        groups[scenario] = [case.scenario == scenario for case in cases]
    groups["query logs"] = [case.domain == QUERY_DOMAIN for case in cases]
    for power, target in ((1, "volume"), (0, "count")):
        for name, members in groups.items():
            if any(members):
                yield [target, name, sum(members), *scores(ratios[members, power])]
