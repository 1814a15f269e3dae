"""Lists that are not simply a top by volume: cut by clicks, by a row limit, or of a catalogue."""

import io

import numpy as np
import pandas as pd
import pytest

from tests.builders.volumes import search_log, site, zipf
from tests.common import figures, said
from zipfvol import AdaptiveZipf, VolumeEstimator, ZipfWarning, estimate, read_volumes

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

SITE = site(np.random.default_rng(0))
LOG = search_log(np.random.default_rng(0), 30_000)
N_ABOVE_ONE = int(np.sum(LOG > 1))
BY_CLICKS = "chosen by their clicks"


def table(rows, item="Top queries"):
    names = [f"k{n}" for n in np.random.default_rng(0).permutation(len(rows))]
    return pd.DataFrame({item: names, "Clicks": rows[:, 0], "Impressions": rows[:, 1]})


def report(counts):
    names = [f"k{n}" for n in range(len(counts))]
    return pd.DataFrame({"Search Term": names, "Total Unique Searches": counts})


@pytest.mark.parametrize("item", ["Top queries", "Top pages"])
def test_a_cut_by_clicks_allows_for_large_items_that_were_not_clicked(item):
    n_held = 0
    for seed, rate in enumerate(np.geomspace(0.002, 0.05, 10)):
        rows = site(np.random.default_rng(seed), click_rate=rate)
        top = rows[: np.count_nonzero(rows[:, 0]) // 3]
        (row,) = estimate(table(top, item), thresholds=[100]).estimates
        truth = np.sum(rows[:, 1] >= 100)
        assert row.listed_count < min(truth, row.count)
        n_held += row.count_low <= truth <= row.count_high
    assert n_held >= 8


def test_the_order_of_the_rows_does_not_change_a_cut():
    top = table(SITE[:300])
    shuffled = top.sample(frac=1, random_state=0)
    expected = figures(estimate(top).model, "count", [1, 100])
    np.testing.assert_allclose(figures(estimate(shuffled).model, "count", [1, 100]), expected)
    assert BY_CLICKS in said(estimate(top))


def test_a_few_stray_unclicked_rows_do_not_hide_a_cut_by_clicks():
    clicked = SITE[SITE[:, 0] > 0]
    plain, with_strays = (
        estimate(table(rows)) for rows in (clicked, np.vstack([clicked, [[0, 1], [0, 3]]]))
    )
    assert BY_CLICKS in said(with_strays)
    assert with_strays.estimates[0].volume == pytest.approx(plain.estimates[0].volume, rel=0.1)


def test_a_short_table_of_pages_is_complete_only_if_it_goes_down_to_unseen_pages():
    rows, longer, round_length = (site(np.random.default_rng(0), n) for n in (800, 990, 500))
    result = estimate(table(rows, "Top pages"))
    assert result.estimates[0].bounded("count") == (800, 800, 800)
    assert "seems to hold every page" in said(result)
    by_name = table(rows, "Top pages").sort_values(["Clicks", "Top pages"], ascending=[False, True])
    others = [
        estimate(table(rows, "Top pages"), total_volume=None),
        estimate(table(rows, "Top queries")),
        estimate(table(longer, "Top pages")),
        estimate(table(round_length, "Top pages")),
        estimate(by_name[:400]),
        estimate(table(rows[rows[:, 0] > 0], "Top pages")),
        estimate(table(rows[rows[:, 1] > 20], "Top pages")),
    ]
    assert all(other.estimates[0].count > other.data.n_items for other in others)


def test_a_cut_among_unclicked_rows_has_all_the_large_items():
    top = SITE[: np.count_nonzero(SITE[:, 0]) + 200]
    threshold = 3 * top[-1, 1]
    (row,) = estimate(table(top, "Top pages"), thresholds=[threshold]).estimates
    assert row.count == np.sum(SITE[:, 1] >= threshold)


@pytest.mark.parametrize("rows", [SITE, SITE[np.argsort(-SITE[:, 1])][:500]], ids=["all", "top"])
def test_rows_that_were_not_chosen_by_clicks_have_no_such_cut(rows):
    assert BY_CLICKS not in said(estimate(table(rows)))


def test_a_top_by_impressions_in_which_all_were_clicked_has_no_such_cut(rng):
    rows = site(rng, click_rate=0.3)
    top = rows[np.argsort(-rows[:, 1])][:60]
    top[:, 0] = top[:, 0].clip(1)
    assert BY_CLICKS not in said(estimate(table(top)))


def test_ties_that_go_by_name_lose_large_items_too():
    dump = table(SITE, "Top pages").sort_values(["Clicks", "Top pages"], ascending=[0, 1])
    result = estimate(dump[:6000], thresholds=[30])
    (row,), truth = result.estimates, np.sum(SITE[:, 1] >= 30)
    assert row.listed_count < 0.7 * truth
    assert row.count == pytest.approx(truth, rel=0.1)
    assert "partway through the alphabet" in said(result)


@pytest.mark.parametrize("seed", range(40))
def test_any_cut_by_clicks_gives_ordered_figures_that_hold_the_list(seed):
    rng = np.random.default_rng(seed)
    rows = site(rng, 3000, click_rate=10 ** rng.uniform(-3, -0.5))
    n_clicked = np.count_nonzero(rows[:, 0])
    top = rows[: max(rng.choice([15, n_clicked // 2, n_clicked, n_clicked + 1, 2000]), 15)]
    total = [None, top[:, 1].sum() + 1, 3 * rows[:, 1].sum()][seed % 3]
    model = estimate(table(top, ["Top queries", "Top pages"][seed % 2]), total_volume=total).model
    thresholds = np.geomspace(1, 1e5, 30)
    for target, terms in (("count", np.ones(len(top))), ("volume", top[:, 1])):
        curves = figures(model, target, thresholds)
        listed = [terms[top[:, 1] >= t].sum() for t in thresholds]
        assert np.all(np.diff([listed, *curves], axis=0) >= -1e-9 * curves)
        assert np.all(np.diff(curves, axis=1) <= 1e-9 * curves[:, 1:])


def test_a_table_that_is_clicked_more_often_is_taken_to_lack_more():
    rows = SITE[SITE[:, 1] >= 20]
    seldom, often = (estimate(table(rows * [factor, 1])) for factor in (1, 5))
    assert often.observed_share < seldom.observed_share
    assert "other sites" in said(often).partition("Min. volume")[0]


def test_the_advice_on_a_total_goes_once_it_is_given():
    assert "does not state the site's total" in said(estimate(table(SITE[:300])))
    assert "does not state" not in said(estimate(table(SITE[:300]), total_volume=1e6))


def test_a_round_number_of_rows_among_the_ones_is_a_row_limit():
    n_rows = 500 * (len(LOG) // 1000)
    assert n_rows > N_ABOVE_ONE
    with pytest.warns(ZipfWarning, match="round number of rows"):
        row = estimate(report(LOG[:n_rows])).estimates[0]
    assert n_rows < row.count
    assert row.count_low < len(LOG) < row.count_high


def test_a_whole_list_is_not_taken_for_a_cut_one():
    result = estimate(report(LOG))
    assert (result.estimates[0].count, result.warnings) == (len(LOG), ())


@pytest.mark.parametrize("name", ["volume", "count"])
def test_with_a_total_a_list_that_reaches_the_ones_is_exact(name):
    total = {f"total_{name}": LOG.sum() if name == "volume" else len(LOG)}
    fitted = AdaptiveZipf(**total).fit(LOG[: N_ABOVE_ONE + 2000])
    for threshold in (1, 2, 10):
        above = LOG[threshold <= LOG]
        np.testing.assert_allclose(figures(fitted, "count", threshold), len(above))
        np.testing.assert_allclose(figures(fitted, "volume", threshold), above.sum())


@pytest.mark.parametrize(
    "options", [{"origin": "search-console"}, {"total_volume": 100 * LOG.sum()}], ids=str
)
def test_the_rest_is_not_all_ones_if_it_is_withheld_or_far_too_much(options):
    fitted = AdaptiveZipf(**{"total_volume": LOG.sum()} | options).fit(LOG[: N_ABOVE_ONE + 2000])
    low, high = fitted.predict_count_interval()
    assert low < high


def test_how_the_missing_ones_are_shared_among_groups_stays_unsure():
    rows = report(LOG[:5000]).assign(Part=np.arange(5000) % 3)
    for group in estimate(rows, by="Part", total_volume=LOG.sum()).groups:
        assert group.estimates[0].count_high > 1.02 * group.estimates[0].count_low


def test_a_total_beside_a_cut_by_clicks_comes_back_and_leaves_room_for_large_items():
    total = 1.5 * SITE[:, 1].sum()
    everything, large = estimate(
        table(SITE[:300]), total_volume=total, thresholds=[1, 100]
    ).estimates
    assert everything.volume_low == everything.volume_high == total
    assert large.listed_count < large.count_low < np.sum(SITE[:, 1] >= 100) < large.count_high


def log_file():
    events = np.repeat(np.arange(len(LOG)), LOG.astype(int))
    return io.StringIO("query\n" + "\n".join(f"q{n}" for n in events))


def test_a_tallied_log_is_complete_unless_told_otherwise():
    result = estimate(log_file(), tally="query")
    for row in result.estimates:
        assert row.count_low == row.count_high == np.sum(row.min_volume <= LOG)
    assert said(result).startswith("This log's queries")
    assert f"Number of queries {len(LOG):,} The list is assumed to be complete" in said(result)
    for options in ({"total_volume": None}, {"coverage": 0.5}):
        row = estimate(log_file(), tally="query", **options).estimates[0]
        assert row.count_high > len(LOG)


@pytest.mark.parametrize("beta", [0.6, 0.9, 1.2])
@pytest.mark.parametrize("size", [2500, 40_000])
def test_a_catalogue_goes_on_and_ends_at_its_size(size, beta):
    volumes = np.rint(zipf(size, c=300 * size**beta, beta=beta))
    with pytest.warns(ZipfWarning, match="run out abruptly"):
        fitted = AdaptiveZipf(total_count=size).fit(volumes[:800])
    low, middle, high = figures(fitted, "volume", 1)
    assert middle == pytest.approx(volumes.sum(), rel=0.03)
    assert low <= volumes.sum() <= high
    if beta < 1:  # on a steeper curve, an endless tail has about the same volume
        by_volume = AdaptiveZipf(total_volume=volumes.sum()).fit(volumes[:800])
        assert by_volume.predict_count() == pytest.approx(size, rel=0.1)


def test_a_catalogue_is_not_also_said_to_go_on_like_other_populations():
    volumes = np.rint(zipf(800, c=300 * 2500**0.9, beta=0.9))
    endless, ended = (said(estimate(volumes, total_count=n)) for n in (None, 2500))
    assert "is assumed to grow" in endless
    assert "run out abruptly" in ended
    assert "is assumed to grow" not in ended


def test_a_coverage_contradicts_a_complete_list():
    with pytest.raises(ValueError, match="leaves it complete"):
        AdaptiveZipf(coverage=0.5, total_count=500).fit(LOG[:500])


@pytest.mark.parametrize(
    "read",
    [
        lambda: read_volumes(table(SITE[:300])),
        lambda: read_volumes(report(LOG[:700])),
        lambda: read_volumes(report(LOG[:700]), factor=2.5),
        lambda: read_volumes(log_file(), tally="query"),
        lambda: read_volumes("docs/examples/simulated_download"),
    ],
    ids=["clicks", "origin", "reading", "tally", "total"],
)
def test_fit_on_a_reading_gives_what_estimate_gives(read):
    data = read()
    expected = estimate(data).model
    for fitted in (AdaptiveZipf().fit(data), VolumeEstimator().fit(data)):
        for target in ("count", "volume"):
            np.testing.assert_array_equal(
                figures(fitted, target, [1, 100]), figures(expected, target, [1, 100])
            )


def test_options_come_before_what_a_reading_shows():
    data = read_volumes("docs/examples/simulated_download")
    fitted = AdaptiveZipf(origin="other", total_volume=3 * data.total_volume).fit(data)
    assert (fitted.origin_, fitted.predict_volume()) == ("other", 3 * data.total_volume)
    assert VolumeEstimator().fit_transform(data).shape == (data.n_items, 6)
    with pytest.raises(ValueError, match="no sample_weight"):
        fitted.fit(data, sample_weight=2)
