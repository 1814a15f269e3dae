"""The value of a topic: the sum of volume times price, listed or not."""

import csv
import io

import numpy as np
import pandas as pd
import pytest

from tests.builders.files import LONG, LONG_SUM, table
from tests.builders.volumes import decade_codes, on_ladder, pareto_top
from tests.common import said
from zipfvol import estimate, read_volumes
from zipfvol._cli.main import main

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

VOLUMES = on_ladder(pareto_top(1000, np.random.default_rng(0)))
PRICES = np.random.default_rng(1).lognormal(0, 1, 1000).round(2)


def export(prices=PRICES, volumes=VOLUMES, **columns):
    names = [f"tea k{n}" for n in range(len(volumes))]
    return pd.DataFrame({"Keyword": names, "Volume": volumes, "CPC": prices, **columns})


def rows(frame, **options):
    return estimate(frame, price="CPC", merge_variants=False, **options).estimates


@pytest.mark.parametrize("method", ["adaptive", "nls"])
def test_one_price_for_all_gives_that_many_times_the_volume(method):
    for row in rows(export(2.5, pareto_top(500, np.random.default_rng(0))), method=method):
        assert (row.value, row.listed_value) == pytest.approx(
            (2.5 * row.volume, 2.5 * row.listed_volume)
        )
        assert row.value_low <= 2.5 * row.volume_low + 1e-6
        assert row.value_high >= 2.5 * row.volume_high - 1e-6


def test_unlisted_searches_get_the_price_of_the_lower_half_and_its_doubt():
    is_low = np.median(VOLUMES) >= VOLUMES
    price = np.average(PRICES[is_low], weights=VOLUMES[is_low])
    (row,) = rows(export(), thresholds=[10], total_volume=10 * VOLUMES.sum())
    assert row.listed_value == pytest.approx(VOLUMES @ PRICES)
    assert row.value == pytest.approx(row.listed_value + (row.volume - VOLUMES.sum()) * price)
    (of_all,) = rows(export(), thresholds=[1], total_volume=10 * VOLUMES.sum())
    assert of_all.volume_low == of_all.volume_high
    assert 2 * of_all.value_low < of_all.value < of_all.value_high / 2


def test_the_interval_holds_where_prices_drift_with_volume(rng):
    held = []
    for _ in range(30):
        volumes = on_ladder(pareto_top(8000, rng))
        prices = rng.lognormal(0, 1, 8000) * volumes ** rng.normal(0, 0.25)
        (row,) = rows(export(prices, volumes)[:300], thresholds=[170])
        held.append(row.value_low <= prices @ (volumes * (volumes >= 170)) <= row.value_high)
    assert np.mean(held) >= 0.85


def test_the_value_follows_the_scale_and_not_the_order_of_the_rows():
    (plain,), (yearly,) = (
        rows(export(), thresholds=[5]),
        rows(export()[::-1], thresholds=[60], scale=12),
    )
    for name in ("value", "value_low", "value_high", "listed_value"):
        assert getattr(yearly, name) == pytest.approx(12 * getattr(plain, name))


def test_codes_for_ranges_are_priced_at_what_they_stand_for():
    row = rows(
        export(2.0, decade_codes(pareto_top(3000, np.random.default_rng(0), c=1e7, beta=1.3)))
    )[0]
    assert row.value == pytest.approx(2 * row.volume)


def test_zero_is_a_price_and_a_blank_is_unknown():
    is_odd = np.arange(1000) % 2 == 1
    zeros, blanks = (estimate(export(np.where(is_odd, x, 3.0)), price="CPC") for x in (0, np.nan))
    of_zeros, of_blanks = zeros.estimates[0], blanks.estimates[0]
    assert of_zeros.listed_value == of_blanks.listed_value == 3 * VOLUMES[~is_odd].sum()
    assert of_zeros.value == pytest.approx(1.5 * of_zeros.volume, rel=0.05)
    assert of_blanks.value == pytest.approx(3 * of_blanks.volume)
    assert of_blanks.value_low == pytest.approx(of_zeros.value_low, rel=0.03)
    assert "Every listed query has a price" in said(zeros)
    assert "500 listed queries have no price" in said(blanks)
    assert any("much of the value is assumed" in each for each in blanks.warnings)


