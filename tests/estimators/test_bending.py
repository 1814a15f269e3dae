"""The laws that bend: their sums, their fit, and what they say of a list with no bend."""

import json
import warnings

import mpmath
import numpy as np
import pytest
from scipy.optimize import curve_fit
from sklearn.pipeline import make_pipeline

from tests.builders.volumes import decade_codes, on_ladder, pareto_top, zipf
from tests.common import BENDING
from zipfvol import (
    GeometricBinner,
    MandelbrotZipf,
    TruncatedZipf,
    VolumeEstimator,
    ZipfLaw,
    ZipfWarning,
    estimate,
    simulate,
)
from zipfvol._cli.main import main
from zipfvol._numerics.paper.bending_laws import MandelbrotLaw, TruncatedLaw

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

RANKS = np.arange(1.0, 3001)
CURVES = {
    TruncatedZipf: lambda ranks, c, beta, scale: c * ranks**-beta * np.exp(-ranks / scale),
    MandelbrotZipf: lambda ranks, c, beta, shift: c / (ranks + shift) ** beta,
}
TRUTHS = {TruncatedZipf: (1e6, 0.8, 2000), MandelbrotZipf: (3e6, 1.1, 50)}
LAWS = {TruncatedZipf: TruncatedLaw, MandelbrotZipf: MandelbrotLaw}
each_law = pytest.mark.parametrize("cls", BENDING)


def law_of(cls, coef, covariance_of_logs=None):
    covariance = np.zeros((3, 3)) if covariance_of_logs is None else covariance_of_logs
    return LAWS[cls](*coef, 0, 0, 0, covariance)


def volumes_of(cls, ranks=RANKS):
    return CURVES[cls](ranks, *TRUTHS[cls])


def random_ranks(rng, n=2000):
    return np.cumsum(rng.exponential(size=n))


def said(model, X):
    with warnings.catch_warnings(record=True, action="always") as caught:
        model.fit(X)
    return " ".join(str(each.message) for each in caught)


@each_law
def test_the_sums_are_those_of_brute_force(cls, rng):
    for _ in range(60):
        beta, bend = rng.choice([1, 2, rng.uniform(0.05, 6)]), 10 ** rng.uniform(-1, 5)
        volumes = CURVES[cls](np.arange(1.0, 50_000), 1e5, beta, bend)
        counts = np.unique(np.geomspace(2, np.sum(volumes > 1e-200), 12).astype(int))
        law = law_of(cls, (1e5, beta, bend))
        assert law.count(volumes[counts - 1]) == pytest.approx(counts, rel=1e-9)
        assert law.volume(volumes[counts - 1]) == pytest.approx(volumes.cumsum()[counts - 1], 1e-8)


@pytest.mark.parametrize("beta", [0.3, 0.999, 1, 1.001, 2.5])
@pytest.mark.parametrize("n", [1.5, 40.25, 1e6, 1e30])
def test_mandelbrots_sum_is_hurwitzs_zeta_also_where_the_whole_sum_diverges(beta, n):
    law = law_of(MandelbrotZipf, (1e5, beta, 7.5))
    with mpmath.workdps(40):
        of_rest = (lambda x: -mpmath.digamma(x)) if beta == 1 else (lambda x: mpmath.zeta(beta, x))
        expected = float(1e5 * (of_rest(8.5) - of_rest(n + 8.5)))
    assert law.volume(1e5 / (n + 7.5) ** beta) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(("beta", "scale"), [(0.4, 30), (1, 1e4), (1.7, 500), (0.8, 1e12)])
def test_the_whole_truncated_sum_is_a_polylogarithm(beta, scale):
    with mpmath.workdps(40):
        expected = mpmath.re(mpmath.polylog(beta, mpmath.exp(-1 / mpmath.mpf(scale))))
    law = law_of(TruncatedZipf, (1, beta, scale))
    assert law.volume(1e-60) == pytest.approx(float(expected), rel=1e-8)


@each_law
def test_without_a_bend_the_law_is_zipfs_up_to_its_limits(cls):
    law, plain = law_of(cls, (1e5, 0.5, LAWS[cls].straight)), ZipfLaw(1e5, 0.5)
    thresholds = np.array([[1e-300, 1e-100, 3.3], [5e4, 1.001e5, 1e300]])
    assert law.count(thresholds) == pytest.approx(plain.count(thresholds))
    assert law.volume(thresholds) == pytest.approx(plain.volume(thresholds), rel=1e-8)
    assert (law.volume(1e-300), law.volume(1e300), law.volume([]).shape) == (np.inf, 0, (0,))


