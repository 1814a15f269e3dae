"""Rows whose bids or monthly figures show that a tool took them for one keyword."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._numerics.sample import Floats, Indices
from ..rows.entries import Entries
from ..rows.ledger import Mask
from ..schema.roles import Role
from .fingerprints import Hashes, mixed
from .mentions import Mentions

_MIN_MONTH_LEVELS = 3  # rare keywords share their runs of two values, such as 0 and 10, by chance
_MONTH_RANGE = 3  # times the volume; columns by date that are further off hold positions or scores
_FULL_YEAR = 12  # months, which unrelated keywords as good as never share
# Rows of one volume have one mean, so if half of their months agree, the others do so more often.
_DEPENDENCE = 3
_USUAL_PAIRS = 20  # the weight of the usual rate, beside the pairs of one volume
_OVER_CHANCE = 5  # so that at most about one in five of the merged rows is a coincidence


class SharedFigures(NamedTuple):
    """Rows that agree in their volume and in all other figures, more often than by chance."""

    firsts: Indices
    laters: Indices
    unproven: float = 0.0  # the volume of the later rows whose months may agree by chance


def has_telling_figures(entries: Entries) -> bool:
    return bool(_has_bid(entries).any() or _has_varying_months(entries).any())


def rows_with_shared_figures(mentions: Mentions) -> SharedFigures:
    entries, n_named = mentions.entries, len(mentions.hashes)
    volumes, bids, months = entries.volumes, _bids(entries), entries.numbers(Role.MONTH)
    if not (bids or months):
        return SharedFigures(np.zeros(0, np.intp), np.zeros(0, np.intp))
    has_bid, varies = _has_bid(entries), _has_varying_months(entries)
    rows = np.flatnonzero(((has_bid | varies) & mentions.is_kept)[:n_named])
    others = [volumes, *bids, *entries.numbers(Role.COMPETITION)]
    firsts, laters = _repeats(_hashed([*others, *months]), rows)
    is_proven = varies & (len(months) >= _FULL_YEAR)

    def prove(is_among: Mask, chance_of: Callable[[Indices], Floats]) -> None:
        tested, repeats = rows[is_among[rows]], laters[is_among[laters]]
        if not is_proven[repeats].all():
            telling = _volumes_beyond_chance(volumes[tested], volumes[repeats], chance_of(tested))
            is_proven[repeats] |= np.isin(volumes[repeats], telling)

    # Rows with a bid seldom agree by chance, and would hide that the others do.
    for is_among in (varies & has_bid, varies & ~has_bid):
        prove(is_among, partial(_chance_of_months, others, months))
    prove(has_bid, partial(_chance_of_bids, volumes, bids))
    is_kept = is_proven[laters]
    unproven = float(volumes[laters[~is_kept & varies[laters]]].sum())
    return SharedFigures(firsts[is_kept], laters[is_kept], unproven)


def _repeats(keys: Hashes, rows: Indices) -> tuple[Indices, Indices]:
    _, first_places, key_of = np.unique(keys[rows], return_index=True, return_inverse=True)
    firsts = rows[first_places[key_of]]
    return firsts[firsts != rows], rows[firsts != rows]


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


def _volumes_beyond_chance(volumes: Floats, repeated: Floats, chances: Floats) -> Floats:
    """Those at which rows repeat far more often than by chance, if they do in the file as a whole.

    `chances` are those that two unrelated rows agree, at each distinct volume.
    """
    levels, sizes = np.unique(volumes, return_counts=True)
    expected = np.minimum(chances * sizes / 2, 1) * (sizes - 1)
    found = np.bincount(np.searchsorted(levels, repeated), minlength=len(levels))
    is_in_file = levels @ found > _OVER_CHANCE * (levels @ expected)
    return levels[is_in_file & (found > _OVER_CHANCE * expected)]


def _chance_of_bids(volumes: Floats, bids: list[Floats], rows: Indices) -> Floats:
    """As between rows of unequal volume. One price in cents repeats often among hundreds."""
    levels, prices = volumes[rows], [column[rows] for column in bids]
    n_unequal = len(rows) * (len(rows) - 1) / 2 - _n_pairs([levels]).sum()
    n_matching = _n_pairs(prices).sum() - _n_pairs([levels, *prices]).sum()
    return np.array(n_matching / n_unequal if n_unequal else 1.0)


def _chance_of_months(others: list[Floats], months: list[Floats], rows: Indices) -> Floats:
    """From the rows that agree in every second month alone, which are no variants.

    `others` are the volumes, and then the further figures in which variants agree.
    """
    others, months = ([column[rows] for column in each] for each in (others, months))
    _, level_of = np.unique(others[0], return_inverse=True)

    def n_pairs(columns: list[Floats]) -> Floats:
        return np.bincount(level_of, _n_pairs(columns)).astype(float)

    n_equal = n_pairs([*others, *months])
    n_alike, n_all = n_pairs(others) - n_equal, n_pairs(others[:1]) - n_equal
    chance = _rate(n_alike, n_all)
    for half in (months[::2], months[1::2]):
        chance *= _rate(n_pairs([*others, *half]) - n_equal, n_alike)
    return chance * _DEPENDENCE


def _rate(n_found: Floats, n_tried: Floats) -> Floats:
    """At each volume. Where few pairs were tried, it leans on the rate at the other volumes."""
    weights = 1 / (n_tried + _USUAL_PAIRS)  # so that the crowded low volumes do not decide it
    usual = (weights @ n_found) / (weights @ n_tried) if n_tried.any() else 0.0
    return (n_found + _USUAL_PAIRS * usual) / (n_tried + _USUAL_PAIRS)


def _n_pairs(columns: list[Floats]) -> Floats:
    """Each row's half of the pairs in which it agrees with another row."""
    _, places, sizes = np.unique(_hashed(columns), return_inverse=True, return_counts=True)
    return (sizes[places] - 1) / 2
