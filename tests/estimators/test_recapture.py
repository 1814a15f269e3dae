"""RecaptureZipf, and one list with an unknown coverage."""

import pickle
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy.special import expit
from scipy.stats import gamma, norm
from sklearn.base import clone
from sklearn.exceptions import NotFittedError

from tests.builders.volumes import decade_codes, on_ladder, pareto_top, search_log
from tests.common import figures
from zipfvol import AdaptiveZipf, RecaptureZipf, VolumeEstimator, ZipfWarning, benchmark, simulate
from zipfvol._estimators import recapture
from zipfvol._numerics.adaptive.gaps import _TILT_SD, SELECTIONS
from zipfvol._numerics.evidence import Evidence
from zipfvol._numerics.recapture.chances import LIKENESS, LikenessLaw, chances_of
from zipfvol._numerics.recapture.union import union_of
from zipfvol._numerics.sample import make_sample

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

LEVELS = [0.05, 0.5, 0.95]


def selections(rng, volumes, n_lists=2, slope=0.6, likeness=0.6, level=-0.3):
    """Each holds the larger items more often, and all favour the items with a hidden trait."""
    logs = np.log(volumes / np.median(volumes))
    odds = level + slope * logs + likeness * rng.normal(size=len(volumes))
    is_held = rng.random((len(volumes), n_lists)) < expit(odds)[:, None]
    return np.where(is_held, volumes[:, None], np.nan)


def lists_of(table, weights):
    n_lists = table.shape[1]
    return union_of(table, weights, [Evidence()] * n_lists, "abc"[:n_lists])[0].lists


@pytest.fixture
def nothing_hidden(monkeypatch):
    """For tests of the overlap itself, on lists that could each hold any item."""
    law = replace(LIKENESS, hidden_scale=0)
    monkeypatch.setattr(recapture, "chances_of", partial(chances_of, likeness=law))


@pytest.fixture
def topic(rng):
    return np.rint(pareto_top(3000, rng, c=2e4))


def test_two_lists_give_petersens_estimate_times_their_odds_ratio():
    first, second, both = 30_000, 10_000, 5_000
    patterns = np.array([[1, 0], [0, 1], [1, 1]])
    table = np.vstack([volume * patterns for volume in (5.0, 6, 7, 8, 9)])
    lists = lists_of(table, np.tile([first, second, both], 5).astype(float))
    draws = chances_of(lists, LikenessLaw(sd=0.7, hidden_scale=0)).at(np.array([7.0]))
    missed = (first + second + both) * (1 / draws - 1)
    expected = first * second / both * np.exp(0.7 * norm.ppf(LEVELS))
    assert np.quantile(missed, LEVELS) == pytest.approx(expected, rel=0.1)


def test_a_third_list_measures_how_alike_two_are():
    patterns = np.array([[a, b, c] for a in (0, 1) for b in (0, 1) for c in (0, 1)])
    counts = 50_000 * np.exp(-1.5 * patterns.sum(axis=1) + 2 * patterns[:, 0] * patterns[:, 1])
    table = np.vstack([volume * patterns for volume in (5.0, 6, 7, 8, 9)])
    law = LikenessLaw(sd=0.5, hidden_scale=0)
    three, two = (chances_of(lists_of(table[:, :n], np.tile(counts, 5)), law) for n in (3, 2))
    assert three.typical(np.array([7.0])) == pytest.approx(1 - counts[0] / counts.sum(), 0.02)
    assert two.typical(np.array([7.0])) > 1.5 * (1 - counts[:2].sum() / counts.sum())


@pytest.mark.parametrize("n_lists", [2, 4])
def test_the_interval_allows_for_items_that_no_list_would_hold(n_lists, rng, topic):
    is_hidden = rng.random(len(topic)) < 0.4 * np.arange(len(topic)) ** 0.3 / len(topic) ** 0.3
    X = selections(rng, topic[~is_hidden], n_lists, likeness=0, level=1.5)
    low, middle, high = figures(RecaptureZipf().fit(X), "count", topic[2500])
    assert low < middle < 0.9 * 2500 < 2500 < high


