"""The table of known sources. A new tool or language is one entry here."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from ..._notices import Notice, as_notice
from .names import ANONYMISED, names, plain


@dataclass(frozen=True)
class Source:
    """A header is this source's if it has one of `items`, of `volumes` and of any `marks`."""

    name: str
    items: tuple[str, ...]  # best first, as are the volumes
    volumes: tuple[str, ...]
    marks: tuple[str, ...] = ()
    # Where other tools write such a header too, the tool is named only beside one of these.
    signs: tuple[str, ...] = ()
    noun: str = "queries"
    unit: str | None = None
    origin: str | None = None  # None leaves it to the values
    # An item's several rows are copies of one figure, or parts of a sum. None is unknown.
    repeats: Literal["copies", "parts"] | None = None
    states_total: Literal["chart", "total row", "other row", "anonymised rows"] | None = None
    total_advice: str | None = None  # where to get the total, if the file lacks it
    has_clicks: bool = False  # which add up like its volumes, and may be chosen instead
    suggests: bool = False  # keywords, and so does not rank all those of a topic
    is_generic: bool = False  # so that two columns with fitting names are an ambiguity
    population: str | None = None  # what its lists are part of, unless that is a topic
    warning: str | None = None


MONTHLY_SEARCHES = "searches a month"

QUERY = names("query, consulta, requête, suchanfrage, クエリ, 查询, 查詢, запрос")
_QUERIES = (*names("query, queries"), *QUERY)
_KEYWORDS = names(
    """keyword, keywords, keyword text, keyword phrase, search term, search query, query, queries,
    phrase, keyphrase, term, text, kw, palabra clave, palabras clave, mot clé, mots clés,
    suchbegriff, palavra-chave, parola chiave, zoekwoord, słowo kluczowe, anahtar kelime,
    ключевое слово, キーワード, 关键字, 关键词, 키워드, 연관키워드, фраза, запрос"""
)
KEYWORDS = tuple(dict.fromkeys((*_KEYWORDS, *_QUERIES, "suggestion")))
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
    "clicks, url clicks, clics, cliques, klicks, clic, klikken, kliknięcia, клики, Kлики, "
    "クリック数, 点击次数, 點擊, 클릭수, क्लिक की संख्या"
)
_SEARCH_TERMS = names(
    """search term, search terms, término de búsqueda, terme de recherche, suchbegriff,
    termo de pesquisa, termine di ricerca, zoekterm, поисковый запрос, 検索語句"""
)
_AMAZON_TERMS = names(
    """customer search term, matched product, suchbegriff eines kunden, kundensuchbegriff,
    término de búsqueda de cliente, terme de recherche client,
    カスタマーの検索キーワード, 客户搜索词"""
)
# What people typed. Beside it, a keyword is what was bid on.
_TYPED = (*_AMAZON_TERMS, *_SEARCH_TERMS, *names("search query"), *_QUERIES)
PAGES = names(
    """page, page path, page path and screen class, page title and screen class, page title,
    page title and screen name, landing page, url, path, article, top pages, pages, página, seite,
    page url, page location, landing page + query string, страница, ページ, 网页"""
)
_VIEWS = names("views, pageviews, page views, screen page views, vistas, vues, aufrufe")
_COUNTS = names(
    "count, counts, frequency, freq, occurrences, hits, requests, downloads, visits, doc count"
)
_EVENT_COUNTS = names(
    """event count, número de eventos, nombre d'événements, ereignisanzahl, contagem de eventos,
    conteggio eventi, количество событий, イベント数"""
)
_EVENTS = re.compile(
    r"\b(impr|impressions|clicks|views|pageviews|events|sessions|visits|count|hits|downloads"
    r"|(total|unique|number of) searches)$"
)
_SEARCHES = re.compile(r"((total|unique|number of|num|n) )*searches|search(es)? (count|frequency)")
# Yandex counts the longer queries in this, and a tool may give exact counts beside it.
NESTED_VOLUMES = names("базовая частота")
_ONE_SITE = (
    "These are one site's {measure} over the chosen period, not the topic's searches. The "
    "estimate is of that site's {measure}."
)
_ONE_ACCOUNT = (
    "These are one account's ad {measure} over the chosen period, not the topic's searches. The "
    "estimate is of that account's {measure}."
)
COVERAGE_ADVICE = "To allow for that, set {coverage}."
SEVERAL_SITES = "several sites"  # stands for the columns that are named after them
_SOME_TOOL = "a keyword tool's list"
_SITE_QUERIES, _SITE_PAGES = "this site's queries", "this site's pages"


