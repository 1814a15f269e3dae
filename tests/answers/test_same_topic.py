"""Files with gaps: several of one topic, and what the answer says of one."""

import io
import json

import numpy as np
import pytest

from tests.builders.volumes import on_ladder, pareto_top, search_log
from tests.common import said
from zipfvol import RecaptureZipf, estimate, read_volumes
from zipfvol._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

N_ITEMS = 1200
PLANNER = "Keyword,Avg. monthly searches"
VOLUMES = on_ladder(pareto_top(N_ITEMS, np.random.default_rng(1), c=5e4))
IN_FIRST, IN_SECOND = np.random.default_rng(2).random((2, N_ITEMS)) < [[0.5], [0.4]]


def text_of(rows, header="Keyword,Volume", name="q{} tea", volumes=VOLUMES, more=()):
    lines = (f"{name.format(at)},{volumes[at]:.0f}" for at in np.flatnonzero(rows))
    return "\n".join([header, *lines, *more])


def same_topic(*texts, **options):
    return estimate(list(map(io.StringIO, texts)), same_topic=True, **options)


@pytest.fixture(scope="module")
def result():
    return same_topic(text_of(IN_FIRST), text_of(IN_SECOND, name="Q{}  Tea", volumes=12 * VOLUMES))


def test_files_give_what_the_estimator_gives_for_their_table(result):
    model = RecaptureZipf().fit(np.transpose([IN_FIRST, IN_SECOND]) * VOLUMES[:, None])
    assert result.method == "RecaptureZipf"
    assert result.estimates[0].volume == pytest.approx(model.predict_volume())
    is_listed = IN_FIRST | IN_SECOND
    expected = {f"q{at} tea": VOLUMES[at] for at in np.flatnonzero(is_listed)}
    names = (" ".join(name.lower().split()) for name in result.data.keywords)
    assert dict(zip(names, result.data.volumes, strict=True)) == expected
    assert result.data.dropped == {"in an earlier list": np.sum(IN_FIRST & IN_SECOND)}


def test_each_band_has_what_each_list_holds_and_what_all_miss(result):
    facts = json.loads(json.dumps(result.to_dict()))
    overlap, whole = facts["overlap"], facts["estimates"][0]
    assert [each["factor"] for each in overlap["lists"]] == pytest.approx([1, 1 / 12])
    assert overlap["n_shared"] == np.sum(IN_FIRST & IN_SECOND)
    for band in overlap["bands"]:
        is_in = (band["min_volume"] <= VOLUMES) & (10 * band["min_volume"] > VOLUMES)
        assert band["count_by_list"] == [np.sum(is_in & rows) for rows in (IN_FIRST, IN_SECOND)]
        assert band["volume_by_list"] == [VOLUMES @ (is_in & r) for r in (IN_FIRST, IN_SECOND)]
        assert band["missed_count_low"] <= band["missed_count"] <= band["missed_count_high"]
        if band["min_volume"] == 1000:
            missed = np.sum(is_in & ~IN_FIRST & ~IN_SECOND)
            assert band["missed_count_low"] <= missed <= band["missed_count_high"]
    for name in ("count", "volume"):
        parts = (band[f"listed_{name}"] + band[f"missed_{name}"] for band in overlap["bands"])
        assert sum(parts) == pytest.approx(whole[name])


def test_the_text_and_the_page_show_the_lists_and_the_risk_of_likeness(result):
    page = result._repr_html_()
    for shown in (said(result), page):
        for phrase in ("In list 2", "In none", "multiplied by 0.0833", "miss the same items"):
            assert phrase in shown
        assert "without gaps" not in shown
    assert page.count('class="list1"') > 3
    assert result.to_dict()["population"] == "queries containing 'tea'"


