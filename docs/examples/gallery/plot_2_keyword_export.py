"""
A keyword export
================

``docs/examples/simulated_export.csv`` looks like a keyword tool's export of the 2,000 most-searched
queries about green tea. It is simulated, so we know the truth: the topic has 62,941 queries that
are searched at least once a month, and they are searched 1,485,913 times a month in all.

Run this script from its own folder, or change the path.
"""

import warnings

import matplotlib.pyplot as plt

import zipfvol as zv
from zipfvol.plot import plot_rank_volume, plot_threshold

# The printed result has its warnings, so they need not be raised as well.
with warnings.catch_warnings(action="ignore", category=zv.ZipfWarning):
    result = zv.estimate("../simulated_export.csv")
print(result)

# %%
# The dots are the list. Below its end the estimate takes over, and its interval widens, since the
# list cannot show how the curve bends further down.

plot_rank_volume(result.model, unit=result.unit)
plt.show()

# %%
# The higher the threshold, the more of the answer is in the list itself. So ask at the highest
# threshold that answers your question.

ax = plot_threshold(result.model, "volume")
ax.plot(1, 1_485_913, "k*", markersize=10)
ax.annotate("The truth", (1, 1_485_913), xytext=(8, -12), textcoords="offset points")
plt.show()
