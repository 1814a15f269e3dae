"""Histograms under any header, lists that resemble them, and tables as R writes them."""

import numpy as np
import pandas as pd
import pytest

from tests.builders.files import LONG, LONG_SUM, figures, read
from zipfvol import estimate, read_volumes
from zipfvol._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
COUNTS = np.random.default_rng(0).zipf(1.9, 3000).clip(max=5000)
SPECTRUM = np.transpose(np.unique(COUNTS, return_counts=True))
TRUTH = 3000, COUNTS.sum()


def text(header, rows, separator=","):
    lines = [header] * bool(header) + [separator.join(map(str, row)) for row in rows]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    "header", ["index,frequency", "count,n_items", "m,Vm", "abundance,species", "r,Nr", "Var1,Freq"]
)
@pytest.mark.parametrize("step", [1, -1])
def test_a_histogram_is_known_by_its_shape(header, step):
    assert figures(read(text(header, SPECTRUM[::step]))) == TRUTH


def test_a_histogram_may_have_its_counts_first_or_its_rows_numbered():
    assert figures(read(text("species,abundance", SPECTRUM[:, ::-1]))) == TRUTH
    numbered = [(n, *row) for n, row in enumerate(SPECTRUM, 1)]
    assert figures(read(text(",Var1,Freq", numbered))) == TRUTH
    assert figures(read(text('"Var1" "Freq"', numbered, " "))) == TRUTH


@pytest.mark.parametrize("further", ["", "checked", "0.5"])
def test_a_further_column_does_not_hide_a_histogram(further):
    rows = [(*row, further) for row in SPECTRUM]
    assert figures(read(text("index,frequency,", rows))) == TRUTH


@pytest.mark.parametrize(
    ("header", "separator", "options"),
    [
        ("a,b", ",", {"count_column": "b"}),
        ("a\tb", "\t", {"volume_column": "a", "count_column": "b"}),
        ("a b", " ", {"count_column": "b"}),
        ("", ",", {"count_column": 2}),
        ("", "\t", {"count_column": 2}),
    ],
)
@pytest.mark.parametrize("n_rows", [5, None])
def test_the_count_column_settles_it(header, separator, options, n_rows):
    rows = SPECTRUM[:n_rows]
    data = read(text(header, rows, separator), **options)
    assert (*figures(data), data.warnings) == (rows[:, 1].sum(), rows.prod(axis=1).sum(), ())


def test_the_count_column_works_on_frames_and_in_the_command(tmp_path, capsys):
    frame = pd.DataFrame(SPECTRUM, columns=["a", "b"]).assign(note="x")
    assert figures(read_volumes(frame, count_column="b")) == TRUTH
    frame.to_csv(tmp_path / "spectrum.csv", index=False)
    assert main(["estimate", str(tmp_path / "spectrum.csv"), "--count-column", "b"]) == 0
    assert "Kept 3,000 items" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"count_column": "c"}, "no count column 'c'"),
        ({"count_column": "b", "volume_column": "b"}, "both the count and the volume"),
        ({"count_column": "b", "keyword_column": "a"}, "has no keyword"),
        ({"count_column": "b", "tally": "a"}, "name no other column"),
    ],
)
def test_a_count_column_that_cannot_be_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        read(text("a,b", SPECTRUM), **options)


def test_taking_a_histograms_counts_for_volumes_names_the_option():
    assert "count_column option" in read(text("a,b", SPECTRUM), volume_column="b").warnings[0]


@pytest.mark.parametrize(
    ("header", "labels", "is_in_doubt"),
    [
        ("index,frequency", np.arange(1, 3001), True),
        ("index,frequency", np.arange(1, 3001) ** 2, True),
        ("index,frequency", np.random.default_rng(1).permutation(3000), False),
        ("rank,frequency", np.arange(1, 3001), False),
        ("id,count", np.arange(1, 3001), False),
    ],
)
def test_a_list_with_ranks_or_ids_stays_a_list(header, labels, is_in_doubt):
    data = read(text(header, zip(labels, np.sort(COUNTS)[::-1], strict=True)))
    assert figures(data) == TRUTH
    assert any("count_column option" in each for each in data.warnings) == is_in_doubt


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ('"x"', '"{n}" {v}'),
        ('"x"', '"{k}" {v}'),
        ("count", "{n},{v}"),
        ("species,count", "{n},{k},{v}"),
        ('"species" "count"', '"{n}" "{k}" {v}'),
        ('"count";"site"', '"{k}";{v};"north"'),
        ("count\tsite", "{k}\t{v}\tnorth"),
        ("count,site", "{k},{v},north"),
        ("species count", "{n} sp{n} {v}"),
    ],
)
def test_r_leaves_its_row_names_out_of_the_header(header, row):
    rows = (row.format(n=n, k=k, v=v) for n, (k, v) in enumerate(LONG, 1))
    assert figures(read("\n".join([header, *rows]))) == (40, LONG_SUM)


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("n_rows", [40, 3000])
def test_r_keeps_the_row_numbers_of_a_sorted_vector(separator, n_rows):
    order = np.argsort(-COUNTS[:n_rows])
    data = read(text("count", zip(order + 1, COUNTS[order], strict=True), separator))
    assert figures(data) == (n_rows, COUNTS[:n_rows].sum())


@pytest.mark.parametrize(
    ("header", "row"),
    [("Keyword\tVolume", "{k}\t{v}\t3"), ("rank,keyword,volume", "{n},{k},{v},3")],
)
def test_a_last_column_with_no_name_does_not_shift_the_header(header, row):
    rows = (row.format(n=n, k=k, v=v) for n, (k, v) in enumerate(LONG, 1))
    with pytest.raises(ValueError, match="cells under"):
        read("\n".join([header, *rows]))


