"""An answer says what it counts in plain words, and a report keeps options out of its top."""

import re
from html import unescape

import numpy as np
import pandas as pd
import pytest
from conftest import on_ladder, zipf

from zipfvol import estimate
from zipfvol._text import before_advice

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
COUNTS = np.rint(zipf(400, c=5000))
KEYWORDS = on_ladder(zipf(400))


def table(item, measure, volumes):
    return pd.DataFrame({item: [f"tea {n}" for n in range(len(volumes))], measure: volumes})


@pytest.mark.parametrize(
    ("source", "options", "phrase"),
    [
        (table("Keyword", "Search volume", KEYWORDS), {}, "searched at least once a month"),
        (table("Keyword", "Search volume", KEYWORDS), {"scale": 12}, "at least 12 times a year"),
        (table("Top queries", "Impressions", COUNTS), {}, "queries with at least 1 impression"),
        (table("Page", "Views", COUNTS), {"thresholds": [5]}, "pages with at least 5 views"),
        (table("Page", "Views", COUNTS), {"scale": 30}, "pages with a volume of at least 30"),
        (COUNTS, {}, "items with a volume of at least 1"),
    ],
)
def test_the_subtitle_gives_the_threshold_in_the_lists_own_unit(source, options, phrase):
    assert str(estimate(source, **options)).splitlines()[1].endswith(phrase)


def test_a_scaled_figure_does_not_read_as_still_to_be_multiplied():
    text = str(estimate(table("Page", "Views", COUNTS), scale=30))
    assert f"{30 * COUNTS.sum():,.0f} scaled views" in text
    assert "have been multiplied by 30" in text


@pytest.mark.parametrize(
    ("warning", "finding"),
    [
        ("Rows were merged. That is 5%.", "Rows were merged. That is 5%."),
        ("Rows were merged. To keep them, use --keep-case. Or not.", "Rows were merged."),
        ("It is far off. AdaptiveZipf is better.", "It is far off."),
        ("If you know the total, give --total-volume.", ""),
        ("The row 'a. --b NLSZipf' is large. Use --sheet.", "The row 'a. --b NLSZipf' is large."),
        ("my--file.csv: It is no Zipf law.", "my--file.csv: It is no Zipf law."),
    ],
)
def test_a_warnings_finding_ends_before_its_first_flag_or_class(warning, finding):
    assert before_advice(warning) == finding


@pytest.mark.parametrize(
    ("source", "options", "finding"),
    [
        ("examples/simulated_export.csv", {}, "were counted once"),
        (table("Keyword", "Avg. monthly searches", KEYWORDS), {}, "suggests keywords"),
        (table("Keyword", "Search volume", KEYWORDS), {"method": "nls"}, "look binned"),
        (table("Page", "Views", COUNTS), {"scale": 30, "thresholds": [1]}, "changes the unit"),
    ],
)
def test_a_report_names_flags_and_classes_only_under_its_method(source, options, finding, tmp_path):
    result = estimate(source, **options)
    result.save_report(tmp_path / "page.html")
    page = unescape((tmp_path / "page.html").read_text(encoding="utf-8"))
    top, method = page.partition("<main")[2].split("How it was estimated")
    assert finding in top
    assert not re.search(r"--[a-z]|\wZipf|ChiSquare", top)
    assert re.search(r"--[a-z]|\wZipf", " ".join(result.warnings))
    assert all(warning in top or warning in method for warning in result.warnings)