def test_the_gaps_are_filled_and_the_interval_holds(rng, topic, nothing_hidden):
    X = selections(rng, topic)
    model, end = RecaptureZipf().fit(X), topic[-1] + 1
    assert np.isfinite(X).any(axis=1).mean() < 0.7
    for target, truth in (("count", np.sum(topic >= end)), ("volume", topic[topic >= end].sum())):
        low, middle, high = figures(model, target, end) / truth
        assert low < 1 < high < 2.5 * low
        assert middle == pytest.approx(1, abs=0.1)


def test_the_curve_below_the_lists_has_the_topics_slope_and_not_theirs(rng):
    topic = pareto_top(20_000, rng)
    X = selections(rng, topic, slope=1, level=-1.5)
    union = AdaptiveZipf(cutoff=np.median(topic)).fit(topic[np.isfinite(X).any(axis=1)])
    assert union.beta_ > 1.2
    assert RecaptureZipf().fit(X).beta_ == pytest.approx(0.7745, rel=0.2)


@pytest.mark.parametrize(("length", "noise"), [(100, 0), (1500, 0), (150, 0.4), (1500, 0.4)])
@pytest.mark.parametrize("order", [1, -1])
def test_two_true_tops_give_about_the_answer_of_the_longer(
    length, noise, order, rng, nothing_hidden
):
    topic = pareto_top(6000, rng)
    other = topic * rng.lognormal(0, noise, len(topic))
    tops = [topic * (np.arange(6000) < 1500), other * (other >= np.sort(other)[-length])]
    alone = AdaptiveZipf().fit(topic[:1500])
    model = RecaptureZipf().fit(np.transpose(tops[::order]))
    threshold, slack = topic[2500], 0.3 if noise else 0.05
    assert model.predict_volume(threshold) == pytest.approx(alone.predict_volume(threshold), slack)
    assert model.predict_count(threshold) == pytest.approx(alone.predict_count(threshold), slack)


def test_the_items_below_the_lists_are_filled_as_those_in_them_are(rng):
    topic = pareto_top(20_000, rng)
    X = selections(rng, topic[:4000], slope=0, likeness=0, level=-1)
    assert np.isfinite(X).any(axis=1).mean() < 0.5
    model, of_all = RecaptureZipf().fit(X), AdaptiveZipf().fit(topic[:4000])
    thresholds = topic[[12_000, 4000]]
    added = [np.ptp(each.predict_count(thresholds)) for each in (model, of_all)]
    assert 0.8 < added[0] / added[1] < 1.6


def test_the_chance_of_being_listed_drops_where_a_list_ends(rng):
    topic = pareto_top(20_000, rng)
    is_held = rng.random((len(topic), 3)) < [0.3, 0.3, 0.8]
    is_held[5000:, 2] = False
    lists = lists_of(is_held * topic[:, None], np.ones(len(topic)))
    chances = chances_of(lists, LikenessLaw(sd=0.01, hidden_scale=0))
    expected = [1 - 0.7**2 * 0.2, 1 - 0.7**2]
    assert chances.typical(topic[[4500, 5500]]) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("ends", [(10, 10), (10, 100), (100, 10), (100, 100)])
def test_the_order_of_a_fine_list_and_one_of_ranges_does_not_matter(ends, rng):
    topic = pareto_top(4000, rng, c=4e4, beta=1)
    X = np.column_stack([on_ladder(topic), decade_codes(topic)]) * (topic[:, None] >= ends)
    X *= rng.random(X.shape) < 0.5
    one, other = (RecaptureZipf().fit(X[:, ::step]) for step in (1, -1))
    assert one.factors_[1] == pytest.approx(1, rel=0.02)
    factor = other.factors_[1]
    assert factor * one.factors_[1] == pytest.approx(1)
    assert other.predict_volume(105 * factor) / factor == pytest.approx(one.predict_volume(105))


def test_each_item_has_the_most_exact_volume_that_any_list_gives(rng):
    topic = pareto_top(2000, rng, c=4e4, beta=1)
    table = np.column_stack([decade_codes(topic), on_ladder(topic) * (rng.random(2000) < 0.5)])
    union, found = union_of(table, np.ones(2000), [Evidence()] * 2, "ab")
    is_exact = table[:, 1] > 0
    assert found[is_exact] == pytest.approx(table[is_exact, 1] * union.lists.factors[1])


