"""The four commands. Each is one call and one view, and returns what goes to standard output."""

from __future__ import annotations

import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._answers import checks
from .._answers.estimate import Estimate
from .._answers.estimating import estimate
from .._answers.fitting import Request
from .._answers.results import Comparison, DiagnosedList
from .._answers.saving import check_destination, write_whole
from .._answers.views import serialising, text
from .._estimators.meta import VolumeEstimator
from .._evaluation.simulation import simulate
from .._notices import as_flag, worded
from .._progress import StatusLine
from .._reading.read import read_list
from .._warnings import collected_warnings
from .arguments import ESTIMATE_OPTIONS, READER_OPTIONS

# Each kind of result as text, as JSON and as CSV.
_VIEWS: dict[type, tuple[Any, Any, Any]] = {
    Estimate: (text.answer_text, serialising.answer_dict, serialising.answer_rows),
    Comparison: (text.comparison_text, serialising.comparison_dict, serialising.comparison_rows),
    DiagnosedList: (text.diagnosis_text, serialising.diagnosis_dict, serialising.diagnosis_rows),
}


def run(args: Namespace) -> str:
    if args.command == "simulate":
        return _simulate(args)
    reader_options = _picked(args, READER_OPTIONS)
    reader_options["known"] = dict(args.known or ())
    where = reader_options["where"] = {}
    for column, value in args.where or ():
        where.setdefault(column, []).append(value)
    # Each result holds its own warnings.
    with StatusLine() as status, collected_warnings():
        work = _estimate if args.command == "estimate" else _check
        result = work(args, reader_options, status)
    return _view(args.format, result)


def _picked(args: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names}


def _estimate(args: Namespace, reader_options: dict[str, Any], status: StatusLine) -> Estimate:
    for kind, path in _picked(args, ("plot", "report")).items():
        if path:  # before any work is done or any file is written
            check_destination(path, kind, args.files)
    options = _picked(args, ESTIMATE_OPTIONS) | reader_options
    result = estimate(
        args.files, random_state=args.seed, n_jobs=-1, progress=status.show, **options
    )
    result = replace(result, _details=replace(result._details, spelling=as_flag))
    status.show("Drawing")
    if args.report:
        result.save_report(args.report)
    with collected_warnings() as of_plot:
        if args.plot:
            result.save_plot(args.plot)
    return replace(result, warnings=(*result.warnings, *of_plot))


def _check(
    args: Namespace, reader_options: dict[str, Any], status: StatusLine
) -> Comparison | DiagnosedList:
    status.show("Reading")
    data = read_list(args.files, progress=status.show, **reader_options).data
    status.show("Fitting")
    if args.command == "diagnose":
        return checks.check(data, args.seed)
    model = VolumeEstimator(confidence_level=args.confidence_level, random_state=args.seed)
    return checks.compare(data, Request(model, args.thresholds, args.scale), status.show)


def _view(format: str, result: Estimate | Comparison | DiagnosedList) -> str:
    as_text, as_dict, as_rows = _VIEWS[type(result)]
    if format == "text":
        return as_text(result) + "\n"
    if format == "json":
        return serialising.as_json(as_dict(result))
    for warning in result.warnings:
        print(f"zipfvol: warning: {worded(warning, as_flag)}", file=sys.stderr)
    return serialising.as_csv(as_rows(result))


def _simulate(args: Namespace) -> str:
    options = _picked(args, ("binned", "population_size", "c", "beta"))
    sample = simulate(args.n_items, args.scheme, random_state=args.seed, **options)
    pairs = zip(sample.ranks.tolist(), sample.volumes.tolist(), strict=True)
    rows = serialising.as_csv([{"keyword": f"simulated {rank}", "volume": v} for rank, v in pairs])
    if args.output:
        write_whole(Path(args.output), rows.encode())
    print(
        f"Simulated. The population has {sample.population_size:,} items and a total volume of "
        f"{sample.total_volume:,.0f}. To compare, use --thresholds {sample.min_volume:.4g}, its "
        "smallest volume.",
        file=sys.stderr,
    )
    return "" if args.output else rows