@each_law
@pytest.mark.parametrize("target", ["count", "volume"])
def test_an_error_is_the_spread_over_correlated_coefficients(cls, target, rng):
    mixing = 1e-4 * rng.normal(size=(3, 3))
    changed = [law_of(cls, TRUTHS[cls] * np.exp(column)) for column in mixing.T]
    law, thresholds = law_of(cls, TRUTHS[cls], mixing @ mixing.T), [0.1, 50, 5000]
    changes = [
        getattr(each, target)(thresholds) - getattr(law, target)(thresholds) for each in changed
    ]
    errors = getattr(law, f"{target}_error")(thresholds)
    assert errors == pytest.approx(np.linalg.norm(changes, axis=0), rel=0.01)


@each_law
def test_the_fit_is_weighted_least_squares_of_log_volumes(cls, rng):
    X = volumes_of(cls, random_ranks(rng, 3000))

    def log_curve(ranks, *logs):
        return np.log(CURVES[cls](ranks, *np.exp(logs)))

    expected, _ = curve_fit(log_curve, RANKS, np.log(X), np.log(TRUTHS[cls]), sigma=RANKS**-0.25)
    assert cls().fit(X).coef_ == pytest.approx(np.exp(expected), rel=0.01)


@each_law
@pytest.mark.parametrize(
    ("observe", "tolerance"),
    [
        (lambda volumes: volumes[:3000], 1e-8),
        (lambda volumes: np.rint(volumes[:3000]), 0.002),
        (lambda volumes: on_ladder(volumes[:3000]), 0.03),
        (lambda volumes: GeometricBinner().fit_transform(volumes[:3000]), 0.03),
        (lambda volumes: np.sort(np.random.default_rng(0).poisson(volumes))[-3000:], 0.04),
    ],
    ids=["exact", "whole", "ladder", "upper bounds", "counted"],
)
def test_each_recovers_its_own_law(cls, observe, tolerance):
    model = cls()
    assert said(model, observe(volumes_of(cls, np.arange(1.0, 6000)))) == ""
    assert model.coef_ == pytest.approx(TRUTHS[cls], rel=tolerance)
    assert np.diag(model.covariance_) == pytest.approx(model.stderr_**2)


@each_law
def test_the_standard_errors_match_the_spread_over_random_lists(cls, rng):
    fits = [cls().fit(volumes_of(cls, random_ranks(rng))) for _ in range(100)]
    figures = [[*fit.coef_[1:], fit.predict_count(10), fit.predict_volume(10)] for fit in fits]
    errors = [
        [*fit.stderr_[1:], fit.law_.count_error(10), fit.law_.volume_error(10)] for fit in fits
    ]
    assert np.median(errors, axis=0) == pytest.approx(np.std(figures, axis=0), rel=0.3)


@each_law
@pytest.mark.parametrize(
    "X",
    [
        zipf(3000),
        np.rint(zipf(3000, c=3000)),
        on_ladder(zipf(3000)),
        np.sort(np.random.default_rng(0).poisson(zipf(10_000)))[-3000:],
        zipf(3000) + 5,
        simulate(2000, "nonuniform", random_state=0).volumes,
        simulate(4000, "noisy", binned=True, random_state=0).volumes,
    ],
    ids=["exact", "whole", "ladder", "counted", "bends upwards", "thins out", "binned"],
)
def test_a_list_with_no_bend_gives_the_plain_law_and_says_so(cls, X):
    model = cls()
    assert "so the fit is the plain Zipf law" in said(model, X)
    assert model.coef_[2] == LAWS[cls].straight
    assert np.isnan(model.stderr_).tolist() == [False, False, True]
    assert model.beta_ == pytest.approx(0.7745, abs=0.02)
    assert model.predict_volume(1) == pytest.approx(ZipfLaw(model.c_, model.beta_).volume(1))


@each_law
def test_a_bend_that_chance_made_has_a_large_error_and_a_warning(cls, rng):
    outcomes = []
    for _ in range(150):
        text = said(model := cls(), pareto_top(500, rng))
        outcomes.append("plain" if "the fit is the plain" in text else "due to chance" in text)
        assert outcomes[-1] is not True or model.stderr_[2] > model.coef_[2] / 4
    assert outcomes.count("plain") > 0.75 * len(outcomes)
    assert 0 < outcomes.count(True) > outcomes.count(False) <= 0.05 * len(outcomes)


