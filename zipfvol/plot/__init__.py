"""Pictures of fits and of comparisons. Each takes an optional matplotlib Axes and returns it."""

from ._comparisons import plot_backtest, plot_benchmark
from ._fits import plot_cutoff_search, plot_rank_volume, plot_residuals, plot_threshold

__all__ = [
    "plot_backtest",
    "plot_benchmark",
    "plot_cutoff_search",
    "plot_rank_volume",
    "plot_residuals",
    "plot_threshold",
]
