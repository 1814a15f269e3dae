"""The table of known sources. A new tool or language is one entry here."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from .names import names, plain


@dataclass(frozen=True)
class Source:
    """A header is this source's if it has one of `items`, of `volumes` and of any `marks`."""

    name: str
    items: tuple[str, ...]  # best first, as are the volumes
    volumes: tuple[str, ...]
    marks: tuple[str, ...] = ()
    noun: str = "queries"
    unit: str | None = None
    origin: str | None = None  # None leaves it to the values
    # An item's several rows are copies of one figure, or parts of a sum. None is unknown.
    repeats: Literal["copies", "parts"] | None = None
    remainders: tuple[str, ...] = ("(other)",)  # labels of rows that lump other items together
    states_total: Literal["chart", "total row", "other row"] | None = None
    has_clicks: bool = False  # which add up like its volumes, and may be chosen instead
    is_generic: bool = False  # so that two columns with fitting names are an ambiguity
    caution: str | None = None


MONTHLY_SEARCHES = "searches a month"

KEYWORDS = names(
    """keyword, keywords, keyword text, keyword phrase, search term, search query, query, queries,
    phrase, keyphrase, term, text, kw, palabra clave, palabras clave, mot clé, mots clés,
    suchbegriff, palavra-chave, parola chiave, zoekwoord, słowo kluczowe, anahtar kelime,
    ключевое слово, キーワード, 关键字, 关键词, 키워드, 연관키워드, фраза, запрос"""
)
_PLANNER_VOLUMES = names(
    """avg monthly searches, average monthly searches, promedio de búsquedas mensuales,
    recherches mensuelles moyennes, durchschnittl suchanfragen pro monat,
    média de pesquisas mensais, media ricerche mensili, gem maandelijkse zoekopdrachten,
    среднее число запросов в месяц, 月間平均検索ボリューム, 平均每月搜索量"""
)
_VOLUMES = names(
    """volume, volumes, search volume, search vol, vol, searches, monthly searches, monthly volume,
    monthly search volume, specific monthly volume, avg search volume, volumen, volumen de búsqueda,
    volume de recherche, suchvolumen, volume de busca, volume de pesquisa, volume di ricerca,
    zoekvolume, частотность, 検索ボリューム, 搜索量, 검색량"""
)
IMPRESSIONS = names(
    """impressions, impresiones, impressões, impressionen, impressioni, vertoningen, wyświetlenia,
    показы, 表示回数, 展示, 展示次数, 曝光, 노출, 노출수, छापें"""
)
CLICKS = names(
    "clicks, clics, cliques, klicks, clic, klikken, kliknięcia, клики, Kлики, クリック数, "
    "点击次数, 點擊, 클릭수, क्लिक की संख्या"
)
_SEARCH_TERMS = names(
    """search term, search terms, término de búsqueda, terme de recherche, suchbegriff,
    termo de pesquisa, termine di ricerca, zoekterm, поисковый запрос, 検索語句"""
)
_PAGES = names(
    """page, page path, page path and screen class, page title and screen class, page title,
    page title and screen name, landing page, url, path, article, top pages, pages, página, seite"""
)
_VIEWS = names("views, pageviews, page views, screen page views, vistas, vues, aufrufe")
_COUNTS = names("count, counts, frequency, freq, occurrences, hits, requests, downloads, visits")
_OVERFLOW = ("(other)", "(not set)", "(not provided)", "(otros)", "(autres)", "(andere)")
_ONE_SITE = (
    "These are one site's {measure} over the chosen period, not the topic's searches. The "
    "estimate is of that site's {measure}."
)


def _keyword_tool(
    name: str, volumes: tuple[str, ...], marks: str = "", caution: str | None = None
) -> Source:
    return Source(
        name,
        KEYWORDS,
        volumes,
        names(marks) if marks else (),
        unit=MONTHLY_SEARCHES,
        origin="keyword-tool",
        repeats="copies",
        caution=caution,
    )


def _search_console(items: str, marks: str = "") -> Source:
    return Source(
        "Search Console",
        names(items),
        IMPRESSIONS,
        names(marks) if marks else (),
        unit="impressions",
        origin="search-console",
        repeats="parts",
        states_total="chart",
        has_clicks=True,
        caution=_ONE_SITE,
    )


SEARCH_CONSOLE = _search_console(
    """top queries, requêtes les plus fréquentes, consultas principales, top consultas,
    principais consultas, häufigste suchanfragen, query più frequenti, популярные запросы,
    上位のクエリ, 热门查询, 熱門查詢項目, शीर्ष क्वेरी"""
)
SEARCH_CONSOLE_PAGES = Source(
    "Search Console pages",
    _PAGES,
    IMPRESSIONS,
    noun="pages",
    unit="impressions",
    origin="other",
    repeats="parts",
    has_clicks=True,
)
COUNTS = Source(
    "counts",
    names("item, name, key, host, domain, tag, package, label"),
    _COUNTS,
    noun="items",
    repeats="parts",
    is_generic=True,
)
RELATIVE = Source(
    "relative volumes",
    KEYWORDS,
    names("relative volume, relative search volume, search interest, interest"),
    repeats="copies",
    caution="These volumes are relative, so a threshold of 1 means nothing. Scale them by a "
    "factor or by known keywords.",
)
UNKNOWN = Source("unknown", (), (), noun="items", is_generic=True)

