"""Rows that are no items, columns that are no volumes, and damage."""

import csv
import io
import zipfile

import numpy as np
import pytest

from tests.builders.files import LONG, LONG_SUM, column, read, table, workbook, zipped
from zipfvol import ZipfWarning
from zipfvol._reading.cells.labels import Labels, joined
from zipfvol._reading.merging.fingerprints import fingerprints

GROUPS = [LONG[:7], LONG[7:8], LONG[8:25], LONG[25:]]
SUMS = [sum(volume for _, volume in group) for group in GROUPS]
AFTER = [row for group, total in zip(GROUPS, SUMS, strict=True) for row in (*group, ("Osa", total))]
BEFORE = [
    row for group, total in zip(GROUPS, SUMS, strict=True) for row in (("Osa", total), *group)
]
MEAN = round(LONG_SUM / 40)
SUMMARIES = {
    "total in any language": table(rows=[*LONG, ("Yhteensä", LONG_SUM)]),
    "total on top": table(rows=[("Kaikki", LONG_SUM), *LONG]),
    "rounded total": table(rows=[*LONG, ("Total general", LONG_SUM + 30)]),
    "total of a longer list": table(rows=[*LONG, ("Total", 3 * LONG_SUM)]),
    "subtotals after": table(rows=AFTER),
    "subtotals before": table(rows=BEFORE),
    "subtotals and total": table(rows=[*AFTER, ("Kaikki", LONG_SUM)]),
    "total and subtotals": table(rows=[("Kaikki", LONG_SUM), *BEFORE]),
    "one subtotal": table(rows=[*LONG[:7], ("green Total", SUMS[0]), *LONG[7:]]),
    "statistics": table(rows=[*LONG, ("Summa", LONG_SUM), ("Medel", MEAN), ("Störst", 90_000)]),
    "statistics with no total": table(rows=[*LONG, ("Average", MEAN), ("Count", 40)]),
    "note": table(rows=LONG, after="\nExported in March,2025\n"),
    "plan's limit": table(rows=LONG, after='\n"The limit is 30,000 rows."\nUpgrade for more.\n'),
    "comments": table(rows=LONG[:9], before="# a, b, c\n")
    + "# more, too\n## x\n"
    + table("", rows=LONG[9:]),
    "remainder": table(rows=[("(other)", 7e5), *LONG, ("Others", 9e4)]),
    "days with no gap": table(rows=[*LONG, *((f"1/{n}/26", 500) for n in range(1, 9))]),
    "second table": table(rows=LONG, after="\nCountry,Share\nChile,70\nPeru,30\n"),
}


@pytest.mark.parametrize("kind", SUMMARIES)
def test_rows_that_stand_for_others_are_dropped(kind):
    data = read(SUMMARIES[kind])
    assert list(zip(data.keywords, data.volumes, strict=True)) == LONG
    # No label that we know says that these are totals, so one warning names them.
    by_sum_alone = [
        each for each in ("Yhteensä", "Kaikki", "Osa", "Summa") if each in SUMMARIES[kind]
    ]
    assert len(data.warnings) == bool(by_sum_alone)
    assert all(repr(label) in data.warnings[0] for label in by_sum_alone)


@pytest.mark.parametrize(
    "rows",
    [
        [("total wine", 5 * LONG_SUM), *LONG],
        [("total", 5 * LONG_SUM), *LONG],
        [*LONG, ("max", 3), ("#tea", 2), ("# of cups", 1)],
        [("a", 100), ("b", 50), ("c", 30), ("d", 20)],
        [(f"k{n}", 10) for n in range(60)],
        [(f"k{n}", v) for n, v in enumerate(np.repeat([90, 70, 50, 40, 30, 20, 10], 2))],
    ],
)
def test_items_that_resemble_them_are_kept(rows):
    assert read(table(rows=rows)).n_items == len(rows)


def test_no_row_of_a_short_steep_list_is_taken_for_a_total(rng):
    for _ in range(300):
        volumes = np.sort(np.ceil(rng.pareto(0.8, rng.integers(12, 40))))[::-1]
        rows = [(f"k{n}", int(v)) for n, v in enumerate(volumes)]
        assert read(table(rows=rows)).dropped == {}


def test_a_keyword_after_a_gap_is_kept():
    assert read(table(rows=LONG, after="\ngreen tea,1900\n")).n_items == 41


NO_VOLUMES = {
    "timestamp": lambda n: 1_767_225_600 + 37 * n,
    "date": lambda n: 20260101 + n % 28,
    "row number": lambda n: n + 1,
    "score": lambda n: 100 - 2 * n,
}


@pytest.mark.parametrize("kind", NO_VOLUMES)
def test_a_lone_numeric_column_is_not_always_a_volume(kind):
    rows = [(f"k{n}", NO_VOLUMES[kind](n)) for n in range(40)]
    with pytest.raises(ValueError, match="The numbers in 'x' look like"):
        read(table("thing,x", rows=rows))


