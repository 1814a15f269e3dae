import numpy as np
import pytest

from tests.builders.volumes import decade_codes, on_ladder, pareto_top, search_log, zipf
from tests.common import figures
from zipfvol import AdaptiveZipf, ZipfWarning

LOG = search_log(np.random.default_rng(0))
TOP = LOG[:1000]
VOLUMES = pareto_top(1500, np.random.default_rng(0))
LISTS = {
    "counts": (TOP, 1, {"origin": "query-log"}),
    "yearly counts": (12 * TOP, 12, {}),
    "down to ones": (LOG, 1, {}),
    "withheld": (TOP, 1, {"origin": "search-console"}),
    "half listed": (TOP[::2], 1, {"coverage": 0.5}),
    "exact": (VOLUMES, 1, {}),
    "ladder": (on_ladder(VOLUMES), 1, {}),
    "ladder to its foot": (on_ladder(VOLUMES / 40), 1, {}),
    "decades": (decade_codes(pareto_top(20_000, np.random.default_rng(0), c=1e6)), 1, {}),
}


@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
@pytest.mark.parametrize("given", [["volume"], ["count"], ["volume", "count"]], ids=str)
@pytest.mark.parametrize("rest", [1e-3, 1, 300])
@pytest.mark.parametrize("name", LISTS)
def test_known_figures_come_back_and_the_others_agree(name, rest, given):
    x, unit, options = LISTS[name]
    totals = {"volume": x.sum() * (1 + rest), "count": len(x) + round(x.sum() * rest / unit / 2)}
    estimator = AdaptiveZipf(**{f"total_{t}": totals[t] for t in given}, **options)
    if "coverage" in options and rest < 1:
        with pytest.raises(ValueError, match="too little room"):
            estimator.fit(x)
        return
    fitted = estimator.fit(x)
    thresholds = np.union1d(np.geomspace(1e-3, 1e7, 200), [unit, *x[::50]])
    for target in ("count", "volume"):
        curves = figures(fitted, target, thresholds)
        assert np.all(curves[:, 1:] <= curves[:, :-1] * (1 + 1e-12))
        assert np.all(curves[:-1] <= curves[1:] * (1 + 1e-12))
        if target in given:
            np.testing.assert_allclose(curves[:, thresholds <= unit], totals[target], rtol=1e-12)
    # No unlisted item has less than one count.
    if fitted.scheme_ == "whole":
        lacking = figures(fitted, "count", unit) - len(x), figures(fitted, "volume", unit) - x.sum()
        assert np.all(unit * lacking[0] <= lacking[1] * (1 + 1e-6))


def test_the_draws_themselves_add_up_to_the_total():
    fitted = AdaptiveZipf(total_volume=LOG.sum(), total_count=len(LOG)).fit(TOP)
    # The ones are all that lies between the thresholds 1 and 2, in count and in volume alike.
    by_count = len(LOG) - figures(fitted, "count", 2)
    by_volume = LOG.sum() - figures(fitted, "volume", 2)
    np.testing.assert_allclose(by_count, by_volume, rtol=1e-3)


def test_a_total_narrows_the_interval_and_keeps_the_truth_in_it(rng):
    hits, narrowing = [], []
    for beta in np.linspace(0.8, 1.1, 10):
        log = search_log(rng, beta=beta)
        for known, asked, truth in (
            ({"total_volume": log.sum()}, "count", len(log)),
            ({"total_count": len(log)}, "volume", log.sum()),
        ):
            low, _, high = figures(
                AdaptiveZipf(origin="query-log", **known).fit(log[:500]), asked, 1
            )
            wide = figures(AdaptiveZipf(origin="query-log").fit(log[:500]), asked, 1)
            hits.append(low <= truth <= high)
            narrowing.append(np.log(high / low) / np.log(wide[2] / wide[0]))
    assert np.mean(hits) >= 0.8
    assert np.median(narrowing) < 0.4


@pytest.mark.parametrize("x", [TOP, on_ladder(VOLUMES)], ids=["counts", "ladder"])
def test_the_lists_own_total_says_that_it_is_complete(x):
    for known in ({"total_volume": x.sum()}, {"total_count": len(x)}):
        fitted = AdaptiveZipf(**known).fit(x)
        np.testing.assert_allclose(figures(fitted, "count", 1), len(x))
        assert fitted.predict_volume(x[500]) == pytest.approx(x[x >= x[500]].sum())


@pytest.mark.parametrize(
    ("known", "cause"),
    [
        ({"total_volume": 5000}, f"5,000, is below the list's own, {TOP.sum():,.0f}"),
        ({"total_count": 999}, "999, is below the list's own, 1,000"),
        ({"total_count": 2000, "total_volume": TOP.sum() + 999}, "2,000, and .* cannot both"),
        ({"total_count": 1000, "total_volume": TOP.sum() + 1}, "leave 0 unlisted"),
        ({"total_count": 1001, "total_volume": TOP.sum()}, "with a volume of 0"),
        ({"total_count": 1001, "total_volume": 1e9}, "cannot both"),
        ({"total_volume": -1}, "total_volume must be"),
        ({"total_count": "many"}, "total_count must be"),
    ],
)
def test_an_impossible_total_is_refused(known, cause):
    with pytest.raises(ValueError, match=cause):
        AdaptiveZipf(**known).fit(TOP)


@pytest.mark.filterwarnings("error::zipfvol.ZipfWarning")
def test_an_implausible_total_warns_unless_the_source_withholds():
    with pytest.warns(ZipfWarning, match="another period or filter"):
        AdaptiveZipf(total_volume=4 * LOG.sum()).fit(LOG)
    fitted = AdaptiveZipf(origin="search-console", total_volume=4 * LOG.sum()).fit(LOG)
    low, _, high = figures(fitted, "count", 1)
    assert high > 2 * low > 2 * len(LOG)


def test_a_flat_list_is_warned_of_even_with_a_total():
    flat = zipf(100_000, c=1000, beta=0.3)
    with pytest.warns(ZipfWarning, match="even with a known total"):
        AdaptiveZipf(total_volume=flat.sum()).fit(flat[:1000])


def test_a_known_volume_leaves_open_how_the_rest_is_made_up():
    """Two populations have one top and one total, and in the second the twos are pairs of ones."""
    ranks = np.arange(1.0, 1e6)
    whole = np.rint(50_000 * ranks**-0.9 * (ranks / 10_000).clip(1) ** -0.1)
    whole = whole[whole > 0]
    low, high = AdaptiveZipf(total_volume=whole.sum()).fit(whole[:1000]).predict_count_interval()
    assert low < len(whole) < len(whole) + np.count_nonzero(whole == 2) < high