# The first that fits is taken, so the specific come before the generic.
SOURCES = (
    SEARCH_CONSOLE,
    _search_console("query, queries, keys", marks="position, average position"),
    SEARCH_CONSOLE_PAGES,
    Source(
        "Google Ads search terms",
        _SEARCH_TERMS,
        (*names("impr"), *IMPRESSIONS),
        unit="impressions",
        origin="search-console",  # it too withholds the rare terms
        repeats="parts",
        states_total="other row",
        has_clicks=True,
        caution="These are one account's ad {measure} over the chosen period, not the topic's "
        "searches. The estimate is of that account's {measure}.",
    ),
    Source(
        "Analytics site search",
        _SEARCH_TERMS,
        names("total unique searches, unique searches, event count"),
        unit="searches",
        origin="query-log",
        repeats="parts",
        remainders=_OVERFLOW,
        states_total="total row",
    ),
    Source(
        "page views",
        _PAGES,
        _VIEWS,
        noun="pages",
        unit="views",
        origin="other",
        repeats="parts",
        remainders=_OVERFLOW,
        states_total="total row",
    ),
    Source(
        "top pages",
        _PAGES,
        names("traffic, current traffic, organic traffic"),
        names("top keyword, current top keyword, referring domains, number of keywords"),
        noun="pages",
        unit="visits a month",
        origin="other",
        repeats="copies",
    ),
    Source(
        "Wordstat",
        (*names("формулировка, запросы со словами"), *KEYWORDS),
        names("число запросов, показов в месяц"),
        repeats="copies",
        caution="Wordstat counts are nested: each includes all longer queries with the same "
        "words, so sums count searches many times. The first row is already the topic's total.",
    ),
    _keyword_tool(
        "a site's rankings",
        _VOLUMES,
        "position, current position, previous position, ranked serp element",
        "These are the keywords for which one site ranks, not one topic. The estimate is of all "
        "keywords like them.",
    ),
    _keyword_tool("Keyword Planner", _PLANNER_VOLUMES),
    _keyword_tool("Ahrefs", _VOLUMES, "parent keyword, parent topic, global volume"),
    _keyword_tool("Ubersuggest", _VOLUMES, "seo difficulty, paid difficulty"),
    _keyword_tool("Semrush", _VOLUMES, "competitive density, keyword difficulty"),
    _keyword_tool("Moz", names("specific monthly volume")),
    _keyword_tool("KWFinder", names("avg search volume, sv")),
    _keyword_tool("Helium 10", _VOLUMES, "magnet iq score, cerebro iq score, competing products"),
    _keyword_tool("SE Ranking", names("search vol")),
    _keyword_tool("Rakko", names("月間検索数")),
    _keyword_tool("Naver", names("합계, 총 검색량")),
    _keyword_tool("eRank", names("average searches")),
    Source("keyword list", KEYWORDS, _VOLUMES, repeats="copies", is_generic=True),
    RELATIVE,
    Source(
        "a site's impressions",
        KEYWORDS,
        IMPRESSIONS,
        unit="impressions",
        origin="query-log",
        repeats="parts",
        has_clicks=True,
        caution=_ONE_SITE,
    ),
    Source(
        "search log",
        names("query, queries, search query, search term"),
        _COUNTS,
        unit="searches",
        origin="query-log",
        repeats="parts",
    ),
    Source("page counts", _PAGES, _COUNTS, noun="pages", repeats="parts", is_generic=True),
    Source(
        "word counts", names("word, words, token, lemma"), _COUNTS, noun="words", repeats="parts"
    ),
    COUNTS,
)

ITEM_NAMES = tuple(dict.fromkeys((*KEYWORDS, *(name for s in SOURCES for name in s.items))))
# Under an unknown header, these alone mark a volume. Traffic and event counts do not.
VOLUME_NAMES = frozenset(
    {name for source in SOURCES if not source.marks for name in source.volumes}
    - {"event count", *_COUNTS}
)
WEAK_VOLUME_NAMES = frozenset(_COUNTS)


def period_free(name: str) -> str:
    """Search Console's compare mode puts a period before each measure's name."""
    last_word = plain(name).rpartition(" ")[2]
    is_of_period = last_word in (*IMPRESSIONS, *CLICKS) and any(map(str.isdigit, name))
    return last_word if is_of_period else name


def identify(header: list[str]) -> Source | None:
    found = {plain(period_free(name)) for name in header}
    found |= {
        plain(name.partition(".")[0]) for name in header if "_" in name
    }  # a JSON block may be a mark
    for source in SOURCES:
        needed = (source.items, source.volumes, source.marks or found)
        if not any(found.isdisjoint(each) for each in needed):
            return source
    return None


def is_known(name: str) -> bool:
    return plain(name) in ITEM_NAMES or plain(name) in VOLUME_NAMES
