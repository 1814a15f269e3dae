import dataclasses
import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import decade_codes, on_ladder, pareto_top, search_log

from zipfvol import (
    AdaptiveZipf,
    GeometricBinner,
    VolumeEstimator,
    ZipfWarning,
    diagnose,
    estimate,
    read_volumes,
)
from zipfvol._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

LOG = search_log(np.random.default_rng(0))
VOLUMES = on_ladder(pareto_top(2000, np.random.default_rng(0)))


def frame(volumes=VOLUMES, names=("Keyword", "Volume"), **more):
    return pd.DataFrame(
        {names[0]: [f"k{i}" for i in range(len(volumes))], names[1]: volumes, **more}
    )


def said(result):
    return " ".join(str(result).split())


def test_the_library_and_the_command_give_one_answer(tmp_path, capsys):
    path = tmp_path / "export.csv"
    table = frame(Part=np.arange(2000) // 2 % 3)
    table.loc[:1, ["Keyword", "Volume"]] = [["green tea", 823_000], ["tea green", 823_000]]
    table.to_csv(path, index=False)
    with pytest.warns(ZipfWarning, match="Close variants"):
        result = estimate(path, by="Part", scale=12)
    for options, expected in (([], f"{result}\n"), (["--format", "json"], result.to_dict())):
        main(["estimate", str(path), "--by", "Part", "--scale", "12", *options])
        printed = capsys.readouterr().out
        assert (json.loads(printed) if options else printed) == expected


def test_every_kind_of_source_gives_the_models_figures():
    expected = VolumeEstimator().fit(VOLUMES).summary().rows()
    stream = io.StringIO(frame().to_csv(index=False))
    for source in (
        VOLUMES,
        list(VOLUMES),
        pd.Series(VOLUMES),
        frame(),
        read_volumes(frame()),
        stream,
    ):
        assert estimate(source).to_dict()["estimates"] == expected


def test_the_readers_origin_reaches_the_fit():
    result = estimate(frame(LOG[:500], ("Search Term", "Total Unique Searches")))
    assert (
        result.model.predict_volume()
        == AdaptiveZipf(origin="query-log").fit(LOG[:500]).predict_volume()
    )
    assert "Origin: query-log. The list is taken for the top of a complete search log" in said(
        result
    )


def test_a_result_is_frozen_and_shows_itself_in_a_notebook():
    result = estimate(VOLUMES)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.estimates[0].count = 0
    view = result._repr_html_()
    assert all(part in view for part in ('class="answer"', "<img", "<table"))
    assert "<html" not in view


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (VOLUMES, {"by": "Part"}, "by needs a file"),
        (VOLUMES, {"sheet": "a"}, "sheet needs a file"),
        (VOLUMES, {"method": "best"}, "method must be"),
        (VOLUMES, {"thresholds": []}, "at least one threshold"),
        (VOLUMES, {"method": "csn", "total_count": 1e6}, "total count option does not apply"),
        (frame(), {"by": "Part"}, "no grouping column 'Part'"),
        (frame(), {"by": 1, "method": "nls"}, "need the default method"),
        (frame(), {"by": "file", "total_volume": 1e9}, "of one list"),
        ({"a": 1}, {}, "Expected a path"),
    ],
)
def test_a_mistake_names_its_cause(source, options, cause):
    with pytest.raises(ValueError, match=cause):
        estimate(source, **options)


def test_what_would_lose_a_readings_origin_says_what_to_do():
    for use in (diagnose, GeometricBinner().fit):
        with pytest.raises(ValueError, match="Pass it to zipfvol.estimate"):
            use(read_volumes(frame()))


def test_nouns_and_months_appear_only_where_they_are_true():
    assert "searched once a month" in said(estimate(frame()))
    for names, noun in (
        (("Page", "Views"), "pages"),
        (("word", "count"), "words"),
        ("ab", "items"),
    ):
        text = said(estimate(frame(LOG[:500], names)))
        assert f"{noun} " in text.partition("Min. volume")[0]
        assert not any(word in text.lower() for word in ("quer", "month", "topic"))


def test_a_wide_interval_comes_first_with_the_threshold_at_which_it_is_firm():
    result = estimate(VOLUMES[:300])
    text, row = said(result), result.estimates[0]
    assert row.count_high > 10 * row.count_low
    assert "There are between" in text
    assert "extrapolated" in text
    firm = float(
        text.partition("items is good to a factor of 2 from a minimum of ")[2]
        .split(":")[0]
        .replace(",", "")
    )
    below, at = estimate(VOLUMES[:300], thresholds=[firm / 2.5, firm]).estimates
    assert at.count_high / 2 <= at.count <= 2 * at.count_low
    assert not below.count_high / 2 <= below.count <= 2 * below.count_low


