"""estimate: one call from a file to an answer."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, Literal

from numpy.typing import ArrayLike

from .._estimators.adaptive import AdaptiveZipf
from .._estimators.meta import VolumeEstimator
from .._numerics.adaptive.listed import listed_share
from .._numerics.sample import Sample
from .._reading.data import VolumeData
from .._reading.formats.loading import name_of
from .._reading.merger import common
from .._reading.options import Column
from .._reading.read import as_files, read_list
from .._reading.schema.sources import TOTAL_ADVICE
from .._text import with_flags
from .._warnings import collected_doubts, warn_all
from . import grouping
from .figures import in_input_unit, rows_of, top_counts_of, unit_of
from .fitting import EXACT_ZIPF, Progress, Question, data_of_volumes, fit, is_volumes
from .growing import scale_doubts
from .result import Estimate
from .several_files import each_topic_once, short_names, side_by_side
from .subject import shortlist_doubts


def estimate(
    source: Any,
    *,
    by: Column | None = None,
    thresholds: ArrayLike | None = None,
    confidence_level: float = 0.9,
    scale: float = 1.0,
    method: str = "adaptive",
    origin: str | None = None,
    total_volume: float | Literal["auto"] | None = "auto",
    total_count: float | None = None,
    coverage: float | None = None,
    cutoff: float | None = None,
    gamma: float | None = None,
    reading: str | None = None,
    sample_share: float | None = None,
    periods: float | None = None,
    shares: ArrayLike | None = None,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: Progress | None = None,
    **reader_options: Any,
) -> Estimate:
    """How many items there are behind a list, and their volume, as the command says it.

    Parameters
    ----------
    source : whatever `read_volumes` takes, a VolumeData, or array-like of volumes
    by : str or int, optional
        A column by which to split the list into groups, or "file" to fit each file by itself.
    thresholds : array-like, optional
        Minimum volumes, in the unit of the output. By default, the powers of ten.
    confidence_level : float, default=0.9
    scale : float, default=1
        A change of unit for the volumes shown: 12 turns monthly averages into yearly ones.
    method : {"adaptive", "nls", "csn", "chi-square", "constrained"}, default="adaptive"
    origin, reading : str, optional
        As for `AdaptiveZipf`. By default, what the file shows.
    total_volume : float, "auto" or None, default="auto"
        The known volume of all items, in the unit of the input. "auto" takes the one that the
        file states, if any, and None takes none.
    total_count, coverage, cutoff, gamma, sample_share, periods : float, optional
        As for `AdaptiveZipf`.
    shares : array-like, optional
        Also say how many of the largest items hold each share of the volume.
    random_state : int, default=0
        Seeds the bootstrap of the paper's methods.
    n_jobs : int, optional
        joblib workers for the groups. The result does not depend on it.
    progress : callable, optional
        Is called with a few words on each step.
    **reader_options
        Those of `read_volumes`.

    Examples
    --------
    >>> from zipfvol import estimate, simulate
    >>> result = estimate(simulate(random_state=0).volumes, thresholds=[10_000])
    >>> round(result.estimates[0].count)
    19
    """
    given = {"origin": origin, "total_count": total_count, "coverage": coverage}
    given |= {"cutoff": cutoff, "gamma": gamma, "reading": reading}
    given |= {"sample_share": sample_share, "periods": periods}
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if total_volume != "auto":
        options["total_volume"] = total_volume
    question = Question(thresholds, confidence_level, scale, random_state, method, options, shares)
    if shares is not None and (method != "adaptive" or by == "file"):
        raise ValueError("The shares option needs one list, and the default method, 'adaptive'.")
    show = progress or (lambda step: None)

    is_read = isinstance(source, VolumeData) or is_volumes(source)
    of_reading = [*reader_options] + ["by"] * (by is not None)
    if is_read and of_reading:
        raise ValueError(
            f"{of_reading[0]} needs a file or a data frame, not volumes that are already read. "
            "Pass that instead."
        )
    if by == "file":
        result = _of_files(as_files(source), reader_options, question, n_jobs, show)
    elif is_read:
        result = _of_list(
            source if isinstance(source, VolumeData) else data_of_volumes(source), question
        )
    else:
        result = _of_source(source, by, reader_options, question, n_jobs, show)
    warn_all(result.warnings)
    return result


def _of_source(
    source: Any,
    by: Column | None,
    reader_options: dict[str, Any],
    question: Question,
    n_jobs: int | None,
    progress: Progress,
) -> Estimate:
    if by is not None and question.method != "adaptive":
        raise ValueError("The groups of one list need the default method, 'adaptive'.")
    progress("Reading")
    data, entries = read_list(source, by=by, progress=progress, **reader_options)
    labels = entries.groups
    progress("Fitting")
    whole = _of_list(data, question)
    if labels is None or whole.model is None:
        return whole
    groups = grouping.groups_of_list(
        whole.model, whole.estimates, data, labels, question, n_jobs, progress
    )
    return replace(whole, groups=groups)


def _of_list(data: VolumeData, question: Question) -> Estimate:
    with collected_doubts() as doubts:
        model = fit(data, question)
    fitted, rows = model.estimator_, rows_of(model, question.thresholds, question.scale)
    if not isinstance(fitted, AdaptiveZipf):
        doubts.append(EXACT_ZIPF)
    (lowest,) = in_input_unit(rows[0].min_volume, question.scale)
    sample, reading = Sample(model.volumes_, model.counts_), getattr(fitted, "reading", "auto")
    told = (getattr(fitted, name, None) for name in ("total_volume", "total_count", "coverage"))
    total_volume, total_count, coverage = (None if x is None else float(x) for x in told)
    doubts += scale_doubts(data, model, lowest, question.scale)
    if question.shares is not None and data._scope.is_nested:
        raise ValueError("The counts are nested, so the shares option cannot divide their volume.")
    cautions = data.warnings
    if total_volume is None and getattr(fitted, "_is_taken_for_complete", False):
        total_volume = data.observed_volume
    if total_volume is None and total_count is None and coverage is None:
        doubts += shortlist_doubts(data)
    elif total_volume is not None:
        cautions = tuple(c for c in cautions if not c.endswith(TOTAL_ADVICE))
    return Estimate(
        estimates=rows,
        model=model,
        data=data,
        method=type(fitted).__name__,
        origin=getattr(fitted, "origin_", None),
        observed_share=listed_share(sample, reading, lowest, rows[0].volume / question.scale),
        confidence_level=question.confidence_level,
        scale=question.scale,
        unit=unit_of(data.unit, question.scale),
        warnings=tuple(dict.fromkeys(map(with_flags, (*cautions, *doubts)))),
        total_volume=total_volume,
        total_count=total_count,
        coverage=coverage,
        sample_share=question.options.get("sample_share"),
        periods=question.options.get("periods"),
        top_counts=() if question.shares is None else top_counts_of(model, question.shares, lowest),
    )


def _of_files(
    files: list[Any],
    reader_options: dict[str, Any],
    question: Question,
    n_jobs: int | None,
    progress: Progress,
) -> Estimate:
    if question.options.get("total_volume") or question.options.get("total_count"):
        raise ValueError("A known total is of one list, so it cannot go with a fit to each file.")

    def of_file(file: Any) -> Estimate:
        data, _ = read_list(file, **reader_options)
        try:
            return _of_list(data, question)
        except ValueError as error:
            raise ValueError(f"{name_of(file)}: {error}") from error

    parts: list[Estimate] = grouping.run_each(of_file, files, n_jobs, progress)
    models: list[VolumeEstimator] = [part.model for part in parts if part.model is not None]
    thresholds = [row.min_volume for part in parts for row in part.estimates]
    estimates = [rows_of(model, thresholds, question.scale) for model in models]
    names = short_names([name_of(file) for file in files])
    counted, overlaps = each_topic_once(parts, [rows[0].volume for rows in estimates], names)
    whole = grouping.sum_of_files([estimates[at] for at in counted])
    listed = sum(parts[at].observed_share * estimates[at][0].volume for at in counted)
    data = side_by_side([part.data for part in parts])
    warnings = [
        warning if warning.startswith(part.data.files[0]["name"]) else f"{name}: {warning}"
        for name, part in zip(names, parts, strict=True)
        for warning in part.warnings
    ]
    if len({part.data.unit for part in parts}) > 1:
        warnings.append("The files may be in different units. Check that they can be compared.")
    return replace(
        parts[0],
        estimates=whole,
        groups=grouping.groups_of_files(names, estimates, models, counted, question),
        model=None,
        data=data,
        origin=common([part.origin for part in parts]),
        observed_share=listed / whole[0].volume if whole[0].volume else 1.0,
        unit=unit_of(data.unit, question.scale),
        warnings=(*overlaps, *warnings),
        total_volume=None,
        _has_file_seen_twice=bool(overlaps),
    )
