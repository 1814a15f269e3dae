"""Layouts in combination: a reading is right, refused or warned of, and never wrong in silence."""

from collections import Counter

import pytest

from tests.builders.layouts import make_case
from zipfvol import read_volumes

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

# These come with a sound reading too, so they warn of no misread.
ROUTINE = ("These are", "site's total", "Close variants", "only because no other column")


def outcome(case):
    try:
        data = read_volumes(case.source())
    except ValueError:
        return "refused"
    found = dict(zip(data.keywords or (), data.volumes, strict=False))
    if (found, data.total_volume) == (case.volumes, case.total):
        return "right"
    is_warned = any(not any(words in each for words in ROUTINE) for each in data.warnings)
    return "warned" if is_warned else "wrong in silence"


@pytest.mark.parametrize(
    "seeds", [range(120), pytest.param(range(120, 1500), marks=pytest.mark.slow)], ids=str
)
def test_no_layout_is_misread_in_silence(seeds):
    outcomes = Counter()
    for seed in seeds:
        case = make_case(seed)
        outcomes[found := outcome(case)] += 1
        assert found != "wrong in silence", (seed, case.recipe)
    assert outcomes["right"] >= 0.9 * len(seeds), outcomes
