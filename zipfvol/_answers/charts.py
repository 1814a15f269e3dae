"""A result's chart as the bytes of a file."""

from __future__ import annotations

import io
import warnings
from typing import TYPE_CHECKING, Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._drawing import ESTIMATE, LISTED, legend_below, log_axis
from ..plot import plot_rank_volume
from .wording import level_of, short_name

if TYPE_CHECKING:
    from .result import Estimate

WIDE, NARROW = 7.5, 4.2  # inches
MAX_GROUPS_DRAWN = 25
_HEIGHT, _HEIGHT_A_GROUP, _MARGINS = 4.9, 0.3, 1.3
_STYLE: Any = {"svg.hashsalt": "zipfvol", "legend.fontsize": "small", "text.usetex": False}
# No dates, so that the same input gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}


def chart(result: Estimate, kind: str, width: float = WIDE) -> bytes:
    n_groups = min(len(result.groups), MAX_GROUPS_DRAWN)
    height = _MARGINS + _HEIGHT_A_GROUP * n_groups if n_groups else _HEIGHT
    # As text, a group's name gets a font with its script from whatever shows the SVG.
    style = _STYLE | {"svg.fonttype": "none" if n_groups else "path"}
    with matplotlib.rc_context(style), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure, image = Figure(figsize=(width, height), layout="constrained"), io.BytesIO()
        ax = figure.add_subplot()
        if result.groups or result.model is None:
            _draw_groups(result, ax)
        else:
            lowest = result.estimates[0].min_volume / result.scale
            plot_rank_volume(
                result.model, min_volume=lowest, scale=result.scale, unit=result.unit, ax=ax
            )
        figure.savefig(image, format=kind, dpi=150, metadata=_METADATA[kind])
    return image.getvalue()


def _draw_groups(result: Estimate, ax: Axes) -> None:
    groups = result.groups[:MAX_GROUPS_DRAWN]
    rows, places = [group.estimates[0] for group in groups], np.arange(len(groups))
    figures = np.array([(*row.bounded("volume"), row.listed_volume) for row in rows])
    if np.any(figures > 0):
        log_axis(ax, "x", f"Volume ({result.unit})")
    estimate, low, high, listed = np.where(figures > 0, figures, np.nan).T
    ax.hlines(
        places, low, high, color=ESTIMATE, alpha=0.35, lw=6, label=f"{level_of(result)} interval"
    )
    ax.plot(estimate, places, "o", color=ESTIMATE, label="Estimate")
    ax.plot(listed, places, "|", color=LISTED, markersize=10, label="Listed")
    ax.set_yticks(places, map(short_name, groups), parse_math=False, fontsize="small")
    ax.set_ylim(len(groups) - 0.5, -0.5)
    legend_below(ax)
