"""The benchmarks run, and the code and the manual keep to their plan."""

import ast
import re
import runpy
import shlex
from graphlib import TopologicalSorter
from importlib import import_module
from importlib.metadata import distribution
from importlib.util import resolve_name
from pathlib import Path

import pytest

import zipfvol
from benchmarks import packaged
from zipfvol import plot
from zipfvol._cli.main import main

ROOT = Path(__file__).parents[1]
LAYERS = [
    *("_cli", "_answers", "plot", "_drawing", "_reading", "_evaluation", "_estimators"),
    *("_numerics", "_checks", "_progress", "_warnings", "_notices", "_text", "_version"),
]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("simulation_study", ["--jobs", "1"]),
        ("real_populations", ["--jobs", "1"]),
        ("real_tops", ["--jobs", "1"]),
        ("diagnostics", ["--jobs", "1"]),
        ("speed", []),
        ("reading", []),
        ("groups", ["--jobs", "1"]),
        ("growth", ["--jobs", "1"]),
        ("logs", []),
        ("laws", []),
        ("coefficients", ["--jobs", "1"]),
        ("markets", []),
        ("short_tops", []),
        ("added_tops", []),
        ("topics", ["--jobs", "1"]),
    ],
)
def test_benchmark_runs_in_quick_mode(name, options, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    import_module(f"benchmarks.{name}").main(["--quick", *options])
    assert re.search(r"\| --- \|\n\| .*\d", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("name", "index", "cause"),
    [
        ("short_tops", "[]", "lacks field/short_tops/index.json."),
        ("added_tops", "[]", "lacks the entries of populations/index.json."),
        ("groups", '[{"name": "here"}, {"name": "gone"}]', "lacks populations/gone.csv."),
        ("growth", '[{"name": "here"}]', "lacks networks/index.json, field/tables/index.json,"),
        ("topics", '[{"name": "here"}]', "lacks field/real_selections/index.json,"),
        ("derive_constants", '[{"name": "here"}]', "field/search_console_dumps/index.json."),
        ("real_populations", "[]", "lacks the entries"),
    ],
)
def test_a_benchmark_stops_and_names_the_data_that_it_lacks(name, index, cause, capsys, tmp_path):
    (tmp_path / "populations").mkdir()
    (tmp_path / "populations" / "index.json").write_text(index)
    (tmp_path / "populations" / "here.csv").touch()
    for arguments, expected in ([str(tmp_path)], cause), ([], "needs real data that a clone lacks"):
        with pytest.raises(SystemExit):
            import_module(f"benchmarks.{name}").main(arguments)
        assert expected in capsys.readouterr().err


def test_a_packaged_data_set_that_is_missing_is_named(monkeypatch):
    with pytest.raises(SystemExit, match="'Gone' is missing. It is the file gone.txt of"):
        packaged.DataSet("Gone", "powerlaw", "gone.txt", 1).read()
    monkeypatch.setattr(packaged, "distribution", lambda _: distribution("not-installed"))
    with pytest.raises(SystemExit, match="package powerlaw. Install it"):
        import_module("benchmarks.real_tops").main([])


def layers_imported(source, package):
    """The layer of everything that the source imports from zipfvol, by any kind of import."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = ""
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package) + "."
            for top, layer, *_ in (f"{base}{alias.name}.".split(".") for alias in node.names):
                if top == "zipfvol" and layer in zipfvol.__all__:
                    yield getattr(zipfvol, layer).__module__.split(".")[1]
                elif top == "zipfvol":
                    yield layer or LAYERS[0]  # the package itself reaches everything


def test_every_kind_of_import_is_seen():
    source = """
import numpy, zipfvol.plot
from zipfvol import NLSZipf
from zipfvol._cli.main import main
from .. import _text
from .._reading.read import read_list
from . import law"""
    seen = list(layers_imported(source, "zipfvol._numerics"))
    assert seen == ["plot", "_estimators", "_cli", "_text", "_reading", "_numerics"]


def test_imports_point_down_the_layers():
    for path in (ROOT / "zipfvol").rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        if parts[1] not in ("__init__", "__main__"):
            seen = set(layers_imported(path.read_text(encoding="utf-8"), ".".join(parts[:-1])))
            assert seen <= set(LAYERS[LAYERS.index(parts[1]) :]), path
            assert parts[1] != "_reading" or not seen & {"_evaluation", "_estimators"}, path


def test_each_stage_of_the_reader_imports_only_those_before_it():
    stages = ["cells", "formats", "schema", "rows", "merging"]
    for at, stage in enumerate(stages):
        sources = [
            path.read_text("utf-8") for path in (ROOT / "zipfvol/_reading" / stage).glob("*.py")
        ]
        imported = set(re.findall(r"^\s*from \.\.(\w+)", "\n".join(sources), re.MULTILINE))
        assert set(stages[at - 1 : at]) <= imported <= {*stages[:at], "limits", "options"}, stage


def test_each_folder_of_the_numerics_imports_only_those_before_it():
    folders = ["rounding", "paper", "population", "adaptive", "growth", "recapture"]
    for at, folder in enumerate(["", *folders]):
        paths = (ROOT / "zipfvol/_numerics" / folder).glob("*.py")
        source = "\n".join(path.read_text("utf-8") for path in paths)
        imported = set(re.findall(rf"^\s*from {'[.]' * (1 + bool(folder))}(\w+)", source, re.M))
        assert imported <= {
            "sample",
            "evidence",
            "target",
            "scaling",
            *folders[: max(at - 1, 0)],
        }, folder


def test_the_answers_read_no_private_name_of_another_layer():
    own = {"_details", "_is_grown", "_is_selection", "_file_names", "_make"}
    for path in (ROOT / "zipfvol/_answers").rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        names = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
        assert {name for name in names if re.match("_[a-z]", name)} <= own, path


def test_the_answers_import_in_no_circle_and_views_know_only_plain_results():
    imports = {}
    for path in (ROOT / "zipfvol/_answers").rglob("[a-z]*.py"):
        *package, name = path.relative_to(ROOT).with_suffix("").parts
        nodes = ast.walk(ast.parse(path.read_text("utf-8")))
        found = set()
        for node in (each for each in nodes if isinstance(each, ast.ImportFrom)):
            module = resolve_name("." * node.level + (node.module or ""), ".".join(package))
            found |= {module} if node.module else {f"{module}.{alias.name}" for alias in node.names}
        imports[".".join([*package, name])] = {each for each in found if "._answers." in each}
    assert len(list(TopologicalSorter(imports).static_order())) > 15
    of_views = set().union(*(found for name, found in imports.items() if ".views." in name))
    assert {name for name in of_views if ".views" not in name} == {"zipfvol._answers.results"}
    with_views = {name for name, found in imports.items() if any(".views" in x for x in found)}
    assert {name for name in with_views if ".views" not in name} == {"zipfvol._answers.estimate"}


def test_the_example_is_what_its_script_makes_and_its_intervals_hold(capsys):
    made = runpy.run_path(ROOT / "examples/make_export.py")
    path = ROOT / "examples/simulated_export.csv"
    assert capsys.readouterr().out == path.read_text("utf-8")
    with pytest.warns(zipfvol.ZipfWarning, match="Close variants"):
        row = zipfvol.estimate(path).estimates[0]
    searched = made["volumes"][made["volumes"] >= 1]
    assert row.count_low < len(searched) < row.count_high
    assert row.volume_low < searched.sum() < row.volume_high


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")
def test_the_script_of_the_methods_figure_draws_its_curves():
    assert len(runpy.run_path(ROOT / "examples/make_figure.py")["ax"].lines) > 50


@pytest.mark.parametrize("module", [zipfvol, plot], ids=lambda module: module.__name__)
def test_every_public_name_is_in_the_reference_and_has_an_example(module):
    listed = (ROOT / "docs" / "api.md").read_text(encoding="utf-8").splitlines()
    for name in module.__all__:
        assert f"   {name}" in listed
        assert re.search(r"Examples\n.*>>> ", getattr(module, name).__doc__, re.DOTALL), name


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