def test_unquoted_thousands_are_not_taken_for_row_names():
    rows = "".join(f"tea {n},{50 - n},{100 + n}\n" for n in range(40))
    with pytest.raises(ValueError, match="separator unquoted"):
        read("Keyword,Volume\n" + rows)


@pytest.mark.parametrize(
    ("content", "volume"),
    [
        ("volume\n5,400\n4,400\n3,600\n2,900\n1,900\n", 18_200),
        ("volume\n12 100\n9 900\n8 100\n6 600\n", 36_700),
        ("volume\n4,5\n3,25\n2,5\n1,75\n", 12),
        ("count word\n90 green tea\n40 black tea\n20 mint tea\n10 chai mix\n", 160),
    ],
)
def test_nor_is_the_first_part_of_a_number_or_a_count(content, volume):
    assert read(content).observed_volume == volume


def test_counts_beside_their_shares_stay_a_list():
    rows = zip(COUNTS, COUNTS / COUNTS.sum(), strict=True)
    assert figures(read(text("count,frequency", rows))) == TRUTH


def test_volumes_beside_their_ranks_stay_a_list_with_no_doubt():
    data = read(text("volume,rank", [(v, n) for n, (_, v) in enumerate(LONG, 1)]))
    assert (*figures(data), data.warnings) == (40, LONG_SUM, ())


def test_a_table_with_names_is_no_histogram_however_often_they_repeat():
    rows = [(f"tea {n % 12}", *row) for n, row in enumerate(SPECTRUM)]
    data = read(text("name,day number,hits", rows))
    assert figures(data) == (12, 3000)
    assert not any("histogram" in each for each in data.warnings)


@pytest.mark.parametrize("first_label", [0, 1])
@pytest.mark.parametrize("n_rows", [40, 300])
def test_a_column_of_small_labels_is_not_taken_for_counts_by_chance(first_label, n_rows, rng):
    volumes = np.rint(1e7 / np.arange(1, n_rows + 1)).astype(int)
    for _ in range(40):
        labels = first_label + rng.choice(4, n_rows, p=[0.5, 0.35, 0.1, 0.05])
        data = read(text("count,part", zip(volumes, labels, strict=True)))
        assert figures(data) == (n_rows, volumes.sum())


def test_a_table_with_a_column_of_items_or_of_groups_is_no_histogram():
    rows = [(n, *row) for n, row in enumerate(SPECTRUM)]
    as_list = len(SPECTRUM), SPECTRUM[:, 0].sum()
    assert figures(read(text("item,count,part", rows))) == as_list
    table = pd.DataFrame(SPECTRUM, columns=["count", "part"])
    assert figures(estimate(table, by="part").data) == as_list


def test_a_long_histogram_that_starts_with_its_sparse_tail_is_not_silently_a_list(rng):
    volumes = np.floor(3e4 * (1 + rng.pareto(1, 7000)))
    rows = np.transpose(np.unique(volumes, return_counts=True)).astype(int)[::-1]
    assert figures(read(text("count,n_items", rows))) == (7000, volumes.sum())
    assert "count_column option to 2" in read(text("index,frequency", rows)).warnings[0]


def test_a_figure_that_falls_as_volume_rises_is_not_taken_for_counts(rng):
    volumes = np.rint(1e7 / np.arange(1, 101)).astype(int)
    words = 1 + rng.poisson(np.linspace(0, 4, 100))
    data = read(text("hits,words", zip(volumes, words, strict=True)))
    assert figures(data) == (100, volumes.sum())
    assert "count_column option" in data.warnings[0]


def test_a_shape_in_other_columns_does_not_displace_a_named_volume():
    data = read(text("a,b,impressions", [(*row, 500 - n) for n, row in enumerate(SPECTRUM)]))
    assert figures(data) == (len(SPECTRUM), np.sum(500 - np.arange(len(SPECTRUM))))


def test_numbered_items_beside_their_counts_are_a_list():
    assert figures(read(text("item,count", enumerate(COUNTS)))) == TRUTH
    assert figures(read(text("pages,count", [(1, 20), (2, 50), (3, 30)]))) == (100, 210)


def test_a_histogram_by_its_name_alone_is_warned_of_and_the_advice_mends_it():
    content = text("cluster,count", [(1 + n % 3, v) for n, (_, v) in enumerate(LONG)])
    assert "set the volume_column option to 2" in read(content).warnings[0]
    assert figures(read(content, volume_column=2)) == (40, LONG_SUM)
    assert not read(text("size,count", SPECTRUM)).warnings


def test_a_histogram_with_a_row_for_each_volume_that_no_item_has_is_known_by_its_shape():
    rows = enumerate(np.bincount(COUNTS)[1:], 1)
    assert figures(read(text("index,frequency", rows))) == TRUTH


@pytest.mark.parametrize("header", ["N,Volume", "n,hits"])
def test_row_numbers_are_no_counts_whatever_their_name(header):
    rows = [(n, v) for n, (_, v) in enumerate(LONG, 1)]
    assert figures(read(text(header, rows))) == (40, LONG_SUM)


def test_numbered_rows_beside_a_count_are_in_doubt_and_the_advice_mends_it():
    content = text("n,count", [(n, v) for n, (_, v) in enumerate(LONG, 1)])
    assert "set the volume_column option to 2" in read(content).warnings[0]
    assert figures(read(content, volume_column=2)) == (40, LONG_SUM)


def test_a_table_that_is_read_as_a_histogram_is_not_called_a_list():
    data = read(text("n_keywords,volume", [(900, 10), (400, 100), (50, 1000), (3, 10_000)]))
    assert (*figures(data), data.warnings) == (1353, 129_000, ())
