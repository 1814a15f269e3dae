import numpy as np
import pytest
from scipy.stats import norm

from tests.builders.volumes import ahrefs_rounded, decade_codes, on_ladder, pareto_top, zipf
from tests.common import figures
from zipfvol import AdaptiveZipf, GeometricBinner, ZipfLaw, ZipfWarning, simulate

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

REPORTS = {
    "exact": lambda x: x,
    "whole": np.rint,
    "ladder": on_ladder,
    "ahrefs": ahrefs_rounded,
    "decades": decade_codes,
    "upper bounds": lambda x: GeometricBinner().fit_transform(x).ravel(),
}


@pytest.mark.slow
@pytest.mark.parametrize("scheme", ["nonuniform", "noisy", "sketchy"])
@pytest.mark.parametrize("binned", [False, True])
def test_accuracy_and_coverage_in_the_papers_simulation(scheme, binned):
    samples = [simulate(scheme=scheme, binned=binned, random_state=seed) for seed in range(40)]
    low, estimate, high = np.transpose(
        [
            figures(AdaptiveZipf().fit(s.volumes), "volume", s.min_volume) / s.total_volume
            for s in samples
        ]
    )
    assert np.exp(np.median(np.abs(np.log(estimate)))) <= 1.35
    assert np.mean((low <= 1) & (high >= 1)) >= 0.85


def test_a_random_zipf_population_is_covered(rng):
    unseen = ZipfLaw(1e5, 0.7745).count(10)
    ratios = np.array(
        [
            figures(AdaptiveZipf().fit(pareto_top(5000, rng)), "count", 10) / unseen
            for _ in range(40)
        ]
    )
    assert np.median(ratios[:, 1]) == pytest.approx(1, abs=0.2)
    assert np.mean((ratios[:, 0] <= 1) & (ratios[:, 2] >= 1)) >= 0.85


@pytest.mark.parametrize(("n_listed", "v"), [(1000, 500), (3000, 250), (10_000, 100)])
def test_a_bending_population_is_followed(n_listed, v, rng):
    population = np.sort(rng.lognormal(4, 2, 100_000))[::-1]
    listed = np.rint(population[:n_listed])
    low, estimate, high = figures(AdaptiveZipf().fit(listed), "count", v)
    truth = (population >= v - 0.5).sum()
    assert low < truth < high
    assert estimate == pytest.approx(truth, rel=0.35)


@pytest.mark.parametrize("report", REPORTS)
@pytest.mark.parametrize("coverage", [None, 0.3])
def test_figures_are_ordered_and_never_rise_with_the_threshold(report, coverage):
    for seed, n in enumerate([300, 1000, 4000]):
        x = REPORTS[report](simulate(n, "noisy", c=1e6, p=3 / n, random_state=seed).volumes)
        if len(np.unique(x)) < 4:
            continue
        fitted = AdaptiveZipf(coverage=coverage).fit(x)
        thresholds = np.union1d(np.geomspace(1e-30, 1e8, 3000), x)
        for target in ("count", "volume"):
            curves = figures(fitted, target, thresholds)
            assert np.all(curves[:, 1:] <= curves[:, :-1] * (1 + 1e-12))
            assert np.all(curves[:-1] <= curves[1:] * (1 + 1e-12))
            assert np.all(curves[:, -1] == 0)


@pytest.mark.parametrize("report", ["exact", "whole", "ladder", "ahrefs"])
def test_above_its_cut_a_list_is_taken_as_it_is(report, rng):
    x = REPORTS[report](pareto_top(3000, rng))
    fitted = AdaptiveZipf().fit(x)
    for v in (400, 1000, 5000):
        assert fitted.predict_count(v) == pytest.approx((x >= v).sum(), rel=1e-3)
        assert fitted.predict_volume(v) == pytest.approx(x[x >= v].sum(), rel=1e-3)


def test_a_complete_population_of_counts_is_its_own_answer(rng):
    x = rng.poisson(zipf(50_000, c=5000, beta=0.9))
    fitted = AdaptiveZipf().fit(x)
    assert fitted.predict_count() == np.count_nonzero(x)
    assert fitted.predict_volume() == fitted.predict_volume(0.2) == x.sum()


@pytest.mark.parametrize("report", ["whole", "ladder"])
def test_a_partly_listed_last_value_is_completed(report):
    population = REPORTS[report](zipf(100_000, c=2e5 if report == "ladder" else 1e4, beta=0.8))
    last = population[5000]
    listed = population[: (population > last).sum() + 20]
    assert AdaptiveZipf().fit(listed).predict_count(last) == pytest.approx(
        (population >= last).sum(), rel=0.03
    )


