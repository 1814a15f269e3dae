"""How much a known total helps to count the items behind a short top list of hosts or pages."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from zipfvol import AdaptiveZipf
from zipfvol._numerics.sample import Floats

from ..support.cases import parse_with_data
from ..support.common import make_parser, print_table
from ..support.field import exports

_SIMULATED_TOPS, _SIMULATED_EVENTS, _SIMULATED_ROWS = 10, 50_000, 30


def tops(data: Path | None, seed: int) -> Iterator[tuple[Floats, float, float]]:
    """Each one's volumes, and the number and the volume of all items. Simulated without data."""
    for entry, histogram in exports(data, "short_tops"):
        if entry["total"]:
            volumes = np.repeat(histogram[:, 0], histogram[:, 1].astype(int))
            yield volumes, entry["n_items"], entry["total"]
    rng = np.random.default_rng(seed)
    for _ in range(_SIMULATED_TOPS if data is None else 0):
        _, counts = np.unique(rng.zipf(1.3, _SIMULATED_EVENTS), return_counts=True)
        yield np.sort(counts)[-_SIMULATED_ROWS:], len(counts), _SIMULATED_EVENTS


def ratios(volumes: Floats, n_items: float, **options: Any) -> Floats:
    """The estimate and its bounds over the truth. A refusal is a miss."""
    try:
        with warnings.catch_warnings(action="ignore"):
            model = AdaptiveZipf(**options).fit(volumes)
    except ValueError:
        return np.full(3, np.inf)
    return np.array([model.predict_count(), *model.predict_count_interval()]) / n_items


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    args = parse_with_data(parser, argv, ["field/short_tops"])
    cases, rows = list(tops(args.data, args.seed)), []
    if not cases:
        parser.error(f"'{args.data}' has no list with a total in field/short_tops.")
    for label, is_told in (("not given", False), ("given", True)):
        found = [
            ratios(volumes, n, origin="other", total_volume=total if is_told else None)
            for volumes, n, total in cases
        ]
        middle, low, high = np.transpose(found)
        factors = np.quantile(np.maximum(middle, 1 / middle), [0.5, 0.9], method="nearest")
        width = np.median((high / low)[np.isfinite(high)])
        rows.append(
            [label, len(cases), *factors, f"{np.mean((low <= 1) & (high >= 1)):.0%}", width]
        )
    header = [
        "Total volume",
        "cases",
        "median factor",
        "90th percentile",
        "covered",
        "median width",
    ]
    print_table("The number of all items", header, rows)


if __name__ == "__main__":
    main()
