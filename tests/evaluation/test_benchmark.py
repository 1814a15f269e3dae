"""Simulations from any population, and estimators scored on them."""

import io
import pickle
import sys
import time
import tracemalloc
from contextlib import nullcontext
from itertools import product

import numpy as np
import pandas as pd
import pytest
from joblib import parallel_config
from matplotlib.figure import Figure
from scipy.stats import poisson
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from tests.builders.volumes import zipf
from zipfvol import (
    AdaptiveZipf,
    ChiSquareBinnedZipf,
    CSNZipf,
    GeometricBinner,
    NLSZipf,
    VolumeEstimator,
    ZipfWarning,
    backtest,
    benchmark,
    read_volumes,
    simulate,
)
from zipfvol.plot import plot_benchmark

COUNTS = np.random.default_rng(0).zipf(1.8, 20_000).astype(float)
LISTS = [simulate(600, "noisy", p=0.005, random_state=seed) for seed in range(5)]


class Guess:
    """A user's estimator, with no interval. It fails on lists whose top is above a limit."""

    def __init__(self, limit=np.inf, seconds=0):
        self.limit, self.seconds = limit, seconds

    def fit(self, X):
        time.sleep(self.seconds)
        if X.max() > self.limit:
            raise RuntimeError("too large")
        return self

    def predict_count(self, min_volume):
        return 2e6

    def predict_volume(self, min_volume):
        return 1.0


def without_times(table):
    return repr({name: column.tolist() for name, column in table.items() if name != "seconds"})


@pytest.mark.filterwarnings("error:X has feature names")
@pytest.mark.parametrize("scheme", ["top", "uniform", "nonuniform", "noisy", "sketchy"])
def test_a_list_from_ones_own_counts_knows_their_truth(scheme):
    values, counts = np.unique(COUNTS, return_counts=True)
    file = io.StringIO("\n".join(f"{count:.0f}" for count in COUNTS))
    forms = [{"population": COUNTS}, {"population": (values, counts)}]
    forms += [{"population": values, "sample_weight": counts}, {"population": read_volumes(file)}]
    forms += [{"population": pd.DataFrame({"views": COUNTS})}]
    first, *others = (simulate(500, scheme, random_state=0, **form) for form in forms)
    assert all(np.array_equal(first.volumes, other.volumes) for other in others)
    assert np.array_equal(first.true_volumes, np.sort(COUNTS)[::-1][first.ranks - 1])
    assert len(set(first.ranks)) == 500
    assert (first.ranks[-1] == 500) == (scheme == "top")
    assert (first.min_volume, first.total_volume, first.law) == (1, COUNTS.sum(), None)
    for threshold in (0.5, 7, 7.5, 1e12):
        above = COUNTS[threshold <= COUNTS]
        assert (first.count(threshold), first.volume(threshold)) == (len(above), above.sum())


@pytest.mark.parametrize("scheme", ["top", "uniform", "sketchy"])
def test_a_histogram_of_a_trillion_items_is_not_expanded(scheme):
    histogram = np.arange(1.0, 101), np.rint(1e12 * np.arange(1.0, 101) ** -5)
    sample = simulate(300, scheme, population=histogram, random_state=0)
    assert sample.count(1) == sample.population_size == histogram[1].sum()


def test_the_bending_population_follows_its_curve_and_defeats_a_straight_line():
    ranks = np.arange(1.0, 10**6 + 1)
    volumes = zipf(10**6) * (1 + ranks / 3000) ** -0.7
    sample = simulate(1000, "top", population="bending")
    expected = np.array([100, 3000, 100_000, 900_000])
    assert np.all(np.abs(sample.count(volumes[expected]) - expected) < 3 * np.sqrt(expected))
    assert sample.count(sample.min_volume) == len(volumes)
    assert NLSZipf().fit(sample.volumes).predict_count(sample.min_volume) > 10 * len(volumes)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"population": "bent"}, "or 'bending', got 'bent'"),
        ({"population": COUNTS[:50]}, "n_items is 100, but the population has only 50"),
        ({"population": ([1, 2], [200, 0.5])}, "whole number of items at each volume, got 0.5"),
        ({"population": -COUNTS}, "Negative"),
        ({"sample_weight": COUNTS}, "for the volumes of a population"),
        ({"counted": True, "c": 1e-3}, "n_items is 100, but the population has only"),
        ({"counted": True, "population_size": 10**12}, "draws a count for every item"),
    ],
)
def test_an_unusable_population_is_refused(options, cause):
    with pytest.raises(ValueError, match=cause):
        simulate(100, "top", **options)


