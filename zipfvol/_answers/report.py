"""A result as HTML: the self-contained page, and the view in a notebook."""

from __future__ import annotations

import base64
import html
from collections.abc import Sequence
from importlib.resources import files
from pathlib import PurePath
from string import Template
from typing import TYPE_CHECKING

from .. import __version__
from .._evaluation.diagnosis import findings_of
from .._text import printable
from . import charts, wording
from .checks import check
from .headline import headline

if TYPE_CHECKING:
    from .result import Estimate


def page(result: Estimate) -> str:
    view = _View(result)
    sections = [
        view.section("How the list was read", wording.reading_and_fit(result)),
        view.section("Checks", _checks(result)),
        view.section("Assumptions", wording.assumptions(result)),
    ]
    scope = result.data._scope
    is_topic = scope.is_topic and scope.population and not result.groups
    return Template(_resource("report.html")).substitute(
        title="How big is this topic?" if is_topic else "How much lies behind this list?",
        names=view.text(", ".join(file["name"] for file in result.data.files)),
        style=_resource("report.css"),
        body="\n".join([view.answer(), *sections]),
        version=__version__,
    )


def notebook_view(result: Estimate) -> str:
    view = _View(result)
    reading = view.section("How the list was read", wording.reading_and_fit(result))
    style = _resource("report.css")
    return f'<style>{style}</style><div class="zipfvol">{view.answer()}{reading}</div>'


def _resource(name: str) -> str:
    return (files(__package__) / name).read_text(encoding="utf-8")


def _checks(result: Estimate) -> Sequence[str]:
    if result.model is None:
        return []  # several files are not one list
    try:
        return findings_of(check(result.data).diagnosis)
    except ValueError as error:
        return [f"The checks could not run. {error}"]


class _View:
    def __init__(self, result: Estimate) -> None:
        self._result = result
        self._paths = sorted((file["name"] for file in result.data.files), key=len, reverse=True)

    def text(self, words: str) -> str:
        # The page is for sending on, so it names the files but not the sender's folders.
        for path in self._paths:
            words = words.replace(path, PurePath(path).name or path)
        return html.escape(printable(words))

    def section(self, title: str, lines: Sequence[str], style: str = "") -> str:
        items = "".join(f"<li>{self.text(line)}</li>" for line in lines)
        return (
            f'<section class="{style}"><h2>{title}</h2><ul>{items}</ul></section>' if lines else ""
        )

    def answer(self) -> str:
        result = self._result
        parts = [f'<p class="answer">{self.text(headline(result))}</p>', self._picture()]
        if result.groups:
            parts += [
                self._table(wording.group_table(result), "groups"),
                self._note(self._group_note()),
            ]
        parts.append(self._table(wording.estimate_table(result, result.estimates)))
        if result.top_counts:
            parts.append(self._table(wording.top_count_table(result)))
        parts += [
            self._note(wording.method_note(result)),
            self.section("Warnings", result.warnings, "warnings"),
        ]
        return "\n".join(parts)

    def _group_note(self) -> str:
        is_cut = len(self._result.groups) > charts.MAX_GROUPS_DRAWN
        cut = f" The chart shows the first {charts.MAX_GROUPS_DRAWN}." * is_cut
        return wording.group_note(self._result) + cut

    def _note(self, words: str) -> str:
        return f'<p class="quiet">{self.text(words)}</p>'

    def _picture(self) -> str:
        wide, narrow = (
            "data:image/svg+xml;base64,"
            + base64.b64encode(charts.chart(self._result, "svg", width)).decode()
            for width in (charts.WIDE, charts.NARROW)
        )
        shows = (
            "Each group's listed volume, and its estimate with the interval, on a log scale."
            if self._result.groups
            else "Volume against rank, on log scales: the list, and the estimate with its interval."
        )
        return (
            f'<picture><source media="(max-width: 520px)" srcset="{narrow}">'
            f'<img src="{wide}" alt="{shows}"></picture>'
        )

    def _table(self, table: list[list[str]], style: str = "") -> str:
        """Each interval sits under its estimate, so that the table fits a phone."""
        is_interval = [name.endswith("% interval") for name in table[0]]

        def row(cells: list[str], tag: str) -> str:
            joined: list[str] = []
            for cell, goes_under in zip(map(self.text, cells), is_interval, strict=True):
                joined.append(f"{joined.pop()}<small>{cell}</small>" if goes_under else cell)
            return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in joined) + "</tr>"

        body = "\n".join(row(cells, "td") for cells in table[1:])
        return (
            f'<div class="scroll"><table class="{style}"><thead>{row(table[0], "th")}</thead>'
            f"<tbody>\n{body}\n</tbody></table></div>"
        )
