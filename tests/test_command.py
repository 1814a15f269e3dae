import csv
import io
import json
import os
import re
import subprocess
import sys
import time
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from conftest import decade_codes, on_ladder, zipf

from zipfvol import VolumeEstimator, __version__
from zipfvol._cli.main import main
from zipfvol._cli.progress import Progress

VOLUMES = on_ladder(zipf(3000))


def write_list(path, volumes=VOLUMES, header="Keyword,Volume"):
    path.write_text("\n".join([header, *(f"k{i},{v:.0f}" for i, v in enumerate(volumes))]))
    return path


@pytest.fixture
def export(tmp_path):
    return write_list(tmp_path / "export.csv")


@pytest.fixture
def run(capsys):
    def run(*args, status=0):
        try:
            found = main([str(arg) for arg in args])
        except SystemExit as stop:
            found = stop.code
        captured = capsys.readouterr()
        assert found == status, captured.err
        return captured.err if status else captured.out

    return run


def in_new_process(*args, **options):
    return subprocess.run([sys.executable, *args], capture_output=True, check=True, **options)


def test_text_leads_with_the_answer_rounded_to_its_interval(run, export):
    text = " ".join(run("estimate", export).split())
    lead = re.match(
        r"The topic's total volume is about ([\d,]+) searches a month \(90% interval", text
    )
    assert len(lead[1].replace(",", "").rstrip("0")) <= 3
    total = VolumeEstimator().fit(VOLUMES).predict_volume()
    assert int(lead[1].replace(",", "")) == pytest.approx(total, rel=0.05)
    assert f"shows {VOLUMES.sum() / total:.0%} of it" in text
    assert text.index("Min. volume") < text.index("Kept 3,000 items")


def test_json_and_csv_have_the_full_precision_of_the_library(run, export):
    options = ["--thresholds", "500,5", "--confidence-level", "80%", "--format"]
    expected = VolumeEstimator().fit(VOLUMES).summary([5, 500], 0.8).rows()
    assert json.loads(run("estimate", export, *options, "json"))["estimates"] == expected
    rows = csv.DictReader(io.StringIO(run("estimate", export, *options, "csv")))
    assert [{key: float(cell) for key, cell in row.items()} for row in rows] == expected


@pytest.mark.parametrize("command", ["estimate", "compare", "diagnose"])
def test_every_json_field_is_documented_and_every_format_works(run, export, command):
    def fields(node):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield from [key] if isinstance(key, str) else []
            yield from fields(value) if isinstance(value, dict | list) else []

    manual = (Path(__file__).parents[1] / "docs" / "command.md").read_text(encoding="utf-8")
    result = json.loads(run(command, export, "--format", "json"))
    assert {field for field in fields(result) if f"`{field}`" not in manual} == set()
    assert len(list(csv.DictReader(io.StringIO(run(command, export, "--format", "csv"))))) >= 1
    assert "Kept 3,000 items" in run(command, export)


def test_overflow_is_null_in_json(run, export):
    text = run("estimate", export, "--thresholds", "1e-300", "--format", "json")
    assert json.loads(text, parse_constant=pytest.fail)["estimates"][0]["count"] is None
    assert "inf" in run("estimate", export, "--thresholds", "1e-300")


def test_scale_and_coverage(run, export):
    def first(*options):
        result = json.loads(run("estimate", export, "--format", "json", *options))
        return result["unit"], *(
            result["estimates"][0][key] for key in ("min_volume", "count", "volume")
        )

    _, _, count, volume = first()
    assert first("--scale", 12) == ("searches a year", 12, count, 12 * volume)
    assert first("--scale", 12, "--thresholds", 12) == first("--scale", 12)
    assert first("--coverage", 0.5)[2] == pytest.approx(2 * first("--coverage", 1)[2])


def test_a_paper_method_is_seeded_and_says_what_it_assumes(run, export):
    args = ["estimate", export, "--method", "chi-square", "--gamma", 0.001]
    assert "assume an exact Zipf law" in " ".join(run(*args).split())
    assert run(*args) == run(*args)


