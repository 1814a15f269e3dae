"""What a fitted AdaptiveZipf holds. The layers above read it through `fit_of`, and nothing else."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from .._numerics.adaptive.fitting import FitFacts
from .._numerics.growth.growing import Growth, grow
from .._numerics.population.groups import Groups
from .._numerics.population.population import Population
from .._numerics.sample import GroupRows

GroupMaker = Callable[[int], tuple[Population, Population]]


@dataclass(frozen=True)
class AdaptiveFit:
    population: Population  # that the predictions are of
    in_hand: Population  # the same, unless the list is of a part of a log
    growth: Growth | None
    facts: FitFacts | None  # None where a complete list was too short for a fit
    is_taken_for_complete: bool  # as a tally is, though no total was given

    def groups(self, rows: GroupRows, lowest: float) -> GroupMaker:
        """By its number, a group's Population from `lowest` up, and one without its luck."""
        if len(rows.names) == 1:
            return lambda group: (self.population, self.population)
        if (growth := self.growth) is None:
            return Groups(self.population.down_to(lowest), rows).population
        in_hand = Groups(self.in_hand, rows)

        def grown(group: int) -> tuple[Population, Population]:
            whole = grow(in_hand.population(group)[0], growth, group)
            return whole, whole

        return grown

    def medians_alone(self) -> AdaptiveFit:
        medians = self.population.medians_alone()
        return replace(self, population=medians, in_hand=medians, growth=None)


def fit_of(estimator: Any) -> AdaptiveFit | None:
    """None of any other estimator."""
    fit = getattr(estimator, "_fit", None)
    return fit if isinstance(fit, AdaptiveFit) else None


def times_grown(estimator: Any) -> float:
    """The log that the estimator answers for, over the part of it in hand."""
    fit = fit_of(estimator)
    return fit.growth.times if fit and fit.growth else 1.0
