"""Builders of made-up input files."""

import io
import zipfile

import openpyxl

from zipfvol import read_volumes

KEYWORDS = ("thé vert", "tea, loose", 'tea "bags"', "511", "total", "chai")
VOLUMES = [12100, 1300, 880, 90, 50, 1220000]
ROWS = list(zip(KEYWORDS, VOLUMES, strict=True))
# Long enough for its sums not to match by chance.
LONG = [(f"tea {n}", round(90_000 / n**1.1)) for n in range(1, 41)]
LONG_SUM = sum(volume for _, volume in LONG)


def table(header="Keyword,Volume", row="{k},{v}", before="", after="", rows=ROWS):
    lines = (
        row.format(k='"' + k.replace('"', '""') + '"', v=v, i=i) for i, (k, v) in enumerate(rows)
    )
    return before + "\n".join([header, *lines]) + "\n" + after


def read(content, **options):
    return read_volumes(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def figures(data):
    return data.n_items, data.observed_volume


def column(*cells, **options):
    rows = [(f"k{i}", f'"{cell}"') for i, cell in enumerate(cells)]
    return read(table(rows=rows), **options)


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def search_console(queries="Top queries,Clicks,Impressions,CTR,Position", filters=""):
    """The files of a download, with 3,000 clicks and 900,000 impressions in all."""
    measures = queries.partition(",")[2]
    rows = "".join(f"{k},{v // 200},{v},{v // 200 / v:.2%},3.5\n" for k, v in LONG)
    return {
        "1.csv": f"Day,{measures}\n2026-01-01,1000,400000,0.25%,4\n2026-01-02,2000,500000,0.4%,4\n",
        "2.csv": f"Url,{measures}\nhttps://example.com/,3000,950000,0.32%,4\n",
        "3.csv": f"Where,{measures}\nChile,3000,900000,0.33%,4\n",
        "4.csv": f"{queries}\n{rows}",
        "5.csv": f"Filter,Value\nSearch type,Web\nDate,Last 7 days\n{filters}",
    }
