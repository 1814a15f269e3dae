"""The answer for one list."""

from __future__ import annotations

from numbers import Real
from typing import Any

from .._estimators.adaptive import UNKNOWN
from .._estimators.adaptive_fit import fit_of, reading_of
from .._estimators.base import PaperEstimator
from .._estimators.recapture import RecaptureZipf
from .._notices import as_notice
from .._numerics.population.listed import listed_share
from .._numerics.target import COUNT, VOLUME
from .._reading.data import VolumeData, sample_of, scope_of
from .._reading.schema.sources import asks_for_total
from .._warnings import collected_warnings
from .advice import (
    as_shown,
    blank_price_warnings,
    exact_law_warnings,
    joined_file_warnings,
    ranking_warnings,
    scale_warnings,
    short_top_warnings,
    shortlist_warnings,
    suggestion_warnings,
)
from .figures import firm_rows, held_by_list, rows_of, top_counts_of, unit_of
from .fitting import Request, fit
from .options import refuse_conflicts
from .pricing import priced, pricing_of
from .results import Answer, Details

_LIKELY_LOW = "These figures are likely too low. The warnings say why."
_LOW_FOR_A_TOPIC = "These figures may be far too low for a topic. The warnings say why."


def answer_for(data: VolumeData, request: Request) -> Answer:
    scale, shares = request.scale, request.shares
    refuse_conflicts(request.given, is_nested=scope_of(data).is_nested)
    with collected_warnings() as of_fit:
        model = fit(data, request)
    fitted = model.estimator_
    rows = priced(rows_of(model, request.thresholds, scale), model, data, scale)
    told, lowest = _told(fitted), rows[0]

    warnings = [each for each in data.warnings if not _is_followed(each, told)]
    warnings += of_fit + exact_law_warnings(fitted)
    warnings += scale_warnings(data, model, lowest.min_volume, scale) + blank_price_warnings(data)
    is_taken_for_top = not (any(told.values()) or isinstance(fitted, RecaptureZipf))
    too_low: list[str] = []
    caution = ""
    if is_taken_for_top:
        too_low, caution = suggestion_warnings(data), _LIKELY_LOW
        warnings += shortlist_warnings(data) + short_top_warnings(data, model)
        warnings += joined_file_warnings(data)
    elif told["coverage"] == UNKNOWN:
        too_low, caution = ranking_warnings(data), _LOW_FOR_A_TOPIC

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
        confidence_level=model.confidence_level,
        scale=scale,
        unit=unit_of(data.unit, scale),
        warnings=as_shown(too_low + warnings),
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
            caution=caution * bool(too_low),
            pricing=pricing_of(data, lowest.min_volume, scale),
            random_state=model.random_state,
            is_adaptive=bool(found),
            assumes_exact_law=isinstance(fitted, PaperEstimator),
            reading=reading_of(fitted, sample_of(data)),
        ),
    )


def _is_followed(warning: str, told: dict[str, Any]) -> bool:
    if asks_for_total(warning):
        return told["total_volume"] is not None
    return told["coverage"] is not None and "coverage" in as_notice(warning).options


def _told(fitted: object) -> dict[str, Any]:
    """What the fit knew besides the list."""
    totals = found.totals if (found := fit_of(fitted)) else {}
    told = {"total_volume": totals.get(VOLUME), "total_count": totals.get(COUNT)}
    for name in ("coverage", "sample_share", "periods"):
        told[name] = getattr(fitted, name, None) if found else None
    return {
        name: float(value) if isinstance(value, Real) else value for name, value in told.items()
    }
