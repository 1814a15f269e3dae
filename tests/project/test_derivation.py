"""The derivation of the default's constants, on a simulated stand-in for the real data."""

import json

import numpy as np
import pytest

from benchmarks.derive import origins, search_console_laws
from benchmarks.support.cases import Case, Question
from tests.builders.volumes import on_ladder, pareto_top, search_log, site
from zipfvol._numerics.target import VOLUME


def write(folder, entries, tables):
    folder.mkdir(parents=True)
    (folder / "index.json").write_text(json.dumps(entries))
    for entry, table in zip(entries, tables, strict=True):
        np.savetxt(folder / f"{entry['name']}.csv", table, delimiter=",", header="volume,count")


def histogram(volumes):
    return np.transpose(np.unique(volumes, return_counts=True))[::-1]


def test_every_origin_is_derived_and_scored(tmp_path, rng, capsys):
    logs = [search_log(rng, 20_000) for _ in range(4)]
    domains = ("search queries", "words") * 2
    entries = [{"name": f"p{i}", "domain": d, "floor": 1} for i, d in enumerate(domains)]
    write(tmp_path / "populations", entries, map(histogram, logs))
    entries = [{"name": "n", "domain": "links", "floor": 1}]
    write(tmp_path / "networks", entries, [histogram(rng.zipf(1.8, 2000))])
    entries = [{"name": "report", "total": logs[0].sum()}]
    write(tmp_path / "field" / "site_search", entries, [histogram(logs[0][:150])])
    entries = [{"name": "list", "tool": "Ahrefs", "n_zero_rows": 0}]
    write(tmp_path / "field" / "other_lists", entries, [histogram(on_ladder(pareto_top(400, rng)))])
    dump = np.column_stack(np.unique(site(rng, 2000), axis=0, return_counts=True))[::-1]
    write(tmp_path / "field" / "search_console_dumps", [{"name": "d", "site": "d"}], [dump])
    entries = [{"name": f"t{i}", "tool": "Semrush", "n_zero_rows": 1} for i in range(2)]
    topics = (histogram(on_ladder(pareto_top(4000, rng, c=1e4))) for _ in entries)
    write(tmp_path / "field" / "topics", entries, topics)
    entries = [{"name": f"s{i}", "site": f"s{i}"} for i in range(3)]
    tables = [site(rng, 2000) for _ in entries]
    for entry, table in zip(entries, tables, strict=True):
        totals = table.sum(axis=0) * rng.uniform(1.2, 3, 2)
        entry["clicks"], entry["impressions"] = totals.tolist()
    write(tmp_path / "field" / "search_console", entries, tables)

    origins.main([str(tmp_path), "--quick", "--jobs", "1"])
    printed = capsys.readouterr().out
    for row in ("keyword-tool", "search-console", "query-log", "other", "Search Console"):
        assert f"| {row} |" in printed
    assert "spread over depths" in printed
    assert "cut among clicked rows" in printed


def test_a_known_law_of_withholding_is_recovered(rng):
    totals = np.exp(rng.gamma(shape=2, scale=0.3, size=3000))
    cases = [Case("", "", "", np.ones(1), {"": Question(VOLUME, 1, total)}) for total in totals]
    law = search_console_laws.fit_withholding(cases)
    assert (law.mean, law.shape) == pytest.approx((0.6, 2), rel=0.06)