@pytest.mark.parametrize("highest", [1e4, 1e5])
def test_two_or_three_ranges_make_a_second_list(highest, rng):
    topic = pareto_top(4000, rng, c=4e5, beta=1).clip(max=highest - 1)
    X = np.column_stack([on_ladder(topic), decade_codes(topic) * (topic >= 100)])
    X *= rng.random(X.shape) < 0.5
    assert len(np.unique(X[X[:, 1] > 0, 1])) == np.log10(highest / 100)
    low, middle, high = figures(RecaptureZipf().fit(X), "count", 210)
    truth = np.sum(on_ladder(topic) >= 210)
    assert low < truth < high
    assert middle == pytest.approx(truth, rel=0.25)


def test_a_slight_error_of_the_factor_moves_no_whole_count_across_the_threshold(rng):
    log = search_log(rng, 5000).astype(float)
    X = selections(rng, log[log > 1])
    exact = figures(RecaptureZipf().fit(X), "count", 2)
    X[:, 1] = np.rint(17 * X[:, 1] * rng.lognormal(0, 0.1, len(X)))
    assert figures(RecaptureZipf().fit(X), "count", 2) == pytest.approx(exact, rel=0.2)


def test_the_bounds_enclose_the_estimate_where_the_factor_is_in_doubt(rng):
    topic = pareto_top(1000, rng, c=1e5)
    X = np.column_stack([on_ladder(each) for each in topic * rng.lognormal(0, 0.5, (2, 1000))])
    model = RecaptureZipf().fit(X * (rng.random(X.shape) < 0.6))
    thresholds = np.append(np.unique(X), np.geomspace(1, 10 * X.max(), 50))
    low, high = model.predict_count_interval(thresholds)
    assert np.all(
        (low <= model.predict_count(thresholds)) & (model.predict_count(thresholds) <= high)
    )


def test_benchmark_gives_it_all_the_lists_and_another_estimator_the_first():
    two, one = (simulate(800, "noisy", n_lists=n, random_state=3) for n in (2, 1))
    is_held = np.isfinite(two.volumes)
    assert is_held.sum(axis=0).tolist() == [800, 800]
    assert is_held.any(axis=1).all()
    assert 800 < len(two.ranks) < 1600
    assert two.volumes[is_held[:, 0], 0].tolist() == one.volumes.tolist()
    assert np.nanmax(np.abs(two.volumes / two.true_volumes[:, None] - 1)) < 0.2
    table = benchmark([VolumeEstimator(RecaptureZipf()), AdaptiveZipf()], [two], min_volume=100)
    models = RecaptureZipf().fit(two.volumes), AdaptiveZipf().fit(one.volumes)
    counts = table.cases["estimate"][table.cases["target"] == "count"]
    assert counts == pytest.approx([model.predict_count(100) for model in models])


def test_no_item_is_missed_by_a_list_that_ends_above_it(rng, topic, nothing_hidden):
    X = selections(rng, topic, slope=0)
    X[600:, 1] = np.nan
    assert RecaptureZipf().fit(X).predict_count(topic[2000]) == pytest.approx(2000, rel=0.25)


@pytest.mark.parametrize("rounding", [np.rint, on_ladder, decade_codes])
def test_the_second_lists_unit_and_rounding_hardly_matter(rounding, rng):
    topic = pareto_top(4000, rng, c=1e5, beta=1)
    X = np.nan_to_num(selections(rng, topic))
    exact = RecaptureZipf().fit(X)
    X[X[:, 1] > 0, 1] = rounding(12 * X[X[:, 1] > 0, 1])
    model = RecaptureZipf().fit(X)
    assert model.factors_ == pytest.approx([1, 1 / 12], rel=0.15)
    assert model.predict_count(100) == pytest.approx(exact.predict_count(100), rel=0.15)