def test_the_scores_are_those_of_a_plain_loop():
    table = benchmark([AdaptiveZipf()], iter(LISTS), min_volume=50, confidence_level=0.5)
    for row in table.rows():
        target, found = row["target"], []
        for each in LISTS:
            model = AdaptiveZipf().fit(each.volumes)
            bounds = getattr(model, f"predict_{target}_interval")(50, 0.5)
            found.append([getattr(model, f"predict_{target}")(50), *bounds])
        ratio, low, high = np.transpose(found) / getattr(LISTS[0], target)(50)
        median, p90 = np.quantile(np.maximum(ratio, 1 / ratio), [0.5, 0.9])
        expected = {"n_cases": 5, "n_failed": 0, "median_factor": median, "p90_factor": p90}
        expected |= {"bias": np.median(ratio), "width": np.median(high / low)}
        expected |= {"covered": np.mean((low <= 1) & (high >= 1))}
        assert {name: row[name] for name in expected} == pytest.approx(expected)
        cases = pickle.loads(pickle.dumps(table)).cases
        assert cases["estimate"][cases["target"] == target].tolist() == [each[0] for each in found]


def test_each_list_is_asked_at_its_own_lowest_volume_or_as_told():
    lists = [LISTS[0], simulate(500, "top", population=COUNTS)]
    pipe = make_pipeline(GeometricBinner(first_edge=1), ChiSquareBinnedZipf())
    assert benchmark([pipe], lists).cases["truth"][::2].tolist() == [1e6, len(COUNTS)]
    for given, asked in ([5, 6], [5, 5, 6, 6]), ([[5, 6], [7, 8]], [5, 6, 7, 8]):
        assert benchmark([Guess()], lists, given).cases["min_volume"].tolist() == asked


SETS = {
    f"{scheme}, {n}": [simulate(n, scheme, p=4 / n, random_state=seed) for seed in range(3)]
    for scheme in ("noisy", "sketchy")
    for n in (600, 300)
}


def scores_in(table, **labels):
    rows = [row for row in table.rows() if labels.items() <= row.items()]
    names = ("target", "n_cases", "median_factor", "covered", "width", "warned", "interval_score")
    return [[row[name] for name in names] for row in rows]


def test_named_sets_and_several_thresholds_get_the_scores_of_separate_calls():
    table = benchmark([NLSZipf()], {name: iter(each) for name, each in SETS.items()}, [10, 100])
    assert len(table.rows()) == 16
    for (name, lists), threshold in product(SETS.items(), [10, 100]):
        alone, (scheme, size) = benchmark([NLSZipf()], lists, threshold), name.split(", ")
        labels = {"set": name, "scheme": scheme, "n_items": int(size)}
        assert scores_in(table, **labels, min_volume=threshold) == scores_in(alone)
        assert scores_in(table.coefficients, **labels) == scores_in(alone.coefficients)


def test_as_many_thresholds_as_named_simulations_are_all_asked_of_each():
    for simulations in LISTS, {"two": LISTS[:2]}:
        table = benchmark([Guess()], simulations, [5, 6])
        assert table["min_volume"].tolist() == [5, 5, 6, 6]


def test_the_coefficients_are_scored_in_the_lists_unit_where_there_is_a_true_law():
    tenfold = make_pipeline(FunctionTransformer(lambda X: 10 * X), NLSZipf())
    lists = [LISTS[0], simulate(500, "top", population=COUNTS)]
    cases = benchmark([tenfold, Guess()], lists).coefficients.cases
    model = VolumeEstimator(NLSZipf(), interval="linearised").fit(LISTS[0].volumes)
    assert (cases["target"].tolist(), cases["truth"].tolist()) == (["c", "beta"], [1e5, 0.7745])
    found = np.array([cases["estimate"], cases["low"], cases["high"]])
    assert found == pytest.approx(np.array([model.coef_, *model.coef_interval()]))
    assert benchmark([NLSZipf()], lists[1:]).coefficients is None
    with pytest.raises(ValueError, match="no true and fitted beta"):
        plot_benchmark(benchmark([Guess()], lists), "beta")


