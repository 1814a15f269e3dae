"""What every estimator does with awkward input."""

import pickle
import tracemalloc

import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.exceptions import NotFittedError

from tests.builders.volumes import zipf
from zipfvol import VolumeEstimator

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


@pytest.mark.parametrize(
    ("X", "cause"),
    [
        ([], "Too few items: 0"),
        ([1, 10, 100, 1000, 100000], "Too few items: 5"),
        ([8, 8, 3, 1], "Too few items: 4"),
        ([1] * 5, "Too few items"),
        ([0] * 50, "Too few items: 0"),
        ([7] * 50, "constant"),
        ([7, 9] * 50, "Too few distinct"),
        ([*range(1, 50), -3], "-3 cannot be a volume"),
        ([*range(1, 50), np.nan], "NaN"),
        ([*range(1, 50), np.inf], "infinity"),
        ([*range(1, 50), 1e200], "powers of ten"),
        (np.ones((50, 3)), "3 columns"),
    ],
)
def test_unusable_volumes_name_the_cause(estimator, X, cause):
    with pytest.raises(ValueError, match=cause):
        estimator.fit(X)
    with pytest.raises(NotFittedError):
        estimator.predict_volume()


def awkward_lists():
    rng = np.random.default_rng(0)
    yield np.linspace(1.007, 1.026, 12)
    yield 1 + np.arange(50) * 1e-15
    yield np.r_[np.ones(1000), 2, 3, 4]
    yield np.r_[1, 2, 3, np.full(1000, 4)]
    yield np.r_[zipf(30), 1e40]
    yield np.geomspace(1e-40, 1e40, 40)
    yield zipf(500, c=1e-200)
    yield zipf(500, c=1e200)
    for _ in range(40):
        x = rng.lognormal(rng.normal(3, 3), rng.uniform(0.01, 5), rng.integers(10, 200))
        yield rng.choice([x, np.ceil(x), 10 * np.ceil(x / 10), 10 ** np.rint(np.log10(x))])


def test_awkward_lists_give_an_answer_or_a_value_error(estimator):
    n_answers = 0
    for x in awkward_lists():
        try:
            estimator.fit(x)
        except ValueError as error:
            assert len(str(error).split()) > 12  # noqa: PT017  (a cause and a remedy)
            continue
        for predict in (estimator.predict_count, estimator.predict_volume):
            assert np.all(np.array(predict([1e-250, 1, x.max(), 1e250], return_error=True)) >= 0)
        n_answers += 1
    assert n_answers > 25


def test_twenty_items_are_enough(estimator):
    assert 0.4 < estimator.fit(zipf(20)).beta_ < 1.5


def test_zeros_are_left_out_and_counted(estimator, noisy):
    expected = estimator.fit(noisy).predict_volume()
    assert estimator.fit(np.r_[0, noisy, 0, 0]).predict_volume() == expected
    assert estimator.n_zeros_ == 3


def test_containers_and_row_order_do_not_matter(estimator, noisy, rng):
    expected = estimator.fit(noisy).predict_volume()
    x = rng.permutation(noisy)
    frames = pd.DataFrame({"volume": x}), pl.DataFrame({"volume": x})
    for X in (list(x), x[:, None], pd.Series(x), pl.Series(x), *frames):
        assert estimator.fit(X).predict_volume() == expected
    assert list(estimator.feature_names_in_) == ["volume"]


def test_a_histogram_gives_the_result_of_its_rows(estimator):
    x = np.rint(zipf(20_000, c=2e4))
    values, counts = np.unique(x, return_counts=True)
    expected = estimator.fit(x).predict_volume([1, 50], return_error=True)
    estimator.fit(np.r_[values, 1e9], sample_weight=np.r_[counts, 0])
    np.testing.assert_allclose(estimator.predict_volume([1, 50], return_error=True), expected)


@pytest.mark.parametrize("weights", [-np.ones(50), np.zeros(50), np.ones(3), np.full(50, np.nan)])
def test_bad_weights_are_refused(estimator, weights):
    with pytest.raises(ValueError, match="sample_weight"):
        estimator.fit(zipf(50), sample_weight=weights)


def test_a_billion_items_fit_in_the_memory_of_their_histogram(estimator):
    values = np.unique(np.rint(zipf(2000, c=1e8, beta=0.75)))
    values = np.r_[np.unique(np.geomspace(18, values[0], 3000).round())[:-1], values]
    edges = np.r_[values[0] - 0.5, (values[1:] + values[:-1]) / 2]
    counts = -np.diff(np.floor((1e8 / edges) ** (4 / 3)), append=0)
    assert counts.sum() > 1e9
    tracemalloc.start()
    model = VolumeEstimator(estimator, interval="bootstrap", n_resamples=3, random_state=0)
    model.fit(values, sample_weight=counts)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6  # the rows alone would take 8 GB
    assert model.predict_count(10) == pytest.approx(1e7 ** (4 / 3), rel=0.1)


def test_pickling_keeps_the_fit(estimator, noisy):
    model = VolumeEstimator(estimator, n_resamples=5).fit(noisy)
    assert pickle.loads(pickle.dumps(model)).summary().rows() == model.summary().rows()


def test_a_failed_refit_leaves_no_stale_answer(estimator, noisy):
    for model in (estimator, VolumeEstimator(estimator, n_resamples=2)):
        with pytest.raises(ValueError, match="Too few"):
            model.fit(noisy).fit([1, 2])
        with pytest.raises(NotFittedError):
            model.predict_count()
