"""
Your own estimator in a benchmark
=================================

An estimator needs only ``fit``, ``predict_count`` and ``predict_volume``. This one is the textbook
method: a straight line through log volume against log rank.
"""

import matplotlib.pyplot as plt
import numpy as np
from sklearn.base import BaseEstimator

import zipfvol as zv
from zipfvol.plot import plot_benchmark


class LogLogLine(BaseEstimator):
    def __init__(self, n_top=1000):
        self.n_top = n_top

    def fit(self, X, y=None):
        top = np.sort(np.ravel(X))[::-1][: self.n_top]
        slope, intercept = np.polyfit(np.log(np.arange(1, len(top) + 1)), np.log(top), 1)
        self.law_ = zv.ZipfLaw(c=np.exp(intercept), beta=-slope)
        return self

    def predict_count(self, min_volume=1):
        return self.law_.count(min_volume)

    def predict_volume(self, min_volume=1):
        return self.law_.volume(min_volume)


# %%
# It has no interval of its own. `~zipfvol.VolumeEstimator` gives it one, by a bootstrap.

estimators = {
    "Line, top 1,000": LogLogLine(),
    "With a bootstrap": zv.VolumeEstimator(LogLogLine(), n_resamples=50),
    "Line, all 4,000": LogLogLine(n_top=4000),
    "NLSZipf": zv.NLSZipf(),
}
lists = [zv.simulate(4000, "noisy", random_state=seed) for seed in range(20)]
table = zv.benchmark(estimators, lists, random_state=0)
print(table)

# %%
# These lists miss more and more items towards their end. A line through all their items is
# therefore too steep, and its estimate too low. That is why the paper's estimators search for a
# cut-off.

plot_benchmark(table)
plt.show()
