"""Files that are fitted each by itself, and seen as a whole."""

from __future__ import annotations

from dataclasses import astuple, replace
from typing import Any

import numpy as np
from scipy.special import ndtri

from .._estimators.adaptive_fit import fit_of
from .._estimators.inputs import interval_quantiles
from .._notices import Notice, about
from .._numerics.population.listed import listed_share
from .._numerics.population.variates import N_DRAWS, as_all_draws, normal
from .._numerics.sample import Floats
from .._numerics.target import VOLUME
from .._reading.cells.labels import Labels
from .._reading.collection import side_by_side, warnings_by_file
from .._reading.data import keywords_of
from .._reading.formats.loading import name_of
from .._reading.merger import common
from .._reading.merging.overlap import MANY_SHARED, MEASURE_GAPS, seen_twice, shared_keywords
from .._reading.options import Progress
from .._reading.read import read_list
from .._text import printable, short_names
from .advice import as_shown
from .figures import held_by_list, in_input_unit, rows_of, unit_of
from .fitting import Request
from .one_list import answer_for
from .pricing import priced, pricing_of_files
from .ranking import ranked, run_each, unranked
from .results import Answer, Bounded, Details, Group, ThresholdRow


def answer_for_files(
    files: list[Any],
    reader_options: dict[str, Any],
    request: Request,
    n_jobs: int | None,
    progress: Progress,
) -> Answer:
    def of_file(file: Any) -> Answer:
        data = read_list(file, **reader_options).data
        try:
            return answer_for(data, request)
        except ValueError as error:
            raise ValueError(about(name_of(file), error)) from error

    parts: list[Answer] = run_each(of_file, files, n_jobs, progress)
    names, scale = short_names([name_of(file) for file in files]), request.scale
    thresholds = [row.min_volume for part in parts for row in part.estimates]
    groups, held = [], []
    for name, part in zip(names, parts, strict=True):
        if model := part.model:
            rows = priced(rows_of(model, thresholds, scale), model, part.data, scale)
            groups.append(unranked(name, rows, model=model))
            held.append(held_by_list(model, part.data, min(thresholds), scale))
    counted, overlaps = _each_topic_once(parts, [g.estimates[0].volume for g in groups], names)
    whole = _sum_of([groups[at] for at in counted])
    held_volume = Bounded(*np.array(held)[counted].sum(axis=0).tolist())
    level = request.model.confidence_level
    draws = np.array([_volume_draws(group, level, scale) for group in groups])
    data = side_by_side([part.data for part in parts])
    return replace(
        parts[0],
        estimates=whole,
        groups=ranked(groups, draws, level, counted),
        model=None,
        data=data,
        origin=common([part.origin for part in parts]),
        observed_share=listed_share(held_volume.estimate, whole[0].volume),
        unit=unit_of(data.unit, scale),
        warnings=as_shown(
            overlaps + [Notice("", MEASURE_GAPS)] * bool(overlaps) + _warnings(parts, names)
        ),
        total_volume=None,
        _details=Details(
            held_volume,
            is_complete=all(part._details.is_complete for part in parts),
            caution=max(part._details.caution for part in parts),
            has_file_seen_twice=bool(overlaps),
            pricing=pricing_of_files(parts),
            is_adaptive=parts[0]._details.is_adaptive,
            assumes_exact_law=parts[0]._details.assumes_exact_law,
        ),
    )


def _warnings(parts: list[Answer], names: list[str]) -> list[str]:
    paths = [part.data.files[0]["name"] for part in parts]
    warnings = warnings_by_file([part.warnings for part in parts], paths, names)
    if len({part.data.unit for part in parts}) > 1:
        warnings.append("The files may be in different units. Check that they can be compared.")
    return warnings


def _volume_draws(file: Group, level: float, scale: float) -> Floats:
    """Independent of the other files'. The paper's methods have only bounds to draw them from."""
    variates = normal(printable(f"file {file.name}"), N_DRAWS)
    if fit := file.model and fit_of(file.model.estimator_):
        lowest = np.array([in_input_unit(file.estimates[0].min_volume, scale)])
        draws = as_all_draws(fit.population.volume_draws(lowest)[0])
        return scale * draws[np.argsort(variates)]
    estimate, low, high = np.log1p(np.nan_to_num(file.estimates[0].bounded(VOLUME)))
    variates = variates / ndtri(interval_quantiles(level)[1])
    spreads = np.where(variates < 0, estimate - low, high - estimate)
    return np.expm1(estimate + variates * spreads).clip(0)


def _sum_of(files: list[Group]) -> tuple[ThresholdRow, ...]:
    """The bounds add up too, since all files lean on the same prior."""
    sums = np.sum([[astuple(row)[1:] for row in file.estimates] for file in files], axis=0)
    rows = zip(files[0].estimates, sums.tolist(), strict=True)
    return tuple(type(row)(row.min_volume, *cells) for row, cells in rows)


def _each_topic_once(
    parts: list[Answer], volumes: list[float], names: list[str]
) -> tuple[list[int], list[str]]:
    """The files to add up, and why each other is not. Counts of events do add up."""
    lists = [keywords_of(p.data) if p.data.origin == "keyword-tool" else None for p in parts]
    shares = shared_keywords([each if isinstance(each, Labels) else Labels() for each in lists])
    counted: list[int] = []
    reasons = []
    for at in np.argsort(np.negative(volumes), kind="stable").tolist():
        if twins := [other for other in counted if shares[at, other] >= MANY_SHARED]:
            reasons.append(seen_twice(names[twins[0]], names[at], shares[at, twins[0]]))
        else:
            counted.append(at)
    return sorted(counted), reasons
