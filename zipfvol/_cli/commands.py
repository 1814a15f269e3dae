"""The four commands. Each is one call and one view, and returns what goes to standard output."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._answers import checks, text
from .._answers.estimating import estimate
from .._answers.fitting import Question
from .._answers.result import Estimate
from .._answers.saving import check_destination, write_whole
from .._answers.serialising import as_csv, as_json, estimate_rows
from .._evaluation.simulation import simulate
from .._reading.read import read_list
from .._text import printable
from .._warnings import collected_doubts
from .arguments import ESTIMATE_OPTIONS, READER_OPTIONS
from .progress import Progress


def run(args: Namespace) -> str:
    if args.command == "simulate":
        return _simulate(args)
    reader_options = _picked(args, READER_OPTIONS)
    reader_options["known"] = dict(args.known or ())
    # Each result holds its own warnings.
    with Progress() as progress, collected_doubts():
        if args.command == "estimate":
            result = _estimate(args, reader_options, progress)
            return _view(args.format, result, text.estimate_text, estimate_rows)
        progress.show("Reading")
        data, _ = read_list(args.files, progress=progress.show, **reader_options)
        progress.show("Fitting")
        if args.command == "diagnose":
            checkup = checks.check(data, args.seed)
            return _view(args.format, checkup, text.checkup_text, checks.Checkup.rows)
        question = Question(args.thresholds, args.confidence_level, args.scale, args.seed)
        comparison = checks.compare(data, question, progress.show)
        return _view(args.format, comparison, text.comparison_text, checks.Comparison.rows)


def _picked(args: Namespace, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: getattr(args, name) for name in names}


def _estimate(args: Namespace, reader_options: dict[str, Any], progress: Progress) -> Estimate:
    for kind, path in _picked(args, ("plot", "report")).items():
        if path:  # before any work is done or any file is written
            check_destination(path, kind, args.files)
    options = _picked(args, ESTIMATE_OPTIONS) | reader_options
    result = estimate(
        args.files, random_state=args.seed, n_jobs=-1, progress=progress.show, **options
    )
    progress.show("Drawing")
    if args.plot:
        result.save_plot(args.plot)
    if args.report:
        result.save_report(args.report)
    return result


def _view(
    format: str, result: Any, as_text: Callable[[Any], str], as_rows: Callable[[Any], list[Any]]
) -> str:
    if format == "text":
        return as_text(result) + "\n"
    if format == "json":
        return as_json(result.to_dict())
    for warning in result.warnings:
        print(f"zipfvol: warning: {printable(warning)}", file=sys.stderr)
    return as_csv(as_rows(result))


def _simulate(args: Namespace) -> str:
    options = _picked(args, ("binned", "population_size", "c", "beta"))
    sample = simulate(args.n_items, args.scheme, random_state=args.seed, **options)
    pairs = zip(sample.ranks.tolist(), sample.volumes.tolist(), strict=True)
    rows = as_csv([{"keyword": f"simulated {rank}", "volume": v} for rank, v in pairs])
    if args.output:
        write_whole(Path(args.output), rows.encode())
    print(
        f"Simulated. The population has {sample.population_size:,} items and a total volume of "
        f"{sample.total_volume:,.0f}. To compare, use --thresholds {sample.min_volume:.4g}, its "
        "smallest volume.",
        file=sys.stderr,
    )
    return "" if args.output else rows
