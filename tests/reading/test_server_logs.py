"""Servers' logs are counted by the column that was asked for, or refused with the true cause."""

import csv
import gzip
import io
import json
import warnings
from collections import Counter

import pytest

from tests.builders.files import LONG, LONG_SUM, read, table
from zipfvol import ZipfWarning, estimate

pytestmark = pytest.mark.filterwarnings("error::zipfvol.ZipfWarning")

TIME = "05/Mar/2026:10:00:00 +0000"
AGENT = 'Mozilla/5.0 (KHTML, like Gecko) \\"Demo\\" 2'
COMMON = '{host} - - [{time}] "GET {url} HTTP/1.1" 200 512'
COMBINED = COMMON + ' "https://example.com/" "{agent}"'
STYLES = {
    "common": COMMON,
    "combined": COMBINED,
    "nginx, with more fields": COMBINED + ' "10.9.9.9" 0.003',
    "virtual host": "example.com:443 " + COMBINED,
    "syslog": "Mar  5 10:00:00 web1 nginx[77]: " + COMBINED,
    "proxies": COMBINED.replace("{host}", "{host}, 10.9.9.9"),
    "user": COMMON.replace("- -", "- Ann Lee"),
    "no protocol": COMMON.replace(" HTTP/1.1", "").replace("512", "-"),
}


def counts(data):
    return dict(zip(data.keywords, data.volumes, strict=True))


def events(rng, n_events=3000):
    hosts = [f"10.0.{n // 256 % 256}.{n % 256}" for n in rng.zipf(1.4, n_events)]
    return hosts, [f"/a,b/{n}?q=x y" for n in rng.zipf(1.6, n_events)]


def access_log(hosts, urls, style=COMBINED, end="\n"):
    pairs = zip(hosts, urls, strict=True)
    return "".join(style.format(host=h, url=u, time=TIME, agent=AGENT) + end for h, u in pairs)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("style", STYLES)
def test_an_access_log_has_named_columns(style, end, rng):
    hosts, urls = events(rng)
    text = access_log(hosts, urls, STYLES[style], end)
    assert counts(read(text, tally="host")) == counts(read(text, tally=1)) == Counter(hosts)
    assert counts(read(gzip.compress(text.encode()), tally="url")) == Counter(urls)


def test_each_column_of_a_combined_log():
    text = access_log(["::1"] * 2, ["/"] * 2)
    names = ("host", "time", "method", "url", "status", "bytes", "referrer", "agent")
    found = [read(text, tally=name).keywords[0] for name in names]
    assert found == ["::1", TIME, "GET", "/", "200", "512", "https://example.com/", AGENT]


def test_requests_that_are_none_count_for_their_host_alone(rng):
    hosts, urls = events(rng)
    odd = [f'10.0.0.1 - - [{TIME}] "{junk}" 400 0 "-" "-"\n' for junk in ("-", "", r"\x16\x03")]
    text = access_log(hosts, urls) + "".join(odd)
    assert counts(read(text, tally="host")) == Counter(hosts + ["10.0.0.1"] * 3)
    for column in ("url", "referrer"):
        data = read(text, tally=column)
        assert (data.observed_volume, data.dropped["no keyword"]) == (3000, 3)


def test_lines_that_are_no_requests_are_named(rng):
    hosts, urls = events(rng)
    text = access_log(hosts, urls) + "server restarted\n" + access_log(hosts, urls) + "10.0.0"
    with pytest.warns(ZipfWarning, match="2 lines are cut short .* The first is line 3,001"):
        data = read(text, tally="host")
    assert (counts(data), data.dropped["unreadable line"]) == (Counter(hosts * 2), 2)


def test_a_table_with_whole_lines_in_a_column_is_still_a_table(rng):
    hosts, urls = events(rng, 50)
    lines = access_log(hosts, urls).splitlines()
    for separator in ",\t":
        text = io.StringIO()
        rows = [("raw", "client"), *zip(lines, urls, strict=True)]
        csv.writer(text, delimiter=separator).writerows(rows)
        assert counts(read(text.getvalue(), tally="client")) == Counter(urls)


def test_a_separator_that_is_given_is_obeyed(rng):
    hosts, urls = events(rng, 50)
    data = read(access_log(hosts, urls), tally=4, separator=" ", header_row=0)
    assert counts(data) == {"[05/Mar/2026:10:00:00": 50}


