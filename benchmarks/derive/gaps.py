"""Lists with gaps: derive the constants for one list and for several, and score both.

Each real topic is scored with constants that never saw its family.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from zipfvol._numerics.evidence import Evidence
from zipfvol._numerics.population.population import Population
from zipfvol._numerics.recapture.chances import chances_of
from zipfvol._numerics.sample import Floats, Sample, make_sample
from zipfvol._numerics.target import COUNT, VOLUME, Target

from ..support.cases import SCORE_NAMES, Answer, parse_with_data, score_rows
from ..support.common import add_jobs, make_parser, print_table, run_all
from ..support.topic_cases import (
    Topic,
    Trial,
    fitted,
    large_topics,
    topics_of_logs,
    topics_with_real_lists,
    trials,
)
from .gap_laws import Laws, derive

_BY_FAMILY = ("one list", "two lists", "two lists, alike", "two lists, unlike")


def _model(sample: Sample, origin: str, **told) -> Population | None:
    try:
        return fitted(sample, origin, **told)[0]
    except ValueError:
        return None


def _ratios(model: Population | None, topic: Topic, target: Target, threshold: float) -> Floats:
    """A refusal counts as a miss."""
    if model is None:
        return np.full(3, np.inf)
    found = [model.quantile(target, np.array(threshold), q) for q in (0.5, 0.05, 0.95)]
    return np.array(found) / topic.truth(target, threshold)


def of_trial(trial: Trial, laws: Laws) -> Iterator[Answer]:
    topic, group, sample, is_alone = trial.topic, trial.group, trial.sample(), trial.n_lists == 1
    chances = laws[0].chances(sample) if is_alone else chances_of(sample.lists, laws[1])
    models = {group: _model(sample, topic.origin, chances=chances)}
    if is_alone:
        models[f"{group}, taken for a top"] = _model(sample, topic.origin)
    for name, model in models.items():
        for target in Target:
            yield name, target.label, _ratios(model, topic, target, trial.threshold)
    if is_alone and topic.floor == 1:
        totals = {VOLUME: topic.truth(VOLUME, 1)}
        model = _model(sample, topic.origin, chances=chances, totals=totals)
        yield group, "count, with the total", _ratios(model, topic, COUNT, 1)
    if group == "two lists, unlike" and trial.threshold > topic.floor:
        yield group, "volume of all", _ratios(models[group], topic, VOLUME, topic.floor)


def of_tops(topic: Topic) -> Iterator[Answer]:
    """Of a log of queries, with and without being told what one count is."""
    kind = "searches" if topic.origin == "query-log" else "clicks"
    for length in (100, 300, 1000) if topic.floor == 1 and not topic.is_real else ():
        if length < len(topic.volumes) and topic.volumes[length - 1] > 1:
            top = make_sample(topic.volumes[:length]).with_evidence(Evidence(are_events=True))
            for told, origin in (("told", topic.origin), ("untold", "query-counts")):
                ratios = _ratios(_model(top, origin), topic, VOLUME, 1)
                yield f"a top of {kind}, {told}", "volume", ratios


def answers(topic: Topic, laws: Laws) -> list[Answer]:
    return [*(each for trial in trials(topic) for each in of_trial(trial, laws)), *of_tops(topic)]


def _print_scores(title: str, tasks: list[tuple[Topic, Laws]], n_jobs: int) -> list[list[Answer]]:
    found = run_all(title, answers, tasks, n_jobs)
    rows = score_rows(answer for of_topic in found for answer in of_topic)
    print_table(title, ("lists", "asked", *SCORE_NAMES), rows)
    return found


def _print_by_family(title: str, topics: list[Topic], found: list[list[Answer]]) -> None:
    by_family = [
        (group, topic.family, ratios)
        for topic, of_topic in zip(topics, found, strict=True)
        for group, asked, ratios in of_topic
        if asked == "volume" and group in _BY_FAMILY
    ]
    header = ("lists", "family", *SCORE_NAMES)
    print_table(f"{title}: volume by family", header, score_rows(by_family))


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_jobs(parser)
    parts = ["populations", "field/real_selections", "field/log_topics"]
    args = parse_with_data(parser, argv, parts)
    step = 10 if args.quick else 1
    real = list(topics_with_real_lists(args.data))[::step]
    simulated = list(topics_of_logs(args.data))[::step]
    large = list(large_topics(args.data, args.seed))[::step]
    laws = derive(
        [trial for each in real + simulated or large for trial in trials(each)], args.jobs
    )
    constants = [asdict(selection) | asdict(likeness) for selection, likeness in laws.values()]
    rows = [
        (name, value, *np.quantile([c[name] for c in constants], [0, 1]))
        for name, value in constants[0].items()
    ]
    print_table("Constants", ("constant", "value", "lowest fold", "highest fold"), rows)

    for title, topics in (("Real lists", real), ("Simulated lists", simulated)):
        if topics:
            tasks = [(topic, laws.get(topic.family, laws[None])) for topic in topics]
            _print_by_family(title, topics, _print_scores(title, tasks, args.jobs))
    _print_scores("Large populations", [(topic, laws[None]) for topic in large], args.jobs)


if __name__ == "__main__":
    main()
