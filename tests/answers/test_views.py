"""What the terminal, the page and the charts say, and in what order."""

import io
import re
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from tests.builders.frames import LOG, VOLUMES, frame
from tests.builders.volumes import ahrefs_rounded, decade_codes, pareto_top
from tests.common import said
from zipfvol import ZipfWarning, diagnose, estimate, read_volumes
from zipfvol._answers.bands import bands_of
from zipfvol._cli.main import main
from zipfvol._numerics.rounding import schemes

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


def page_of(result, tmp_path):
    result.save_report(tmp_path / "page.html")
    return (tmp_path / "page.html").read_text(encoding="utf-8")


def test_figures_then_warnings_then_a_sentence_lead_every_view(tmp_path):
    result = estimate(frame(VOLUMES[:80]))
    parts = ("In the list", "Beyond the list", "Total volume", "Number of queries", "Warnings")
    parts += (
        "If the list holds",
        "Largest queries",
        "Min. volume",
        "Method: ",
        "Kept 80",
    )
    for view in (str(result), result._repr_html_(), page_of(result, tmp_path)):
        places = [view.index(part) for part in parts]
        assert places == sorted(places)


@pytest.mark.parametrize(
    "options", [{}, {"scale": 12, "thresholds": [50]}, {"method": "constrained"}]
)
def test_bands_add_up_to_the_answer(options):
    result = estimate(VOLUMES, **options)
    bands, row = bands_of(result), result.estimates[0]
    assert bands[0].min_volume == row.min_volume
    assert sum(band.volume.estimate for band in bands) == pytest.approx(row.volume)
    if result.origin:
        in_hand = VOLUMES * result.scale
        edges = [*(band.min_volume for band in bands), np.inf]
        expected = np.histogram(in_hand, edges, weights=in_hand)[0]
        assert [band.listed_volume for band in bands] == pytest.approx(expected)
        assert bands[0].volume.low < bands[0].volume.estimate < bands[0].volume.high


def test_what_lies_beyond_a_list_of_codes_leaves_out_their_own_error(rng):
    result = estimate(decade_codes(pareto_top(3000, rng, c=1e8, beta=1.8)), thresholds=[1000])
    text, row = said(result), result.estimates[0]
    assert f"whose rounded figures add up to {row.listed_volume:,.0f}" in text
    beyond = re.search(r"Beyond the list .*? to ([\d,]+)", text)[1]
    assert int(beyond.replace(",", "")) < 0.5 * (row.volume_high - row.volume)


def test_the_top_of_a_list_is_told_in_whole_items():
    thresholds = np.array([0.5, 0.95, 1, 1.05]) * VOLUMES[0]
    for options in ({}, {"coverage": 0.95}):
        table = str(estimate(frame(), thresholds=thresholds, **options)).split("Min. volume")[1]
        rows = [re.split(r"\s{2,}", line.strip()) for line in table.split("\n\n")[0].splitlines()]
        from_none = [row for row in rows if row[2].startswith("0 to")]
        assert from_none
        assert all(row[-1].startswith("0 to") for row in from_none)
    assert "(1 query)" in said(estimate(frame(), thresholds=[VOLUMES[0]]))


def test_another_tools_steps_are_not_called_ahrefs_or_rescaled(rng):
    result = estimate(frame(ahrefs_rounded(pareto_top(2000, rng, c=1e6, beta=1.4)) / 10))
    assert result.model.estimator_.unit_ == 0.1
    assert not re.search("Ahrefs|multiplied by 0.1|units of the input", said(result))
    assert "multiplied by 12" in said(estimate(frame(12 * VOLUMES)))


@pytest.mark.parametrize(("column", "unit"), [("query", "searches"), ("host", "events")])
def test_a_tallied_log_is_in_events(column, unit):
    events = pd.DataFrame({column: np.repeat(np.arange(50), LOG[:50].astype(int))})
    assert estimate(events, tally=column).unit == unit


def test_a_files_name_cannot_steer_a_terminal(tmp_path):
    (path := tmp_path / "a\x1b[2J.csv").write_text(frame().to_csv(index=False) + "odd,?!\n")
    for read in (read_volumes, estimate, lambda file: estimate([file], by="file")):
        with pytest.warns(ZipfWarning) as caught:
            result = read(path)
        warnings = " ".join([*result.warnings, *(str(each.message) for each in caught)])
        assert ("a\\x1b[2J.csv" in warnings, "\x1b" in warnings) == (True, False)
    assert str(tmp_path) not in page_of(result, tmp_path)


def test_a_mistyped_option_is_named_with_the_one_that_was_meant():
    with pytest.raises(TypeError, match=r"^estimate\(\) .* 'threshold'. Did you mean 'thresholds'"):
        estimate(frame(), threshold=[5])


def test_the_reports_checks_follow_the_seed(tmp_path):
    findings = [diagnose(LOG[:500], random_state=seed).sentences[0] for seed in (0, 1)]
    assert findings[0] != findings[1]
    for seed, finding in enumerate(findings):
        page = page_of(estimate(LOG[:500], random_state=seed), tmp_path)
        assert finding.replace("<", "&lt;").replace("'", "&#39;") in page


def test_charts_leave_the_global_settings_alone(tmp_path, monkeypatch):
    before, seen, save = dict(matplotlib.rcParams), [], Figure.savefig

    def watched(self, *args, **options):
        seen.append(dict(matplotlib.rcParams) == before)
        save(self, *args, **options)

    monkeypatch.setattr(Figure, "savefig", watched)
    results = [estimate(frame(Part=np.arange(2000) % 2), by=by) for by in (None, "Part")] * 2
    paths = [tmp_path / f"{at}.svg" for at in range(4)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda result, path: result.save_plot(path), results, paths))
    assert seen == [True] * 4
    assert [path.read_bytes() for path in paths[:2]] == [path.read_bytes() for path in paths[2:]]
    svg = paths[0].read_text("utf-8")
    assert set(re.findall(r'(?:href="|url\()#([^")]+)', svg)) <= set(
        re.findall(r'id="([^"]+)', svg)
    )


def test_names_that_no_font_has_are_text_in_an_svg_and_warned_of_in_a_png(tmp_path, capsys):
    unassigned = "\U0002fa70"
    table = frame(Part=["<b>&$x$", "<b>&$x$", "<b>&$x$", unassigned] * 500)
    table.to_csv(source := tmp_path / "list.csv", index=False)
    for kind, is_warned_of in (("png", True), ("svg", False)):
        assert main(["estimate", str(source), "--by=Part", f"--plot={tmp_path}/a.{kind}"]) == 0
        printed = said(capsys.readouterr().out)
        assert ("shows only the rank of those groups: 2." in printed) == is_warned_of
    texts = ElementTree.parse(tmp_path / "a.svg").iterfind(".//{*}text")
    assert [text.text for text in texts] == ["1. <b>&$x$", f"2. {unassigned}"]


@pytest.mark.parametrize("method", ["adaptive", "constrained"])
def test_the_rounding_is_recognised_once_a_run(method, monkeypatch):
    calls, recognise = [], schemes._recognise
    monkeypatch.setattr(schemes, "_recognise", lambda sample: calls.append(1) or recognise(sample))
    for source in (io.StringIO(frame().to_csv(index=False)), VOLUMES):
        calls.clear()
        str(estimate(source, method=method))
        assert len(calls) == 1
