"""The benchmarks run, and the code and the manual keep to their plan."""

import ast
import re
import shlex
from importlib import import_module
from pathlib import Path

import pytest

import zipfvol
from zipfvol._cli.main import main

ROOT = Path(__file__).parents[1]
LAYERS = [
    "_cli",
    "plot",
    "_reading",
    "_evaluation",
    "_estimators",
    "_numerics",
    "_text",
    "_warnings",
]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("simulation_study", ["--jobs", "1"]),
        ("real_populations", ["--jobs", "1"]),
        ("diagnostics", ["--jobs", "1"]),
        ("speed", []),
        ("reading", []),
    ],
)
def test_benchmark_runs_in_quick_mode(name, options, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    import_module(f"benchmarks.{name}").main(["--quick", *options])
    assert re.search(r"\| --- \|\n\| .*\d", capsys.readouterr().out)


def test_imports_point_down_the_layers():
    for path in (ROOT / "zipfvol").rglob("*.py"):
        parts = path.relative_to(ROOT / "zipfvol").with_suffix("").parts
        if parts[0] not in LAYERS:
            continue
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts) and node.module:
                assert LAYERS.index(node.module.split(".")[0]) > LAYERS.index(parts[0]), path


def test_every_public_name_loads_and_is_in_the_manual():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for name in zipfvol.__all__:
        assert getattr(zipfvol, name).__doc__
        assert f"`{name}" in manual


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_console_examples_of_the_manual(page, capsys, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    for target in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    for command, shown in re.findall(r"```console\n\$ zipfvol (.*)\n([^`]*)```", text):
        assert main(shlex.split(command)) == 0
        printed = " ".join(capsys.readouterr().out.split())
        for part in shown.split("..."):
            assert " ".join(part.split()) in printed
