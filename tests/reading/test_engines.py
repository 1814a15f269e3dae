"""A lazy frame is counted by its engine, and gives what the same rows give as a file."""

import copy
import pickle
import shutil
import sys
from collections import Counter

import narwhals.stable.v2 as nw
import numpy as np
import pandas as pd
import polars as pl
import pytest

from tests.builders.volumes import site
from zipfvol import ZipfWarning, estimate, read_volumes
from zipfvol._reading import limits
from zipfvol._reading.engines import reading
from zipfvol._reading.merging.spelling import same_keyword

SPELLINGS = [
    *("Green  Tea", " green tea", "GREEN\u00a0TEA\u3000", "green\ttea"),
    *("café", "cafe\u0301", "CAFÉ", "Straße", "STRASSE", "STRAẞE", "ΟΔΟΣ", "οδος"),
    *("İzmir", "i\u0307zmir", "izmir", "ЧАЙ", "чаи\u0306", "がっこう", "か\u3099っこう"),
    *("(not set)", "(Not Set)", "(other)", "", "  ", None, "NULL", "a.*b", "it's"),
]


@pytest.fixture(scope="module")
def cluster():
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(processes=True, host="127.0.0.1", **options) as local, Client(local):
        yield


@pytest.fixture(scope="module")
def spark():
    pyspark = pytest.importorskip("pyspark.sql", reason="Spark is not among the test extras")
    if not shutil.which("java"):
        pytest.skip("Spark needs Java")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        builder = pyspark.SparkSession.builder.master("local[2]").config("spark.ui.enabled", False)
        with builder.config("spark.sql.shuffle.partitions", 2).getOrCreate() as session:
            yield session


@pytest.fixture(
    params=[
        "polars",
        "duckdb",
        pytest.param("dask", marks=pytest.mark.slow),
        pytest.param("spark", marks=pytest.mark.slow),
    ]
)
def scan(request, tmp_path):
    """Saves a polars frame, and gives the engine's lazy frame of that file."""

    def scanned(frame):
        frame.write_parquet(path := str(tmp_path / "rows.parquet"))
        if request.param == "polars":
            return pl.scan_parquet(path)
        if request.param == "duckdb":
            import duckdb

            return duckdb.read_parquet(path)
        if request.param == "dask":
            import dask.dataframe as dd

            request.getfixturevalue("cluster")
            return dd.read_parquet(path).repartition(npartitions=3)
        return request.getfixturevalue("spark").read.parquet(path)

    return scanned


@pytest.fixture
def fetched(monkeypatch):
    """The number of rows of each table that comes back from an engine."""
    lengths, collect = [], nw.LazyFrame.collect

    def counting(self, *args, **kwargs):
        table = collect(self, *args, **kwargs)
        lengths.append(len(table))
        return table

    monkeypatch.setattr(nw.LazyFrame, "collect", counting)
    return lengths


def log(rng, n_events=20_000):
    queries = [f"query {rank}" for rank in rng.zipf(1.3, n_events)] + SPELLINGS * 7
    countries = rng.choice(np.array(["de", "de ", "fr", None]), len(queries)).tolist()
    return pl.DataFrame({"day": range(len(queries)), "query": queries, "country": countries})


def counted(rng, n_items=3000):
    names = [f"/page/{n}" for n in range(n_items)] + ["/PAGE/0", "(not set)", "(other)", "/a", "/b"]
    views = [*rng.zipf(1.9, n_items).clip(max=900).tolist(), 5, 3, 2, 0, None]
    return pl.DataFrame({"page": names, "hits": views})


def as_file(frame, tmp_path):
    frame.write_csv(path := tmp_path / "rows.csv")
    return path


def facts(data):
    histogram = Counter(data.volumes.tolist())
    return histogram, data.dropped, data.origin, data.noun, data.unit, data._clues, data._scope


def items(data):
    return sorted(zip(map(same_keyword, data.keywords), data.volumes.tolist(), strict=True))


def test_a_log_equals_its_file_and_only_a_histogram_comes_back(scan, fetched, rng, tmp_path):
    rows = log(rng)
    ours, of_file = (read_volumes(x, tally="query") for x in (scan(rows), as_file(rows, tmp_path)))
    assert facts(ours) == facts(of_file)
    assert len(fetched) == 1
    assert fetched[0] < ours.n_items / 10
    assert items(pickle.loads(pickle.dumps(ours))) == items(ours) == items(of_file)
    assert ("café", 21) in items(ours)


def test_groups_of_a_log_equal_those_of_its_file(scan, rng, tmp_path):
    rows = log(rng)
    sources = (scan(rows), as_file(rows, tmp_path))
    ours, of_file = (estimate(source, tally="query", by="country") for source in sources)
    assert {group.name for group in ours.groups} == {"de", "fr", "(blank)"}
    assert (ours.estimates, ours.groups) == (of_file.estimates, of_file.groups)
    assert "Share of the list\nquery 1 " in str(ours)


