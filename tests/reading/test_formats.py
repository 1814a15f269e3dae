"""Formats besides delimited text, and raw logs."""

import gzip
import io
import json
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xlwt

from tests.builders.files import LONG, read, table, workbook, zipped
from zipfvol import read_volumes
from zipfvol._reading import limits
from zipfvol._reading.formats import frames

FRAME = pd.DataFrame(LONG, columns=["Keyword", "Volume"])


def saved(write, **options):
    stream = io.BytesIO()
    write(stream, **options)
    return stream.getvalue()


def old_excel():
    book = xlwt.Workbook()
    sheet = book.add_sheet("list")
    for at, row in enumerate([("Keyword", "Volume"), *LONG]):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell)
    return saved(book.save)


def nested(**fields):
    return json.dumps({"meta": {"id": 7, "tags": ["a", "b"]}, "data": fields})


MONTH = {k: {"impressions": v / 2} for k, v in LONG}
FORMS = {
    "word count": "".join(f"{k} {v}\n" for k, v in LONG),
    "word count under a header": "word count\n" + "".join(f"{k} {v}\n" for k, v in LONG),
    "uniq -c": "".join(f"{v:7} {k}\n" for k, v in LONG),
    "markdown": "# List\n\n| Keyword | Avg. monthly searches |\n|:--|--:|\n"
    + "".join(f"| **{k}** | {v:,} |\n" for k, v in LONG),
    "trailing separators": table(row="{k},{v},", rows=LONG),
    "title of one known word": table(before="Volume\n", rows=LONG),
    "json under unknown names": nested(
        top=[{"_id": f"x{v}", "title": k, "hits": v} for k, v in LONG]
    ),
    "json mapping within": nested(counts=dict(LONG)),
    "json items as keys": nested(**{k: {"volume": v, "cpc": 1} for k, v in LONG}),
    "json items as keys, by month": nested(**{"2026-01": {"q": MONTH}, "2026-02": {"q": MONTH}}),
    "json of search console": nested(rows=[{"keys": [k], "impressions": v} for k, v in LONG]),
    "json pairs": nested(rows=LONG),
    "json with a key twice": json.dumps(dict(LONG))[:-1] + ', "tea 1": 5}',
    **{f"pandas {o}": FRAME.to_json(orient=o) for o in ("index", "columns", "split", "table")},
    "zip of one file": zipped({"export/list.csv": table(rows=LONG), "__MACOSX/._list.csv": "x"}),
    "gzip in a zip": zipped({"list.csv.gz": gzip.compress(table(rows=LONG).encode())}),
    "xlsx with a margin": workbook(
        a=[[], *([None, *row] for row in [("Keyword", "Volume"), *LONG])]
    ),
    "xls": old_excel(),
    "ods": saved(FRAME.to_excel, engine="odf", index=False),
    "parquet": saved(FRAME.to_parquet),
}


def rows_of(data):
    return list(zip(data.keywords, data.volumes, strict=True))


@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_as_the_clean_list(form):
    assert rows_of(read(FORMS[form])) == LONG


def test_parquet_needs_only_one_of_the_two_libraries(monkeypatch):
    monkeypatch.setattr(frames, "find_spec", lambda name: name == "polars")
    assert rows_of(read(FORMS["parquet"])) == LONG
    monkeypatch.setattr(frames, "find_spec", lambda name: None)
    with pytest.raises(ValueError, match="Install pyarrow or polars"):
        read(FORMS["parquet"])


def test_data_frames():
    with_gap = pd.concat([FRAME, pd.DataFrame({"Keyword": ["x"]})]).convert_dtypes()
    indexed, polars = FRAME.set_index("Keyword"), pl.DataFrame(LONG, list(FRAME), orient="row")
    for frame in (FRAME, with_gap, indexed, indexed["Volume"], polars, polars.lazy()):
        assert rows_of(read_volumes(frame)) == LONG


def test_frames_of_subclasses_and_other_libraries():
    class Export(pd.DataFrame):
        pass

    as_decimals = pa.Table.from_pandas(FRAME).cast(
        pa.schema({"Keyword": pa.string(), "Volume": pa.decimal128(38, 0)})
    )
    two_of_one_name = pd.concat([FRAME, FRAME["Keyword"]], axis=1)
    with_arrays = FRAME.assign(months=[np.arange(12)] * 40).iloc[:, ::-1]
    assert rows_of(read_volumes(with_arrays)) == LONG
    for frame in (Export(FRAME), pa.Table.from_pandas(FRAME), as_decimals, two_of_one_name):
        assert rows_of(read_volumes(frame)) == LONG


def test_a_folder_that_holds_only_a_folder(tmp_path):
    (tmp_path / "export" / "2026").mkdir(parents=True)
    (tmp_path / ".DS_Store").write_text("x")
    (tmp_path / "export" / "2026" / "list.csv").write_text(table(rows=LONG))
    assert rows_of(read_volumes(tmp_path)) == LONG


def test_the_limit_on_size_holds_for_all_files_together(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    packed = gzip.compress(table(rows=LONG * 10).encode())
    with pytest.raises(ValueError, match="once unpacked, is over"):
        read(zipped({"a.gz": packed, "b.gz": packed}))


def test_a_column_of_numbers_with_comments():
    data = read("## counts\n900# top\n40 # next\n# a remark, with 5\n7\n")
    assert (data.volumes.tolist(), data.dropped) == ([900, 40, 7], {"comment": 2})


EVENTS = ["tea", "chai, hot", "Tea", "tea", "", "mate"]
LOGS = {
    "header": ("time,query\n" + "".join(f'{n},"{q}"\n' for n, q in enumerate(EVENTS)), "query"),
    "no header": ("".join(f"{n}\t{q}\n" for n, q in enumerate(EVENTS)), 2),
    "lines": ("\n".join(EVENTS), 1),
    "json lines": ("\n".join(json.dumps({"event": {"q": q}}) for q in EVENTS), "event.q"),
    "json": (json.dumps([{"q": q} for q in EVENTS]), "q"),
    "workbook": (workbook(a=[["q"], *([q] for q in EVENTS)]), "q"),
}


@pytest.mark.parametrize("form", LOGS)
def test_a_raw_log_is_tallied(form):
    content, column = LOGS[form]
    data = read(content, tally=column)
    assert rows_of(data) == [("tea", 3), ("chai, hot", 1), ("mate", 1)]
    assert data.dropped == {"no keyword": 1, "added to an earlier row": 2}


@pytest.mark.slow
def test_a_tally_streams_past_the_limits_on_files(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    monkeypatch.setattr(limits, "MAX_ROWS", 1000)
    lines = "".join(f"{'u' * 300},tea {n}\n" for n in range(100)).encode()
    log = gzip.compress(b"user,query\n" + lines * 3000, compresslevel=1)
    tracemalloc.start()
    data = read(log, tally="query")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (data.n_items, data.observed_volume, data.origin) == (100, 300_000, "query-log")
    assert peak < len(lines) * 3000 / 2
