"""Coverage of the groups of one list, on real populations split in four, and the time of many."""

from __future__ import annotations

import warnings
from functools import partial

import numpy as np
import pandas as pd

from zipfvol import estimate
from zipfvol._numerics.sample import Floats

from ..support import populations
from ..support.cases import SCORE_NAMES, Answer, parse_with_data, score_rows
from ..support.common import add_jobs, make_parser, print_table, run_all, timed
from ..support.populations import Population

SIZES = np.array([0.6, 0.3, 0.09, 0.01])
RULES = ("at random", "by a tilt with volume", "by a bend with volume")
_LIKENESS = 5  # of the items' splits: the largest group has 25% to 90% of most items
_MAX_EXPANDED = 2_000_000  # items


def chances(rule: str, volumes: Floats, last_listed: float, rng: np.random.Generator) -> Floats:
    """Each volume's chance of each group. The model knows tilts, but not bends."""
    heights = np.log(volumes / last_listed)[:, None]
    tilts = rng.normal(0, 0.3, len(SIZES)) * (rule != RULES[0])
    if rule == RULES[2]:
        heights = 2 * np.tanh(heights - rng.uniform(-1, 2, len(SIZES)))
    weights = SIZES * np.exp(tilts * heights)
    return weights / weights.sum(axis=1, keepdims=True)


def answers_of(population: Population, rule: str, seed: int) -> list[Answer]:
    sample, answers = population.sample, []
    rng = np.random.default_rng([seed, len(sample.values)])
    for case in populations.make_cases(population, seed, scenarios=("top",)):
        last = case.volumes[-1]
        counts = rng.multinomial(sample.counts.astype(int), chances(rule, sample.values, last, rng))
        at, parts = np.nonzero(counts * (sample.values >= last)[:, None])
        volumes, parts = (np.repeat(each, counts[at, parts]) for each in (sample.values[at], parts))
        table = pd.DataFrame({"item": np.arange(len(parts)), "count": volumes, "part": parts})
        floor, decade = (case.questions[name].threshold for name in ("volume", "count"))
        with warnings.catch_warnings(action="ignore"):
            result = estimate(table, by="part", origin=case.origin, thresholds=[floor, decade])
        for group in result.groups:
            own = counts[:, int(group.name)]
            volume, count = own @ sample.values, own[sample.values >= decade].sum()
            share = np.array([group.share, group.share_low, group.share_high])
            label = f"{rule}{', small groups' * group.borrows_shape}"
            answers += [
                (label, "volume", np.array(group.estimates[0].bounded("volume")) / volume),
                (label, "count", np.array(group.estimates[-1].bounded("count")) / count),
                (label, "share", share / (volume / case.questions["volume"].truth)),
            ]
    return answers


def answers_with_shared_items(population: Population, seed: int) -> list[Answer]:
    """Each item's events are split among the groups, by chances of its own."""
    sample, answers = population.sample, []
    if not sample.is_whole or sample.size > _MAX_EXPANDED:
        return []
    rng = np.random.default_rng([seed, len(sample.values)])
    totals = np.repeat(sample.values, sample.counts.astype(int))[::-1].astype(int)
    events = rng.multinomial(totals, rng.dirichlet(_LIKENESS * SIZES, len(totals)))
    for case in populations.make_cases(population, seed, scenarios=("top",)):
        items, parts = np.nonzero(events[: len(case.volumes)])
        table = pd.DataFrame({"item": items, "count": events[items, parts], "part": parts})
        floor, decade = (case.questions[name].threshold for name in ("volume", "count"))
        with warnings.catch_warnings(action="ignore"):
            result = estimate(table, by="part", origin=case.origin, thresholds=[floor, decade])
        for group in result.groups:
            own = events[:, int(group.name)]
            volume, count = own[own >= floor].sum(), np.sum(own >= decade)
            share = np.array([group.share, group.share_low, group.share_high])
            figures = {
                "volume": np.array(group.estimates[0].bounded("volume")) / volume,
                "count": np.array(group.estimates[-1].bounded("count")) / count,
                "share": share / (volume / events[events >= floor].sum()),
            }
            answers += [("each item's events", *pair) for pair in figures.items() if count]
    return answers


def time_of(n_groups: int, rng: np.random.Generator) -> float:
    volumes = np.rint(1e6 * np.arange(1, 100 * n_groups + 1) ** -0.8)
    parts = rng.integers(n_groups, size=len(volumes))
    table = pd.DataFrame({"item": np.arange(len(parts)), "count": volumes, "part": parts})
    return timed(partial(estimate, table, by="part", origin="keyword-tool", n_jobs=-1), 0)[0]


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_jobs(parser)
    args = parse_with_data(parser, argv, ["populations"])
    loaded = list(populations.load(args.data))
    tasks = [(p, rule, args.seed) for p in loaded for rule in RULES]
    found = run_all("splits", answers_of, tasks[:1] if args.quick else tasks, args.jobs)
    shared = [(p, args.seed) for p in (loaded[:1] if args.quick else loaded)]
    found += run_all("shared items", answers_with_shared_items, shared, args.jobs)
    rows = score_rows(answer for answers in found for answer in answers)
    print_table("Groups of one list", ("split", "asked", *SCORE_NAMES), rows)
    n_groups = 5 if args.quick else 1000
    seconds = time_of(n_groups, np.random.default_rng(args.seed))
    print_table("Time", ("groups", "items", "seconds"), [(n_groups, 100 * n_groups, seconds)])


if __name__ == "__main__":
    main()
