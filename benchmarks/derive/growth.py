"""A whole log from a sample or a period, beside five peers' formulas; and the top counts.

The constants are derived here too, and each case is scored with those that never saw its family.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from zipfvol import AdaptiveZipf
from zipfvol._estimators.adaptive_fit import fit_of
from zipfvol._estimators.resampling import fit_quietly
from zipfvol._numerics.growth.growing import Growth, grow
from zipfvol._numerics.sample import Sample, make_sample
from zipfvol._numerics.target import COUNT, VOLUME
from zipfvol._warnings import collected_warnings

from ..support import populations
from ..support.cases import SCORE_NAMES, Answer, parse_with_data, score_rows
from ..support.common import add_jobs, make_parser, print_table, run_all
from ..support.growth_cases import (
    SMALL_SAMPLE,
    Part,
    even_populations,
    periods_of,
    samples_of,
    simulated_log,
)
from ..support.growth_peers import PEERS
from .growth_fit import RECIPE, SampleTraining, fit_turnover
from .prior_fit import fit_prior

_ROUNDS, _ROUNDS_A_FOLD, _N_FOLDS = 8, 3, 4
_TOP, _SHARES = 1000, (0.8, 0.95)
_THRESHOLDS = (2, 10, 100, 1000)
_QUANTILES = (0.5, 0.05, 0.95)


def _ratios(part: Part, listed: Sample, growth: Growth, asked: dict) -> dict[str, np.ndarray]:
    """`asked` has (target, threshold, truth) by name. A refusal counts as a miss."""
    model = AdaptiveZipf(origin=part.origin, total_volume=float(part.sample.volume_at(0)))
    try:
        with collected_warnings():
            whole = grow(fit_of(model.fit(listed)).in_hand, growth)
    except ValueError:
        return {name: np.full(3, np.inf) for name in asked}
    return {
        name: np.array([whole.quantile(target, np.array(threshold), q) for q in _QUANTILES]) / truth
        for name, (target, threshold, truth) in asked.items()
    }


def answer(group: str, part: Part, growth: Growth) -> list[Answer]:
    everything = {"all items": (COUNT, 1, part.n_items)}
    asked = dict(everything)
    for threshold in _THRESHOLDS if part.whole else ():
        if count := float(part.whole.count_at(threshold)):
            asked[f"count from {threshold:,}"] = (COUNT, threshold, count)
            volume = float(part.whole.volume_at(threshold))
            asked[f"volume from {threshold:,}"] = (VOLUME, threshold, volume)
    found = _ratios(part, part.sample, growth, asked)
    top = part.sample.at_least(part.sample.value_at_rank(_TOP) + 1)
    if part.sample.size > 4 * _TOP and len(top.values) and top.values[0] >= 3:
        (found["all items, from the top 1,000"],) = _ratios(part, top, growth, everything).values()
    for peer in PEERS if part.times > 2 else ():
        ratio = peer(part.sample, part.times) / part.n_items
        found[f"all items, by {peer.__name__}"] = np.full(3, ratio)
    return [(group, name, ratios) for name, ratios in found.items()]


def top_counts(population: populations.Population) -> Iterator[Answer]:
    whole = population.sample
    if population.floor > 1 or whole.size < 4 * _TOP or whole.value_at_rank(_TOP) < 5:
        return
    total, top = float(whole.volume_at(0)), make_sample(population.top(_TOP))
    curve = [np.append(0, of(whole.values[::-1])) for of in (whole.volume_at, whole.count_at)]
    truths = np.ceil(np.interp(total * np.array(_SHARES), *curve))
    for name, known in {"no total": None, "known total": total}.items():
        model = fit_quietly(AdaptiveZipf(origin=population.origin, total_volume=known), top)
        figures = [model.predict_top_count(_SHARES), *model.predict_top_count_interval(_SHARES)]
        for ratios in np.transpose(figures / truths):
            yield _kind(population), f"top count, {name}", ratios


def _kind(population: populations.Population) -> str:
    return "networks" if population.group == "networks" else "populations"


def _constants(whole: object, folds: list[object]) -> list[tuple[object, ...]]:
    ranges = {name: [getattr(fold, name) for fold in folds] for name in asdict(whole)}
    return [(name, getattr(whole, name), min(each), max(each)) for name, each in ranges.items()]


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_jobs(parser)
    parts = ["populations", "networks", "field/tables", "field/periods"]
    args = parse_with_data(parser, argv, parts)
    if args.data is None:  # the word counts that stand in elsewhere have no rare items
        complete = [simulated_log(args.seed, number) for number in range(_N_FOLDS)]
    else:
        complete = populations.load(args.data) + populations.load(args.data, "networks")

    samples = [(_kind(p), part) for p in complete for part in samples_of(p, args.seed)]
    training = SampleTraining([part for _, part in samples])
    prior = fit_prior(training, RECIPE, 1 if args.quick else _ROUNDS)
    families = sorted(set(training.families))
    folds = [tuple(families[at::_N_FOLDS]) for at in range(_N_FOLDS)]
    fits = [(training, RECIPE, 1 if args.quick else _ROUNDS_A_FOLD, fold, prior) for fold in folds]
    priors = run_all("folds", fit_prior, fits, args.jobs)
    without = {family: p for fold, p in zip(folds, priors, strict=True) for family in fold}
    constants, tasks = _constants(prior, priors), []
    for kind, part in samples:
        growth = Growth(sample_share=1 / part.times, prior=without[part.family])
        tasks.append((f"{kind}, 1 in {part.times:,}", part, growth))

    # No constant was derived from these, and their samples may be smaller.
    tables = populations.load(args.data, "field/tables")
    for kind, wholes in (("tables", tables), ("even counts", even_populations(args.quick))):
        parts = (part for whole in wholes for part in samples_of(whole, args.seed, SMALL_SAMPLE))
        tasks += [(kind, part, Growth(1 / part.times)) for part in parts if part.times > 3]

    in_logs, in_thirds = periods_of(args.data, complete)
    others = {p.family: [each for each in in_logs if each.family != p.family] for p in in_logs}
    turnovers = {family: fit_turnover(parts) for family, parts in others.items()}
    if in_logs:
        constants += _constants(fit_turnover(in_logs), list(turnovers.values()))
    named = [(f"about {3 if part.times < 6 else 12} periods", part) for part in in_logs]
    for group, part in named + [("a twelfth to a third", part) for part in in_thirds]:
        growth = Growth(1, part.times, without.get(part.family, prior), turnovers[part.family])
        tasks.append((group, part, growth))

    print_table("Constants", ("constant", "value", "lowest fold", "highest fold"), constants)
    answers = [each for found in run_all("cases", answer, tasks, args.jobs) for each in found]
    print_table("With each family held out", ("part", "asked", *SCORE_NAMES), score_rows(answers))
    answers = [each for population in complete for each in top_counts(population)]
    print_table("With the default's constants", ("", "asked", *SCORE_NAMES), score_rows(answers))


if __name__ == "__main__":
    main()
