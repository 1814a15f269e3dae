"""Colours, axes and legends that all charts share."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial
from typing import Any, Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator
from matplotlib.transforms import offset_copy

from ._text import compact, printable

LISTED, ESTIMATE, LAW, GUIDE = "#222222", "#1f6fb2", "#d9730d", "#777777"
_LEGEND_DROP = 34  # points, which clears the tick labels and the axis label
_SHORT_AXIS = 50  # its top over its bottom; it may then show only one power of ten
_TINY_AXIS = 4  # it may then show neither a 2 nor a 5


class _MinorTicks(LogLocator):
    """A log axis has no tick between 1 and 2, where a ratio often lies."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        if vmax < _TINY_AXIS * vmin:
            return MaxNLocator(8, steps=[1, 2, 5, 10]).tick_values(vmin, vmax)
        return super().tick_values(vmin, vmax)


def log_axis(ax: Axes, name: Literal["x", "y"], label: str) -> None:
    ax.set(**{f"{name}scale": "log"})
    axis = getattr(ax, f"{name}axis")
    axis.set_label_text(printable(label), parse_math=False)
    axis.set_major_formatter(FuncFormatter(_major_label))
    axis.set_minor_locator(_MinorTicks(subs="auto"))
    axis.set_minor_formatter(FuncFormatter(partial(_minor_label, axis)))
    ax.grid(axis=name, alpha=0.25)
    ax.spines[["top", "right"]].set_visible(False)


def _major_label(value: float, _position: int) -> str:
    return compact(value)


def _minor_label(axis: Axis, value: float, _position: int) -> str:
    """The fewer powers of ten an axis shows, the more ticks between them get a label."""
    low, high = axis.get_view_interval()
    is_two_or_five = f"{value:e}"[0] in "25"
    is_labelled = (high < _SHORT_AXIS * low and is_two_or_five) or high < _TINY_AXIS * low
    return compact(value) if is_labelled else ""


def legend_below(ax: Axes, entries: Mapping[str, Artist] | None = None) -> None:
    """A wide band can reach any corner, so no place inside the axes is safe."""
    below = offset_copy(ax.transAxes, ax.get_figure(root=True), y=-_LEGEND_DROP, units="points")
    legend = ax.legend(
        *([] if entries is None else [list(entries.values()), list(entries)]),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=below,
        ncols=2,
        frameon=False,
        fontsize="small",
        columnspacing=1,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
