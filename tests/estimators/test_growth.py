"""From a sample or a period to the whole log, and the top items that hold a share."""

import csv
import io
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom, poisson

from tests.builders.volumes import on_ladder, pareto_top, search_log
from tests.common import figures, said
from zipfvol import AdaptiveZipf, NLSZipf, VolumeEstimator, ZipfWarning, estimate
from zipfvol._cli.main import main
from zipfvol._numerics.growth.cells import COARSE, FINE, starts_up_to
from zipfvol._numerics.growth.mixture import MAX_SMALL, Mixture
from zipfvol._numerics.growth.prior import HistogramPrior

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

LOG = search_log(np.random.default_rng(1), 400_000, beta=1.05)
SAMPLE = np.random.default_rng(2).binomial(LOG.astype(int), 0.1)
SAMPLE = SAMPLE[SAMPLE > 0]


def grown(counts, **options):
    return AdaptiveZipf(**{"total_volume": counts.sum()} | options).fit(counts)


def counted(counts, **columns):
    queries = [f"query {at} {columns.get('part', '')}" for at in range(len(counts))]
    return pd.DataFrame({"query": queries, "count": counts, **columns})


@pytest.mark.parametrize("times", [1.001, 3, 1e4, 1e9])
def test_the_chances_to_show_are_binomial(times):
    mixture = Mixture(times)
    is_whole = mixture.counts % 1 == 0
    expected = binom.pmf(np.arange(MAX_SMALL + 1)[:, None], mixture.counts[is_whole], 1 / times)
    assert mixture.chances[:, is_whole] == pytest.approx(expected, rel=1e-8, abs=1e-200)


@pytest.mark.parametrize("ratio", [FINE, COARSE])
@pytest.mark.parametrize("count", [1, 99, 100, 101, 12_345, 1e12])
def test_the_cells_hold_the_count(count, ratio):
    starts = starts_up_to(count, ratio)
    assert starts[-1] > count
    assert np.all(np.diff(starts) >= 1)


def test_the_wander_is_an_integrated_ornstein_uhlenbeck_process():
    logs, step = np.array([0.5, 2.0, 3.0]), 0.002
    prior = HistogramPrior(0, 0, 0, 0, 0, wander_sd=1.3, wander_memory=0.7, ragged_sd=0)
    at = np.arange(step / 2, 3, step)
    below = (at < logs[:, None]) * step
    expected = below @ (1.3**2 * np.exp(-np.abs(at[:, None] - at) / 0.7)) @ below.T
    assert prior._wander(logs) == pytest.approx(expected, rel=1e-4)


def test_the_exact_expectations_of_a_poisson_population_are_recovered():
    rates = 3e5 * np.arange(1.0, 400_000) ** -1.1
    shown = np.arange(1, 300)
    is_small = rates * 0.1 < 150
    weights = np.array([poisson.pmf(j, 0.1 * rates[is_small]).sum() for j in shown])
    volumes = np.append(shown, np.rint(0.1 * rates[~is_small]))
    weights = np.append(np.rint(weights), np.ones(np.count_nonzero(~is_small)))
    model = AdaptiveZipf(sample_share=0.1, total_volume=volumes @ weights)
    model.fit(volumes, sample_weight=weights)
    for threshold, tolerance in ((1, 0.08), (10, 0.03), (100, 0.02), (5000, 0.03)):
        truth = poisson.sf(threshold - 1, rates).sum()
        assert model.predict_count(threshold) == pytest.approx(truth, rel=tolerance)


def test_items_that_rose_to_a_large_count_by_luck_are_not_all_taken_for_larger():
    """More items rise to a count than fall to it, so scaling each count up would be too high."""
    rates = np.geomspace(100, 30_000, 4000)
    n_items = 1e9 * -np.gradient(1 / rates)
    shown = np.arange(1, 600)
    weights = poisson.pmf(shown[:, None], 0.01 * rates) @ n_items
    model = AdaptiveZipf(sample_share=0.01, total_volume=shown @ weights)
    model.fit(shown, sample_weight=weights)
    truth = poisson.sf(9999, rates) @ n_items
    assert model.predict_count(10_000) == pytest.approx(truth, rel=0.005)


