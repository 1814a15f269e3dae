"""VolumeData, the reader's result. Other layers read its private parts by the functions here."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._numerics.evidence import Evidence
from .._numerics.sample import Floats, Sample, make_sample
from . import limits
from .filters import Removal
from .prices import Prices
from .scope import Scope


class _TupleOnFirstUse:
    """The keywords of a long list take gigabytes as a tuple, and no estimate needs them."""

    def __get__(self, data: VolumeData | None, _: type) -> tuple[str, ...] | None:
        if data is None:
            return None
        if (keywords := vars(data)["keywords"]) is not None:
            keywords = vars(data)["keywords"] = tuple(keywords)
        return keywords

    def __set__(self, data: VolumeData, keywords: Sequence[str] | None) -> None:
        vars(data)["keywords"] = keywords


class _RowForEachKeyword:
    """An engine gives one row for each volume, which is all that an estimate needs."""

    def __get__(self, data: VolumeData | None, _: type) -> tuple[Floats, Floats] | None:
        if data is None:
            return None
        if data._names is None or keywords_of(data) is None:
            return histogram_of(data)
        return data.volumes, np.ones(data.n_items)

    def __set__(self, data: VolumeData, histogram: tuple[Floats, Floats]) -> None:
        vars(data)["histogram"] = histogram


@dataclass(frozen=True, eq=False, repr=False)
class VolumeData:
    """The result of `read_volumes`: the volumes, and what was detected and dropped.

    Pass the whole object to an estimator's ``fit``, which then also uses the file's kind of source,
    its total, and how its rows were chosen.

    Attributes
    ----------
    volumes : ndarray of shape (n_items,)
        One positive volume per item. A histogram is expanded on first use.
    histogram : tuple of two ndarrays of shape (n_rows,)
        Volumes and the number of items at each, for ``fit(volumes, sample_weight=counts)``. If
        there are keywords, each has its own row.
    keywords : tuple of str, or None
        The items' names, in the order of `volumes`. Those of a lazy frame are fetched on first use,
        which raises ValueError if its engine can no longer give them.
    n_items : int
        The number of items that were kept.
    observed_volume : float
        The sum of their volumes.
    files : tuple of dict
        For each file, its ``name``, ``format``, ``encoding``, ``separator``, ``sheet``,
        ``header_row``, ``keyword_column``, ``volume_column`` and ``source``, and in ``total_from``
        where its total stands. What does not apply is None. ``columns_guessed`` is true if neither
        a known source nor an option settled the columns.
    dropped : dict of str to int
        The number of rows that were left out or merged into another, by reason.
    variant_share : float
        The share of the volume that close variants repeated, before any were merged. Close
        variants are rows that repeat one keyword's figures under another spelling.
    factor : float
        What the file's volumes were multiplied by.
    reading : {"auto", "nearest"}
        The ``reading`` to give an estimator. It is "nearest" for ranges and for scaled volumes.
    unit : str or None
        The unit, such as "searches a month" or "impressions", if the file shows it.
    warnings : tuple of str
        Reasons to distrust what was read.
    origin : {"keyword-tool", "search-console", "query-log", "query-counts", "other"}
        The kind of source, which is the ``origin`` to give `AdaptiveZipf`.
    total_volume : float or None
        The volume of all items, listed or not, if the file states it.
    noun : {"queries", "pages", "words", "items"}
        What the items are.

    Examples
    --------
    >>> from io import StringIO
    >>> from zipfvol import read_volumes
    >>> data = read_volumes(StringIO("Keyword,Search volume\\ntea,12100\\nchai,880\\nmate,590"))
    >>> data.keywords, data.observed_volume, data.unit
    (('tea', 'chai', 'mate'), 13570.0, 'searches a month')
    """

    histogram: tuple[Floats, Floats]
    keywords: tuple[str, ...] | None
    files: tuple[dict[str, Any], ...]
    dropped: dict[str, int]
    variant_share: float
    factor: float
    reading: str
    unit: str | None
    warnings: tuple[str, ...]
    origin: str = "other"
    total_volume: float | None = None
    noun: str = "items"
    _clues: Evidence = field(default_factory=Evidence)  # those that no field above holds
    _scope: Scope = field(default_factory=Scope)
    _names: Sequence[str] | None = None  # one for each row, where an engine kept the keywords
    _notes: tuple[str, ...] = ()  # on the reading, where they need no warning
    _removal: Removal | None = None  # by a filter
    _prices: Prices | None = None

    def __repr__(self) -> str:
        public = (each.name for each in fields(self) if not each.name.startswith("_"))
        shown = (name for name in public if name not in ("histogram", "keywords"))
        return f"VolumeData({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    @property
    def n_items(self) -> int:
        return int(histogram_of(self)[1].sum())

    @property
    def observed_volume(self) -> float:
        return float(np.dot(*histogram_of(self)))

    @property
    def _sample(self) -> Sample:
        """What an estimator fits."""
        evidence = replace(
            self._clues, origin=self.origin, reading=self.reading, total_volume=self.total_volume
        )
        return self._sorted.with_evidence(evidence)

    @cached_property
    def _sorted(self) -> Sample:
        return make_sample(*histogram_of(self))

    @cached_property
    def volumes(self) -> Floats:
        if self.n_items > limits.MAX_EXPANDED_ITEMS:
            raise ValueError(
                f"{self.n_items:,} items are too many to expand. Use volumes, counts = "
                "data.histogram, and fit(volumes, sample_weight=counts)."
            )
        volumes, counts = histogram_of(self)
        return np.repeat(volumes, counts.astype(int))


# After the class is made, so that dataclass does not take them for defaults.
VolumeData.histogram = _RowForEachKeyword()  # type: ignore[assignment]
VolumeData.keywords = _TupleOnFirstUse()  # type: ignore[assignment]


def sorted_as(data: VolumeData, sample: Sample) -> VolumeData:
    """Hand it the sample of its volumes, so that they are sorted and recognised only once."""
    vars(data)["_sorted"] = replace(sample, n_zeros=0.0) if sample.n_zeros else sample
    return data


def without_total(data: VolumeData) -> VolumeData:
    """As if the file stated no total, and did not seem to hold every item."""
    other = copy(data)  # which keeps what has been sorted
    clues = replace(data._clues, is_complete=False, most_volume=None)
    vars(other).update(total_volume=None, _clues=clues)
    return other


def sample_of(data: VolumeData) -> Sample:
    return data._sample


def clues_of(data: VolumeData) -> Evidence:
    """What the file shows beyond the public fields."""
    return data._clues


def scope_of(data: VolumeData) -> Scope:
    return data._scope


def removal_of(data: VolumeData) -> Removal | None:
    return data._removal


def prices_of(data: VolumeData) -> Prices | None:
    return data._prices


def notes_of(data: VolumeData) -> tuple[str, ...]:
    return data._notes


def histogram_of(data: VolumeData) -> tuple[Floats, Floats]:
    """As it is held, without expanding an engine's."""
    return vars(data)["histogram"]


def keywords_of(data: VolumeData) -> Sequence[str] | None:
    """As they are held, without making the tuple."""
    return vars(data)["keywords"]


def largest_items(data: VolumeData, n_items: int) -> list[tuple[str | None, float]]:
    """Each one's keyword and volume, from the largest. Among equals the earlier row comes first."""
    (volumes, counts), keywords = histogram_of(data), data._names or keywords_of(data)
    least = np.partition(volumes, -min(n_items, len(volumes)))[-min(n_items, len(volumes))]
    rows = np.flatnonzero(volumes >= least)
    rows = rows[np.argsort(-volumes[rows], kind="stable")[:n_items]]
    return [
        (keywords[at] if keywords and not nth else None, float(volumes[at]))
        for at in rows.tolist()
        for nth in range(int(min(counts[at], n_items)))
    ][:n_items]
