"""The default on simulated laws: the paper's samples, counts around a Zipf law, and clean bends."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from zipfvol import AdaptiveZipf, simulate
from zipfvol._numerics.sample import Floats, Indices

from .support.cases import scores
from .support.common import make_parser, print_table

_N_ITEMS = 300_000
_N_RUNS = 20
_LEAST_LISTED_MEAN = 3  # a list that goes lower leaves little to estimate
# Words of the warnings that put the truth below the interval, above it, or on either side.
_SIGNS_OF_LESS = ("below the interval", "may be lower")
_SIGNS_OF_MORE = ("above the interval", "may be above it", "may have gaps")
_SIGNS_OF_EITHER = ("outside their intervals", "less certain than their intervals")
_HEADER = ("lists", "asked", "cases", "median factor", "held", "median width", "missed silently")


@dataclass(frozen=True)
class Trial:
    lists: str
    asked: str
    ratios: Floats  # the estimate and its bounds, over the truth
    warnings: str

    @property
    def is_held(self) -> bool:
        return bool(self.ratios[1] <= 1 <= self.ratios[2])


def trials_of(
    lists: str, volumes: Floats, questions: dict[str, tuple[str, float, float]], **options: Any
) -> Iterator[Trial]:
    """A question is a target, a threshold and the truth."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        model = AdaptiveZipf(**options).fit(volumes)
    said = " ".join(str(each.message) for each in caught)
    for asked, (target, threshold, truth) in questions.items():
        estimate = getattr(model, f"predict_{target}")(threshold)
        bounds = getattr(model, f"predict_{target}_interval")(threshold)
        yield Trial(lists, asked, np.array([estimate, *bounds]) / truth, said)


def paper(n_items: int, seeds: Iterable[int], **law: float) -> Iterator[Trial]:
    """Each of the paper's three schemes, unbinned and binned."""
    label = ", ".join([f"{n_items:,} items", *(f"{name} {value:g}" for name, value in law.items())])
    for seed, scheme, binned in product(seeds, ("nonuniform", "noisy", "sketchy"), (False, True)):
        sample = simulate(n_items, scheme, binned=binned, random_state=seed, **law)
        question = "volume", sample.min_volume, sample.total_volume
        yield from trials_of(label, sample.volumes, {"volume": question})


def counted(last_mean: float, betas: Iterable[float], seeds: Iterable[int]) -> Iterator[Trial]:
    """The top 1,000 of Poisson counts around a law whose last item has this mean count."""
    label = f"last mean {last_mean:g}"
    for seed, beta in product(seeds, betas):
        means = last_mean * (_N_ITEMS / np.arange(1, _N_ITEMS + 1)) ** beta
        yield from _of_counts(label, np.random.default_rng(seed).poisson(means))


def of_any_size(n_laws: int, seed: int) -> Iterator[Trial]:
    """Poisson counts around laws whose size, exponent and number of events are all random."""
    rng, n_scored = np.random.default_rng(seed), 0
    while n_scored < n_laws:
        n_items, n_events = int(10 ** rng.uniform(4.5, 6.5)), 10 ** rng.uniform(5.5, 7.5)
        weights = np.arange(1, n_items + 1) ** -rng.uniform(0.7, 1.3)
        means, length = n_events * weights / weights.sum(), rng.choice([1000, 5000])
        if means[length] >= _LEAST_LISTED_MEAN:
            label = f"last mean {'under 1' if means[-1] < 1 else '1 or more'}"
            yield from _of_counts(label, rng.poisson(means), length)
            n_scored += 1


def counted_bend(knee: float, seeds: Iterable[int]) -> Iterator[Trial]:
    """The same around a curve whose exponent rises around this rank."""
    for seed, means in product(seeds, _bending_curves(knee)):
        yield from _of_counts(f"bend at {knee:,.0f}", np.random.default_rng(seed).poisson(means))


def endless(beta: float, seeds: Iterable[int]) -> Iterator[Trial]:
    """The top 100 of 50,000 events from a Zipf law with no last item."""
    for seed in seeds:
        _, counts = np.unique(np.random.default_rng(seed).zipf(beta, 50_000), return_counts=True)
        yield from _of_counts(f"endless, beta {beta:g}", counts, length=100)


def _of_counts(label: str, counts: Indices, length: int = 1000) -> Iterator[Trial]:
    top, total = np.sort(counts)[-length:].astype(float), float(counts.sum())
    items = "count", 1, np.count_nonzero(counts)
    yield from trials_of(label, top, {"volume": ("volume", 1, total), "items": items})
    yield from trials_of(label, top, {"items, total given": items}, total_volume=total)


def bent(knee: float) -> Iterator[Trial]:
    """The tops of noise-free curves whose exponent rises around this rank."""
    for volumes, length in product(_bending_curves(knee), (300, 1000, 3000)):
        question = "count", 1, np.count_nonzero(volumes >= 1)
        yield from trials_of(f"bend at {knee:,.0f}", volumes[:length], {"items": question})


def _bending_curves(knee: float) -> Iterator[Floats]:
    ranks = np.arange(1, 1e6 + 1)
    for beta, steepening in product((0.7, 0.9), (0.4, 0.7)):
        yield 1e5 * ranks**-beta * (1 + ranks / knee) ** -steepening


def rows(trials: Iterable[Trial]) -> Iterator[list[object]]:
    grouped = defaultdict(list)
    for trial in trials:
        grouped[trial.lists, trial.asked].append(trial)
    for labels, group in grouped.items():
        n_cases, factor, _, _, held, width = scores(np.array([each.ratios for each in group]))
        silent = np.mean([not (each.is_held or _warns_of_its_miss(each)) for each in group])
        yield [*labels, n_cases, factor, f"{held:.0%}", width, f"{silent:.0%}"]


def _warns_of_its_miss(trial: Trial) -> bool:
    """A warning counts only if it points the way in which the truth lies."""
    is_truth_below = trial.ratios[1] > 1
    signs = _SIGNS_OF_LESS if is_truth_below else _SIGNS_OF_MORE
    return any(sign in trial.warnings for sign in (*signs, *_SIGNS_OF_EITHER))


def main(argv: list[str] | None = None) -> None:
    args = make_parser(__doc__).parse_args(argv)
    n_runs = 1 if args.quick else _N_RUNS
    seeds = range(args.seed * _N_RUNS, args.seed * _N_RUNS + n_runs)
    n_kinds = 1 if args.quick else None
    of_paper = [paper(n, seeds) for n in (500, 1000, 2000, 4000, 10_000)]
    of_paper += [paper(n, seeds, beta=beta) for beta in (0.65, 1.1) for n in (1000, 4000)]
    tables = {
        "The paper's samples": of_paper,
        "Counts": [counted(last, (0.7, 0.85, 1, 1.3), seeds) for last in (0.05, 0.5, 2, 10)],
        "Counts of any size": [of_any_size(10 * n_runs, args.seed)],
        "Counts that bend": [counted_bend(knee, seeds) for knee in (3000, 30_000)],
        "Counts with no last item": [endless(beta, seeds) for beta in (1.05, 1.1, 1.2, 1.5)],
        "Noise-free bends": [bent(knee) for knee in (3000, 30_000)],
    }
    for title, kinds in tables.items():
        print_table(title, _HEADER, (row for kind in kinds[:n_kinds] for row in rows(kind)))


if __name__ == "__main__":
    main()
