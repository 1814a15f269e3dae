import json
from pathlib import Path

import numpy as np
import pytest

from zipfvol import AdaptiveZipf, ChiSquareBinnedZipf, ConstrainedChiSquare, CSNZipf, NLSZipf

REFERENCE = Path(__file__).parent / "reference"
EXPECTED = json.loads((REFERENCE / "expected.json").read_text())
LADDER = np.loadtxt(REFERENCE / "google_ladder.txt")
PAPER = [NLSZipf, CSNZipf, ChiSquareBinnedZipf, ConstrainedChiSquare]
ESTIMATORS = [*PAPER, AdaptiveZipf]


def zipf(n, c=1e5, beta=0.7745):
    return c * np.arange(1.0, n + 1) ** -beta


def pareto_top(n, rng, c=1e5, beta=0.7745):
    """The top n items of a random population whose expected ranks follow the law."""
    return c * np.cumsum(rng.exponential(size=n)) ** -beta


def on_ladder(volumes):
    return LADDER[np.abs(np.log(volumes[:, None] / LADDER)).argmin(axis=1)]


def ahrefs_rounded(volumes):
    limits = [volumes <= 100, volumes <= 500, volumes <= 1e4, volumes <= 1e6]
    step = np.select(limits, [10, 50, 100, 1000], 10_000)
    return np.rint(volumes / step) * step


def decade_codes(volumes):
    return 5 * 10 ** np.floor(np.log10(volumes))


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def noisy():
    return np.loadtxt(REFERENCE / "noisy_2000.txt")


@pytest.fixture(params=ESTIMATORS)
def estimator(request):
    return request.param()
