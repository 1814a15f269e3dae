"""Write simulated_download/: a site's Search Console download, from a simulated year of queries."""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).with_name("simulated_download")
WITHHELD_BELOW = 5  # impressions; most such queries are kept back

rng = np.random.default_rng(0)
impressions = rng.poisson(20_000 * np.arange(1, 1_000_001) ** -0.9)
impressions = impressions[impressions > 0]
clicks = rng.binomial(impressions, rng.beta(1, 30, len(impressions)))
shown = np.flatnonzero((impressions >= WITHHELD_BELOW) | (rng.random(len(impressions)) < 0.1))
listed = shown[np.lexsort((-impressions[shown], -clicks[shown]))][:1000]


def write(name, label, rows):
    lines = (f"{key},{c},{i},{c / i:.2%},8.5" for key, c, i in rows)
    header = f"{label},Clicks,Impressions,CTR,Position"
    (FOLDER / name).write_text("\n".join([header, *lines, ""]))


FOLDER.mkdir(exist_ok=True)
write("Queries.csv", "Top queries", ((f"simulated {n}", clicks[n], impressions[n]) for n in listed))
by_month = (rng.multinomial(each.sum(), [1 / 12] * 12) for each in (clicks, impressions))
write("Chart.csv", "Date", zip((f"2025-{m:02}" for m in range(1, 13)), *by_month, strict=True))
print(f"{len(impressions):,} queries with {impressions.sum():,} impressions")
