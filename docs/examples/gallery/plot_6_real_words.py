"""
Real counts: the words of Moby Dick
===================================

From only the 1,000 most frequent words of the novel, how long is it, and how many different words
does it have? The counts are Mark Newman's, as Clauset, Shalizi and Newman (2009) published them,
and come with the package powerlaw.
"""

import warnings

import matplotlib.pyplot as plt
import powerlaw

import zipfvol as zv
from zipfvol.plot import plot_residuals

words = powerlaw.load_test_dataset("words")
top = zv.simulate(1000, "top", population=words)
estimators = [zv.NLSZipf(), zv.TruncatedZipf(), zv.MandelbrotZipf()]

# %%
# Which law follows the list?
# ---------------------------
# Under the right law the points would stay near 1. Plain least squares follows the few largest
# words, and drifts away from the rest. `~zipfvol.TruncatedZipf` finds no bend of its kind, and
# gives a straight line that overshoots the top. `~zipfvol.MandelbrotZipf` follows the whole list.
# Each fit has a warning to give, which is silenced here.

warnings.simplefilter("ignore", zv.ZipfWarning)
_, axes = plt.subplots(1, 3, figsize=(9, 3.6), sharey=True, layout="constrained")
for estimator, ax in zip(estimators, axes, strict=True):
    plot_residuals(estimator.fit(top.volumes), top.volumes, ax=ax)
    ax.set_title(type(estimator).__name__)
    ax.label_outer()
plt.show()

# %%
# Which one is right below it?
# ----------------------------
# ``volume`` is the length of the novel, and ``count`` its number of different words. One list
# proves little, and this is one of the populations that the constants of `~zipfvol.AdaptiveZipf`
# were derived from. :doc:`/benchmarks/real-data` ranks the estimators on many others.

wrapped = {
    type(each).__name__: zv.VolumeEstimator(each, n_resamples=50)
    for each in [*estimators, zv.AdaptiveZipf()]
}
cases = zv.benchmark(wrapped, [top], random_state=0).cases
shown = ("estimator", "target", "truth", "estimate", "low", "high")
print(zv.Table({name: cases[name] for name in shown}))
