"""What each kind of source does to a list, on simulated lists that it has been done to."""

import numpy as np
import pytest

from tests.builders.volumes import on_ladder, pareto_top, search_log
from tests.common import figures
from zipfvol import AdaptiveZipf

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


def heaped(population, n_rows):
    """As Semrush reports it: whatever is below 25 becomes a 20 or a 10."""
    rows = population[:n_rows]
    rare = np.where(np.arange(n_rows) % 2, 10.0, 20.0)
    return np.where(rows >= 24.5, on_ladder(rows), rare)


def test_auto_goes_by_the_values_alone(rng):
    volumes = pareto_top(1000, rng)
    lists = (on_ladder(volumes), 12 * on_ladder(volumes), np.rint(volumes), volumes)
    found = [AdaptiveZipf().fit(x).origin_ for x in lists]
    assert found == ["keyword-tool", "keyword-tool", "other", "other"]
    with pytest.raises(ValueError, match="origin must be 'auto' or one of .*got 'semrush'"):
        AdaptiveZipf(origin="semrush").fit(volumes)


def test_a_heap_does_not_set_the_slope(rng):
    population = pareto_top(100_000, rng, c=25_000, beta=0.9)
    export = heaped(population, 12_000)
    whole, top = AdaptiveZipf().fit(export), AdaptiveZipf().fit(export[export >= 30])
    assert whole.law_ == top.law_
    assert whole.predict_volume() == pytest.approx(top.predict_volume(), rel=0.25)
    low, _, high = figures(whole, "volume", 1)
    assert low < population[population >= 1].sum() < high


def test_a_heap_is_evidence_of_the_items_at_or_below_it(rng):
    top = on_ladder(pareto_top(200, rng, c=25_000, beta=1.3))
    few, many = (AdaptiveZipf().fit(np.append(top, np.full(n, 10))) for n in (50, 50_000))
    assert few.predict_count_interval(0.5)[1] < 50_000
    low, estimate, high = figures(many, "count", 0.5)
    assert 50_200 <= low < estimate < high


def test_the_lower_bound_lets_a_heap_lie_below_its_rung(rng):
    population = pareto_top(100_000, rng, c=25_000, beta=0.9)
    export = heaped(population, 12_000)
    low, estimate, _ = figures(AdaptiveZipf().fit(export), "count", 20)
    assert low <= np.sum(population >= 20) < np.sum(export >= 20) <= estimate


def test_a_search_log_has_a_longer_tail_than_other_counts(rng):
    ratios = []
    for beta in np.linspace(0.8, 1.1, 10):
        log = search_log(rng, beta=beta)
        fits = (AdaptiveZipf(origin=origin).fit(log[:500]) for origin in ("query-log", "other"))
        ratios.append([figures(fitted, "volume", 1) / log.sum() for fitted in fits])
    (low, estimate, high), (_, as_other, _) = np.transpose(ratios, (1, 2, 0))
    assert np.all(estimate > as_other)
    assert np.mean((low < 1) & (high > 1)) >= 0.8


@pytest.mark.parametrize("n_rows", [1000, None], ids=["cut", "down to ones"])
def test_a_search_console_table_lacks_withheld_volume(n_rows, rng):
    table = search_log(rng, 30_000)[:n_rows]
    fitted = AdaptiveZipf(origin="search-console").fit(table)
    low, estimate, high = figures(fitted, "volume", 1) / table.sum()
    assert 1.05 < low < 1.3
    assert 1.7 < estimate < 2.3
    assert 6 < high < 10
    # What is withheld is rare.
    assert fitted.predict_count(table[9]) == pytest.approx(np.sum(table >= table[9]), rel=0.5)
