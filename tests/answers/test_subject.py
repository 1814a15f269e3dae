"""What an answer says that it is about."""

import io

import numpy as np
import pandas as pd
import pytest

from tests.builders.volumes import on_ladder, pareto_top
from tests.common import said
from zipfvol import AdaptiveZipf, estimate, read_volumes

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

VOLUMES = on_ladder(pareto_top(800, np.random.default_rng(0)))
COUNTS = np.rint(pareto_top(200, np.random.default_rng(1), c=9000))


def keywords(pattern="k{}", volumes=VOLUMES, first=0, **more):
    names = [pattern.format(first + n) for n in range(len(volumes))]
    return pd.DataFrame({"Keyword": names, "Volume": volumes, **more})


@pytest.mark.parametrize(
    ("pattern", "population"),
    [
        ("Drupal k{}", "queries containing 'drupal'"),
        ("k{} payday loans", "queries containing 'payday loans'"),
        ("tea k{} green", "queries containing 'tea' and 'green'"),
        ("カードローン k{}", "queries containing 'カードローン'"),
        ("k{0} for x{0}", "queries like these"),
    ],
)
def test_the_headline_names_the_seed_and_the_condition(pattern, population):
    text = said(estimate(keywords(pattern)))
    assert text.startswith(f"Q{population[1:]} Counting")
    assert "most-searched queries without gaps" in text


def test_a_word_is_no_seed_if_many_lack_it_or_hold_it_by_chance():
    for other in ("email{}", "k{}"):
        mixed = pd.concat([keywords("ai k{}")[::2], keywords(other)[1::2]])
        assert said(estimate(mixed)).startswith("Queries like these")


def test_only_a_short_list_with_no_seed_is_warned_of():
    def is_warned_of(table):
        return any("picked by hand" in warning for warning in estimate(table).warnings)

    assert is_warned_of(keywords()[:130])
    assert not is_warned_of(keywords())
    assert not is_warned_of(keywords("drupal k{}")[:130])


def test_rankings_are_never_called_a_topic(tmp_path):
    result = estimate(keywords("shoes k{}", Position=np.arange(800) % 90 + 1))
    assert said(result).startswith("The keywords that this site ranks for")
    assert str(result).count("topic") == str(result).count("not one topic") + 1  # other topics'
    result.save_report(tmp_path / "page.html")
    assert "this topic" not in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_seed_stays_text_in_the_report(tmp_path):
    estimate(keywords("<script>\x1b k{}")).save_report(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "containing" in page
    assert "<script>" not in page
    assert "\x1b" not in page


def wordstat(header="", rest="окна k{}"):
    rows = (f"{rest.format(n)}\t{count:.0f}" for n, count in enumerate(COUNTS[1:]))
    return io.StringIO("\n".join([*filter(None, [header]), "окно\t48000", *rows]))


@pytest.mark.parametrize("header", ["", "Формулировка\tЧисло запросов"])
def test_nested_counts_come_to_their_first_row(header):
    result = estimate(wordstat(header))
    assert said(result).startswith("Queries containing 'окно'")
    assert "at least 1 Total volume 48,000" in said(result)
    assert max(max(row.volume_high, row.count_high) for row in result.estimates) == 48_000
    assert AdaptiveZipf().fit(read_volumes(wordstat(header))).predict_volume() == 48_000


@pytest.mark.parametrize("options", [{"shares": [0.8]}, {"periods": 12}, {"sample_share": 0.1}])
def test_nested_counts_are_neither_divided_nor_extended(options):
    with pytest.raises(ValueError, match="needs counts that add up"):
        estimate(wordstat(), **options)


def test_nested_counts_of_several_seeds_have_no_total():
    result = estimate(wordstat("Формулировка\tЧисло запросов", "двери k{}"))
    assert "Total volume at least 48,000" in said(result)
    assert not any("already the topic's total" in warning for warning in result.warnings)
    assert "nested" not in str(estimate(wordstat(rest="двери k{}")))


def test_one_topic_seen_twice_is_not_added_up(tmp_path):
    tables = {
        "old.csv": keywords(volumes=VOLUMES[100:], first=100),
        "new.csv": keywords(),
        "other.csv": keywords("x{}", VOLUMES[300:]),
    }
    for name, table in tables.items():
        table.to_csv(tmp_path / name, index=False)
    paths = [tmp_path / name for name in tables]
    result = estimate(paths, by="file")
    volumes = {group.name: group.estimates[0].volume for group in result.groups}
    expected = max(volumes["old.csv"], volumes["new.csv"]) + volumes["other.csv"]
    assert result.estimates[0].volume == pytest.approx(expected)
    assert "one topic seen twice" in result.warnings[0]

    joined = read_volumes(paths[:2])
    assert joined.observed_volume == VOLUMES.sum()
    assert "one topic seen twice" in joined.warnings[0]
    assert read_volumes(paths[1:]).warnings == ()