def test_a_guessed_column_is_named():
    with pytest.warns(ZipfWarning, match="taken from 'amount' only because"):
        assert (
            read(table("user_id,thing,amount", "{v}7,{k},{v}", rows=LONG)).observed_volume
            == LONG_SUM
        )


def test_an_empty_volume_column_is_no_reason_to_take_another():
    for name in ("Volume", "Volume per month"):
        with pytest.raises(ValueError, match=f"No volume in '{name}'"):
            read(table(f"Keyword,{name},Words", "{k},N/A,{v}", rows=LONG))


def test_a_column_that_adds_up_the_others_is_the_volume():
    text = table("thing,a,b,both", rows=[]) + "".join(f"{k},{v - 9},9,{v}\n" for k, v in LONG)
    assert read(text).observed_volume == LONG_SUM


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.5万", "2만", "3億", "٤٠٥", "१२"], [15_000, 20_000, 3e8, 405, 12]),
        (["1,5 mil", "2 mi", "3 tys.", "90"], [1500, 2e6, 3000, 90]),
        (["40,5 B", "880"], [40_500, 880]),
        (["40,5 B", "2 Mn"], [40_500, 2e6]),
        (["1.5B", "20M", "3K"], [1.5e9, 2e7, 3000]),
    ],
)
def test_suffixes_and_digits_of_other_languages(cells, expected):
    assert column(*cells).volumes.tolist() == expected


def test_a_suffix_that_the_column_does_not_settle_is_refused():
    with pytest.raises(ValueError, match="B could be billions"):
        column("1.5B", "2B")


def test_marks_are_judged_on_the_whole_of_a_long_column():
    assert column("12.100", *["7.5"] * 2000).volumes[0] == 12.1
    assert column(*["880"] * 2000, "12.103").volumes[-1] == 12_103


def spliced(at, line, header="Keyword,Volume,Notes", row="{k},{v},ok"):
    lines = table(header, row, rows=LONG).replace('"', "").splitlines()
    return "\n".join([*lines[: at - 1], line, *lines[at - 1 :]])


ERRORS = {
    "Line 31 .* the file ends inside it": spliced(31, 'x,5,"check'),
    "Line 9 .* runs on over other rows": spliced(9, '"x,5,ok').replace("tea 12,", 'tea 12",'),
    "Line 42 .* cut short": spliced(42, '"x","13'),
    "row 2: '1.2 lac'.* among the largest": spliced(2, "x,1.2 lac,ok"),
    "row 2: '135,000: 4 cells.* among the largest": spliced(2, "x,135,000,"),
    "row 42: .*another separator": table(rows=LONG)
    + table("Keyword;Volume", "{k};{v}").partition("\n")[2],
    "row 3: '41,4822: 5 cells": "Keyword,KD,Volume,Note\na,41,9000,\nb, red,41,4822,\n"
    + "".join(f"{k},41,{v // 30},\n" for k, v in LONG),
    "row 3: 'a formula with no saved value'": workbook(
        a=[["Keyword", "Volume"], ["a", 5], ["b", "=1+1"]]
    ),
}
WARNINGS = {
    "row 31: '2 cells under 3 headers; is a cell missing": spliced(31, "5,7"),
    "row 31: ' ?loose,5: 4 cells": spliced(31, "tea, loose,5,ok"),
    "row 42: 'the file ends in the middle": spliced(42, "x,13"),
    "row 42: '#DIV/0!'": workbook(a=[["Keyword", "Volume"], *LONG, ["b", "#DIV/0!"]]),
}


@pytest.mark.parametrize("cause", ERRORS)
def test_damage_that_matters_is_refused_with_its_row(cause):
    with pytest.raises(ValueError, match=cause):
        read(ERRORS[cause])


@pytest.mark.parametrize("cause", WARNINGS)
def test_lesser_damage_is_dropped_with_its_row(cause):
    with pytest.warns(ZipfWarning, match=cause):
        assert read(WARNINGS[cause]).observed_volume == LONG_SUM


@pytest.mark.parametrize(
    "note", ["x" * 200_000, "best, cheap, 2024\nmore", "1\n2\n3", "a," * 30_000]
)
def test_valid_long_and_multi_line_cells_are_read(note):
    assert read(spliced(5, f'x,5,"{note}"')).observed_volume == LONG_SUM + 5