def test_the_command_takes_both_options_and_escapes_the_files_names(tmp_path, capsys):
    files = [tmp_path / "<i>first.csv", tmp_path / "second.csv"]
    for file, rows in zip(files, (IN_FIRST, IN_SECOND), strict=True):
        file.write_text(text_of(rows))
    report = tmp_path / "page.html"
    options = ["--same-topic", "--scale", "12", "--shares", "0.5", "--report", str(report)]
    assert main(["estimate", *map(str, files), *options, "--format", "json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    listed = sum(band["listed_volume"] for band in facts["overlap"]["bands"])
    assert listed == 12 * VOLUMES @ (IN_FIRST | IN_SECOND)
    assert "List 1 is &lt;i&gt;first.csv" in report.read_text()
    assert main(["estimate", str(files[0]), "--coverage", "unknown", "--format", "json"]) == 0
    facts = json.loads(capsys.readouterr().out)
    assert facts["coverage"] == "unknown"
    assert "has gaps like" in facts["condition"]


def test_a_group_of_close_variants_is_found_by_any_of_its_spellings():
    lines = [f"{PLANNER},Top of page bid (low range),Top of page bid (high range)"]
    for at in np.flatnonzero(IN_FIRST):
        figures = f"{VOLUMES[at]:.0f},{1 + at / 100:.2f},{30 + at / 100:.2f}"
        lines += [f"q{at} tea,{figures}", f"other{at} tea,{figures}"]
    result = same_topic("\n".join(lines), text_of(IN_SECOND, name="other{} tea"))
    assert result.to_dict()["overlap"]["n_shared"] == np.sum(IN_FIRST & IN_SECOND)
    assert result.data.observed_volume == VOLUMES @ (IN_FIRST | IN_SECOND)


@pytest.mark.parametrize(
    ("volumes_agree", "merging", "is_matched"),
    [(True, "auto", True), (False, "auto", False), (True, False, False), (False, True, True)],
)
def test_the_same_words_are_one_item_where_the_volumes_bear_that_out(
    volumes_agree, merging, is_matched, rng
):
    is_turned = np.arange(N_ITEMS) % 3 == 0
    volumes = VOLUMES if volumes_agree else rng.permutation(VOLUMES)
    turned = text_of(IN_SECOND & is_turned, name="teas q{}", volumes=volumes).splitlines()[1:]
    second = text_of(IN_SECOND & ~is_turned, more=turned)
    result = same_topic(text_of(IN_FIRST), second, merge_variants=merging)
    shared = IN_FIRST & IN_SECOND & (is_matched | ~is_turned)
    assert result.to_dict()["overlap"]["n_shared"] == shared.sum()
    assert ("with the same words" in said(result)) == is_matched


def test_keywords_without_another_lists_seed_are_left_out_and_named(result):
    strangers = [f"coffee {at},880" for at in range(300)]
    found = same_topic(text_of(IN_FIRST), text_of(IN_SECOND, more=strangers))
    assert vars(found.estimates[0]) == pytest.approx(vars(result.estimates[0]))
    assert found.data.dropped["without the seed"] == 300
    assert "Keywords without 'tea' were left out" in said(found)
    assert "with a volume of 264,000" in said(found)


def test_a_doubtful_factor_is_named_beside_the_lists(result, rng):
    noisy = 12 * VOLUMES * rng.lognormal(0, 1, N_ITEMS)
    found = same_topic(text_of(IN_FIRST), text_of(IN_SECOND, volumes=noisy))
    assert "times higher or lower than listed" in said(found)
    assert "times higher or lower than listed" not in said(result)


def test_narrowing_that_drops_most_of_a_list_is_said_first():
    strangers = [f"coffee {at},880" for at in range(2000)]
    found = same_topic(text_of(IN_FIRST), text_of(IN_SECOND, more=strangers))
    assert f"only {IN_SECOND.sum()} of the {IN_SECOND.sum() + 2000:,} keywords" in found.warnings[0]
    assert "only for the queries that contain 'tea'" in said(found).partition("In the list")[0]


def test_two_topics_that_share_a_few_keywords_are_refused():
    both = [f"tea mug {at},{VOLUMES[at]:.0f}" for at in range(30)]
    teas, mugs = (text_of(VOLUMES, name=name, more=both) for name in ("q{} tea", "q{} mug"))
    with pytest.raises(ValueError, match="different topics.* only 30 of the 1,230 keywords"):
        same_topic(teas, mugs)
    assert len(estimate([io.StringIO(teas), io.StringIO(mugs)], by="file").groups) == 2


def test_nine_files_are_refused_before_any_is_read():
    streams = [io.StringIO(text_of(IN_FIRST)) for _ in range(9)]
    with pytest.raises(ValueError, match="from 2 to 8 lists of a topic, got 9"):
        estimate(streams, same_topic=True)
    assert not any(stream.tell() for stream in streams)


@pytest.mark.parametrize(
    ("header", "name", "is_warned"),
    [("Keyword,Position,Volume", "q{},3", True), ("Keyword,Volume", "q{} tea", False)],
)
def test_an_unknown_coverage_is_said_not_to_suit_a_sites_rankings(header, name, is_warned):
    result = estimate(io.StringIO(text_of(IN_FIRST, header, name)), coverage="unknown")
    assert ("does not suit" in said(result)) == is_warned
    assert ("too low for a topic" in said(result).partition("In the list")[0]) == is_warned


def test_a_sites_table_and_two_lists_from_one_tool_get_warnings():
    site = text_of(IN_FIRST, "Top queries,Impressions")
    result = same_topic(site, text_of(IN_SECOND))
    assert "site's queries, which are not a sample" in said(result)
    assert "The estimate is of that site" not in said(result)
    assert result.origin == "query-log"
    result = same_topic(text_of(IN_FIRST, PLANNER), text_of(IN_SECOND, PLANNER))
    assert "2 of the lists are from Keyword Planner" in said(result)
    assert "likely too low" not in said(result)


@pytest.mark.parametrize(
    ("second", "options", "cause"),
    [
        (None, {}, "needs two files or more"),
        (text_of(IN_SECOND, name="other{} tea"), {}, "Too few shared items"),
        (text_of(IN_SECOND, name="q{} coffee"), {}, "seem to be of different topics"),
        ("Volume\n" + "\n".join(map(str, VOLUMES)), {}, "It has no keywords"),
        (text_of(IN_SECOND, "Фраза,Число запросов"), {}, "Its counts are nested"),
        (text_of(IN_SECOND), {"coverage": 0.5}, "coverage option cannot be combined"),
        (text_of(IN_SECOND), {"periods": 2}, "periods option cannot be combined"),
        (text_of(IN_SECOND), {"by": "file"}, "by option cannot be combined"),
        (text_of(IN_SECOND), {"method": "nls"}, "method option cannot be combined"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_what_cannot_be_matched_is_refused(second, options, cause):
    with pytest.raises(ValueError, match=cause):
        same_topic(*filter(None, [text_of(IN_FIRST), second]), **options)


@pytest.mark.parametrize(
    ("first", "second", "by", "is_named"),
    [
        ("q{} tea", "other{} tea", None, True),
        ("q{}", "q{}", None, True),
        ("q{}", "q{}", "file", True),
        ("q{} tea", "other{} coffee", None, False),
    ],
)
def test_joined_files_are_never_matched_but_name_the_option(first, second, by, is_named):
    texts = text_of(IN_FIRST, name=first), text_of(IN_SECOND, name=second)
    result = estimate(list(map(io.StringIO, texts)), by=by)
    assert result.method == "AdaptiveZipf"
    assert said(result).count("same_topic=True") == is_named


@pytest.mark.parametrize(
    ("header", "name", "suggests"),
    [
        (PLANNER, "q{} tea", True),
        ("Keyword,SEO Difficulty,Paid Difficulty,Volume", "q{} tea,3,4", True),
        ("Modifier Type,Suggestion,Keyword,Search Volume", "how,q{} tea,tea", True),
        ("Keyword,SEO Difficulty,Volume", "q{} tea,3", False),
        ("Keyword,Volume", "q{} tea", False),
    ],
)
def test_suggestions_keep_their_figures_and_are_first_said_to_be_too_low(header, name, suggests):
    text = text_of(IN_FIRST, header, name)
    result = estimate(io.StringIO(text))
    assert result.estimates == estimate(VOLUMES[IN_FIRST]).estimates
    assert ("likely too low" in said(result).partition("In the list")[0]) == suggests
    if suggests:
        assert "same_topic=True" in result.warnings[0]
        assert "coverage='unknown'" in result.warnings[0]
        assert "likely too low" not in said(estimate(io.StringIO(text), coverage="unknown"))


@pytest.mark.parametrize(
    ("header", "origin"),
    [
        ("query,count", "query-counts"),
        ("keyword,frequency", "query-counts"),
        ("query,searches", "query-log"),
        ("search term,search count", "query-log"),
        ("query,clicks", "other"),
        ("query,pageviews", "other"),
        ("word,count", "other"),
    ],
)
def test_the_columns_name_says_what_one_count_is(header, origin):
    counts = 997 // np.arange(1, 200)
    assert read_volumes(io.StringIO(text_of(counts, header, volumes=counts))).origin == origin


def test_counts_of_an_untold_kind_allow_for_both_and_name_the_option(rng):
    top = search_log(rng)[:300]
    text = text_of(top, "query,count", volumes=top)
    untold = estimate(io.StringIO(text))
    clicks, searches = (
        estimate(io.StringIO(text), origin=origin).estimates[0] for origin in ("other", "query-log")
    )
    row = untold.estimates[0]
    assert row.count_low < clicks.count < row.count < searches.count < row.count_high
    assert "set the origin option to 'query-log' for searches" in said(untold)
    assert untold.unit == "units of the input"
