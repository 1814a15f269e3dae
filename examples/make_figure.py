"""Draw docs/method.png, which shows the default's two steps on the simulated example."""

import runpy
from contextlib import redirect_stdout
from io import StringIO
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from zipfvol._numerics.adaptive.curves import Curves

from zipfvol import estimate
from zipfvol._drawing import ESTIMATE, LAW, LISTED, log_axis

HERE = Path(__file__).parent
with redirect_stdout(StringIO()):
    truth = runpy.run_path(HERE / "make_export.py")["volumes"]
model = estimate(HERE / "simulated_export.csv").model
fitted = model.estimator_

figure = Figure(figsize=(7.5, 4.4), layout="constrained")
ax = figure.add_subplot()
below = np.geomspace(1, fitted.cutoff_ / 1.2, 30)
counts, _ = Curves(fitted._model).totals(below[:, None])
ax.plot(counts[:, ::20], below, color=ESTIMATE, alpha=0.25, lw=0.8)
ax.plot([], [], color=ESTIMATE, alpha=0.5, lw=0.8, label="Curves drawn from the prior")
ranks = np.cumsum(model.counts_[::-1])
ax.plot(ranks, model.volumes_[::-1], "o", color=LISTED, markersize=3, label="The list")
span = fitted.cutoff_ * np.array([0.5, 8])
ax.plot(fitted.law_.count(span), span, color=LAW, lw=2.5, label="The filter's slope at its end")
ax.plot((truth >= below[:, None]).sum(axis=1), below, "--", color=LISTED, label="The truth")
log_axis(ax, "x", "Rank")
log_axis(ax, "y", "Searches a month")
ax.legend(frameon=False)
figure.savefig(HERE.parent / "docs" / "method.png", dpi=110, metadata={"Software": None})