def test_the_share_of_fits_that_warned_is_reported():
    lists = [simulate(n, "top") for n in (20, 500, 600, 700)]
    table = benchmark([NLSZipf(cutoff=1)], lists, n_jobs=2)
    assert table["warned"].tolist() == [0.25, 0.25]
    assert "uses only 20 items" in table.cases["warning"][0]


class Bounded(Guess):
    def __init__(self, low, high):
        super().__init__()
        self.bounds = low, high

    def predict_count_interval(self, min_volume, confidence_level):
        return self.bounds

    predict_volume_interval = predict_count_interval


def test_the_interval_score_charges_for_width_and_for_a_miss():
    bounds = [(5e5, 2e6), (2e6, 4e6), (1e5, 2e5), (0, 2e6)]  # the true count is a million
    estimators = [*(Bounded(*each) for each in bounds), Guess()]
    scores = benchmark(estimators, LISTS, confidence_level=0.8)["interval_score"][::2]
    expected = [np.log(4), np.log(2) + 10 * np.log(2), np.log(2) + 10 * np.log(5), np.inf, np.nan]
    assert scores == pytest.approx(expected, nan_ok=True)


def test_sets_of_several_sizes_are_drawn_against_their_size():
    table = benchmark({r"_$\nonsense$": NLSZipf(), "CSN": CSNZipf()}, SETS)
    ax = plot_benchmark(table, "beta", ax=Figure().add_subplot())
    ax.figure.savefig(io.BytesIO())  # mathtext would raise here
    assert [text.get_text() for text in ax.get_legend().texts][1:3] == [
        r"_$\nonsense$, sketchy",
        "CSN, noisy",
    ]
    betas = [
        [CSNZipf().fit(each.volumes).beta_ for each in SETS[f"noisy, {n}"]] for n in (300, 600)
    ]
    assert ax.lines[2].get_xdata().tolist() == [300, 600]
    assert ax.lines[2].get_ydata() == pytest.approx(np.median(betas, axis=1) / 0.7745)
    ax = plot_benchmark(table, scheme="noisy", ax=Figure().add_subplot())
    assert ax.get_legend().texts[1].get_text() == "CSN"
    with pytest.raises(ValueError, match="no named set of the scheme 'top'"):
        plot_benchmark(table, scheme="top")


def test_sets_of_one_size_get_a_row_each():
    table = benchmark([Guess()], {"first": LISTS[:2], "second": LISTS[2:]}, [5, 6])
    ax = plot_benchmark(table, ax=Figure().add_subplot())
    assert ax.get_yticklabels()[2].get_text() == "Guess, second, from 5\nno interval"
    assert [len(points.get_offsets()) for points in ax.collections[::2]] == [2, 2, 3, 3]


def test_counted_volumes_are_poisson_around_the_law_and_are_the_truth():
    sample = simulate(1000, "top", counted=True, c=3e4, population_size=1_500_000, random_state=0)
    means = zipf(1_500_000, c=3e4)
    assert (sample.law.c, sample.min_volume, sample.count(1)) == (3e4, 1, sample.population_size)
    assert abs(sample.total_volume - means.sum()) < 4 * np.sqrt(means.sum())
    for threshold in (1, 2, 10):
        chances = poisson.sf(threshold - 1, means)
        assert abs(sample.count(threshold) - chances.sum()) < 4 * np.sqrt(chances @ (1 - chances))
    above = sample.volumes[sample.volumes >= 200]
    assert (sample.count(200), sample.volume(200)) == (len(above), above.sum())


@pytest.mark.parametrize("scheme", ["top", "uniform", "noisy", "sketchy"])
def test_a_counted_list_is_whole_and_follows_its_seed(scheme):
    first, again, other = (
        simulate(300, scheme, counted=True, population=COUNTS, random_state=seed).volumes
        for seed in (0, 0, 1)
    )
    assert first.tolist() == again.tolist() == np.rint(first).tolist() != other.tolist()


def test_simulations_of_one_population_share_its_memory_and_free_it():
    volumes = zipf(200_000)
    tracemalloc.start()
    lists = [simulate(100, "noisy", population=volumes.copy()) for _ in range(10)]
    held = tracemalloc.get_traced_memory()[0]
    del lists
    freed = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert freed < volumes.nbytes < held < 4 * volumes.nbytes
    volumes[0] *= 2
    assert simulate(100, "top", population=volumes).volumes[0] == 2e5


