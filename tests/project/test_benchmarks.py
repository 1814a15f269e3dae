"""Each benchmark runs, or names the data that it lacks."""

import re
from importlib import import_module
from importlib.metadata import distribution

import pytest

from benchmarks.support import packaged


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("simulation_study", ["--jobs", "1"]),
        ("with_data.real_populations", ["--jobs", "1"]),
        ("real_tops", ["--jobs", "1"]),
        ("diagnostics", ["--jobs", "1"]),
        ("speed", []),
        ("reading", []),
        ("with_data.groups", ["--jobs", "1"]),
        ("derive.growth", ["--jobs", "1"]),
        ("logs", []),
        ("laws", []),
        ("coefficients", ["--jobs", "1"]),
        ("with_data.markets", []),
        ("with_data.short_tops", []),
        ("with_data.added_tops", []),
        ("derive.gaps", ["--jobs", "1"]),
    ],
)
def test_benchmark_runs_in_quick_mode(name, options, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    import_module(f"benchmarks.{name}").main(["--quick", *options])
    assert re.search(r"\| --- \|\n\| .*\d", capsys.readouterr().out)


@pytest.mark.parametrize(
    ("name", "index", "cause"),
    [
        ("with_data.short_tops", "[]", "lacks field/short_tops/index.json."),
        ("with_data.added_tops", "[]", "lacks the entries of populations/index.json."),
        ("with_data.groups", '[{"name": "here"}, {"name": "gone"}]', "lacks populations/gone.csv."),
        (
            "derive.growth",
            '[{"name": "here"}]',
            "lacks networks/index.json, field/tables/index.json,",
        ),
        ("derive.gaps", '[{"name": "here"}]', "lacks field/real_selections/index.json,"),
        ("derive.origins", '[{"name": "here"}]', "field/search_console_dumps/index.json."),
        ("with_data.real_populations", "[]", "lacks the entries"),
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
