"""The command's options. Nothing here may import numpy or scikit-learn."""

from __future__ import annotations

import argparse
import math
from typing import NoReturn

from .._text import capitalised, printable
from .._version import __version__

METHODS = {
    "adaptive": "AdaptiveZipf",
    "nls": "NLSZipf",
    "csn": "CSNZipf",
    "chi-square": "ChiSquareBinnedZipf",
    "constrained": "ConstrainedChiSquare",
    "truncated": "TruncatedZipf",
    "mandelbrot": "MandelbrotZipf",
}
READER_OPTIONS = (
    *("volume_column", "keyword_column", "header_row", "encoding", "separator", "decimal"),
    *("sheet", "merge_variants", "factor", "repeats", "tally", "keep_case", "count_column"),
    *("include", "exclude"),
)
ESTIMATE_OPTIONS = (
    *("by", "thresholds", "confidence_level", "scale", "method", "origin", "total_volume"),
    *("total_count", "coverage", "gamma", "cutoff", "reading", "sample_share", "periods", "shares"),
    *("same_topic", "price", "title"),
)
ORIGINS = ("auto", "keyword-tool", "search-console", "query-log", "query-counts", "other")


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"zipfvol: error: {printable(message)}\nSee '{self.prog} --help'.\n")


def _positive(text: str) -> float:
    try:
        if 0 < (value := float(text)) < math.inf:
            return value
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"expected a positive number, got {text!r}")


def _total(text: str) -> float | str | None:
    return (
        "auto" if text == "auto" else None if text.lower() in ("none", "off") else _positive(text)
    )


def _share(text: str) -> float:
    value = _positive(text[:-1]) / 100 if text.endswith("%") else _positive(text)
    if value > 1:
        raise argparse.ArgumentTypeError(f"expected a share such as 0.9 or 90%, got {text!r}")
    return value


def _coverage(text: str) -> float | str:
    try:
        return "unknown" if text.lower() == "unknown" else _share(text)
    except argparse.ArgumentTypeError:
        expected = "a share such as 0.9 or 90%, or 'unknown'"
        raise argparse.ArgumentTypeError(f"expected {expected}, got {text!r}") from None


def _thresholds(text: str) -> list[float]:
    return [_positive(part) for part in text.split(",")]


def _shares(text: str) -> list[float]:
    return [_share(part) for part in text.split(",")]


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"expected a whole number from 0 up, got {text!r}")
    return int(text)


def _known(text: str) -> tuple[str, float]:
    keyword, _, volume = text.rpartition("=")
    if not keyword:
        raise argparse.ArgumentTypeError(f"expected KEYWORD=VOLUME, got {text!r}")
    return keyword, _positive(volume)


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not (column.strip() and equals):
        raise argparse.ArgumentTypeError(f"expected COLUMN=VALUE, got {text!r}")
    return column.strip(), value