def test_thousands_that_a_spreadsheet_took_for_decimals_get_a_warning():
    with pytest.warns(ZipfWarning, match="thousands separator"):
        read(table(rows=[(k, v / 1000 if v >= 3000 else v // 10) for k, v in LONG]))


def with_far_cells(n_cells):
    archive = zipfile.ZipFile(io.BytesIO(workbook(a=[["Keyword", "Volume"], *LONG])))
    rows = range(1_048_577 - n_cells, 1_048_577)
    far = "".join(f'<row r="{n}"><c r="XFD{n}"><v>1</v></c></row>' for n in rows) + "</sheetData>"
    names = archive.namelist()
    return zipped({n: archive.read(n).replace(b"</sheetData>", far.encode()) for n in names})


def test_a_sheet_that_spans_a_huge_range_is_refused():
    with pytest.raises(ValueError, match="spans more than the limit") as refusal:
        read(with_far_cells(500))
    assert "damaged" not in str(refusal.value)


def test_a_stray_far_cell_is_named_and_the_list_is_read():
    with pytest.warns(ZipfWarning, match="were not read: XFD1048576"):
        assert read(with_far_cells(1)).observed_volume == LONG_SUM


ODD_LINES = [
    "",
    ",,",
    "x,,ok",
    "x,0,ok",
    "x,lots,ok",
    ",5,ok",
    "TEA 3,4,ok",
    "# note",
    "a,1,2,3",
    "note",
]


@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
@pytest.mark.parametrize("header", ["Keyword,Volume,Notes", "word,count,notes"])
def test_every_row_is_accounted_for(header, rng):
    n_read = 0
    for _ in range(150):
        volumes = np.ceil(rng.pareto(1, rng.choice([5, 40, 700]))).astype(int)
        lines = [f"tea {n},{v},ok" for n, v in enumerate(volumes)]
        odd = [*ODD_LINES, header, f"Total,{volumes.sum()},", "\nDay,Hits,x"]
        for line in rng.choice(odd, rng.integers(6)):
            lines.insert(rng.integers(len(lines) + 1), line)
        text = "\n".join([header, *lines]) + "\n"
        if rng.random() < 0.3:
            text = text[: rng.integers(len(header) + 2, len(text))]
        try:
            data = read(text)
        except ValueError:
            continue
        n_read += 1
        assert data.n_items + sum(data.dropped.values()) == len(text.splitlines()) - 1, text
    assert n_read > 120


def test_fingerprints_never_separate_variants(rng):
    words = ["tea", "thé", "as", "s", "чай", "internationalisation", "x" * 40, "7"]
    labels = [rng.choice(words, rng.integers(1, 5)) for _ in range(300)]

    def varied(label):
        parts = [w + "s" * (rng.random() < 0.5 and w[-1] != "s") for w in rng.permutation(label)]
        return rng.choice([" ", "-", "\N{NO-BREAK SPACE}", "  of "]).join(parts).upper()

    plain = fingerprints(Labels(" ".join(label) for label in labels))
    assert np.array_equal(plain, fingerprints(Labels(map(varied, labels))))
    assert len(set(fingerprints(Labels(f"keyword {n} tea" for n in range(30_000))))) == 30_000


def test_long_files_read_as_the_csv_module_reads_them(rng):
    rows = [[f"tea {n}", str(rng.integers(1, 999)), "x" * rng.integers(99)] for n in range(9000)]
    for at in rng.integers(len(rows), size=3):
        rows[at][2] = 'say "so",\n' * 9000
    rows[5000].pop()
    for line_end in ("\n", "\r\n", "\r"):
        text = io.StringIO()
        csv.writer(text, lineterminator=line_end).writerows([["Keyword", "Volume", "Note"], *rows])
        data = read(text.getvalue())
        assert list(zip(data.keywords, data.volumes, strict=True)) == [
            (r[0], int(r[1])) for r in rows
        ]


FOUND_BY_FUZZING = {
    "starts before the archive": zipped({"a.csv": table()}).replace(b"a.csv", b"a", 1),
    "None holds numbers": "x" + "\n" + " " * 20_000 + "\x1e" + " " * 20_000 + "y",
}


@pytest.mark.parametrize("cause", FOUND_BY_FUZZING)
def test_what_fuzzing_found(cause):
    with pytest.raises(ValueError, match=cause):
        read(FOUND_BY_FUZZING[cause])


def test_labels_behave_as_a_list_of_them_does(rng):
    texts = rng.choice(["", "tea", "茶", "🍵 time", "a\nb", "\udce9"], 50_000).tolist()
    labels = joined([Labels(texts[:7]), None, Labels(texts[7:30_000])])
    labels.extend(texts[30_000:])
    is_kept, rows = rng.random(len(texts)) < 0.5, [0, -1, *rng.integers(len(texts), size=200)]
    assert labels.rows_of("") == [at for at, text in enumerate(texts) if not text]
    assert [labels[at] for at in rows] == [texts[at] for at in rows]
    assert list(labels.selected(is_kept)) == [texts[at] for at in np.flatnonzero(is_kept)]