def _keyword_tool(name: str, volumes: tuple[str, ...], marks: str = "", signs: str = "") -> Source:
    return Source(
        name,
        KEYWORDS,
        volumes,
        names(marks) if marks else (),
        names(signs) if signs else (),
        unit=MONTHLY_SEARCHES,
        origin="keyword-tool",
        repeats="copies",
    )


def _search_console(items: tuple[str, ...], marks: tuple[str, ...], total_advice: str) -> Source:
    return Source(
        "Search Console",
        items,
        IMPRESSIONS,
        marks,
        unit="impressions",
        origin="search-console",
        repeats="parts",
        states_total="chart",
        total_advice=total_advice,
        has_clicks=True,
        population=_SITE_QUERIES,
        warning=_ONE_SITE,
    )


def _ad_account(name: str, items: tuple[str, ...], marks: str = "") -> Source:
    return Source(
        name,
        items,
        (*names("impr"), *IMPRESSIONS),
        names(marks) if marks else (),
        unit="impressions",
        origin="search-console",  # these reports too leave out the rare terms
        repeats="parts",
        states_total="other row",
        has_clicks=True,
        population="this account's search terms",
        warning=_ONE_ACCOUNT,
    )


SEARCH_CONSOLE = _search_console(
    names(
        """top queries, requêtes les plus fréquentes, consultas principales, top consultas,
        principais consultas, häufigste suchanfragen, query più frequenti, популярные запросы,
        上位のクエリ, 热门查询, 熱門查詢項目, शीर्ष क्वेरी"""
    ),
    marks=(),
    total_advice="This table does not state the site's total, but Search Console's whole download "
    "does. Give the zip, its folder or the workbook for the exact figure.",
)
# The API and Looker Studio have no download.
_SEARCH_CONSOLE_API = _search_console(
    _QUERIES,
    marks=(*names("position, average position, avg position, keys, url clicks"), *PAGES),
    total_advice=Notice(
        "These rows do not state the site's total. The same report without its column of queries "
        "does.",
        "Give that figure with {total_volume}.",
    ),
)
_SEARCH_CONSOLE_BULK = replace(
    _SEARCH_CONSOLE_API,
    marks=(*ANONYMISED, *names("data date, sum position, sum top position")),
    states_total="anonymised rows",
    total_advice=Notice(
        "This export has no anonymised rows, which complete the site's total.",
        "Export them too, or give the total with {total_volume}.",
    ),
)
SEARCH_CONSOLE_PAGES = Source(
    "Search Console pages",
    PAGES,
    IMPRESSIONS,
    noun="pages",
    unit="impressions",
    origin="other",
    repeats="parts",
    has_clicks=True,
    population=_SITE_PAGES,
    warning=_ONE_SITE,
)
COUNTS = Source(
    "counts",
    names("item, name, key, host, domain, tag, package, label"),
    _COUNTS,
    noun="items",
    repeats="parts",
    is_generic=True,
)
SEARCH_LOG = Source(
    "search log",
    names("query, queries, search query, search term"),
    _COUNTS,
    origin="query-counts",
    repeats="parts",
)
RELATIVE = Source(
    "relative volumes",
    KEYWORDS,
    names("relative volume, relative search volume, search interest, interest"),
    repeats="copies",
    warning=Notice(
        "These volumes are relative, so a threshold of 1 means nothing.",
        "To make them absolute, use {factor} or {known}.",
    ),
)
WORDSTAT = Source(
    "Wordstat",
    (*names("формулировка, запросы со словами"), *KEYWORDS),
    names("число запросов, показов в месяц"),
    repeats="copies",
)
_RANKINGS = replace(
    _keyword_tool(
        "a site's rankings",
        _VOLUMES,
        "position, current position, previous position, ranked serp element",
    ),
    population="the keywords that this site ranks for",
    warning="These are the keywords for which one site ranks, not one topic. If the export holds "
    "only those with the most traffic, it misses large keywords for which the site ranks low, and "
    "the estimate is too low.",
)
_KEYWORD_GAP = replace(
    _keyword_tool("a comparison of sites' rankings", _VOLUMES, SEVERAL_SITES),
    population="keywords like those in this comparison of sites",
    warning=Notice(
        "A comparison of sites' rankings holds only the keywords that passed its filter, such as "
        "those for which every site ranks. So it has gaps at every volume, and the estimate is "
        "likely too low for a topic.",
        COVERAGE_ADVICE,
    ),
)
PLANNER = replace(_keyword_tool("Keyword Planner", _PLANNER_VOLUMES), suggests=True)
CHART = Source("Search Console chart", (), (), noun="days")
UNKNOWN = Source("unknown", (), (), noun="items", is_generic=True)

