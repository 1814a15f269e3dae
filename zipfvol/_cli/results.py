"""Each command's result, gathered from the public API into what --format json prints."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import asdict
from typing import Any

import numpy as np

import zipfvol
from zipfvol import AdaptiveZipf, VolumeData, VolumeEstimator

from .._evaluation.backtesting import paper_estimators
from .arguments import METHODS
from .progress import Progress
from .wording import Result, unit_of

_EXACT_ZIPF = (
    "The paper's methods and their intervals assume an exact Zipf law. On real lists they are "
    "often off by a large factor; the default method allows for curves that bend."
)


def input_facts(data: VolumeData) -> Result:
    names = ("files", "n_items", "observed_volume", "dropped", "variant_share", "factor")
    return {name: getattr(data, name) for name in names}


def fit_model(args: Namespace, data: VolumeData) -> VolumeEstimator:
    estimator = getattr(zipfvol, METHODS[args.method])()
    for name in ("origin", "total_volume", "total_count", "coverage", "gamma", "cutoff", "reading"):
        if (value := getattr(args, name)) is not None:
            if name not in estimator.get_params():
                raise ValueError(f"--{name} does not apply to --method {args.method}.")
            estimator.set_params(**{name: value})
    return _fit(estimator, args, data)


def estimate(args: Namespace, data: VolumeData, model: VolumeEstimator) -> Result:
    fitted, rows = model.estimator_, _rows(model, args.thresholds, args.scale)
    listed, total = rows[0]["listed_volume"], rows[0]["volume"]
    fit = {**asdict(fitted.law_), "cutoff": fitted.cutoff_, "n_tail": fitted.n_tail_}
    fit |= {"scheme": getattr(fitted, "scheme_", None), "reading": getattr(fitted, "reading", None)}
    return {
        "method": type(fitted).__name__,
        **_question(args, data),
        "coverage": args.coverage,
        "observed_share": min(listed / total, 1.0) if total else 1.0,
        "estimates": rows,
        "fit": fit,
        "input": input_facts(data),
        "warnings": [] if isinstance(fitted, AdaptiveZipf) else [_EXACT_ZIPF],
    }


def compare(args: Namespace, data: VolumeData, progress: Progress) -> Result:
    volumes, counts = data.histogram
    default = _fit(AdaptiveZipf(), args, data)
    thresholds = args.thresholds or [_rows(default, None, args.scale)[0]["min_volume"]]
    models, notes = [default], [_EXACT_ZIPF]
    for estimator in paper_estimators(default.estimator_.scheme_):
        name = type(estimator).__name__
        progress.show(f"Fitting {name}")
        try:
            models.append(_fit(estimator, args, data))
        except ValueError as error:
            notes.append(f"{name} gave no estimate. {error}")
    rows = [
        {"method": type(model.estimator_).__name__, **row}
        for model in models
        for row in _rows(model, thresholds, args.scale)
    ]
    progress.show("Backtesting")
    return {
        **_question(args, data),
        "estimates": sorted(rows, key=lambda row: row["min_volume"]),
        "backtest": zipfvol.backtest(volumes, sample_weight=counts).rows(),
        "input": input_facts(data),
        "warnings": notes,
    }


def diagnose(data: VolumeData, seed: int, min_volume: float = 1) -> Result:
    volumes, counts = data.histogram
    found = zipfvol.diagnose(
        volumes, sample_weight=counts, min_volume=min_volume, random_state=seed
    )
    return {"diagnosis": asdict(found), "input": input_facts(data), "warnings": []}


def _question(args: Namespace, data: VolumeData) -> Result:
    return {
        "confidence_level": args.confidence_level,
        "scale": args.scale,
        "unit": unit_of(data.unit, args.scale),
    }


def _fit(estimator: Any, args: Namespace, data: VolumeData) -> VolumeEstimator:
    if estimator.get_params().get("reading") == "auto":
        estimator.set_params(reading=data.reading)
    if estimator.get_params().get("origin") == "auto":
        estimator.set_params(origin=data.origin)
    model = VolumeEstimator(
        estimator, confidence_level=args.confidence_level, random_state=args.seed
    )
    volumes, counts = data.histogram
    return model.fit(volumes, sample_weight=counts)


def _rows(model: VolumeEstimator, thresholds: list[float] | None, scale: float) -> list[Result]:
    """The fit stays in the file's unit, where its rounding can be recognised."""
    asked = None if thresholds is None else np.unique(thresholds)
    # Rounded, so that the division cannot nudge a threshold past a listed value.
    unscaled = None if asked is None else [float(f"{v / scale:.15g}") for v in asked]
    table = model.summary(asked if scale == 1 else unscaled)
    for name in table:
        if "volume" in name:
            table[name] = table[name] * scale
    if asked is not None:
        table["min_volume"] = asked
    return table.rows()
