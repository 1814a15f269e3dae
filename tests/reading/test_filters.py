"""The part of a list that include, exclude and where choose."""

import io
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

from tests.builders.files import LONG, read, search_console, table, zipped
from tests.builders.volumes import on_ladder, pareto_top, site
from tests.common import said
from zipfvol import AdaptiveZipf, ZipfWarning, estimate, read_volumes
from zipfvol._cli.main import main
from zipfvol._reading.data import clues_of

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")


def kept(keywords, **options):
    return list(read(table(rows=[(each, 70) for each in keywords]), **options).keywords)


def export(volumes, is_brand, **columns):
    names = [f"{'acme ' * bool(brand)}tea k{n}" for n, brand in enumerate(is_brand)]
    return pd.DataFrame({"Keyword": names, "Volume": volumes, **columns})


@pytest.mark.parametrize(
    ("phrase", "matching", "others"),
    [
        ("acme", ["acme", "ACME tea", "acme's", "acme-tea", "/acme_tea"], ["acmeist", "acme2"]),
        ("café", ["cafe noir", "CAFÉ", "cafe\u0301 au lait"], ["cafés", "decafé"]),
        ("Strasse", ["große Straße"], ["straßen"]),
        ("lodz", ["Łódź hotel"], ["lodzi"]),
        ("green tea", ["green  tea", "green-tea bags"], ["tea green", "green teas", "greentea"]),
        ("c++", ["learn c++", "c++11"], ["learn c", "c#", "abc++"]),
        (".*", ["a .* b"], ["anything"]),
        ("o'neil", ["O’Neil tea"], ["oneil"]),
        ("緑茶", ["おいしい緑茶の店"], ["紅茶"]),
        ("iphone", ["iPhoneケース", "ｉｐｈｏｎｅ 15"], ["iphones"]),
        ("かき", ["かきフライ"], ["かぎ"]),
        ("ชา", ["ชาเขียว"], ["กาแฟ"]),
        ("कम", ["कम दाम"], ["कमी", "कमल"]),
        ("мой", ["МОЙ чай"], ["мои чаи"]),
    ],
)
def test_a_phrase_matches_whole_words_as_plain_text(phrase, matching, others):
    assert kept(matching + others, include=phrase) == matching
    assert kept(matching + others, exclude=[phrase]) == others


def test_any_include_is_enough_and_exclude_wins_also_in_a_long_list():
    words = np.random.default_rng(0).choice(["green", "black", "acme", "été"], (45_000, 2))
    keywords = [f"{first} {second} k{n}" for n, (first, second) in enumerate(words)]
    expected = [k for k in keywords if ("green" in k or "été" in k) and "acme" not in k]
    assert kept(keywords, include=["green", "ete"], exclude="acme") == expected


ROWS = """Keyword,Volume,Intent,Country,KD
a,90,"Commercial, Informational",us,30.0
b,70,informational,ie,30
c,50,Non-commercial,us,0.30000000000000004
d,40,Transactional|Commercial,ie,5
e,30,,us,"0,5"
"""


@pytest.mark.parametrize(
    ("where", "keywords"),
    [
        ({"Intent": "commercial"}, "ad"),
        ({"Intent": "Commercial, Informational"}, "a"),
        ({"Intent": ["Commercial", "Informational"]}, "abd"),
        ({"Intent": "Commercial", "intent": "Informational"}, "abd"),
        ({"Intent": ["Commercial", "Informational"], "Country": "IE"}, "bd"),
        ({"Intent": ""}, "e"),
        ({"KD": 30}, "ab"),
        ({5: [0.3, "5"]}, "cd"),
    ],
)
def test_where_keeps_any_of_a_columns_labels_in_all_the_columns(where, keywords):
    assert "".join(read(ROWS, where=where, volume_column="Volume").keywords) == keywords


def test_rows_are_chosen_before_an_items_rows_are_added_up():
    rows = "Query,Device,Clicks\ntea,mobile,5\ntea,desktop,70\nchai,mobile,9\ntea,mobile,2\n"
    log = "query,device\n" + "tea,mobile\n" * 7 + "tea,desktop\n" * 70 + "chai,mobile\n" * 9
    lazy = pl.read_csv(io.StringIO(log)).lazy()
    options = {"where": {"Device": "mobile"}}
    for data in (
        read(rows, **options),
        read(log, tally="query", **options),
        read_volumes(lazy, tally="query", **options),
    ):
        assert dict(zip(data.keywords, data.volumes, strict=True)) == {"tea": 7, "chai": 9}
    assert AdaptiveZipf().fit(data).predict_volume_interval() == (16, 16)


