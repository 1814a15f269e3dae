"""What adds up and what does not: countries, aggregations, datasets and folders of parts."""

import io
import json

import duckdb
import pandas as pd
import pytest

from tests.builders.files import LONG, LONG_SUM, figures, read, table, zipped
from zipfvol import estimate, read_volumes
from zipfvol._reading.cells.labels import Labels

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


def rankings(countries):
    rows = (
        f"{k},{country},{v * share},{position},/p{position},{'ab'[position % 2]}\n"
        for k, v in LONG
        for country, share in countries.items()
        for position in (3, 8)
    )
    return "Keyword,Country,Volume,Position,URL,Kind\n" + "".join(rows)


def test_countries_add_up_and_pages_do_not():
    data = read(rankings({"US": 3, "GB": 1, "AU": 1}))
    assert figures(data) == (40, 5 * LONG_SUM)
    assert any("3 countries" in each for each in data.warnings)
    assert figures(read(rankings({"US": 3, "GB": 1}), repeats="largest")) == (40, 3 * LONG_SUM)
    assert figures(read(rankings({"US": 3, "us": 3}))) == (40, 3 * LONG_SUM)
    assert figures(read(rankings({"US": 3, "Global": 4}))) == (40, 4 * LONG_SUM)


def test_an_apis_numbered_locations_add_up():
    records = [
        {"keyword": k, "location_code": code, "search_volume": share * v}
        for code, share in ((2840, 3), (2826, 1))
        for k, v in LONG
    ]
    assert figures(read(json.dumps({"tasks": [{"result": records}]}))) == (40, 4 * LONG_SUM)


def test_countries_add_up_across_files_and_within_groups():
    files = [io.StringIO(rankings({country: share})) for country, share in (("US", 3), ("GB", 1))]
    data = read_volumes(files)
    assert figures(data) == (40, 4 * LONG_SUM)
    assert not any("counts once" in each for each in data.warnings)
    for by, shares in (("Country", [3, 1]), ("Kind", [4, 4])):
        groups = estimate(io.StringIO(rankings({"US": 3, "GB": 1})), by=by).groups
        assert [g.estimates[0].listed_volume / LONG_SUM for g in groups] == shares


@pytest.mark.parametrize("labels", [[], [""] * 3, ["us"] * 3, ["us", "us", "u"], ["", "us", ""]])
def test_distinct_labels_are_those_of_a_set(labels):
    assert Labels(labels).distinct() == set(labels)


def terms(rest=0, rows=LONG):
    return {"sum_other_doc_count": rest, "buckets": [{"key": k, "doc_count": v} for k, v in rows]}


OUTER_BUCKETS = {
    "days": lambda n: {"key_as_string": f"2026-03-0{n}T00:00:00.000Z", "key": 10**12 + n},
    "numbers": lambda n: {"key": 100.0 * n},
    "ranges": lambda n: {"key": f"{n}.0-{n + 1}.0", "from": n, "to": n + 1},
}


NAMED_OR_NUMBERED = {"names": LONG, "ids": [(1000 + 7 * n, v) for n, (_, v) in enumerate(LONG)]}


@pytest.mark.parametrize("outer", OUTER_BUCKETS)
@pytest.mark.parametrize("keys", NAMED_OR_NUMBERED)
def test_terms_inside_a_histogram_are_the_items(keys, outer):
    inner = terms(70, NAMED_OR_NUMBERED[keys])
    buckets = [OUTER_BUCKETS[outer](n) | {"doc_count": 9, "queries": inner} for n in (1, 2, 3)]
    data = read(json.dumps({"aggregations": {"outer": {"buckets": buckets}}}))
    assert (*figures(data), data.total_volume) == (40, 3 * LONG_SUM, 3 * LONG_SUM + 210)


