"""
Two lists of one topic
======================

A list of suggested keywords has gaps at every volume, and by itself it looks like a smaller topic.
A second list shows the gaps: if it finds a third of the first list's queries, it probably finds
about a third of the others too.
"""

import matplotlib.pyplot as plt
import numpy as np

import zipfvol as zv

# %%
# We simulate two sources that each know some of a topic's 5,000 largest queries. Both are more
# likely to know a query the larger it is. Each query has a row, and each source a column.

topic = zv.simulate(5000, "top", population="bending")
chance = 0.9 * topic.ranks**-0.12
is_listed = np.random.default_rng(0).random((5000, 2)) < chance[:, None]
X = np.where(is_listed, topic.volumes[:, None], np.nan)
first = topic.volumes[is_listed[:, 0]]
print(f"The lists have {is_listed.sum(axis=0)} queries, and share {is_listed.all(axis=1).sum()}.")

# %%
# There are three ways to estimate the topic. The first wrongly assumes that one list has no gaps.
# The second allows for gaps of unknown size, and its interval is wide. The third measures them.

models = {
    "One list, as if without gaps": zv.AdaptiveZipf().fit(first),
    'One list, coverage="unknown"': zv.AdaptiveZipf(coverage="unknown").fit(first),
    "Two lists, RecaptureZipf": zv.RecaptureZipf().fit(X),
}

threshold = 100
_, ax = plt.subplots(figsize=(6.4, 2.8), layout="constrained")
for row, model in enumerate(models.values()):
    ax.hlines(row, *model.predict_count_interval(threshold), color="C0", alpha=0.4, linewidth=8)
    ax.plot(model.predict_count(threshold), row, "o", color="C0")
ax.axvline(topic.count(threshold), color="black", linestyle="--", label="The truth")
ax.set_yticks(range(len(models)), models)
ax.set(xlabel=f"Queries with a volume of at least {threshold},\nwith 90% intervals", xlim=0)
ax.set_ylim(len(models) - 0.5, -0.5)
ax.legend(frameon=False)
plt.show()

# %%
# These two sources are independent, which is the easy case. Lists that were made in similar ways
# miss the same queries, and the estimate is then too low. For two files, call
# ``estimate([first, second], same_topic=True)``, which also matches their keywords.
