"""Where a refusal offers an option, following it gives the right reading or a warning."""

import ast
import json
import re
from pathlib import Path

import pytest

import zipfvol
from tests.builders.files import LONG, LONG_SUM, read, table
from zipfvol._notices import Notice
from zipfvol._reading import limits

pytestmark = pytest.mark.filterwarnings("ignore::zipfvol.ZipfWarning")

WARNED = None
LOG = "".join(f"u{n}\t{260101100000 + 7 * n}\ttea {n % 9}\n" for n in range(40))
PAIRS = "".join(f"{n}\t{v}\n" for n, (_, v) in enumerate(LONG))
# A file, and for each option that its refusal names: a value, and the items and volume it gives.
REMEDIES = {
    "two volumes": (
        table("Keyword,US,UK", "{k},{v},9", rows=LONG),
        {"volume_column": ("US", (40, LONG_SUM))},
    ),
    "two of one name": (
        table("Keyword,Volume,,Keyword,Volume", "x,9,,{k},{v}", rows=LONG),
        {"volume_column": (5, (40, LONG_SUM))},
    ),
    "two fields": (
        json.dumps({"a": [{"t": k, "x": v, "y": 9} for k, v in LONG]}),
        {"volume_column": ("x", (40, LONG_SUM))},
    ),
    "months": (
        table("Name,2026-01,2026-02", "{k},{v},9", rows=LONG),
        {"volume_column": ("2026-01", (40, LONG_SUM))},
    ),
    "nested counts": (
        table("Фраза,Базовая частота,Частота !", "{k},{v},9", rows=LONG),
        {"volume_column": (2, WARNED)},
    ),
    "log": (LOG, {"volume_column": (2, WARNED), "tally": (3, (9, 40))}),
    "scores": (
        table("Query,Popularity", rows=[(k, 100 - 2 * n) for n, (k, _) in enumerate(LONG)]),
        {"volume_column": (2, WARNED)},
    ),
    "traffic": (
        table("Name,Traffic", rows=LONG * 2),
        {"volume_column": (2, (40, LONG_SUM)), "tally": (1, (40, 80))},
    ),
    "access log": (
        "".join(f'h{n % 9} - - [05/Mar/2026:00:00:00 +0000] "GET /" 200 5\n' for n in range(40)),
        {"tally": ("host", (9, 40))},
    ),
    "ranks and volumes": (
        PAIRS,
        {
            "volume_column": (2, (40, LONG_SUM)),
            "count_column": (1, (780, sum(n * v for n, (_, v) in enumerate(LONG)))),
        },
    ),
    "lines": ("tea\nchai\ntea\n", {"tally": (1, (2, 3))}),
    "lines with a number": ("query\n" + "tea\n" * 9 + "1984\n", {"tally": ("query", (2, 10))}),
    "comma pairs": (
        "10,5\n20,25\n",
        {"decimal": (",", (2, 30.75)), "count_column": (2, (30, 550))},
    ),
    "marks": (table(rows=[("a", "1.234"), ("b", "5.678")]), {"decimal": (",", (2, 6912))}),
    "too long": ("query\n" + "tea\nchai\n" * 100, {"tally": (1, (2, 200))}),
}


def refusal_of(content):
    with pytest.raises(ValueError, match="stream: ") as refusal:
        read(content)
    return str(refusal.value)


@pytest.fixture(autouse=True)
def low_row_limit(monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 150)


@pytest.mark.parametrize("kind", REMEDIES)
def test_each_option_that_a_refusal_names_works_on_that_file(kind):
    content, remedies = REMEDIES[kind]
    assert set(re.findall(r"the (\w+) option", refusal_of(content))) == set(remedies)
    for option, (value, expected) in remedies.items():
        data = read(content, **{option: value})
        if expected is WARNED:
            assert data.warnings, option
        else:
            assert (data.n_items, data.observed_volume) == expected


def offers_in_refusals():
    """The words around each option that the reader names in an error, or in a remedy for one."""
    for path in (Path(zipfvol.__file__).parent / "_reading").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = node.name if isinstance(node, ast.FunctionDef) else ""
            name = ast.unparse(node.targets[0]) if isinstance(node, ast.Assign) else name
            if isinstance(node, ast.Raise) or "remedy" in name.lower():
                texts = (part.value for part in ast.walk(node) if isinstance(part, ast.Constant))
                yield from (Notice("", text) for text in texts if re.search(r"{\w+}", str(text)))


def test_every_refusal_that_offers_an_option_is_among_those():
    refusals = [refusal_of(content) for content, _ in REMEDIES.values()]
    offers = set(offers_in_refusals())
    assert len(offers) >= 7
    assert [offer for offer in offers if not any(offer in each for each in refusals)] == []


def test_a_tally_is_not_offered_where_nothing_repeats():
    assert "option" not in refusal_of("Keyword\n" + "\n".join(keyword for keyword, _ in LONG))


def test_columns_of_one_name_are_told_apart_by_number():
    assert "'Volume' (number 2), 'Volume' (number 5)" in refusal_of(REMEDIES["two of one name"][0])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table("Search Term,Search Frequency Rank", rows=LONG), "are ranks"),
        (table("Name,2026-01,2026-02", "{k},{i}.5,97.2", rows=LONG), "an index from 0 to 100"),
    ],
    ids=["ranks", "index"],
)
def test_no_option_is_offered_where_none_would_help(content, cause):
    assert cause in refusal_of(content)
    assert "option" not in refusal_of(content)
    assert "their sum means nothing" in read(content, volume_column=2).warnings[0]


def test_percentages_that_repeat_are_not_taken_for_the_items_of_a_log():
    refusal = refusal_of("host,share\n" + "".join(f"{k},{v // 100}%\n" for k, v in LONG))
    assert "are percentages" in refusal
    assert "option" not in refusal
