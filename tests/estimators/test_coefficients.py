"""The coefficients, their errors and the measures of a fit."""

import numpy as np
import pytest
from scipy import optimize, stats
from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError
from sklearn.pipeline import make_pipeline

from tests.builders.volumes import zipf
from tests.common import PAPER
from zipfvol import (
    AdaptiveZipf,
    ChiSquareBinnedZipf,
    ConstrainedChiSquare,
    CSNZipf,
    NLSZipf,
    RelativeVolumeScaler,
    Table,
    VolumeEstimator,
    simulate,
)

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

BINNED = simulate(4000, "noisy", binned=True, random_state=0).volumes


class MeanLog(BaseEstimator):
    """Its one coefficient is a mean, whose error is known. One resample in 50 is wild."""

    def fit(self, X):
        mean = np.log(X).mean()
        self.coef_ = np.array([1e9 if int(1e6 * mean) % 50 == 0 else mean])
        return self

    def predict_count(self, min_volume):
        return self.coef_[0] / np.asarray(min_volume)

    predict_volume = predict_count


def test_a_bootstraps_errors_are_those_of_theory_despite_wild_resamples(noisy):
    model = VolumeEstimator(MeanLog(), n_resamples=1000, random_state=0).fit(noisy)
    mean, error = np.log(noisy).mean(), stats.sem(np.log(noisy))
    assert max(each.coef_[0] for each in model._intervals.resampled) == 1e9
    assert (model.coef_names_, model.stderr_[0]) == (("x0",), pytest.approx(error, rel=0.1))
    assert model.predict_count(2, return_error=True) == pytest.approx(
        (mean / 2, error / 2), rel=0.1
    )
    bounds = np.ravel(model.coef_interval(0.5))
    assert bounds == pytest.approx(stats.norm.interval(0.5, mean, error), abs=0.15 * error)


def test_a_bootstraps_error_goes_with_its_interval_and_the_estimators_own_stays(noisy):
    model = VolumeEstimator(NLSZipf(), n_resamples=30, random_state=0).fit(noisy)
    low, high = model.predict_volume_interval(100, 0.6827)
    assert model.predict_volume(100, return_error=True) == (
        model.predict_volume(100),
        (high - low) / 2,
    )
    assert model.estimator_.stderr_.tolist() == NLSZipf().fit(noisy).stderr_.tolist()
    assert np.all(model.stderr_ > 10 * model.estimator_.stderr_)


@pytest.mark.parametrize("estimator", [ConstrainedChiSquare(), AdaptiveZipf()], ids=repr)
def test_without_a_bootstrap_the_table_has_the_estimators_own_errors(estimator):
    model = VolumeEstimator(estimator, confidence_level=0.8).fit(BINNED)
    table, own = model.coef_table(), estimator.fit(BINNED)
    assert table["name"].tolist() == list(own.coef_names_) == ["c", "beta"]
    assert (table["coef"].tolist(), table["stderr"].tolist()) == (
        own.coef_.tolist(),
        own.stderr_.tolist(),
    )
    expected = stats.norm.interval(0.8, own.coef_, own.stderr_)
    assert np.array([table["low"], table["high"]]) == pytest.approx(np.clip(expected, 0, None))
    assert "80% intervals" in str(table)


def test_the_error_of_a_scale_widens_c_and_leaves_beta():
    relative, errors = zipf(500, c=100, beta=0.8), np.array([0.8, 1.25])
    known = np.r_[80 * relative[:2] * errors, np.zeros(498)]
    pipe = make_pipeline(RelativeVolumeScaler(), NLSZipf())
    low, high = VolumeEstimator(pipe, interval="linearised").fit(relative, known).coef_interval()
    of_logs = stats.t.interval(0.9, 1, 0, stats.sem(np.log(errors)))
    assert (low[0], high[0]) == pytest.approx(8000 * np.exp(of_logs))
    assert (low[1], high[1]) == pytest.approx((0.8, 0.8))


def test_coefficients_need_a_fit_and_an_estimator_that_has_some(noisy):
    class Without(MeanLog):
        def fit(self, X):
            return self

    with pytest.raises(NotFittedError):
        VolumeEstimator().coef_table()
    model = VolumeEstimator(Without(), n_resamples=2).fit(noisy)
    assert not any(hasattr(model, name) for name in ("coef_", "coef_names_", "stderr_"))
    with pytest.raises(ValueError, match="Without has no coef_"):
        model.coef_interval()


