"""False alarms and power of diagnose, on simulated lists of 2,000 items."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from zipfvol import diagnose, simulate
from zipfvol._numerics.rounding.schemes import google_cells
from zipfvol._numerics.sample import Floats

from .support.common import add_jobs, make_parser, print_table, run_all

N, SLOPE = 2000, 1 / 0.7745
TESTS = ("pvalue", "lognormal_pvalue", "exponential_cutoff_pvalue")
BIASES = ("hard_cut", "fade_out", "noise_floor", "rounding", "missing_head", "heavy_head")
Rng = np.random.Generator


def zipf_top(rng: Rng, n: int = N) -> Floats:
    """The top of a random Zipf population, descending."""
    return 1e5 * np.cumsum(rng.exponential(size=n)) ** (-1 / SLOPE)


def top(volumes: Floats) -> Floats:
    return np.sort(volumes)[-N:]


def thinned(volumes: Floats, chances: Floats, rng: Rng) -> Floats:
    return volumes[rng.random(len(volumes)) < chances]


def with_cutoff(rng: Rng) -> Floats:
    volumes = 1 + rng.pareto(0.7, 3 * N)
    return thinned(volumes, np.exp(-volumes / 100), rng)[:N]


LISTS: dict[str, Callable[[Rng], Floats]] = {
    "Zipf": zipf_top,
    "Zipf, whole counts": lambda rng: np.rint(zipf_top(rng) / 100),
    "Zipf, zeta counts from 1": lambda rng: rng.zipf(1 + SLOPE, N).astype(float),
    "Zipf, ladder": lambda rng: google_cells(zipf_top(rng)[::-1])[1],
    "log-normal, top tenth": lambda rng: top(rng.lognormal(5, 2, 10 * N)),
    "exponential cut-off": with_cutoff,
    "two Zipf laws, 2x step": lambda rng: zipf_top(rng) * np.where(np.arange(N) < N / 20, 2, 1),
    "fade-out": lambda rng: thinned(
        zipf_top(rng, 9 * N), 1 / (1 + np.linspace(0, 9, 9 * N) ** 3), rng
    ),
    "noise floor": lambda rng: top(zipf_top(rng, 9 * N) + rng.uniform(0, 500, 9 * N)),
    "paper's sketchy, n = 4,000": lambda rng: simulate(scheme="sketchy", random_state=rng).volumes,
    "top 3 missing": lambda rng: zipf_top(rng)[3:],
    "top 10 missing": lambda rng: zipf_top(rng)[10:],
    "top item 20 times larger": lambda rng: zipf_top(rng) * np.where(np.arange(N), 1, 20),
}


def alarms(name: str, seed: list[int], n_resamples: int) -> list[bool]:
    rng = np.random.default_rng(seed)
    found = diagnose(LISTS[name](rng), n_resamples=n_resamples, random_state=rng)
    return [getattr(found, test) <= 0.05 for test in TESTS] + [
        found.verdicts[bias] == "yes" for bias in BIASES
    ]


def main(argv: list[str] | None = None) -> None:
    parser = make_parser(__doc__)
    add_jobs(parser)
    args = parser.parse_args(argv)
    n_runs, n_resamples = (1, 3) if args.quick else (200, 39)
    tasks = [(name, [args.seed, run], n_resamples) for name in LISTS for run in range(n_runs)]
    found = np.reshape(run_all("lists", alarms, tasks, args.jobs), (len(LISTS), n_runs, -1))
    rates = zip(LISTS, found.mean(axis=1), strict=True)
    rows = [[name, *(f"{rate:.1%}" for rate in row)] for name, row in rates]
    header = ("list", "fit", "log-normal", "cut-off", *(bias.replace("_", " ") for bias in BIASES))
    print_table('Share of lists with p <= 0.05, or the verdict "yes"', header, rows)


if __name__ == "__main__":
    main()