def _method(text: str) -> str:
    by_class = {name.lower(): method for method, name in METHODS.items()}
    return by_class.get(text.lower(), text.lower())


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="zipfvol",
        description="Estimate how many queries a topic has, and their total volume, from a list "
        "of its popular ones. Start with: zipfvol estimate FILE",
    )
    parser.add_argument("--version", action="version", version=f"zipfvol {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def add_command(name: str, summary: str) -> argparse.ArgumentParser:
        command = commands.add_parser(name, help=summary, description=f"{capitalised(summary)}.")
        command.add_argument("--seed", type=_seed, default=0, help="random seed (default: 0)")
        return command

    estimate = add_command("estimate", "estimate the size of the topic behind a list")
    _add_question(estimate)
    _add_estimate(estimate)
    compare = add_command(
        "compare", "run every estimator that suits the list, and test each on its lower part"
    )
    _add_question(compare)
    diagnose = add_command("diagnose", "test a list for Zipf's law and for bias")
    for command in (estimate, compare, diagnose):
        _add_input(command)
    _add_simulate(add_command("simulate", "write a simulated list that estimate can read"))
    return parser


def _add_question(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--thresholds",
        type=_thresholds,
        metavar="V,V,...",
        help="count only the items with at least each of these volumes, after any --scale "
        "(default: 1, 10, 100... times the scale)",
    )
    add(
        "--confidence-level",
        type=_share,
        default=0.9,
        metavar="P",
        help="how often an interval should hold the truth (default: 0.9)",
    )
    add(
        "--scale",
        type=_positive,
        default=1.0,
        metavar="X",
        help="multiply the volumes shown: 12 turns monthly averages into yearly ones",
    )


def _add_estimate(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "--method",
        type=_method,
        choices=METHODS,
        default="adaptive",
        help="the default, adaptive; one of the paper's four; or one of two laws that bend",
    )
    add("--by", metavar="COLUMN", help="compare the groups of a column, or 'file' for each file")
    add(
        "--price",
        metavar="COLUMN",
        help="the column with the price of a click; adds the cost of a click for every search",
    )
    add("--title", metavar="TEXT", help="the heading of the text and of the report")
    add(
        "--origin",
        choices=ORIGINS,
        help="the kind of source that the list comes from (default: detected)",
    )
    add(
        "--total-volume",
        type=_total,
        default="auto",
        metavar="V",
        help="known volume of all items, listed or not, or 'none' (default: what the file states)",
    )
    add(
        "--total-count",
        type=_positive,
        metavar="N",
        help="known number of all items, listed or not",
    )
    add(
        "--coverage",
        type=_coverage,
        metavar="P",
        help="share of the popular items that the list holds, or 'unknown' for a list with gaps "
        "of unknown size, such as a tool's suggestions",
    )
    add(
        "--same-topic",
        action="store_true",
        help="the files are different sources' lists of one topic; estimate what all of them miss",
    )
    add(
        "--sample-share",
        type=_share,
        metavar="P",
        help="the counts come from this random share of a log's events; estimate the full log",
    )
    add(
        "--periods",
        type=_positive,
        metavar="N",
        help="estimate a log that goes on for N times as long, with the same traffic",
    )
    add(
        "--shares",
        type=_shares,
        metavar="P,P,...",
        help="also say how many of the largest items hold each share of the volume",
    )
    add(
        "--gamma",
        type=_positive,
        help="the most by which approximate counting inflates a volume, as a share of the top one",
    )
    add(
        "--cutoff",
        type=_positive,
        metavar="V",
        help="fit only the items with at least this volume in the file; the rest are still counted",
    )
    add(
        "--reading",
        choices=("upper", "nearest", "lower"),
        help="whether a rounded volume is the upper bound of its bin, the nearest allowed value, "
        "or the lower bound (default: detected)",
    )
    add("--plot", metavar="FILE", help="save the chart as .png, .svg or .pdf")
    add("--report", metavar="FILE.html", help="write the answer as one web page, to send on")


def _add_input(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="one or more files, read as one list; - is standard input",
    )
    command.add_argument(
        "--format",
        choices=("text", "json", "csv"),
        default="text",
        help="how to print the answer (default: text)",
    )
    add = command.add_argument_group("choosing the keywords (each may be repeated)").add_argument
    add(
        "--include",
        action="append",
        metavar="WORDS",
        help="keep only the keywords that have this word or phrase, or another that is included",
    )
    add(
        "--exclude",
        action="append",
        metavar="WORDS",
        help="drop the keywords that have this word or phrase, even if they are included",
    )
    add(
        "--where",
        type=_condition,
        action="append",
        metavar="COLUMN=VALUE",
        help="keep only the rows with this value, or another that is given for that column",
    )
    add = command.add_argument_group("reading the files (all detected by default)").add_argument
    add(
        "--volume-column", metavar="NAME", help="the column of volumes, by name or by number from 1"
    )
    add("--keyword-column", metavar="NAME", help="the column of items, by name or by number from 1")
    add(
        "--count-column",
        metavar="NAME",
        help="the table is a histogram, and this column has the number of items with each volume",
    )
    add(
        "--header-row",
        type=int,
        metavar="N",
        help="the row of the column names, counted from 1, or 0 for none",
    )
    add("--encoding", help="the encoding of the text, such as cp1252")
    add("--separator", metavar="CHAR", help="what separates the cells: one character, or 'tab'")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add(
        "--sheet",
        metavar="NAME",
        help="the sheet of a workbook, or the file in an archive, to read",
    )
    add(
        "--tally",
        metavar="COLUMN",
        help="the file is a log with one event per row; count the items of this column",
    )
    add(
        "--repeats",
        choices=("add", "largest"),
        help="where an item has several rows, add them or keep the largest",
    )
    add(
        "--merge-variants",
        action=argparse.BooleanOptionalAction,
        default="auto",
        help="also merge keywords with the same volume and the same words, or merge none (default: "
        "merge those with the same volume and the same bids or monthly figures)",
    )
    add(
        "--keep-case",
        action=argparse.BooleanOptionalAction,
        default="auto",
        help="whether items that differ only in upper and lower case are different (default: only "
        "for addresses and ids)",
    )
    add(
        "--factor",
        type=_positive,
        metavar="X",
        help="multiply relative volumes by this, to make them absolute",
    )
    add(
        "--known",
        type=_known,
        action="append",
        metavar="KEYWORD=VOLUME",
        help="learn that factor from a keyword's absolute volume; may be repeated",
    )


def _add_simulate(command: argparse.ArgumentParser) -> None:
    add = command.add_argument
    add(
        "-n",
        "--n-items",
        type=int,
        default=4000,
        metavar="N",
        help="items in the list (default: 4000)",
    )
    schemes = ("uniform", "nonuniform", "noisy", "sketchy", "top")
    add(
        "--scheme",
        choices=schemes,
        default="nonuniform",
        help="how the items are drawn and distorted (default: nonuniform)",
    )
    add("--binned", action="store_true", help="report the upper bounds of geometric bins")
    add(
        "--population-size",
        type=int,
        default=1_000_000,
        metavar="N",
        help="number of all items (default: 1000000)",
    )
    add("--c", type=_positive, default=1e5, help="top volume (default: 100000)")
    add("--beta", type=_positive, default=0.7745, help="exponent (default: 0.7745)")
    add("-o", "--output", metavar="FILE", help="the file to write (default: standard output)")
