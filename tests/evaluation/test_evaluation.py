import re
from itertools import permutations

import numpy as np
import powerlaw
import pytest

from tests.builders.volumes import ahrefs_rounded, decade_codes, on_ladder, pareto_top, zipf
from zipfvol import CSNZipf, NLSZipf, backtest, diagnose, simulate


def test_simulated_truth_equals_the_summed_population():
    sample, population = simulate(random_state=0), zipf(10**6)
    assert sample.total_volume == pytest.approx(population.sum(), rel=1e-12)
    assert sample.count([sample.min_volume, 0.1, 100]).tolist() == [
        1e6,
        1e6,
        (population >= 100).sum(),
    ]
    assert sample.volume(100) == pytest.approx(population[population >= 100].sum(), rel=1e-12)


@pytest.mark.parametrize("scheme", ["uniform", "nonuniform", "noisy", "sketchy"])
def test_simulation_is_seeded_and_draws_distinct_ranks(scheme):
    first, again, other = (simulate(500, scheme, random_state=seed) for seed in (1, 1, 2))
    assert first.volumes.tolist() == again.volumes.tolist() != other.volumes.tolist()
    assert len(set(first.ranks)) == 500


def test_nonuniform_sampling_matches_successive_draws(rng):
    weights, expected = 0.5 ** np.arange(4), np.zeros(4)
    for i, j in permutations(range(4), 2):
        expected[[i, j]] += weights[i] / weights.sum() * weights[j] / (weights.sum() - weights[i])
    ranks = [simulate(2, population_size=4, p=0.5, random_state=rng).ranks for _ in range(4000)]
    np.testing.assert_allclose(np.bincount(np.ravel(ranks))[1:] / 4000, expected, atol=0.025)


def test_noise_has_the_papers_size():
    noisy, sketchy = (simulate(scheme=scheme, random_state=0) for scheme in ("noisy", "sketchy"))
    assert np.std(noisy.volumes / noisy.true_volumes) == pytest.approx(0.1 / 3, rel=0.05)
    overcounts = sketchy.volumes - sketchy.true_volumes
    np.testing.assert_allclose(np.quantile(overcounts, [0, 0.5, 1]), [0, 50, 100], atol=3)


def test_backtest_predicts_the_hidden_part_from_the_kept_part(rng):
    x = pareto_top(2000, rng)
    for row in backtest(x, {"mine": CSNZipf()}, kept_shares=[0.5, 0.2]).rows():
        expected = CSNZipf().fit(x[: int(row["n_kept"])]).predict_volume(row["min_volume"])
        listed = x[x >= row["min_volume"]].sum()
        assert row["estimator"] == "mine"
        assert row["n_kept"] <= 1000
        assert row["volume_error"] == pytest.approx(expected / listed - 1)


def test_backtest_does_not_take_a_faded_end_or_a_rounded_value_for_the_truth():
    sample = simulate(binned=True, random_state=0)
    table = backtest(sample.volumes)
    assert set(table["estimator"]) == {
        "AdaptiveZipf",
        "ChiSquareBinnedZipf",
        "ConstrainedChiSquare",
        "TruncatedZipf",
        "MandelbrotZipf",
    }
    np.testing.assert_allclose(
        table["listed_volume"], sample.volume(table["min_volume"]), rtol=0.02
    )


def test_backtest_reports_a_failed_fit_in_its_row():
    table = backtest(zipf(60), [NLSZipf(), NLSZipf(gamma=0.001)])
    assert set(table["estimator"]) == {"NLSZipf 1", "NLSZipf 2"}
    assert np.isnan(table["count"]).tolist() == (table["n_kept"] < 10).tolist()
    assert "Too few items" in table["problem"][2]


@pytest.mark.slow
@pytest.mark.parametrize("report", [np.asarray, np.rint, on_ladder])
def test_zipf_data_rarely_raise_an_alarm(report, rng):
    found = [diagnose(report(pareto_top(1000, rng)), n_resamples=19) for _ in range(20)]
    for name in ("pvalue", "lognormal_pvalue", "exponential_cutoff_pvalue"):
        assert sum(getattr(each, name) <= 0.05 for each in found) <= 3
    for bias in ("fade_out", "noise_floor", "missing_head", "heavy_head"):
        assert sum(each.verdicts[bias] == "yes" for each in found) <= 3
    assert np.median([each.pvalue for each in found]) > 0.2


