import os

import numpy as np
import pytest

from tests.common import ESTIMATORS, REFERENCE


def pytest_configure():
    # The workers, which start later, fill the cores already. More threads would only compete.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(name, "1")


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def noisy():
    return np.loadtxt(REFERENCE / "noisy_2000.txt")


@pytest.fixture(params=ESTIMATORS)
def estimator(request):
    return request.param()
