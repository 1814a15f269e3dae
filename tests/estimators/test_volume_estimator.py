import numpy as np
import pandas as pd
import polars as pl
import pytest
from distributed import Client, LocalCluster
from joblib import parallel_config
from sklearn.base import BaseEstimator

from benchmarks.simulation_study import METHODS, run_point
from tests.builders.volumes import zipf
from tests.common import PAPER
from zipfvol import AdaptiveZipf, CSNZipf, NLSZipf, VolumeEstimator, ZipfWarning, simulate


class ListOnly(BaseEstimator):
    """A user's estimator that takes no weights."""

    def __init__(self, needs=0):
        self.needs = needs

    def fit(self, X, y=None):
        self.volumes_ = np.ravel(X)
        if self.volumes_.max() < self.needs:
            raise ValueError("The top item is missing.")
        return self

    def predict_count(self, min_volume=1):
        return (self.volumes_ >= np.asarray(min_volume)[..., None]).sum(axis=-1)

    def predict_volume(self, min_volume=1):
        return (self.volumes_ >= np.asarray(min_volume)[..., None]) @ self.volumes_


def test_default_is_adaptive_and_a_given_estimator_is_cloned(noisy):
    assert isinstance(VolumeEstimator().fit(noisy).estimator_, AdaptiveZipf)
    given = NLSZipf()
    model = VolumeEstimator(given, n_resamples=5).fit(noisy)
    assert (model.interval_, hasattr(given, "law_")) == ("bootstrap", False)
    assert model.predict_volume(3) == NLSZipf().fit(noisy).predict_volume(3)


def test_linearised_interval_is_the_error_times_the_normal_quantile(noisy):
    model = VolumeEstimator(CSNZipf(), interval="linearised").fit(noisy)
    estimate, error = model.predict_volume(1000, return_error=True)
    bounds = model.predict_volume_interval(1000, confidence_level=0.5)
    assert bounds == pytest.approx(
        (estimate - 0.67449 * error, estimate + 0.67449 * error), rel=1e-5
    )
    assert model.predict_count_interval(1e-9)[0] == 0


def test_bootstrap_of_a_users_estimator_matches_the_binomial(noisy):
    model = VolumeEstimator(ListOnly(), n_resamples=1000, random_state=0).fit(noisy)
    low, high = model.predict_count_interval(np.median(noisy))
    assert (high - low) / 2 == pytest.approx(1.645 * np.sqrt(2000 / 4), rel=0.1)


def test_a_users_estimator_gets_weights_only_for_a_huge_list():
    class Weighted(ListOnly):
        def fit(self, X, y=None, sample_weight=None):
            self.seen_ = len(X), sample_weight is not None
            return super().fit(X)

    model = VolumeEstimator(Weighted(), n_resamples=2)
    assert model.fit(zipf(20), sample_weight=3).estimator_.seen_ == (60, False)
    assert model.fit(zipf(20), sample_weight=1e9).estimator_.seen_ == (20, True)


@pytest.mark.slow
@pytest.mark.parametrize("cls", PAPER)
@pytest.mark.parametrize("scheme", ["noisy", "sketchy"])
def test_default_interval_covers_in_the_papers_simulation(cls, scheme):
    hits = []
    for seed in range(10):
        sample = simulate(scheme=scheme, binned=cls in PAPER[2:], random_state=seed)
        model = VolumeEstimator(cls(), n_resamples=60, random_state=seed).fit(sample.volumes)
        low, high = model.predict_volume_interval(sample.min_volume)
        hits.append(low <= sample.total_volume <= high)
    assert np.mean(hits) >= 0.85


def bootstrap_rows(x, n_jobs, seed=0):
    model = VolumeEstimator(NLSZipf(), n_resamples=12, n_jobs=n_jobs, random_state=seed)
    return model.fit(x).summary().rows()


@pytest.mark.slow
def test_bootstrap_depends_on_the_seed_and_not_on_the_workers(noisy):
    assert bootstrap_rows(noisy, 1) == bootstrap_rows(noisy, 2) != bootstrap_rows(noisy, 1, seed=1)


@pytest.mark.slow
def test_dask_gives_identical_results(noisy):
    def work(n_jobs):
        study = run_point(METHODS, n_items=500, scheme="noisy", n_runs=4, seed=0, n_jobs=n_jobs)
        return bootstrap_rows(noisy, n_jobs), study

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        with parallel_config(backend="dask"):
            on_dask = work(n_jobs=2)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(executed.values()) > 2
    np.testing.assert_equal(on_dask, work(n_jobs=1))


def test_failed_resamples_are_counted_and_reported():
    x = zipf(100)
    with pytest.warns(ZipfWarning, match="of 200 bootstrap resamples") as warned:
        model = VolumeEstimator(ListOnly(needs=x[0]), random_state=0).fit(x)
    assert warned[-1].filename == __file__
    assert model.n_failed_resamples_ == pytest.approx(200 / np.e, abs=20)


def test_a_bootstrap_that_mostly_fails_is_refused():
    class NoTies(ListOnly):
        def fit(self, X, y=None):
            if len(np.unique(X)) < len(X):
                raise ValueError("Ties.")
            return super().fit(X)

    with pytest.raises(ValueError, match="200 of 200"):
        VolumeEstimator(NoTies()).fit(zipf(100))


def test_summary_prints_and_converts(noisy):
    model = VolumeEstimator().fit(noisy)
    table = model.summary()
    assert table["min_volume"].tolist() == [1, 10, 100, 1000, 10_000]
    assert table["volume_high"][1] == model.predict_volume_interval(10)[1]
    assert table["listed_count"][3] == (noisy >= 1000).sum()
    assert "90% intervals" in str(table)
    assert (
        table.to_frame().shape == pd.DataFrame(table).shape == pl.DataFrame(table).shape == (5, 9)
    )


def test_transform_has_a_row_for_each_volume(noisy):
    model = VolumeEstimator().fit(noisy)
    rows = model.transform([500, 0, 20])
    assert np.isnan(rows[1]).all()
    assert rows[2, :3].tolist() == [model.predict_count(20), *model.predict_count_interval(20)]
    assert rows[0, 3:].tolist() == [model.predict_volume(500), *model.predict_volume_interval(500)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"interval": "exact"}, "got 'exact'"),
        ({"confidence_level": 90}, "got 90"),
        ({"estimator": NLSZipf(), "n_resamples": 0}, "got 0"),
        ({"estimator": NLSZipf}, "an instance"),
        ({"estimator": "nls"}, "got 'nls'"),
    ],
)
def test_bad_options_are_quoted(options, cause, noisy):
    with pytest.raises(ValueError, match=cause):
        VolumeEstimator(**options).fit(noisy)


def test_bootstrapping_the_default_warns_that_it_is_too_narrow(noisy):
    with pytest.warns(ZipfWarning, match="too narrow"):
        VolumeEstimator(interval="bootstrap", n_resamples=2).fit(noisy)
