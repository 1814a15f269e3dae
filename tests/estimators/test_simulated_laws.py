"""The default on exact laws: how often its intervals hold, and its warnings where they cannot."""

import warnings

import numpy as np
import pytest
from scipy import integrate, stats

from benchmarks import laws
from tests.builders.volumes import pareto_top, zipf
from tests.common import figures
from zipfvol import AdaptiveZipf, ZipfWarning, diagnose, estimate, simulate
from zipfvol._numerics.adaptive import evenness, selection
from zipfvol._numerics.adaptive.profile import Profile

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
SEEDS = range(500, 512)  # not those of the manual's figures
GAPS, LAW, SHARES = "top may have gaps", "the law goes on far below", "how small one event is"
UNPROVEN, ENDLESS = "too small to show whether it is an exact law", "that law has no last item"


def said(volumes, **options):
    with warnings.catch_warnings(record=True, action="always", category=ZipfWarning) as caught:
        AdaptiveZipf(**options).fit(volumes)
    return " ".join(str(each.message) for each in caught)


def summary(trials):
    """The median factor, the share held and the median width."""
    middle, low, high = np.transpose([each.ratios for each in trials])
    held = np.mean((low <= 1) & (high >= 1))
    return np.exp(np.median(np.abs(np.log(middle)))), held, np.median(high / low)


@pytest.mark.slow
@pytest.mark.parametrize("law", [{}, {"beta": 0.9, "c": 1e6, "gamma": 2e-4}], ids=str)
@pytest.mark.parametrize(
    ("n_items", "most_off", "least_held", "widest"),
    [(1000, 2, 0.8, 10), (2000, 1.15, 0.88, 2), (4000, 1.15, 0.88, 2), (10_000, 1.15, 0.88, 2)],
)
def test_the_papers_samples_are_held(n_items, most_off, least_held, widest, law):
    factor, held, width = summary(laws.paper(n_items, SEEDS, **law))
    assert factor <= most_off
    assert held >= least_held
    assert width <= widest


@pytest.mark.slow
@pytest.mark.parametrize(("n_items", "p"), [(300, 1e-3), (500, 1e-3), (1000, 1e-3), (2000, 2e-4)])
def test_a_sample_with_gaps_at_its_top_is_held_or_warned_of(n_items, p):
    trials = laws.paper(n_items, SEEDS, p=p)
    assert np.mean([each.is_held or GAPS in each.warnings for each in trials]) >= 0.9


@pytest.mark.slow
@pytest.mark.parametrize("last_mean", [0.2, 0.5, 2])  # the manual has what fails below
def test_counts_around_a_zipf_law_are_held(last_mean):
    trials = list(laws.counted(last_mean, (0.8, 0.95, 1.2), SEEDS[:6]))
    for asked in ("volume", "items", "items, total given"):
        assert summary(each for each in trials if each.asked == asked)[1] >= 0.8, asked


@pytest.mark.slow
def test_counts_that_are_too_small_to_prove_their_law_are_held_or_warned_of():
    trials = [each for each in laws.counted(0.05, (0.7, 0.8), SEEDS) if each.asked == "items"]
    assert np.mean([each.is_held or "above the interval" in each.warnings for each in trials]) > 0.8


@pytest.mark.slow
def test_laws_of_any_size_are_held_if_their_last_items_are_rare_and_else_warned_of():
    for lists, asked, _, _, held, _, silent in laws.rows(laws.of_any_size(80, SEEDS[0])):
        assert int(silent.strip("%")) <= 10, (lists, asked)
        if lists == "last mean under 1":
            assert int(held.strip("%")) >= 85, asked


@pytest.mark.slow
def test_counts_around_a_curve_that_starts_straight_and_bends_are_held():
    trials = laws.counted_bend(3000, SEEDS[:3])
    assert summary(each for each in trials if each.asked == "items")[1] >= 0.8


@pytest.mark.slow
@pytest.mark.parametrize("length", [30, 100])
@pytest.mark.parametrize("beta", [1.15, 1.3, 1.5])
def test_a_short_top_of_a_law_that_goes_on_is_held_with_its_total(beta, length):
    held = []
    for seed in range(40):
        _, counts = np.unique(np.random.default_rng(seed).zipf(beta, 50_000), return_counts=True)
        fitted = AdaptiveZipf(total_volume=50_000).fit(np.sort(counts)[-length:])
        low, high = fitted.predict_count_interval()
        held.append(low <= len(counts) <= high)
    assert np.mean(held) >= 0.75