@pytest.mark.parametrize("keys", NAMED_OR_NUMBERED)
@pytest.mark.parametrize("n_inner", [2, 60])
def test_terms_with_terms_inside_are_the_items(n_inner, keys):
    found = terms(70, NAMED_OR_NUMBERED[keys])
    for bucket in found["buckets"]:
        bucket["pages"] = terms(0, [(f"/p{n}", 1) for n in range(n_inner)])
    data = read(json.dumps({"aggregations": {"top": found}}))
    assert (*figures(data), data.total_volume) == (40, LONG_SUM, LONG_SUM + 70)


@pytest.mark.parametrize("categories", [(200, 404), ("a.example", "b.example")])
def test_a_few_categories_only_split_the_terms_inside_them(categories):
    found = terms(0, [(each, LONG_SUM) for each in categories])
    for bucket in found["buckets"]:
        bucket["queries"] = terms()
    assert figures(read(json.dumps({"aggregations": {"kinds": found}}))) == (40, 2 * LONG_SUM)


def test_terms_are_read_rather_than_a_longer_histogram_of_days_beside_them():
    days = pd.date_range("2026-01-01", periods=90)
    buckets = [{"key_as_string": str(day), "key": day.value, "doc_count": 9} for day in days]
    data = read(json.dumps({"aggregations": {"days": {"buckets": buckets}, "top": terms()}}))
    assert figures(data) == (40, LONG_SUM)


def test_days_inside_terms_are_not():
    found = terms()
    for bucket in found["buckets"]:
        bucket["days"] = {"buckets": [OUTER_BUCKETS["days"](1) | {"doc_count": 1}]}
    assert figures(read(json.dumps({"aggregations": {"queries": found}}))) == (40, LONG_SUM)


@pytest.mark.parametrize("wrap", [lambda x: x, lambda x: {"doc_count": 5, "top": x}])
def test_of_two_aggregations_one_is_read_and_named(wrap):
    hosts = terms(5, [(f"h{n}.example", 900 - n) for n in range(12)])
    content = json.dumps({"aggregations": {"hosts": wrap(hosts), "queries": wrap(terms(70))}})
    data = read(content)
    assert (*figures(data), data.total_volume) == (40, LONG_SUM, LONG_SUM + 70)
    assert "Only sheet 'aggregations.queries" in data.warnings[0]
    assert read(content, sheet=data.files[0]["sheet"].replace("queries", "hosts")).n_items == 12


def test_a_dataset_adds_up_over_minutes_and_not_with_another():
    data = [{"All": "ALL", "Qname": [{"val": k, "count": v} for k, v in LONG]}]
    datasets = [{"name": name, "dimensions": ["All", "Qname"], "data": data} for name in "aba"]
    found = read(json.dumps(datasets))
    assert figures(found) == (40, 2 * LONG_SUM)
    assert "Only sheet" in found.warnings[0]


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize(
    "wrap",
    [lambda x: x, lambda x: [x], lambda x: {"responses": [x]}, lambda x: x["aggregations"]["top"]],
)
@pytest.mark.parametrize("name", ["Other", "(other)", "Total"])
def test_beside_a_stated_remainder_every_bucket_is_an_item(name, wrap, indent):
    response = {"aggregations": {"top": terms(900, [*LONG, (name, LONG_SUM)])}}
    data = read(json.dumps(wrap(response), indent=indent))
    assert (*figures(data), data.total_volume) == (41, 2 * LONG_SUM, 2 * LONG_SUM + 900)


@pytest.fixture(params=["folder", "zip", "zip of a folder"])
def saved(request, tmp_path):
    def save(members):
        if request.param != "folder":
            top = "_out/" * (request.param != "zip")
            return io.BytesIO(zipped({top + name: text for name, text in members.items()}))
        for name, text in members.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return tmp_path

    return save


@pytest.mark.parametrize("litter", ["_temporary/0/part-00000.csv", ".staging/part-1", "_copy.csv"])
def test_names_that_engines_skip_are_skipped(litter, saved):
    log = "time,url\n" + "1,/a\n" * 3 + "2,/b\n"
    data = read_volumes(saved({"part-0.csv": log, "part-1.csv": log, litter: log}), tally="url")
    assert (*figures(data), data.warnings) == (2, 8, ())


