"""The constants that were learned from real populations."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Constants:
    """Derived by benchmarks/derive_constants.py. A slope is 1 / beta."""

    # The slope towards which real populations drift, and how much it differs between them.
    settled_slope: float = 0.56
    settled_spread: float = 0.24
    # Random change in a slope of 1 over one e-fold of volume.
    wander: float = 0.27
    # Items an e-fold at which the drift has half its top speed.
    drift_density: float = 960.0
    # Below about this count the drift dies away.
    drift_volume: float = 350.0
    # Scale of the share that a list of unknown coverage may miss at every volume.
    unseen_gap: float = 0.088
