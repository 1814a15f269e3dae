"""Made-up files with the traits of real exports."""

import gzip
import io
import json

import numpy as np
import pytest

from tests.builders.files import (
    KEYWORDS,
    LONG,
    ROWS,
    VOLUMES,
    column,
    read,
    table,
    workbook,
    zipped,
)
from zipfvol import ZipfWarning, read_volumes
from zipfvol._reading import limits


def dataforseo_item(keyword, volume):
    info = {"search_volume": volume, "monthly_searches": [{"month": 1, "search_volume": 7}]}
    blocks = {"bing_keyword_info": {"search_volume": 3}, "keyword_info": info}
    return {"keyword_data": {**blocks, "keyword": keyword}}


def tasks(*results):
    return json.dumps({"status_code": 20000, "tasks": [{"result": result} for result in results]})


PLANNER = table(
    "Keyword\tCurrency\tSegmentation\tAvg. monthly searches\tSearches: Jan 2025",
    "{k}\tUSD\t\t{v}.0\t70",
    before='Keyword Stats 2026\n"March 1, 2025 - February 28, 2026"\n',
    after=f"\t\tAll\t{sum(VOLUMES)}.0\t\n\t\t\t\t\nrare\tUSD\t\t\t\nrarer\tUSD\t\t0\t\n",
)
FLAT = [
    {"keyword": k, "search_volume": v, "monthly_searches": [{"search_volume": 1}]} for k, v in ROWS
]
SEED = {"seed_keyword_data": {"keyword": "tea", "keyword_info": {"search_volume": 5}}}
SAME_LIST = {
    "plain": table(),
    "semicolons": table("Keyword;Volume;CPC (USD)", "{k};{v};0,05"),
    "declared separator": table("Keyword|Volume", "{k}|{v}", before="sep=|\n"),
    "bare CR": table().replace("\n", "\r"),
    "planner": PLANNER.encode("utf-16"),
    "utf-16 with no mark": PLANNER.encode("utf-16-be"),
    "utf-8 with a mark": table().encode("utf-8-sig"),
    "cp1252": table("Mot clé,Recherches mensuelles moyennes").encode("cp1252"),
    "ahrefs": table("#,Parent Keyword,Keyword,Global volume,Volume", "{i},tea,{k},999,{v}"),
    "unknown names": table("No,Topic,Name,Hits", "{i},tea,{k},{v}"),
    "no header": table(header=""),
    "labelled total": table(after=f"Grand Total,{sum(VOLUMES)}\n"),
    "repeats": table(after="CHAI ,90\nthé\N{NO-BREAK SPACE} vert,12100\n"),
    "joined exports": table(rows=ROWS[:3])
    + table("CPC,Volume,Keyword", "0,{v},{k}", "Title\n", rows=ROWS[3:]),
    "gzip": gzip.compress(table().encode()),
    "xlsx": workbook(notes=[["Notes"]], list=[["Title"], ["Keyword", "Search Volume"], *ROWS]),
    "json": json.dumps(FLAT),
    "json lines": "\n".join(map(json.dumps, FLAT)),
    "json mapping": json.dumps(dict(ROWS)),
    "json columns": json.dumps({"keyword": KEYWORDS, "volume": VOLUMES}),
    "dataforseo volumes": tasks(FLAT[:2], None, FLAT[2:]),
    "dataforseo ranked": tasks([{**SEED, "items": [dataforseo_item(*row) for row in ROWS]}]),
    "google ads": json.dumps(
        {
            "results": [{"text": "none"}]
            + [{"text": k, "keywordIdeaMetrics": {"avgMonthlySearches": str(v)}} for k, v in ROWS]
        }
    ),
}


@pytest.mark.parametrize("form", SAME_LIST)
def test_every_form_reads_as_the_clean_list(form):
    data = read(SAME_LIST[form])
    assert (data.keywords, data.volumes.tolist(), data.warnings) == (KEYWORDS, VOLUMES, ())


def test_every_step_is_reported():
    data = read(SAME_LIST["planner"])
    assert data.dropped == {"empty row": 1, "total row": 1, "blank volume": 1, "zero volume": 1}
    assert (data.n_items, data.observed_volume, data.unit) == (6, sum(VOLUMES), "searches a month")
    facts = data.files[0]
    assert (facts["encoding"], facts["separator"], facts["header_row"]) == ("utf-16", "\t", 3)
    assert (facts["keyword_column"], facts["volume_column"]) == ("Keyword", "Avg. monthly searches")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["12,100", "880"], [12100, 880]),
        (["12.100", "880"], [12100, 880]),
        (["12.103", "1300"], [12103, 1300]),
        (["12.100", "1.300"], [12100, 1300]),
        (["10,000", "1,000"], [10000, 1000]),
        (["1.220.000", "1.234"], [1220000, 1234]),
        (["12.100", "7.5"], [12.1, 7.5]),
        (["1.234,5", "12,100"], [1234.5, 12.1]),
        (
            ["12 100", "1\N{NARROW NO-BREAK SPACE}300", "1'600", "1,20,000"],
            [12100, 1300, 1600, 120000],
        ),
        (["50.0", "1.2K", "3 M", "1.2E+05", "2e-3"], [50, 1200, 3e6, 1.2e5, 0.002]),
        (["1,2 тыс.", "90"], [1200, 90]),
        (["1K – 10K", "10 - 100", "100—1K", "0-10", "<10"], [5000, 50, 500]),
        (["1.000 - 10.000"], [5000]),
        (["11-44", "N/A", "-", " --", ""], [22]),
    ],
)
def test_numbers_as_people_save_them(cells, expected):
    assert column(*cells).volumes.tolist() == expected


