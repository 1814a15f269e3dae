"""Whatever the list and the options, the figures of one answer agree with each other."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from tests.builders.volumes import decade_codes, on_ladder, pareto_top, site
from tests.common import figures
from zipfvol import AdaptiveZipf, diagnose, estimate, read_volumes
from zipfvol._answers.bands import bands_of
from zipfvol._estimators.adaptive_fit import fit_of
from zipfvol._numerics.sample import TooFewError
from zipfvol._numerics.target import Target

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

SLACK = 1 + 1e-6
SEEDS = [*range(24), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(24, 300))]


@dataclass
class Case:
    rows: pd.DataFrame
    options: dict
    is_exact: bool


def population_of(rng, n_items):
    """Counts that fall as a power, bend as a log-normal law does, or have a flat head."""
    ranks = np.cumsum(rng.exponential(size=n_items)) + rng.choice([0, 30])
    rates = (ranks / n_items) ** -rng.uniform(0.6, 1.3) * rng.choice([0.5, 3, 100])
    rates = rng.lognormal(rng.uniform(1, 5), 2, n_items) if rng.random() < 0.3 else rates
    counts = rng.poisson(rates)
    return np.sort(counts[counts > 0])[::-1].astype(float)


def make_case(seed, may_grow=True):
    rng = np.random.default_rng(seed)
    n_rows = round(10 ** rng.uniform(1, 5 if seed >= 24 else 4))
    whole = population_of(rng, min(n_rows * rng.choice([2, 10, 100]), 400_000))
    volumes, options = whole[:n_rows], {}
    is_exact = rng.random() < 0.75
    if is_exact:
        options["origin"] = rng.choice(["other", "query-log", "search-console"])
        told = {"total_volume": whole.sum(), "total_count": len(whole)}
        options |= {name: total for name, total in told.items() if rng.random() < 0.3}
        growth = {"sample_share": rng.choice([0.5, 0.01]), "periods": rng.choice([1.5, 12])}
        options |= {name: x for name, x in growth.items() if rng.random() < 0.2 and may_grow}
    else:
        volumes = (on_ladder if rng.random() < 0.7 else decade_codes)(volumes * 10)
    if len(options) <= 1 and rng.random() < 0.4:
        options["coverage"] = [0.5, 0.9, "unknown"][rng.integers(3)]
    if n_rows > 100 and is_exact and rng.random() < 0.2:
        options["cutoff"] = volumes[min(n_rows // 2, len(volumes) // 20)]
    names = [f"item {n}" for n in range(len(volumes))]
    parts = rng.choice(["a", "b", "c"], len(volumes), p=[0.7, 0.27, 0.03])
    rows = pd.DataFrame({"name": names, "count" if is_exact else "volume": volumes, "part": parts})
    return Case(rows, options, is_exact)


def answer(case, **more):
    volumes = case.rows.iloc[:, 1].to_numpy()
    thresholds = np.union1d(np.geomspace(1, 3 * volumes[0], 25).round(), volumes[:3])
    try:
        return estimate(case.rows, thresholds=thresholds, **case.options | more)
    except TooFewError as error:
        pytest.skip(f"The list is too short or too coarse for a fit: {error}")


def table(rows, target):
    """Low, middle and high, by threshold."""
    return np.array([row.bounded(target) for row in rows]).T[[1, 0, 2]]


def check_rows(rows, is_exact):
    counts, volumes = table(rows, "count"), table(rows, "volume")
    for each in (counts, volumes):
        assert np.all(np.isfinite(each) & (each >= 0))
        assert np.all(each[:-1] <= each[1:] * SLACK)
        assert np.all(each[:, 1:] <= each[:, :-1] * SLACK + 1e-9)
    if is_exact:
        assert np.all(counts * SLACK >= [row.listed_count for row in rows])
        assert np.all(volumes * SLACK >= [row.listed_volume for row in rows])
        assert np.all(volumes * SLACK >= counts * [row.min_volume for row in rows])


@pytest.mark.parametrize("seed", SEEDS)
def test_the_figures_of_an_answer_agree(seed):
    case = make_case(seed)
    result = answer(case, by="part", shares=[0.5, 0.8, 1])
    lowest, options = result.estimates[0], case.options
    for rows in (result.estimates, *(group.estimates for group in result.groups)):
        check_rows(rows, case.is_exact)
    for target in ("count", "volume"):
        of_groups = sum(table(group.estimates, target)[1] for group in result.groups)
        assert of_groups[0] == pytest.approx(lowest.bounded(target).estimate, rel=1e-3)
        known = options.get(f"total_{target}")
        if known and not {"sample_share", "periods"} & options.keys():
            assert lowest.bounded(target) == (known, known, known)

    tops = np.array([(top.count_low, top.count, top.count_high) for top in result.top_counts])
    assert np.all(np.diff(tops, axis=0) >= 0)
    assert np.all(tops <= np.ceil(table([lowest], "count").T))
    assert tops[-1] == pytest.approx(table([lowest], "count")[:, 0], rel=0.1, abs=1)
    bands = bands_of(result)
    assert sum(band.volume.estimate for band in bands) == pytest.approx(lowest.volume)
    assert all(band.listed_volume <= band.volume.high * SLACK for band in bands)


def split_among_parts(case, rng):
    """The same items, with each one's events spread over the groups, as over devices."""
    names, counts = case.rows["name"], case.rows["count"].to_numpy(int)
    split = rng.multinomial(counts, rng.dirichlet([3, 2, 1], len(counts)))
    rows = pd.DataFrame(split, index=names, columns=pd.Index(["a", "b", "c"], name="part"))
    rows = rows.stack().rename("count").reset_index()
    return rows.loc[rows["count"] > 0, ["name", "count", "part"]]


