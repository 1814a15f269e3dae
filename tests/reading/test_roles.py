"""Which column is which, what adds up, and what is carried beside the volumes."""

import io
import json

import numpy as np
import pandas as pd
import pytest

from tests.builders.files import LONG, LONG_SUM, read, table
from zipfvol import ZipfWarning, read_volumes
from zipfvol._reading.read import read_list
from zipfvol._reading.schema.roles import Role

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

# Each item's volume in two parts.
HALVES = [(k, part) for k, v in LONG for part in (v // 3, v - v // 3)]
PAGE = "https://example.com/{i}"


def rows_of(data):
    return list(zip(data.keywords, data.volumes, strict=True))


def api_rows(keys):
    return [{"keys": keys(n, k), "impressions": v} for n, (k, v) in enumerate(HALVES)]


KEYS = api_rows(lambda n, k: [f"2026-01-0{n % 2 + 1}", PAGE.format(i=n), "usa", k, "MOBILE"])
SAME_LIST = {
    "query after page": table("page,query,impressions", PAGE + ",{k},{v}", rows=HALVES),
    "query of an unknown name": table(
        "Seite,Suchwort,Impressionen", "https://example.com/,{k},{v}", rows=HALVES
    ),
    "query beside page views": table("Page,Search term,Views", "/{i},{k},{v}", rows=HALVES),
    "term after bid": table("Keyword,Search query,Impressions", "bid {i},{k},{v}", rows=HALVES),
    "keys": json.dumps({"rows": KEYS}),
    "keys in one cell": pd.DataFrame(KEYS).to_csv(),
    "keys in Parquet": pd.DataFrame(KEYS).to_parquet(),
    "keys flattened": table("keys.0,keys.1,impressions", PAGE + ",{k},{v}", rows=HALVES),
    "queries and pages in one JSON": json.dumps(
        {"pages": api_rows(lambda n, k: [PAGE.format(i=n)]) * 2, "queries": KEYS}
    ),
    "Ads API": table(
        "segments.keyword.info.text,search_term_view.search_term,metrics.impressions",
        "bid {i},{k},{v}",
        rows=HALVES,
    ),
    "Analytics API": json.dumps(
        {
            "dimensionHeaders": [{"name": "searchTerm"}],
            "metricHeaders": [{"name": "eventCount"}],
            "rows": [
                {"dimensionValues": [{"value": k}], "metricValues": [{"value": str(v)}]}
                for k, v in LONG
            ],
        }
    ),
    "one seed": table("Keyword,Idea,Volume", "tea,{k},{v}", "", f"Total,,{LONG_SUM}", LONG),
    "several seeds": "Keyword,Idea,Volume\n"
    + "".join(f"seed {n // 10},{k},{v}\n" for n, (k, v) in enumerate(LONG)),
    "repeats with one volume": table("a,b,Volume", "{k},x{i},{v}", rows=LONG * 4).replace("x", ""),
    "repeats beside a date": table("thing,day,Total Events", "{k},2026-01-01,{v}", rows=HALVES),
    "events of an unknown tool": table("Event Label,Total Events", rows=HALVES),
    "searches by day": table("Date,Search term,Searches", "2026-01-01,{k},{v}", rows=HALVES),
    "spacer column": table("Keyword,Clicks,,URL,Volume", "{k},5,," + PAGE + ",{v}", rows=LONG),
    "pages beside queries": table(
        "Top pages,Impressions,,Top queries,Impressions", PAGE + ",7,,{k},{v}", rows=LONG
    ),
    "segments and their sum": "Search term,Event count,Event count,Event count\n"
    + "".join(f"{k},9,{v - 9},{v}\n" for k, v in LONG),
    "rates before the names": table("a,b,Volume", "{i}.5%,{k},{v}", rows=LONG),
    "a cluster named as a measure": table("Keyword,Volume,Cluster", "{k},{v},x", rows=LONG).replace(
        '"tea 31"', 'tea cup,,volume\n"tea 31"'
    ),
    "large scores": table("name,score", rows=LONG),
}


@pytest.mark.parametrize("form", SAME_LIST)
def test_the_items_are_found_and_their_events_add_up(form):
    assert rows_of(read(SAME_LIST[form])) == LONG


@pytest.mark.parametrize(
    ("header", "row", "volume"),
    [
        ("Keyword,Volume,,Keyword,Volume", "x{i},7,,{k},{v}", 5),
        ("Keyword,Volume,Keyword,Volume", "x{i},7,{k},{v}", 4),
        ("Volume,Keyword,Volume,Keyword", "7,x{i},{v},{k}", 3),
        ("a,b,,c,d", "x{i},7,,{k},{v}", 5),
    ],
)
def test_the_items_are_those_of_the_volumes_own_table(header, row, volume):
    data = read(table(header, row, rows=LONG), volume_column=volume)
    assert (rows_of(data), data.warnings) == (LONG, ())


@pytest.mark.parametrize("first", ["tea 1", ""])
def test_a_column_that_starts_with_one_value_is_judged_further_down(first):
    start = [(first, 1)] * 6000
    data = read(table("url,query,impressions", PAGE + ",{k},{v}", rows=start + LONG))
    assert (data.n_items, data.noun) == (40, "queries")


def test_the_source_follows_the_chosen_items():
    data = read(SAME_LIST["query after page"], keyword_column="page")
    assert (data.n_items, data.noun, data.origin) == (80, "pages", "other")


def test_rows_are_not_taken_for_items_in_silence():
    with pytest.warns(ZipfWarning, match="treated as an item.* 'kind'"):
        assert read(table("kind,Volume", "tea,{v}", rows=LONG)).n_items == 40


def test_one_volume_on_every_date_is_counted_once():
    with pytest.warns(ZipfWarning, match="one volume on all its dates"):
        data = read(table("thing,day,amount", "{k},2026-01-01,{v}", rows=LONG * 3))
    assert rows_of(data) == LONG


def test_tables_that_may_overlap_are_not_added_in_silence():
    with pytest.warns(ZipfWarning, match="several files or tables were added"):
        assert read(table("query,count", rows=LONG) * 2).observed_volume == 2 * LONG_SUM


def test_a_guess_is_marked_as_one():
    def is_guess(header, **options):
        return read(table(header, rows=LONG), **options).files[0]["columns_guessed"]

    assert (is_guess("a,b"), is_guess("a,b", volume_column=2)) == (True, True)
    assert not is_guess("a,b", volume_column=2, keyword_column=1)
    assert not is_guess("Keyword,Volume")


def carried(texts, *roles):
    entries = read_list([io.StringIO(text) for text in texts], carry=roles).entries
    return {name: list(values) for name, values in entries.carried.items()}


def test_clicks_are_carried_through_totals_and_added_with_their_rows():
    text = "query,page,clicks,impressions\ntea,/a,3,90\nchai,/a,0,0\nmate,/b,,8\nTea,/b,2,10\n"
    found = carried([text + "Total,,5,108\n"], Role.CLICKS, Role.DIMENSION)
    np.testing.assert_equal(
        found, {(Role.CLICKS, 0): [5, np.nan], (Role.DIMENSION, 0): ["/a", "/b"]}
    )


def test_bids_and_months_are_carried_across_files_that_differ():
    planner = (
        "Keyword,Avg. monthly searches,Top of page bid (low range),Top of page bid (high range),"
        'Searches: Jan 2026\ntea,90,"0,05",€1.5,110\nchai,10,,,0\n'
    )
    found = carried([planner, "Keyword,Volume,CPC\nmate,70,$2.25\n"], Role.BID, Role.MONTH)
    expected = {
        (Role.BID, 0): [0.05, np.nan, 2.25],
        (Role.BID, 1): [1.5, np.nan, np.nan],
        (Role.MONTH, 0): [110, 0, np.nan],
    }
    np.testing.assert_equal(found, expected)


def test_repeats_merge_as_a_plain_dictionary_merges_them(rng, monkeypatch):
    monkeypatch.setattr("zipfvol._reading.merging.mentions._ROWS_AT_ONCE", 500)
    words = rng.choice(["tea", "Tea", "teas", "green", "the", "茶"], (3000, 3))
    frame = pd.DataFrame({"query": list(map(" ".join, words)), "count": rng.integers(1, 99, 3000)})
    for repeats, combine in (("add", sum), ("largest", max)):
        parts = {}
        for query, count in frame.itertuples(index=False):
            parts.setdefault(query.lower(), []).append(count)
        found = rows_of(read_volumes(frame, repeats=repeats))
        assert [(k.lower(), v) for k, v in found] == [(k, combine(v)) for k, v in parts.items()]


def test_clicks_are_the_volumes_where_they_are_the_only_amounts():
    data = read(table("query,clicks,position", "{k},{v},3.5", rows=LONG * 2))
    assert (data.n_items, data.observed_volume, data.warnings) == (40, 2 * LONG_SUM, ())


def test_a_shorter_list_does_not_stand_in_for_an_ambiguous_one():
    main = [{"q": keyword, "imp": volume, "pos": 7} for keyword, volume in LONG]
    part = [{"q": keyword, "imp": volume} for keyword, volume in LONG[:9]]
    text = json.dumps({"all": main, "some": part})
    with pytest.raises(ValueError, match="all: Several columns could be the volume"):
        read(text)
    assert read(text, volume_column="imp").observed_volume == LONG_SUM
    named = [{"keyword": keyword, "volume": volume} for keyword, volume in LONG[:9]]
    assert "not ['all']" in read(json.dumps({"all": main, "some": named})).warnings[0]
