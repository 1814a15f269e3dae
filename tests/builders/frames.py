"""Made-up lists as data frames."""

import numpy as np
import pandas as pd

from tests.builders.volumes import on_ladder, pareto_top, search_log

LOG = search_log(np.random.default_rng(0))
VOLUMES = on_ladder(pareto_top(2000, np.random.default_rng(0)))
VOLUME, LOW, HIGH = "Avg. monthly searches", "Top of page bid (low range)", "Top of page bid (high)"
MONTHS = [f"Searches: {month} 2025" for month in ("Jan", "Feb", "Mar", "Apr", "May", "Jun")]


def frame(volumes=VOLUMES, names=("Keyword", "Volume"), **more):
    return pd.DataFrame(
        {names[0]: [f"k{i}" for i in range(len(volumes))], names[1]: volumes, **more}
    )


def planner(rng, n_groups=300):
    """The groups, and an export in which each has one to four rows that share no word."""
    volumes = on_ladder(pareto_top(n_groups, rng))
    groups = pd.DataFrame({"Keyword": "", VOLUME: volumes})
    groups[[LOW, HIGH]] = np.sort(rng.uniform(0.1, 9, (n_groups, 2)).round(2))
    groups[MONTHS] = np.rint(volumes[:, None] * rng.lognormal(0, 0.3, (n_groups, len(MONTHS))))
    rows = groups.loc[groups.index.repeat(rng.integers(1, 5, n_groups))]
    return groups, rows.assign(Keyword=[f"k{n}" for n in range(len(rows))]).reset_index(drop=True)