def test_a_noise_free_curve_that_bends_is_held():
    ranks = np.arange(1, 1e6)
    volumes = 1e5 * ranks**-0.7745 * (1 + ranks / 3000) ** -0.7
    low, high = AdaptiveZipf().fit(volumes[:1000]).predict_count_interval()
    assert low < np.count_nonzero(volumes >= 1) < high


def test_an_exact_law_is_estimated_to_go_on_but_may_end():
    low, middle, high = figures(AdaptiveZipf().fit(zipf(2000)), "count", 1)
    on_the_line = 1e5 ** (1 / 0.7745)
    assert middle == pytest.approx(on_the_line, rel=0.05)
    assert low < 1e6 < on_the_line < high


def test_a_total_finds_where_counts_around_a_law_end(rng):
    counts = np.sort(rng.poisson(20 * zipf(50_000, c=50_000**0.8, beta=0.8)))
    fitted = AdaptiveZipf(total_volume=counts.sum()).fit(counts[-1000:])
    assert fitted.predict_count() == pytest.approx(50_000, rel=0.15)


def test_the_evidence_of_an_even_top_agrees_with_numerical_integration():
    counts = np.array([1010.0, 560, 431, 322, 280, 231, 215, 184, 178, 150])
    ranks, logs = np.arange(1, 11), np.log(counts)
    levels, betas = np.linspace(6.7, 7.1, 201), np.linspace(0.65, 0.95, 201)
    lines = levels[:, None, None] - betas[:, None] * np.log(ranks)
    by_rank = stats.norm.pdf(logs, lines, counts**-0.5).prod(axis=-1) / betas
    by_rank = integrate.trapezoid(integrate.trapezoid(by_rank, betas), levels)
    at_random, _ = integrate.quad(
        lambda beta: stats.expon.pdf(-np.diff(logs), scale=beta / ranks[:-1]).prod() / beta, 0, 20
    )
    assert np.exp(evenness._log_evidence_by_rank(counts)) == pytest.approx(by_rank, rel=0.01)
    assert np.exp(evenness._log_evidence_at_random(counts)) == pytest.approx(at_random, rel=1e-6)


def test_an_even_top_shows_a_rank_law_that_the_rest_is_too_noisy_to_show(rng):
    counts = np.sort(rng.poisson(zipf(30_000, c=3e3, beta=1)))[-300:]
    assert LAW in said(counts)
    assert LAW in said(12 * counts)
    assert LAW not in said(counts[:-1])
    assert not any(LAW in said(np.ceil(20 * pareto_top(300, rng))) for _ in range(10))


def test_small_counts_on_a_straight_line_are_warned_of_unless_the_total_is_known(rng):
    runs = np.sort(rng.poisson(zipf(100_000, c=340, beta=0.7), size=(9, 100_000)))
    warned = [counts for counts in runs if UNPROVEN in said(counts[-1000:])]
    assert len(warned) > len(runs) / 2
    counts = warned[0]
    assert UNPROVEN not in said(counts[-1000:], total_volume=counts.sum())
    assert UNPROVEN not in said(counts)


@pytest.mark.parametrize("at", [0, 8, 16])
def test_the_items_that_a_weighted_draw_passes_over_agree_with_a_plain_sum(at):
    ranks = np.arange(1, 300_000)
    chances = 1 - np.exp(-np.exp(selection._KNEES[at] - ranks / 10_000))
    listed, ends = np.cumsum(chances), np.array([20, 3000, 20_000, 70_000])
    profile = Profile(1 / ends, listed[ends], listed[-1] - 1, ends_in_tie=False, is_rounded=False)
    unlisted = selection.passed_over(profile, selection.Clues())
    of_draws = unlisted[selection.VARIANTS == selection.Selection.WEIGHTED_DRAW]
    expected = ranks[ends] - listed[ends]
    np.testing.assert_allclose(np.cumsum(of_draws[at]), expected, rtol=0.01, atol=0.01)


