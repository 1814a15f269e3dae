"""
The paper's four estimators
===========================

Lillo and Ruggieri compare their estimators on lists that are drawn from an exact Zipf law. Here is
a short version of that study, and then the same on a population whose curve bends.
"""

import matplotlib.pyplot as plt
from sklearn.pipeline import make_pipeline

import zipfvol as zv
from zipfvol.plot import plot_benchmark

# %%
# Two of the four are for binned volumes, so a pipeline bins the volumes for them.

estimators = {
    "NLS": zv.NLSZipf(),
    "CSN": zv.CSNZipf(),
    "Chi-square": make_pipeline(zv.GeometricBinner(), zv.ChiSquareBinnedZipf()),
    "Constrained": make_pipeline(zv.GeometricBinner(), zv.ConstrainedChiSquare()),
}

# %%
# An exact Zipf law
# -----------------
# Each list has 4,000 of a million items. In the "sketchy" scheme an approximate counter has added
# a little to every volume, so all four estimates tend to be too high. NLS is the closest, but its
# standard errors are far too small, and its intervals miss.

lists = [zv.simulate(4000, "sketchy", random_state=seed) for seed in range(20)]
table = zv.benchmark(estimators, lists)
plot_benchmark(table)
plt.show()

# %%
# By the size of the sample
# -------------------------
# Named sets of simulations are scored one by one, and drawn against their size. Short samples
# miss even some of the largest items, which makes the exponent come out too high.

sets = {
    f"{scheme}, {n}": [zv.simulate(n, scheme, random_state=seed) for seed in range(20)]
    for scheme in ("noisy", "sketchy")
    for n in (500, 1000, 2000, 4000)
}
table = zv.benchmark({name: estimators[name] for name in ("NLS", "CSN")}, sets)
plot_benchmark(table, "beta")
plt.show()

# %%
# A curve that bends
# ------------------
# Real counts rarely follow one straight line on log scales. In this population, volume falls
# faster below the list than within it. The paper's estimators extend a straight line, and
# overshoot. Three of them still hold the truth, but only because their intervals reach down to 0.
# The default, `~zipfvol.AdaptiveZipf`, expects a bend.

lists = [zv.simulate(2000, "noisy", population="bending", random_state=seed) for seed in range(20)]
table = zv.benchmark(estimators | {"Adaptive": zv.AdaptiveZipf()}, lists, min_volume=1)
plot_benchmark(table)
plt.show()
