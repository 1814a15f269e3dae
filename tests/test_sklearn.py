import numpy as np
import pandas as pd
import polars as pl
import pytest
from conftest import ESTIMATORS, pareto_top, zipf
from sklearn.compose import ColumnTransformer
from sklearn.model_selection import GridSearchCV, KFold
from sklearn.pipeline import make_pipeline
from sklearn.utils.estimator_checks import check_estimator

from zipfvol import (
    AdaptiveZipf,
    ChiSquareBinnedZipf,
    CSNZipf,
    GeometricBinner,
    NLSZipf,
    RelativeVolumeScaler,
    VolumeEstimator,
    estimate_gamma_c,
)
from zipfvol._numerics.sample import require_enough

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


class Lifted:
    """The common checks pass several columns and tiny samples. Lift only those two guards."""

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
    results = check_estimator(LIFTED[cls](), on_fail=None, on_skip=None)
    failed = {r["check_name"]: str(r["exception"]) for r in results if r["status"] == "failed"}
    assert failed.keys() == expected_failures(cls).keys(), failed
    assert sum(result["status"] == "passed" for result in results) >= 40


def test_pipeline_of_both_transformers_and_an_estimator():
    absolute = zipf(5000)
    known = np.where(np.arange(5000) % 1000 == 0, absolute, np.nan)
    pipe = make_pipeline(RelativeVolumeScaler(), GeometricBinner(), ChiSquareBinnedZipf())
    pipe.fit(absolute / 1000, known)
    assert pipe[0].scale_ == pytest.approx(1000)
    assert pipe[-1].predict_count(500) == pytest.approx((absolute >= 500).sum(), rel=0.02)


@pytest.mark.parametrize("library", [pd, pl])
def test_column_transformer_with_data_frame_output(library, noisy):
    frame = library.DataFrame({"keyword": noisy.astype(str), "searches": noisy})
    steps = ColumnTransformer([("topic", VolumeEstimator(), ["searches"])])
    output = steps.set_output(transform=library.__name__).fit_transform(frame)
    assert isinstance(output, library.DataFrame)
    assert list(output.columns)[:2] == ["topic__count", "topic__count_low"]
    np.testing.assert_allclose(np.asarray(output["topic__count"])[:20], np.arange(1, 21), rtol=0.01)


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
    assert np.isfinite(search.cv_results_["mean_test_score"]).all()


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
