"""The part of a list that passes a filter. It keeps what the whole list showed."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from .._notices import Notice, about, as_notice
from .._numerics.evidence import Evidence
from .._numerics.paper.rank_curve import rank_curve, without_thin_end
from .._numerics.population.labelling import labels_end
from .._numerics.rounding.bins import read_bins
from .._numerics.rounding.schemes import recognise, rounded_as
from .._numerics.sample import MIN_DISTINCT, Sample, make_sample
from .._text import rounded
from .cuts import ALL_PAGES
from .data import VolumeData, clues_of, histogram_of, keywords_of, sample_of, scope_of, sorted_as
from .files import ReadFile
from .filters import Chooser, Filter, Removal
from .rows.stated_totals import StatedTotal
from .schema.roles import Role
from .schema.sources import asks_for_total

FILTERED = "filtered out"
_MIN_TO_JUDGE = 400  # items; a shorter list can thin out and not show it
_CLEAR_FALL = 2.5  # standard errors
_MIN_SLOPE = 0.15  # a gentler one is lost among the usual bends
_RUNS_OUT = (
    "A smaller share of the list's small items passes the filter than of its large ones, so this "
    "part may run out soon below the list. The true figures may then be below the interval, and "
    "closer to the listed ones."
)


def filtered_files(files: list[ReadFile], wanted: Filter) -> tuple[list[ReadFile], list[str]]:
    """Copies with the rows that pass, before any are merged; and warnings about the filter."""
    chooser, parts = Chooser(wanted), []
    for file in files:
        try:
            is_kept = chooser.kept(file.entries, file.layout)
        except ValueError as error:
            raise ValueError(about(file.name, error)) from error
        entries = file.entries.selected(is_kept)
        entries.dropped = entries.dropped + Counter({FILTERED: int(np.sum(~is_kept))})
        entries.warnings = list(entries.warnings)
        parts.append(replace(file, entries=entries, total=StatedTotal()))
    if not any(len(part.entries.volumes) for part in parts):
        finding = f"The filter leaves nothing, as there are no rows {wanted.described()}."
        raise ValueError(" ".join([finding, *chooser.warnings()]))
    return parts, chooser.warnings()


def unlabelled_warnings(files: list[ReadFile], wanted: Filter) -> list[str]:
    """Where a column's labels stop, a part that was chosen by them ends before the list does."""
    warnings = []
    for file in files:
        entries = file.entries
        for (column, _), cells in zip(wanted.where, entries.texts(Role.FILTER), strict=True):
            is_blank = np.array([not cell for cell in cells])
            end = labels_end(entries.volumes, entries.weights, is_blank)
            if end and (column, "") not in wanted.where:
                finding = (
                    f"Below a volume of {rounded(end.volume, 6)}, {end.blank_below:.0%} of the "
                    f"rows are blank in the column {column!r}, so the filter cannot tell which of "
                    "them belong. They were left out, and the estimate may be too low."
                )
                warnings.append(
                    Notice(finding, "To share them among the labels, use {by} instead.")
                )
    return list(dict.fromkeys(warnings))


def all_of(whole: VolumeData, wanted: Filter, warnings: list[str]) -> VolumeData:
    """Where the filter removes nothing, the list is as it would be without it."""
    return replace(
        whole,
        keywords=keywords_of(whole),  # type: ignore[arg-type]
        warnings=(*map(as_notice, warnings), *whole.warnings),
        _removal=Removal(wanted, 0, 0.0, whole.n_items),
    )


def as_part_of(
    whole: VolumeData, part: VolumeData, wanted: Filter, warnings: list[str], ends_alike: bool
) -> VolumeData:
    """`ends_alike` says that the part goes as far down as the whole list."""
    if scope_of(whole).is_nested:
        raise ValueError(
            "These counts are nested: each includes all longer queries with the same words, also "
            "those that a filter would remove. Export the part that you want by itself."
        )
    removed = whole.observed_volume - part.observed_volume
    sample = rounded_as(make_sample(*histogram_of(part)), recognise(sample_of(whole)))
    dwindling = _dwindling(sample_of(whole), sample) * ends_alike
    warnings = warnings + [_RUNS_OUT] * (dwindling > 0)
    # The total that those ask for is the whole list's.
    warnings += [each for each in part.warnings if not asks_for_total(each)]
    notes = [each for each in part._notes if each != ALL_PAGES]
    notes += [ALL_PAGES] * (ALL_PAGES in whole._notes)
    data = replace(
        part,
        keywords=keywords_of(part),  # type: ignore[arg-type]  # or they would become a tuple
        unit=whole.unit,
        origin=whole.origin,
        warnings=tuple(map(as_notice, warnings)),
        _clues=replace(_clues_of_part(whole, part, ends_alike), dwindling=dwindling),
        _scope=scope_of(whole),
        _notes=(*notes, *_on_total(whole)),
        _removal=Removal(wanted, part.dropped.get(FILTERED, 0), removed, whole.n_items),
    )
    return sorted_as(data, sample)


def _clues_of_part(whole: VolumeData, part: VolumeData, ends_alike: bool) -> Evidence:
    clues, total = clues_of(whole), whole.total_volume
    removed, share = whole.observed_volume - part.observed_volume, part.n_items / whole.n_items
    cut = clues.click_cut
    if cut and cut.tied:
        picked = np.linspace(0, len(cut.tied) - 1, round(share * len(cut.tied))).astype(int)
        cut = replace(cut, tied=tuple(np.array(cut.tied)[picked].tolist()))
    has_no_rest = total is not None and np.isclose(total, whole.observed_volume)
    return replace(
        clues,
        click_cut=cut,
        total_count=None,
        is_complete=bool(clues.is_complete or has_no_rest) and ends_alike,
        most_volume=total and max(total - removed, part.observed_volume),
        has_hard_cut=ends_alike and _has_hard_cut(sample_of(whole)),
    )


def _has_hard_cut(whole: Sample) -> bool:
    """It is judged without the lowest value, which may be only partly listed."""
    if whole.size < _MIN_TO_JUDGE or len(whole.values) <= MIN_DISTINCT:
        return False
    bins = read_bins(whole, reading=whole.evidence.reading).from_index(1)
    return len(bins.counts) >= MIN_DISTINCT and not without_thin_end(rank_curve(bins)).has_gaps


def _on_total(whole: VolumeData) -> list[str]:
    if whole.total_volume is None:
        return []
    return [
        f"The file's total of {rounded(whole.total_volume, 15)} is that of all its rows, so it "
        "only limits how large the filtered part can be."
    ]


def _dwindling(whole: Sample, part: Sample) -> float:
    """How fast the log of the part's share of the items falls with log volume, if it clearly does.

    It compares the two sides of the part's median.
    """
    median = part.value_at_rank(part.size / 2)
    sides = [(each.values > median, each.values <= median) for each in (whole, part)]
    in_whole = np.array([whole.counts @ side for side in sides[0]])
    in_part = np.array([part.counts @ side for side in sides[1]])
    if whole.evidence.is_complete or not (in_whole.all() and in_part.all()):
        return 0.0
    fall = -np.diff(np.log(in_part / in_whole))[0]
    error = np.sqrt(np.sum(1 / in_part - 1 / in_whole).clip(0))
    upper, lower = (np.average(np.log(whole.values), weights=whole.counts * s) for s in sides[0])
    slope = float(fall / (upper - lower))
    return slope if fall > _CLEAR_FALL * error and slope >= _MIN_SLOPE else 0.0
