"""Close variants, which a tool's own figures give away."""

import numpy as np
import pandas as pd
import pytest

from tests.builders.frames import HIGH, LOW, MONTHS, VOLUME, planner
from tests.builders.volumes import on_ladder, pareto_top
from zipfvol import estimate, read_volumes
from zipfvol._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


@pytest.mark.parametrize("lost", [[], MONTHS, [LOW, HIGH]], ids=["all", "bids", "months"])
def test_each_group_counts_once(rng, lost):
    groups, rows = planner(rng)
    data = read_volumes(rows.drop(columns=lost))
    assert data.volumes.tolist() == groups[VOLUME].tolist()
    share = 1 - groups[VOLUME].sum() / rows[VOLUME].sum()
    assert data.variant_share == pytest.approx(share)
    (warning,) = data.warnings
    assert f"removed {share:.0%} of" in warning
    assert "rows such as 'k" in warning


def test_every_row_can_be_kept_and_words_can_merge_too(rng, tmp_path, capsys):
    groups, rows = planner(rng)
    rows.loc[len(rows)] = {"Keyword": "green tea", VOLUME: 880}
    rows.loc[len(rows)] = {"Keyword": "teas green", VOLUME: 880}
    rows.to_csv(path := tmp_path / "export.csv", index=False)
    for merge, flags, n_items in (
        (False, ["--no-merge-variants"], len(rows)),
        ("auto", [], len(groups) + 2),
        (True, ["--merge-variants"], len(groups) + 1),
    ):
        assert read_volumes(rows, merge_variants=merge).n_items == n_items
        main(["estimate", str(path), *flags])
        assert f"Kept {n_items:,} items" in capsys.readouterr().out
    assert "use merge_variants=False" in estimate(rows).warnings[1]


def test_variants_that_may_remain_are_told_apart_from_the_merged_ones(rng):
    groups, rows = planner(rng)
    for keyword in ("green tea", "teas green"):
        rows.loc[len(rows)] = {"Keyword": keyword, VOLUME: groups[VOLUME].sum()}
    merged, kept = read_volumes(rows).warnings
    assert "were counted once" in merged
    assert "may remain" in kept
    assert "repeat 33% of" in kept


@pytest.mark.parametrize("bid", [np.nan, 0.0])
def test_blank_bids_and_flat_months_prove_nothing(rng, bid):
    _, rows = planner(rng)
    rows = rows.assign(**{LOW: bid, HIGH: bid}, **dict.fromkeys(MONTHS, rows[VOLUME]))
    data = read_volumes(rows)
    assert data.n_items == len(rows)
    assert "up to twice as high" in data.warnings[0]


@pytest.mark.parametrize("n_prices", [1, 20, 500])
@pytest.mark.parametrize("seed", range(5))
def test_a_price_that_repeats_by_chance_merges_nothing(seed, n_prices):
    rng = np.random.default_rng(seed)
    volumes = on_ladder(pareto_top(3000, rng))
    prices = rng.integers(1, n_prices + 1, len(volumes)) / 100
    names = [f"k{n}" for n in range(len(volumes))]
    rows = pd.DataFrame({"Keyword": names, "Volume": volumes, "CPC": prices})
    assert read_volumes(rows).n_items == len(rows)


def test_positions_by_date_are_not_monthly_figures(rng):
    rows = planner(rng)[1][["Keyword", VOLUME]]
    rows = rows.assign(**{"2025-01-01": 3, "2025-02-01": 2, "2025-03-01": 1})
    assert read_volumes(rows).n_items == len(rows)


def test_rows_that_differ_in_another_figure_are_two_keywords(rng):
    _, rows = planner(rng)
    rows["Competition (indexed value)"] = np.arange(len(rows)) % 100
    assert read_volumes(rows).n_items == len(rows)


def test_a_known_keyword_may_be_one_that_is_merged_away(rng):
    _, rows = planner(rng)
    later = rows[rows.duplicated([VOLUME, LOW, HIGH])].iloc[0]
    assert read_volumes(rows, known={later.Keyword: 3 * later[VOLUME]}).factor == pytest.approx(3)


def few_months(rng, n_months, n_groups=1000):
    """Unrelated keywords, whose months lie on the ladder as Planner's do."""
    true = 30_000 / np.arange(1, n_groups + 1)
    months = np.array([on_ladder(true * rng.lognormal(0, 0.25, n_groups)) for _ in range(n_months)])
    figures = dict(zip(MONTHS, months, strict=False))
    return pd.DataFrame({"Keyword": "", VOLUME: on_ladder(months.mean(axis=0)), **figures})


def named(rows):
    return rows.assign(Keyword=[f"k{n}" for n in range(len(rows))])


@pytest.mark.parametrize("n_months", [3, 4, 6])
def test_months_that_agree_by_chance_make_no_variants(n_months, rng):
    rows = few_months(rng, n_months)
    assert rows.duplicated().mean() > 0.01
    assert read_volumes(named(rows)).n_items == len(rows)


def test_variants_show_in_few_months_where_they_are_beyond_chance(rng):
    rows = few_months(rng, 6)
    data = read_volumes(named(pd.concat([rows, rows[:100]], ignore_index=True)))
    assert data.observed_volume == pytest.approx(rows[VOLUME].sum(), rel=0.03)


def test_months_that_cannot_tell_get_a_warning(rng):
    (warning,) = read_volumes(named(few_months(rng, 3, n_groups=3000)[50:])).warnings
    assert "Over so few months that may be chance" in warning
