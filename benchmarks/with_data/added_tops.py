"""Top lists of several servers, added up: does a cutoff mend the count of all items?

Real populations are split among the servers by simulation.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np

from zipfvol._numerics.sample import Floats

from ..support.cases import SCORE_NAMES, Answer, parse_with_data, score_rows
from ..support.common import make_parser, print_table
from ..support.populations import Population, load
from .short_tops import ratios

_SERVERS = 5
_ROWS = (100, 1000)  # that each server reports
_DEPTH = 100  # times the rows; smaller items do not reach any server's top
_SPLITS = ("evenly", "unevenly")


def added_tops(
    population: Population, n_rows: int, split: str, rng: np.random.Generator
) -> tuple[Floats, float]:
    """The sums of the servers' top lists, and the sum of their last counts."""
    counts = population.top(_DEPTH * n_rows).astype(np.int64)
    shares = np.full(_SERVERS, 1 / _SERVERS)
    if split == "unevenly":  # each item has its own favourite servers
        shares = rng.dirichlet(np.ones(_SERVERS), len(counts))
    sums, last_counts = np.zeros(len(counts)), 0
    for on_server in rng.multinomial(counts, shares).T:
        top = np.lexsort((rng.random(len(counts)), on_server))[-n_rows:]
        sums[top] += on_server[top]
        last_counts += on_server[top[0]]
    return sums[sums > 0], float(last_counts)


def answers(population: Population, rng: np.random.Generator) -> Iterator[Answer]:
    totals = {"given": population.total_volume.truth, "not given": None}
    for n_rows, split in product(_ROWS, _SPLITS):
        if population.sample.size < 10 * n_rows:
            continue
        volumes, cutoff = added_tops(population, n_rows, split, rng)
        lists = {
            "added as they are": (volumes, None),
            "with the cutoff": (volumes, cutoff),
            "the true top, for comparison": (population.top(n_rows), None),
        }
        for (told, total), (how, (listed, at)) in product(totals.items(), lists.items()):
            options = {"origin": population.origin, "total_volume": total, "cutoff": at}
            found = ratios(listed, population.sample.size, **options)
            yield f"split {split}, total {told}", how, found


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    args = parse_with_data(parser, argv, ["populations"])
    rng = np.random.default_rng(args.seed)
    populations = [each for each in load(args.data) if each.floor == 1 or args.data is None]
    found = [answer for each in populations for answer in answers(each, rng)]
    print_table("The number of all items", ["Events", "Lists", *SCORE_NAMES], score_rows(found))


if __name__ == "__main__":
    main()
