"""The title of an answer, and whether its first figures add up."""

import io

import numpy as np
import pytest

from tests.builders.files import LONG, search_console, table
from tests.builders.volumes import decade_codes, on_ladder, pareto_top
from tests.common import said
from zipfvol import estimate

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


def export(keywords):
    volumes = on_ladder(pareto_top(len(keywords), np.random.default_rng(0)))
    return io.StringIO(table(rows=zip(keywords, volumes.astype(int), strict=True)))


def test_a_title_heads_the_text_and_the_report_and_stays_text(tmp_path):
    title = "Thé <script>&\x1b[2J {{ unit }}"
    result = estimate(export([f"tea k{n}" for n in range(600)]), title=title)
    assert str(result).startswith("Thé <script>&\\x1b[2J {{ unit }}\nQueries containing 'tea'\n")
    assert result.to_dict()["title"] == title
    result.save_report(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert page.count("Thé &lt;script&gt;&amp;\\x1b[2J {{ unit }}</") == 2
    assert "<script>" not in page
    with pytest.raises(ValueError, match="title must be text, got 2026"):
        estimate(io.StringIO(table(rows=LONG)), title=2026)


@pytest.mark.parametrize(
    "spellings", [("cafe", "café", "café"), ("café", "CAFÉ", "cafe"), ("cafe\u0301", "café")]
)
def test_the_detected_title_survives_accents(spellings):
    keywords = [f"{spellings[n % len(spellings)]} k{n}" for n in range(600)]
    assert str(estimate(export(keywords))).startswith("Queries containing 'café'\n")


@pytest.mark.parametrize("same_topic", [False, True])
def test_several_files_are_not_called_this_site(same_topic):
    files = [io.StringIO(search_console()["4.csv"]) for _ in range(2)]
    assert (
        estimate(files, same_topic=same_topic).to_dict()["title"]
        == "The queries behind these 2 files"
    )


STEEP = pareto_top(2000, np.random.default_rng(0), c=1e7, beta=1.6)


@pytest.mark.parametrize(
    ("volumes", "options", "reason"),
    [
        (on_ladder(STEEP), {}, "lower bound is below the listed sum of {} because the listed"),
        (decade_codes(STEEP), {}, "total is below the listed sum of {} because the listed"),
        (np.rint(STEEP), {"method": "csn"}, "of {} because it comes from the method's fitted law"),
    ],
)
def test_a_total_below_the_listed_sum_has_its_reason_beside_it(volumes, options, reason):
    result = estimate(volumes, **options)
    assert result.estimates[0].volume_low < volumes.sum()
    beside_the_figures = said(str(result).split("\n\n")[2])
    assert reason.format(f"{volumes.sum():,.0f}") in beside_the_figures


def test_a_total_above_the_listed_sum_needs_no_reason(rng):
    assert "listed sum" not in str(estimate(on_ladder(pareto_top(1000, rng))))