@each_law
def test_the_thin_end_of_a_list_is_not_fitted_unless_a_cutoff_says_so(cls):
    sample = simulate(4000, "noisy", random_state=1)
    model = cls()
    assert "seems to thin out" in said(model, sample.volumes)
    assert model.predict_count(10) == pytest.approx(sample.count(10), rel=0.05)
    whole = cls(cutoff=1).fit(sample.volumes)
    assert whole.n_tail_ == 4000 > 2 * model.n_tail_
    assert whole.predict_count(10) < sample.count(10) / 1.5


@each_law
def test_a_row_limit_among_equal_volumes_does_not_move_the_fit(cls):
    X = on_ladder(volumes_of(cls))
    last = np.flatnonzero(X[2000] == X)
    first, second = (cls().fit(X[:end]) for end in (last[5], last[-1]))
    assert first.coef_.tolist() == second.coef_.tolist()
    assert first.n_tail_ == last[0]


@each_law
def test_a_few_ranges_give_the_plain_law_with_errors_of_chance(cls):
    model = cls()
    assert "too few distinct volumes" in said(model, decade_codes(zipf(5000, c=3e6, beta=1.2)))
    assert np.isnan(model.bend_pvalue_)
    assert 0.02 < model.stderr_[1] > abs(model.beta_ - 1.2)


@each_law
def test_a_list_that_bends_more_than_the_law_can_is_warned_of(cls):
    model = cls()
    assert "stopped at a limit" in said(model, 1e5 * np.exp(-((RANKS / 1000) ** 1.2)))
    assert np.isfinite([*model.coef_, model.predict_volume(1)]).all()


@each_law
def test_a_law_that_misses_the_largest_items_is_warned_of(cls):
    assert "includes that error" in said(cls(), np.append(volumes_of(cls), 1e8))


@each_law
def test_the_unit_changes_only_c(cls, rng):
    X = on_ladder(volumes_of(cls, random_ranks(rng)))
    plain, yearly = cls().fit(X), cls().fit(12 * X)
    assert yearly.coef_ == pytest.approx(plain.coef_ * [12, 1, 1])
    assert yearly.predict_volume(12) == pytest.approx(12 * plain.predict_volume(1))


@each_law
def test_the_bootstrap_of_a_plain_fit_spans_the_bends_that_the_list_allows(cls):
    model = VolumeEstimator(cls(), n_resamples=40, random_state=0).fit(zipf(1000))
    low, high = model.coef_interval()
    assert model.coef_[2] in (low[2], high[2])
    assert 0 <= low[2] < high[2]
    assert model.estimator_.max_pvalue == cls().max_pvalue


@each_law
def test_a_pipeline_and_the_command_give_the_estimators_figures(cls, tmp_path, capsys):
    X = GeometricBinner().fit_transform(volumes_of(cls)).ravel()
    expected = cls().fit(X)
    pipe = make_pipeline(GeometricBinner(), cls()).fit(volumes_of(cls))
    assert pipe[-1].coef_.tolist() == expected.coef_.tolist()
    np.savetxt(path := tmp_path / "list.csv", X, "%.6f", header="volume", comments="")
    name = cls.__name__.removesuffix("Zipf").lower()
    assert main(["estimate", str(path), "--method", name, "--format", "json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [found["fit"][each] for each in expected.coef_names_] == pytest.approx(expected.coef_)
    assert any("holds exactly" in each for each in found["warnings"])


@each_law
def test_a_plain_fit_makes_valid_json_and_a_report(cls, tmp_path):
    with pytest.warns(ZipfWarning, match="plain Zipf law"):
        result = estimate(zipf(500), method=VolumeEstimator(cls(), n_resamples=5))
    assert '_stderr": null' in json.dumps(result.to_dict(), allow_nan=False)
    result.save_report(tmp_path / "page.html")


@each_law
@pytest.mark.parametrize(
    ("options", "cause"),
    [({"max_pvalue": 5}, "max_pvalue must be"), ({"cutoff": 9e4}, "Too few distinct volumes from")],
)
def test_unusable_options_are_refused(cls, options, cause):
    with pytest.raises(ValueError, match=cause):
        cls(**options).fit(zipf(100))
