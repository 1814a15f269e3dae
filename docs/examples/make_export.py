"""Print simulated_export.csv: the top of a simulated topic, as a keyword tool would list it.

The topic's curve bends, as real ones do. Its true figures go to standard error.
"""

import csv
import itertools
import sys

import numpy as np

from zipfvol._numerics.rounding.schemes import google_cells

SEED = "green tea"
N_QUERIES, N_LISTED = 200_000, 2000
VARIANT_SHARE = 0.08  # of the listed queries come in a second spelling, with the same figures
# "acme" and "teaco" are made-up brands.
KINDS = "organic japanese chinese jasmine mint lemon decaf iced loose acme instant ginger teaco"
PHRASES = {
    "buying": ["buy {}", "best {}", "{} price", "{} online", "{} near me", "cheap {}", "{} brands"],
    "health": ["{} benefits", "{} caffeine", "{} calories", "{} side effects", "{} for sleep"],
    "brewing": ["how to brew {}", "{} recipe", "{} temperature", "{} steep time", "{} latte"],
}
FORMS = ["", "bags", "powder", "leaves", "extract", "blend"]

rng = np.random.default_rng(0)
ranks = np.cumsum(rng.exponential(size=N_QUERIES))
volumes = 60_000 * ranks**-0.8 * (1 + ranks / 3000) ** -0.7
# Health questions are the popular ones, and shoppers' queries the many small ones.
tilts = np.outer(np.log(volumes / 100), [-0.15, 0.25, 0]) + np.log([0.45, 0.3, 0.25])
clusters = np.array(list(PHRASES))[np.argmax(tilts + rng.gumbel(size=tilts.shape), axis=1)]


def keywords_of(cluster):
    """Shortest first, as popular queries are."""
    kinds = [
        (),
        *itertools.combinations(KINDS.split(), 1),
        *itertools.combinations(KINDS.split(), 2),
    ]
    teas = [" ".join([*kind, SEED, form]).strip() for kind in kinds for form in FORMS]
    keywords = [phrase.format(tea) for tea in teas for phrase in PHRASES[cluster]]
    return iter(sorted(keywords, key=lambda keyword: (len(keyword.split()), rng.random())))


keywords = {cluster: keywords_of(cluster) for cluster in PHRASES}
rungs = google_cells(volumes[:N_LISTED][::-1])[1][::-1]
print("Simulated keyword export")
writer = csv.writer(sys.stdout, lineterminator="\n")
bids = ["Top of page bid (low range)", "Top of page bid (high range)"]
writer.writerow(["Keyword", "Search volume", *bids, "Cluster"])
for rung, cluster in zip(rungs, clusters, strict=False):
    keyword, low = next(keywords[cluster]), rng.lognormal(-0.3, 0.7)
    figures = [f"{rung:.0f}", f"${low:.2f}", f"${low * rng.uniform(2, 6):.2f}", cluster]
    writer.writerow([keyword, *figures])
    if rng.random() < VARIANT_SHARE:
        writer.writerow([keyword.replace(SEED, f"{SEED}s"), *figures])

is_searched = volumes >= 1
print(f"{is_searched.sum():,} queries, {volumes[is_searched].sum():,.0f} searches", file=sys.stderr)
for cluster in PHRASES:
    share = volumes[is_searched & (clusters == cluster)].sum() / volumes[is_searched].sum()
    print(f"{cluster}: {share:.0%}", file=sys.stderr)
