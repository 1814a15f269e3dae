"""A topic's value in money, the parts that a filter keeps, and groups whose labels give out.

The prices are real. The parts and the labels are simulated, on the tops of real populations.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import expit

from zipfvol import ZipfWarning, estimate
from zipfvol._answers.results import ThresholdRow
from zipfvol._numerics.sample import Floats

from ..support.cases import SCORE_NAMES, Answer, parse_with_data, score_rows
from ..support.common import make_parser, print_table
from ..support.field import ABOVE_HEAPS, exports
from ..support.populations import Population, load

_PRICED_TOPS = (50, 100, 300, 1000)
_LENGTH, _MAX_TRUTH = 2000, 2_000_000  # items of a top, and of the stretch that it is asked about
_MIN_PART = 20  # listed items
# The log odds of passing the filter at the top's end, and their slope in log volume.
_PARTS = {
    "more of the small items": (0, -1),
    "30% at random": (-0.85, 0),
    "5% at random": (-2.9, 0),
    "more of the large items": (-2, 0.6),
    "mostly large items": (-3, 1.2),
    "nearly only large items": (-5, 2.5),
}


def _frame(volumes: Floats, **columns: object) -> pd.DataFrame:
    return pd.DataFrame(
        {"Item": [f"k{n}" for n in range(len(volumes))], "Volume": volumes, **columns}
    )


def values(data: Path | None, rng: np.random.Generator) -> Iterator[Answer]:
    """The top of an export, against the sum of volume times price further down that export."""
    for _, table in exports(data, "prices"):
        rows = rng.permutation(table[:, [0, 2]].repeat(table[:, 1].astype(int), axis=0))
        volumes, prices = rows[np.argsort(-rows[:, 0], kind="stable")].T
        threshold = volumes[(volumes >= ABOVE_HEAPS) & (volumes > volumes[-1])].min()
        truth = prices @ (volumes * (volumes >= threshold))
        for length in _PRICED_TOPS:
            if length < len(volumes) and volumes[length - 1] >= 3 * threshold:
                top = _frame(volumes, CPC=prices)[:length]
                (row,) = estimate(top, price="CPC", thresholds=[threshold]).estimates
                yield "real prices", "value", np.array(row.bounded("value")) / truth


def parts(population: Population, rng: np.random.Generator) -> Iterator[Answer]:
    """Each is asked for its count down to a tenth of the top's end."""
    last = population.sample.value_at_rank(_LENGTH)
    asked = population.count_from(last / 10)
    if last < max(10, 3 * population.floor) or asked.truth > _MAX_TRUTH:
        return
    volumes = population.top(int(asked.truth))
    heights, top = np.log(volumes / last), _frame(volumes[:_LENGTH])
    options = {"thresholds": [asked.threshold], "origin": population.origin}

    def ratios(row: ThresholdRow, is_in: Floats) -> Floats:
        return np.array(row.bounded("count")) / is_in.sum()

    for name, (odds, slope) in _PARTS.items():
        is_in = rng.random(len(volumes)) < expit(odds + slope * heights)
        if is_in[:_LENGTH].sum() >= _MIN_PART:
            result = estimate(top.assign(In=is_in[:_LENGTH]), where={"In": True}, **options)
            yield f"a filter keeps {name}", "count", ratios(result.estimates[0], is_in)

    groups = np.where(rng.random(len(volumes)) < expit(0.3 * heights), "a", "b")
    has_label = rng.random(len(volumes)) < expit(3 * heights - 2)
    labelled = top.assign(Label=np.where(has_label, groups, "")[:_LENGTH])
    for group in estimate(labelled, by="Label", **options).groups:
        if group.name in ("a", "b"):
            yield "labels give out, by", "count", ratios(group.estimates[0], groups == group.name)
            result = estimate(labelled, where={"Label": group.name}, **options)
            yield (
                "labels give out, where",
                "count",
                ratios(result.estimates[0], groups == group.name),
            )


def main(argv: list[str] | None = None) -> None:
    args = parse_with_data(make_parser(__doc__), argv, ["populations", "field/prices"])
    rng = np.random.default_rng(args.seed)
    with warnings.catch_warnings(action="ignore", category=ZipfWarning):
        answers = [*values(args.data, rng)]
        answers += [answer for each in load(args.data) for answer in parts(each, rng)]
    print_table("Markets", ["case", "estimated", *SCORE_NAMES], score_rows(answers))


if __name__ == "__main__":
    main()