@pytest.mark.parametrize("ends", [(300, 10), (10, 300)])
def test_a_list_may_end_in_the_middle_of_a_decade_code(ends, rng, nothing_hidden):
    topic = pareto_top(10_000, rng, c=1e5, beta=1)
    X = np.column_stack([on_ladder(topic), decade_codes(topic)]) * (topic[:, None] >= ends)
    model = RecaptureZipf().fit(X * np.isfinite(selections(rng, topic, level=-1)))
    assert model.factors_[1] == pytest.approx(1, rel=0.25)
    assert model.predict_count(320) == pytest.approx(np.sum(on_ladder(topic) >= 320), rel=0.2)
    low, high = model.predict_count_interval(110)
    assert low < np.sum(on_ladder(topic) >= 110) < high


def test_a_coarse_first_list_does_not_lift_the_small_items_of_a_deeper_one(topic, nothing_hidden):
    short = np.rint(topic / 100) * 100 * (np.arange(len(topic)) < 80)
    model, alone = RecaptureZipf().fit(np.column_stack([short, topic])), AdaptiveZipf().fit(topic)
    assert model.predict_count([20, 70]) == pytest.approx(alone.predict_count([20, 70]), rel=0.1)


def test_the_error_of_the_factor_between_units_is_in_the_interval():
    covered = []
    for rng in map(np.random.default_rng, range(12)):
        topic = np.rint(pareto_top(600, rng, c=2e4))
        short = topic * rng.lognormal(0, 0.6, len(topic)) * (np.arange(len(topic)) < 12)
        model = RecaptureZipf().fit(np.column_stack([short, topic]))
        # In the true unit, the two lists leave no doubt about the items above this.
        low, high = model.predict_volume_interval(topic[300])
        covered.append(low <= topic[:301].sum() <= high)
        assert high > 1.3 * low
    assert np.mean(covered) >= 0.75


def test_the_answer_is_in_the_first_lists_unit(rng, topic):
    X = selections(rng, topic)
    model, scaled = RecaptureZipf().fit(X), RecaptureZipf().fit(X * [12, 0.5])
    assert figures(scaled, "count", 120) == pytest.approx(figures(model, "count", 10))
    assert figures(scaled, "volume", 120) == pytest.approx(12 * figures(model, "volume", 10))


def test_weights_row_order_frames_and_pickles_change_nothing(rng, topic):
    X = np.nan_to_num(selections(rng, topic)) * [7.3, 1]
    X[:, 0] = np.rint(X[:, 0] * rng.lognormal(0, 0.1, len(X)) / 50) * 50
    model = RecaptureZipf().fit(X)
    rows, counts = np.unique(X, axis=0, return_counts=True)
    with_nans = np.where(X > 0, X, np.nan)
    others = [
        RecaptureZipf().fit(rows, sample_weight=counts),
        RecaptureZipf().fit(pd.DataFrame(rng.permutation(with_nans), columns=["a", "b"])),
        RecaptureZipf().fit(pl.DataFrame(with_nans, nan_to_null=True, orient="row")),
        pickle.loads(pickle.dumps(model)),
        VolumeEstimator(clone(model)).fit(X),
    ]
    for other in others:
        assert figures(other, "volume", 50) == pytest.approx(figures(model, "volume", 50))
        assert other.n_zeros_ == np.sum(~X.any(axis=1))


def test_volume_estimator_transforms_each_row_by_its_own_volume(rng, topic):
    X = selections(rng, topic) * [1, 10]
    model = VolumeEstimator(RecaptureZipf())
    counts, is_listed = model.fit_transform(X)[:, 0], np.isfinite(X).any(axis=1)
    assert counts[is_listed] == pytest.approx(model.predict_count(topic[is_listed]))
    assert np.isnan(counts[~is_listed]).all()
    with pytest.raises(ValueError, match="cannot be bootstrapped"):
        model.set_params(interval="bootstrap").fit(X)


def test_a_known_total_is_kept(rng):
    log = search_log(rng, 20_000)
    model = RecaptureZipf(origin="query-log", total_volume=log.sum()).fit(selections(rng, log))
    low, _, high = figures(model, "count", 1)
    assert model.predict_volume() == log.sum()
    assert low < len(log) < high < 1.5 * low