@pytest.mark.parametrize("kind", ["constant", "poisson"])
def test_the_interval_reaches_down_to_a_population_with_no_long_tail(kind, rng):
    hits = []
    for mean, share in ((3, 0.1), (7, 0.02), (7, 0.3), (30, 0.01), (100, 0.01), (100, 0.1)):
        whole = np.full(50_000, mean) if kind == "constant" else rng.poisson(mean, 50_000)
        low, high = grown(rng.binomial(whole, share), sample_share=share).predict_count_interval()
        hits.append(0.98 * low <= np.count_nonzero(whole) <= 1.02 * high)
    assert sum(hits) >= 5


def test_a_long_tail_is_not_taken_for_even_counts():
    assert grown(SAMPLE, sample_share=0.1).predict_count_interval()[0] > 0.75 * len(LOG)


@pytest.mark.parametrize("counts", [[1], [7], [2] * 50, [1] * 400 + [2] * 3, [1, 1, 2, 90]])
@pytest.mark.parametrize("options", [{"sample_share": 0.01}, {"periods": 12}])
def test_any_complete_sample_is_answered(counts, options):
    model = grown(np.array(counts), **options)
    (low, middle, high), volumes = (figures(model, target, 1) for target in ("count", "volume"))
    assert len(counts) <= low <= middle <= high <= volumes[2]
    assert volumes[1] == pytest.approx(sum(counts) * (12 if "periods" in options else 100))


@pytest.mark.parametrize("share", [0.1, 1e-4])
def test_a_sample_with_no_repeat_gives_bounds_and_says_so(share):
    with pytest.warns(ZipfWarning, match="No item occurs twice"):
        low, high = grown(np.ones(1000), sample_share=share).predict_count_interval()
    # With fewer items, 1,000 events would bring more than ten pairs.
    assert low > min(1000**2 / 2 / 10, 500 / share)
    assert high == pytest.approx(1000 / share, rel=0.06)
    assert high >= 1000 / share


def test_a_sample_that_may_be_complete_is_told_how_to_say_so():
    with pytest.raises(ValueError, match="set the total_volume option to its own sum, 406"):
        AdaptiveZipf(sample_share=0.1).fit([1] * 400 + [2] * 3)


def test_intervals_cover_on_simulated_samples(rng):
    hits, thresholds = [], np.array([1, 3, 10, 100, 1000])
    for beta, share in zip(rng.uniform(0.8, 1.3, 12), [0.3, 0.1, 0.02] * 4, strict=True):
        whole = search_log(rng, beta=beta)
        model = grown(rng.binomial(whole.astype(int), share), sample_share=share)
        is_above = whole >= thresholds[:, None]
        for target, truth in (("count", is_above.sum(axis=1)), ("volume", is_above @ whole)):
            low, _, high = figures(model, target, thresholds)
            hits += list((low <= truth) & (truth <= high))
    assert np.mean(hits) >= 0.85


@pytest.mark.parametrize(
    "options",
    [
        *({"sample_share": share} for share in (0.999, 0.1, 1e-6)),
        *({"periods": periods} for periods in (1.01, 12)),
        {"sample_share": 0.1, "periods": 3},
    ],
)
@pytest.mark.parametrize("n_rows", [None, 300])
def test_figures_are_coherent(options, n_rows):
    model = grown(np.sort(SAMPLE)[::-1][:n_rows], **options, total_volume=SAMPLE.sum())
    times = options.get("periods", 1) / options.get("sample_share", 1)
    thresholds = np.unique(np.geomspace(1, 5 * times * SAMPLE.max(), 300).round())
    counts, volumes = (figures(model, target, thresholds) for target in ("count", "volume"))
    for table in (counts, volumes):
        assert np.all(np.diff(table, axis=0) >= 0)
        assert np.all(np.diff(table, axis=1) <= 1e-9 * table[:, 1:])
        assert table[:, -1] == pytest.approx(0, abs=1e-6)
    assert volumes[1, 0] == pytest.approx(times * SAMPLE.sum(), rel=1e-3)
    assert np.array_equal(counts == 0, volumes == 0)
    assert np.all(volumes[1] >= 0.97 * thresholds * counts[1])
    assert counts[0, 0] >= (n_rows or len(SAMPLE))


def test_nearly_the_whole_log_is_nearly_the_log():
    thresholds = np.array([1, 2, 10, 50])
    model = grown(LOG, sample_share=0.9999)
    truths = (thresholds[:, None] <= LOG).sum(axis=1)
    assert model.predict_count(thresholds) == pytest.approx(truths, rel=2e-3)
    assert grown(LOG, sample_share=1, periods=1).predict_count() == len(LOG)


