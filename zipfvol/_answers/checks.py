"""The results of the commands that check a list: compare and diagnose."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

from .._estimators.adaptive import AdaptiveZipf
from .._evaluation.backtesting import backtest, paper_estimators
from .._evaluation.diagnosis import Diagnosis, diagnose
from .._reading.data import VolumeData
from .._text import with_flags
from .._warnings import collected_doubts
from .figures import Row, input_facts, rows_of, unit_of
from .fitting import EXACT_ZIPF, Progress, Question, fit


@dataclass(frozen=True)
class Comparison:
    estimates: list[tuple[str, Row]]  # by method
    trials: list[dict[str, Any]]  # the rows of the backtest
    data: VolumeData
    confidence_level: float
    scale: float
    unit: str
    warnings: tuple[str, ...]

    def rows(self) -> list[dict[str, Any]]:
        return [{"method": method} | asdict(row) for method, row in self.estimates]

    def to_dict(self) -> dict[str, Any]:
        facts = {name: getattr(self, name) for name in ("confidence_level", "scale", "unit")}
        facts |= {"estimates": self.rows(), "backtest": self.trials}
        return facts | {"input": input_facts(self.data), "warnings": self.warnings}


@dataclass(frozen=True)
class Checkup:
    diagnosis: Diagnosis
    data: VolumeData
    warnings: tuple[str, ...]

    def rows(self) -> list[dict[str, Any]]:
        facts = asdict(self.diagnosis)
        del facts["sentences"]
        verdicts = facts.pop("verdicts")
        return [facts | verdicts]

    def to_dict(self) -> dict[str, Any]:
        facts = {"diagnosis": asdict(self.diagnosis), "input": input_facts(self.data)}
        return facts | {"warnings": self.warnings}


def compare(data: VolumeData, question: Question, progress: Progress) -> Comparison:
    with collected_doubts() as doubts:
        models = [fit(data, question, AdaptiveZipf())]
        for estimator in paper_estimators(models[0].estimator_.scheme_):
            name = type(estimator).__name__
            progress(f"Fitting {name}")
            try:
                models.append(fit(data, question, estimator))
            except ValueError as error:
                doubts.append(f"{name} gave no estimate. {error}")
    thresholds = question.thresholds or [rows_of(models[0], None, question.scale)[0].min_volume]
    estimates = [
        (type(model.estimator_).__name__, row)
        for model in models
        for row in rows_of(model, thresholds, question.scale)
    ]
    progress("Backtesting")
    volumes, counts = data.histogram
    # The backtest predicts the list's own rows, so it takes no total and no withheld items.
    origin = "query-log" if data.origin == "search-console" else data.origin
    estimators = [AdaptiveZipf(origin=origin), *paper_estimators(models[0].estimator_.scheme_)]
    return Comparison(
        sorted(estimates, key=lambda pair: pair[1].min_volume),
        backtest(volumes, estimators, sample_weight=counts).rows(),
        data,
        question.confidence_level,
        question.scale,
        unit_of(data.unit, question.scale),
        tuple(dict.fromkeys(map(with_flags, (*data.warnings, *doubts, EXACT_ZIPF)))),
    )


def check(data: VolumeData, random_state: Any = 0) -> Checkup:
    volumes, counts = data.histogram
    found = diagnose(volumes, sample_weight=counts, random_state=random_state, origin=data.origin)
    return Checkup(found, data, tuple(map(with_flags, data.warnings)))