def test_an_ambiguous_column_is_refused_until_the_mark_is_given():
    with pytest.raises(ValueError, match="'1.234' could be 1234 or 1.234"):
        column("1.234", "5.678")
    assert column("1.234", "5.678", decimal=",").volumes.tolist() == [1234, 5678]
    assert column("1.234", "5.678", decimal=".").volumes.tolist() == [1.234, 5.678]


def test_min_and_max_columns_fill_in_for_a_missing_volume():
    header = "Keyword,Avg. monthly searches,Min search volume,Max search volume\n"
    data = read(header + 'a,N/A,"10,000","100,000"\nb,N/A,10,100\nc,70,,\nd,N/A,,\n')
    assert (data.volumes.tolist(), data.reading) == ([50000, 50, 70], "nearest")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5\n12\n0\n7.5\n", [5, 12, 7.5]),
        ("Volume\n12,100\n880\n", [12100, 880]),
        ("12,100\n880\n", [12100, 880]),
        ("[5, 12, null]", [5, 12]),
        ("volume count\n5 2\n12 1\n", [5, 5, 12]),
        ("volume,count\n5,2\n12,1\n7,0\n", [5, 5, 12]),
        ("Keyword,Volume\n" + ",90\n" * 2 + ",9\n" * 10, [9] * 10),
    ],
)
def test_lists_without_keywords(text, expected):
    data = read(text)
    assert (data.volumes.tolist(), data.keywords) == (expected, None)


def test_a_huge_histogram_is_not_expanded():
    data = read("volume,count\n1,2000000000\n2,500000000\n")
    assert (data.n_items, data.histogram[1].tolist()) == (2.5e9, [2e9, 5e8])
    with pytest.raises(ValueError, match="data.histogram"):
        _ = data.volumes


@pytest.mark.parametrize("row", ["odd,lots", "odd,-5", "odd,12,100", "odd,12%", "odd,1.2.3"])
def test_an_unreadable_cell_is_reported_with_its_row(row):
    with pytest.warns(ZipfWarning, match="Cannot read 1 of the cells of 'Volume' .row 8"):
        data = read(table(after=row))
    assert (data.volumes.tolist(), data.dropped) == (VOLUMES, {"unreadable volume": 1})


def test_a_stray_byte_or_a_line_break_spoils_no_other_row():
    text = table(after='"two\nlines",20\nнапиток,30\n').encode() + b"caf\xe9,10\n"
    data = read(text)
    assert (data.keywords[:8], data.n_items) == ((*KEYWORDS, "two\nlines", "напиток"), 9)


def test_several_files_are_one_list(tmp_path):
    (tmp_path / "a.csv").write_text(table(rows=[*ROWS[:4], ("Chai", 10)]), encoding="utf-8")
    (tmp_path / "b.json").write_text(json.dumps(FLAT[2:]))
    data = read_volumes([tmp_path / "a.csv", str(tmp_path / "b.json")])
    assert (sorted(data.volumes), data.dropped) == (sorted(VOLUMES), {"repeated keyword": 3})


def test_joining_files_of_different_rounding_warns():
    files = [io.StringIO(f"Keyword,Volume\na{v},{v}\nb{v},{v}0\nc{v},{v}00\n") for v in (500, 337)]
    with pytest.warns(ZipfWarning, match="different ways .decades, whole"):
        read_volumes(files)


def test_close_variants_are_measured_and_merged_on_request():
    rows = [("it help desk", 300), ("help desks for IT", 300), ("desk help it", 90), ("pc", 310)]
    with pytest.warns(ZipfWarning, match="repeat 30%"):
        assert read(table(rows=rows)).n_items == 4
    merged = read(table(rows=rows), merge_variants=True)
    assert (merged.volumes.tolist(), merged.dropped) == ([300, 90, 310], {"close variant": 1})


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("Формулировка;Число запросов;Топ, все, регионы\rчай;32 000;\r".encode("cp1251"), "nested"),
        ("Consultas principales,Clics,Impresiones\nté,5,32000\n", "one site's impressions"),
        ("Keyword,Position,Search Volume,URL\ntea,1,32000,x\n", "one site ranks"),
        ('[{"keyword": "a", "search_volume": 32000, "ranked_serp_element": {"x": 1}}]', "ranks"),
        ("Keyword,Relative volume\ntea,32000\n", "relative"),
        (
            workbook(a=[["Keyword", "Volume"], ["x", 32000]], b=[["Keyword", "Volume"]]),
            "Only sheet 'a'",
        ),
    ],
    ids=["wordstat", "search console", "positions", "ranked JSON", "relative", "sheets"],
)
def test_figures_that_are_not_a_topics_volumes_come_with_a_warning(content, warning):
    with pytest.warns(ZipfWarning, match=warning):
        assert read(content).volumes.tolist() == [32000]


