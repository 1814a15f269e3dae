"""Simulations from any population, and estimators scored on them."""

import io
import pickle
import sys
import time
from contextlib import nullcontext

import numpy as np
import pandas as pd
import pytest
from conftest import zipf
from joblib import parallel_config
from matplotlib.figure import Figure
from sklearn.pipeline import make_pipeline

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
        (([NLSZipf()], LISTS, [1, 2]), r"got the shape \(2,\)"),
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
