"""Print simulated_export.csv: the paper's noisy sample, rounded to Google's ladder."""

import numpy as np

from zipfvol import simulate
from zipfvol._numerics.schemes import google_cells

sample = simulate(2000, "noisy", population_size=3_000_000, random_state=0)
print("Simulated keyword export")
print("Keyword,Monthly searches")
for number, volume in enumerate(google_cells(np.sort(sample.volumes))[1][::-1], 1):
    print(f"simulated keyword {number},{volume:.0f}")
