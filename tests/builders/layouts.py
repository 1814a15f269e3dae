"""A seeded generator: a known list, saved as some source would, in any mix of layouts."""

import csv
import gzip
import io
import json
from dataclasses import dataclass, field
from datetime import date
from itertools import product

import numpy as np
import pandas as pd

from tests.builders.files import workbook, zipped

WORDS = ["green", "black", "loose", "iced", "mint", "thé", "茶", "best", "cheap", "total"]
DAYS = [date(2026, 1, day) for day in (5, 6, 7)]
DATE_STYLES = ["%Y-%m-%d", "%d/%m/%Y", "%d-%b-%y", "%b %d, %Y"]
VALUES = {
    "page": [f"https://example.com/{n}" for n in range(40)],
    "device": ["DESKTOP", "MOBILE", "TABLET"],
    "country": ["usa", "gbr", "chl"],
    "campaign": ["Brand", "Generic", "Spring sale"],
    "bid": [f"{word} tea" for word in WORDS],
}
NUMBER_STYLES = {
    "plain": str,
    "commas": "{:,}".format,
    "points": lambda n: f"{n:,}".replace(",", "."),
    "spaces": lambda n: f"{n:,}".replace(",", "\N{NO-BREAK SPACE}"),
    "floats": "{:.1f}".format,
}
CONTAINERS = [
    *("csv", "csv", "csv", "semicolons", "utf-16 tabs", "gzip in a zip"),
    *("json", "json lines", "frame", "xlsx"),
]


@dataclass(frozen=True)
class Style:
    """How a source names its columns, and which rows it adds."""

    item: str
    volume: str
    dimensions: dict
    others: dict = field(default_factory=dict)  # columns with one value
    own_rows: str | None = None
    are_copies: bool = False


SITE = {"date": "date", "page": "page", "device": "device", "country": "country"}
STYLES = {
    "api": Style("query", "impressions", SITE, {"clicks": 1, "position": 3.5}),
    "api keys": Style("query", "impressions", SITE, {"clicks": 1, "position": 3.5}, "keys"),
    "looker": Style(
        "Query", "Impressions", {"date": "Date", "page": "Landing Page"}, {"Url Clicks": 1}
    ),
    "bulk": Style(
        "query",
        "impressions",
        SITE | {"date": "data_date", "page": "url"},
        {"site_url": "sc-domain:example.com", "is_anonymized_query": "false", "clicks": 1},
        "anonymised",
    ),
    "ads": Style(
        "Search term",
        "Impr.",
        {"date": "Day", "device": "Device", "campaign": "Campaign", "bid": "Keyword"},
        {"Clicks": 1, "Currency code": "USD"},
        "other terms",
    ),
    "amazon": Style(
        "Customer Search Term",
        "Impressions",
        {"date": "Date", "campaign": "Campaign Name", "bid": "Targeting"},
        {"Clicks": 1, "Match Type": "BROAD"},
    ),
    "analytics": Style(
        "Search term",
        "Event count",
        {"date": "Date", "device": "Device category", "page": "Page path"},
        own_rows="grand total",
    ),
    "log summary": Style("query", "count", SITE),
    "rankings": Style(
        "Keyword", "Search Volume", {"page": "URL", "date": "Date"}, {"Position": 4}, None, True
    ),
    "suggestions": Style("Suggestion", "Search Volume", {}, {"Keyword": "tea"}, None, True),
    "unknown": Style("Haku", "Määrä", {"date": "Päivä", "page": "Sivu"}),
}


@dataclass
class Case:
    saved: object  # bytes, or a data frame
    volumes: dict
    total: int | None
    recipe: dict

    def source(self):
        return io.BytesIO(self.saved) if isinstance(self.saved, bytes) else self.saved


def make_case(seed):
    rng = np.random.default_rng(seed)

    def pick(choices):
        return list(choices)[rng.integers(len(choices))]

    name, container = pick(STYLES), pick(CONTAINERS)
    style, is_sheet = STYLES[name], container not in ("json", "json lines", "frame")
    typed = [None, None, "total", "bare sum", "totals by day", "subtotals by item"]
    recipe = {
        "style": name,
        "container": container,
        "dimensions": [each for each in style.dimensions if rng.random() < 0.5],
        "dates": pick(DATE_STYLES),
        "order": pick(["by item", "by dimension", "shuffled"]),
        "numbers": pick(NUMBER_STYLES),
        "typed rows": pick(typed) if is_sheet and not style.own_rows else None,
        "second table": pick([None, None, "days", "pages", "beside"]) if is_sheet else None,
        "has title": is_sheet and rng.random() < 0.3,
    }
    n_items = pick([15, 60, 150])
    volumes = {
        f"{pick(WORDS)} tea {n}": round(rng.uniform(0.9, 1.1) * 60_000 / (n + 1) ** 0.9)
        for n in range(n_items)
    }
    records = _ordered(_split(volumes, style, recipe, rng), style, recipe, rng)
    header = [str(name) for name in rng.permutation(list(records[0]))]
    header, records, total = _with_own_rows(header, records, style, recipe, rng)
    records = _with_typed_rows(records, style, recipe)
    return Case(_saved(header, records, style, recipe), volumes, total, recipe)


def _split(volumes, style, recipe, rng):
    values = VALUES | {"date": [day.strftime(recipe["dates"]) for day in DAYS]}
    names = [style.dimensions[each] for each in recipe["dimensions"]]
    cells = list(product(*(values[each] for each in recipe["dimensions"])))
    records = []
    for rank, (item, volume) in enumerate(volumes.items()):
        # The top item can fill the rows by which a table is first judged.
        n_rows = min(len(cells), 250 if rank == 0 else rng.integers(1, 5))
        parts = 1 + rng.multinomial(volume - n_rows, rng.dirichlet(np.ones(n_rows)))
        for at, part in zip(rng.choice(len(cells), n_rows, replace=False), parts, strict=True):
            record = {style.item: item, style.volume: volume if style.are_copies else int(part)}
            records.append(record | dict(zip(names, cells[at], strict=True)) | style.others)
    return records


