"""Which rows are one item, whatever their case or their group; and counts that are exact."""

import io
import json
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from tests.builders.files import read
from tests.builders.frames import VOLUME, planner
from tests.common import said
from zipfvol import AdaptiveZipf, VolumeEstimator, estimate, read_volumes
from zipfvol._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


def log(column, names):
    return f"n,{column}\n" + "".join(f"{n},{name}\n" for n, name in enumerate(names))


@pytest.mark.parametrize(
    ("column", "pattern", "n_items", "is_warned"),
    [
        ("url", "/s/{}", 40, False),
        ("what", "https://example.com/{}", 40, False),
        ("video_id", "{}", 40, False),
        ("what", "x7Q{}", 40, False),
        ("query", "{} tea", 20, False),
        ("word", "{}", 20, False),
        ("what", "{}.example.com", 20, False),
        ("url", "{}.example.com", 20, False),
        ("what", "{}", 20, True),
        ("what", "{}.pdf", 20, True),
        ("page", "About {}", 20, True),
    ],
)
def test_case_matters_in_addresses_and_ids(column, pattern, n_items, is_warned):
    names = [pattern.format(f"{letter}{n}") for n in range(20) for letter in "aAa"]
    data = read(log(column, names), tally=column)
    assert data.n_items == n_items
    assert any("20 items of 40" in each for each in data.warnings) == is_warned
    for keep_case, expected in ((True, 40), (False, 20)):
        data = read(log(column, names), tally=column, keep_case=keep_case)
        assert (data.n_items, data.warnings) == (expected, ())


def test_a_few_spellings_of_an_unknown_kind_get_no_warning():
    names = [f"a{n}" for n in range(200)] * 2 + ["A1"]
    assert read(log("what", names), tally="what").warnings == ()


def test_the_command_keeps_or_folds_case(tmp_path, capsys):
    (path := tmp_path / "log.csv").write_text(log("query", ["a", "A", "a"]))
    for flags, n_items in (([], 1), (["--keep-case"], 2), (["--no-keep-case"], 1)):
        assert main(["estimate", str(path), "--tally", "query", "--format", "json", *flags]) == 0
        assert json.loads(capsys.readouterr().out)["input"]["n_items"] == n_items
    with pytest.raises(ValueError, match="keep_case must be .* got 'yes'"):
        read_volumes(path, keep_case="yes")


def test_a_resolvers_queries_are_no_searches():
    data = read(log("query", [f"h{n % 9}.example" for n in range(40)]), tally="query")
    assert (data.origin, data.noun, data.unit) == ("other", "items", "events")


def visits(rng, n_events=20_000):
    devices = rng.choice(["desktop", "mobile", "tablet"], n_events, p=[0.3, 0.6, 0.1])
    return pd.DataFrame({"page": [f"/{n}" for n in rng.zipf(1.3, n_events)], "device": devices})


def top_of(events, n_pages):
    rows = events.value_counts().rename("hits").reset_index()
    return rows[rows["page"].isin(events["page"].value_counts().index[:n_pages])]


def test_groups_of_a_log_are_exact_and_leave_the_whole_alone(rng):
    events = visits(rng)
    plain, result = (estimate(events, tally="page", by=by) for by in (None, "device"))
    assert result.estimates == plain.estimates
    assert (result.data.keywords, result.data.dropped) == (plain.data.keywords, plain.data.dropped)
    for group in result.groups:
        counts = events.loc[events["device"] == group.name, "page"].value_counts()
        for row in group.estimates:
            above = counts[counts >= row.min_volume]
            assert row.bounded("count") == pytest.approx([len(above)] * 3)
            assert row.bounded("volume") == pytest.approx([above.sum()] * 3)
    text = said(result)
    assert "counts add up to more than the total" in text
    assert "So do their volumes" not in text


def test_groups_that_share_their_items_share_the_unlisted_ones_too(rng):
    events = visits(rng, 100_000)
    rows, options = top_of(events, 300), {"total_volume": len(events)}
    plain, result = (estimate(rows, by=by, **options) for by in (None, "device"))
    assert result.estimates == plain.estimates
    assert sum(group.estimates[0].volume for group in result.groups) == pytest.approx(len(events))
    for group in result.groups:
        counts = events.loc[events["device"] == group.name, "page"].value_counts()
        for row in group.estimates[:2]:
            assert row.count_low <= np.sum(counts >= row.min_volume) <= row.count_high