def test_a_failed_fit_is_a_miss_and_is_reported():
    limit = np.median([each.volumes.max() for each in LISTS])
    estimators = {"mine": Guess(limit), "short": NLSZipf(cutoff=1e9)}
    with pytest.warns(ZipfWarning) as warned:
        table = benchmark(estimators, LISTS)
    assert "mine failed on 2 of 5 lists" in str(warned[0].message)
    assert "RuntimeError: too large" in table.cases["problem"]
    mine, _, short, _ = table.rows()
    assert [mine[n] for n in ("n_failed", "median_factor", "p90_factor")] == [2, 2, np.inf]
    assert np.isnan([mine["covered"], mine["width"]]).all()
    assert (short["n_failed"], short["covered"], short["median_factor"]) == (5, 0, np.inf)
    ax = plot_benchmark(table, "count", ax=Figure().add_subplot())
    labels = [label.get_text() for label in ax.get_yticklabels()]
    assert labels == ["mine\nno interval, 2 failed", "short\n0% of intervals held, 5 failed"]


def run_bootstraps(**options):
    estimators = [
        VolumeEstimator(CSNZipf(), n_resamples=4),
        VolumeEstimator(Guess(), n_resamples=2),
    ]
    return without_times(benchmark(estimators, LISTS, **{"random_state": 1} | options).cases)


def test_the_seed_sets_the_result_and_threads_do_not():
    with parallel_config(backend="threading"):
        assert run_bootstraps(n_jobs=3) == run_bootstraps() != run_bootstraps(random_state=2)


@pytest.mark.slow
@pytest.mark.parametrize("backend", ["loky", "multiprocessing", "dask"])
def test_other_backends_give_the_same_result(backend):
    from distributed import Client

    estimators = [VolumeEstimator(CSNZipf(), n_resamples=4), AdaptiveZipf()]
    expected = without_times(benchmark(estimators, LISTS, random_state=1).cases)
    cluster = {"processes": False, "n_workers": 2, "dashboard_address": None}
    with Client(**cluster) if backend == "dask" else nullcontext(), parallel_config(backend):
        found = benchmark(estimators, LISTS, random_state=1, n_jobs=2)
    assert without_times(found.cases) == expected


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress_shows_only_on_a_terminal(is_terminal, monkeypatch):
    monkeypatch.setattr("zipfvol._progress._TICK_SECONDS", 0.01)
    monkeypatch.setattr(sys, "stderr", stream := io.StringIO())
    stream.isatty = lambda: is_terminal
    benchmark([Guess(seconds=0.05)], LISTS)
    assert ("0 of 5 fits" in stream.getvalue()) == is_terminal == bool(stream.getvalue())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([], LISTS), "at least one estimator"),
        (([NLSZipf], LISTS), "must be an instance"),
        (([NLSZipf()], []), "no simulation"),
        (([NLSZipf()], [COUNTS]), "results of simulate.*got ndarray"),
        (([NLSZipf()], LISTS, [[1, 2]]), r"got the shape \(1, 2\)"),
        (([NLSZipf()], {"empty": []}), "no simulation"),
        (([NLSZipf()], {}), "no simulation"),
        (([NLSZipf()], LISTS, 1e9), "reaches min_volume=1e.09"),
        (([NLSZipf()], LISTS, None, 90), "confidence_level"),
    ],
)
def test_an_unusable_benchmark_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        benchmark(*arguments)


def test_the_plot_has_a_point_for_each_case_and_its_labels_stay_text():
    table = benchmark({r"_$\nonsense$": NLSZipf()}, LISTS)
    ax = plot_benchmark(table, ax=Figure().add_subplot())
    ax.figure.savefig(io.BytesIO())  # mathtext would raise here
    cases = table.cases
    drawn = np.asarray(ax.collections[0].get_offsets())[:, 0]
    assert drawn == pytest.approx((cases["estimate"] / cases["truth"])[1::2])
    with pytest.raises(ValueError, match="result of benchmark"):
        plot_benchmark(cases)


def test_a_backtest_says_whether_each_interval_held():
    volumes = simulate(20_000, "top", population="bending").volumes
    rows = backtest(volumes, [AdaptiveZipf(), NLSZipf(), Guess()], kept_shares=[0.05]).rows()
    assert [row["volume_covered"] for row in rows] == [True, False, None]
    model = AdaptiveZipf().fit(volumes[: int(rows[0]["n_kept"])])
    bounds = model.predict_count_interval(rows[0]["min_volume"])
    assert (rows[0]["count_low"], rows[0]["count_high"]) == bounds
