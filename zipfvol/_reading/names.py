"""What known tools call their columns, and what their figures need a warning for."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

# Parts of a JSON path that hold another engine's or another period's figures.
_SIDE_BLOCKS = re.compile(r"bing|clickstream|normalized|serp|^monthly_searches")


@lru_cache(maxsize=4096)
def plain(name: str) -> str:
    """A header without case, accents, punctuation, a bracketed remark or its JSON path."""
    name = name.strip()[:200]  # no header is longer, and the patterns below are not linear
    if re.fullmatch(r"\w+(\.\w+)+", name):
        *parents, leaf = name.split(".")
        if any(_SIDE_BLOCKS.search(parent) for parent in parents):
            return ""
        name = leaf if re.search(r"keyword|metric|data|info", name, re.IGNORECASE) else name
    name = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", re.sub(r"(?<=.)[(\[].*[)\]]$", "", name))
    letters = unicodedata.normalize("NFKD", name.casefold())
    letters = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+|#", letters))


def _names(text: str) -> tuple[str, ...]:
    return tuple(plain(name) for name in text.split(","))


# Best first, where a file has several.
KEYWORD = _names(
    """keyword, keywords, keyword text, search term, search query, query, queries, top queries,
    phrase, keyphrase, term, text, palabra clave, palabras clave, mot clé, mots clés, suchbegriff,
    palavra-chave, parola chiave, zoekwoord, słowo kluczowe, anahtar kelime, ключевое слово,
    キーワード, 关键字, формулировка, запросы со словами, фраза, запрос,
    requêtes les plus fréquentes, consultas principales, top consultas, principais consultas,
    häufigste suchanfragen, query più frequenti, популярные запросы"""
)
SEARCH_CONSOLE = _names(
    "top queries, requêtes les plus fréquentes, consultas principales, top consultas"
)
IMPRESSIONS = _names(
    "impressions, impresiones, impressões, impressionen, impressioni, vertoningen, показы, 表示回数"
)
WORDSTAT = _names("число запросов, показов в месяц")
RELATIVE = _names("relative volume, relative search volume, search interest, interest")
VOLUME = (
    *_names(
        """volume, volumes, search volume, search vol, vol, avg monthly searches, searches,
        average monthly searches, monthly searches, monthly volume, monthly search volume,
        specific monthly volume, avg search volume, promedio de búsquedas mensuales, volumen,
        volumen de búsqueda, recherches mensuelles moyennes, volume de recherche, suchvolumen,
        durchschnittl suchanfragen pro monat, média de pesquisas mensais, volume de busca,
        volume de pesquisa, media ricerche mensili, volume di ricerca, zoekvolume,
        gem maandelijkse zoekopdrachten, среднее число запросов в месяц, частотность,
        月間平均検索ボリューム, 検索ボリューム, 平均每月搜索量"""
    ),
    *IMPRESSIONS,
    *WORDSTAT,
    *RELATIVE,
)
MINIMUM = _names("min search volume, min monthly volume, min volume, volume min, min")
MAXIMUM = _names("max search volume, max monthly volume, max volume, volume max, max")
TALLY = _names("count, counts, n, n items, items, n keywords, frequency, freq, weight")
TOTAL = _names(
    "total, totals, grand total, subtotal, sum, all, gesamt, summe, totale, totaal, итого, всего"
)

_ROW_NUMBERS = _names("#, no, nr, id, row, rank, index, unnamed 0")
_OTHER_MEASURES = re.compile(
    r"cpc|difficulty|position|traffic|competition|results|bid|cost|ctr|clic|cliq|klick|kd|change"
    r"|global|^top keyword|^searches \w+ \d+|year"
)


def is_known(name: str) -> bool:
    return plain(name) in KEYWORD or plain(name) in VOLUME


def is_never_volume(name: str) -> bool:
    return plain(name) in (*_ROW_NUMBERS, "") or bool(_OTHER_MEASURES.search(plain(name)))


def cautions(header: list[str], volume_column: str, is_scaled: bool) -> list[str]:
    volume, names = plain(volume_column), {plain(name) for name in header}
    is_ranking = any("ranked_serp_element" in name for name in header) or bool(
        names & {"position", "current position"} and names & {"url", "current url"}
    )
    checks = {
        "Wordstat counts are nested: each includes all longer queries with the same words, so "
        "sums count searches many times. The first row is already the topic's total.": volume
        in WORDSTAT,
        "These are one site's impressions over the chosen period, as in Search Console, not the "
        "topic's searches. The estimate is of that site's impressions.": volume in IMPRESSIONS,
        "These volumes are relative, so a threshold of 1 means nothing. Scale them by a factor "
        "or by known keywords.": volume in RELATIVE and not is_scaled,
        "These are the keywords for which one site ranks, not one topic. The estimate is of all "
        "keywords like them.": is_ranking and volume not in IMPRESSIONS,
    }
    return [caution for caution, applies in checks.items() if applies]
