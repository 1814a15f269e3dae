"""Words that tables use, whichever tool made them. Those of one tool are in sources.py."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

# Parts of a JSON path that hold another engine's or another period's figures.
_SIDE_BLOCKS = re.compile(r"bing|clickstream|normalized|serp|^monthly_searches")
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
        name = leaf if re.search(r"keyword|metric|data|info", name, re.IGNORECASE) else name
    name = re.sub(r"(?<=.)[(\[（].*[)\]）]$|^# (?=\w)", "", name)
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID$)", " ", name)
    letters = unicodedata.normalize("NFKD", name.casefold())
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+|#", letters))


def names(text: str) -> tuple[str, ...]:
    return tuple(plain(name) for name in text.split(","))


MINIMUM = names("min search volume, min monthly volume, min volume, volume min, min")
MAXIMUM = names("max search volume, max monthly volume, max volume, volume max, max")
HISTOGRAM_COUNT = names("count, counts, n, n items, items, n keywords, frequency, freq, weight")
TOTAL = names(
    """total, totals, grand total, subtotal, sum, all, gesamt, gesamtergebnis, ergebnis, summe,
    totale, totaal, totalt, total general, total geral, razem, suma, celkem, toplam, итого, итог,
    всего, 合計, 総計, 合计, 总计, 小計, 小计, 합계, 총계"""
)
STATISTIC = names(
    """average, avg, mean, median, max, maximum, min, minimum, count, mittelwert, durchschnitt,
    anzahl, moyenne, promedio, media, среднее, 平均, 평균"""
)
# Columns by which one item's events are split over several rows.
SPLITS = names(
    """date, day, week, month, year, hour, period, country, region, location, device, fecha, mes,
    país, datum, monat, land, mois, pays, data, дата, месяц, страна"""
)

_ROW_NUMBERS = names("#, no, nr, row, unnamed 0, key, 순위")
_OTHER_MEASURES = re.compile(
    r"cpc|difficulty|position|traffic|competition|results|bid|cost|ctr|clic|cliq|klick|kd|change"
    r"|global|^top keyword|^searches \w+ \d+|year|score|popularity|rank|rating|price|percent"
    r"|\b(id|index|date|time|timestamp|ts|epoch|length|status|rate|word count)\b"
)
DATE = re.compile(r"\d{4}-\d\d(-\d\d([T ,].*)?)?|\d\d?[/.]\d\d?[/.](\d{4}|\d\d)|\d{4}/\d\d?/\d\d?")


def is_never_volume(name: str) -> bool:
    return plain(name) in (*_ROW_NUMBERS, *SPLITS, "") or bool(_OTHER_MEASURES.search(plain(name)))


def is_identifier(name: str) -> bool:
    return plain(name).rpartition(" ")[2] in ("id", "uuid", "guid")


def first_named(header: list[str], known: tuple[str, ...]) -> int | None:
    """The column with the earliest of the `known` names."""
    columns = {plain(name): at for at, name in reversed(list(enumerate(header)))}
    return next((columns[name] for name in known if name in columns), None)
