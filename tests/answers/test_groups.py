"""The groups of one list, and files side by side."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config

from tests.builders.frames import LOG, VOLUMES, frame
from tests.builders.volumes import decade_codes, on_ladder, pareto_top
from tests.common import EXAMPLES, said
from zipfvol import estimate
from zipfvol._numerics.population.raking import shared_out

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


@pytest.mark.parametrize("report", [on_ladder, np.rint, decade_codes])
@pytest.mark.parametrize("options", [{}, {"coverage": 0.5}, {"total_volume": 4e8}, {"scale": 12}])
def test_groups_add_up_to_the_whole(report, options, rng):
    volumes = report(pareto_top(3000, rng, c=2e7, beta=1.1))
    parts = rng.choice(["a", "b", "", "tiny"], 3000, p=[0.6, 0.3, 0.097, 0.003])
    result = estimate(frame(volumes, Part=parts), by="Part", **options)
    rows = np.array([[dataclasses.astuple(row) for row in g.estimates] for g in result.groups])
    whole = np.array([dataclasses.astuple(row) for row in result.estimates])
    np.testing.assert_allclose(rows.sum(axis=0)[:, [1, 4, 7, 8]], whole[:, [1, 4, 7, 8]], atol=1e-6)
    assert np.all(np.diff(rows[..., 1:], axis=1) <= 1e-9 * rows[:, 1:, 1:])
    assert np.all(np.diff(rows[:, 0, 4]) <= 0)
    assert sum(group.share for group in result.groups) == pytest.approx(1)
    marks = {group.name: group.borrows_shape for group in result.groups}
    assert marks == {"a": False, "b": False, "(blank)": False, "tiny": True}


@pytest.mark.parametrize("tilt", [0, 0.4], ids=["at random", "by volume"])
def test_the_shares_of_groups_are_covered(tilt, rng):
    hits = []
    for _ in range(12):
        scores = np.outer(np.log(LOG), tilt * np.array([-1, 0, 1])) + rng.gumbel(size=(len(LOG), 3))
        parts = scores.argmax(axis=1)
        table = frame(LOG[:1000], ("query", "count"), Part=parts[:1000])
        for group in estimate(table, by="Part", total_volume=LOG.sum()).groups:
            truth = LOG[parts == int(group.name)].sum() / LOG.sum()
            hits.append(group.share_low <= truth <= group.share_high)
    assert np.mean(hits) >= 0.8


def test_a_group_of_only_large_items_lacks_next_to_nothing():
    table = frame(LOG[:2000], ("query", "count"), Part=np.arange(2000) < 100)
    head = next(group for group in estimate(table, by="Part").groups if group.name == "True")
    assert head.estimates[0].volume == pytest.approx(LOG[:100].sum(), rel=0.02)


def test_ranks_that_cannot_be_told_apart_are_named():
    parts = np.array(["a", "b", "a", "b", "a", "b", "c"])[np.arange(2000) % 7]
    table, steps = frame(np.append(VOLUMES[20:], VOLUMES[-20:]), Part=parts), []
    result = estimate(table, by="Part", n_jobs=2, progress=steps.append)
    assert [group.ties_with_next for group in result.groups] == [True, False, False]
    assert "In ranks 1 and 2," in said(result)
    assert (result.groups, steps[-1]) == (estimate(table, by="Part").groups, "Group 3 of 3")


def test_files_are_fitted_separately(tmp_path):
    lists = {"small.csv": VOLUMES[500:], "large.csv": on_ladder(30 * VOLUMES[:900])}
    for name, volumes in lists.items():
        table = frame(volumes)
        table.assign(Keyword=name + table.Keyword).to_csv(tmp_path / name, index=False)
    result = estimate([tmp_path / name for name in lists], by="file")
    assert [group.name for group in result.groups] == ["large.csv", "small.csv"]
    for group in result.groups:
        assert group.estimates[0] == estimate(tmp_path / group.name).estimates[0]
    assert result.estimates[0].volume == sum(group.estimates[0].volume for group in result.groups)
    assert (result.model, result.to_dict()["fit"]) == (None, None)
    result.save_report(tmp_path / "page.html")
    assert "large.csv" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("options", [{}, {"coverage": 0.7}, {"total_volume": 3e7}])
def test_estimates_lie_inside_intervals_that_were_not_stretched_to_hold_them(options, rng):
    parts = rng.choice(list("abc"), len(VOLUMES), p=[0.6, 0.3, 0.1])
    for group in estimate(frame(Part=parts), by="Part", thresholds=[1, 10, 30], **options).groups:
        assert group.share_low < group.share < group.share_high
        for row in group.estimates:
            assert row.count_low < row.count < row.count_high
            assert row.volume_low < row.volume < row.volume_high


def test_no_volume_rises_with_the_threshold_among_the_largest_items(rng):
    table, thresholds = frame(Part=rng.integers(12, size=len(VOLUMES))), np.geomspace(1e3, 2e5, 30)
    for group in estimate(table, by="Part", coverage=0.7, thresholds=thresholds).groups:
        figures = np.array([dataclasses.astuple(row)[1:] for row in group.estimates])
        assert np.all(np.diff(figures, axis=0) <= 1e-9 * figures[1:])


def test_raking_meets_the_totals_and_keeps_the_proportions():
    guesses = np.array([[10.0, 4, 1], [30, 6, 0]])
    shared = shared_out(np.array([60.0, 20, 2]), guesses, sizes=np.zeros((2, 3)))
    assert shared.sum(axis=0) == pytest.approx([60, 20, 2])
    assert shared[:, [0, 2]] == pytest.approx(np.array([[15, 2], [45, 0]]), abs=1e-6)


def test_neither_the_order_of_the_rows_nor_the_other_thresholds_matter(rng):
    table = frame(Part=rng.choice(list("abcde"), len(VOLUMES)))
    expected = estimate(table, by="Part").groups
    shuffled = table.sample(frac=1, random_state=0).reset_index(drop=True)
    assert estimate(shuffled, by="Part").groups == expected
    shares = [group.share for group in estimate(table, by="Part", thresholds=[1]).groups]
    assert shares == pytest.approx([group.share for group in expected], rel=1e-3)


@pytest.mark.parametrize("total", [None, 9e7])
def test_like_groups_get_one_estimate_and_nearly_one_interval(total):
    table = frame(np.repeat(VOLUMES[:500], 4), Part=list("abcd") * 500)
    groups = estimate(table, by="Part", total_volume=total).groups
    assert [group.share for group in groups] == pytest.approx([0.25] * 4)
    bounds = np.array([(group.share_low, group.share_high) for group in groups])
    assert np.all(bounds.std(axis=0) < 0.05 * np.diff(bounds).mean())


def test_the_spellings_of_a_name_are_one_group():
    names = ["learn", "Learn", " LEARN", "café", "cafe\u0301"] * 400
    table = frame(Part=names)
    table = pd.concat([table, table[:1].assign(Part="Learn")], ignore_index=True)
    result = estimate(table, by="Part")
    listed = {group.name: group.estimates[0].listed_count for group in result.groups}
    assert listed == {"LEARN": 1200, "café": 800}


@pytest.fixture
def two_files(tmp_path):
    lists = {"a.csv": pareto_top(300, np.random.default_rng(1), c=1e3), "b.csv": VOLUMES[:300]}
    lists["a.csv"] = np.append(lists["a.csv"], 0.05)
    for name, volumes in lists.items():
        table = frame(volumes)
        table.assign(Keyword=name + table.Keyword).to_csv(tmp_path / name, index=False)
    return [tmp_path / name for name in lists]


def test_the_listed_share_of_files_is_at_their_common_threshold(two_files):
    result = estimate(two_files, by="file")
    row = result.estimates[0]
    assert row.min_volume < estimate(two_files[1]).estimates[0].min_volume
    assert result.observed_share == pytest.approx(row.listed_volume / row.volume)
    assert estimate(two_files[::-1], by="file").groups == result.groups


def test_complete_files_are_not_called_extrapolated(tmp_path):
    for at in range(2):
        events = np.repeat(np.arange(500), LOG[at::2][:500].astype(int))
        pd.DataFrame({"query": events}).to_csv(tmp_path / f"{at}.csv", index=False)
    text = said(estimate(sorted(tmp_path.iterdir()), by="file", tally="query"))
    assert "Each list is assumed to be complete" in text
    assert "interval" not in text


def test_the_stated_totals_of_files_are_not_called_extrapolated():
    download = EXAMPLES / "simulated_download"
    text = said(estimate([download, download], by="file"))
    assert "Total volume 1,216,878 impressions Number of" in text
    assert "Given each file's total" in text
    assert "number of queries is extrapolated" in text


@pytest.mark.parametrize("backend", ["multiprocessing", "loky"])
def test_any_joblib_backend_will_do(backend, two_files):
    for source, by in ((frame(Part=np.arange(2000) % 2), "Part"), (two_files, "file")):
        expected = estimate(source, by=by).groups
        with parallel_config(backend=backend, n_jobs=2):
            assert estimate(source, by=by).groups == expected


def test_a_groups_interval_allows_for_its_own_rounding(rng):
    """The list is complete, so rounding is the only error. It is larger in a small group."""
    true = rng.lognormal(7, 1, 3000).clip(100)
    parts = rng.integers(60, size=len(true))
    rows = pd.DataFrame({"name": range(len(true)), "volume": on_ladder(true), "part": parts})
    result = estimate(rows, by="part", total_count=len(true), thresholds=[1])
    low, high = np.array([group.estimates[0].bounded("volume")[1:] for group in result.groups]).T
    truths = np.bincount(parts, true)[[int(group.name) for group in result.groups]]
    assert np.mean((low <= truths) & (truths <= high)) >= 0.85


def test_a_groups_interval_allows_for_which_group_each_unlisted_item_is_in(rng):
    """Just below the list a group expects a few items, and has a whole number of them."""
    volumes, hits = np.rint(pareto_top(7000, rng, c=1e7)), []
    parts = rng.integers(300, size=len(volumes))
    rows = pd.DataFrame({"name": range(6000), "count": volumes[:6000], "part": parts[:6000]})
    result = estimate(rows, keyword_column="name", by="part", coverage=1, thresholds=[volumes[-1]])
    for group in result.groups:
        _, low, high = group.estimates[0].bounded("count")
        hits.append(low <= np.count_nonzero(parts == int(group.name)) <= high)
    assert np.mean(hits) >= 0.8


def test_a_groups_share_allows_for_a_trend_that_changes_below_the_list(rng):
    """Two long, like groups pin the trend down, but the list cannot show that it goes on."""
    volumes = np.rint(pareto_top(40_000, rng, c=1e7))
    rows = pd.DataFrame({"name": range(40_000), "count": volumes, "part": ["a", "b"] * 20_000})
    total = 3 * volumes.sum()
    group = estimate(rows, keyword_column="name", by="part", total_volume=total).groups[0]
    assert group.share_high - group.share_low > 0.1


def labelled_down_to(lowest, labels, rng):
    volumes = on_ladder(pareto_top(3000, rng))
    true_labels = rng.choice(labels, len(volumes))
    columns = {"Keyword": [f"tea k{n}" for n in range(len(volumes))], "Volume": volumes}
    return pd.DataFrame(columns | {"G": np.where(volumes >= lowest, true_labels, "")}), true_labels


@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
def test_where_labels_give_out_the_blank_rows_and_the_tail_are_shared(rng):
    held = []
    for _ in range(10):
        frame, labels = labelled_down_to(880, ["a", "a", "a", "b"], rng)
        result = estimate(frame, by="G", thresholds=[1, 320])
        assert sorted(group.name for group in result.groups) == ["a", "b"]
        for at, whole in enumerate(result.estimates):
            assert sum(g.estimates[at].volume for g in result.groups) == pytest.approx(whole.volume)
        for group in result.groups:
            truth, row = np.sum(labels[frame["Volume"] >= 320] == group.name), group.estimates[1]
            held.append(row.count_low <= truth <= row.count_high)
    assert np.mean(held) >= 0.8
    n_blank = (frame["G"] == "").sum()
    assert f"taken to mean unknown. The {n_blank:,} queries" in said(result)


@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
@pytest.mark.parametrize(("lowest", "labels"), [(0, ["a", "b", ""]), (880, ["brand"])])
def test_blanks_at_every_volume_or_beside_one_label_are_a_group(lowest, labels, rng):
    result = estimate(labelled_down_to(lowest, labels, rng)[0], by="G")
    assert "(blank)" in [group.name for group in result.groups]
    assert "unknown" not in str(result)


@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
def test_groups_of_numbers_lose_their_round_off(rng):
    labels = [str(0.1 + 0.2), "0.3", str(float(np.float32(0.7))), "30.0", "30", "3.10"]
    groups = estimate(labelled_down_to(0, labels, rng)[0], by="G").groups
    assert sorted(group.name for group in groups) == ["0.3", "0.7", "3.10", "30"]
