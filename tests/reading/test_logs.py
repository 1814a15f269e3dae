"""Nothing vanishes: every line of a log or a list is an item, a dropped row or a warning."""

import csv
import gzip
import io
from collections import Counter

import pytest

from tests.builders.files import LONG, read, table, workbook, zipped
from zipfvol import ZipfWarning, estimate, read_volumes
from zipfvol._reading.read import read_list
from zipfvol._reading.rows import occurrences

EVENTS = [f"tea {n % 7}" for n in range(30)]
LOG = "user,query\n" + "".join(f"u{n},{query}\n" for n, query in enumerate(EVENTS))


def counts(data):
    return dict(zip(data.keywords, data.volumes, strict=True))


def times(n):
    return Counter(EVENTS * n)


@pytest.mark.parametrize("n_events", [50, 12_000])
def test_stray_quotes_in_a_log_swallow_nothing(n_events, rng):
    for _ in range(4):
        queries = [f"tea {n}" for n in rng.integers(20, size=n_events)]
        for at, text in zip(
            rng.choice(n_events, 3, False), ('"mint', '"iced', 'cup 5"'), strict=True
        ):
            queries[at] = text
        text = "time\tquery\n" + "".join(f"{n}\t{query}\n" for n, query in enumerate(queries))
        with pytest.warns(ZipfWarning, match="not closed on its line"):
            assert counts(read(text, tally="query")) == Counter(queries)


def test_sound_quotes_in_a_log_are_read_as_the_csv_module_writes_them(rng):
    queries = rng.choice(["tea", 'say "tea"', "tea, hot", "two\nlines"], 20_000).tolist()
    text = io.StringIO()
    csv.writer(text).writerows([("time", "query"), *enumerate(queries)])
    data = read(text.getvalue(), tally="query")
    assert (counts(data), data.warnings) == (Counter(queries), ())


def test_lines_within_a_cell_that_may_be_rows_get_a_warning():
    after = 'x,5,"note\n' + "more\n" * 4 + 'lost,70,ok"\n'
    with pytest.warns(ZipfWarning, match="5 of its 47 lines are not rows .* From line 42"):
        read(table("Keyword,Volume,Notes", "{k},{v},ok", rows=LONG, after=after))


@pytest.mark.parametrize("column", ["query", 2])
@pytest.mark.parametrize("container", ["zip", "folder"])
def test_all_logs_of_an_archive_or_a_folder_are_counted(container, column, tmp_path):
    files = {f"2026/{n:03}.csv": LOG.encode() for n in range(120)}
    files |= {"old.csv.gz": gzip.compress(LOG.encode()), "README.txt": b"Our logs.\n"}
    (tmp_path / "2026").mkdir()
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    given = io.BytesIO(zipped(files)) if container == "zip" else tmp_path
    with pytest.warns(ZipfWarning, match="Not counted.*'README.txt'"):
        data = read_volumes(given, tally=column)
    assert (counts(data), data.files[0]["sheet"][-12:]) == (times(121), "and 116 more")


def test_sheets_of_one_log_are_counted_and_its_summary_is_not():
    rows, summary = list(csv.reader(io.StringIO(LOG))), [["query", "n"], *times(2).items()]
    book = workbook(summary=summary, monday=rows, tuesday=rows)
    with pytest.warns(ZipfWarning, match="Not counted.*'summary'"):
        assert counts(read(book, tally="query")) == times(2)
    assert counts(read(book, tally="query", sheet="monday")) == times(1)
    with pytest.raises(ValueError, match="no sheet 'friday'"):
        read(book, tally="query", sheet="friday")


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("# Export\nSearches in May\n" + LOG, "Query"),
        ("when,what\n" + "".join(f"2026-01-01 10:00,{query}\n" for query in EVENTS), 2),
        ("search_term\n" + "\n".join(EVENTS), 1),
        (LOG + "user,query\nu,(not set)\n", "query"),
    ],
    ids=["titles", "unknown header", "one column", "joined"],
)
def test_a_header_is_no_event(text, column):
    data = read(text, tally=column)
    assert (counts(data), data.warnings) == (times(1), ())


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (LOG + "u,tea, hot\n", "1 of its 31 rows have too many or too few cells"),
        (table("query,impressions", rows=LONG * 2), "figures in 'impressions' were not used"),
        (table("query,rank", rows=LONG), "Nothing in 'query' occurs twice"),
    ],
    ids=["shifted", "counted", "distinct"],
)
def test_a_tally_of_something_else_gets_a_warning(text, warning):
    with pytest.warns(ZipfWarning, match=warning):
        read(text, tally="query")


@pytest.mark.parametrize("note", ["# rotated at noon", "#Closed on Monday", "```", "(41 rows)"])
def test_a_note_in_a_log_is_no_item_of_its_first_column(note):
    events = "tea,ann\n#tea,bob\n" * 20 + "#coffee\n"
    data = read(f"query,user\n{events}{note}\n", tally="query")
    assert counts(data) == {"tea": 20, "#tea": 20, "#coffee": 1}


def test_events_whose_rows_end_before_their_group_are_counted():
    log = "query,device\n" + "tea,phone\ncoffee,desk\ntea,\n" * 20 + "milk\n" * 5
    result = estimate(io.StringIO(log), tally="query", by="device")
    assert (result.estimates[0].count, result.estimates[0].volume) == (3, 65)
    volumes = {group.name: group.estimates[0].volume for group in result.groups}
    assert volumes == {"(blank)": 25, "phone": 20, "desk": 20}


def test_a_log_is_told_from_other_formats_as_a_list_is():
    with pytest.raises(ValueError, match="web page"):
        read("<!DOCTYPE html>\n<html>Sign in</html>", tally=1)


@pytest.mark.parametrize("by", [None, "country"])
def test_a_long_log_is_counted_as_a_counter_would(by, rng, tmp_path, monkeypatch):
    monkeypatch.setattr(occurrences, "_LEAST_PENDING", 1000)
    queries = [f"чай {rank}" for rank in rng.zipf(1.2, 30_000)]
    countries = rng.choice(["de", "fr", ""], len(queries)).tolist()
    lines = map("{};x;{}\n".format, countries, queries)
    (path := tmp_path / "log.csv").write_text("country;user;query\n" + "".join(lines), "utf-8")
    steps = []
    data, _, rows, _ = read_list(path, tally="query", by=by, progress=steps.append)
    assert list(zip(data.keywords, data.volumes, strict=True)) == list(Counter(queries).items())
    if by:
        pairs, totals = Counter(zip(queries, countries, strict=True)), Counter(queries)
        names = (rows.names[group] for group in rows.groups)
        found = zip(names, rows.volumes, rows.item_volumes, strict=True)
        assert Counter(found) == Counter((c, n, totals[q]) for (q, c), n in pairs.items())
    assert len(steps) > 3
    assert steps[-1] == "Counted 30,000 rows"


def test_items_with_the_same_bytes_in_memory_are_told_apart(tmp_path):
    twin = "kp".encode("ascii").decode("utf-16-le")
    (path := tmp_path / "log.csv").write_text(f"query\nkp\n{twin}\nkp\n", "utf-8")
    data = read_volumes(path, tally="query")
    assert dict(zip(data.keywords, data.volumes, strict=True)) == {"kp": 2, twin: 1}
