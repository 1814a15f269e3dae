"""A list with questions whose answers are known, and how answers to them are scored."""

from __future__ import annotations

import argparse
import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from zipfvol._numerics.evidence import Evidence
from zipfvol._numerics.rounding.units import ROUND_OFF
from zipfvol._numerics.sample import Floats, Sample, make_sample
from zipfvol._numerics.target import Target

SCORE_NAMES = ("cases", "median factor", "90th percentile", "bias", "covered", "median width")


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


def read_index(folder: Path) -> list[dict]:
    return json.loads((folder / "index.json").read_text(encoding="utf-8"))


def parse_with_data(
    parser: argparse.ArgumentParser, argv: list[str] | None, parts: Sequence[str]
) -> argparse.Namespace:
    """A run that lacked any of these folders would print other figures under the same titles."""
    needed = ", ".join(parts)
    parser.add_argument(
        "data",
        nargs="?",
        type=Path,
        help=f"a folder of real data that holds {needed}, as docs/benchmarks/data.md describes; "
        "--quick runs on stand-ins without it",
    )
    args = parser.parse_args(argv)
    if args.data is None and not args.quick:
        parser.error(
            f"This benchmark needs real data that a clone lacks: a folder with {needed}. "
            "docs/benchmarks/data.md says where they come from. benchmarks.real_tops needs none."
        )
    if args.data and (missing := [name for part in parts for name in _missing(args.data, part)]):
        parser.error(f"'{args.data}' lacks {', '.join(missing)}.")
    return args


def _missing(data: Path, part: str) -> list[str]:
    if not (data / part / "index.json").is_file():
        return [f"{part}/index.json"]
    if not (entries := read_index(data / part)):
        return [f"the entries of {part}/index.json"]
    files = [f"{part}/{entry['name']}.csv" for entry in entries]
    return [name for name in files if not (data / name).is_file()]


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