@pytest.mark.parametrize("seed", SEEDS[:120])
def test_groups_that_share_their_items_agree_with_the_whole(seed):
    case = make_case(seed)
    if not case.is_exact:
        pytest.skip("Only counts of events can be split among parts.")
    whole, rows = answer(case).estimates, split_among_parts(case, np.random.default_rng(seed))
    thresholds = [row.min_volume for row in whole]
    result = estimate(rows, by="part", repeats="add", thresholds=thresholds, **case.options)
    assert result.estimates == whole
    for group in result.groups:
        check_rows(group.estimates, is_exact=True)
        for target in ("count", "volume"):
            assert np.all(table(group.estimates, target) <= table(whole, target) * SLACK)


@pytest.mark.parametrize("seed", SEEDS[:120])
def test_the_groups_of_any_complete_log_are_exact(seed):
    rng = np.random.default_rng(seed)
    n_events, n_parts = round(10 ** rng.uniform(0.3, 4.3)), rng.integers(2, 5)
    items = rng.zipf(rng.uniform(1.1, 2), n_events) % rng.choice([5, 300, 10**6])
    log = pd.DataFrame({"id": items, "part": rng.choice(list("abcd")[:n_parts], n_events)})
    for group in estimate(log, tally="id", by="part", thresholds=[1, 3]).groups:
        counts = log["id"][log["part"] == group.name].value_counts()
        for row in group.estimates:
            reaching = counts[counts >= row.min_volume]
            assert row.bounded("count") == pytest.approx([len(reaching)] * 3)
            assert row.bounded("volume") == pytest.approx([reaching.sum()] * 3)


@pytest.mark.parametrize("seed", SEEDS[:120])
def test_next_to_no_growth_gives_nearly_the_plain_answer(seed):
    case = make_case(seed, may_grow=False)
    if not case.is_exact:
        return
    option = {"sample_share": 0.9999} if seed % 2 else {"periods": 1.0001}
    plain, grown = answer(case).estimates, answer(case, **option).estimates
    check_rows(grown, is_exact=True)
    # An item a few counts below a threshold may well reach it, which the upper bound allows for.
    thresholds = np.array([[row.min_volume] for row in plain])
    gaps = thresholds - case.rows["count"].to_numpy()
    is_clear = ~np.any((gaps > 0) & (gaps < 1e-4 * thresholds + 0.05 * np.sqrt(thresholds)), axis=1)
    for target in ("count", "volume"):
        found, expected = table(grown[: len(plain)], target), table(plain, target)
        assert found[:2] == pytest.approx(expected[:2], rel=0.02)
        assert found[2, is_clear] == pytest.approx(expected[2, is_clear], rel=0.02)


