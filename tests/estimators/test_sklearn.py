import pickle
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest
from joblib import parallel_config
from sklearn.compose import ColumnTransformer
from sklearn.model_selection import GridSearchCV, KFold, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.utils import get_tags
from sklearn.utils.estimator_checks import check_estimator

from tests.builders.volumes import on_ladder, pareto_top, zipf
from tests.common import ESTIMATORS
from zipfvol import (
    AdaptiveZipf,
    ChiSquareBinnedZipf,
    CSNZipf,
    GeometricBinner,
    NLSZipf,
    RelativeVolumeScaler,
    VolumeEstimator,
    ZipfWarning,
    backtest,
    backtest_cv,
    estimate_gamma_c,
)
from zipfvol._numerics.paper.shape_score import shape_score
from zipfvol._numerics.sample import make_sample, require_enough

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


class Lifted:
    """The common checks pass several columns and tiny samples. Lift only those two guards."""

    def __sklearn_tags__(self):
        tags = super().__sklearn_tags__()
        tags.input_tags.one_d_array = False  # or the checks pass 1-D arrays, and index them as 2-D
        return tags

    def _only_column(self, table):
        return np.where((table < 0).any(axis=1), table.min(axis=1), table.prod(axis=1))

    def _require_enough(self, sample):
        require_enough(sample, min_items=1)


LIFTED = {}
for public in (*ESTIMATORS, VolumeEstimator, GeometricBinner, RelativeVolumeScaler):
    name = f"Lifted{public.__name__}"
    LIFTED[public] = globals()[name] = type(name, (Lifted, public), {"__module__": __name__})


def expected_failures(cls):
    failures = {"check_fit1d": "a 1-D list of volumes is valid input"}
    if hasattr(cls, "transform"):
        failures["check_fit2d_predict1d"] = "a 1-D list of volumes is valid input"
    if cls is not GeometricBinner:
        failures["check_fit2d_1sample"] = "one item is refused in our own words"
    if cls in (AdaptiveZipf, VolumeEstimator):
        failures["check_estimators_dtypes"] = "its integers take only three distinct values"
    if cls is ChiSquareBinnedZipf:
        # On these checks' data the counts rise with volume, and chi-square has no minimum.
        del failures["check_fit1d"]
        rising = ("check_pipeline_consistency", "check_fit2d_1feature", "check_estimators_pickle")
        failures |= dict.fromkeys(rising, "no Zipf law fits")
    return failures


@pytest.mark.parametrize("cls", LIFTED)
def test_common_checks(cls):
    wrapped = [LIFTED[AdaptiveZipf]()] if cls is VolumeEstimator else []
    results = check_estimator(LIFTED[cls](*wrapped), on_fail=None, on_skip=None)
    failed = {r["check_name"]: str(r["exception"]) for r in results if r["status"] == "failed"}
    assert failed.keys() == expected_failures(cls).keys(), failed
    assert sum(result["status"] == "passed" for result in results) >= 40


@pytest.mark.parametrize("cls", LIFTED)
def test_the_tags_say_that_one_dimension_and_two_are_both_taken(cls):
    tags = get_tags(cls()).input_tags
    assert tags.one_d_array
    assert tags.two_d_array


@pytest.mark.parametrize("as_histogram", [False, True])
def test_cross_validation_by_backtest_scores_what_the_backtest_finds(as_histogram, rng):
    X, weights = rng.permutation(np.rint(pareto_top(3000, rng, c=1e4))), None
    if as_histogram:
        X, weights = np.unique(X, return_counts=True)
    table = backtest(X, [CSNZipf()], sample_weight=weights)
    errors = np.abs(np.log1p([table["count_error"], table["volume_error"]])).mean(axis=0)
    splits, fitting = backtest_cv(X, sample_weight=weights), {"sample_weight": weights}
    scores = cross_validate(CSNZipf(), pd.Series(X), params=fitting, **splits)["test_score"]
    assert scores == pytest.approx(-errors)
    search = GridSearchCV(CSNZipf(), {"cutoff": [None]}, n_jobs=2, **splits).fit(X, **fitting)
    assert search.best_score_ == pytest.approx(-errors.mean())