@pytest.mark.parametrize("n_items", [500, 1000])
def test_a_list_that_thins_out_early_is_warned_of_and_diagnosed_alike(n_items):
    volumes = simulate(n_items, "noisy", random_state=0).volumes
    assert all(words in said(volumes) for words in (GAPS, "coverage", "second list"))
    diagnosis = diagnose(volumes, n_resamples=9)
    assert diagnosis.verdicts["missing_head"] != "no"
    assert GAPS in str(diagnosis)
    assert "top items fit" not in str(diagnosis)


def test_gaps_are_warned_of_on_evidence_and_not_on_length(rng):
    for length in (100, 300, 500, 1000):
        assert GAPS not in said(pareto_top(length, rng))
    assert GAPS not in said(simulate(4000, "nonuniform", random_state=0).volumes)


def test_the_advice_on_gaps_brings_the_truth_into_the_interval():
    sample = simulate(500, "noisy", random_state=0)
    assert not said(sample.volumes, coverage="unknown")
    fitted = AdaptiveZipf(coverage="unknown").fit(sample.volumes)
    low, high = fitted.predict_volume_interval(sample.min_volume)
    assert low < sample.total_volume < high
    # A share fills the gaps, but does not mend the slope.
    assert "Even with the share that you gave" in said(sample.volumes, coverage=np.float64(0.44))


def test_an_exact_law_is_warned_of_unless_something_shows_where_it_ends(rng):
    counts = np.sort(rng.poisson(zipf(30_000, c=3e4, beta=1)))
    assert LAW in said(counts[-500:])
    assert LAW not in said(counts[-500:], total_volume=counts.sum())
    assert LAW not in said(counts)
    assert LAW not in said(simulate(1000, "top", population="bending").volumes)


@pytest.mark.parametrize(("beta", "is_warned_of"), [(1.05, True), (1.4, False)])
def test_a_total_volume_leaves_the_count_in_doubt_at_a_beta_close_to_one(beta, is_warned_of, rng):
    counts = np.sort(np.unique(rng.zipf(beta, 300_000), return_counts=True)[1])
    assert (ENDLESS in said(counts[-300:], total_volume=counts.sum())) == is_warned_of
    assert ENDLESS not in said(counts[-300:], total_count=len(counts))


@pytest.mark.parametrize(("total", "decimals"), [(1, 15), (1, 6), (100, 2), (100, 4)])
def test_shares_say_first_that_they_cannot_count_all_items(total, decimals, rng, tmp_path):
    counts = np.sort(rng.poisson(zipf(30_000, c=2e4, beta=0.95)))
    shares = np.round(total * counts[-300:] / counts.sum(), decimals)
    assert SHARES in said(shares, total_volume=total)
    result = estimate(shares, total_volume=total)
    head, _, rest = " ".join(str(result).split()).partition("In the list")
    assert SHARES in head
    assert "number of all events" in head
    assert SHARES not in rest
    result.save_report(tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text(encoding="utf-8").count(SHARES) == 1

    events = np.rint(shares / total * counts.sum())  # as it advises
    result = estimate(events, total_volume=counts.sum())
    assert SHARES not in str(result)
    assert result.estimates[0].count_low < np.count_nonzero(counts) < result.estimates[0].count_high


def test_whole_counts_and_complete_shares_are_not_warned_of():
    counts = np.array([20, 12, 9, 7, 5, 4, 3, 3, 2, 2, 2, 2])
    assert SHARES not in said(counts, total_volume=100)
    assert SHARES not in said(counts / counts.sum(), total_volume=1)


def test_a_part_of_a_known_total_is_not_called_the_total(rng):
    counts = np.sort(rng.poisson(zipf(30_000, c=2e4, beta=0.95)))
    top, total = counts[-300:], counts.sum()

    def text(volumes, **options):
        return " ".join(str(estimate(volumes, **options)).split())

    assert f"{top.sum() / total:.0%} of the total volume" in text(top, total_volume=total)
    assert "of the volume of the items from 10 up" in text(top, total_volume=total, thresholds=10)
    of_shares = text(top / total, total_volume=1)
    assert "% of the total volume" not in of_shares
    assert "seen only once" not in of_shares