def test_the_error_of_the_total_is_binomial():
    low, high = grown(SAMPLE, sample_share=0.1).predict_volume_interval(1, 0.6827)
    assert (high - low) / 2 == pytest.approx(np.sqrt(SAMPLE.sum() * 0.9) / 0.1, rel=0.02)


def test_a_period_grows_between_a_sample_and_proportion():
    of_sample, of_period = grown(SAMPLE, sample_share=0.1), grown(SAMPLE, periods=10)
    low, estimate, high = figures(of_period, "count", 1)
    assert low < of_sample.predict_count() < estimate < high < 10 * len(SAMPLE)
    assert figures(of_period, "volume", 1) == pytest.approx(10 * SAMPLE.sum())


def test_a_catalogue_with_no_rare_items_gains_none(rng):
    counts = np.rint(rng.lognormal(9, 1, 300))
    for options in ({"sample_share": 0.1}, {"periods": 10}):
        low, estimate, high = figures(grown(counts, **options), "count", 1)
        assert 300 == low == estimate <= high < 310


def test_the_top_of_a_sample_is_completed_first():
    options = {"sample_share": 0.1, "total_volume": SAMPLE.sum(), "origin": "query-log"}
    low, _, high = figures(grown(SAMPLE[SAMPLE >= 5], **options), "count", 1)
    whole_low, _, whole_high = figures(grown(SAMPLE, sample_share=0.1), "count", 1)
    assert low < whole_low < len(LOG) < whole_high < high


def test_units_histograms_and_pickles_change_nothing():
    expected = figures(grown(SAMPLE, sample_share=0.1), "volume", 10)
    values, counts = np.unique(SAMPLE, return_counts=True)
    model = AdaptiveZipf(sample_share=0.1, total_volume=7 * SAMPLE.sum())
    model = pickle.loads(pickle.dumps(model.fit(7 * values, sample_weight=counts)))
    assert figures(model, "volume", 70) == pytest.approx(7 * expected)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sample_share": 0}, "sample_share must be a number above 0 and at most 1"),
        ({"sample_share": 10}, "sample_share must be"),
        ({"periods": 0.5}, "periods must be 1 or more"),
        ({"periods": 1e12}, "over the limit"),
        ({"periods": 12, "origin": "keyword-tool"}, "keyword tool's averages"),
    ],
)
def test_bad_options_name_their_cause(options, message):
    with pytest.raises(ValueError, match=message):
        AdaptiveZipf(**options).fit(SAMPLE)


def test_averages_are_refused(rng):
    volumes = pareto_top(2000, rng)
    with pytest.raises(ValueError, match="sample_share option is for counted events"):
        estimate(on_ladder(volumes), sample_share=0.1)
    with pytest.raises(ValueError, match="periods option needs each item's exact count"):
        estimate(volumes, periods=12)
    with pytest.raises(ValueError, match="does not apply to the method 'nls'"):
        estimate(SAMPLE, periods=12, method="nls")


@pytest.mark.parametrize("options", [{"sample_share": 1e-4}, {"periods": 365}])
def test_going_further_than_was_tested_is_warned_of(options):
    with pytest.warns(ZipfWarning, match="The intervals were tested on"):
        grown(SAMPLE, **options)


def test_a_scale_on_counts_says_that_it_adds_no_items(rng):
    def warnings(volumes, threshold):
        return " ".join(estimate(volumes, scale=12, thresholds=[threshold]).warnings)

    assert "periods option" in warnings(SAMPLE, 1)
    assert "sample_share option" in warnings(SAMPLE, 11)
    assert "periods option" not in warnings(SAMPLE, 12) + warnings(
        on_ladder(pareto_top(999, rng)), 1
    )


def test_the_answer_says_on_what_condition_it_holds():
    events = pd.DataFrame({"query": np.repeat(np.arange(len(SAMPLE)), SAMPLE)})
    result = estimate(events, tally="query", sample_share=0.1)
    assert "a random 10% of the events" in said(result)
    assert "nothing is extrapolated" not in said(result)
    assert result.estimates[-1].min_volume > SAMPLE.max()
    assert (result.to_dict()["sample_share"], result.total_volume) == (0.1, SAMPLE.sum())
    of_top = said(estimate(counted(SAMPLE[SAMPLE > 3]), periods=3))
    assert "goes on for 3 times as long" in of_top
    assert "of the period without gaps" in of_top
    assert "seven real logs" in of_top