def test_relative_volumes_are_scaled_by_a_factor_or_by_known_keywords():
    text = "Keyword,Interest\ntea,100\nchai,25\nmate,<1\n"
    assert read(text, factor=40).volumes.tolist() == [4000, 1000]
    np.testing.assert_allclose(read(text, known={"Chai": 1000}).volumes, [4000, 1000])
    with pytest.raises(ValueError, match="'coffee'"):
        read(text, known={"coffee": 5})


def test_options_override_detection():
    text = "Keyword;Volume\nq:US:UK\nthé:10:20\n".encode("mac_roman")
    options = {"encoding": "mac_roman", "separator": ":", "header_row": 2, "keyword_column": "q"}
    for wanted in ("uk", 3):
        data = read(text, volume_column=wanted, **options)
        assert (data.keywords, data.volumes.tolist()) == (("thé",), [20])


REFUSALS = {
    "is empty": "\n \n",
    "no rows": "Keyword,Volume\n",
    "'Volume', 'Search Volume'": "Keyword,Volume,Search Volume\ntea,1,2\n",
    "'US', 'UK'": "Keyword,US,UK\ntea,1,2\n",
    "No column looks like a volume": "Keyword,Position,Traffic\ntea,1,2\n",
    "Cannot read 3": "Keyword,Volume\na,high\nb,low\nc,low\nd,10\n",
    "Line 3 seems to have an unclosed quote": 'Keyword,Volume\na,1\n"b,2\nc,3\nd,4\n',
    "add the header volume,count": "10,5\n20,3\n",
    "not a whole number": "volume,count\n10,2.5\n",
    "timeline": "Category: All categories\n\nMonth,tea: (US)\n2004-01,<1\n2004-02,5\n2004-03,7\n",
    "related queries": "Category: All categories\n\nTOP\ntea,100\n\nRISING\nchai,Breakout\n",
    "JSON is not valid": json.dumps(FLAT)[:-9],
    "The service said: 'No credit'": '{"status_message": "No credit", "tasks": []}',
    "nested deeper": "[" * 100_000,
    "limit of 64 levels": '{"a":' * 100 + "[]" + "}" * 100,
    "gzip file is damaged": gzip.compress(table().encode())[:-12],
    "workbook is damaged": SAME_LIST["xlsx"][:-200],
    "None of its files is a table": zipped({"a.png": bytes(range(256)), "b.pdf": "%PDF"}),
    "protected by a password": b"\xd0\xcf\x11\xe0" + bytes(100),
    "not a text file": bytes(range(256)) * 9,
    "web page": "<!DOCTYPE html><html>Sign in</html>",
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_refusal_names_its_cause(cause):
    with pytest.raises(ValueError, match=cause):
        read(REFUSALS[cause])


def test_limits(monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 10_000)
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    monkeypatch.setattr(limits, "MAX_JSON_VALUES", 500)
    monkeypatch.setattr(limits, "MAX_COLUMNS", 50)
    big = b"1\n" * 10_000
    cases = [
        (big, "input, once unpacked, is over"),
        (gzip.compress(big), "input, once unpacked, is over"),
        (zipped({"xl/workbook.xml": big}), "unpacked archive is over"),
        (big[:400], "100 rows"),
        (json.dumps([5] * 200), "100 rows"),
        (json.dumps([{}] * 300), "500 values"),
        ("a," * 60 + "\n", "50 columns"),
        (table(after="a,1\n" * 60 + "," * 60), "50 columns"),
    ]
    for content, cause in cases:
        with pytest.raises(ValueError, match=cause):
            read(content)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
@pytest.mark.parametrize("form", SAME_LIST)
def test_a_damaged_file_reads_or_raises_a_value_error(form, rng):
    original = SAME_LIST[form]
    original = original.encode() if isinstance(original, str) else original
    for _ in range(40):
        content = bytearray(original)
        at = rng.integers(len(content))
        content[at : at + rng.integers(9)] = rng.choice(list(b'",;\n\t0.-{}[]\xff'), 2).tolist()
        try:
            volumes = read(bytes(content)).volumes
        except ValueError:
            continue
        assert np.all(np.isfinite(volumes) & (volumes > 0))


def test_fractions_beside_volumes_over_a_thousand_have_lost_no_thousands():
    assert read(table(rows=[(keyword, volume / 2) for keyword, volume in LONG])).warnings == ()
