"""read_volumes: one or more files as one list of volumes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np

from .._checks import check_number
from .._notices import as_notice
from .._numerics.evidence import Evidence
from .._numerics.rounding.schemes import Scheme, recognise
from .._numerics.rounding.units import typical_ratio
from .._numerics.sample import Floats, GroupRows, Sample, make_sample
from .._numerics.scaling import ScaleError, scale_error_of
from .._text import quoted
from .._warnings import warn_all
from .cuts import ALL_PAGES, lists_every_page, with_clicks
from .data import VolumeData, sorted_as
from .engines.reading import CountedFrame, read_in_engine
from .files import ReadFile, read_file
from .filtering import FILTERED, all_of, as_part_of, filtered_files, unlabelled_warnings
from .filters import Phrases, make_filter
from .merger import Merger, common
from .merging.variants import CLOSE_VARIANT, Merging
from .options import Column, Options, Progress
from .prices import prices_of_items
from .rows.entries import Entries
from .rows.stated_totals import StatedTotal
from .schema.names import plain
from .schema.roles import Layout, Role
from .schema.sources import CLICKS, MONTHLY_SEARCHES, RELATIVE, SEARCH_LOG, origin_by_name
from .scope import Scope, find_scope

_REPEATS = (None, "add", "largest")
_MIN_ITEMS_TO_JUDGE = 10  # among fewer, the first is often more than half


class ReadList(NamedTuple):
    data: VolumeData
    entries: Entries  # with the roles that were to be carried
    groups: GroupRows | None
    merger: Merger


def read_volumes(
    source: Any,
    *,
    volume_column: Column | None = None,
    keyword_column: Column | None = None,
    header_row: int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    merge_variants: bool | Literal["auto"] = "auto",
    factor: float | None = None,
    known: Mapping[str, float] | None = None,
    repeats: Literal["add", "largest"] | None = None,
    tally: Column | None = None,
    keep_case: bool | Literal["auto"] = "auto",
    count_column: Column | None = None,
    include: Phrases = None,
    exclude: Phrases = None,
    where: Mapping[Column, Any] | None = None,
) -> VolumeData:
    """Read an export, a column of numbers, a histogram or a raw log.

    The format and the source are recognised by their content. Total rows, blanks and zeros are
    dropped, and each item counts once. Every option is detected unless you set it.

    Parameters
    ----------
    source : path, open file, data frame, or a list of them to read as one
        A path may also be a zip archive, a folder, or "-" for standard input. A lazy frame of
        polars, DuckDB, Dask or Spark is counted by its own engine.
    volume_column : str or int, optional
        The column of volumes, by name or by number from 1.
    keyword_column : str or int, optional
        The column of the items' names, by name or by number from 1.
    header_row : int, optional
        The row of the column names, counted from 1, or 0 if there is none.
    encoding : str, optional
        The encoding of the text, such as "cp1252".
    separator : str, optional
        What separates the cells: one character, or "tab".
    decimal : {".", ","}, optional
        The decimal mark.
    sheet : str, optional
        The sheet of a workbook, or the file in an archive, to read.
    merge_variants : bool or "auto", default="auto"
        Whether to count close variants of a keyword once. "auto" merges the rows that have the
        same volume and the same bids or monthly figures. True also merges those with the same
        volume and the same words, and False keeps every row.
    factor : float, optional
        Multiply relative volumes by this, to make them absolute.
    known : dict of str to float, optional
        The absolute volumes of some keywords, from which to learn that factor.
    repeats : {"add", "largest"}, optional
        What to do where an item has several rows. By default counts of events are added, and of a
        keyword tool's rows the largest is kept.
    tally : str or int, optional
        Says that the source is a raw log with one event per row, and names the column whose items
        to count. All the logs in a folder or an archive are counted.
    keep_case : bool or "auto", default="auto"
        Whether items that differ only in upper and lower case are different items. With "auto",
        addresses and ids are, and queries, words and host names are not. Items of any other kind
        count as one, with a warning if that changes their number by over 1%.
    count_column : str or int, optional
        Says that the table is a histogram, and names the column that holds the number of items
        with each volume.
    include, exclude : str or list of str, optional
        Keep only the keywords that have one of these words or phrases, or drop those that have
        one. They match whole words, whatever the case or accents, and anywhere in a script without
        spaces. `exclude` wins. The part keeps the whole list's rounding, cut and source, but not
        its total.
    where : dict of column to a value or a list of values, optional
        Keep only the rows that have one of the values in each of these columns. A cell with
        several labels, such as "Commercial, Informational", has each of them.

    Returns
    -------
    VolumeData
        The volumes, and what was detected and dropped.

    Raises
    ------
    ValueError
        If the source cannot be read without guessing. The message names the file and the cause.

    Examples
    --------
    >>> from io import StringIO
    >>> from zipfvol import read_volumes
    >>> data = read_volumes(StringIO("Keyword;Volume\\ntea;12.100\\nTea;9.900\\nchai;880\\nmate;-"))
    >>> data.volumes.tolist(), data.dropped
    ([12100.0, 880.0], {'blank volume': 1, 'repeated keyword': 1})
    """
    data = read_list(
        source,
        volume_column=volume_column,
        keyword_column=keyword_column,
        header_row=header_row,
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        sheet=sheet,
        merge_variants=merge_variants,
        factor=factor,
        known=known,
        repeats=repeats,
        tally=tally,
        keep_case=keep_case,
        count_column=count_column,
        include=include,
        exclude=exclude,
        where=where,
    ).data
    warn_all(data.warnings)
    return data


def as_files(source: Any) -> list[Any]:
    files = (
        list(source) if isinstance(source, Sequence) and not isinstance(source, str) else [source]
    )
    if not files:
        raise ValueError("There is no file to read.")
    return files


def read_list(
    source: Any,
    *,
    merge_variants: Merging = "auto",
    repeats: str | None = None,
    factor: float | None = None,
    known: Mapping[str, float] | None = None,
    include: Phrases = None,
    exclude: Phrases = None,
    where: Mapping[Column, Any] | None = None,
    carry: Iterable[Role] = (),
    needs_keywords: bool = False,
    progress: Progress = lambda step: None,
    **of_each_file: Any,
) -> ReadList:
    """As `read_volumes`, but it does not warn."""
    wanted = make_filter(include, exclude, where)
    options = Options(where=tuple(column for column, _ in wanted.where), **of_each_file)
    if repeats not in _REPEATS:
        raise ValueError(f"repeats must be 'add' or 'largest', got {repeats!r}.")
    if factor is not None and known:
        raise ValueError("Give a factor or known keywords, not both.")
    if merge_variants not in ("auto", True, False, None):
        raise ValueError(f"merge_variants must be 'auto', True or False, got {merge_variants!r}.")
    sources = as_files(source)
    needs_keywords |= len(sources) > 1 or bool(known) or merge_variants is True
    needs_rows = needs_keywords or bool(wanted) or options.price is not None
    counted = None if needs_rows else read_in_engine(sources[0], options, repeats)
    if counted:
        files = [counted.file]
    else:
        files = [read_file(each, options, frozenset(carry), progress) for each in sources]
    as_list = partial(_as_list, options=options, merge_variants=merge_variants, repeats=repeats)
    if not wanted:
        return as_list(files, factor, known, counted)

    # These come first, as merging changes the files' entries.
    parts, of_filter = filtered_files(files, wanted)
    if not any(part.entries.dropped[FILTERED] for part in parts):
        unchanged = as_list(files, factor, known)
        return unchanged._replace(data=all_of(unchanged.data, wanted, of_filter))
    of_labels = unlabelled_warnings(files, wanted) if options.tally is None else []
    whole = as_list(files, factor, known, options=replace(options, price=None)).data
    part = as_list(parts, whole.factor if factor or known else None)
    data = as_part_of(whole, part.data, wanted, of_filter + of_labels, ends_alike=not of_labels)
    return part._replace(data=data)


def _as_list(
    files: list[ReadFile],
    factor: float | None,
    known: Mapping[str, float] | None = None,
    counted: CountedFrame | None = None,
    *,
    options: Options,
    merge_variants: Merging,
    repeats: str | None,
) -> ReadList:
    layouts = [file.layout for file in files]
    merger = Merger(files, repeats)
    is_scaled = factor is not None or bool(known)
    # Before the variants go, as a known keyword may be one of them.
    learnt, error = (
        _learn_factor(merger.entries(), known, merger.spelling) if known else (1.0, None)
    )
    scale = learnt if factor is None else factor
    variants, entries = merger.merge_variants(merge_variants), merger.entries()
    if not 0 < check_number("factor", scale, 0) * float(entries.volumes.max()) < 1e300:
        raise ValueError(f"A factor of {scale:g} takes the volumes out of range.")

    total = _stated_total(files, entries)
    has_all_pages = len(files) == 1 and lists_every_page(layouts[0], entries)
    evidence = _evidence(files, entries, total, is_scaled)
    is_complete = has_all_pages or options.tally is not None
    evidence = replace(evidence, is_complete=is_complete, scale_error=error)
    sample = make_sample(entries.volumes, entries.counts).with_evidence(evidence)
    scheme = recognise(sample)
    noun = common([layout.source.noun for layout in layouts]) or "items"
    scope = Scope(f"this log's {noun}", is_topic=False)
    if options.tally is None:
        scope = find_scope(layouts, entries, scheme)
    counts = entries.weights
    evidence = replace(evidence, nested_total=scope.nested_total and scope.nested_total * scale)
    unscaled = (layout for layout in layouts if not (is_scaled and layout.source is RELATIVE))
    warnings = entries.warnings + [each for layout in unscaled for each in layout.source_warnings]
    warnings += [scope.warning] if scope.warning else _giant_warning(entries, counts)
    data = VolumeData(
        histogram=(entries.volumes * scale, counts),
        # They become a tuple on first use.
        keywords=counted.keywords if counted else entries.keywords,  # type: ignore[arg-type]
        files=tuple(file.facts() for file in files),
        dropped=dict(+entries.dropped),
        variant_share=variants.share,
        factor=float(scale),
        reading="nearest" if entries.has_ranges or is_scaled else "auto",
        unit=None if is_scaled else common([_unit(file, sample) for file in files]),
        warnings=tuple(dict.fromkeys(map(as_notice, warnings))),
        origin=_origin(layouts, scheme),
        total_volume=total.volume and total.volume * scale,
        noun=noun,
        _clues=with_clicks(evidence, layouts, entries, scale),
        _scope=scope,
        _names=entries.names if counted else None,
        _prices=None if options.price is None else prices_of_items(files, merger.prices()),
        _notes=tuple(filter(None, (variants.note, ALL_PAGES if has_all_pages else None))),
    )
    groups = counted.groups if counted else merger.group_rows()
    if scale == 1:
        return ReadList(sorted_as(data, sample), entries, groups, merger)
    return ReadList(data, entries, groups and groups.times(scale), merger)


def _stated_total(files: list[ReadFile], entries: Entries) -> StatedTotal:
    if len(files) == 1 and not entries.dropped[CLOSE_VARIANT]:
        return files[0].total
    if any(file.total.volume for file in files):
        entries.warnings.append(
            "The stated total was not used, as it is not that of the merged list."
        )
    return StatedTotal()


def _evidence(
    files: list[ReadFile], entries: Entries, total: StatedTotal, is_scaled: bool
) -> Evidence:
    are_events = all(file.layout.counts_events for file in files)
    n_listed = float(entries.weights.sum())
    return Evidence(
        total_count=None if total.n_unlisted is None else n_listed + total.n_unlisted,
        is_at_row_limit=len(files) == 1 and files[0].is_at_row_limit,
        are_events=are_events and not (is_scaled or entries.has_ranges),
    )


def _origin(layouts: list[Layout], scheme: Scheme) -> str:
    if all(each.source is SEARCH_LOG and not each.volume_name for each in layouts):
        return "query-log"  # whose rows were counted
    by_name = common([origin_by_name(each.source, each.volume_name) for each in layouts])
    by_values = "keyword-tool" if scheme.ladder else None
    return common([each.source.origin for each in layouts]) or by_values or by_name or "other"


def _giant_warning(entries: Entries, counts: Floats) -> list[str]:
    volumes, at = entries.volumes, int(entries.volumes.argmax())
    half = np.sum(volumes * counts) / 2
    if volumes[at] < half or counts.sum() < _MIN_ITEMS_TO_JUDGE:
        return []
    name = f", {quoted(entries.names[at])}," if entries.names else ""
    share = "more than half" if volumes[at] > half else "exactly half"
    return [
        f"One item{name} is {share} of the list's volume. If it is a total or does not belong, "
        "delete it from the file."
    ]


def _unit(file: ReadFile, sample: Sample) -> str | None:
    layout, scheme = file.layout, recognise(sample)
    if not layout.volume_name:  # a log, whose rows were counted
        return "searches" if layout.source.noun == "queries" else "events"
    if layout.source.unit:
        return layout.measure
    if plain(layout.volume_name) in CLICKS:
        return "clicks"
    # Whole numbers on finer rungs are another tool's own, and not a known tool's rescaled.
    is_unscaled = scheme.unit == 1 or (sample.is_whole and (scheme.unit or 1) < 1)
    is_from_tool = layout.source.noun == "queries" and scheme.ladder and is_unscaled
    is_monthly = layout.source.noun == "queries" and "monthly" in layout.volume_name.lower()
    return MONTHLY_SEARCHES if is_from_tool or is_monthly else None


def _learn_factor(
    entries: Entries, known: Mapping[str, float], same: Callable[[str], str]
) -> tuple[float, ScaleError]:
    listed = dict(zip(map(same, entries.keywords or ()), entries.volumes, strict=False))
    missing = [keyword for keyword in known if same(keyword) not in listed]
    if missing:
        raise ValueError(f"These known keywords have no volume in the list: {missing}.")
    relative = [listed[same(keyword)] for keyword in known]
    absolute = [check_number(f"The volume of {key!r}", value, 0) for key, value in known.items()]
    anchors = np.array(absolute), np.array(relative)
    return typical_ratio(*anchors), scale_error_of(*anchors)