def test_a_persons_file_may_start_with_an_underscore(saved):
    members = {"_keywords.csv": table(rows=LONG), "notes.txt": "Ask about June\n"}
    assert figures(read_volumes(saved(members))) == (40, LONG_SUM)


@pytest.mark.parametrize("name", ["{}.part", "part-0000{}.json"])
def test_parts_are_joined_however_few_records_they_have(name, saved):
    lines = [json.dumps({"query": k, "count": v}) + "\n" for k, v in LONG]
    parts = [lines[:1], lines[1:39], [], lines[39:]]
    members = {name.format(n): "".join(part) for n, part in enumerate(parts)}
    assert figures(read_volumes(saved(members))) == (40, LONG_SUM)


@pytest.mark.parametrize(("header", "row"), [("", "{v}\n"), ("query,count\n", "{k},{v}\n")])
def test_only_a_header_is_dropped_from_the_later_parts(header, row, saved):
    parts = [[LONG[0], *LONG[1 + n :: 3]] for n in range(3)]
    texts = (header + "".join(row.format(k=k, v=v) for k, v in part) for part in parts)
    data = read_volumes(saved({f"{n}.part": text for n, text in enumerate(texts)}))
    assert data.observed_volume == LONG_SUM + 2 * LONG[0][1]


@pytest.mark.parametrize("method", ["to_csv", "to_parquet"])
def test_the_names_of_partitions_are_a_column(method, saved):
    frame = pd.DataFrame(LONG, columns=["query", "n"])
    members = {
        f"date=2025-03-0{day}/data_0.{method[3:]}": getattr(frame.assign(n=frame.n * day), method)(
            index=False
        )
        for day in (1, 2)
    }
    source = saved(members | {"_committed_1": "{}"})
    assert figures(read_volumes(source)) == (40, 3 * LONG_SUM)


def test_a_log_can_be_grouped_by_its_partitions(saved):
    members = {f"site=a%20{n}/part-0.csv": "url\n" + "/a\n/a\n/b\n" * n for n in (1, 2)}
    groups = estimate(saved(members), tally="url", by="site").groups
    assert {g.name: g.estimates[0].volume for g in groups} == {"a 1": 3, "a 2": 6}


@pytest.mark.parametrize("collect", [lambda rows: rows, lambda rows: rows.to_arrow_table()])
def test_long_ids_in_a_decimal_column_stay_distinct(collect):
    log = duckdb.sql("select (9000000000000000000 + i % 40)::HUGEINT as id from range(120) t(i)")
    data = read_volumes(collect(log), tally="id")
    assert figures(data) == (40, 120)
    assert "9000000000000000039" in data.keywords


def test_a_numbered_partition_is_neither_a_volume_nor_a_count(saved):
    parts = {f"n={n + 5}/part-0.csv": table("volume", "{v}", rows=LONG[n::2]) for n in (0, 1)}
    assert figures(read_volumes(saved(parts))) == (40, LONG_SUM)


def test_of_filters_that_may_overlap_one_is_read():
    filters = {name: {"doc_count": 9, "top": terms(70)} for name in ("errors", "slow")}
    data = read(json.dumps({"aggregations": {"kinds": {"buckets": filters}}}))
    assert figures(data) == (40, LONG_SUM)
    assert "Only sheet" in data.warnings[0]


def test_what_only_resembles_a_part_or_a_dataset_is_read_as_it_is(saved):
    products = {k: {"dimensions": "3 by 4", "buckets": 2, "count": v} for k, v in LONG}
    assert figures(read(json.dumps(products))) == (40, LONG_SUM)
    assert figures(read(zipped({"part1.json": json.dumps(dict(LONG))}))) == (40, LONG_SUM)
    members = {
        "site=a/queries.csv": table("query,count", rows=LONG),
        "site=a/countries.csv": table("country,count", rows=[("Chile", 7), ("Peru", 3)]),
    }
    assert figures(read_volumes(saved(members))) == (40, LONG_SUM)
