"""The chart as a file, and the self-contained page."""

from __future__ import annotations

import base64
import html
import io
from importlib.resources import files
from pathlib import PurePath
from string import Template
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from zipfvol import VolumeEstimator, __version__
from zipfvol.plot import plot_rank_volume

from .._text import printable
from . import wording
from .wording import Result

_WIDE, _NARROW = (7.5, 4.6), (4.2, 4.4)
# No dates, so that the same input gives the same bytes.
_METADATA: dict[str, dict[str, Any]] = {
    "png": {"Software": None},
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
}


def chart(
    model: VolumeEstimator, result: Result, kind: str, size: tuple[float, float] = _WIDE
) -> bytes:
    style: Any = {"svg.hashsalt": "zipfvol", "legend.fontsize": "small", "text.usetex": False}
    with matplotlib.rc_context(style):
        figure, scale = Figure(figsize=size, layout="constrained"), result["scale"]
        lowest = result["estimates"][0]["min_volume"] / scale
        ax = figure.add_subplot()
        plot_rank_volume(model, min_volume=lowest, scale=scale, unit=result["unit"], ax=ax)
        image = io.BytesIO()
        figure.savefig(image, format=kind, dpi=150, metadata=_METADATA[kind])
    return image.getvalue()


def page(model: VolumeEstimator, result: Result, checks: list[str]) -> str:
    # The page is for sending on, so it names the files but not the sender's folders.
    paths = sorted((file["name"] for file in result["input"]["files"]), key=len, reverse=True)

    def text(words: str) -> str:
        for path in paths:
            words = words.replace(path, PurePath(path).name)
        return html.escape(printable(words))

    def section(title: str, lines: list[str], style: str = "") -> str:
        items = "".join(f"<li>{text(line)}</li>" for line in lines)
        return (
            f'<section class="{style}"><h2>{title}</h2><ul>{items}</ul></section>' if lines else ""
        )

    def image(size: tuple[float, float]) -> str:
        encoded = base64.b64encode(chart(model, result, "svg", size)).decode()
        return f"data:image/svg+xml;base64,{encoded}"

    header, *body = wording.estimate_rows(result, result["estimates"])
    template = Template((files(__package__) / "report.html").read_text(encoding="utf-8"))
    return template.substitute(
        names=text(", ".join(file["name"] for file in result["input"]["files"])),
        answer=text(wording.answer(result)),
        wide_chart=image(_WIDE),
        narrow_chart=image(_NARROW),
        header=_row(header, "th"),
        rows="\n".join(_row(cells, "td") for cells in body),
        note=text(wording.table_note(result)),
        warnings=section("Warnings", result["warnings"], "warnings"),
        reading=section("How the file was read", wording.reading(result)),
        checks=section("Checks", checks),
        assumptions=section("Assumptions", wording.assumptions(result)),
        version=__version__,
    )


def _row(cells: list[str], tag: str) -> str:
    """Each interval sits under its estimate, so that the table fits a phone."""
    minimum, count, counts, volume, volumes = map(html.escape, cells)
    joined = (minimum, f"{count}<small>{counts}</small>", f"{volume}<small>{volumes}</small>")
    return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in joined) + "</tr>"