def test_the_value_never_rises_with_the_threshold_and_allows_for_rounding():
    prices = np.where(VOLUMES > 5000, np.resize([9, np.nan], 1000), 0)
    found = rows(export(prices))
    assert np.all(np.diff([row.value for row in found]) <= 0)
    assert found[4].value_low < 0.99 * found[4].value < 0.98 * found[4].value_high


def test_a_cell_that_is_no_amount_counts_as_a_blank():
    prices = ["#DIV/0!", "about 5", "-1", *["$2.00"] * 997]
    result = estimate(export(prices), price="CPC")
    assert result.estimates[0].listed_value == 2 * VOLUMES[3:].sum()
    assert (result.to_dict()["price"]["n_blank"], result.to_dict()["price"]["currency"]) == (3, "$")


def test_a_lower_half_that_nobody_bids_on_leaves_room_above():
    row = rows(export(1.0 * (VOLUMES > 5000)))[0]
    assert row.value == pytest.approx(row.listed_value)
    assert row.value_high > row.value + 1000
    assert rows(export(0.0))[0].bounded("value") == (0, 0, 0)


@pytest.mark.parametrize(
    ("header", "cell", "price", "currency"),
    [
        ("CPC", "1.25", 1.25, None),
        ("CPC (USD)", "1.25", 1.25, "USD"),
        ("CPC (€)", '"1,25"', 1.25, "€"),
        ("CPC", '"1.234,50 €"', 1234.5, "€"),
        ("CPC", '"₹1,234.50"', 1234.5, "₹"),
        ("CPC", '"R$ 0,05"', 0.05, "R$"),
        ("CPC", "$.50", 0.5, "$"),
        ("CPC", "Rs. 50", 50, "Rs"),
        ("CPC", "S/ 2.50", 2.5, "S/"),
        ("CPC", '"1 234,50 руб."', 1234.5, "руб"),
        ("CPC", "CHF 2.50", 2.5, "CHF"),
        ("CPC (CAD)", "$2", 2, "CAD"),
        ("CPC,Currency", '"0,05",EUR', 0.05, "EUR"),
        ("CPC (micros)", "1250000", 1.25, None),
    ],
)
def test_prices_are_read_with_their_marks_and_currency(header, cell, price, currency):
    content = table(f"Keyword,Volume,{header}", f"{{k}},{{v}},{cell}", rows=LONG)
    result = estimate(io.StringIO(content), price="cpc")
    assert result.estimates[0].listed_value == pytest.approx(price * LONG_SUM)
    assert result.to_dict()["price"]["currency"] == currency


BIDS = table(
    "Keyword,Volume,Top of page bid (low range),Top of page bid (high range)",
    "{k},{v},1.00,4.00",
    rows=LONG,
)


def test_the_named_one_of_planners_bids_is_used_and_the_other_is_shown():
    result = estimate(io.StringIO(BIDS), price="Top of page bid (high range)")
    assert result.estimates[0].listed_value == 4 * LONG_SUM
    assert f"(low range)', the listed value is {LONG_SUM:,}" in said(result)


def test_the_rows_of_one_item_weigh_by_their_volumes_in_the_whole_and_in_its_groups():
    lines = table("Search term,Device,Impressions,CPC", "{k},mobile,{v},1", rows=LONG)
    content = lines + "tea 1,desktop,10000,3\ntea 1,tablet,7,\n"
    result = estimate(io.StringIO(content), price="CPC", by="Device")
    assert result.estimates[0].listed_value == pytest.approx(LONG_SUM + 30_000 + 7 * 1.2)
    by_name = {group.name: group.estimates[0].listed_value for group in result.groups}
    assert by_name == {"mobile": LONG_SUM, "desktop": 30_000, "tablet": 0}


def test_each_group_has_its_own_price_and_the_groups_add_up(rng):
    groups = rng.choice(["cheap", "dear", "rare"], 1000, p=[0.6, 0.39, 0.01])
    frame = export(np.where(groups == "dear", 10.0, 1.0), Group=groups)
    result = estimate(frame, price="CPC", by="Group", thresholds=[1, 1000])
    for at, whole in enumerate(result.estimates):
        own = {group.name: group.estimates[at] for group in result.groups}
        assert sum(row.value for row in own.values()) == pytest.approx(whole.value)
        assert own["dear"].value == pytest.approx(10 * own["dear"].volume, rel=0.1)
        assert own["cheap"].value == pytest.approx(own["cheap"].volume, rel=0.1)
        assert all(row.value_low <= row.value <= row.value_high for row in own.values())


