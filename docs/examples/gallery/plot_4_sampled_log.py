"""
A sampled log
=============

A random 2% of a log's events does not hold 2% of its distinct queries. It holds nearly all the
popular ones and few of the rare ones, so multiplying by 50 goes badly wrong.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import zipfvol as zv

# %%
# We simulate a log of a million searches, and keep each with a chance of 2%.

rng = np.random.default_rng(0)
log = pd.DataFrame({"query": rng.zipf(1.25, 1_000_000)})
sample = log[rng.random(len(log)) < 0.02]

thresholds = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]
result = zv.estimate(sample, tally="query", sample_share=0.02, thresholds=thresholds)

seen, row = sample["query"].nunique(), result.estimates[0]
print(f"In the sample:   {seen:,} queries")
print(f"50 times that:   {50 * seen:,}")
print(f"The estimate:    {row.count:,.0f} ({row.count_low:,.0f} to {row.count_high:,.0f})")
print(f"In the full log: {log['query'].nunique():,}")

# %%
# The thresholds refer to the full log too, so the result says how many queries it has with at
# least each number of searches. About one in ten of the 90% intervals should miss.

rows = pd.DataFrame(result.estimates)
searches = log["query"].value_counts()
truth = [(searches >= threshold).sum() for threshold in thresholds]

_, ax = plt.subplots(layout="constrained")
ax.plot(thresholds, rows["count"], label="Estimate from the sample")
ax.fill_between(thresholds, rows["count_low"], rows["count_high"], alpha=0.2, label="90% interval")
ax.plot(thresholds, truth, "k.", label="The full log")
ax.set(xscale="log", xlabel="Searches in the full log")
ax.set(yscale="log", ylabel="Queries with at least that many")
ax.legend(frameon=False)
plt.show()
