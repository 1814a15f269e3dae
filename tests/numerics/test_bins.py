import numpy as np
import pytest

from tests.builders.volumes import ahrefs_rounded, decade_codes, on_ladder, pareto_top, zipf
from tests.common import LADDER
from zipfvol import AdaptiveZipf, ChiSquareBinnedZipf, GeometricBinner
from zipfvol._numerics.rounding.bins import read_bins
from zipfvol._numerics.sample import make_sample

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
TRUE = zipf(150_000, c=1e6, beta=0.8)


@pytest.mark.parametrize(
    ("scheme", "report"),
    [("google", on_ladder), ("ahrefs", ahrefs_rounded), ("decades", decade_codes)],
)
def test_a_tools_rounding_is_recognised_and_read_with_its_true_edges(scheme, report):
    fitted = ChiSquareBinnedZipf().fit(report(TRUE))
    assert fitted.scheme_ == scheme
    assert fitted.predict_count(1000) == pytest.approx((TRUE >= 1000).sum(), rel=0.02)


@pytest.mark.parametrize(
    ("scheme", "volumes"),
    [
        ("continuous", TRUE),
        ("whole", np.rint(TRUE)),
        ("whole", np.rint(TRUE[:300])),
        ("whole", np.rint(TRUE / 100)),
        ("binned", GeometricBinner().fit_transform(TRUE).ravel()),
        ("google", 12 * on_ladder(TRUE)),
        ("ahrefs", ahrefs_rounded(TRUE) / 12),
        ("decades", 12 * decade_codes(TRUE)),
        ("whole", 12 * np.rint(TRUE / 100)),
        ("whole", np.repeat([1, 2, 3, 4, 5, 7, 9, 11], [900, 90, 30, 9, 5, 2, 1, 1])),
        ("whole", np.repeat(np.rint(pareto_top(300, np.random.default_rng(0), c=1e7)), 4)),
        ("binned", np.array([float(f"{v:.2g}") for v in TRUE])),
        ("decades", np.append(decade_codes(TRUE), [10, 20, 300])),
        ("google", np.append(on_ladder(TRUE[:500]), [12345, 185e6])),
    ],
)
def test_kind_of_values(scheme, volumes):
    assert AdaptiveZipf().fit(volumes).scheme_ == scheme


def test_every_rung_of_the_reference_ladder_is_known():
    bins = read_bins(make_sample(LADDER))
    assert bins.scheme.name == "google"
    np.testing.assert_allclose(bins.upper[:-1], np.sqrt(LADDER[1:] * LADDER[:-1]))


def test_ahrefs_edges_where_the_step_changes():
    bins = read_bins(make_sample(np.array([90.0, 100, 150, 500, 10_000])), "ahrefs")
    assert bins.lower.tolist() == [85, 95, 125, 475, 9950]
    assert bins.upper.tolist() == [95, 125, 175, 550, 10_500]


@pytest.mark.parametrize("bins", ["auto", "binned", 2, 2.0 ** np.arange(25)])
@pytest.mark.parametrize(
    ("reading", "step"), [("upper", np.ceil), ("nearest", np.rint), ("lower", np.floor)]
)
def test_each_reading_recovers_the_law(bins, reading, step):
    fitted = ChiSquareBinnedZipf(bins=bins, reading=reading).fit(2 ** step(np.log2(TRUE)))
    assert fitted.predict_count(1000) == pytest.approx((TRUE >= 1000).sum(), rel=0.02)


def test_the_reading_of_a_tool_can_be_overridden():
    counts = [
        ChiSquareBinnedZipf(reading=reading).fit(on_ladder(TRUE)).predict_count(1e4)
        for reading in ("upper", "nearest", "lower")
    ]
    assert counts[0] < 0.93 * counts[1] < 0.93**2 * counts[2]


def test_an_empty_bin_joins_the_next_occupied_bin_above():
    fitted = ChiSquareBinnedZipf(bins=[1, 2, 4, 8, 16, 32, 64], cutoff=1)
    fitted.fit([1.5, 3, 5, 40], sample_weight=[40, 20, 10, 2])
    assert fitted.bin_edges_.tolist() == [1, 2, 4, 8, 64]
    assert fitted.bin_counts_.tolist() == [40, 20, 10, 2]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"bins": "moz"}, "got 'moz'"),
        ({"bins": 0.5}, "above 1"),
        ({"bins": [10, 5]}, "increasing"),
        ({"bins": [10, 100, 1000]}, "enclose"),
        ({"reading": "middle"}, "got 'middle'"),
    ],
)
def test_bad_bins_name_the_cause(options, cause):
    with pytest.raises(ValueError, match=cause):
        ChiSquareBinnedZipf(**options).fit(TRUE)
