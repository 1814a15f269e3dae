from importlib.resources import files

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.special import zeta

from tests.builders.volumes import on_ladder, pareto_top, zipf
from zipfvol import ChiSquareBinnedZipf, CSNZipf, NLSZipf, VolumeEstimator
from zipfvol._numerics.paper import cutoff
from zipfvol._numerics.paper.binned_fits import binned_distances
from zipfvol._numerics.paper.tails import ContinuousTails
from zipfvol._numerics.sample import make_sample

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

SHAPES = {
    "pareto": lambda rng, n: 1 + rng.pareto(1.3, n),
    "lognormal": lambda rng, n: rng.lognormal(0, 2, n),
    "noisy zipf": lambda rng, n: zipf(n) * rng.normal(1, 0.03, n),
    "exact zipf": lambda rng, n: zipf(n),
    "body and tail": lambda rng, n: np.r_[rng.uniform(1, 5, n), 5 + 5 * rng.pareto(1.5, n // 4)],
    "tied": lambda rng, n: np.ceil(10 * rng.pareto(1.1, n)),
    "evenly spaced logs": lambda rng, n: np.geomspace(1, 1e4, n),
}


def brute_force_distances(x, ties="distinct"):
    x = np.sort(x)
    distances = {}
    for xmin in np.unique(x)[:-2]:
        tail = x[x >= xmin]
        logs = np.log(tail / xmin)
        below = np.searchsorted(tail, tail) / len(tail)  # (0..m-1)/m where there are no ties
        if ties == "rows":
            below = np.arange(len(tail)) / len(tail)
        distances[xmin] = np.abs(1 - np.exp(-logs / logs.mean()) - below).max()
    return distances


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [20, 60, 300, 1500, pytest.param(5000, marks=pytest.mark.slow)])
def test_search_equals_brute_force(shape, n):
    for seed in range(max(600 // n, 1)):
        x = SHAPES[shape](np.random.default_rng([seed, n]), n)
        distances = brute_force_distances(x)
        assert CSNZipf().fit(x).cutoff_ == min(distances, key=distances.get)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [60, 1500, pytest.param(5000, marks=pytest.mark.slow)])
def test_search_by_rows_equals_brute_force(shape, n, rng):
    x = SHAPES[shape](rng, n)
    x = np.repeat(x, rng.zipf(2.5, len(x)).clip(max=50))
    distances = brute_force_distances(x, "rows")
    assert CSNZipf(ties="rows").fit(x).cutoff_ == min(distances, key=distances.get)


# Table 6.1 of Clauset, Shalizi and Newman (2009), on the data that the powerlaw package ships.
@pytest.mark.parametrize(
    ("name", "discrete", "published"),
    [
        ("surnames", False, 111_920),
        ("quakes", False, 794),
        ("blackouts", False, 230_000),
        ("cities", False, 52_460),
        ("fires", False, 6324),
        ("flares", False, 323),
        ("words", True, 7),
        ("terrorism", True, 12),
    ],
)
def test_rows_give_the_published_cutoffs(name, discrete, published):
    x = np.loadtxt(files("powerlaw") / "reference_data" / f"{name}.txt")
    found = CSNZipf(ties="rows", discrete=discrete).fit(x).cutoff_
    assert found == pytest.approx(published, rel=1e-3)
    assert discrete or NLSZipf(ties="rows").fit(x).cutoff_ == found


def test_a_fixed_cutoff_is_honoured_whatever_lies_below_it(rng):
    x = pareto_top(5000, rng, c=3e4)
    for estimator, rows in (
        (CSNZipf(cutoff=100), on_ladder(x)),
        (NLSZipf(cutoff=100), on_ladder(x)),
        (ChiSquareBinnedZipf(cutoff=100), x),
    ):
        expected = estimator.fit(rows).alpha_
        assert estimator.fit(rows[rows >= 100]).alpha_ == pytest.approx(expected, rel=1e-9)
        assert estimator.cutoff_ == 100
    model = VolumeEstimator(ChiSquareBinnedZipf(cutoff=500), n_resamples=20).fit(x)
    assert {fitted.cutoff_ for fitted in model._intervals.resampled} == {500}
    with pytest.raises(ValueError, match="ties must be"):
        CSNZipf(ties="all").fit(x)


@pytest.mark.parametrize("by_rows", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_blockwise_distance_equals_the_largest_gap(shape, by_rows, rng):
    x = SHAPES[shape](rng, 200_000)
    weights = rng.zipf(2, len(x)).astype(float) if by_rows else None
    tails = ContinuousTails(make_sample(x, weights), by_rows)
    last = len(tails.ranks)
    for start in rng.integers(last - 2, size=10):
        assert (
            cutoff.distance(tails, start)[0] == abs(tails.gaps(start, np.arange(start, last))).max()
        )


@pytest.mark.parametrize("shape", SHAPES)
def test_search_stays_well_within_its_exact_budget(shape, rng, monkeypatch):
    evaluated, distance = [], cutoff.distance
    monkeypatch.setattr(cutoff, "distance", lambda *args: evaluated.append(1) or distance(*args))
    CSNZipf().fit(SHAPES[shape](rng, 200_000))
    assert 0 < len(evaluated) < cutoff._EXACT_ROUNDS / 2


def test_search_ends_near_the_best_when_its_budget_runs_out(monkeypatch):
    monkeypatch.setattr(cutoff, "_EXACT_ROUNDS", 0)
    x = np.geomspace(1, 1e4, 3000)
    distances = brute_force_distances(x)
    assert distances[CSNZipf().fit(x).cutoff_] < 1.01 * min(distances.values())


def test_discrete_search_equals_brute_force_with_scipy_zeta(rng):
    x = np.r_[rng.zipf(2.2, 3000), rng.poisson(2, 1000) + 1].astype(float)
    fits = []
    for xmin in np.unique(x)[:-2]:
        tail = np.sort(x[x >= xmin])
        alpha = minimize_scalar(
            lambda a, tail=tail: a * np.log(tail).mean() + np.log(zeta(a, tail[0])),
            bounds=(1.01, 20),
            options={"xatol": 1e-10},
        ).x
        cdf = 1 - zeta(alpha, tail) / zeta(alpha, xmin)
        fits.append((np.abs(cdf - np.searchsorted(tail, tail) / len(tail)).max(), xmin, alpha))
    fitted = CSNZipf(discrete=True).fit(x)
    assert (fitted.cutoff_, fitted.alpha_) == pytest.approx(min(fits)[1:], rel=1e-6)


def test_binned_search_equals_brute_force(rng):
    edges = np.cumprod(rng.uniform(1.01, 1.1, 101))
    counts = rng.poisson(1e4 * -np.diff(edges**-1.2)) + 1.0
    expected = []
    for start in range(98):
        ratios, tail = edges[start:] / edges[start], counts[start:]
        slope = minimize_scalar(
            lambda a, ratios=ratios, tail=tail: -tail @ np.log(-np.diff(ratios**-a)),
            bounds=(0.1, 100),
            options={"xatol": 1e-10},
        ).x
        expected.append(np.abs(1 - ratios[1:] ** -slope - np.cumsum(tail) / tail.sum()).max())
    np.testing.assert_allclose(binned_distances(edges, counts), expected, atol=1e-6)


def test_cutoff_path_holds_the_chosen_cutoff(noisy):
    path = CSNZipf().cutoff_path(noisy)
    distances = brute_force_distances(noisy)
    np.testing.assert_allclose(path["distance"], [distances[c] for c in path["cutoff"]])
    assert path["cutoff"][path["distance"].argmin()] == CSNZipf().fit(noisy).cutoff_
