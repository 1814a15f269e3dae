"""An answer says what it counts in plain words, and a report keeps options out of its top."""

import ast
import pickle
import re
from html import unescape
from inspect import signature
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import zipfvol
from tests.builders.volumes import on_ladder, zipf
from zipfvol import estimate, read_volumes
from zipfvol._cli.main import main
from zipfvol._notices import Notice, about, as_flag, worded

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
    ("advice", "for_python", "for_command"),
    [
        (
            "Set {total_volume} to 5.",
            "Set the total_volume option to 5.",
            "Set --total-volume to 5.",
        ),
        ("{Sheet} picks one.", "The sheet option picks one.", "--sheet picks one."),
        ("Use {same_topic:True}.", "Use same_topic=True.", "Use --same-topic."),
        ("Use {keep_case:False}.", "Use keep_case=False.", "Use --no-keep-case."),
        ("Use {total_volume:None}.", "Use total_volume=None.", "Use --total-volume none."),
        ("Use {coverage:'unknown'}.", "Use coverage='unknown'.", "Use --coverage unknown."),
    ],
)
def test_advice_names_an_option_as_its_reader_would_type_it(advice, for_python, for_command):
    finding = "The row '{sheet} or the sheet option' is large."
    notice = pickle.loads(pickle.dumps(about("{a}.csv", Notice(finding, advice))))
    assert notice == f"{{a}}.csv: {finding} {for_python}"
    assert worded(ValueError(notice), as_flag) == f"{{a}}.csv: {finding} {for_command}"
    assert notice.without_advice == f"{{a}}.csv: {finding}"
    assert len(notice.options) == 1


def test_every_option_that_a_message_names_is_an_argument_and_a_flag(capsys):
    with pytest.raises(SystemExit):
        main(["estimate", "--help"])
    usage, named = capsys.readouterr().out, set()
    arguments = {*signature(estimate).parameters, *signature(read_volumes).parameters}
    for path in Path(zipfvol.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        for node in nodes:
            if isinstance(node, ast.Constant) and id(node) not in docstrings:
                named |= set(
                    re.findall(r"{([A-Za-z_]{2,})(?::(True|False|None|'\w+'))?}", str(node.value))
                )
                assert not re.search(r"\b[Tt]he [a-z_ ]{2,16} option\b", str(node.value)), path
    named -= {("measure", "")}  # of a source's warning
    assert len(named) > 20
    for option, value in named:
        assert option.lower() in arguments
        assert as_flag(option.lower(), value).split()[0] in usage


def test_a_column_with_braces_in_its_name_stays_text_in_advice():
    rows = pd.DataFrame({"{n}": range(1, 41), "{sheet}": np.rint(zipf(40, beta=2, c=3000))})
    with pytest.warns(zipfvol.ZipfWarning, match="If '{sheet}' is the number of items"):
        read_volumes(rows, volume_column="{sheet}")


@pytest.mark.parametrize(
    ("source", "options", "finding"),
    [
        ("docs/examples/simulated_export.csv", {}, "were counted once"),
        (table("Keyword", "Avg. monthly searches", KEYWORDS), {}, "suggests keywords"),
        (table("Keyword", "Search volume", KEYWORDS), {"method": "nls"}, "look binned"),
        (table("Page", "Views", COUNTS), {"scale": 30, "thresholds": [1]}, "changes the unit"),
    ],
)
def test_a_report_names_options_and_classes_only_under_its_method(
    source, options, finding, tmp_path
):
    result = estimate(source, **options)
    result.save_report(tmp_path / "page.html")
    page = unescape((tmp_path / "page.html").read_text(encoding="utf-8"))
    top, method = page.partition("<main")[2].split("How it was estimated")
    assert finding in top
    assert not re.search(r" option|=True|=False|\wZipf|ChiSquare", top)
    assert re.search(r" option|=True|=False|\wZipf", " ".join(result.warnings))
    assert not re.search(r" --[a-z]|\(--", f"{result} {method}")
    assert all(warning in top or warning in method for warning in result.warnings)
