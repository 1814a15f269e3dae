"""What a fitted AdaptiveZipf holds, and how the layers above read more than a prediction."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._numerics.adaptive.fitting import FitFacts
from .._numerics.growth.growing import Growth
from .._numerics.population.listed import held_volume
from .._numerics.population.population import Population
from .._numerics.sample import Floats, Sample
from .._numerics.scaling import with_scale_error
from .._numerics.target import VOLUME, Target
from .pipelines import last_step


@dataclass(frozen=True)
class AdaptiveFit:
    population: Population  # that the predictions are of
    growth: Growth | None
    facts: FitFacts | None  # None where a complete list was too short for a fit
    totals: dict[Target, float]  # that it used, whether they were given or the list shows them

    @property
    def in_hand(self) -> Population:
        """The same population, unless the list is of a part of a log."""
        return self.population.part or self.population

    def medians_alone(self) -> AdaptiveFit:
        return replace(self, population=self.population.medians_alone(), growth=None)


def fit_of(estimator: Any) -> AdaptiveFit | None:
    """None of any other estimator."""
    fit = getattr(estimator, "_fit", None)
    return fit if isinstance(fit, AdaptiveFit) else None


def times_grown(estimator: Any) -> float:
    """The log that the estimator answers for, over the part of it in hand."""
    fit = fit_of(estimator)
    return fit.growth.times if fit and fit.growth else 1.0


def top_volume(model: Any) -> float:
    """Of a VolumeEstimator's largest item; about that, where the list is part of a larger log."""
    return float(model.volumes_[-1]) * times_grown(last_step(model.estimator_))


def reading_of(estimator: Any, sample: Sample) -> str | None:
    """How it read a rounded volume. None if it takes volumes as they are."""
    if not (hasattr(estimator, "reading") or fit_of(estimator)):
        return None
    return sample.evidence.reading_for(getattr(estimator, "reading", "auto"))


def volume_held(estimator: Any, sample: Sample, threshold: float, quantile: float) -> float:
    """By the listed items from the threshold up, allowing for their rounding and their factor."""
    if fit := fit_of(estimator):
        return float(fit.in_hand.held(VOLUME, np.array(threshold), quantile))

    def held(at: Floats, _: float) -> Floats:
        return np.array(held_volume(sample, reading_of(estimator, sample) or "auto", float(at)))

    error = sample.evidence.scale_error
    return float(with_scale_error(held, VOLUME, np.array(threshold), quantile, error))