# The first that fits is taken, so the specific come before the generic.
SOURCES = (
    SEARCH_CONSOLE,
    _SEARCH_CONSOLE_BULK,
    _SEARCH_CONSOLE_API,
    SEARCH_CONSOLE_PAGES,
    _ad_account("Amazon Ads search terms", _AMAZON_TERMS),
    _ad_account("Amazon Ads search terms", _SEARCH_TERMS, "targeting, portfolio name"),
    _ad_account("Google Ads search terms", _SEARCH_TERMS),
    Source(
        "Analytics site search",
        _SEARCH_TERMS,
        (*names("total unique searches, unique searches"), *_EVENT_COUNTS),
        unit="searches",
        origin="query-log",
        repeats="parts",
        states_total="total row",
        population="the queries of this site's own search",
    ),
    Source(
        "page views",
        PAGES,
        _VIEWS,
        noun="pages",
        unit="views",
        origin="other",
        repeats="parts",
        states_total="total row",
        population=_SITE_PAGES,
    ),
    Source(
        "top pages",
        PAGES,
        names("traffic, current traffic, organic traffic"),
        names("top keyword, current top keyword, referring domains, number of keywords"),
        noun="pages",
        unit="visits a month",
        origin="other",
        repeats="copies",
    ),
    WORDSTAT,
    _KEYWORD_GAP,
    _RANKINGS,
    PLANNER,
    _keyword_tool(
        "Ahrefs",
        _VOLUMES,
        "parent keyword, parent topic, global volume",
        signs="parent keyword, parent topic, traffic potential, cps",
    ),
    replace(
        _keyword_tool(
            "Ubersuggest", _VOLUMES, "seo difficulty, paid difficulty", "paid difficulty"
        ),
        suggests=True,
    ),
    replace(
        _keyword_tool("AnswerThePublic", _VOLUMES, "modifier type, modifier"),
        items=names("suggestion"),
        suggests=True,
    ),
    _keyword_tool(
        "Semrush",
        _VOLUMES,
        "competitive density, keyword difficulty",
        signs="competitive density, serp features, number of results",
    ),
    _keyword_tool("Moz", names("specific monthly volume")),
    _keyword_tool("KWFinder", names("avg search volume, sv"), signs="kw, last known values"),
    _keyword_tool(
        "Helium 10",
        _VOLUMES,
        "magnet iq score, cerebro iq score, competing products",
        signs="magnet iq score, cerebro iq score",
    ),
    _keyword_tool("SE Ranking", names("search vol")),
    _keyword_tool("Rakko", names("月間検索数"), signs="単語数, seo難易度"),
    _keyword_tool("Naver", names("합계, 총 검색량"), signs="pc, 모바일, 연관키워드"),
    _keyword_tool("eRank", names("average searches"), signs="google searches, etsy competition"),
    Source("keyword list", KEYWORDS, _VOLUMES, repeats="copies", is_generic=True),
    RELATIVE,
    # Bing and the ad tools call theirs an average position.
    replace(_SEARCH_CONSOLE_API, items=(*_TYPED, *KEYWORDS), marks=names("position")),
    Source(
        "a site's impressions",
        (*_TYPED, *KEYWORDS),
        IMPRESSIONS,
        unit="impressions",
        origin="query-log",
        repeats="parts",
        has_clicks=True,
        population=_SITE_QUERIES,
        warning=_ONE_SITE,
    ),
    SEARCH_LOG,
    Source("page counts", PAGES, _COUNTS, noun="pages", repeats="parts", is_generic=True),
    Source(
        "word counts", names("word, words, token, lemma"), _COUNTS, noun="words", repeats="parts"
    ),
    COUNTS,
)