def test_a_search_by_backtest_prefers_what_extends_a_bending_list(rng):
    X = np.sort(rng.lognormal(5, 2, 20_000))[-4000:]
    grid = {"estimator": [CSNZipf(), AdaptiveZipf()], "interval": ["linearised"]}
    search = GridSearchCV(VolumeEstimator(), grid, **backtest_cv(X)).fit(X)
    assert isinstance(search.best_params_["estimator"], AdaptiveZipf)
    with pytest.raises(ValueError, match="not the volumes that backtest_cv split"):
        cross_validate(CSNZipf(), rng.permutation(X), error_score="raise", **backtest_cv(X))


def test_pipeline_of_both_transformers_and_an_estimator():
    absolute = zipf(5000)
    known = np.where(np.arange(5000) % 1000 == 0, absolute, np.nan)
    pipe = make_pipeline(RelativeVolumeScaler(), GeometricBinner(), ChiSquareBinnedZipf())
    pipe.fit(absolute / 1000, known)
    assert pipe[0].scale_ == pytest.approx(1000)
    assert pipe[-1].predict_count(500) == pytest.approx((absolute >= 500).sum(), rel=0.02)


@pytest.mark.parametrize("library", [pd, pl])
def test_column_transformer_with_data_frame_output(library, noisy):
    top = noisy[:300]  # cut off, so that no item is taken to be missing among its first 20
    frame = library.DataFrame({"keyword": top.astype(str), "searches": top})
    steps = ColumnTransformer([("topic", VolumeEstimator(), ["searches"])])
    output = steps.set_output(transform=library.__name__).fit_transform(frame)
    assert isinstance(output, library.DataFrame)
    assert list(output.columns)[:2] == ["topic__count", "topic__count_low"]
    np.testing.assert_allclose(np.asarray(output["topic__count"])[:20], np.arange(1, 21), rtol=0.01)


@pytest.mark.slow
def test_score_is_the_expected_log_probability_at_any_fold_size(estimator, rng):
    estimator.fit(zipf(100_000, beta=1))
    # With beta = 1 each doubling holds half of the rest: an entropy of 1.875 bits.
    for size, n_folds in ((100, 200), (20_000, 1)):
        folds = (2 + 2 * rng.pareto(1, size) for _ in range(n_folds))
        mean = np.mean([estimator.score(fold) for fold in folds])
        assert mean == pytest.approx(-1.875 * np.log(2), abs=0.03)


def test_grid_search_prefers_the_cutoff_that_leaves_out_the_body(rng):
    x = np.r_[pareto_top(4000, rng), rng.uniform(1, 100, 1000)]
    grid = {"estimator": [CSNZipf(cutoff=1), CSNZipf(cutoff=200)]}
    folds = KFold(3, shuffle=True, random_state=0)
    search = GridSearchCV(VolumeEstimator(interval="linearised"), grid, cv=folds).fit(x)
    assert search.best_params_["estimator"].cutoff == 200


def test_score_is_finite_on_folds_of_a_sorted_list(noisy):
    grid = {"estimator": [NLSZipf(), AdaptiveZipf()]}
    search = GridSearchCV(VolumeEstimator(interval="linearised"), grid, cv=3).fit(noisy)
    # The lower folds lie in one or two doublings, of which a Zipf law puts 59% in the first.
    for fold in (1, 2):
        assert np.all(search.cv_results_[f"split{fold}_test_score"] > -1.5)
    assert np.isfinite(search.cv_results_["mean_test_score"]).all()


@pytest.mark.parametrize("n_folds", [2, 5])
@pytest.mark.parametrize("report", [np.asarray, np.rint, on_ladder])
@pytest.mark.parametrize("model", [CSNZipf(), VolumeEstimator()], ids=["bare", "wrapped"])
def test_only_unshuffled_folds_of_a_sorted_list_get_a_warning(model, report, n_folds, rng):
    def n_warned(X, folds):
        with warnings.catch_warnings(record=True, action="always") as caught:
            cross_validate(model, X, cv=folds, error_score="raise")
        return sum("Shuffle the folds" in str(warning.message) for warning in caught)

    X = report(pareto_top(500, rng))
    assert n_warned(X, n_folds) >= n_folds - 1  # a middle fold may hold the median
    assert n_warned(X, KFold(n_folds, shuffle=True, random_state=0)) == 0
    assert n_warned(rng.permutation(X), n_folds) == 0


