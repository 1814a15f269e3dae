"""estimate: one call from a file to an answer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from difflib import get_close_matches
from inspect import signature
from typing import Any, Literal

from numpy.typing import ArrayLike

from .._estimators.adaptive_base import AdaptiveBase
from .._estimators.adaptive_fit import fit_of
from .._estimators.interval_methods import DEFAULT_LEVEL
from .._estimators.recapture import RecaptureZipf
from .._numerics.recapture.union import require_few_lists
from .._reading.data import VolumeData
from .._reading.options import Column, Progress
from .._reading.read import as_files, read_list
from .._reading.same_topic import read_same_topic
from .._warnings import warn_all
from .estimate import Estimate
from .fitting import Request, data_of_volumes, is_volumes
from .grouping import with_groups
from .one_list import answer_for
from .options import READER_OPTIONS, model_for, refuse_conflicts, set_options
from .results import Answer
from .same_topic import answer_for_topic
from .several_files import answer_for_files

# Options that can conflict with others, and that an estimator may also bring with it.
_OF_THE_WHOLE = ("total_volume", "total_count", "sample_share", "periods")


def estimate(
    source: Any,
    *,
    by: Column | None = None,
    same_topic: bool = False,
    thresholds: ArrayLike | None = None,
    confidence_level: float = DEFAULT_LEVEL,
    scale: float = 1.0,
    method: Any = "adaptive",
    origin: str | None = None,
    total_volume: float | Literal["auto"] | None = "auto",
    total_count: float | None = None,
    coverage: float | Literal["unknown"] | None = None,
    cutoff: float | None = None,
    gamma: float | None = None,
    reading: str | None = None,
    sample_share: float | None = None,
    periods: float | None = None,
    shares: ArrayLike | None = None,
    price: Column | None = None,
    title: str | None = None,
    random_state: Any = 0,
    n_jobs: int | None = None,
    progress: Progress | None = None,
    **reader_options: Any,
) -> Estimate:
    """Estimate how many items there are behind a list, and their total volume.

    This is the command ``zipfvol estimate`` as one call. It reads the source, fits an estimator,
    and gives a result that prints as the command does, with arguments in the place of flags.

    Parameters
    ----------
    source : path, file, data frame, list of these, VolumeData or array-like of shape (n_items,)
        Anything that `read_volumes` takes, what it returned, or one volume per item.
    by : str or int, optional
        A column by which to split the list into groups, or "file" to fit each file by itself.
    same_topic : bool, default=False
        Says that the files are different sources' lists of one topic. `RecaptureZipf` then
        estimates from their overlap what they all miss, in the unit of the first file.
    thresholds : array-like of shape (n_thresholds,), optional
        The minimum volumes to answer for, after `scale`. By default, the powers of ten.
    confidence_level : float, default=0.9
        How often the interval should hold the truth.
    scale : float, default=1
        Multiplies the volumes in the result: 12 turns monthly averages into yearly ones.
    method : str or estimator, optional
        The estimator: "adaptive" by default, the paper's "nls", "csn", "chi-square" or
        "constrained", or a law that bends, "truncated" or "mandelbrot". An instance such as
        ``NLSZipf(cutoff=100)`` is cloned, and any options that you set here are set on the clone.
        It may come in a `VolumeEstimator`.
    origin : str, optional
        The kind of source: "keyword-tool", "search-console", "query-log", "query-counts" or
        "other". By default, or with "auto", what the file shows.
    total_volume : float, "auto" or None, default="auto"
        The known volume of all items, listed or not, in the unit of the input. "auto" uses the
        total that the file states, if there is one, and None uses no total.
    total_count : float, optional
        The known number of all items, listed or not.
    coverage : float in (0, 1] or "unknown", optional
        The share of the popular items that the list holds. "unknown" is for a list with gaps of
        unknown size, such as a tool's suggestions.
    cutoff : float, optional
        Fit only the items with at least this volume, in the unit of the input.
    gamma : float, optional
        For volumes from a sketch, which is an approximate counter that can only overcount: the
        largest overcount, as a share of the top volume. Only volumes of at least ``10 * gamma``
        times the top one are then fitted. See `estimate_gamma_c`.
    reading : {"upper", "nearest", "lower"}, optional
        Whether a rounded volume is the upper bound of its bin, the allowed value nearest to the
        true one, or the lower bound. By default, what the file shows.
    sample_share : float in (0, 1], optional
        Says that the counts come from this random share of a log's events. The result is then
        about the full log.
    periods : float, optional
        Estimate a log that goes on for this many times as long, with the same traffic.
    shares : array-like of shape (n_shares,), optional
        Also say how many of the largest items make up each of these shares of the volume.
    price : str or int, optional
        The column with the price of a click. Each row of the result then has a value: the sum of
        volume times price over all items, listed or not. It is a cost, and not revenue.
    title : str, optional
        Heads the text and the report.
    random_state : int, default=0
        Seeds the bootstrap of the methods that have one, and the checks in a report.
    n_jobs : int, optional
        The number of joblib workers for the groups. The result does not depend on it.
    progress : callable, optional
        Called with a few words at each step of a long run.
    **reader_options
        Passed on to `read_volumes`, such as ``exclude``, ``tally`` or ``volume_column``.

    Returns
    -------
    Estimate
        The figures with their intervals, the warnings, and the fitted estimator.

    Examples
    --------
    >>> from zipfvol import estimate, simulate
    >>> result = estimate(simulate(random_state=0).volumes, thresholds=[10_000])
    >>> round(result.estimates[0].count)
    19
    """
    _check_names(reader_options)
    if not isinstance(title, str | None):
        raise ValueError(f"title must be text, got {title!r}.")
    options: dict[str, Any] = {"origin": origin, "total_count": total_count, "coverage": coverage}
    options |= {"cutoff": cutoff, "gamma": gamma, "reading": reading}
    options |= {"sample_share": sample_share, "periods": periods}
    options = {name: value for name, value in options.items() if value is not None}
    if total_volume != "auto":
        options["total_volume"] = total_volume
    model = model_for(method, same_topic)
    if confidence_level != DEFAULT_LEVEL:
        model.confidence_level = confidence_level
    if model.random_state is None:
        model.random_state = random_state

    asked = {"method": method, "by": by, "shares": shares, "same_topic": same_topic or None}
    asked["price"] = price
    asked |= {name: getattr(model.estimator, name, None) for name in _OF_THE_WHOLE} | options
    given = (*reader_options, *(name for name, value in asked.items() if value is not None))
    is_read = isinstance(source, VolumeData) or is_volumes(source)
    is_other_method = not isinstance(model.estimator, AdaptiveBase)
    refuse_conflicts(
        given,
        is_read=is_read,
        is_one_file=same_topic and not is_read and len(as_files(source)) < 2,
        is_same_topic=same_topic,
        needs_recapture=same_topic and not isinstance(model.estimator, RecaptureZipf),
        is_other_method=is_other_method,
        is_priced=price is not None,
        is_by_file=by == "file",
        cannot_split=is_other_method and by != "file",
    )
    set_options(model.estimator, options, method)
    # None is "no total" here. To an estimator it is "the file's total", so the file must lose it.
    request = Request(model, thresholds, scale, shares, total_volume is not None, given)
    show = progress or (lambda step: None)
    reader_options["price"] = price

    if same_topic:
        answer = _of_same_topic(as_files(source), reader_options, request, show)
    elif by == "file":
        answer = answer_for_files(as_files(source), reader_options, request, n_jobs, show)
    elif is_read:
        data = source if isinstance(source, VolumeData) else data_of_volumes(source)
        answer = answer_for(data, request)
    else:
        answer = _of_source(source, by, reader_options, request, n_jobs, show)
    warn_all(answer.warnings)
    details = replace(answer._details, title=(title or "").strip())
    return Estimate(**vars(replace(answer, _details=details)))


def _check_names(reader_options: Iterable[str]) -> None:
    known = [*signature(estimate).parameters, *READER_OPTIONS]
    for name in sorted(set(reader_options) - set(READER_OPTIONS)):
        hint = "".join(f" Did you mean {each!r}?" for each in get_close_matches(name, known, n=1))
        raise TypeError(f"estimate() got an unexpected keyword argument {name!r}.{hint}")


def _of_same_topic(
    files: list[Any], reader_options: dict[str, Any], request: Request, progress: Progress
) -> Answer:
    require_few_lists(len(files))
    progress("Reading")
    matched = read_same_topic(files, progress=progress, **reader_options)
    progress("Fitting")
    return answer_for_topic(matched, request)


def _of_source(
    source: Any,
    by: Column | None,
    reader_options: dict[str, Any],
    request: Request,
    n_jobs: int | None,
    progress: Progress,
) -> Answer:
    progress("Reading")
    data, _, groups, _ = read_list(source, by=by, progress=progress, **reader_options)
    progress("Fitting")
    whole = answer_for(data, request)
    fit = whole.model and fit_of(whole.model.estimator_)
    return with_groups(whole, fit, groups, n_jobs, progress) if fit and groups else whole