@pytest.mark.parametrize(
    ("opening", "separator", "closing"),
    [
        ("#separator \\x09\n#fields\tts\tip\tpath\n#types\ttime\taddr\tstring\n", "\t", "#close\n"),
        ("#Software: A server\r\n#Fields: ts ip path\r\n", " ", ""),
        ("#Version: 1.0\n#Fields: ts ip path\n", "\t", ""),
        ("#Fields: ts,ip,path\n", ",", ""),
        ("# A remark\n# ts ip path\n", " ", "# The end\n"),
        ("#\tts\tip\tpath\n", "\t", ""),
    ],
    ids=["Zeek", "IIS", "tabs under spaces", "commas", "bare", "bare with tabs"],
)
def test_a_header_behind_a_comment_marker(opening, separator, closing, rng):
    hosts, _ = events(rng, 6000)
    rows = "".join(f"{n}{separator}{host}{separator}/\n" for n, host in enumerate(hosts))
    data = read(opening + rows + closing, tally="ip")
    assert counts(data) == Counter(hosts)
    assert counts(read((opening + rows).replace("\n", "\r"), tally="ip")) == Counter(hosts)
    assert sum(data.dropped.values()) + data.n_items == (opening + rows + closing).count("\n")


def test_a_log_of_one_field():
    assert counts(read("#fields\tip\nskip\nskip\n#close\n", tally="ip")) == {"skip": 2}


def test_fields_that_change_within_a_log_go_by_name():
    text = "#Fields: ip path\na /1\na /1\n#Date: 2026-01-01\n#Fields: path port ip\n/1 80 b\n"
    assert counts(read(text, tally="ip")) == {"a": 2, "b": 1}


def test_unset_values_are_no_items_and_many_get_a_warning():
    text = "#fields\tts\tname\n" + "1\ta\n" * 3 + "2\t-\n" * 6 + "3\t(empty)\n"
    with pytest.warns(ZipfWarning, match="7 of its 10 rows have no item in 'name'"):
        assert counts(read(text, tally="name")) == {"a": 3}


@pytest.mark.parametrize("remark", ["#Fields: Keyword, Volume\n", "# Keyword Volume\n"])
def test_a_remark_that_names_the_columns_of_a_list_changes_nothing(remark):
    data = read(table(rows=LONG, before=remark))
    assert (data.observed_volume, data.files[0]["header_row"]) == (LONG_SUM, 2)


def json_lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def test_json_lines_lose_only_the_lines_that_are_cut():
    lines = json_lines({"req": {"url": f"/{n % 7}"}} for n in range(7000))
    with pytest.warns(ZipfWarning, match="Line 7,001 is cut short"):
        data = read(lines + '{"req": {"ur', tally="req.url")
    assert counts(data) == {f"/{n}": 1000 for n in range(7)}
    with pytest.warns(ZipfWarning, match="Line 7,001 is cut short"):
        assert read(lines + '{"req": "\n' + lines, tally="req.url").observed_volume == 14_000
    with pytest.warns(ZipfWarning, match="Line 1 is cut short"):
        assert read(lines[9:], tally="req.url").observed_volume == 6999


def test_a_field_that_first_appears_late_is_found():
    early = [{"page": f"/{n % 50}"} for n in range(30_000)]
    late = [{"page": f"/{n % 5}", "search": {"term": f"tea {n % 4}"}} for n in range(40)]
    text = json_lines(early + late)
    with pytest.warns(ZipfWarning, match="30,000 of its 30,040 rows have no item"):
        assert counts(read(text, tally="search.term")) == {f"tea {n}": 10 for n in range(4)}
    groups = estimate(io.StringIO(text), tally="page", by="search.term").groups
    assert [group.estimates[0].volume for group in groups] == [30_000, 10, 10, 10, 10]
    with pytest.raises(ValueError, match="no tally column 'term'. The columns are 'page'"):
        read(text, tally="term")


@pytest.mark.parametrize("tally", [None, 1])
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (
            "05-Mar-2026 10:00:00.123 client 10.0.0.{n}#53: query: a.example IN A +{n}",
            "of messages",
        ),
        ("Mar  5 10:00:00 dnsmasq[1]: query[A] a.example from 10.0.0.{n}", "of messages"),
        ("2026-03-05 10:00:00,123 INFO looked up a.example in {n}", "of messages"),
        ('[INFO] 10.0.0.{n}:53 - 1 "A IN a.example." NOERROR qr,rd {n}', "of messages"),
        ('at=info method=GET path="/a" status=200 bytes={n}', "of messages"),
        ("<tr><td>a{n}.example</td><td>{n}</td></tr>", "web page or XML"),
        ("AWSTATS DATA FILE 7.0\nBEGIN_VISITOR 1\n10.0.0.{n} 4 11", "AWStats data file"),
    ],
)
def test_texts_without_columns_are_refused_with_their_cause(line, cause, tally):
    with pytest.raises(ValueError, match=cause) as refusal:
        read("".join(line.format(n=n) + "\n" for n in range(30)), tally=tally)
    assert "option" not in str(refusal.value)


