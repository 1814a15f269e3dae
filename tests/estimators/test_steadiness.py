"""Changes to a list that should hardly move the default's answer."""

import numpy as np
import pytest
from sklearn.pipeline import make_pipeline

from tests.builders.volumes import ahrefs_rounded, on_ladder, pareto_top
from tests.common import figures
from zipfvol import AdaptiveZipf, GeometricBinner, RelativeVolumeScaler

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

REPORTS = {
    "exact": lambda x: x,
    "large counts": lambda x: np.rint(30 * x),
    "small counts": lambda x: np.rint(x / 20),
    "ladder": on_ladder,
    "ladder to its foot": lambda x: on_ladder(x / 10),
    "ahrefs": ahrefs_rounded,
    "upper bounds": lambda x: GeometricBinner().fit_transform(x).ravel(),
}


@pytest.fixture(params=[(report, seed) for report in REPORTS for seed in range(2)], ids=str)
def volumes(request):
    report, seed = request.param
    rng = np.random.default_rng(seed)
    size, beta = rng.integers(500, 4000), rng.uniform(0.7, 1.1)
    top = pareto_top(size, rng, c=100 * size**beta, beta=beta)
    # Real curves bend, and an exact law would hide the prior's part in the answer.
    return REPORTS[report](top / (1 + top / 1e5) ** 0.4)


def total(volumes, unit=1, **options):
    return AdaptiveZipf(**options).fit(volumes).predict_volume(unit) / unit


@pytest.mark.slow
@pytest.mark.parametrize("unit", [12, 1 / 12, 1000, np.pi * 1e-6])
def test_the_unit_does_not_matter(volumes, unit):
    plain, scaled = AdaptiveZipf().fit(volumes), AdaptiveZipf().fit(volumes * unit)
    thresholds = np.array([1, 10, 30, 1000])
    assert scaled.scheme_ == plain.scheme_
    for target, factor in (("count", 1), ("volume", unit)):
        expected = figures(plain, target, thresholds) * factor
        np.testing.assert_allclose(figures(scaled, target, thresholds * unit), expected, rtol=1e-3)


def test_round_off_does_not_matter(volumes, rng):
    noisy = volumes * (1 + 1e-10 * rng.normal(size=len(volumes)))
    assert total(noisy) == pytest.approx(total(volumes), rel=1e-3)
    pipeline = make_pipeline(RelativeVolumeScaler(), AdaptiveZipf())
    pipeline.fit(100 * volumes / volumes[0], volumes)
    assert pipeline[-1].predict_volume() == pytest.approx(total(volumes), rel=1e-3)


@pytest.mark.slow
def test_one_row_hardly_matters(volumes):
    lowest, before = volumes[-1], total(volumes)
    rows = (1, np.ceil(lowest / 3), np.median(volumes) + 0.5, lowest)
    for changed in (*(np.append(volumes, row) for row in rows), volumes[:-1]):
        assert total(changed) == pytest.approx(before, rel=0.1)


def test_a_cutoff_at_the_lowest_value_changes_nothing(volumes):
    assert total(volumes, cutoff=volumes[-1]) == total(volumes)


@pytest.mark.parametrize("has_cutoff", [False, True])
def test_no_estimate_is_below_what_the_list_shows(volumes, has_cutoff):
    # A bulge at the low end, which the curve above the cutoff does not foresee.
    volumes = np.append(volumes, np.repeat(volumes[-len(volumes) // 4 :], 20))
    fitted = AdaptiveZipf(cutoff=np.median(np.unique(volumes)) if has_cutoff else None).fit(volumes)
    rounding = 1.24 if fitted.scheme_ == "binned" else 1  # a bound is up to a bin too high
    for v in np.unique(volumes)[::7]:
        listed = volumes[volumes >= v]
        assert fitted.predict_count(v / rounding) >= len(listed) * (1 - 1e-9)
        assert fitted.predict_volume(v / rounding) >= listed.sum() / rounding * (1 - 1e-9)
    assert fitted.predict_count_interval(1)[0] >= len(volumes) * (1 - 1e-9)


def test_a_cutoff_on_a_rung_keeps_that_rung(rng):
    volumes = on_ladder(pareto_top(5000, rng, c=1e4))
    assert (
        AdaptiveZipf(cutoff=30).fit(volumes).law_ == AdaptiveZipf().fit(volumes[volumes >= 30]).law_
    )


def test_yearly_counts_have_no_item_below_twelve(rng):
    fitted = AdaptiveZipf().fit(12 * np.rint(pareto_top(2000, rng, c=3000)))
    assert fitted.unit_ == 12
    assert fitted.predict_count(1) == fitted.predict_count(12) > fitted.predict_count(13) > 2000
