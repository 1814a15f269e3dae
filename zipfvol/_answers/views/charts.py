"""A result's chart as the bytes of a file. It changes none of matplotlib's global settings."""

from __future__ import annotations

import html
import io
import re
from typing import Any

import numpy as np
from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..._drawing import ESTIMATE, LISTED, legend_below, log_axis
from ..._numerics.target import VOLUME
from ..._text import display_width
from ...plot import plot_rank_volume
from ..results import Answer
from .bars import MAX_GROUPS_DRAWN
from .wording import interval_name, ranked_name

WIDE, NARROW = 7.5, 4.2  # inches
_HEIGHT, _HEIGHT_A_GROUP, _MARGINS = 4.9, 0.3, 1.3
_NAME_SIZE, _NAME_GAP = 8.5, 7  # points
_POINTS_AN_INCH = 72
# No dates, so that the same input gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}
_RANDOM_ID = re.compile(r'(?<=["#])([a-zA-Z]\w*?)[0-9a-f]{10}(?=[")])')


def chart(answer: Answer, kind: str) -> tuple[bytes, list[str]]:
    """Of the groups if there are any, and else of the list. Also returns warnings."""
    if not answer.groups:
        return rank_chart(answer, kind, WIDE), []
    groups = answer.groups[:MAX_GROUPS_DRAWN]
    names = [ranked_name(rank, group) for rank, group in enumerate(groups, 1)]
    figure, ax = _figure(WIDE, _MARGINS + _HEIGHT_A_GROUP * len(names))
    _draw_groups(answer, ax)
    if kind == "svg":
        return _with_names_as_text(figure, ax, names), []
    warnings = _draw_names(ax, names)
    return _saved(figure, kind), warnings


def rank_chart(answer: Answer, kind: str, width: float) -> bytes:
    figure, ax = _figure(width, _HEIGHT)
    if answer.model is not None:
        lowest, scale = answer.estimates[0].min_volume / answer.scale, answer.scale
        plot_rank_volume(answer.model, min_volume=lowest, scale=scale, unit=answer.unit, ax=ax)
    return _saved(figure, kind)


def _figure(width: float, height: float) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(width, height), layout="constrained")
    return figure, figure.add_subplot()


def _saved(figure: Figure, kind: str) -> bytes:
    for text in figure.findobj(Text):
        text.set_usetex(False)  # TeX would obey a user's text
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=150, metadata=_METADATA[kind])
    return _with_steady_ids(image.getvalue()) if kind == "svg" else image.getvalue()


def _with_steady_ids(svg: bytes) -> bytes:
    """matplotlib salts them at random, unless a global setting says otherwise."""
    numbers: dict[str, int] = {}
    return _RANDOM_ID.sub(
        lambda found: f"{found[1]}-{numbers.setdefault(found[0], len(numbers))}", svg.decode()
    ).encode()


def _draw_groups(answer: Answer, ax: Axes) -> None:
    rows = [group.estimates[0] for group in answer.groups[:MAX_GROUPS_DRAWN]]
    figures = np.array([(*row.bounded(VOLUME), row.listed_volume) for row in rows])
    estimate, low, high, listed = np.where(figures > 0, figures, np.nan).T
    places = np.arange(len(rows))
    ax.hlines(places, low, high, color=ESTIMATE, alpha=0.35, lw=6, label=interval_name(answer))
    ax.plot(estimate, places, "o", color=ESTIMATE, label="Estimate")
    ax.plot(listed, places, "|", color=LISTED, markersize=10, label="Listed")
    if np.any(figures > 0):  # after drawing, or matplotlib 3.10.0 cuts the intervals off
        log_axis(ax, "x", f"Volume ({answer.unit})")
    ax.set_ylim(len(rows) - 0.5, -0.5)
    legend_below(ax)


def _with_names_as_text(figure: Figure, ax: Axes, names: list[str]) -> bytes:
    """As text, a name gets a font with its script from whatever shows the SVG."""
    spacers = ["n" * display_width(name) for name in names]
    ax.set_yticks(range(len(names)), spacers, fontsize=_NAME_SIZE, alpha=0)
    svg, texts = _saved(figure, "svg").decode(), []
    box, size = ax.get_position(), figure.get_size_inches() * _POINTS_AN_INCH
    for at, name in enumerate(names):
        height = box.y1 - box.height * (at + 0.5) / len(names)
        texts.append(
            f'<text x="{box.x0 * size[0] - _NAME_GAP:.1f}" y="{(1 - height) * size[1]:.1f}" '
            f'text-anchor="end" dominant-baseline="middle" font-family="sans-serif" '
            f'font-size="{_NAME_SIZE}">{html.escape(name)}</text>\n'
        )
    return svg.replace("</svg>", "".join(texts) + "</svg>").encode()


def _draw_names(ax: Axes, names: list[str]) -> list[str]:
    families, lacking = _fonts_for("".join(names))
    undrawn = [rank for rank, name in enumerate(names, 1) if lacking & set(name)]
    labels = [f"{rank}." if rank in undrawn else name for rank, name in enumerate(names, 1)]
    ax.set_yticks(
        range(len(names)), labels, parse_math=False, fontsize=_NAME_SIZE, fontfamily=families
    )
    warning = (
        "No installed font has the letters of some names, so the chart shows only the rank of "
        f"those groups: {', '.join(map(str, undrawn))}. An .svg or a report shows them."
    )
    return [warning] * bool(undrawn)


def _fonts_for(text: str) -> tuple[list[str], set[str]]:
    """The default font and any others that the text needs; and the letters that none has."""
    families = list(rcParams["font.family"])
    lacking = _lacking(set(text), font_manager.findfont(font_manager.FontProperties()))
    for font in font_manager.fontManager.ttflist:
        is_usable = font.style == "normal" and "Last Resort" not in font.name  # which is all boxes
        if lacking and is_usable and (left := _lacking(lacking, font.fname)) != lacking:
            families, lacking = [*families, font.name], left
    return families, lacking


def _lacking(letters: set[str], font_file: str) -> set[str]:
    font = font_manager.get_font(font_file)
    return {letter for letter in letters if not font.get_char_index(ord(letter))}