def _ordered(records, style, recipe, rng):
    if recipe["order"] == "shuffled":
        return [records[at] for at in rng.permutation(len(records))]
    if recipe["order"] == "by dimension" and recipe["dimensions"]:
        return sorted(records, key=lambda row: row[style.dimensions[recipe["dimensions"][0]]])
    return records


def _sums_by(records, column, style):
    sums = {}
    for record in records if column in records[0] else ():
        sums[record[column]] = sums.get(record[column], 0) + record[style.volume]
    return sums


def _with_own_rows(header, records, style, recipe, rng):
    """The header, the records, and the total that they state."""
    listed, day = sum(record[style.volume] for record in records), style.dimensions.get("date")
    by_day = _sums_by(records, day, style)
    match style.own_rows:
        case "keys":
            keys = [name for name in header if name in (style.item, *style.dimensions.values())]
            rest = [name for name in header if name not in keys]
            rows = [{"keys": [r[k] for k in keys]} | {n: r[n] for n in rest} for r in records]
            return ["keys", *rest], rows, None
        case "anonymised":
            hidden = {style.item: None, "is_anonymized_query": "true"}
            rows = [record | hidden for record in records[: rng.integers(1, len(records))]]
            total = listed + sum(row[style.volume] for row in rows)
            return header, rows + records, total
        case "other terms":
            is_first_free = header[0] not in (style.volume, day)
            place = header[0] if is_first_free and rng.random() < 0.5 else style.item
            other, has_whole = dict.fromkeys(by_day, 700), not by_day or rng.random() < 0.7
            rows = []
            for label, sums in (("Search terms", by_day), ("Other search terms", other)):
                whole = sum(sums.values()) or (listed if sums is by_day else 700)
                blank = {style.item: " --", place: f"Total: {label}"}
                rows += [blank | {style.volume: whole}] * has_whole
                rows += [blank | {day: each, style.volume: n} for each, n in sums.items()]
            return header, records + rows, listed + (sum(other.values()) or 700)
        case "grand total":
            termless = [
                records[-1] | {style.item: label, style.volume: int(rng.choice([90, 2_000_003]))}
                for label in ("(not set)", "")
                if rng.random() < 0.5
            ]
            total = listed + 12_345
            everything = total + sum(row[style.volume] for row in termless)
            return (
                header,
                [{style.volume: everything, "": "Grand total"}, *termless, *records],
                total,
            )
    return header, records, None


def _with_typed_rows(records, style, recipe):
    """What a spreadsheet's user adds."""
    if not recipe["typed rows"]:
        return records
    whole, day = sum(record[style.volume] for record in records), style.dimensions.get("date")
    match recipe["typed rows"]:
        case "total":
            return [*records, {style.item: "Total", style.volume: whole}]
        case "bare sum":
            return [*records, {style.volume: whole}]
        case "totals by day":
            sums = _sums_by(records, day, style).items()
            return records + [{style.item: "Total", day: each, style.volume: n} for each, n in sums]
        case "subtotals by item" if day in records[0] and not style.are_copies:
            sums = _sums_by(records, style.item, style).items()
            return [{style.item: each, day: "Total", style.volume: n} for each, n in sums] + records
    return records


def _saved(header, records, style, recipe):
    container = recipe["container"]
    if container in ("json", "json lines", "frame"):
        records = [{n: r[n] for n in header if r.get(n) is not None} for r in records]
        if container == "frame":
            return pd.DataFrame(records, columns=header)
        lines = "\n".join(map(json.dumps, records))
        return (json.dumps({"rows": records}) if container == "json" else lines).encode()
    spell = int if container == "xlsx" else NUMBER_STYLES[recipe["numbers"]]
    rows = [header]
    for record in records:
        record = record | {style.volume: spell(record[style.volume])}
        cells = [record.get(name) for name in header + [""] * ("" in record)]
        rows.append([str(cell) if isinstance(cell, list) else cell for cell in cells])
    rows = [["Report"], ["1 January 2026 - 31 January 2026"]] * recipe["has title"] + (
        _with_second_table(rows, style, recipe["second table"])
    )
    if container == "xlsx":
        return workbook(report=rows)
    text = io.StringIO()
    separator = {"semicolons": ";", "utf-16 tabs": "\t"}.get(container, ",")
    csv.writer(text, delimiter=separator).writerows(rows)
    content = text.getvalue().encode("utf-16" if container == "utf-16 tabs" else "utf-8")
    is_zipped = container == "gzip in a zip"
    return zipped({"export/list.csv.gz": gzip.compress(content)}) if is_zipped else content


def _with_second_table(rows, style, kind):
    if kind == "days":
        return [*rows, [], ["Day Index", style.volume], *([f"1/{n}/26", 900] for n in range(1, 9))]
    if kind == "pages":
        return [*rows, [], ["Page", style.volume], *([page, 900] for page in VALUES["page"][:9])]
    if kind == "beside":
        width = max(map(len, rows)) + 1
        beside = [["Owner", "Budget"], *([f"Team {n}", 1000 + 70 * n] for n in range(12))]
        padded = [[*row, *[None] * (width - len(row))] for row in rows]
        return [[*row, *(beside[at : at + 1] or [[None] * 2])[0]] for at, row in enumerate(padded)]
    return rows
