"""Draw docs/images/method.png, which shows the default's two steps on the simulated example."""

import runpy
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from zipfvol import estimate
from zipfvol._drawing import ESTIMATE, LAW, LISTED, log_axis
from zipfvol._estimators.adaptive_fit import fit_of
from zipfvol._numerics.target import COUNT

HERE = Path(__file__).parent
with redirect_stdout(StringIO()):
    truth = runpy.run_path(HERE / "make_export.py")["volumes"]
model = estimate(HERE / "simulated_export.csv").model
fitted = model.estimator_

figure = Figure(figsize=(7.5, 4.4), layout="constrained")
ax = figure.add_subplot()
below = np.geomspace(1, fitted.cutoff_ / 1.2, 30)
counts = fit_of(fitted).population.draws(below[:, None])[COUNT]
ax.plot(counts[:, ::20], below, color=ESTIMATE, alpha=0.25, lw=0.8)
ax.plot([], [], color=ESTIMATE, alpha=0.5, lw=0.8, label="Possible continuations")
ranks = np.cumsum(model.counts_[::-1])
ax.plot(ranks, model.volumes_[::-1], "o", color=LISTED, markersize=3, label="The list")
span = fitted.cutoff_ * np.array([0.5, 8])
ax.plot(fitted.law_.count(span), span, color=LAW, lw=2.5, label="The slope at the list's end")
ax.plot((truth >= below[:, None]).sum(axis=1), below, "--", color=LISTED, label="The truth")
log_axis(ax, "x", "Rank")
log_axis(ax, "y", "Searches a month")
ax.legend(frameon=False)
if __name__ == "__main__":
    figure.savefig(HERE.parent / "images" / "method.png", dpi=110, metadata={"Software": None})
