import csv
import errno
import io
import json
import os
import re
import subprocess
import sys
import time
from html.parser import HTMLParser

import numpy as np
import pytest

from tests.builders.files import LONG_SUM, search_console, zipped
from tests.builders.volumes import decade_codes, on_ladder, zipf
from tests.common import ROOT, said
from zipfvol import VolumeEstimator, __version__, estimate
from zipfvol._answers import options as of_estimate
from zipfvol._cli import arguments
from zipfvol._cli.main import main
from zipfvol._numerics.adaptive.origins import ORIGINS
from zipfvol._progress import StatusLine

VOLUMES = on_ladder(zipf(3000))


def write_list(path, volumes=VOLUMES, header="Keyword,Volume"):
    path.write_text("\n".join([header, *(f"k{i},{v:.0f}" for i, v in enumerate(volumes))]))
    return path


@pytest.fixture(autouse=True)
def short_bootstraps(monkeypatch):
    """These tests are of wording and formats, which do not depend on the number of resamples."""
    monkeypatch.setitem(VolumeEstimator.__init__.__kwdefaults__, "n_resamples", 10)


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
    text = said(run("estimate", export))
    lead = re.search(r"Total volume about ([\d,]+) searches a month \(90% interval", text)
    assert text.startswith("Queries like these Counting queries")
    assert len(lead[1].replace(",", "").rstrip("0")) <= 3
    total = VolumeEstimator().fit(VOLUMES).predict_volume()
    assert int(lead[1].replace(",", "")) == pytest.approx(total, rel=0.05)
    assert f"accounts for {VOLUMES.sum() / total:.0%} of the total volume" in text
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

    manual = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")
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
    assert "assume an exact Zipf law" in said(run(*args))
    assert run(*args) == run(*args)


@pytest.mark.slow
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


