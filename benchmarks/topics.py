"""Lists with gaps: derive how much selections lack and how alike they are, and score both.

Each real topic is scored with constants that never saw its family.
"""

from __future__ import annotations

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import asdict

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from zipfvol._numerics.adaptive.fitting import FitSettings, fit
from zipfvol._numerics.adaptive.gaps import SelectionLaw, shares_above
from zipfvol._numerics.adaptive.origins import ORIGINS
from zipfvol._numerics.evidence import Evidence
from zipfvol._numerics.population.population import Population
from zipfvol._numerics.recapture.chances import LikenessLaw, chances_of
from zipfvol._numerics.recapture.conversion import MIN_SHARED
from zipfvol._numerics.recapture.union import union_of
from zipfvol._numerics.rounding.bins import read_in_own_unit
from zipfvol._numerics.sample import Floats, Sample, make_sample
from zipfvol._numerics.target import COUNT, VOLUME, Target

from .cases import SCORE_NAMES, Answer, add_data, score_rows
from .common import add_jobs, make_parser, print_table, run_all
from .topic_cases import Topic, large_topics, real_topics

PAIRS = {
    ("panel", "other_panel"): "two lists, unlike",
    ("short", "panel"): "two lists, unlike",
    ("suggested", "panel"): "two lists, unlike",
    ("short", "suggested"): "two lists, alike",
}
_TRIPLE = ("short", "suggested", "panel")
_OTHER_UNIT, _OTHER_NOISE = 17, 0.2  # of a second tool's figures
_MIN_LISTED = 30
# Three kinds of selection in five sources show less variety than there is, so it is doubled.
_UNSEEN_VARIANCE = 2
_EVENTS = Evidence(are_events=True)
Laws = tuple[SelectionLaw, LikenessLaw]


def thinning_and_tilt(topic: Topic, rows: NDArray[np.bool_]) -> Floats:
    """Of one selection, by maximum likelihood."""
    listed = make_sample(topic.volumes[rows])
    shares = np.interp(np.log(topic.volumes), np.log(listed.values), shares_above(listed))

    def loss(parameters: Floats) -> float:
        log_chances = -parameters[0] * shares ** parameters[1]
        return -log_chances[rows].sum() - np.log(-np.expm1(log_chances[~rows])).sum()

    return minimize(loss, [1, 0.2], bounds=[(0.01, 20), (0, 1)]).x


def odds_terms(topic: Topic, pair: tuple[str, str]) -> Floats:
    """The two sums of Mantel and Haenszel's odds ratio, with a stratum for each doubling."""
    strata = np.log2(topic.volumes).astype(int)
    cells = np.zeros((strata.max() + 1, 4))
    np.add.at(cells, (strata, topic.members(*pair) @ [1, 2]), 1)
    neither, first, second, both = cells.T
    return np.array([neither * both, first * second]) @ (1 / cells.sum(axis=1).clip(1))


def derive(topics: list[Topic]) -> dict[str | None, Laws]:
    """The laws without each family, and under None with all. Each family counts the same."""
    selections = [
        (t.family, thinning_and_tilt(t, r)) for t in topics for r in t.usable_selections()
    ]
    terms = defaultdict(lambda: np.zeros(2))
    for topic in topics:
        for pair in PAIRS:
            terms[topic.family, pair] += odds_terms(topic, pair)
    # Each log odds ratio, and about the variance that chance alone gives it.
    likenesses = [
        (family, np.array([np.log(sums[0] / sums[1]), np.sum(1 / sums)]))
        for (family, _), sums in terms.items()
    ]

    def moments(cases: list[tuple[str, Floats]], without: str | None) -> tuple[Floats, Floats]:
        families, values = zip(*(case for case in cases if case[0] != without), strict=True)
        sizes = Counter(families)
        weights = [1 / sizes[family] for family in families]
        mean = np.average(values, axis=0, weights=weights)
        return mean, np.average((values - mean) ** 2, axis=0, weights=weights)

    def laws(without: str | None) -> Laws:
        (thinning, tilt), (variance, _) = moments(selections, without)
        (likeness, by_chance), (of_likeness, _) = moments(likenesses, without)
        shape = thinning**2 / (_UNSEEN_VARIANCE * variance)
        sd = max(of_likeness - by_chance, 0) ** 0.5
        return SelectionLaw(thinning, shape, tilt), LikenessLaw(likeness, sd)

    families = sorted({topic.family for topic in topics})
    folds = families if len(families) > 1 else []
    return {family: laws(family) for family in [None, *folds]}


def _fitted(sample: Sample, origin: str, **told) -> Population | None:
    try:
        read = read_in_own_unit(sample.with_evidence(_EVENTS), "auto", "auto")
        return fit(*read, FitSettings(ORIGINS[origin], **told))[0]
    except ValueError:
        return None