def test_items_and_groups_that_are_numbers(scan, rng, tmp_path):
    keys = [*rng.zipf(1.5, 3000).clip(max=10**6).tolist(), None]
    rows = pl.DataFrame({"key": keys, "shard": [1, 2, None] * 1000 + [1]})
    sources = (scan(rows), as_file(rows, tmp_path))
    ours, of_file = (estimate(source, tally="key", by="shard") for source in sources)
    assert (ours.groups, ours.data.dropped) == (of_file.groups, of_file.data.dropped)
    assert items(ours.data) == items(of_file.data)


def test_the_header_of_a_joined_log_is_no_event(scan):
    rows = pl.DataFrame({"query": ["a", "query", "query", None], "user": ["x", "user", "y", None]})
    data = read_volumes(scan(rows), tally="query")
    assert items(data) == [("a", 1), ("query", 1)]
    assert data.dropped == {"repeated header": 1, "no keyword": 1}


@pytest.mark.parametrize("repeats", [None, "largest"])
def test_a_long_list_is_reduced_too(scan, fetched, repeats, rng, tmp_path, monkeypatch):
    monkeypatch.setattr(reading, "_SHORT_LIST", 300)
    rows = counted(rng)
    sources = (scan(rows), as_file(rows, tmp_path))
    ours, of_file = (read_volumes(source, repeats=repeats) for source in sources)
    assert facts(ours) == facts(of_file)
    assert max(fetched) == 301
    assert items(ours) == items(of_file)


@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
@pytest.mark.parametrize(
    ("name", "times", "cause"),
    [("Total", 1, "looks like a total"), (None, 1, "no item")],
)
def test_a_list_with_rows_in_doubt_is_collected_or_refused(name, times, cause, rng, monkeypatch):
    monkeypatch.setattr(reading, "_SHORT_LIST", 300)
    rows = counted(rng).head(3000)
    rows = rows.vstack(
        pl.DataFrame([(name, int(times * rows["hits"].sum()))], rows.schema, orient="row")
    )
    assert facts(read_volumes(rows.lazy())) == facts(read_volumes(rows))
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    with pytest.raises(ValueError, match=cause):
        read_volumes(rows.lazy())


def test_a_negative_volume_is_refused_as_in_a_file(rng, monkeypatch):
    monkeypatch.setattr(reading, "_SHORT_LIST", 300)
    rows = pl.DataFrame({"page": "/x", "hits": -9}).vstack(counted(rng))
    with pytest.raises(ValueError, match="Cannot read 1 of the cells of 'hits'"):
        read_volumes(rows.lazy())


def test_an_export_keeps_what_its_other_columns_show(rng, monkeypatch):
    monkeypatch.setattr(reading, "_SHORT_LIST", 300)
    clicks, impressions = site(rng)[:1000].T
    names = [f"query {n}" for n in range(1000)]
    rows = pl.DataFrame({"Top queries": names, "Clicks": clicks, "Impressions": impressions})
    with pytest.warns(ZipfWarning):
        assert read_volumes(rows.lazy())._clues.click_cut


def test_faults_name_their_cause():
    rows = pl.LazyFrame({"query": [None, " "], "searches": [3, 4]})
    with pytest.raises(ValueError, match="data frame: There is no tally column 'term'"):
        read_volumes(rows, tally="term")
    with pytest.raises(ValueError, match="The column 'query' is empty"):
        read_volumes(rows, tally="query")
    with pytest.warns(ZipfWarning, match="the figures in 'searches' were not used"):
        read_volumes(rows.fill_null("tea"), tally="query")


def test_keywords_are_not_matched_with_the_volumes_of_other_rows(tmp_path):
    import duckdb

    pd.DataFrame({"query": list("aab")}).to_csv(path := tmp_path / "log.csv", index=False)
    data = read_volumes(duckdb.read_csv(str(path), header=True), tally="query")
    pd.DataFrame({"query": list("abc")}).to_csv(path, index=False)
    with pytest.raises(ValueError, match="has changed"):
        _ = data.keywords


@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
@pytest.mark.parametrize("keep_case", ["auto", True, False])
@pytest.mark.parametrize(
    ("column", "pattern"),
    [("url", "/{}"), ("what", "/{}"), ("what", "{}"), ("query", "{}.example"), ("url", "{}.org")],
)
def test_case_is_kept_as_in_a_file(column, pattern, keep_case, rng, tmp_path):
    names = [pattern.format(f"{rng.choice(['a', 'A'])}{n}") for n in rng.zipf(1.5, 500)]
    rows = pl.DataFrame({column: names})
    sources = (rows.lazy(), as_file(rows, tmp_path))
    ours, of_file = (read_volumes(x, tally=column, keep_case=keep_case) for x in sources)
    assert facts(ours) == facts(of_file)
    assert [w.split(": ")[-1] for w in ours.warnings] == list(of_file.warnings)