def test_close_variants_in_two_groups_count_once_in_the_whole(rng):
    _, rows = planner(rng)
    rows["Cluster"] = rng.choice(["a", "b"], len(rows))
    plain, result = (estimate(rows, by=by) for by in (None, "Cluster"))
    assert result.estimates == plain.estimates
    once = rows.drop(columns="Keyword").drop_duplicates().groupby("Cluster")[VOLUME].sum()
    assert {g.name: g.estimates[0].listed_volume for g in result.groups} == once.to_dict()
    assert all(g.estimates[0].volume_high <= plain.estimates[0].volume_high for g in result.groups)
    assert "So do their volumes" in said(result)


def test_separate_groups_are_not_said_to_overlap(rng):
    events = visits(rng).assign(device=lambda rows: rows["page"].str[-1])
    assert "more than the total" not in str(estimate(events, tally="page", by="device"))


def test_any_complete_tally_is_answered_exactly(rng):
    shapes = [[1], [5], [1] * 30, [2] * 30, [3, 1], [4, 4, 2, 1] * 9, [10, 20, 30, 40, 50, 70] * 5]
    shapes += [rng.poisson(mean, 300) + 1 for mean in (0.05, 1, 60)]
    shapes += [np.append(2 * rng.zipf(2.2, 600).clip(max=50), odd) for odd in ([1], [1, 3] * 40)]
    for counts in map(np.array, shapes):
        events = pd.DataFrame({"name": np.repeat(np.arange(len(counts)), counts)})
        result = estimate(events, tally="name", thresholds=[0.5, 1, 2, 3, 10], shares=[1])
        for row in result.estimates:
            above = counts[counts >= row.min_volume]
            assert row.bounded("count") == (len(above),) * 3, Counter(counts.tolist())
            assert row.bounded("volume") == (above.sum(),) * 3
        assert (result.origin, result.top_counts[0].count) == ("other", len(counts))


def test_a_tally_too_small_for_a_fit_has_every_view(tmp_path):
    text = "page,device\n/a,x\n/a,y\n/a,y\n/b,y\n"
    result = estimate(io.StringIO(text), tally="page", by="device")
    assert [(g.name, g.estimates[0].count) for g in result.groups] == [("y", 2), ("x", 1)]
    assert (result.to_dict()["fit"], result.model.estimator_.law_) == (None, None)
    result.save_report(tmp_path / "report.html")
    data = read(text, tally="page")
    assert VolumeEstimator().fit(data).predict_volume_interval(2) == (3, 3)
    assert np.isnan(AdaptiveZipf(total_volume=4).fit([3, 1]).coef_).all()
    for options in ({"total_volume": 5}, {"coverage": 0.5}):
        with pytest.raises(ValueError, match="Too few items"):
            AdaptiveZipf(**options).fit(data)


def test_events_are_not_taken_for_a_tools_figures_unless_the_user_says_so(rng):
    counts = 10 * rng.choice([1, 2, 3, 4, 5, 7, 9, 11, 14, 17], 400)
    rows = pd.DataFrame({"name": [f"n{n}" for n in range(400)], "hits": counts})
    fitted = estimate(rows).model.estimator_
    assert (fitted.origin_, fitted.scheme_) == ("other", "whole")
    assert estimate(rows, origin="keyword-tool").model.estimator_.scheme_ == "google"
    assert estimate(rows.rename(columns={"hits": "volume"})).origin == "keyword-tool"


@pytest.mark.parametrize("decimals", [4, 6])
def test_percentages_are_fitted_as_the_counts_that_they_were(decimals, rng):
    counts = np.unique(rng.zipf(1.3, 28_257), return_counts=True)[1]
    one_count = 100 / counts.sum()
    shares = (counts * one_count).round(decimals)
    fitted = AdaptiveZipf().fit(shares)
    assert (fitted.scheme_, fitted.unit_) == ("whole", pytest.approx(one_count, rel=0.01))
    assert fitted.predict_volume_interval(one_count / 2)[0] >= shares.sum() * (1 - 1e-9)
