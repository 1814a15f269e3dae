"""Totals above ascending thresholds, shared among groups so that none rises with the threshold."""

from __future__ import annotations

import numpy as np

from ..sample import Floats, sum_from_top

_N_ROUNDS = 30
_TRACE = 1e-9
_TINY = 1e-300


def shared_out(totals: Floats, guesses: Floats, sizes: Floats) -> Floats:
    """Groups are on the first axis of `guesses` and `sizes`, and thresholds on the last of all.

    Medians do not add up. So each band between two thresholds is shared in proportion to the
    guesses, which are raked to keep the groups' proportions at the lowest threshold. Where no
    guess has anything in a band, it goes by the `sizes`.
    """
    wanted = _bands(totals)
    bands = _bands(guesses) + _TRACE * (_bands(sizes) + _TRACE)
    proportions = bands.sum(axis=-1, keepdims=True)
    for _ in range(_N_ROUNDS):
        bands = bands * proportions / bands.sum(axis=-1, keepdims=True).clip(_TINY)
        bands = bands / bands.sum(axis=0).clip(_TINY) * wanted
    return sum_from_top(bands)


def _bands(totals: Floats) -> Floats:
    return (-np.diff(totals, append=0)).clip(0)