def test_little_overlap_and_complete_overlap_each_get_a_warning(rng, topic):
    with pytest.warns(ZipfWarning, match="overlap so little.* times as many items"):
        RecaptureZipf().fit(selections(rng, topic, level=-3))
    with pytest.warns(ZipfWarning, match="only if they were made independently"):
        RecaptureZipf().fit(np.column_stack([topic, topic]))


def test_unusable_lists_are_refused_with_the_cause(topic):
    rows = np.arange(len(topic))[:, None]
    both = np.column_stack([topic, topic])
    refusals = {
        "needs several lists": topic,
        "needs several lists, and got one. Pass a row": topic[:, None],
        "from 2 to 8 lists of a topic, got 9": np.tile(topic[:, None], 9),
        "column 2 shares 4 with column 1": both * ((rows % 2 == [0, 1]) | (rows < 4)),
        "column 3 shares 0 with column 1 or column 2": np.column_stack([both, 0 * topic]),
        "column 2: The data are constant": np.column_stack([topic, np.ones(len(topic))]),
        "Negative": both * [1, -1],
        "infinity": both * [1, np.inf],
    }
    for cause, X in refusals.items():
        with pytest.raises(ValueError, match=cause):
            (model := RecaptureZipf()).fit(X)
        with pytest.raises(NotFittedError):
            model.predict_count()


@pytest.mark.slow
@pytest.mark.parametrize("n_lists", [2, 3, 5])
def test_intervals_cover_over_many_simulated_topics(n_lists):
    covered = []
    for rng in map(np.random.default_rng, range(40)):
        topic = pareto_top(1500, rng, beta=rng.uniform(0.6, 1.2))
        slope, likeness, level = rng.uniform([0, 0, -2], [1.2, 1, 0.5])
        model = RecaptureZipf().fit(selections(rng, topic, n_lists, slope, likeness, level))
        for target, truth in (("count", 1000), ("volume", topic[:1000].sum())):
            low, _, high = figures(model, target, topic[999])
            covered.append(low <= truth <= high)
    assert np.mean(covered) >= 0.85


def test_an_unknown_coverage_fills_a_list_by_the_law_of_selections(rng, topic):
    model, top = AdaptiveZipf(coverage="unknown").fit(topic), AdaptiveZipf().fit(topic)
    shares = (np.arange(1000) + 0.5) / len(topic)
    of_thinning, of_tilt = rng.multivariate_normal([0, 0], [[1, 0.5**0.5], [0.5**0.5, 1]], 4000).T
    law = gamma(SELECTIONS.shape)
    thinning = SELECTIONS.median_thinning * law.ppf(norm.cdf(of_thinning)) / law.median()
    tilt = SELECTIONS.median_tilt * np.exp(_TILT_SD * of_tilt)
    counts = np.exp(thinning * shares[:, None] ** tilt).sum(axis=0)
    found = figures(model, "count", topic[999])
    assert found == pytest.approx(np.quantile(counts, LEVELS), rel=0.15)
    for threshold in (1, 30, 1000):
        assert model.predict_volume(threshold) > top.predict_volume(threshold)


def test_a_selection_that_reaches_the_ones_is_not_complete_even_with_a_total(rng):
    log = search_log(rng, 20_000)
    listed = log[rng.random(len(log)) < 1 - 0.8**log]
    assert AdaptiveZipf().fit(listed).predict_count() < 0.4 * len(log)
    for total in (None, log.sum()):
        model = AdaptiveZipf(origin="query-log", coverage="unknown", total_volume=total)
        low, _, high = figures(model.fit(listed), "count", 1)
        assert low < len(log) < high
    assert high > 1.05 * low


def test_the_chances_of_a_selection_fall_down_the_list(topic):
    draws = SELECTIONS.chances(make_sample(topic)).draws
    assert np.all((draws > 0) & (draws <= 1))
    assert np.all(np.diff(draws, axis=0) >= 0)


def test_a_coverage_in_other_words_is_refused(topic):
    with pytest.raises(ValueError, match="a share or 'unknown', got 'most'"):
        AdaptiveZipf(coverage="most").fit(topic)
