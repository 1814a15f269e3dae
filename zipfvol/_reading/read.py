"""read_volumes: one or more files as one list of volumes."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .._estimators.base import warn_all
from .._estimators.inputs import check_number
from .._estimators.transformers import RelativeVolumeScaler
from .._numerics.sample import Floats, make_sample
from .._numerics.schemes import recognise
from . import limits, names
from .decoding import decode
from .delimited import delimited_grid
from .entries import Entries, read_entries
from .grid import Grid, Options
from .keywords import join, same_keyword
from .layout import find_layout
from .records import json_grid, looks_like_json
from .source import Source, load, source_name
from .workbook import workbook_grid


@dataclass(frozen=True, eq=False)
class VolumeData:
    """What `read_volumes` read, detected and dropped.

    Attributes
    ----------
    volumes : ndarray of shape (n_items,)
        One positive volume an item. A histogram is expanded on first use.
    histogram : tuple of two ndarrays
        Volumes and the number of items at each, for ``fit(volumes, sample_weight=counts)``.
    keywords : tuple of str or None
        In the order of `volumes`.
    n_items : int
    observed_volume : float
    files : tuple of dict
        For each file: name, format, encoding, separator, sheet, header_row, keyword_column and
        volume_column, with None for what does not apply.
    dropped : dict
        Number of rows left out, by reason.
    variant_share : float
        Share of the volume that close variants repeat, before any merging.
    factor : float
        What the volumes were multiplied by.
    reading : {"auto", "nearest"}
        The `reading` to give an estimator: "nearest" for ranges and scaled volumes.
    unit : str or None
        "searches a month" or "impressions", where the column or its rounding shows that.
    warnings : tuple of str
    """

    histogram: tuple[Floats, Floats] = field(repr=False)
    keywords: tuple[str, ...] | None = field(repr=False)
    files: tuple[dict[str, Any], ...]
    dropped: dict[str, int]
    variant_share: float
    factor: float
    reading: str
    unit: str | None
    warnings: tuple[str, ...]
    origin: str = "other"

    @property
    def n_items(self) -> int:
        return int(self.histogram[1].sum())

    @property
    def observed_volume(self) -> float:
        return float(np.dot(*self.histogram))

    @cached_property
    def volumes(self) -> Floats:
        if self.n_items > limits.MAX_EXPANDED_ITEMS:
            raise ValueError(
                f"{self.n_items:,} items are too many to expand. Use volumes, counts = "
                "data.histogram, and fit(volumes, sample_weight=counts)."
            )
        return np.repeat(self.histogram[0], self.histogram[1].astype(int))


def read_volumes(
    source: Source | Sequence[Source],
    *,
    volume_column: str | int | None = None,
    keyword_column: str | int | None = None,
    header_row: int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    merge_variants: bool = False,
    factor: float | None = None,
    known: Mapping[str, float] | None = None,
) -> VolumeData:
    """Read a keyword export, a column of numbers or a volume,count histogram.

    CSV, TSV, xlsx, JSON and JSON Lines are told apart by content, and may be gzipped. Totals,
    blanks and zeros are dropped, and a repeated keyword counts once, at its largest volume.

    Parameters
    ----------
    source : path, open file, "-" for standard input, or a list of them to read as one
    volume_column, keyword_column : str or int, optional
        A name, or a number from 1.
    header_row : int, optional
        Its number from 1, or 0 for no header.
    encoding, separator, decimal, sheet : str, optional
        Each overrides what would be detected.
    merge_variants : bool, default=False
        Count once the keywords that have the same words and the same volume.
    factor : float, optional
        Multiply relative volumes by this.
    known : dict, optional
        Absolute volumes of some keywords, from which to learn that factor.

    Raises
    ------
    ValueError
        With the file's name and the cause, where it cannot be read without guessing.

    Examples
    --------
    >>> from io import StringIO
    >>> from zipfvol import read_volumes
    >>> data = read_volumes(StringIO("Keyword;Volume\\ntea;12.100\\nTea;9.900\\nchai;880\\nmate;-"))
    >>> data.volumes.tolist(), data.dropped
    ([12100.0, 880.0], {'blank volume': 1, 'repeated keyword': 1})
    """
    separator = "\t" if separator in ("tab", "\\t") else separator
    if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
        raise ValueError(f"The separator must be one character, or 'tab'; got {separator!r}.")
    if decimal not in (None, ".", ","):
        raise ValueError(f"The decimal mark must be '.' or ',', got {decimal!r}.")
    if factor is not None and known:
        raise ValueError("Give a factor or known keywords, not both.")
    options = Options(
        encoding, separator, decimal, sheet, header_row, keyword_column, volume_column
    )
    is_several = isinstance(source, Sequence) and not isinstance(source, str | os.PathLike)
    sources: Any = source if is_several else [source]
    if not sources:
        raise ValueError("There is no file to read.")
    is_scaled = factor is not None or bool(known)
    files, parts = zip(*(_read_file(each, options, is_scaled) for each in sources), strict=True)

    entries, variant_share = join(parts, merge_variants)
    scale = _learn_factor(entries, known) if known else 1.0 if factor is None else factor
    check_number("factor", scale, 0)
    cautions = list(dict.fromkeys(entries.cautions))
    warn_all(cautions)
    return VolumeData(
        histogram=(entries.volumes * scale, entries.counts),
        keywords=None if entries.keywords is None else tuple(entries.keywords),
        files=files,
        dropped=dict(+entries.dropped),
        variant_share=variant_share,
        factor=float(scale),
        reading="nearest" if entries.has_ranges or is_scaled else "auto",
        unit=None if is_scaled else _unit(files, entries),
        warnings=tuple(cautions),
        origin=_origin(files, entries),
    )


def _read_file(source: Source, options: Options, is_scaled: bool) -> tuple[dict[str, Any], Entries]:
    name = source_name(source)
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, which do not touch the values.
            warnings.filterwarnings("ignore", module="openpyxl")
            grid, other_sheets = _grid(load(source), options)
            layout = find_layout(grid.preview, options)
            entries = read_entries(grid, layout, options)
        if len(entries.volumes) == 0:
            reasons = ", ".join(f"{reason}: {count:,}" for reason, count in entries.dropped.items())
            column = layout.volume_name
            raise ValueError(f"No volume in {column!r} is above zero ({reasons or 'no rows'}).")
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from error
    entries.cautions = [f"{name}: {caution}" for caution in entries.cautions]
    entries.cautions += names.cautions(layout.header, layout.volume_name, is_scaled)
    if other_sheets:
        entries.cautions.append(
            f"{name}: only sheet {grid.facts['sheet']!r} was read, not {other_sheets}. "
            "The sheet option picks another."
        )
    facts = {key: grid.facts.get(key) for key in ("format", "encoding", "separator", "sheet")}
    has_header_row = layout.first_row and not grid.facts["format"].startswith("JSON")
    columns = {
        "header_row": layout.first_row if has_header_row else None,
        "keyword_column": None if layout.keyword is None else layout.header[layout.keyword],
        "volume_column": layout.volume_name,
    }
    return {"name": name, **facts, **columns}, entries


def _grid(content: bytes, options: Options) -> tuple[Grid, list[str]]:
    if content.startswith(b"PK\x03\x04"):
        return workbook_grid(content, options)
    text, encoding = decode(content, options.encoding)
    if text[:200].lstrip().lower().startswith(("<!doctype", "<html", "<?xml")):
        raise ValueError("This is a web page or XML, not a table. Export the list as CSV or .xlsx.")
    return (json_grid if looks_like_json(text) else delimited_grid)(text, encoding, options), []


def _unit(files: Sequence[dict[str, Any]], entries: Entries) -> str | None:
    columns = [names.plain(file["volume_column"]) for file in files]
    if all(column in names.IMPRESSIONS for column in columns):
        return "impressions"
    is_from_tool = entries.keywords and _is_in_a_tools_unit(entries)
    return "searches a month" if is_from_tool or all("monthly" in c for c in columns) else None


def _origin(files: Sequence[dict[str, Any]], entries: Entries) -> str:
    items = {names.plain(file["keyword_column"] or "") for file in files}
    if items <= set(names.SEARCH_CONSOLE):
        return "search-console"
    if items == {"search term"}:
        return "query-log"
    return "keyword-tool" if recognise(make_sample(entries.volumes)).ladder else "other"


def _is_in_a_tools_unit(entries: Entries) -> bool:
    scheme = recognise(make_sample(entries.volumes))
    return scheme.ladder is not None and scheme.unit == 1


def _learn_factor(entries: Entries, known: Mapping[str, float]) -> float:
    listed = dict(zip(map(same_keyword, entries.keywords or ()), entries.volumes, strict=False))
    missing = [keyword for keyword in known if same_keyword(keyword) not in listed]
    if missing:
        raise ValueError(f"These known keywords have no volume in the list: {missing}.")
    relative = [listed[same_keyword(keyword)] for keyword in known]
    absolute = [check_number(f"The volume of {key!r}", value, 0) for key, value in known.items()]
    return RelativeVolumeScaler().fit(relative, absolute).scale_
