"""A list that holds every item, and has too few of them, or too few volumes, for a fit."""

from __future__ import annotations

import numpy as np

from ..bins import Bins
from ..sample import Sample
from ..schemes import Scheme
from ..target import Target
from .listed import Listed
from .model import AdaptiveModel


class CompleteModel(AdaptiveModel):
    """Every figure is the list's own. It has no law, and one draw in which nothing is unlisted."""

    def __init__(self, sample: Sample) -> None:
        values = sample.values
        self.is_whole = self.is_counted = sample.is_whole
        self.scheme = Scheme("whole", 1) if sample.is_whole else Scheme("continuous")
        self.rungs = Bins(values, sample.counts, values, values, self.scheme, "exact")
        self.listed = Listed(sample, self.rungs)
        self.unit, self.coverage, self.max_volume, self.known = 1.0, 1.0, np.inf, {}
        self.is_complete, self.lacks_only_ones = True, False
        self.cutoff = self.complete_above = float(values[0])
        self.n_tail = sample.size
        self.floor = min(0.5, self.cutoff / 2)
        self.edges = self.middles = np.array([self.cutoff, self.floor])
        self.listed_totals = np.array([self.listed.total(target, self.edges) for target in Target])
        self.draws = self.unlisted = np.zeros((len(Target), len(self.edges), 1))
