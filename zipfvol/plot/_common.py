"""What all the plots share."""

from __future__ import annotations

from matplotlib.axes import Axes

from .._drawing import log_axis

TOTALS = ("count", "volume")


def check_target(target: str, choices: tuple[str, ...]) -> None:
    if target not in choices:
        named = f"{', '.join(map(repr, choices[:-1]))} or {choices[-1]!r}"
        raise ValueError(f"target must be {named}, got {target!r}.")


def log_axes(ax: Axes | None, xlabel: str, ylabel: str | None = None) -> Axes:
    if ax is None:
        import matplotlib.pyplot as plt  # only now, so that callers with axes need no backend

        ax = plt.subplots(layout="constrained")[1]
    log_axis(ax, "x", xlabel)
    if ylabel:
        log_axis(ax, "y", ylabel)
    return ax
