"""read_volumes: one or more files as one list of volumes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from .._checks import check_number
from .._numerics.sample import Floats, make_sample
from .._numerics.schemes import Scheme, recognise
from .._numerics.units import typical_ratio
from .._text import quoted
from .._warnings import warn_all
from .data import VolumeData
from .files import ReadFile, read_file
from .merging.joining import join
from .merging.mentions import Mentions
from .merging.repeats import Repeats, merge_repeats, same_keyword
from .merging.variants import find_variants
from .options import Column, Options
from .rows.entries import Entries
from .rows.ledger import REPEATED_HEADER
from .schema.roles import Role
from .schema.sources import MONTHLY_SEARCHES, RELATIVE

_REPEATS = (None, "add", "largest")
_MIN_ITEMS_TO_JUDGE = 10  # among fewer, the first is often more than half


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
    merge_variants: bool = False,
    factor: float | None = None,
    known: Mapping[str, float] | None = None,
    repeats: Literal["add", "largest"] | None = None,
    tally: Column | None = None,
) -> VolumeData:
    """Read an export, a column of numbers, a volume,count histogram or a raw log.

    The format and the source are told by content. Totals, blanks and zeros are dropped, and
    each item counts once.

    Parameters
    ----------
    source : path, open file, "-" for standard input, data frame, or a list of them to read as one
        A path may also be a zip archive or a folder.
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
    repeats : {"add", "largest"}, optional
        What to make of an item's several rows. By default a keyword tool's are copies, of which
        the largest is kept, and counts of events are added.
    tally : str or int, optional
        Read a raw log with one event a row, and count the items of this column. All the logs in
        a folder or an archive are counted.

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
    data, _ = read_list(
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
    )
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
    merge_variants: bool = False,
    repeats: str | None = None,
    factor: float | None = None,
    known: Mapping[str, float] | None = None,
    carry: Iterable[Role] = (),
    **of_each_file: Any,
) -> tuple[VolumeData, Entries]:
    """The list, and its entries with their groups and the roles to `carry`. It does not warn."""
    options = Options(**of_each_file)
    if repeats not in _REPEATS:
        raise ValueError(f"repeats must be 'add' or 'largest', got {repeats!r}.")
    if factor is not None and known:
        raise ValueError("Give a factor or known keywords, not both.")
    files = [read_file(each, options, frozenset(carry)) for each in as_files(source)]
    entries, variant_share = _merged(files, repeats, merge_variants)
    is_scaled = factor is not None or bool(known)
    scale = _learn_factor(entries, known) if known else 1.0 if factor is None else factor
    if not 0 < check_number("factor", scale, 0) * float(entries.volumes.max()) < 1e300:
        raise ValueError(f"A factor of {scale:g} takes the volumes out of range.")

    scheme = recognise(make_sample(entries.volumes, entries.counts))
    counts = np.ones(len(entries.volumes)) if entries.counts is None else entries.counts
    cautions = (
        entries.cautions + _source_cautions(files, is_scaled) + _giant_caution(entries, counts)
    )
    total = files[0].total.volume if len(files) == 1 and not merge_variants else None
    if total is None and any(file.total.volume for file in files):
        cautions.append("The stated total was not used, as it is not that of the merged list.")
    data = VolumeData(
        histogram=(entries.volumes * scale, counts),
        keywords=entries.keywords,  # type: ignore[arg-type]  # becomes a tuple on first use
        files=tuple(file.facts() for file in files),
        dropped=dict(+entries.dropped),
        variant_share=variant_share,
        factor=float(scale),
        reading="nearest" if entries.has_ranges or is_scaled else "auto",
        unit=None if is_scaled else common([_unit(file, scheme) for file in files]),
        warnings=tuple(dict.fromkeys(cautions)),
        origin=common([file.layout.source.origin for file in files])
        or ("keyword-tool" if scheme.ladder else "other"),
        total_volume=total and total * scale,
        noun=common([file.layout.source.noun for file in files]) or "items",
    )
    return data, entries


def _merged(
    files: list[ReadFile], repeats: str | None, merge_variants: bool
) -> tuple[Entries, float]:
    """All files as one list with each item once, and the share that close variants repeat."""
    layouts = [file.layout for file in files]
    mentions = Mentions(join([file.entries for file in files]))
    known = Repeats(
        kind=common([layout.repeats for layout in layouts]),
        has_dimension=all(layout.columns(Role.DIMENSION) for layout in layouts),
        is_dated=all(layout.is_dated for layout in layouts),
        is_joined=len(files) > 1 or _has_several_tables(files[0]),
    )
    are_parts = merge_repeats(mentions, known, repeats)
    # Counts of events are equal only by chance.
    share = find_variants(mentions, merge_variants) if merge_variants or not are_parts else 0.0
    return mentions.result(), share


def _has_several_tables(file: ReadFile) -> bool:
    is_log = not file.layout.volume_name  # whose parts hold different events
    return bool(file.entries.dropped[REPEATED_HEADER]) and not is_log


def _giant_caution(entries: Entries, counts: Floats) -> list[str]:
    volumes, at = entries.volumes, int(entries.volumes.argmax())
    if volumes[at] <= np.sum(volumes * counts) / 2 or counts.sum() < _MIN_ITEMS_TO_JUDGE:
        return []
    name = f", {quoted(entries.keywords[at])}," if entries.keywords else ""
    return [
        f"One item{name} is more than half of the list's volume. If it is a total or does not "
        "belong, delete it from the file."
    ]


def common(facts: list[Any]) -> Any:
    """The fact that all files share, or None."""
    return facts[0] if len(set(facts)) == 1 else None


def _source_cautions(files: list[ReadFile], is_scaled: bool) -> list[str]:
    cautions = []
    for layout in (file.layout for file in files):
        if layout.source.caution and not (is_scaled and layout.source is RELATIVE):
            measure = layout.measure or "figures"
            cautions.append(layout.source.caution.format(measure=measure))
    return cautions


def _unit(file: ReadFile, scheme: Scheme) -> str | None:
    layout = file.layout
    if layout.source.unit:
        return layout.measure
    is_from_tool = layout.source.noun == "queries" and scheme.ladder and scheme.unit == 1
    is_monthly = layout.source.noun == "queries" and "monthly" in layout.volume_name.lower()
    return MONTHLY_SEARCHES if is_from_tool or is_monthly else None


def _learn_factor(entries: Entries, known: Mapping[str, float]) -> float:
    listed = dict(zip(map(same_keyword, entries.keywords or ()), entries.volumes, strict=False))
    missing = [keyword for keyword in known if same_keyword(keyword) not in listed]
    if missing:
        raise ValueError(f"These known keywords have no volume in the list: {missing}.")
    relative = [listed[same_keyword(keyword)] for keyword in known]
    absolute = [check_number(f"The volume of {key!r}", value, 0) for key, value in known.items()]
    return typical_ratio(np.array(absolute), np.array(relative))
