"""The commands that check a list: compare and diagnose."""

from __future__ import annotations

from typing import Any

from .._estimators.adaptive import AdaptiveZipf
from .._estimators.adaptive_fit import fit_of
from .._estimators.meta import VolumeEstimator
from .._evaluation.backtesting import backtest, estimators_of_laws
from .._evaluation.diagnosis import diagnosis_of, findings_of
from .._notices import about
from .._numerics.adaptive.origins import ORIGINS
from .._numerics.evidence import Evidence
from .._reading.data import VolumeData, clues_of, sample_of
from .._reading.options import Progress
from .._warnings import collected_warnings
from .advice import as_shown, exact_law_warnings
from .figures import rows_of, unit_of
from .fitting import Request, fit
from .results import Answer, Comparison, DiagnosedList


def compare(data: VolumeData, request: Request, progress: Progress) -> Comparison:
    with collected_warnings() as warnings:
        models = [fit(data, request)]
    others = estimators_of_laws(models[0].estimator_.scheme_)
    for estimator in others:
        name = type(estimator).__name__
        progress(f"Fitting {name}")
        with collected_warnings() as of_fit:
            try:
                models.append(fit(data, request, estimator=estimator))
            except ValueError as error:
                warnings.append(f"{name} gave no estimate. {error}")
        warnings += [about(name, each) for each in of_fit if each not in warnings]
    warnings += [each for estimator in others for each in exact_law_warnings(estimator)]
    thresholds = request.thresholds or [rows_of(models[0], None, request.scale)[0].min_volume]
    estimates = [
        (type(model.estimator_).__name__, row)
        for model in models
        for row in rows_of(model, thresholds, request.scale)
    ]
    progress("Backtesting")
    level = request.model.confidence_level
    origin = ORIGINS[data.origin].of_own_rows or data.origin
    estimators = [AdaptiveZipf(origin=origin), *others]
    return Comparison(
        sorted(estimates, key=lambda pair: pair[1].min_volume),
        backtest(_rows_alone(data), estimators, confidence_level=level).rows(),
        data,
        level,
        request.scale,
        unit_of(data.unit, request.scale),
        as_shown((*data.warnings, *warnings)),
    )


def check(
    data: VolumeData, random_state: Any, model: VolumeEstimator | None = None
) -> DiagnosedList:
    """With the model's fit if that is the default's, or else with the one that `estimate` makes."""
    with collected_warnings():
        found = (model and fit_of(model.estimator_)) or fit_of(fit(data, Request()).estimator_)
    diagnosis = diagnosis_of(sample_of(data), found, random_state=random_state)
    return DiagnosedList(diagnosis, data, as_shown(data.warnings))


def _rows_alone(data: VolumeData) -> Any:
    """A backtest predicts the list's own rows, so it needs only to know if they may be rounded."""
    return sample_of(data).with_evidence(Evidence(are_events=clues_of(data).are_events))


def findings_for_report(answer: Answer) -> tuple[str, ...]:
    if answer.model is None or answer._details.overlap:
        return ()  # several files are not one list
    try:
        return findings_of(check(answer.data, answer._details.random_state, answer.model).diagnosis)
    except ValueError as error:
        return (f"The checks could not run. {error}",)
