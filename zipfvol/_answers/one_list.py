"""The answer for one list."""

from __future__ import annotations

from numbers import Real
from typing import Any

from .._estimators.adaptive import AdaptiveZipf
from .._estimators.adaptive_fit import fit_of
from .._estimators.recapture import RecaptureZipf
from .._numerics.population.listed import listed_share
from .._reading.data import VolumeData, scope_of
from .._reading.schema.sources import COVERAGE_ADVICE, TOTAL_ADVICE
from .._warnings import collected_warnings
from .advice import (
    EXACT_ZIPF,
    as_shown,
    joined_file_warnings,
    scale_warnings,
    short_top_warnings,
    shortlist_warnings,
    suggestion_warnings,
)
from .figures import firm_rows, held_by_list, rows_of, top_counts_of, unit_of
from .fitting import Request, fit
from .results import Answer, Details


def answer_for(data: VolumeData, request: Request, estimator: Any = None) -> Answer:
    scale, shares = request.scale, request.shares
    _refuse_nested(data, request)
    with collected_warnings() as of_fit:
        model = fit(data, request, estimator)
    fitted, rows = model.estimator_, rows_of(model, request.thresholds, scale)
    told, lowest = _told(fitted, data), rows[0]

    followed = TOTAL_ADVICE * (told["total_volume"] is not None)
    followed += (COVERAGE_ADVICE,) * (told["coverage"] is not None)
    warnings = [each for each in data.warnings if not each.endswith(followed)]
    warnings += of_fit + [EXACT_ZIPF] * (not isinstance(fitted, AdaptiveZipf))
    warnings += scale_warnings(data, model, lowest.min_volume, scale)
    is_taken_for_top = not (any(told.values()) or isinstance(fitted, RecaptureZipf))
    of_suggestions = suggestion_warnings(data) if is_taken_for_top else []
    if is_taken_for_top:
        warnings += shortlist_warnings(data) + short_top_warnings(data, model)
        warnings += joined_file_warnings(data)

    held = held_by_list(model, data, lowest.min_volume, scale)
    found = fit_of(fitted)
    facts = found.facts if found else None
    return Answer(
        estimates=rows,
        model=model,
        data=data,
        method=type(fitted).__name__,
        origin=getattr(fitted, "origin_", None),
        observed_share=listed_share(held.estimate, lowest.volume),
        confidence_level=request.confidence_level,
        scale=scale,
        unit=unit_of(data.unit, scale),
        warnings=as_shown(of_suggestions + warnings),
        total_volume=told["total_volume"],
        total_count=told["total_count"],
        coverage=told["coverage"],
        sample_share=told["sample_share"],
        periods=told["periods"],
        top_counts=() if shares is None else top_counts_of(model, shares, lowest.min_volume, scale),
        _details=Details(
            held,
            firm_rows(model, lowest, scale),
            is_complete=bool(found and found.in_hand.is_complete),
            lacks_only_ones=bool(facts and facts.lacks_only_ones),
            ends_abruptly=bool(facts and facts.ends_abruptly),
            is_likely_low=bool(of_suggestions),
            random_state=request.random_state,
        ),
    )


def _refuse_nested(data: VolumeData, request: Request) -> None:
    asked = request.options | {"shares": request.shares}
    for name in ("shares", "sample_share", "periods") if scope_of(data).is_nested else ():
        if asked.get(name) is not None:
            raise ValueError(
                f"The {name.replace('_', ' ')} option needs counts that add up, and these are "
                "nested: each query's count includes all longer queries with the same words."
            )


def _told(fitted: object, data: VolumeData) -> dict[str, Any]:
    """What the fit knew besides the list."""
    names = ("total_volume", "total_count", "coverage", "sample_share", "periods")
    told = {name: getattr(fitted, name, None) for name in names}
    if (found := fit_of(fitted)) and found.is_taken_for_complete:
        told["total_volume"] = data.observed_volume
    return {
        name: float(value) if isinstance(value, Real) else value for name, value in told.items()
    }