def test_a_list_of_words_may_start_with_tags():
    assert read("<s> 900\n</s> 900\n" + "".join(f"w{k[4:]} {v}\n" for k, v in LONG)).n_items == 42


@pytest.mark.parametrize("row", ["{host},{v}", "{host} {v}", "{v:7} {host}"])
def test_addresses_of_hosts_are_no_numbers(row):
    rows = (row.format(host=f"10.0.{n}.7", v=v) for n, (_, v) in enumerate(LONG))
    data = read("\n".join(rows))
    assert (data.keywords[0], data.n_items, data.observed_volume) == ("10.0.0.7", 40, LONG_SUM)


def test_times_among_counts_are_not_summed():
    times = "".join(f"host{n} 7 {20260301000000 + 977 * n}\n" for n in range(20))
    with pytest.raises(ValueError, match="nearly equal, as times and ids are"):
        read("".join(f"{k} {v}\n" for k, v in LONG * 6) + times)


def counted(content, tally):
    with warnings.catch_warnings(action="ignore", category=ZipfWarning):  # of rows with no item
        data = read(content, tally=tally)
    return dict(zip(data.keywords, data.volumes, strict=True))


@pytest.mark.parametrize(("declared", "separator"), [("|", "|"), ("\\x09", "\t"), ("\\x3b", ";")])
def test_zeek_is_read_by_its_own_declaration(declared, separator):
    lines = ["#unset_field|NULL", "#fields|ts|agent|query", "#types|time|string|string"]
    lines += [f"1.5|a, b c|{query}" for query in ("x.org", "NULL", "-", "x.org", "(empty)")]
    content = f"#separator {declared}\n" + "\n".join(lines).replace("|", separator) + "\n"
    assert counted(content, "query") == {"x.org": 2, "-": 1}


@pytest.mark.parametrize("gaps", ["  ", "\t\t", " \t", ("  ", "   ")])
@pytest.mark.parametrize("agent", ["a;b;c", "a,b,c"])
def test_a_w3c_log_is_split_at_whitespace(gaps, agent):
    rows = (f"2025-03-10{gaps[0]}{agent}{gaps[1]}{page}\n" for page in ("/a", "/b", "/a", "-"))
    content = "#Fields: date cs(User-Agent) cs-uri-stem\n" + "".join(rows)
    assert counted(content, "cs-uri-stem") == {"/a": 2, "/b": 1}


def test_a_dash_is_no_value_in_cloudfronts_json_and_an_item_in_any_other():
    for name, expected in (("cs(Referer)", {"a": 2}), ("query", {"a": 2, "-": 1})):
        assert counted("".join(f'{{"{name}": "{x}"}}\n' for x in "a-a"), name) == expected


@pytest.mark.parametrize("user", ["-", "", "ann", "ann lee"])
def test_every_method_counts_whatever_the_user(user):
    methods = ["GET", "POST", "HEAD", "PUT", "DELETE", "OPTIONS", "PROPFIND", "VERSION-CONTROL"]
    line = '192.0.2.1 - {} [10/Mar/2025:13:55:36 +0000] "{} /a HTTP/1.1" 200 5 "" "Agent/1"\n'
    content = "".join(line.format(user, method) for method in methods)
    assert counted(content, "url") == {"/a": 8}
    assert counted(content, "method") == dict.fromkeys(methods, 1)
    assert counted(content, "host") == {"192.0.2.1": 8}


@pytest.mark.parametrize("n_hits", [3, 3000])
def test_a_response_on_one_line_is_not_one_event(n_hits):
    hits = ", ".join(['{"_source": {"url": "/a"}}'] * n_hits)
    assert counted(f'{{"took": 3, "hits": {{"hits": [{hits}]}}}}\n', "_source.url") == {
        "/a": n_hits
    }
    assert counted('{"url": "/a", "headers": [{"name": "b"}]}\n', "url") == {"/a": 1}


def test_rows_that_do_not_fit_a_declared_header_are_split_as_they_do():
    assert counted("#Fields: time url\n1,/a\n2,/a\n3,/b\n", "url") == {"/a": 2, "/b": 1}
