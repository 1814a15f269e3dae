"""From the options of `estimate` to an estimator, and which of them cannot go together."""

from __future__ import annotations

from collections.abc import Iterable
from inspect import signature
from typing import Any

from sklearn.base import clone

from .._estimators.adaptive import AdaptiveZipf
from .._estimators.bending import MandelbrotZipf, TruncatedZipf
from .._estimators.binned import ChiSquareBinnedZipf, ConstrainedChiSquare
from .._estimators.continuous import CSNZipf, NLSZipf
from .._estimators.meta import VolumeEstimator
from .._estimators.pipelines import last_step, unfitted
from .._estimators.recapture import RecaptureZipf
from .._notices import refusal
from .._reading.read import read_volumes

METHODS = {
    "adaptive": AdaptiveZipf,
    "nls": NLSZipf,
    "csn": CSNZipf,
    "chi-square": ChiSquareBinnedZipf,
    "constrained": ConstrainedChiSquare,
    "truncated": TruncatedZipf,
    "mandelbrot": MandelbrotZipf,
}
READER_OPTIONS = tuple(signature(read_volumes).parameters)[1:]
_OF_ONE_LIST = ("by", "coverage", "gamma", "reading", "sample_share", "periods")
_NOT_WITH_SAME_TOPIC = "cannot be combined with {same_topic}. Leave one out."
_DEFAULT_AND_ONE_LIST = "needs one list, and the default method, 'adaptive'."

# In each situation: the options that it rules out, and the rest of a sentence that says why.
_CONFLICTS = (
    (
        "is_read",
        (*READER_OPTIONS, "by", "price", "same_topic"),
        "needs a file or a data frame, not volumes that are already read. Pass that instead.",
    ),
    (
        "is_one_file",
        ("same_topic",),
        "needs two files or more, with one list in each. For one list with gaps, use "
        "{coverage:'unknown'}.",
    ),
    ("is_same_topic", _OF_ONE_LIST, _NOT_WITH_SAME_TOPIC),
    ("needs_recapture", ("method",), _NOT_WITH_SAME_TOPIC),
    ("is_other_method", ("shares",), _DEFAULT_AND_ONE_LIST),
    ("is_by_file", ("shares",), _DEFAULT_AND_ONE_LIST),
    (
        "is_by_file",
        ("total_volume", "total_count"),
        "belongs to one list, so it cannot be used when each file is fitted by itself.",
    ),
    (
        "cannot_split",
        ("by",),
        "asks for the groups of one list, which need the default method, 'adaptive'.",
    ),
    (
        "is_priced",
        ("sample_share", "periods"),
        "cannot be combined with {price}, as the prices of a longer log are unknown.",
    ),
    (
        "is_nested",
        ("shares", "sample_share", "periods", "price"),
        "needs counts that add up, and these are nested: each query's count includes all longer "
        "queries with the same words.",
    ),
)


def refuse_conflicts(given: Iterable[str], **situations: bool) -> None:
    for situation, options, reason in _CONFLICTS:
        if situations.get(situation) and (name := next((n for n in given if n in options), None)):
            raise _refusal(name, reason)


def _refusal(option: str, reason: str) -> ValueError:
    return refusal("", f"{{{option.capitalize()}}} {reason}")


def model_for(method: Any, is_same_topic: bool) -> VolumeEstimator:
    """A new one, around an estimator that fits the volumes as they were read."""
    model = clone(method) if isinstance(method, VolumeEstimator) else VolumeEstimator(method)
    chosen = "adaptive" if model.estimator is None else model.estimator
    if isinstance(chosen, str) and chosen in METHODS:
        chosen = RecaptureZipf() if is_same_topic and chosen == "adaptive" else METHODS[chosen]()
    if isinstance(chosen, type) or not hasattr(chosen, "fit"):
        raise ValueError(f"method must be one of {tuple(METHODS)} or an estimator, got {method!r}.")
    model.estimator = estimator = unfitted(chosen)
    if last_step(estimator) is not estimator:
        raise ValueError(
            f"method must be a single estimator, got a {type(estimator).__name__}, whose figures "
            "need not be about this list in its own unit. Use VolumeEstimator(method).fit(volumes)."
        )
    return model


def set_options(estimator: Any, options: dict[str, Any], method: Any) -> None:
    accepted = estimator.get_params() if hasattr(estimator, "get_params") else {}
    for name, value in options.items():
        if name in accepted:
            estimator.set_params(**{name: value})
        elif value is not None:
            label = repr(method) if isinstance(method, str) else type(estimator).__name__
            raise _refusal(name, f"does not apply to the method {label}.")