def test_simulate_pipes_into_estimate():
    simulated = in_new_process("-m", "zipfvol", "simulate", "--scheme", "noisy")
    args = ["-m", "zipfvol", "estimate", "-", "--thresholds", "2.254", "--format", "json"]
    done = in_new_process(*args, input=simulated.stdout)
    row = json.loads(done.stdout)["estimates"][0]
    assert b"9,609,224" in simulated.stderr
    assert (row["volume_low"] < 9_609_224 < row["volume_high"], done.stderr) == (True, b"")


@pytest.mark.parametrize(("flag", "says"), [("--help", "estimate"), ("--version", __version__)])
def test_help_and_version_import_nothing_heavy(flag, says):
    done = in_new_process("-X", "importtime", "-m", "zipfvol", flag, text=True)
    assert says in done.stdout
    assert "argparse" in done.stderr
    assert not re.search("sklearn|numpy|matplotlib", done.stderr)


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        (["--thresholds", "0"], 2, "positive number, got '0'"),
        (["--confidence-level", "95"], 2, "such as 0.9 or 90%"),
        (["--confidence-level", "1"], 1, "below 1"),
        (["--method", "best"], 2, "invalid choice"),
        (["--method", "nls", "--coverage", "0.5"], 1, "--coverage does not apply"),
        (["--volume-column", "Clicks"], 1, "no volume column 'Clicks'"),
        (["--encoding", "klingon"], 1, "Unknown encoding"),
        (["--cutoff", "1e9"], 1, "Too few distinct"),
        (["--plot", "chart.doc"], 1, ".png or .svg or .pdf"),
        (["--report", "nowhere/page.html"], 1, "no folder nowhere"),
        (["missing.csv"], 1, "missing.csv: No such file"),
    ],
)
def test_a_mistake_gets_a_short_message(run, export, options, status, cause):
    message = run("estimate", export, *options, status=status)
    assert cause in message
    assert len(message.splitlines()) <= 2


def test_a_question_about_the_file_names_the_flag(run, tmp_path):
    (tmp_path / "two.csv").write_text("Keyword,US,UK\ntea,1,2\n")
    assert "--volume-column" in run("estimate", tmp_path / "two.csv", status=1)


def test_an_input_is_never_overwritten(run, tmp_path):
    source = write_list(tmp_path / "list.html")
    os.link(source, tmp_path / "alias.png")
    before = source.read_bytes()
    assert "overwrite" in run("estimate", source, "--report", source, status=1)
    assert "overwrite" in run("estimate", source, "--plot", tmp_path / "alias.png", status=1)
    assert source.read_bytes() == before


@pytest.mark.parametrize(
    ("name", "start"), [("a.png", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.PDF", b"%PDF")]
)
def test_plot_is_saved_and_repeatable(run, export, tmp_path, name, start):
    images = []
    for _ in range(2):
        run("estimate", export, "--plot", tmp_path / name)
        images.append((tmp_path / name).read_bytes())
    assert images[0].startswith(start)
    assert images[0] == images[1]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.links += [value for name, value in attrs if name in ("src", "srcset", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize("report", [on_ladder, decade_codes, np.rint])
def test_report_is_self_contained_and_keeps_users_text_as_text(run, tmp_path, report):
    header = "<script>x</script>\x1b[2J$y,Volume"
    source = write_list(tmp_path / "a&b $x$.csv", report(zipf(20_000, c=9e5, beta=1)), header)
    printed = run("estimate", source, "--report", tmp_path / "page.html")
    page = Page(tmp_path / "page.html")
    assert "\x1b" not in printed + page.text
    assert {"table", "img"} <= page.tags
    assert "script" not in page.tags
    assert all(link.startswith("data:") for link in page.links)
    for words in ("<script>x</script>", "a&b $x$.csv", "total volume is", "Checks", "Assumptions"):
        assert words in page.text
    assert str(tmp_path) not in page.text


def test_progress_shows_on_a_terminal_and_clears_itself(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    with Progress() as progress:
        progress.show("Fitting")
        for _ in range(600):
            if terminal.getvalue():
                break
            time.sleep(0.05)
    assert re.fullmatch(r"(\rFitting\.\.\. \d+ s)+\r +\r", terminal.getvalue())