def _ratios(model: Population | None, topic: Topic, target: Target, threshold: float) -> Floats:
    """A refusal counts as a miss."""
    if model is None:
        return np.full(3, np.inf)
    truth = np.sum(target.of(topic.volumes) * (topic.volumes >= threshold))
    return (
        np.array([model.quantile(target, np.array(threshold), q) for q in (0.5, 0.05, 0.95)])
        / truth
    )


def of_selections(topic: Topic, law: SelectionLaw) -> Iterator[Answer]:
    for rows in topic.usable_selections():
        sample = make_sample(topic.volumes[rows])
        chances = law.chances(sample)
        models = {
            "one selection, taken for a top": _fitted(sample, topic.origin),
            "one selection": _fitted(sample, topic.origin, chances=chances),
        }
        for group, model in models.items():
            for target in Target:
                yield group, target.label, _ratios(model, topic, target, topic.floor)
        if topic.floor == 1:
            totals = {VOLUME: topic.volumes.sum()}
            model = _fitted(sample, topic.origin, chances=chances, totals=totals)
            yield "one selection", "count, with the total", _ratios(model, topic, COUNT, 1)


def of_several_lists(topic: Topic, law: LikenessLaw) -> Iterator[Answer]:
    """All stop at one volume, and are asked from there up."""
    cut, rng = max(2, topic.floor), np.random.default_rng(zlib.crc32(topic.name.encode()))
    noise = rng.lognormal(0, _OTHER_NOISE, len(topic.volumes))
    in_other_unit = np.column_stack([topic.volumes, np.rint(_OTHER_UNIT * topic.volumes * noise)])
    cases = [(group, names, topic.volumes[:, None]) for names, group in PAIRS.items()]
    cases += [("two lists, another unit", ("short", "panel"), in_other_unit)]
    cases += [("three lists, two alike", _TRIPLE, topic.volumes[:, None])]
    for group, names, figures in cases:
        is_held = topic.members(*names) & (topic.volumes >= cut)[:, None]
        if is_held.sum(axis=0).min() < _MIN_LISTED or is_held[:, :2].all(axis=1).sum() < MIN_SHARED:
            continue
        union, _ = union_of(is_held * figures, np.ones(len(figures)), [_EVENTS] * len(names), names)
        told = {
            "chances": chances_of(union.lists, law),
            "lowest_trusted": union.lists.blurred_below,
        }
        model = _fitted(union, topic.origin, **told)
        for target in Target:
            yield group, target.label, _ratios(model, topic, target, cut)
        if cut > topic.floor and group == "two lists, unlike":
            yield group, "volume of all", _ratios(model, topic, VOLUME, topic.floor)


def of_tops(topic: Topic) -> Iterator[Answer]:
    """Of a log of queries, with and without being told what one count is."""
    kind = "searches" if topic.origin == "query-log" else "clicks"
    for length in (100, 300, 1000) if topic.floor == 1 else ():
        if length < len(topic.volumes) and topic.volumes[length - 1] > 1:
            for told, origin in (("told", topic.origin), ("untold", "query-counts")):
                model = _fitted(make_sample(topic.volumes[:length]), origin)
                yield f"a top of {kind}, {told}", "volume", _ratios(model, topic, VOLUME, 1)


def answers(topic: Topic, laws: Laws) -> list[Answer]:
    return [*of_selections(topic, laws[0]), *of_several_lists(topic, laws[1]), *of_tops(topic)]


def _print_scores(title: str, tasks: list[tuple[Topic, Laws]], n_jobs: int) -> list[list[Answer]]:
    found = run_all(title, answers, tasks, n_jobs)
    rows = score_rows(answer for of_topic in found for answer in of_topic)
    print_table(title, ("lists", "asked", *SCORE_NAMES), rows)
    return found


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_data(parser)
    add_jobs(parser)
    args = parser.parse_args(argv)
    step = 10 if args.quick else 1
    large = list(large_topics(args.data, args.seed))
    topics = list(real_topics(args.data)) or large
    laws = derive(topics)
    constants = [asdict(selection) | asdict(likeness) for selection, likeness in laws.values()]
    rows = [
        (name, value, *np.quantile([c[name] for c in constants], [0, 1]))
        for name, value in constants[0].items()
    ]
    print_table("Constants", ("constant", "value", "lowest fold", "highest fold"), rows)

    _print_scores("Large populations", [(topic, laws[None]) for topic in large[::step]], args.jobs)
    if args.data:
        topics = topics[::step]
        found = _print_scores("Real topics", [(t, laws[t.family]) for t in topics], args.jobs)
        by_family = [
            (group, topic.family, ratios)
            for topic, of_topic in zip(topics, found, strict=True)
            for group, asked, ratios in of_topic
            if asked == "volume" and group in ("one selection", *PAIRS.values())
        ]
        print_table("Volume by family", ("lists", "family", *SCORE_NAMES), score_rows(by_family))


if __name__ == "__main__":
    main()
