"""Derive each origin's constants, and score every case with constants that never saw its family.

A family is one source of populations, one search log, one topic or one site.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from zipfvol._numerics.adaptive.fitting import MIN_VALUES, FitSettings, fit
from zipfvol._numerics.adaptive.origins import ORIGINS, Origin
from zipfvol._numerics.rounding.bins import read_in_own_unit
from zipfvol._numerics.target import COUNT, VOLUME

from ..support import field, populations, search_console
from ..support.cases import SCORE_NAMES, Answer, Case, parse_with_data, score_rows
from ..support.common import add_jobs, make_parser, print_table, run_all
from .prior_fit import Recipe, Training, fit_prior
from .search_console_laws import fit_click_law, fit_withholding

_START = {
    "settled_exponent": 1,
    "settled_spread": 0.2,
    "reversion": 0.3,
    "volatility": 0.2,
    "trend_memory": 0.1,
    "small_count": 2,
    "small_count_shift": 0,
    "small_count_spread": 0.4,
}
# The fewer the families, the more their constants flatter them.
RECIPES = {
    "other": Recipe(_START | {"trend_memory": 0.3, "mean_headroom": 50}, coverage=0.91),
    "query-log": Recipe(_START, coverage=0.96),
    # A tool's heaps lie on its rungs 10 and 20.
    "keyword-tool": Recipe(_START | {"small_count": 15}, coverage=0.95),
}
_ROUNDS, _ROUNDS_A_FOLD, _MAX_FOLDS = 8, 3, 8
_TARGETS = {"total_count": COUNT, "total_volume": VOLUME}


def gather(data: Path | None, seed: int) -> tuple[list[Case], list[Case]]:
    """The cases to learn from, and the cases to score."""
    complete = populations.load(data) + populations.load(data, "networks")
    lists = [case for p in complete for case in populations.make_cases(p, seed)]
    site_search, topics = list(field.site_search_cases(data, complete)), [*field.topic_cases(data)]
    tables = [*search_console.total_cases(data), *search_console.cut_cases(data)]
    training = [
        # Networks are many, and their lists differ less by scenario than by population.
        *(c for at, c in enumerate(lists) if "networks" not in c.group or at % 2),
        *(c for p in complete for c in populations.make_cases(p, seed, (100, 20_000), ("top",))),
        *site_search,
        *field.deeper_row_cases(data),
        *(_only(case, field.FROM_FIVE) for case in topics if field.FROM_FIVE in case.questions),
        *tables,
    ]
    training = [case for case in training if len(np.unique(case.volumes)) >= MIN_VALUES]
    known = [case for p in complete for case in populations.known_total_cases(p)]
    known += [c for p in complete if p.group != "networks" for c in populations.ending_cases(p)]
    lists = [_only(case, "volume", "count", "count of all") for case in lists]
    others = list(field.topic_cases(data, field.OTHER_LISTS))
    return training, lists + known + site_search + topics + others + tables


def _only(case: Case, *names: str) -> Case:
    return replace(case, questions={name: case.questions[name] for name in names})


def _with_laws(origin: Origin, cases: list[Case]) -> Origin:
    return replace(
        origin,
        withholding=fit_withholding(cases),
        withholding_by_clicks=fit_withholding(cases, by_clicks=True),
        click_law=fit_click_law(cases),
    )


def derive(
    name: str, cases: list[Case], quick: bool, n_jobs: int
) -> tuple[Origin, dict[str, Origin]]:
    """The origin as derived from all cases, and for each family as derived without it."""
    origin, families = ORIGINS[name], sorted({case.family for case in cases})
    if origin.withholding:
        folds = {f: _with_laws(origin, [c for c in cases if c.family != f]) for f in families}
        return _with_laws(origin, cases), folds
    training, recipe = Training(cases, is_thorough=not quick), RECIPES[name]
    prior = fit_prior(training, recipe, 1 if quick else _ROUNDS)
    groups = [tuple(families[at::_MAX_FOLDS]) for at in range(min(len(families), _MAX_FOLDS))]
    tasks = [(training, recipe, 1 if quick else _ROUNDS_A_FOLD, group, prior) for group in groups]
    priors = run_all(f"folds of {name}", fit_prior, tasks, n_jobs)
    pairs = zip(groups, priors, strict=True)
    folds = {family: replace(origin, prior=fold) for group, fold in pairs for family in group}
    return replace(origin, prior=prior), folds


def answer(case: Case, origin: Origin) -> list[Answer]:
    totals = {_TARGETS[name]: total for name, total in case.known.items()}
    read = read_in_own_unit(case.sample, "auto", "auto")
    try:
        model, _ = fit(*read, FitSettings(origin, totals=totals))
    except ValueError:  # a refusal counts as a miss
        return [(case.group, name, np.full(3, np.inf)) for name in case.questions]
    answers = []
    for name, asked in case.questions.items():
        figures = [
            model.quantile(asked.target, np.array(asked.threshold), q) for q in (0.5, 0.05, 0.95)
        ]
        answers.append((case.group, name, np.array(figures) / asked.truth / [1, asked.slack, 1]))
    return answers


def _with_spreads(cases: list[Case], answers: list[list[Answer]]) -> Iterator[Answer]:
    """Replace the topics' totals, which have no truth, by their spread over depths."""
    totals = defaultdict(list)
    for case, of_case in zip(cases, answers, strict=True):
        for group, question, figures in of_case:
            if question == field.TOTAL:
                totals[group, case.family].append(figures)
            else:
                yield group, question, figures
    for (group, _), figures in totals.items():
        yield group, "spread over depths", field.spread_over_depths(np.array(figures))


def _constants(origin: Origin) -> dict[str, float]:
    if origin.withholding:
        laws = ("withholding", "withholding_by_clicks", "click_law")
        return {
            f"{law}.{n}": x for law in laws for n, x in asdict(getattr(origin, law)).items() if x
        }
    return {name: getattr(origin.prior, name) for name in RECIPES[origin.name].start}


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_jobs(parser)
    parser.add_argument("--origin", choices=ORIGINS, help="only this one")
    parts = [
        "populations",
        "networks",
        "field/topics",
        "field/other_lists",
        "field/site_search",
        "field/search_console",
        "field/search_console_dumps",
    ]
    args = parse_with_data(parser, argv, parts)
    training, scored = gather(args.data, args.seed)

    rows, tasks = [], []
    for name in [args.origin] if args.origin else ORIGINS:
        if cases := [case for case in training if case.origin == name]:
            origin, folds = derive(name, cases, args.quick, args.jobs)
            for constant, value in _constants(origin).items():
                values = [_constants(fold)[constant] for fold in folds.values()]
                rows.append((name, constant, value, min(values), max(values)))
            cases = [case for case in scored if case.origin == name][:: 5 if args.quick else 1]
            tasks += [(case, folds.get(case.family, origin)) for case in cases]
    print_table("Constants", ("origin", "constant", "value", "lowest fold", "highest fold"), rows)
    answers = _with_spreads([case for case, _ in tasks], run_all("cases", answer, tasks, args.jobs))
    print_table("With each family held out", ("lists", "asked", *SCORE_NAMES), score_rows(answers))


if __name__ == "__main__":
    main()
