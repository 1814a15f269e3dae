"""The sum of volume times price over all items, from their volume and the listed items' prices.

Prices change with volume, in a way that differs between topics, so no trend is continued. Whatever
has no price gets that of the lower half of the listed items, which are the most like it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..sample import Floats, GroupRows

Mask = NDArray[np.bool_]

# The sd of the log price of smaller items around that of the lower half, beyond chance. It is 0.3
# within 13 real exports. Its variance is assumed to grow by as much with each e-fold of depth.
_DRIFT = 0.3
_BORROWED_PRICES = 3  # so that one or two zeros do not make a whole group worth nothing
_TINY = 1e-100


@dataclass(frozen=True)
class ListedPrices:
    """For each group. The first three are of its listed items from one threshold up."""

    value: Floats  # volume times price, of those that have one
    volume: Floats  # of them all
    blank_volume: Floats
    low_half_price: Floats
    low_half_blank_share: Floats
    least_high_price: Floats  # from which an upper bound starts, as all those prices may be 0
    log_error: Floats  # of `low_half_price`, as the price of the other items


def listed_prices(rows: GroupRows, thresholds: Iterable[float]) -> Iterator[ListedPrices]:
    """At each threshold. A group with few prices leans on those of all the groups."""
    assert rows.prices is not None
    has_price, prices = ~np.isnan(rows.prices), np.nan_to_num(rows.prices)
    is_low = _is_in_lower_half(rows, has_price)

    def total(terms: Floats, among: Mask) -> Floats:
        return np.bincount(rows.groups, rows.counts * terms * among, len(rows.names)).astype(float)

    mean, variance = _mean_and_variance(prices, rows.counts * has_price)
    volumes = rows.volumes / rows.volumes.max()  # so that their squares stay finite
    low_volume = total(volumes, is_low)
    n_effective = np.maximum(low_volume**2 / total(volumes**2, is_low).clip(_TINY), 1)
    low_value = total(volumes * prices, is_low)
    own, of_all = low_value / low_volume.clip(_TINY), low_value.sum() / low_volume.sum()
    weight = (low_volume > 0) * n_effective / (n_effective + _BORROWED_PRICES)
    price = weight * own + (1 - weight) * of_all
    by_chance = np.log1p(variance / max(mean**2, _TINY) / n_effective)

    is_small = _is_in_lower_half(rows, np.ones_like(has_price))
    blank_share = total(volumes, is_small & ~has_price) / total(volumes, is_small).clip(_TINY)
    for threshold in thresholds:
        is_above = rows.volumes >= threshold
        depth = max(np.log(rows.item_volumes.min() / threshold), 1)
        yield ListedPrices(
            value=total(rows.volumes * prices, is_above),
            volume=total(rows.volumes, is_above),
            blank_volume=total(rows.volumes, is_above & ~has_price),
            low_half_price=price,
            low_half_blank_share=blank_share,
            least_high_price=np.maximum(price, mean / n_effective),
            log_error=np.sqrt(by_chance + depth * _DRIFT**2),
        )


def _mean_and_variance(values: Floats, weights: Floats) -> tuple[float, float]:
    mean = np.average(values, weights=weights)
    return float(mean), float(np.average((values - mean) ** 2, weights=weights))


def _is_in_lower_half(rows: GroupRows, among: Mask) -> Mask:
    """Of its group, by number. Items with equal volumes are never split."""
    order = np.lexsort((rows.volumes, rows.groups))
    counts, groups = (rows.counts * among)[order], rows.groups[order]
    sizes = np.bincount(groups, counts, len(rows.names))
    below = counts.cumsum() - counts - (sizes.cumsum() - sizes)[groups]
    medians = np.zeros(len(sizes))
    np.maximum.at(medians, groups, rows.volumes[order] * (counts > 0) * (below < sizes[groups] / 2))
    return among & (rows.volumes <= medians[rows.groups])


@np.errstate(all="ignore")
def values_of(
    prices: ListedPrices, held: Floats, volumes: Floats, z: float
) -> tuple[Floats, Floats]:
    """The estimate and its bounds, shape (3, groups); and the part that the list's prices give.

    `volumes` has the estimate and bounds of all items, and `held` is the listed ones' volume. That
    allows for rounding, so it need not be their sum. `z` is the upper bound's normal score.
    """
    unlisted, least, most = np.maximum(volumes - held, 0)
    # Below the held volume, a figure has only its share of the listed items.
    of_middle, of_low, of_high = np.minimum(volumes, held) / prices.volume.clip(_TINY)
    known = prices.value * of_middle
    unpriced = unlisted + prices.blank_volume * of_middle
    estimate = known + unpriced * prices.low_half_price

    # The errors of the volume and of its price are independent, and add in quadrature on logs.
    of_price = z * prices.log_error
    fall = np.hypot(np.log((unlisted + _TINY) / (least + _TINY)), of_price)
    paid = unlisted * (1 - prices.low_half_blank_share)  # a blank may mean that nobody bids
    low = prices.value * of_low + paid * prices.low_half_price * np.exp(-fall)

    most_unpriced = most + prices.blank_volume * of_high
    rise = np.log((most_unpriced + _TINY) / (unpriced + _TINY))
    dearer = np.exp(np.hypot(rise, of_price) - rise)
    high = prices.value * of_high + most_unpriced * prices.least_high_price * dearer
    # Rounding can err upwards as far as downwards, and that volume has the listed prices.
    high = np.fmax(high, known * np.minimum(of_middle / of_low, volumes[2] / held))
    return np.array([estimate, np.fmin(low, estimate), np.fmax(high, estimate)]), known
