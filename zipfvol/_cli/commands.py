"""The four commands. Each returns what goes to standard output."""

from __future__ import annotations

import sys
import warnings
from argparse import Namespace
from pathlib import Path

from zipfvol import VolumeData, VolumeEstimator, ZipfWarning, read_volumes, simulate

from .._text import printable
from . import formats, results
from .arguments import READER_OPTIONS
from .outputs import check_outputs
from .progress import Progress
from .wording import Result, with_flags

_TEXT = {
    "estimate": formats.estimate_text,
    "compare": formats.compare_text,
    "diagnose": formats.diagnose_text,
}


def run(args: Namespace) -> str:
    if args.command == "simulate":
        return _simulate(args)
    check_outputs(args)
    with Progress() as progress:
        result = _analyse(args, progress)
    if args.format == "text":
        return _TEXT[args.command](result)
    if args.format == "json":
        return formats.as_json(result)
    for warning in result["warnings"]:
        print(f"zipfvol: warning: {printable(warning)}", file=sys.stderr)
    if args.command != "diagnose":
        return formats.as_csv(result["estimates"])
    facts = {name: fact for name, fact in result["diagnosis"].items() if name != "sentences"}
    verdicts = facts.pop("verdicts")
    return formats.as_csv([facts | verdicts])


def _analyse(args: Namespace, progress: Progress) -> Result:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ZipfWarning)
        progress.show("Reading")
        options = {name: getattr(args, name) for name in READER_OPTIONS}
        data = read_volumes(args.files, known=dict(args.known or ()), **options)
        progress.show("Fitting")
        if args.command == "estimate":
            model = results.fit_model(args, data)
            result = results.estimate(args, data, model)
        elif args.command == "compare":
            result = results.compare(args, data, progress)
        else:
            result = results.diagnose(data, args.seed)
    doubts = [with_flags(str(item.message)) for item in caught if item.category is ZipfWarning]
    result["warnings"] = list(dict.fromkeys(doubts + result["warnings"]))
    if args.command == "estimate" and (args.plot or args.report):
        progress.show("Drawing")
        _draw(args, data, model, result)
    return result


def _draw(args: Namespace, data: VolumeData, model: VolumeEstimator, result: Result) -> None:
    from . import report  # matplotlib is slow to import

    if args.plot:
        path = Path(args.plot)
        path.write_bytes(report.chart(model, result, path.suffix[1:].lower()))
    if args.report:
        lowest = result["estimates"][0]["min_volume"] / args.scale
        try:
            checks = results.diagnose(data, args.seed, lowest)["diagnosis"]["sentences"]
        except ValueError as error:
            checks = [f"The checks could not run. {error}"]
        Path(args.report).write_text(report.page(model, result, checks), encoding="utf-8")


def _simulate(args: Namespace) -> str:
    options = {name: getattr(args, name) for name in ("binned", "population_size", "c", "beta")}
    sample = simulate(args.n_items, args.scheme, random_state=args.seed, **options)
    pairs = zip(sample.ranks.tolist(), sample.volumes.tolist(), strict=True)
    text = formats.as_csv([{"keyword": f"simulated {rank}", "volume": v} for rank, v in pairs])
    if args.output:
        Path(args.output).write_text(text, encoding="utf-8")
    print(
        f"Simulated. The population has {sample.population_size:,} items and a total volume of "
        f"{sample.total_volume:,.0f}. To compare, use --thresholds {sample.min_volume:.4g}, its "
        "smallest volume.",
        file=sys.stderr,
    )
    return "" if args.output else text
