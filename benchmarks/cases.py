"""A list with questions whose answers are known, and how answers to them are scored."""

from __future__ import annotations

import argparse
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from zipfvol._numerics.evidence import Evidence
from zipfvol._numerics.rounding.units import ROUND_OFF
from zipfvol._numerics.sample import Floats, Sample, make_sample
from zipfvol._numerics.target import Target

SCORE_NAMES = ("cases", "median factor", "90th percentile", "bias", "covered", "median width")
_DATA_PARTS = ("populations", "networks", "field/*")  # as docs/benchmarks.md lays them out


@dataclass(frozen=True)
class Question:
    target: Target
    threshold: float
    truth: float
    slack: float = 1  # by which a lower bound may pass a truth that is itself a little low


@dataclass(frozen=True)
class Case:
    family: str  # cases of one source, site or topic are held out together
    group: str
    origin: str
    volumes: Floats
    questions: dict[str, Question]
    scenario: str = "top"
    known: dict[str, float] = field(default_factory=dict)  # total_volume or total_count
    evidence: Evidence = field(default_factory=Evidence)

    @property
    def sample(self) -> Sample:
        return replace(make_sample(self.volumes), evidence=self.evidence)


# The group, the question, and (estimate, low, high) over the truth.
Answer = tuple[str, str, Floats]


def _data_folder(text: str) -> Path:
    """Any of its parts may be missing, but a folder with none would give empty tables."""
    folder = Path(text)
    if not any(any(folder.glob(f"{part}/index.json")) for part in _DATA_PARTS):
        raise argparse.ArgumentTypeError(
            f"'{text}' has no index.json in populations, in networks or in a folder under field. "
            "Give the folder that holds those."
        )
    return folder


def add_data(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "data",
        nargs="?",
        type=_data_folder,
        help="a folder of real data, laid out as docs/benchmarks.md describes (default: only the "
        "word counts of the wordsegment package)",
    )


def scores(ratios: Floats) -> tuple[float, ...]:
    """SCORE_NAMES, from rows of (estimate, low, high) over the truth."""
    estimate, low, high = np.clip(ratios, 1e-99, 1e99).T
    median, p90 = np.exp(np.quantile(np.abs(np.log(estimate)), [0.5, 0.9]))
    covered = float(np.mean((low <= 1 + ROUND_OFF) & (high >= 1 - ROUND_OFF)))
    return len(ratios), median, p90, np.median(estimate), covered, np.median(high / low)


def score_rows(answers: Iterable[Answer]) -> Iterator[list[object]]:
    """A row of scores for each group and question."""
    grouped = defaultdict(list)
    for group, question, ratios in answers:
        grouped[group, question].append(ratios)
    for labels, ratios in sorted(grouped.items()):
        yield [*labels, *scores(np.array(ratios))]
