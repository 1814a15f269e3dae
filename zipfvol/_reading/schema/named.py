"""The columns that the user named for groups, for a filter and for prices."""

from __future__ import annotations

from ..options import Column, Options
from . import names
from .columns import Columns
from .roles import Role

_CURRENCY = names.names("currency, currency code, moneda, moeda, währung, devise, valuta, валюта")


def named_roles(columns: Columns, options: Options) -> dict[Role, tuple[int, ...]]:
    roles = {
        Role.GROUP: () if options.by is None else (columns.chosen(options.by, "grouping"),),
        Role.FILTER: tuple(columns.chosen(each, "filter") for each in options.where),
    }
    if options.price is None:
        return roles
    price, header = _price(columns, options.price), columns.header
    twins = [at for at in _namesakes(columns, header[price]) if at != price]
    other_bid = twins if len(twins) == 1 and names.is_bid(header[price]) else []
    currency = [at for at in [names.first_named(header, _CURRENCY)] if at is not None]
    return roles | {Role.PRICE: (price, *other_bid), Role.CURRENCY: (price, *currency)}


def _price(columns: Columns, wanted: Column) -> int:
    """ "CPC" will do for "CPC (USD)"."""
    try:
        return columns.chosen(wanted, "price")
    except ValueError:
        is_bare = "(" not in str(wanted)  # or it asks for another currency or another bid
        if not (is_bare and (alike := _namesakes(columns, str(wanted)))):
            raise
    if len(alike) > 1:
        raise ValueError(f"The prices could be {columns.listed(alike)}. Name one of them in full.")
    return alike[0]


def _namesakes(columns: Columns, name: str) -> list[int]:
    """Those that differ at most in a remark in brackets."""
    plain = names.plain(name)
    return [at for at, each in enumerate(columns.header) if plain and names.plain(each) == plain]