def test_addresses_keep_their_case_and_nan_is_no_item(scan):
    rows = pl.DataFrame({"url": ["/a", "/A", "/a "], "key": [1.5, 1.5, float("nan")]})
    assert sorted(read_volumes(scan(rows), tally="url").keywords) == ["/A", "/a"]
    for source in (scan(rows), rows):
        with pytest.warns(ZipfWarning, match="1 of its 3 rows have no item"):
            assert items(read_volumes(source, tally="key")) == [("1.5", 2)]


@pytest.mark.filterwarnings("ignore:.*narwhals-dask")
@pytest.mark.parametrize("short_list", [300, 100_000])
def test_the_index_of_a_dask_frame_holds_its_items(short_list, rng, monkeypatch):
    import dask.dataframe as dd

    monkeypatch.setattr(reading, "_SHORT_LIST", short_list)
    rows = counted(rng).head(1000).to_pandas().assign(bytes=lambda rows: 700 + rows.index % 50)
    expected, indexed = items(read_volumes(rows)), dd.from_pandas(rows, 2).set_index("page")
    assert items(read_volumes(indexed)) == items(read_volumes(indexed["hits"])) == expected
    assert read_volumes(indexed, tally="page").n_items == 1000


def with_subtotals(rows, label, size, are_first):
    parts = []
    for n, group in enumerate(rows.iter_slices(size)):
        row = pl.DataFrame([(label.format(n), group["hits"].sum())], rows.schema, orient="row")
        parts += [row, group] if are_first else [group, row]
    return pl.concat(parts)


def with_last(rows, **volumes):
    last = [(name, int(volume)) for name, volume in volumes.items()]
    return rows.vstack(pl.DataFrame(last, rows.schema, orient="row"))


NO_ITEMS = {
    "sums below": lambda rows: with_subtotals(rows, "Sum of c{}", 100, False),
    "bare sums above": lambda rows: with_subtotals(rows, "c{}", 40, True),
    "bare sums below": lambda rows: with_subtotals(rows, "c{}", 40, False),
    "large groups": lambda rows: with_subtotals(rows, "c{}", 1000, False),
    "footers": lambda rows: with_last(rows, Average=rows["hits"].mean(), Max=rows["hits"].max()),
    "a footer in lower case": lambda rows: with_last(rows, count=len(rows)),
    "a remainder": lambda rows: with_last(rows, Others=5000),
    "all devices": lambda rows: pl.concat(
        [rows.with_columns(device=pl.lit(device)) for device in ("mobile", "All")]
    ),
}


@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
@pytest.mark.parametrize("kind", NO_ITEMS)
def test_a_long_list_loses_the_rows_that_a_file_would(kind, rng, monkeypatch):
    monkeypatch.setattr(reading, "_SHORT_LIST", 300)
    plain = counted(rng).head(3000)
    rows = NO_ITEMS[kind](plain)
    data = read_volumes(rows.lazy())
    assert (data.n_items, data.observed_volume) == (3000, plain["hits"].sum())
    assert data.total_volume == read_volumes(rows).total_volume
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    assert "too many rows to check" in read_volumes(rows.lazy()).warnings[0]


def test_words_that_may_be_totals_do_not_fetch_a_list_of_words(scan, fetched, monkeypatch):
    monkeypatch.setattr(reading, "_SHORT_LIST", 300)
    words = [f"w{n}" for n in range(3000)]
    words[40:400:60] = ["all", "other", "rest", "total", "max", "average"]
    rows = pl.DataFrame({"word": words, "count": [round(1e4 / n**0.93) for n in range(1, 3001)]})
    assert read_volumes(scan(rows)).n_items == 3000
    assert max(fetched) == 301


@pytest.mark.parametrize("suffix", ["parquet", "csv"])
def test_a_folder_of_parts_is_one_table(suffix, rng, tmp_path):
    rows = counted(rng).head(1100)
    for n, part in enumerate(rows.iter_slices(10)):
        getattr(part, f"write_{suffix}")(tmp_path / f"part-{n:05}.{suffix}")
    (tmp_path / "_SUCCESS").touch()
    data = read_volumes(tmp_path)
    assert (items(data), data.warnings) == (items(read_volumes(rows)), ())
    assert read_volumes(tmp_path, sheet=f"part-00003.{suffix}").n_items == 10


def test_keywords_line_up_with_the_histogram(rng):
    rows = log(rng).head(5000)
    data = read_volumes(rows.lazy(), tally="query")
    volumes, counts = data.histogram
    assert dict(zip(data.keywords, volumes * counts, strict=True)) == Counter(rows["query"])


def test_a_result_outlives_its_connection():
    import duckdb

    with duckdb.connect() as connection:
        events = connection.sql(
            "SELECT 'q' || 1000 // (1 + i % 997) AS query FROM range(5000) t(i)"
        )
        result = estimate(events, tally="query")
    for kept in (result, pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert (str(kept), len(kept.data.histogram[0])) == (str(result), 62)
        with pytest.raises(ValueError, match="can no longer give them"):
            _ = kept.data.keywords