def test_each_group_grows_by_its_own_rare_items(rng):
    wholes = {"tail": search_log(rng, beta=0.8), "head": search_log(rng, beta=1.4)}
    samples = {name: rng.binomial(whole.astype(int), 0.1) for name, whole in wholes.items()}
    parts = [counted(sample[sample > 0], part=name) for name, sample in samples.items()]
    table = pd.concat(parts, ignore_index=True)
    result = estimate(table, by="part", sample_share=0.1, total_volume=table["count"].sum())
    for group in result.groups:
        assert group.estimates[0].count == pytest.approx(len(wholes[group.name]), rel=0.15)
        assert group.share_low < 0.5 < group.share_high
    total = sum(group.estimates[0].count for group in result.groups)
    assert total == pytest.approx(result.estimates[0].count)


def test_a_groups_traffic_over_periods_is_not_called_exact():
    table = counted(SAMPLE, part=np.arange(len(SAMPLE)) % 2)
    result = estimate(table, by="part", periods=12, total_volume=SAMPLE.sum())
    for row in (group.estimates[0] for group in result.groups):
        assert row.volume_low < 12 * row.listed_volume < row.volume_high
    assert "keep its share of the traffic" in said(result)


def true_top_count(volumes, share):
    sums = np.cumsum(np.sort(volumes)[::-1])
    return np.searchsorted(sums, np.multiply(share, sums[-1])) + 1


def test_the_top_counts_of_a_complete_list_are_exact():
    shares, model = [1e-9, 0.01, 0.25, 0.5, 0.8, 0.95, 1], grown(LOG)
    assert model.predict_top_count(shares).tolist() == true_top_count(LOG, shares).tolist()
    assert model.predict_top_count_interval(0.8) == (true_top_count(LOG, 0.8),) * 2
    assert model.predict_top_count(0.8, min_volume=9) == true_top_count(LOG[LOG >= 9], 0.8)
    assert model.predict_top_count(0.8, min_volume=1e9) == 0


def test_all_of_the_volume_takes_all_of_the_items(rng):
    model = VolumeEstimator().fit(on_ladder(pareto_top(2000, rng)))
    found = [model.predict_top_count(1), *model.predict_top_count_interval(1)]
    assert found == pytest.approx([model.predict_count(), *model.predict_count_interval()], 0.02)


@pytest.mark.parametrize(
    ("listed", "options"),
    [
        (LOG[:1000], {"total_volume": LOG.sum(), "origin": "query-log"}),
        (LOG[:1000], {"total_volume": None, "origin": "query-log"}),
        (SAMPLE, {"sample_share": 0.1}),
    ],
)
def test_the_interval_of_a_top_count_holds_the_truth(listed, options):
    low, high = grown(listed, **options).predict_top_count_interval([0.5, 0.8])
    truths = true_top_count(LOG, [0.5, 0.8])
    assert np.all((low <= truths) & (truths <= high))
    assert np.all(low < high)


def test_top_counts_that_cannot_be_given_say_why():
    with pytest.raises(ValueError, match="A share must be a number above 0 and at most 1, got 80"):
        grown(LOG).predict_top_count(80)
    with pytest.raises(ValueError, match="NLSZipf has no predict_top_count"):
        VolumeEstimator(NLSZipf(), interval="linearised").fit(LOG[:500]).predict_top_count(0.8)
    with pytest.raises(ValueError, match="shares option needs one list"):
        estimate(LOG, shares=[0.8], method="csn")


def test_the_command_gives_shares_in_every_format(tmp_path, capsys):
    counted(LOG).to_csv(path := tmp_path / "log.csv", index=False)
    truth = true_top_count(LOG, 0.8)

    def printed(*options):
        known = ("--total-volume", f"{LOG.sum():.0f}", "--shares", "0.95,80%")
        assert main(["estimate", str(path), *known, *options]) == 0
        return capsys.readouterr().out

    assert f"80% {truth:,}" in said(printed())
    row = {"share": 0.8, "count": truth, "count_low": truth, "count_high": truth}
    assert json.loads(printed("--format", "json"))["top_counts"][0] == row
    first, second, *_ = csv.DictReader(io.StringIO(printed("--format", "csv")))
    assert (float(first["top_80_count"]), second["top_80_count"]) == (truth, "")
    assert list(first).index("top_80_count") > list(first).index("listed_volume")
