"""Imports point down the layers, and down the stages within a layer."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name

import zipfvol
from tests.common import ROOT

LAYERS = [
    *("_cli", "_answers", "plot", "_drawing", "_reading", "_evaluation", "_estimators"),
    *("_numerics", "_checks", "_progress", "_warnings", "_notices", "_text", "_version"),
]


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
