import numpy as np
import pytest
from scipy.optimize import curve_fit

import zipfvol
from tests.builders.volumes import pareto_top, zipf
from tests.common import EXPECTED, PAPER, REFERENCE
from zipfvol import (
    ChiSquareBinnedZipf,
    ConstrainedChiSquare,
    CSNZipf,
    GeometricBinner,
    NLSZipf,
    ZipfWarning,
    simulate,
)

TOLERANCES = {"beta": 1e-4, "c": 5e-4, "beta_stderr": 2e-2, "c_stderr": 2e-2}


@pytest.mark.parametrize("file", EXPECTED["fits"])
@pytest.mark.parametrize("name", [cls.__name__ for cls in PAPER])
def test_matches_the_authors_r_code(file, name):
    x, expected = np.loadtxt(REFERENCE / file), EXPECTED["fits"][file][name]
    estimator = getattr(zipfvol, name)()
    if "cutoff" in expected:
        x = 10 * 1.232406 ** np.maximum(0, 1 + np.floor(np.log(x / 10) / np.log(1.232406)))
        assert estimator.fit(x).cutoff_ == pytest.approx(expected["cutoff"])
    elif file == "nonuniform_4000.txt":
        # Two cut-offs nearly tie, and R's numerical exponent picks the other.
        assert estimator.fit(x).n_tail_ == 1843
        estimator.set_params(cutoff=np.sort(x)[-expected["n_tail"]])
    assert estimator.fit(x).n_tail_ == expected["n_tail"]
    for key in expected.keys() & TOLERANCES:
        assert getattr(estimator.law_, key) == pytest.approx(expected[key], rel=TOLERANCES[key])


@pytest.mark.parametrize("cls", PAPER)
@pytest.mark.parametrize("factor", [1e-9, 1e9])
@pytest.mark.parametrize("binned", [False, True])
@pytest.mark.filterwarnings("ignore:These volumes look binned")
def test_scaling_the_volumes_scales_c(cls, factor, binned, noisy):
    x = GeometricBinner().fit_transform(noisy) if binned else noisy
    plain, scaled = cls().fit(x), cls().fit(x * factor)
    np.testing.assert_allclose(scaled.coef_, plain.coef_ * [factor, 1], rtol=1e-6)
    np.testing.assert_allclose(scaled.stderr_, plain.stderr_ * [factor, 1], rtol=1e-5)


def test_nls_on_blocks_of_ranks_equals_nls_on_every_rank(rng):
    x = np.sort(np.rint(zipf(300_000, c=1e6, beta=0.5) * rng.normal(1, 0.05, 300_000)))[::-1]
    coef, covariance = curve_fit(
        lambda rank, c, beta: c * rank**-beta, np.arange(1, len(x) + 1), x, [1e6, 0.5], xtol=1e-13
    )
    fitted = NLSZipf(cutoff=1).fit(x)
    np.testing.assert_allclose(fitted.coef_, coef, rtol=1e-6)
    np.testing.assert_allclose(fitted.stderr_, np.sqrt(np.diag(covariance)), rtol=1e-4)


@pytest.mark.parametrize("cls", PAPER)
@pytest.mark.parametrize("beta", [0.4, 1.0, 2.0])
def test_recovers_an_exact_law(cls, beta):
    fitted = cls().fit(zipf(20_000, c=1e15, beta=beta))
    assert fitted.beta_ == pytest.approx(beta, rel=0.02)
    assert fitted.alpha_ == 1 + 1 / fitted.beta_


@pytest.mark.parametrize("cls", PAPER)
def test_gamma_keeps_only_volumes_from_ten_gamma_times_the_top(cls):
    x = simulate(scheme="sketchy", binned=cls in PAPER[2:], random_state=1).volumes
    kept = x[x >= 10 * 0.001 * x.max()]
    np.testing.assert_allclose(cls(gamma=0.001).fit(x).coef_, cls().fit(kept).coef_, rtol=1e-6)


@pytest.mark.parametrize("cls", PAPER)
def test_fixed_cutoffs(cls, noisy):
    searched = cls().fit(noisy)
    np.testing.assert_allclose(cls(cutoff=searched.cutoff_).fit(noisy).coef_, searched.coef_)
    assert cls(cutoff=1e-3).fit(noisy).n_tail_ == len(noisy)
    with pytest.raises(ValueError, match="Too few distinct volumes"):
        cls(cutoff=1e9).fit(noisy)


def test_csn_likelihood_starts_at_a_fixed_cutoff(noisy):
    assert CSNZipf(cutoff=3000).fit(noisy).beta_ == pytest.approx(
        np.log(noisy[noisy >= 3000] / 3000).mean()
    )


def test_discrete_likelihood_removes_the_bias_on_small_counts(rng):
    x = rng.zipf(2.5, 20_000)
    fitted = CSNZipf(cutoff=1, discrete=True).fit(x)
    assert abs(fitted.beta_ - 1 / 1.5) < 3 * fitted.stderr_[1] < 0.03
    with pytest.raises(ValueError, match="whole counts, got 1.5"):
        CSNZipf(discrete=True).fit(x + 0.5)


@pytest.mark.slow
@pytest.mark.parametrize("cls", [ChiSquareBinnedZipf, ConstrainedChiSquare])
def test_binned_standard_errors_match_the_scatter_of_the_estimates(cls, rng):
    lists = (GeometricBinner().fit_transform(pareto_top(3000, rng)) for _ in range(150))
    fits = [cls(cutoff=400).fit(x) for x in lists]
    scatter = np.std([fit.coef_ for fit in fits], axis=0)
    np.testing.assert_allclose(np.median([fit.stderr_ for fit in fits], axis=0), scatter, rtol=0.25)


def test_error_of_the_max_estimator_grows_when_the_top_is_missing():
    whole, headless = CSNZipf().fit(zipf(2000)), CSNZipf().fit(zipf(2000)[1:])
    assert abs(headless.c_ - 1e5) < 2 * headless.stderr_[0]
    assert headless.stderr_[0] / headless.c_ > 3 * whole.stderr_[0] / whole.c_


def test_warnings_are_of_our_own_class(noisy):
    with pytest.warns(ZipfWarning, match="look binned"):
        NLSZipf().fit(GeometricBinner().fit_transform(noisy))
    with pytest.warns(ZipfWarning, match="only 30 items"):
        NLSZipf(cutoff=1).fit(zipf(30))
    with pytest.warns(ZipfWarning, match="does not describe this list"):
        NLSZipf().fit(np.append(noisy, 1e7))