def test_the_part_keeps_the_rounding_the_source_and_the_factor_of_the_whole():
    volumes = np.r_[on_ladder(pareto_top(900, np.random.default_rng(0))), [1000] * 9, 5e6, 110000]
    frame = export(volumes, np.arange(len(volumes)) >= 900).rename(columns={"Volume": "Figure"})
    frame.loc[900:902, "Figure"] = [10, 20, 30]
    options = {"volume_column": "Figure", "include": "acme"}
    data = pickle.loads(pickle.dumps(read_volumes(frame, **options)))
    assert (data.origin, data.unit) == ("keyword-tool", "searches a month")
    assert AdaptiveZipf().fit(data).scheme_ == "google"
    scaled = read_volumes(frame, known={"tea k0": 2 * volumes[0]}, **options)
    assert scaled.volumes.tolist() == (2 * data.volumes).tolist()


def test_the_part_keeps_the_cut_by_clicks_and_the_row_limit(rng):
    clicks, impressions = site(rng)[:1000].T
    frame = export(impressions, rng.random(1000) < 0.3, Clicks=clicks, CTR=0.1, Position=3.0)
    frame = frame.rename(columns={"Keyword": "Top queries", "Volume": "Impressions"})
    whole, part = (clues_of(read_volumes(frame, exclude=each)) for each in (None, "acme"))
    assert part.is_at_row_limit
    assert (part.click_cut, part.click_rate) == (whole.click_cut, whole.click_rate)
    assert part.click_cut is not None


def test_a_stated_total_is_not_the_parts_but_limits_it():
    download = search_console()
    download["1.csv"] = download["1.csv"].replace("500000", "20000")
    result = estimate(io.BytesIO(zipped(download)), exclude=["1", "2"])
    assert (result.total_volume, result.data.total_volume) == (None, None)
    row = result.estimates[0]
    assert row.listed_volume < row.volume_low < row.volume_high
    assert row.volume_high == pytest.approx(420_000 - LONG[0][1] - LONG[1][1])
    assert "total of 420,000 is that of all its rows" in said(result)


def test_a_part_that_really_has_few_small_items_is_not_taken_for_a_list_that_thins_out(rng):
    volumes = np.rint(pareto_top(40_000, rng, c=1e6))
    is_brand = rng.random(len(volumes)) < 1 / (1 + np.exp(4 - 2 * np.log(volumes / volumes[3000])))
    top = export(volumes, is_brand)[:3000]
    filtered = estimate(top, include="acme", thresholds=[volumes[-1]])
    by_hand = estimate(top[is_brand[:3000]], thresholds=[volumes[-1]])
    assert filtered.estimates[0].count == pytest.approx(is_brand.sum(), rel=0.35)
    assert by_hand.estimates[0].count > 1.5 * is_brand.sum()
    assert any("may run out" in each for each in filtered.warnings)


def test_a_random_part_gets_about_the_figures_of_its_rows_alone_and_no_warning(rng):
    is_brand = rng.random(2000) < 0.3
    frame = export(on_ladder(pareto_top(2000, rng)), is_brand)
    filtered, by_hand = estimate(frame, exclude="acme"), estimate(frame[~is_brand])
    assert filtered.warnings == by_hand.warnings
    assert filtered.estimates[0].volume == pytest.approx(by_hand.estimates[0].volume, rel=0.1)
    fitted = AdaptiveZipf().fit(read_volumes(frame, exclude="acme"))
    assert fitted.predict_volume() == filtered.estimates[0].volume


def test_where_warns_if_the_labels_give_out(rng):
    volumes = on_ladder(pareto_top(2000, rng))
    labels = np.where(volumes > 1000, rng.choice(["buy", "learn"], 2000), "")
    with pytest.warns(ZipfWarning, match="Below a volume of 1,300, 100% of the rows are blank"):
        read_volumes(export(volumes, volumes * 0, Intent=labels), where={"Intent": "buy"})


