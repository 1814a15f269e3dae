"""A result as HTML: the self-contained page, and the view in a notebook."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from functools import partial
from pathlib import PurePath
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from ..._notices import as_notice, worded
from ..._text import printable
from ..._version import __version__
from ..results import Answer, Band
from . import bars, charts, lead, money, notes, tables
from .reading import reading_and_fit
from .wording import interval_name, the_list

_N_LARGEST = 10


def page(answer: Answer, bands: list[Band], checks: Sequence[str]) -> str:
    worded_checks = [worded(each, answer._details.spelling) for each in checks]
    return _rendered("page.html", answer, bands, checks=worded_checks, version=__version__)


def notebook_view(answer: Answer, bands: list[Band]) -> str:
    return _rendered("notebook.html", answer, bands, checks=())


def _rendered(template: str, answer: Answer, bands: list[Band], **more: Any) -> str:
    paths = [printable(file["name"]) for file in answer.data.files]
    findings = (as_notice(each).without_advice for each in lead.further_warnings(answer))
    spelling = answer._details.spelling
    environment = Environment(
        loader=PackageLoader(__package__, "templates"),
        autoescape=True,
        finalize=partial(_as_shown, sorted(paths, key=len, reverse=True)),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template(template).render(
        title=lead.title(answer),
        subtitle=". ".join(lead.subtitles(answer)),
        caution=lead.caution(answer),
        names=", ".join(paths),
        key_figures=lead.key_figures(answer),
        figure_notes=lead.figure_notes(answer),
        value_by_group=money.by_group(answer),
        value_by_threshold=money.by_threshold(answer),
        value_note=money.note(answer),
        warnings=list(filter(None, findings)),
        advice=[worded(each, spelling) for each in answer.warnings if as_notice(each).advice],
        sentence=lead.sentence(answer),
        noun=answer.data.noun,
        unit=answer.unit,
        interval_name=interval_name(answer),
        group_bars=bars.of_groups(answer),
        group_table=tables.by_group(answer),
        group_note=notes.group_note(answer),
        band_bars=bars.of_bands(bands, answer._details.overlap),
        band_table=tables.by_band(answer),
        overlap_note=notes.overlap_note(answer),
        the_list=the_list(answer),
        largest=tables.largest(answer, _N_LARGEST),
        by_threshold=tables.by_threshold(answer, answer.estimates),
        threshold_note=notes.threshold_note(answer),
        by_share=tables.by_share(answer),
        rank_charts=_rank_charts(answer),
        method_note=notes.method_note(answer),
        reading=reading_and_fit(answer),
        assumptions=notes.assumptions(answer),
        **more,
    )


def _as_shown(paths: list[str], value: Any) -> Any:
    """The page is for sending on, so it names the files but not the sender's folders."""
    if isinstance(value, Markup) or not isinstance(value, str):
        return value
    text = printable(value)
    for path in paths:
        text = text.replace(path, PurePath(path).name or path)
    return text


def _rank_charts(answer: Answer) -> list[Markup]:
    """For a wide screen and for a narrow one. Base 64 needs no escaping."""
    widths = (charts.WIDE, charts.NARROW) if answer.model else ()
    images = (base64.b64encode(charts.rank_chart(answer, "svg", width)) for width in widths)
    return [Markup(f"data:image/svg+xml;base64,{image.decode()}") for image in images]