def test_a_file_read_from_a_folder_is_never_overwritten(run, tmp_path):
    source = write_list(tmp_path / "list.html")
    before = source.read_bytes()
    assert "overwrite" in run("estimate", tmp_path, "--report", source, status=1)
    with pytest.raises(ValueError, match="overwrite"):
        estimate(tmp_path).save_report(source)
    assert source.read_bytes() == before
    (tmp_path / "page.html").write_text("<!DOCTYPE html>An earlier report")
    run("estimate", tmp_path, "--report", tmp_path / "page.html")
    assert "What was read" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_the_largest_items_and_a_guess_are_shown(run, tmp_path):
    rest = VOLUMES[2:].sum()
    rows = [f"<b>\x1b[2J,{3.5 * rest:.0f}", f"{'long ' * 50},{rest / 2:.0f}"]
    rows += [f"k{i},{v:.0f}" for i, v in enumerate(VOLUMES[2:])]
    (tmp_path / "list.csv").write_text("\n".join(["a,b", *rows[::-1]]))
    printed = run("estimate", tmp_path / "list.csv", "--report", tmp_path / "page.html")
    page = Page(tmp_path / "page.html")
    for text in (said(printed), page.text):
        assert re.search(rf"<b>\\x1b\[2J ?{3.5 * rest:,.0f} ?70%\s*long long", text)
        assert re.search(rf"\.\.\. ?{rest / 2:,.0f} ?10%\s*k0 ?{VOLUMES[2]:,.0f}", text)
        assert "is more than half of the list's volume" in text
        assert "the columns are a guess" in text
    assert "<b>\\x1b" not in (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "The largest are '<b>\\x1b[2J' with" in run("diagnose", tmp_path / "list.csv")


def test_an_ordinary_export_has_no_guess_and_no_giant(run, export):
    assert not re.search("guess|more than half", said(run("estimate", export)))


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
    for words in ("<script>x</script>", "a&b $x$.csv", "Total volume", "Checks", "Assumptions"):
        assert words in page.text
    assert str(tmp_path) not in page.text


def test_progress_shows_on_a_terminal_and_clears_itself(monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    with StatusLine() as progress:
        progress.show("Fitting")
        for _ in range(600):
            if terminal.getvalue():
                break
            time.sleep(0.05)
    assert re.fullmatch(r"(\rFitting\.\.\. \d+ s)+\r +\r", terminal.getvalue())


def test_a_full_disk_leaves_the_old_report_whole(run, export, tmp_path, monkeypatch):
    def fail(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    report = tmp_path / "page.html"
    report.write_text("the good one")
    monkeypatch.setattr(os, "fsync", fail)
    assert f"{report}: No space left" in run("estimate", export, "--report", report, status=1)
    assert (report.read_text(), set(tmp_path.iterdir())) == ("the good one", {export, report})


@pytest.mark.parametrize(("stream", "cause"), [("stdin", "input is"), ("stdout", "output is")])
def test_a_closed_stream_gets_a_short_error(run, monkeypatch, stream, cause):
    monkeypatch.setattr(sys, stream, None)
    assert f"Standard {cause} closed" in run("estimate", "-", status=1)


def test_figures_out_of_range_get_a_short_error(run, export, tmp_path):
    assert "out of range" in run("estimate", export, "--scale", "1e308", status=1)
    rows = "".join(f"{v},{1e25 / v**2:.0f}\n" for v in range(1, 50))
    (tmp_path / "huge.csv").write_text("volume,count\n" + rows)
    assert "too many to test" in run("diagnose", tmp_path / "huge.csv", status=1)


def test_a_quoted_cell_is_left_alone(run, export):
    export.write_text(export.read_text() + "\nodd,it's the sheet option")
    assert '"it\'s the sheet option"' in said(run("estimate", export))


def test_a_small_run_loads_only_what_it_uses(export):
    done = in_new_process("-X", "importtime", "-m", "zipfvol", "estimate", export, text=True)
    assert "sklearn.base" in done.stderr
    assert not re.search("jinja2|lmfit|matplotlib|python_calamine", done.stderr)


def test_a_stated_total_is_used_unless_a_flag_says_otherwise(run, tmp_path):
    download = tmp_path / "download.zip"
    download.write_bytes(zipped(search_console()))

    def answer(*options):
        result = json.loads(run("estimate", download, "--format", "json", *options))
        assert result["input"]["total_volume"] == 900_000
        return result["origin"], result["total_volume"], result["estimates"][0]["volume_high"]

    assert answer() == ("search-console", 900_000, 900_000)
    assert answer("--total-volume", 1e6, "--origin", "other") == ("other", 1e6, 1e6)
    assert answer("--total-volume", "none")[1] is None
    text = said(run("estimate", download))
    assert text.startswith("This site's queries")
    assert "Total volume 900,000 impressions Number of" in text
    assert f"{LONG_SUM / 9e5:.0%} of the total volume. The number of" in text
    assert "900,000 to 900,000" not in text
    assert "the sum of '1.csv'. The estimate uses it" in text
    assert "cannot be checked" in text
    assert "below the list's own" in run("estimate", download, "--total-volume", 5, status=1)


def test_the_flags_offer_what_the_library_has():
    assert ("auto", *ORIGINS) == arguments.ORIGINS
    assert {name: cls.__name__ for name, cls in of_estimate.METHODS.items()} == arguments.METHODS


def test_group_names_stay_text_in_a_spreadsheet_a_terminal_and_a_page(run, tmp_path):
    names = ["=1+1", "<script>$x$", "\x1b[2J", "茶"]
    rows = (f"k{i},{v:.0f},{names[i % 4]}" for i, v in enumerate(VOLUMES))
    source = tmp_path / "list.csv"
    source.write_text("\n".join(["Keyword,Volume,Cluster", *rows]), encoding="utf-8")
    table = list(csv.DictReader(io.StringIO(run("estimate", source, "--by", 3, "--format", "csv"))))
    assert {row["group"] for row in table} == {"'=1+1", "<script>$x$", "\\x1b[2J", "茶"}
    assert list(table[0])[8:10] == ["listed_volume", "group"]
    printed = run("estimate", source, "--by", "Cluster", "--report", tmp_path / "page.html")
    page = Page(tmp_path / "page.html")
    assert "\x1b" not in printed + page.text
    assert ("script" in page.tags, "<script>$x$" in page.text) == (False, True)
