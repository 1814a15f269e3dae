"""A top list's row for all the rest is no item, and gives the total."""

import io
import json

import pytest

from tests.builders.files import LONG, LONG_SUM, read, table
from zipfvol import AdaptiveZipf, estimate

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

HOSTS = [(f"h{n}.example", volume) for n, (_, volume) in enumerate(LONG)]
ADVICE = "If you know the sum of the counts"


def counted(rows):
    return table("name,count", rows=rows)


def in_order(rows):
    return sorted(rows, key=lambda row: -row[1])


@pytest.mark.parametrize(
    "rows",
    [
        *([*LONG, (label, 50_000)] for label in ("Rest", "OTHER", "others", "<other>", "(other)")),
        [*LONG, ("Other (2,665 hosts)", 50_000)],
        [*LONG, ("Sonstige", 50_000), ("Total", LONG_SUM + 50_000)],
        [("rest", 50_000), *LONG],
        [*LONG[::-1], ("Others", 100_000)],
        [*LONG, ("OTHER", 7)],
        [*HOSTS, ("other", 7)],
        in_order([*HOSTS, ("Rest", 50_000)]),
        [*HOSTS[:3], ("Rest", 50_000)],
    ],
    ids=lambda rows: str([row for row in rows if row not in LONG + HOSTS]),
)
def test_a_remainder_row_gives_the_total(rows):
    items = [volume for row in rows if row in LONG + HOSTS for volume in row[1:]]
    rest = next(row[1] for row in rows if row not in LONG + HOSTS)
    data = read(counted(rows))
    assert (data.volumes.tolist(), data.total_volume) == (items, sum(items) + rest)


@pytest.mark.parametrize(
    "rows",
    [
        in_order([*LONG, ("other", 50_000), ("rest", 7)]),
        [("other", 100_000), *LONG],
        sorted([*LONG, ("rest", 50_000)], key=lambda row: row[0] == "rest" or row[0][-1] < "5"),
        [*((k.title(), v) for k, v in LONG), ("Rest", 7)],
        [*((k.title(), v) for k, v in LONG), ("Other", 7)],
        in_order([*HOSTS, ("rest", 50_000)]),
    ],
    ids=["in their places", "the largest", "unsorted", "among capitals", "last", "a bare host"],
)
def test_the_same_words_can_be_items(rows):
    data = read(counted(rows))
    assert (data.n_items, data.total_volume) == (len(rows), None)


def test_a_remainder_that_may_not_hold_all_the_rest_gives_no_total():
    overflow = table("Page,Views", rows=[("(other)", 100_000), *HOSTS])
    of_a_tool = table(rows=[*LONG, ("Other", 50_000)])
    for data in map(read, (overflow, of_a_tool)):
        assert (data.n_items, data.total_volume) == (40, None)


def test_a_remainder_in_doubt_gets_a_warning():
    unknown = read(counted([*HOSTS, ("Loput", 100_000)]))
    assert "The last row, 'Loput', is the largest" in unknown.warnings[0]
    with_a_gap = read(counted([*HOSTS, ("h.example", "n/a"), ("Rest", 50_000)]))
    assert with_a_gap.total_volume == LONG_SUM + 50_000
    assert "the total lacks their volume" in with_a_gap.warnings[0]


def test_dsc_gives_the_number_of_items_too():
    lines = [f"{host} {volume}" for host, volume in HOSTS]
    lines[7:7] = ["-:SKIPPED:- 2000", "-:SKIPPED_SUM:- 90000"]
    text = "\n".join([*lines, "#MD5 9e107d9d372bb6826bd81d3542a419d6\n"])
    row = estimate(io.StringIO(text)).estimates[0]
    assert (row.count_low, row.count_high, row.volume) == (2040, 2040, LONG_SUM + 90_000)
    assert AdaptiveZipf().fit(read(text)).predict_count() == 2040
    assert estimate(io.StringIO(text), total_volume=None).total_count is None


@pytest.mark.parametrize(("n_buckets", "rest"), [(40, 50_000), (40, 0), (3, 0)])
def test_elasticsearch_gives_the_rest_beside_its_buckets(n_buckets, rest):
    buckets = [{"key": host, "doc_count": volume} for host, volume in HOSTS[:n_buckets]]
    terms = {"sum_other_doc_count": rest, "buckets": buckets}
    answer = {"hits": {"total": {"value": 10_000}}, "aggregations": {"hosts": terms}}
    row = estimate(io.StringIO(json.dumps(answer))).estimates[0]
    assert row.volume == sum(bucket["doc_count"] for bucket in buckets) + rest
    assert (row.count_high == n_buckets) == (rest == 0)


def test_a_total_is_asked_for_only_where_a_short_top_of_counts_lacks_one():
    def is_advised(text, **options):
        return any(ADVICE in each for each in estimate(io.StringIO(text), **options).warnings)

    assert is_advised(counted(HOSTS))
    assert not is_advised(counted(HOSTS), total_volume=2 * LONG_SUM)
    assert not is_advised(counted([*HOSTS, ("Rest", 50_000)]))
    assert not is_advised(table(rows=LONG))
    assert not is_advised(counted([(f"h{n}", 60 // n) for n in range(1, 61)]))