@pytest.mark.slow
@pytest.mark.parametrize("cls", PAPER)
def test_the_interval_of_beta_holds_in_the_papers_simulation(cls):
    n_held = 0
    for seed in range(100, 120):
        sample = simulate(4000, "noisy", binned=cls in PAPER[2:], random_state=seed)
        model = VolumeEstimator(cls(), n_resamples=50, random_state=seed).fit(sample.volumes)
        low, high = model.coef_interval()
        n_held += low[1] <= sample.law.beta <= high[1]
    assert n_held >= 16


def test_the_interval_of_a_top_volume_reaches_above_it(noisy):
    low, high = (
        VolumeEstimator(CSNZipf(), n_resamples=20, random_state=0).fit(noisy).coef_interval()
    )
    assert low[0] < noisy.max() < high[0]


def test_the_covariance_of_least_squares_is_scipys(noisy):
    fitted = NLSZipf().fit(noisy)
    tail = np.sort(noisy)[::-1][: fitted.n_tail_]
    ranks = np.arange(1, len(tail) + 1)
    _, expected = optimize.curve_fit(lambda i, c, beta: c / i**beta, ranks, tail, fitted.coef_)
    assert fitted.covariance_ == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("cls", PAPER[2:])
def test_a_binned_fit_reports_pearsons_chi_square(cls):
    fitted = cls().fit(BINNED)

    def residuals(coef):
        expected = -np.diff((coef[0] / fitted.bin_edges_) ** (1 / coef[1]))
        return (fitted.bin_counts_ - expected) / np.sqrt(expected)

    assert fitted.chi_square_ == pytest.approx(np.sum(residuals(fitted.coef_) ** 2))
    assert fitted.dof_ == len(fitted.bin_counts_) - 2
    assert np.sqrt(np.diag(fitted.covariance_)) == pytest.approx(fitted.stderr_)
    if cls is ChiSquareBinnedZipf:
        jacobian = optimize.approx_fprime(fitted.coef_, residuals, 1e-7 * fitted.coef_)
        expected = np.linalg.inv(jacobian.T @ jacobian) * fitted.chi_square_ / fitted.dof_
        assert fitted.covariance_ == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("cls", PAPER)
def test_the_distance_is_the_smallest_on_the_path(cls, noisy):
    X = BINNED if cls in PAPER[2:] else noisy
    assert cls().fit(X).ks_distance_ == pytest.approx(cls().cutoff_path(X)["distance"].min())
    assert cls(cutoff=150).fit(X).ks_distance_ > cls().fit(X).ks_distance_


def test_a_fit_with_one_degree_of_freedom_claims_no_precision():
    X = simulate(1000, "noisy", binned=True, random_state=12).volumes
    fitted = ChiSquareBinnedZipf().fit(X)
    assert (fitted.dof_, fitted.n_tail_) == (1, 4)
    # The exponent of n items from a Pareto law has a relative error of at least 1 / sqrt(n).
    assert fitted.stderr_[1] >= fitted.beta_ / 2
    low, high = VolumeEstimator(fitted, random_state=0, n_resamples=50).fit(X).coef_interval()
    assert 0 <= low[1] < 0.7745 < high[1]


@pytest.mark.parametrize("interval", ["bootstrap", "linearised"])
def test_in_transform_an_item_counts_itself(interval, noisy):
    model = VolumeEstimator(NLSZipf(), interval=interval, n_resamples=20, random_state=0)
    volumes = np.r_[10 * noisy.max(), np.sort(noisy)[::-1][:50]]
    rows = model.fit(noisy).transform(volumes)
    assert np.all(rows[:, :3] >= 1)
    assert np.all(rows[:, 3:] >= volumes[:, None])
    assert rows[-1, 1:3].tolist() == list(model.predict_count_interval(volumes[-1]))


def test_a_table_shows_in_a_notebook_with_its_text_as_text():
    html = Table({"<b>": ["<script>"], "count": [5200.0]}, "a & b")._repr_html_()
    assert "<th>&lt;b&gt;</th>" in html
    assert "<tr><td>&lt;script&gt;</td><td>5,200</td></tr>" in html
    assert html.endswith("</table><p>a &amp; b</p>")