@pytest.mark.parametrize("seed", SEEDS[:60])
def test_the_sorted_table_agrees_with_the_draws(seed):
    case = make_case(seed)
    result = answer(case)
    population = fit_of(result.model.estimator_).population
    thresholds = np.array([row.min_volume for row in result.estimates])
    if population.part:
        thresholds = thresholds[thresholds <= 100]
    draws = population.draws(thresholds[:, None])
    for target in Target:
        low, _, high = expected = table(result.estimates[: len(thresholds)], target)
        found = np.quantile(draws[target], [0.05, 0.5, 0.95], axis=1, method="nearest")
        assert np.all(np.abs(found - expected) <= 0.3 * (high - low) + 0.02 * expected + 1e-6)


@pytest.mark.parametrize("options", [{}, {"coverage": 0.5}], ids=["plain", "coverage"])
@pytest.mark.parametrize("rounded", [np.rint, on_ladder, decade_codes])
def test_a_group_of_all_or_nearly_all_items_gives_the_lists_answer(rounded, options, rng):
    volumes = rounded(pareto_top(3000, rng, c=1e6))
    rows = pd.DataFrame({"name": range(3000), "volume": volumes, "part": "a"})
    options = options | {"keyword_column": "name", "by": "part", "thresholds": [10, 1000, 10_000]}
    result = estimate(rows, **options)
    for target in ("count", "volume"):
        assert table(result.groups[0].estimates, target) == pytest.approx(
            table(result.estimates, target)
        )
    rows.loc[500, "part"] = "b"
    largest = estimate(rows, **options).groups[0]
    for target in ("count", "volume"):
        expected = table(result.estimates, target)
        assert table(largest.estimates, target) == pytest.approx(expected, rel=0.1)


def test_a_nested_total_caps_every_figure(rng):
    volumes = np.rint(pareto_top(500, rng, c=20_000))
    phrases = ["чай", *(f"чай {n}" for n in range(1, 500))]
    rows = pd.DataFrame({"Формулировка": phrases, "Число запросов": volumes, "part": "a"})
    rows.loc[::2, "part"] = "b"
    model = AdaptiveZipf().fit(read_volumes(rows))
    found = [figures(model, target, 1) for target in ("count", "volume")]
    assert np.max(found) == volumes[0]
    assert np.all(model.predict_top_count_interval([0.8, 1])[1] <= found[0][2])
    groups = estimate(rows, by="part").groups
    assert max(group.estimates[0].volume_high for group in groups) <= volumes[0]


def test_the_diagnosis_is_of_the_fit_that_gives_the_estimate(rng):
    clicks, impressions = site(rng)[:1000].T
    names = [f"query {n}" for n in range(1000)]
    rows = pd.DataFrame({"Top queries": names, "Clicks": clicks, "Impressions": impressions})
    diagnosis = diagnose(read_volumes(rows), n_resamples=9)
    assert diagnosis.observed_share == pytest.approx(estimate(rows).observed_share)
    assert diagnosis.verdicts["hard_cut"] == "yes"
    assert "chosen by their clicks" in str(diagnosis)


def test_a_bands_interval_allows_for_rounding(rng):
    """Nothing is unlisted, so without that each band would be called exact."""
    hits = []
    for _ in range(20):
        true = rng.lognormal(7, 1.5, 300).clip(200)
        *others, top = bands_of(estimate(on_ladder(true), total_count=300, thresholds=[100]))
        assert not any(band.volume.is_exact for band in others)
        truth = true[on_ladder(true) >= top.min_volume].sum()
        hits.append(top.volume.low <= truth <= top.volume.high)
    assert np.mean(hits) >= 0.8