def test_a_few_items_on_one_side_are_no_sign_of_sorted_folds(noisy):
    fitted = CSNZipf().fit(noisy)
    with warnings.catch_warnings(action="error"):
        assert fitted.score(np.sort(noisy)[-5:]) < 0


def test_predictions_that_are_not_numbers_have_no_score(noisy):
    assert np.isnan(shape_score(lambda v: np.full(len(v), np.nan), make_sample(noisy)))


def test_grid_search_reaches_the_default_estimator(noisy):
    search = GridSearchCV(VolumeEstimator(), {"estimator__cutoff": [200, 300]}, cv=2).fit(noisy)
    assert search.best_estimator_.estimator_.cutoff == search.best_params_["estimator__cutoff"]


def test_counts_passed_as_y_get_a_warning(estimator):
    values, counts = np.unique(np.rint(zipf(20_000, c=2e4)), return_counts=True)
    for model in (estimator, VolumeEstimator(estimator, interval="linearised")):
        with pytest.warns(ZipfWarning, match="not 20,000. Pass them as sample_weight"):
            model.fit(values, counts)
    with warnings.catch_warnings(record=True, action="always") as caught:
        for y in (80 * values, np.arange(len(values))[::-1], np.arange(len(values)) % 2):
            estimator.fit(values, y)
    assert not any("y looks like" in str(warning.message) for warning in caught)


def test_a_histogram_is_scored_on_its_items_and_not_on_other_values(rng):
    values, counts = np.unique(np.rint(zipf(20_000, c=2e4)), return_counts=True)
    with pytest.raises(ValueError, match="splits a histogram's values"):
        CSNZipf().fit(values[::2], sample_weight=counts[::2]).score(values[1::2])
    half = rng.binomial(counts, 0.5)
    fitted = CSNZipf().fit(values, sample_weight=half)
    assert -1.3 < fitted.score(values, sample_weight=counts - half) < -0.9


def test_a_bootstrap_of_the_default_pickles_small(noisy):
    model = VolumeEstimator(AdaptiveZipf(), interval="bootstrap", n_resamples=20, random_state=0)
    stored = pickle.dumps(model.fit(on_ladder(noisy)))
    assert len(stored) < 1.2 * len(pickle.dumps(model.estimator_))
    low, high = pickle.loads(stored).predict_volume_interval(10)
    assert (low, high) == model.predict_volume_interval(10)
    assert low < high


class OwnZipf(CSNZipf):
    def fit(self, X, y=None):
        return super().fit(X)


def test_a_bootstrap_in_threads_leaves_the_warning_filters_alone(noisy):
    before = list(warnings.filters)
    with parallel_config(backend="threading"):
        VolumeEstimator(OwnZipf(), n_resamples=100, n_jobs=8).fit(noisy)
    assert warnings.filters == before


def test_a_missing_value_of_pandas_is_refused_like_nan(estimator, noisy):
    cells = [*noisy, pd.NA]
    for X in (cells, pd.Series(cells), pd.DataFrame(cells), pd.Series(cells, dtype="Float64")):
        with pytest.raises(ValueError, match="contain NaN"):
            estimator.fit(X)


def test_tables_compare_by_their_columns(noisy):
    model = VolumeEstimator().fit(noisy)
    assert model.summary() == model.summary() == pickle.loads(pickle.dumps(model.summary()))
    assert model.summary([1, 10]) != model.summary([1, 20])
    assert model.summary() != "a table"


def test_binner_follows_the_papers_formula(noisy):
    expected = 10 * 1.232406 ** np.maximum(0, 1 + np.floor(np.log(noisy / 10) / np.log(1.232406)))
    np.testing.assert_allclose(GeometricBinner().fit_transform(noisy).ravel(), expected)
    assert GeometricBinner(ratio=10).fit_transform([1000]).item() == 10_000


def test_scaler_needs_one_known_item():
    with pytest.raises(ValueError, match="No item has both"):
        RelativeVolumeScaler().fit([1, 0], [np.nan, 5])


def test_gamma_c_is_unbiased(rng):
    true = zipf(5)
    estimates = [estimate_gamma_c(true, true + rng.uniform(0, 100, 5)) for _ in range(2000)]
    assert np.mean(estimates) == pytest.approx(100, rel=0.02)
    with pytest.raises(ValueError, match="never undercounts"):
        estimate_gamma_c(true + 1, true)
