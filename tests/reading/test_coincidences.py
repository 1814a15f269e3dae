"""Sums that arise by chance remove no row, and a list that says it has gaps is warned of."""

import numpy as np
import pytest

from tests.builders.files import LONG, LONG_SUM, read, table
from zipfvol import estimate

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
LAYOUTS = {
    "keywords": lambda v: table(rows=[(f"tea {n}", x) for n, x in enumerate(v)]),
    "titles": lambda v: table("title,views", rows=[(f"Book {n}", x) for n, x in enumerate(v)]),
    "no names": lambda v: "volume\n" + "".join(f"{x}\n" for x in v),
}


def steep_list(rng):
    """Half of them start with the very sum of the rest, which makes chains of sums likely."""
    size, step = rng.integers(12, 300), rng.choice([1, 10])
    volumes = step * np.sort(rng.zipf(rng.uniform(1.5, 2.5), size).clip(max=10**6))[::-1]
    first_group = rng.integers(2, size + 1) if rng.random() < 0.5 else size
    return np.append(volumes[:first_group].sum(), volumes)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("n_lists", [15, pytest.param(500, marks=pytest.mark.slow)])
def test_a_list_with_no_totals_keeps_every_row_sorted_either_way(layout, n_lists, rng):
    for _ in range(n_lists):
        volumes = steep_list(rng)
        for ordered in (volumes, volumes[::-1]):
            data = read(LAYOUTS[layout](ordered))
            assert (data.n_items, data.observed_volume) == (len(volumes), volumes.sum())


def test_a_first_row_that_equals_the_rest_is_kept_and_named():
    data = read(table(rows=[("tea", LONG_SUM), *LONG]))
    assert data.observed_volume == 2 * LONG_SUM
    assert "'tea', is exactly half" in data.warnings[0]


def test_a_sum_that_breaks_the_order_is_dropped_and_named_until_the_list_is_sorted():
    data = read(table(rows=[*LONG, ("kaikki", LONG_SUM)]))
    assert data.observed_volume == LONG_SUM
    assert "'kaikki'" in data.warnings[0]


def ranked(ranks, header="rank,title,downloads"):
    rows = (f"{rank},book {n},{round(1e6 / rank**0.9)}\n" for n, rank in enumerate(ranks))
    return f"{header}\n{''.join(rows)}"


@pytest.mark.parametrize("ranks", [np.arange(1, 63) ** 2, np.arange(1001, 1400)])
def test_ranks_with_gaps_get_a_warning_until_a_coverage_is_given(ranks, tmp_path):
    (path := tmp_path / "books.csv").write_text(ranked(ranks[::-1]))
    assert any("not a top list" in w and "coverage option" in w for w in estimate(path).warnings)
    assert not any("not a top" in w for w in estimate(path, coverage="unknown").warnings)


@pytest.mark.parametrize("name", ["global_rank", "Overall ranking", "Rang"])
def test_a_column_of_ranks_is_known_by_a_word_of_its_name(name):
    content = ranked(np.arange(1, 63) ** 2, header=f"{name},title,downloads")
    assert "not a top list" in read(content).warnings[0]


def test_a_long_table_is_judged_by_its_first_rows_only_if_it_is_sorted(rng):
    assert "not a top list" in read(ranked(3 * np.arange(1, 8000))).warnings[0]
    assert not read(ranked(1 + rng.permutation(20_000))).warnings


def test_ranks_of_a_top_or_of_something_else_get_none(rng):
    assert not read(ranked(np.delete(np.arange(1, 200), [3, 50, 70]))).warnings
    of_sales = table("title,downloads,rank", "{k},{v},%d", rows=LONG) % (
        *rng.integers(1, 9999, 40),
    )
    assert not read(of_sales).warnings


def test_a_comparison_of_sites_names_the_coverage_option():
    header = "Keyword,Volume,a.example,b.example,a.example (pages),b.example (pages)"
    (warning,) = read(table(header, "{k},{v},3,9,/a,/b", rows=LONG)).warnings
    assert "passed its filter" in warning
    assert "coverage option" in warning
