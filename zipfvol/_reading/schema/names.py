"""Words that tables use, whichever tool made them. Those of one tool are in sources.py."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from ..cells.dates import is_date

# Parts of a JSON path that hold another engine's or another period's figures.
_SIDE_BLOCKS = re.compile(r"bing|clickstream|normalized|serp|^monthly_searches")
# Parts of one that only say what kind of field its last part is.
_OWN_BLOCKS = re.compile(r"keyword|metric|data|info|view\.|^segments\.", re.IGNORECASE)
_MAX_NAME = 200  # no header is longer, and the patterns below are not linear


def plain(name: str) -> str:
    """A header without case, accents, punctuation, a bracketed remark or its JSON path."""
    return _plain(name[: 2 * _MAX_NAME].strip()[:_MAX_NAME])


@lru_cache(maxsize=2**16)
def _plain(name: str) -> str:
    if re.fullmatch(r"\w+(\.\w+)+", name):
        *parents, leaf = name.split(".")
        if any(_SIDE_BLOCKS.search(parent) for parent in parents):
            return ""
        name = leaf if _OWN_BLOCKS.search(name) else name
    name = re.sub(r"(?<=.)[(\[（].*[)\]）]$|^# (?=\w)", "", name)
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID$)", " ", name)
    letters = unicodedata.normalize("NFKD", name.casefold())
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+|#", letters))


def names(text: str) -> tuple[str, ...]:
    return tuple(plain(name) for name in text.split(","))


MINIMUM = names("min search volume, min monthly volume, min volume, volume min, min")
MAXIMUM = names("max search volume, max monthly volume, max volume, volume max, max")
# The first three can only count items, while the others may head a volume too.
HISTOGRAM_COUNT = names("n items, n keywords, vm, count, counts, n, items, frequency, freq, weight")
# Columns by which one item's events are split over several rows. Pages and bid keywords do so too.
TIMES = names(
    """date, day, week, month, year, hour, period, data date, start date, date hour, year month,
    fecha, día, mes, datum, monat, jour, mois, data, дата, день, месяц, 日付, 日期"""
)
SEGMENTS = names(
    """country, region, location, city, device, device category, search type, search appearance,
    campaign, campaign name, ad group, ad group name, match type, targeting, network, país,
    dispositivo, campaña, land, gerät, kampagne, pays, appareil, campagne, страна, устройство"""
)
# Best first, as a location may be a city.
COUNTRIES = names(
    """country code, country, país, land, pays, страна, database, market, geo, location code,
    location name, location"""
)
ANONYMISED = names("is anonymized query")

_ROW_NUMBERS = names("#, no, nr, row, unnamed 0, key, 순위")
# Amounts that a user may well choose, though they are not what a list is usually sized by.
_OTHER_AMOUNTS = re.compile(
    r"traffic|results|cost|clic|cliq|klick|global|^top keyword|^searches \w+ \d+"
)
_NO_AMOUNTS = re.compile(
    r"cpc|difficulty|position|competition|bid|ctr|kd|change|year|rank|price|percent"
    r"|\b(id|index|date|time|timestamp|ts|epoch|length|status|rate|word count)\b"
)
_SCORES = re.compile(r"score|popularity|rating")
_RANKS = re.compile(r"\b(rank|ranking|position)\b")
_RANKS_BY_SIZE = re.compile(r"\b(rank|ranking|rang|rango)\b")  # a position is in search results
_BIDS = re.compile(r"\b(bid|cpc|cost per click)\b")
_COMPETITION = re.compile(r"competition[ _(]*index")
_MONTHLY_SEARCHES = re.compile(r"searches \w+ \d{4}")


def is_never_volume(name: str) -> bool:
    """Unless the user says so."""
    is_other = bool(_OTHER_AMOUNTS.search(plain(name))) or is_score(name)
    return is_other or is_no_amount(name) or not plain(name)


def is_no_amount(name: str) -> bool:
    """Whether a sum of the column would mean nothing."""
    is_listed = plain(name) in (*_ROW_NUMBERS, *TIMES, *SEGMENTS)
    return is_listed or bool(_NO_AMOUNTS.search(plain(name)))


def is_score(name: str) -> bool:
    return bool(_SCORES.search(plain(name)))


def is_rank(name: str) -> bool:
    return bool(_RANKS.search(plain(name)))


def may_rank_by_size(name: str) -> bool:
    return bool(_RANKS_BY_SIZE.search(plain(name)))


def is_row_number(name: str) -> bool:
    return plain(name) in _ROW_NUMBERS


def is_time(name: str) -> bool:
    return plain(name) in TIMES


def is_bid(name: str) -> bool:
    return bool(_BIDS.search(plain(name)))


def is_competition(name: str) -> bool:
    return bool(_COMPETITION.search(name.lower()))


def is_month(name: str) -> bool:
    return is_date(name) or bool(_MONTHLY_SEARCHES.fullmatch(plain(name)))


def is_identifier(name: str) -> bool:
    return plain(name).rpartition(" ")[2] in ("id", "uuid", "guid")


def first_named(header: list[str], known: tuple[str, ...]) -> int | None:
    """The column with the earliest of the `known` names."""
    columns = {plain(name): at for at, name in reversed(list(enumerate(header)))}
    return next((columns[name] for name in known if name in columns), None)