@pytest.mark.parametrize(
    "command", ["estimate", pytest.param("compare", marks=pytest.mark.slow), "diagnose"]
)
def test_each_command_names_the_filter_and_what_it_removed(command, rng, tmp_path, capsys):
    volumes, is_brand = on_ladder(pareto_top(600, rng)), rng.random(600) < 0.2
    intents = rng.choice(["a=b", "c", "d"], 600)
    export(volumes, is_brand, Intent=intents).to_csv(path := tmp_path / "tea.csv", index=False)
    flags = ["--exclude", "acme", "--where", "Intent=a=b", "--where", "Intent=c"]
    is_removed = is_brand | (intents == "d")
    assert main([command, str(path), *flags]) == 0
    assert (
        "rows without 'acme', and where Intent is 'a=b' or 'c'. It removed "
        f"{is_removed.sum()} rows, and with them {volumes[is_removed].sum():,.0f} searches a month."
    ) in said(capsys.readouterr().out)
    main([command, str(path), *flags, "--format", "json"])
    assert json.loads(capsys.readouterr().out)["input"]["filter"] == {
        "include": [],
        "exclude": ["acme"],
        "where": {"Intent": ["a=b", "c"]},
        "removed_rows": is_removed.sum(),
        "removed_volume": volumes[is_removed].sum(),
    }


@pytest.mark.parametrize("options", [{}, {"by": "file"}, {"same_topic": True}])
def test_several_files_are_each_filtered(options, rng):
    frame = export(on_ladder(pareto_top(900, rng)), rng.random(900) < 0.2)
    files = [frame.sample(600, random_state=seed) for seed in (0, 1)]
    result = estimate(files, exclude="acme", **options)
    assert not any("acme" in each for each in result.data.keywords)
    n_removed = sum(each["Keyword"].str.contains("acme").sum() for each in files)
    assert result.to_dict()["input"]["filter"]["removed_rows"] == n_removed
    assert "without 'acme'" in result.to_dict()["population"]


def test_a_file_may_lose_all_its_rows_if_another_keeps_some():
    files = [io.StringIO(table(rows=rows)) for rows in (LONG, [("acme", 900)])]
    assert read_volumes(files, exclude="acme").n_items == len(LONG)


def test_a_filter_that_removes_nothing_changes_no_figure():
    plain, filtered = (
        estimate(io.BytesIO(zipped(search_console())), exclude=each) for each in (None, "acme")
    )
    assert (filtered.estimates, filtered.total_volume) == (plain.estimates, 900_000)
    assert "No keyword has 'acme'" in filtered.warnings[0]


def test_leaving_out_a_few_small_items_is_no_sign_that_the_rest_run_out(rng):
    frame = export(on_ladder(pareto_top(2000, rng)), np.arange(2000) % 1980 > 1950)
    assert estimate(frame, exclude="acme").warnings == ()


def test_what_matches_nothing_gets_a_warning():
    data = read(ROWS, volume_column=2, exclude=["a", "zz"], where={"Country": ["us", "usa"]})
    of_word, of_value = data.warnings[:2]
    assert "No keyword has 'zz'" in of_word
    assert "No row has 'usa' in the column 'Country'" in of_value
    assert of_value.endswith("Its values are 'ie', 'us'.")


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (table(rows=LONG), {"include": "chai"}, "leaves nothing, as there are no rows with 'chai'"),
        (table(rows=LONG), {"include": ["1", "2"]}, "leaves too little: 2 of the 40 items"),
        (table(rows=LONG), {"exclude": " "}, "must be a word or a phrase, got ' '"),
        (table(rows=LONG), {"where": "Intent=a"}, "must map columns to values"),
        (table(rows=LONG), {"where": {"Intent": []}}, "no value for the column 'Intent'"),
        (table(rows=LONG), {"where": {"Intent": "a"}}, "no filter column 'Intent'"),
        ("\n".join(str(v) for _, v in LONG), {"exclude": "a"}, "has no keywords"),
        (table("Формулировка,Число запросов", rows=LONG), {"exclude": "1"}, "counts are nested"),
    ],
)
def test_an_unusable_filter_is_refused(content, options, cause):
    with pytest.raises(ValueError, match=cause):
        estimate(io.StringIO(content), **options)