def test_a_group_with_one_price_leans_on_the_others():
    groups = np.where(np.arange(1000) == 990, "lone", "rest")
    result = estimate(export(2.0 * (groups == "rest"), Group=groups), price="CPC", by="Group")
    row = result.groups[1].estimates[0]
    assert 1 < row.value / (row.volume - row.listed_volume) < 2


def test_files_side_by_side_add_up_and_lists_of_one_topic_take_the_firsts_prices():
    other = export(5.0).assign(Keyword=lambda frame: frame["Keyword"] + "x")
    result = estimate([export(2.0), other], price="CPC", by="file")
    values = sorted(group.estimates[0].value / group.estimates[0].volume for group in result.groups)
    assert values == pytest.approx([2, 5])
    assert result.estimates[0].value == pytest.approx(3.5 * result.estimates[0].volume)
    first, second = (export(2.0).sample(700, random_state=seed) for seed in (0, 1))
    result = estimate([first, second.drop(columns="CPC")], price="CPC", same_topic=True)
    assert result.estimates[0].listed_value == 2 * first["Volume"].sum()
    assert result.estimates[0].value == pytest.approx(2 * result.estimates[0].volume)


def test_a_filter_can_pick_one_of_several_currencies():
    frame = export(Currency=["EUR", "GBP"] * 500)
    with pytest.raises(ValueError, match="several currencies, 'EUR', 'GBP', and are never"):
        rows(frame)
    with pytest.raises(ValueError, match="several currencies"):
        rows([frame[::2], frame[1::2]], by="file")
    result = estimate(frame, price="CPC", where={"Currency": "GBP"}, scale=12)
    assert " GBP a year" in said(result)


def test_the_value_leads_the_text_and_the_report_and_ends_the_csv(tmp_path, capsys):
    export(Group=["a", "b"] * 500).to_csv(path := tmp_path / "tea.csv", index=False)
    command = ["estimate", str(path), "--price", "CPC"]
    main([*command, "--report", str(page := tmp_path / "page.html")])
    for text in capsys.readouterr().out, page.read_text(encoding="utf-8").partition("<body>")[2]:
        assert text.index("Value") < text.index("In the list")
        assert "cost of buying a click for every search" in text
        assert "value of rarer queries is an assumption" in said(text)
    main([*command, "--thresholds", "1000"])
    assert "assumption" not in capsys.readouterr().out
    for options in [], ["--by", "Group"], ["--shares", "0.8"]:
        headers = []
        for arguments in command[:2], command:
            main([*arguments, *options, "--format", "csv"])
            headers.append(next(csv.reader(io.StringIO(capsys.readouterr().out))))
        assert headers[1] == [*headers[0], "value", "value_low", "value_high", "listed_value"]


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        (export(), {"price": "Bid"}, "no price column 'Bid'"),
        (export(), {"price": "Volume"}, "both the price and the volume"),
        (export(), {"price": "Keyword"}, "No item has a price in 'Keyword'"),
        (
            export(
                np.where(VOLUMES > 999, np.nan, 1), G=np.where(VOLUMES > 999, ["a", "b"] * 500, "")
            ),
            {"by": "G"},
            "No item with a label has a price",
        ),
        (export(np.nan), {}, "No item has a price in 'CPC'"),
        (export("15%"), {}, "No item has a price in 'CPC'"),
        (export("1.234"), {}, "prices in 'CPC' are ambiguous.*decimal"),
        (export().rename(columns={"CPC": "CPC (USD)"}), {"price": "CPC (EUR)"}, "no price column"),
        (export(), {"tally": "Keyword"}, "no price of a click"),
        (export(), {"periods": 12}, "cannot be combined with the price option"),
        (read_volumes(export()), {}, "needs a file or a data frame"),
        (pd.read_csv(io.StringIO(BIDS)), {"price": "Top of page bid"}, "Name one of them in full"),
    ],
)
def test_unusable_prices_are_refused(source, options, cause):
    with pytest.raises(ValueError, match=cause):
        estimate(source, **{"price": "CPC"} | options)