def test_the_headline_with_known_totals():
    top = LOG[:500]
    assert said(estimate(top, total_count=len(LOG))).startswith(
        f"The list shows 500 of the {len(LOG):,}"
    )
    assert said(estimate(top, total_volume=top.sum())).startswith("The list is complete: 500 items")
    text = said(estimate(top, total_volume=LOG.sum(), thresholds=[10]))
    assert text.index("more items") < text.index("with a volume of at least 10")


@pytest.mark.parametrize("report", [on_ladder, np.rint, decade_codes])
@pytest.mark.parametrize("options", [{}, {"coverage": 0.5}, {"total_volume": 4e8}, {"scale": 12}])
def test_groups_add_up_to_the_whole(report, options, rng):
    volumes = report(pareto_top(3000, rng, c=2e7, beta=1.1))
    parts = rng.choice(["a", "b", "", "tiny"], 3000, p=[0.6, 0.3, 0.097, 0.003])
    result = estimate(frame(volumes, Part=parts), by="Part", **options)
    rows = np.array([[dataclasses.astuple(row) for row in g.estimates] for g in result.groups])
    whole = np.array([dataclasses.astuple(row) for row in result.estimates])
    np.testing.assert_allclose(rows.sum(axis=0)[:, [1, 4, 7, 8]], whole[:, [1, 4, 7, 8]], atol=1e-6)
    for low, middle, high in ((2, 1, 3), (5, 4, 6)):
        assert np.all(
            (rows[..., low] <= rows[..., middle]) & (rows[..., middle] <= rows[..., high])
        )
    assert np.all(np.diff(rows[:, 0, 4]) <= 0)
    assert sum(group.share for group in result.groups) == pytest.approx(1)
    marks = {group.name: group.borrows_shape for group in result.groups}
    assert marks == {"a": False, "b": False, "(blank)": False, "tiny": True}


@pytest.mark.parametrize("tilt", [0, 0.4], ids=["at random", "by volume"])
def test_the_shares_of_groups_are_covered(tilt, rng):
    hits = []
    for _ in range(12):
        scores = np.outer(np.log(LOG), tilt * np.array([-1, 0, 1])) + rng.gumbel(size=(len(LOG), 3))
        parts = scores.argmax(axis=1)
        table = frame(LOG[:1000], ("query", "count"), Part=parts[:1000])
        for group in estimate(table, by="Part", total_volume=LOG.sum()).groups:
            truth = LOG[parts == int(group.name)].sum() / LOG.sum()
            hits.append(group.share_low <= truth <= group.share_high)
    assert np.mean(hits) >= 0.8


def test_a_group_of_only_large_items_lacks_next_to_nothing():
    table = frame(LOG[:2000], ("query", "count"), Part=np.arange(2000) < 100)
    head = next(group for group in estimate(table, by="Part").groups if group.name == "True")
    assert head.estimates[0].volume == pytest.approx(LOG[:100].sum(), rel=0.02)


def test_ranks_that_cannot_be_told_apart_are_named():
    parts = np.array(["a", "b", "a", "b", "a", "b", "c"])[np.arange(2000) % 7]
    table, steps = frame(np.append(VOLUMES[20:], VOLUMES[-20:]), Part=parts), []
    result = estimate(table, by="Part", n_jobs=2, progress=steps.append)
    assert [group.ties_with_next for group in result.groups] == [True, False, False]
    assert "neighbours in ranks 1 and 2." in said(result)
    assert (result.groups, steps[-1]) == (estimate(table, by="Part").groups, "Group 3 of 3")


def test_files_are_fitted_separately(tmp_path):
    lists = {"small.csv": VOLUMES[500:], "large.csv": on_ladder(30 * VOLUMES[:900])}
    for name, volumes in lists.items():
        table = frame(volumes)
        table.assign(Keyword=name + table.Keyword).to_csv(tmp_path / name, index=False)
    result = estimate([tmp_path / name for name in lists], by="file")
    assert [group.name for group in result.groups] == ["large.csv", "small.csv"]
    for group in result.groups:
        assert group.estimates[0] == estimate(tmp_path / group.name).estimates[0]
    assert result.estimates[0].volume == sum(group.estimates[0].volume for group in result.groups)
    assert (result.model, result.to_dict()["fit"]) == (None, None)
    result.save_report(tmp_path / "page.html")
    assert "large.csv" in (tmp_path / "page.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_type_checkers_see_the_public_names(tmp_path):
    (tmp_path / "use.py").write_text(
        "from zipfvol import VolumeEstimater, VolumeEstimator, estimate\n"
        "reveal_type(VolumeEstimator().predict_count(5))\n"
        "reveal_type(VolumeEstimator().predict_volume_interval(5))\n"
        "reveal_type(estimate('x').estimates[0].volume)\n"
    )
    command = [sys.executable, "-m", "mypy", tmp_path / "use.py"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[1])
    assert 'has no attribute "VolumeEstimater"' in done.stdout
    seen = [
        line.split('"')[1]
        for line in done.stdout.replace("builtins.", "").splitlines()
        if "Revealed" in line
    ]
    assert seen == ["float", "tuple[float, float]", "float"]
