"""Each known source, on a made-up file in its layout."""

import csv
import io

import pytest

from tests.builders.files import LONG, LONG_SUM, read, search_console, table, workbook, zipped
from zipfvol import ZipfWarning, read_volumes
from zipfvol._reading.schema.sources import SOURCES

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

TOOL = ("keyword-tool", "searches a month", "queries", "copies")
SITE = ("search-console", "impressions", "queries", "parts")
# header, row, source, origin, unit, noun, repeats
LAYOUTS = [
    ("上位のクエリ,クリック数,表示回数", "{k},1,{v}", "Search Console", *SITE),
    ("query,clicks,impressions,position", "{k},1,{v},2", "Search Console", *SITE),
    (
        "Top queries,Last 7 days Clicks,Last 7 days Impressions,Previous 7 days Impressions",
        "{k},1,{v},7",
        "Search Console",
        *SITE,
    ),
    (
        "Top pages,Clicks,Impressions",
        "{k},1,{v}",
        "Search Console pages",
        "other",
        "impressions",
        "pages",
        "parts",
    ),
    ("Targeting,Customer Search Term,Impressions", "tea,{k},{v}", "Amazon Ads search terms", *SITE),
    ("Keyword,Search term,Impr.", "tea,{k},{v}", "Google Ads search terms", *SITE),
    (
        "Search Term,Total Unique Searches,Exits",
        "{k},{v},3",
        "Analytics site search",
        "query-log",
        "searches",
        "queries",
        "parts",
    ),
    ("Page,Pageviews,Entrances", "{k},{v},3", "page views", "other", "views", "pages", "parts"),
    (
        "URL,Traffic,Top keyword",
        "{k},{v},tea",
        "top pages",
        "other",
        "visits a month",
        "pages",
        "copies",
    ),
    ("Формулировка,Число запросов", "{k},{v}", "Wordstat", "other", None, "queries", "copies"),
    ("Keyword,Position,Search Volume", "{k},3,{v}", "a site's rankings", *TOOL),
    ("Keyword,Avg. monthly searches", "{k},{v}", "Keyword Planner", *TOOL),
    ("Keyword,Global volume,Volume,Parent Keyword", "{k},9,{v},x", "Ahrefs", *TOOL),
    ("Keyword,Search Volume,Paid Difficulty", "{k},{v},9", "Ubersuggest", *TOOL),
    ("Keyword,Volume,Keyword Difficulty,SERP Features", "{k},{v},9,Video", "Semrush", *TOOL),
    # Several tools, and people's own scripts, write these headers.
    ("Keyword,Volume,Keyword Difficulty", "{k},{v},9", "a keyword tool's list", *TOOL),
    ("Keyword,Average Searches,Competition Level", "{k},{v},LOW", "a keyword tool's list", *TOOL),
    ("Keyword,Specific Monthly Volume", "{k},{v}", "Moz", *TOOL),
    (
        "Keyword,Avg. Search Volume (Last Known Values),Avg. Search Volume (Last 3 months)",
        "{k},{v},9",
        "KWFinder",
        *TOOL,
    ),
    ("Keyword Phrase,Magnet IQ Score,Search Volume", "{k},9,{v}", "Helium 10", *TOOL),
    (
        "Keyword,Volume,a.example,a.example (pages)",
        "{k},{v},3,/a",
        "a comparison of sites' rankings",
        *TOOL,
    ),
    ("Keyword,Search vol.", "{k},{v}", "SE Ranking", *TOOL),
    ("単語数,キーワード,月間検索数", "2,{k},{v}", "Rakko", *TOOL),
    ("키워드,PC,합계", "{k},9,{v}", "Naver", *TOOL),
    ("Keywords,Average Searches,Google Searches", "{k},{v},9", "eRank", *TOOL),
    ("Keyword,Volume", "{k},{v}", "keyword list", "other", None, "queries", "copies"),
    ("Keyword,Interest", "{k},{v}", "relative volumes", "other", None, "queries", "copies"),
    (
        "Keyword,Impressions,Clicks",
        "{k},{v},1",
        "a site's impressions",
        "query-log",
        "impressions",
        "queries",
        "parts",
    ),
    ("query,count", "{k},{v}", "search log", "query-counts", None, "queries", "parts"),
    (
        "Modifier Type,Suggestion,Keyword,Search Volume",
        "how,{k},tea,{v}",
        "AnswerThePublic",
        "keyword-tool",
        "searches a month",
        "queries",
        "copies",
    ),
    ("path,hits", "{k},{v}", "page counts", "other", None, "pages", "parts"),
    ("word,frequency", "{k},{v}", "word counts", "other", None, "words", "parts"),
    ("package,downloads", "{k},{v}", "counts", "other", None, "items", "parts"),
]