_TOTAL_ADVICE = {as_notice(each.total_advice).finding for each in SOURCES if each.total_advice}
_OF_QUERIES = (*KEYWORDS, *(name for s in SOURCES if s.noun == "queries" for name in s.items))
ITEM_NAMES = tuple(dict.fromkeys((*_OF_QUERIES, *(n for s in SOURCES for n in s.items), "keys")))
EVENT_ITEM_NAMES = (*_TYPED, *ITEM_NAMES)
# These beat a page. The vaguer names may as well be of a page's text or tags.
QUERY_NAMES = frozenset(_OF_QUERIES) - {*names("text, term, phrase, keywords, suggestion")}
# Under an unknown header, these alone mark a volume. Traffic and event counts do not.
VOLUME_NAMES = frozenset(
    {name for source in SOURCES if not source.marks for name in source.volumes}
    - {*_EVENT_COUNTS, *_COUNTS}
)
WEAK_VOLUME_NAMES = frozenset(_COUNTS)


def bare_measure(name: str) -> str:
    """Without the period of Search Console's compare mode, or the "sum of" of a pivot table."""
    *qualifiers, last_word = plain(name).split() or [""]
    is_qualified = any(map(str.isdigit, name)) or " ".join(qualifiers) in ("total", "sum", "sum of")
    return last_word if is_qualified and last_word in (*IMPRESSIONS, *CLICKS) else name


def counts_events(name: str) -> bool:
    """Whether a column of this name adds up over an item's rows, whichever tool wrote it."""
    name = plain(bare_measure(name))
    return name in (*IMPRESSIONS, *CLICKS, *_VIEWS, *_COUNTS, *_EVENT_COUNTS) or bool(
        _EVENTS.search(name)
    )


def origin_by_name(source: Source, volume_name: str) -> str | None:
    """What the name of a column says one count of a query is. None leaves it open."""
    if source.noun != "queries":
        return None
    name = plain(volume_name)
    return "query-log" if _SEARCHES.fullmatch(name) else "query-counts" if name in _COUNTS else None


def is_a_named_tool(source: Source) -> bool:
    return source.origin == "keyword-tool" and source.name != _SOME_TOOL and not source.population


def is_item_name(name: str) -> bool:
    return plain(name) in ITEM_NAMES


def is_volume_name(name: str) -> bool:
    return plain(name) in VOLUME_NAMES or counts_events(name)


def identify(header: list[str], items: Collection[str] | None = None) -> Source | None:
    """`items` are the names of the columns that may hold the items: by default, all."""
    found = {plain(bare_measure(name)) for name in header}
    blocks = {plain(name.partition(".")[0]) for name in header if "_" in name}  # of a JSON path
    remarks = {plain(name.partition("(")[2]) for name in header}
    usable = found if items is None else set(map(plain, items))
    has_queries = not QUERY_NAMES.isdisjoint(usable)
    for source in SOURCES:
        if has_queries and source.noun != "queries" and not source.marks:
            continue
        is_marked = not (source.marks and (found | blocks).isdisjoint(source.marks))
        if is_marked and not (usable.isdisjoint(source.items) or found.isdisjoint(source.volumes)):
            is_shown = not source.signs or not (found | remarks).isdisjoint(source.signs)
            return source if is_shown else replace(source, name=_SOME_TOOL, suggests=False)
    return None


def unknown_source(item_name: str | None) -> Source:
    """The name of the item column may still say what the items are."""
    name = None if item_name is None else plain(item_name)
    noun = next((source.noun for source in SOURCES if name in source.items), "items")
    return replace(UNKNOWN, noun=noun)


def asks_for_total(warning: str) -> bool:
    """Whether all that it says is that the file lacks its total, and where to get it."""
    return as_notice(warning).finding in _TOTAL_ADVICE
