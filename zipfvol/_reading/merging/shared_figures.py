"""Rows whose bids or monthly figures show that a tool took them for one keyword."""

from __future__ import annotations

import numpy as np

from ..._numerics.sample import Floats, Indices
from ..cells.labels import numbered
from ..rows.entries import Entries
from ..rows.ledger import Mask
from ..schema.roles import Role
from .fingerprints import Hashes, mixed
from .mentions import Mentions

_MIN_MONTH_LEVELS = 3  # rare keywords share their runs of two values, such as 0 and 10, by chance
_MONTH_RANGE = 3  # times the volume; columns by date that are further off hold positions or scores
_OVER_CHANCE = 5  # so that at most about one in five of the merged rows is a coincidence


def has_telling_figures(entries: Entries) -> bool:
    return bool(_has_bid(entries).any() or _has_varying_months(entries).any())


def rows_with_shared_figures(mentions: Mentions) -> tuple[Indices, Indices]:
    """(first rows, later rows) of those that agree in their volume and in all other figures."""
    entries, n_named = mentions.entries, len(mentions.hashes)
    bids, months = _bids(entries), entries.numbers(Role.MONTH)
    if not (bids or months):
        return np.zeros(0, np.intp), np.zeros(0, np.intp)
    has_bid, varies = _has_bid(entries), _has_varying_months(entries)
    is_among = ((has_bid | varies) & mentions.is_kept)[:n_named]
    others = [*entries.numbers(Role.COMPETITION), *_group_numbers(entries)]
    figures = _hashed([entries.volumes, *bids, *months, *others])
    firsts, laters = _repeats(figures, np.flatnonzero(is_among))
    is_proven = varies[laters]
    if not is_proven.all():
        bidding = np.flatnonzero(is_among & has_bid[:n_named])
        by_bids = laters[has_bid[laters]]
        telling = _volumes_beyond_chance(entries.volumes, _hashed(bids), bidding, by_bids)
        is_proven |= np.isin(entries.volumes[laters], telling)
    return firsts[is_proven], laters[is_proven]


def _repeats(keys: Hashes, rows: Indices) -> tuple[Indices, Indices]:
    _, first_places, key_of = np.unique(keys[rows], return_index=True, return_inverse=True)
    firsts = rows[first_places[key_of]]
    return firsts[firsts != rows], rows[firsts != rows]


def _group_numbers(entries: Entries) -> list[Floats]:
    """Items of two groups differ."""
    return [] if entries.groups is None else [numbered(entries.groups)[1].astype(float)]


def _bids(entries: Entries) -> list[Floats]:
    """A column with one value throughout is a setting of the report."""
    return [column for column in entries.numbers(Role.BID) if np.any(column != column[0])]


def _has_bid(entries: Entries) -> Mask:
    return np.any([np.zeros(len(entries.volumes)), *(bids > 0 for bids in _bids(entries))], axis=0)


def _has_varying_months(entries: Entries) -> Mask:
    months = np.reshape(entries.numbers(Role.MONTH), (-1, len(entries.volumes)))
    n_steps = np.count_nonzero(np.diff(np.sort(months, axis=0), axis=0) > 0, axis=0)
    means = np.nansum(months, axis=0) / np.count_nonzero(~np.isnan(months), axis=0).clip(1)
    are_volumes = (means < _MONTH_RANGE * entries.volumes) & (
        entries.volumes < _MONTH_RANGE * means
    )
    return are_volumes & (n_steps + 1 >= _MIN_MONTH_LEVELS)


def _hashed(columns: list[Floats]) -> Hashes:
    hashes = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        hashes = mixed(hashes + np.nan_to_num(column).view(np.uint64))
    return hashes


def _volumes_beyond_chance(volumes: Floats, bids: Hashes, rows: Indices, laters: Indices) -> Floats:
    """Those at which bids repeat far more often than they do between rows of unequal volume.

    One price in cents repeats by chance among the hundreds of rows on a low rung.
    """
    levels, level_of, sizes = np.unique(volumes[rows], return_inverse=True, return_counts=True)
    n_unequal = len(rows) * (len(rows) - 1) / 2 - _n_pairs(level_of)
    n_matching = _n_pairs(bids[rows]) - _n_pairs(bids[rows] + level_of.astype(np.uint64))
    chance = n_matching / n_unequal if n_unequal else 1.0
    expected = np.minimum(chance * sizes / 2, 1) * (sizes - 1)
    found = np.bincount(np.searchsorted(levels, volumes[laters]), minlength=len(levels))
    is_in_file = levels @ found > _OVER_CHANCE * (levels @ expected)
    return levels[is_in_file & (found > _OVER_CHANCE * expected)]


def _n_pairs(keys: Hashes | Indices) -> float:
    _, sizes = np.unique(keys, return_counts=True)
    return float(sizes @ (sizes - 1) / 2)