@pytest.mark.parametrize("layout", LAYOUTS, ids=lambda layout: layout[2])
def test_a_source_is_known_by_its_header(layout):
    header, row, *facts, repeats = layout
    data = read(table(header, row, rows=[*LONG, ("Tea 1", 7)]))
    assert [data.files[0]["source"], data.origin, data.unit, data.noun] == facts
    assert (data.n_items, data.observed_volume) == (40, LONG_SUM + 7 * (repeats == "parts"))


def test_every_source_has_a_test():
    names = {source.name for source in SOURCES} | {"a keyword tool's list"}
    assert names == {layout[2] for layout in LAYOUTS}


@pytest.mark.parametrize(
    "header", ["Top queries,Clicks,Impressions,CTR,Position", "Hakusanat,Klikit,Näytöt,KS,Sija"]
)
@pytest.mark.parametrize("container", ["zip", "folder", "workbook"])
def test_a_search_console_download_is_read_whole(container, header, tmp_path):
    files = search_console(header)
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    sheets = {name: list(csv.reader(io.StringIO(text))) for name, text in files.items()}
    given = {"zip": zipped(files), "workbook": workbook(**sheets)}.get(container)
    for column, unit, total in ((None, "impressions", 900_000), (2, "clicks", 3000)):
        data = read_volumes(io.BytesIO(given) if given else tmp_path, volume_column=column)
        assert (data.origin, data.unit, data.total_volume) == ("search-console", unit, total)
        assert (data.keywords[0], data.files[0]["total_from"]) == ("tea 1", "the sum of '1.csv'")
        assert len(data.warnings) == 1


def test_a_search_console_table_alone_points_to_the_whole_download():
    with pytest.warns(ZipfWarning, match="whole download"):
        assert read(search_console()["4.csv"]).total_volume is None


def test_a_filter_on_queries_makes_the_total_incomparable():
    for label in ("Query", "Hakusana"):
        with pytest.warns(ZipfWarning, match=f"leaves out the withheld ones .'{label}: .tea'"):
            assert read(zipped(search_console(filters=f"{label},+tea"))).total_volume is None
    by_page = search_console(filters="Sivu,https://example.com/\nCountry,Chile")
    assert read(zipped(by_page)).total_volume == 900_000


def test_a_total_is_not_that_of_another_column_or_of_a_joined_list():
    download = zipped(search_console())
    assert read(download, volume_column="Position").total_volume is None
    with pytest.warns(ZipfWarning, match="not that of the merged list"):
        assert read_volumes([io.BytesIO(download), io.BytesIO(download)]).total_volume is None


@pytest.mark.parametrize(
    ("footer", "total"),
    [
        (f"Total: Search terms,{LONG_SUM}\nTotal: Other search terms,90\nTotal: Account,9e6", 90),
        (f"Gesamt: Suchbegriffe,{LONG_SUM}\nGesamt: Sonstige Suchbegriffe,90", 90),
        (f"Total: Search terms,{LONG_SUM}\nTotal: Other search terms,90\nA note", 90),
        (f"Total: Filtered search terms,{LONG_SUM}\nTotal: Other search terms,90", None),
        (f"Total: Search terms,{LONG_SUM + 5}\nTotal: Other search terms,90", None),
    ],
)
def test_the_total_of_an_ads_report(footer, total):
    data = read(table("Search term,Impr.", rows=LONG, after=footer))
    assert (data.observed_volume, data.total_volume) == (LONG_SUM, total and LONG_SUM + total)
    assert any("was not used" in warning for warning in data.warnings) == (total is None)


def test_ads_totals_are_found_in_whichever_column_comes_first():
    footer = f"Total: Search terms, --,{LONG_SUM}\nTotal: Other search terms, --,90\n"
    data = read(table("Campaign,Search term,Impr.", "c,{k},{v}", rows=LONG, after=footer))
    assert (data.observed_volume, data.total_volume) == (LONG_SUM, LONG_SUM + 90)


def test_the_total_of_an_analytics_report():
    after = "(other),500000\n,900000\n\nDay Index,Total Unique Searches\n1/1/24,900000\n"
    data = read(
        table("Search Term,Total Unique Searches", before="# Shop\n\n", rows=LONG, after=after)
    )
    assert (data.observed_volume, data.total_volume) == (LONG_SUM, 900_000)
    assert data.dropped == {"empty row": 1, "another table": 2, "remainder row": 1, "total row": 1}


def test_repeats_of_an_unknown_source_go_by_a_date_column_or_else_warn():
    rows = [*LONG, ("tea 1", 7)]
    by_day = read(table("thing,day,amount", "{k},2026-01-0{i},{v}", rows=rows), volume_column=3)
    assert (by_day.observed_volume, by_day.warnings) == (LONG_SUM + 7, ())
    text = table("thing,amount", rows=rows)
    with pytest.warns(ZipfWarning, match="set the repeats option to 'add'"):
        assert read(text, volume_column=2).observed_volume == LONG_SUM
    for repeats, volume in (("add", LONG_SUM + 7), ("largest", LONG_SUM)):
        data = read(text, volume_column=2, repeats=repeats)
        assert (data.observed_volume, data.warnings) == (volume, ())
