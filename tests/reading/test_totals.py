"""Total rows in any table, and what they say of the items that are not listed."""

import re
from datetime import date, timedelta

import pytest

from tests.builders.files import LONG, LONG_SUM, read, search_console, table, workbook, zipped
from zipfvol import ZipfWarning
from zipfvol._reading.cells.dates import is_date

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

DAYS = [date(2026, 1, 1) + timedelta(n) for n in range(7)]
SPELLINGS = [
    "%Y-%m-%d",
    "%d-%m-%Y",
    "%d-%b-%y",
    "%d.%m.%Y",
    "%m/%d/%y",
    "%b %d, %Y",
    "%Y年%m月%d日",
]


def download(labels, after="", **more):
    """With 700,000 impressions in its chart."""
    chart = "".join(f'"{label}",9,100000,0.01%,4\n' for label in labels)
    header = "Date,Clicks,Impressions,CTR,Position\n"
    return zipped(search_console() | {"1.csv": header + chart + after} | more)


@pytest.mark.parametrize("spelling", [*SPELLINGS, "%Y%m%d", "serial"])
def test_dates_that_a_spreadsheet_respelt_are_still_dates(spelling):
    serials = [(day - date(1899, 12, 30)).days for day in DAYS]
    labels = serials if spelling == "serial" else [day.strftime(spelling) for day in DAYS]
    assert read(download(labels)).total_volume == 700_000


@pytest.mark.parametrize("query", ["may 2026", "1 2 3", "10-20", "marriott 5 2026x", "5.11"])
def test_queries_that_resemble_dates_are_not(query):
    assert not is_date(query)


@pytest.mark.parametrize(
    "typed", [",63,700000,,", "Total,63,700000,,", "\nYhteensä,63,700000,,\nKeskiarvo,9,100000,,"]
)
def test_a_sum_typed_under_the_chart_is_not_a_day(typed):
    assert read(download(DAYS, typed)).total_volume == 700_000


def test_a_chart_with_rows_that_are_not_understood_gives_no_total():
    with pytest.warns(ZipfWarning, match="neither dates nor their sum"):
        assert read(download(DAYS, "Tuesday,9,31000,,")).total_volume is None


def test_a_table_by_day_and_page_is_no_chart():
    data = read(download(DAYS * 2))
    assert data.total_volume is None
    assert not any("zip" in warning for warning in data.warnings)


def test_notes_are_no_filter():
    notes = {"0.csv": "Topic,Remark\nOwner,Sales\nNext,June\nBudget,None\n"}
    assert read(download(DAYS, **notes)).total_volume == 700_000


def test_advice_fits_the_source():
    api = read(table("query,page,impressions", "{k},/a,{v}", rows=LONG))
    assert not any("zip" in warning for warning in api.warnings)
    assert any("total_volume option" in warning for warning in api.warnings)


@pytest.mark.parametrize(
    ("header", "row", "hidden"),
    [
        ("query,is_anonymized_query,impressions", "{k},false,{v}", ",true,900\nnull,TRUE,100"),
        ("data_date,query,impressions", "2026-01-01,{k},{v}", "2026-01-01,,1000"),
    ],
)
def test_anonymised_rows_complete_the_total(header, row, hidden):
    data = read(table(header, row, rows=LONG, after=hidden))
    assert (data.observed_volume, data.total_volume) == (LONG_SUM, LONG_SUM + 1000)
    assert read(table(header, row, rows=LONG)).total_volume is None


def test_anonymised_rows_count_for_their_pages():
    header = "url,query,is_anonymized_query,impressions"
    text = table(header, "/{i},{k},false,{v}", rows=LONG, after="/0,,true,1000")
    data = read(text, keyword_column="url")
    assert (data.observed_volume, data.total_volume) == (LONG_SUM + 1000, None)


def test_a_bulk_export_at_a_row_limit_gets_a_warning():
    text = table("query,is_anonymized_query,impressions", "{k},false,{v}", rows=LONG)
    with pytest.warns(ZipfWarning, match="exactly 500 rows"):
        read(text + ",true,5\n" * 460)


def test_rows_with_no_query_are_offered_as_a_total_and_not_taken():
    text = table("query,impressions,position", "{k},{v},2", rows=LONG, after=",900000,9")
    with pytest.warns(ZipfWarning, match=f"total_volume option to {LONG_SUM + 900_000}"):
        assert read(text).total_volume is None


