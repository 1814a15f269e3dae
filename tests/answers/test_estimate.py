import dataclasses
import io
import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from tests.builders.frames import LOG, VOLUMES, frame
from tests.common import ROOT, said
from zipfvol import (
    AdaptiveZipf,
    GeometricBinner,
    VolumeEstimator,
    ZipfWarning,
    backtest,
    estimate,
    read_volumes,
)
from zipfvol._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


def test_the_library_and_the_command_give_one_answer(tmp_path, capsys):
    path = tmp_path / "export.csv"
    table = frame(Part=np.arange(2000) // 2 % 3)
    table.loc[:1, ["Keyword", "Volume"]] = [["green tea", 823_000], ["tea green", 823_000]]
    table.to_csv(path, index=False)
    with pytest.warns(ZipfWarning, match="Close variants"):
        result = estimate(path, by="Part", scale=12)
    text = said(result).replace("merge_variants=True", "--merge-variants")
    text = text.replace("the origin option", "--origin")
    for options, expected in (([], text), (["--format", "json"], result.to_dict())):
        main(["estimate", str(path), "--by", "Part", "--scale", "12", *options])
        printed = capsys.readouterr().out
        assert (json.loads(printed) if options else said(printed)) == expected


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
    assert "(the origin option): query-log." in said(result)
    assert "a separate search" in said(result)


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
        (VOLUMES, {"by": "Part"}, "by option needs a file"),
        (VOLUMES, {"sheet": "a"}, "sheet option needs a file"),
        (VOLUMES, {"method": "best"}, "method must be"),
        (VOLUMES, {"thresholds": []}, "at least one threshold"),
        (VOLUMES, {"method": "csn", "total_count": 1e6}, "total_count option does not apply"),
        (frame(), {"by": "Part"}, "no grouping column 'Part'"),
        (frame(), {"by": 1, "method": "nls"}, "need the default method"),
        (frame(), {"by": "file", "total_volume": 1e9}, "belongs to one list"),
        ({"a": 1}, {}, "Expected a path"),
    ],
)
def test_a_mistake_names_its_cause(source, options, cause):
    with pytest.raises(ValueError, match=cause):
        estimate(source, **options)


def test_what_would_lose_a_readings_origin_says_what_to_do():
    for use in (backtest, GeometricBinner().fit):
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
    assert re.search(r"Number of items [\d,]+ to [\d,]+ \(90% interval; middle", text)
    assert "extrapolated" in text
    firm = float(
        text.partition("For items with a volume of at least ")[2]
        .split(", the estimated number")[0]
        .replace(",", "")
    )
    below, at = estimate(VOLUMES[:300], thresholds=[firm / 2.5, firm]).estimates
    assert at.count_high / 2 <= at.count <= 2 * at.count_low
    assert not below.count_high / 2 <= below.count <= 2 * below.count_low


def test_the_headline_with_known_totals():
    top = LOG[:500]
    assert f"Number of items {len(LOG):,} " in said(estimate(top, total_count=len(LOG)))
    complete = said(estimate(top, total_volume=top.sum()))
    assert "Number of items 500 The list" in complete
    assert "assumed to be complete" in complete
    assert "interval" not in complete
    text = said(estimate(top, total_volume=LOG.sum(), thresholds=[10]))
    assert text.index("with a volume of at least 10") < text.index("Given the known total")


@pytest.mark.slow
def test_type_checkers_see_the_public_names(tmp_path):
    (tmp_path / "use.py").write_text(
        "from zipfvol import VolumeEstimater, VolumeEstimator, estimate\n"
        "reveal_type(VolumeEstimator().predict_count(5))\n"
        "reveal_type(VolumeEstimator().predict_volume_interval(5))\n"
        "reveal_type(estimate('x').estimates[0].volume)\n"
    )
    command = [sys.executable, "-m", "mypy", tmp_path / "use.py"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT)
    assert 'has no attribute "VolumeEstimater"' in done.stdout
    seen = [
        line.split('"')[1]
        for line in done.stdout.replace("builtins.", "").splitlines()
        if "Revealed" in line
    ]
    assert seen == ["float", "tuple[float, float]", "float"]
