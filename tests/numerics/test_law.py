import dataclasses

import mpmath as mp
import numpy as np
import pytest

from tests.common import EXPECTED
from zipfvol import ZipfLaw


def exact_volume(c, beta, v):
    n = (c / v) ** (1 / beta)
    return c * (mp.harmonic(n) if beta == 1 else mp.zeta(beta) - mp.zeta(beta, n + 1))


@pytest.mark.slow
@pytest.mark.parametrize("beta", [0.2, 0.5, 0.7745, 0.999, 1 - 1e-9, 1, 1 + 1e-12, 1.01, 2, 5])
@pytest.mark.parametrize("n", [1.001, 2.5, 17.3, 1e4, 1e12, 1e30])
def test_totals_and_derivatives_match_mpmath(beta, n):
    c = 1000.0
    v = c * n**-beta
    by_c, by_beta = ZipfLaw(c, beta, c_stderr=1), ZipfLaw(c, beta, beta_stderr=1)
    with mp.workdps(90):
        c, beta, v, h = mp.mpf(c), mp.mpf(beta), mp.mpf(v), mp.mpf("1e-25")
        totals = {"volume": exact_volume, "count": lambda c, beta, v: (c / v) ** (1 / beta)}
        for name, exact in totals.items():
            expected = [
                exact(c, beta, v),
                abs(exact(c + h, beta, v) - exact(c - h, beta, v)) / (2 * h),
                abs(exact(c, beta + h, v) - exact(c, beta - h, v)) / (2 * h),
            ]
            found = [
                getattr(by_c, name)(float(v)),
                getattr(by_c, f"{name}_error")(float(v)),
                getattr(by_beta, f"{name}_error")(float(v)),
            ]
            np.testing.assert_allclose(found, np.array(expected, dtype=float), rtol=1e-10)


@pytest.mark.parametrize("source", EXPECTED["table"])
def test_table_1_of_the_paper(source):
    facts = dict(EXPECTED["table"][source])
    rows = facts.pop("rows")
    law = ZipfLaw(**facts)
    for row in rows:
        v = row["min_volume"]
        count_error = {33959: 35087}.get(row["count_error"], row["count_error"])  # the misprint
        assert law.count(v) == pytest.approx(row["count"], rel=1e-3, abs=1)
        assert law.count_error(v) == pytest.approx(count_error, rel=5e-3, abs=1)
        assert law.volume(v) / 1e6 == pytest.approx(row["volume_millions"], rel=1e-3)
        assert law.volume_error(v) / 1e6 == pytest.approx(row["volume_error_millions"], rel=5e-3)


def test_quadrature_adds_the_squares_of_the_terms():
    terms = [ZipfLaw(1e4, 0.8, 50, 0).volume_error(3), ZipfLaw(1e4, 0.8, 0, 0.01).volume_error(3)]
    law = ZipfLaw(1e4, 0.8, 50, 0.01)
    assert law.volume_error(3) == pytest.approx(sum(terms))
    assert law.volume_error(3, propagation="quadrature") == pytest.approx(np.hypot(*terms))


def test_above_c_is_zero_and_overflow_is_infinite():
    law = ZipfLaw(1e5, 0.01, 10, 0.001)
    for method in (law.count, law.volume, law.count_error, law.volume_error):
        assert method([2e5, 1e-9]).tolist() == [0, np.inf]
    assert (law.count(1e5), law.volume(1e5)) == pytest.approx((1, 1e5))


def test_shapes_follow_the_thresholds():
    law = ZipfLaw(100, 1)
    assert isinstance(law.volume(2), float)
    assert law.volume(np.ones((2, 3))).shape == (2, 3)


@pytest.mark.parametrize("bad", [0, -1, np.nan, np.inf])
def test_bad_values_are_refused(bad):
    with pytest.raises(ValueError, match="threshold"):
        ZipfLaw(10, 1).count([1, bad])
    with pytest.raises(ValueError, match="beta must be"):
        ZipfLaw(10, bad)


def test_law_is_immutable():
    with pytest.raises(dataclasses.FrozenInstanceError):
        ZipfLaw(10, 1).c = 5