def test_zeta_counts_are_zipf_too(rng):
    found = [diagnose(rng.zipf(2.3, 2000), n_resamples=19) for _ in range(30)]
    assert sum(each.pvalue <= 0.05 for each in found) <= 3
    assert sum(each.lognormal_pvalue <= 0.05 for each in found) <= 3


def test_a_lumpy_curve_fails_the_fit(rng):
    x = np.r_[pareto_top(3000, rng), *(rng.lognormal(m, 0.1, 400) for m in (6, 8, 10, 12))]
    found = diagnose(x, n_resamples=39)
    assert (found.pvalue, found.verdicts["zipf"]) == (1 / 40, "no")


def test_rivals_win_on_their_own_data(rng):
    assert diagnose(rng.lognormal(0, 2, 50_000), n_resamples=1).lognormal_pvalue < 0.05
    x = 1 + rng.pareto(0.7, 50_000)
    cut_off = x[rng.exponential(300, len(x)) > x]
    assert diagnose(cut_off, n_resamples=1).exponential_cutoff_pvalue < 0.01


def test_on_us_cities_the_tail_gives_no_verdict_as_in_clauset_and_the_longer_stretch_does():
    found = diagnose(powerlaw.load_test_dataset("cities"))
    assert found.n_tail == pytest.approx(580, rel=0.1)  # their Table 6.1
    assert min(found.tail_lognormal_pvalue, found.tail_exponential_cutoff_pvalue) > 0.1
    assert (found.lognormal_pvalue < 0.001, found.verdicts["zipf"]) == (True, "no")
    tail, longer = found.sentences[0].split("A longer stretch")
    assert "On those items, a log-normal law fits no better" in tail
    assert re.search(r"top 9,\d+ items, down to a volume of .*log-normal law fits better", longer)


@pytest.mark.parametrize(
    ("X", "named"),
    [
        (zipf(3000), "NLSZipf"),
        (on_ladder(zipf(3000)), "ChiSquareBinnedZipf"),
        (zipf(3000) * np.exp(-np.arange(3000) / 3000), "TruncatedZipf"),
        (zipf(3100)[100:], "MandelbrotZipf"),
    ],
)
def test_the_estimator_of_the_lists_own_law_is_named(X, named):
    assert re.findall(r"\w+Zipf\b", diagnose(X, n_resamples=39).sentences[0]) == [named]


def test_joining_the_narrow_bins_of_a_finely_rounded_list_raises_no_false_alarm(rng):
    lists = [ahrefs_rounded(pareto_top(50_000, rng, c=5e7, beta=1)) for _ in range(10)]
    found = [diagnose(each, n_resamples=19) for each in lists]
    assert min(len(np.unique(each)) for each in lists) > 300
    assert sum(each.pvalue <= 0.05 for each in found) <= 2
    assert sum(each.tail_lognormal_pvalue <= 0.05 for each in found) <= 2


@pytest.mark.parametrize(
    ("bias", "make"),
    [
        ("hard_cut", lambda rng: pareto_top(3000, rng)),
        ("fade_out", lambda rng: simulate(random_state=rng).volumes),
        ("noise_floor", lambda rng: (zipf(10**5) + rng.uniform(0, 300, 10**5))[:5000]),
        ("rounding", lambda rng: on_ladder(zipf(3000))),
        ("missing_head", lambda rng: zipf(3000)[15:]),
        ("heavy_head", lambda rng: np.append(zipf(3000), 1e8)),
    ],
)
def test_each_bias_is_found(bias, make, rng):
    assert diagnose(make(rng), n_resamples=1).verdicts[bias] == "yes"


def test_coarse_data_cannot_tell():
    found = diagnose(decade_codes(zipf(50_000, c=9e5)), n_resamples=9)
    assert found.verdicts["missing_head"] == found.verdicts["noise_floor"] == "cannot tell"
    assert "cannot tell" in str(found)
    assert np.isnan(diagnose(np.linspace(1.007, 1.026, 12)).pvalue)


def test_reach_of_the_answer():
    x, population = zipf(3000), zipf(10**6)
    found = diagnose(x, min_volume=10, n_resamples=1)
    assert found.decades_extrapolated == pytest.approx(np.log10(x[-1] / 10), abs=0.01)
    assert found.observed_share == pytest.approx(
        x.sum() / population[population >= 10].sum(), rel=0.03
    )