def analytics(first_rows):
    return read(table(f"Search term,Event count\n{first_rows}", rows=LONG))


@pytest.mark.parametrize(
    "first_rows",
    [
        ",500000,Grand total",
        ",500000,Kokonaissumma",
        ",9500000,Grand total\n(not set),4000000\n,5000000",
        f",{500_100 + LONG_SUM},Grand total\n,{LONG_SUM + 100}",
        ",500070,Grand total\n(other),9\n,70",
    ],
)
def test_events_with_no_term_leave_the_total(first_rows):
    data = analytics(first_rows)
    assert (data.observed_volume, data.total_volume, data.warnings) == (LONG_SUM, 500_000, ())


@pytest.mark.parametrize(("events", "total"), [(500_000, 500_000), (9_000_000, None)])
def test_a_first_row_with_no_label_may_be_either(events, total):
    with pytest.warns(ZipfWarning, match="the report's total or the events that had no term"):
        assert analytics(f",{events}").total_volume == total


def by_day(row, after=""):
    lines = (row.format(k=k, v=v, a=v // 3, b=v - v // 3) for k, v in LONG)
    return "\n".join(["Query,Date,Impressions", *lines, after])


FIRST_DAY = sum(v // 3 for _, v in LONG)
TWO_DAYS = "{k},2026-01-01,{a}\n{k},2026-01-02,{b}"
DAILY = "{0},2026-01-01," + f"{FIRST_DAY}\n" + "{0},2026-01-02," + f"{LONG_SUM - FIRST_DAY}"


@pytest.mark.parametrize(
    "text",
    [
        by_day(TWO_DAYS, DAILY.format("Total")),
        by_day(TWO_DAYS, DAILY.format("")),
        by_day("{k},,{v}\n" + TWO_DAYS, f"Total,,{LONG_SUM}"),
        by_day(TWO_DAYS + "\n{k},Total,{v}"),
        by_day(TWO_DAYS + "\n{k} Total,,{v}", f"Grand Total,,{LONG_SUM}"),
    ],
    ids=["labelled", "unlabelled", "blank date", "total as date", "pivot table"],
)
def test_totals_may_come_by_day_or_by_item(text):
    data = read(text)
    assert list(zip(data.keywords, data.volumes, strict=True)) == LONG
    assert len(data.warnings) == 1  # that these are one site's


def test_a_planner_total_for_each_location_is_no_lost_label():
    totals = f",All,{LONG_SUM}\n,Chile,{LONG_SUM - 90_000}\n,Peru,90000"
    data = read(
        table(f"Keyword,Segmentation,Avg. monthly searches\n{totals}", "{k},,{v}", rows=LONG)
    )
    assert (data.observed_volume, data.warnings) == (LONG_SUM, ())


def test_a_search_term_that_means_total_stays():
    assert (
        read(table("Search term,Impr.", rows=[*LONG, ("всего", 9), ("total: war", 5)])).n_items
        == 42
    )


def test_labels_that_were_not_filled_down_get_a_warning():
    with pytest.warns(ZipfWarning, match="nothing in 'Query' hold 67% of the volume"):
        read(by_day("{k},2026-01-01,{a}\n,2026-01-02,{b}"))


@pytest.mark.parametrize("has_whole_period", [True, False])
def test_the_totals_of_an_ads_report_by_day(has_whole_period):
    totals = DAILY.format("Total: Search terms") + "\n"
    totals += "Total: Other search terms,,80\n" * has_whole_period
    totals += "".join(f"Total: Other search terms,2026-01-0{n},40\n" for n in (1, 2))
    data = read(re.sub("^Query", "Search term", by_day(TWO_DAYS, totals)))
    assert (data.observed_volume, data.total_volume) == (LONG_SUM, LONG_SUM + 80)


def test_a_second_table_ends_the_list_only_until_its_header_comes_again():
    pages = [[], ["Page", "Impressions"], *([f"/{n}", 900] for n in range(9)), []]
    header = ["Query", "Impressions"]
    data = read(workbook(a=[header, *LONG[:20], *pages, header, *LONG[20:]]))
    assert (data.observed_volume, data.dropped["another table"]) == (LONG_SUM, 11)


def test_a_second_table_longer_than_the_list_gets_a_warning():
    after = "\nName,Amount\n" + "".join(f"x{n},5\n" for n in range(60))
    with pytest.warns(ZipfWarning, match="From row 43, 61 rows under another header"):
        read(table(rows=LONG, after=after))