@pytest.mark.parametrize(
    "chance", [lambda r: norm.sf(np.log(r / 3000), scale=0.5), lambda r: 1 - r / 6000]
)
def test_fades_of_other_shapes_than_the_models_are_allowed_for(chance, rng):
    population = zipf(200_000)
    listed = population[rng.random(200_000) < chance(np.arange(1, 200_001))]
    low, estimate, high = figures(AdaptiveZipf().fit(listed), "count", 50)
    truth = (population >= 50).sum()
    assert low < truth < high
    assert truth / 1.6 < estimate < truth * 1.6


@pytest.mark.parametrize("n_missing", [1, 5, 10])
def test_missing_top_items_cost_only_their_own_volume(n_missing):
    x = np.sort(simulate(scheme="noisy", random_state=0).volumes)[::-1]
    whole, headless = AdaptiveZipf().fit(x), AdaptiveZipf().fit(x[n_missing:])
    assert headless.predict_count(10) == pytest.approx(whole.predict_count(10), rel=0.05)
    assert headless.predict_volume(10) + x[:n_missing].sum() == pytest.approx(
        whole.predict_volume(10), rel=0.03
    )


@pytest.mark.parametrize("report", ["ladder", "upper bounds"])
def test_a_catch_all_lowest_value_is_not_a_steep_slope(report):
    x = REPORTS[report](zipf(200_000, c=1e4))  # down to 0.8, so most items are reported as 10
    fitted = AdaptiveZipf().fit(x)
    assert fitted.beta_ == pytest.approx(0.7745, rel=0.05)
    assert fitted.predict_count(0.5) == pytest.approx(ZipfLaw(1e4, 0.7745).count(0.5), rel=0.25)


def test_decade_codes_are_not_summed_as_measurements():
    population = zipf(100_000, c=9e5, beta=0.8)
    codes = decade_codes(population[population >= 100])
    truth = population[population >= 100].sum()
    assert codes.sum() > 1.8 * truth
    assert AdaptiveZipf().fit(codes).predict_volume(100) == pytest.approx(truth, rel=0.05)


def test_coverage_scales_the_answer_and_allows_for_the_luck_of_the_draw(rng):
    population, hits = zipf(5000), []
    for _ in range(40):
        x = population[rng.random(5000) < 0.5]
        half = AdaptiveZipf(coverage=0.5).fit(x)
        low, high = half.predict_count_interval(1000)
        hits.append(low <= (population >= 1000).sum() <= high)
    assert half.predict_volume() == pytest.approx(
        2 * AdaptiveZipf(coverage=1).fit(x).predict_volume()
    )
    assert np.mean(hits) >= 0.8
    with pytest.raises(ValueError, match="coverage must be"):
        AdaptiveZipf(coverage=50).fit(x)


def test_local_law_passes_through_the_list_at_the_cutoff():
    fitted = AdaptiveZipf().fit(zipf(5000))
    assert abs(fitted.beta_ - 0.7745) < 2 * fitted.stderr_[1] < 0.02
    assert fitted.law_.count(fitted.cutoff_) == pytest.approx(fitted.n_tail_)


def test_unrounded_volumes_have_no_preferred_unit(noisy):
    expected = AdaptiveZipf().fit(noisy).predict_count(5)
    assert AdaptiveZipf().fit(noisy * 1e-9).predict_count(5e-9) == pytest.approx(expected, rel=1e-3)


def test_a_cutoff_takes_the_shape_from_the_list_above_it(noisy):
    top, cut = AdaptiveZipf().fit(noisy[noisy >= 900]), AdaptiveZipf(cutoff=900).fit(noisy)
    assert cut.law_ == top.law_
    assert cut.predict_count() == pytest.approx(top.predict_count(), rel=1e-9)


@pytest.mark.parametrize(
    ("x", "words"),
    [
        (zipf(40), "only 40 items"),
        (decade_codes(zipf(50_000, c=9e5)), "only 4 distinct"),
        (np.linspace(1, 2, 200), "too narrow"),
        (on_ladder(np.geomspace(30, 1e5, 2000)), "few items at its lowest volumes"),
        (zipf(2000, beta=0.3), "falls so slowly"),
        (1000 * np.rint(zipf(2000, c=900)), "multiples of 1,000"),
    ],
)
def test_warnings(x, words):
    with pytest.warns(ZipfWarning) as caught:
        AdaptiveZipf().fit(x)
    assert any(words in str(warning.message) for warning in caught)
