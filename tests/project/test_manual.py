"""The manual's links, examples and reference agree with the package."""

import re
import runpy
import shlex

import pytest

import zipfvol
from tests.common import EXAMPLES, ROOT, said
from zipfvol import plot
from zipfvol._cli.main import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings}


def test_the_example_is_what_its_script_makes_and_its_intervals_hold(capsys):
    made = runpy.run_path(EXAMPLES / "make_export.py")
    path = EXAMPLES / "simulated_export.csv"
    assert capsys.readouterr().out == path.read_text("utf-8")
    with pytest.warns(zipfvol.ZipfWarning, match="Close variants"):
        row = zipfvol.estimate(path).estimates[0]
    searched = made["volumes"][made["volumes"] >= 1]
    assert row.count_low < len(searched) < row.count_high
    assert row.volume_low < searched.sum() < row.volume_high


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
def test_the_script_of_the_methods_figure_draws_its_curves():
    assert len(runpy.run_path(EXAMPLES / "make_figure.py")["ax"].lines) > 50


@pytest.mark.parametrize("module", [zipfvol, plot], ids=lambda module: module.__name__)
def test_every_public_name_is_in_the_reference_and_has_an_example(module):
    listed = (ROOT / "docs" / "api.md").read_text(encoding="utf-8").splitlines()
    for name in module.__all__:
        assert f"   {name}" in listed
        assert re.search(r"Examples\n.*>>> ", getattr(module, name).__doc__, re.DOTALL), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_and_console_examples_of_the_manual(page, capsys, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        path = page.parent / target if target else page
        assert path.exists(), target
        assert not anchor or anchor in anchors_of(path), f"{target}#{anchor}"
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    monkeypatch.chdir(tmp_path)
    for command, shown in re.findall(r"```console\n\$ zipfvol (.*)\n([^`]*)```", text):
        assert main(shlex.split(command)) == 0
        printed = said(capsys.readouterr().out)
        for part in shown.split("..."):
            assert said(part) in printed
