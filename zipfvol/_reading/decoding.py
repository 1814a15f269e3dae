"""From bytes to text."""

from __future__ import annotations

import codecs
import re

from charset_normalizer import from_bytes

from .names import is_known

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# What spreadsheets save in, commonest first.
_CODE_PAGES = (
    *("cp1252", "cp1251", "cp1250", "cp1254", "cp1253", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950", "mac_roman", "cp850", "cp866", "koi8_r", "latin_1"),
)
_FOREIGN_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls or a password-protected workbook",
    b"%PDF": "a PDF",
    b"PAR1": "a Parquet file",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
}
_PROBE = 1 << 16


def decode(content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text and the name of its encoding."""
    for signature, kind in _FOREIGN_FORMATS.items():
        if content.startswith(signature):
            raise ValueError(f"This is {kind}. Save the list as CSV or .xlsx.")
    errors = "strict" if encoding else "surrogateescape"  # a stray byte spoils one keyword at most
    encoding = encoding or _detect(content)
    try:
        text = content.decode(encoding, errors)
    except LookupError as error:
        raise ValueError(f"Unknown encoding {encoding!r}.") from error
    except UnicodeDecodeError as error:
        raise ValueError(
            f"Byte {error.start} is not valid {encoding}. The file is damaged, or needs "
            "the encoding option."
        ) from error
    # Joined files carry a mark each, and old tools pad the end.
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if len(re.findall(r"[\x01-\x08]|\x00+", text[:_PROBE])) > 2 + len(text[:_PROBE]) / 100:
        raise ValueError("This is not a text file or a workbook. Save the list as CSV or .xlsx.")
    return text.replace("\x00", ""), encoding


def _detect(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    probe = content[:_PROBE].rstrip(b"\x00")
    even, odd = probe[::2].count(0), probe[1::2].count(0)
    if abs(even - odd) > len(probe) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    as_utf8 = content.decode("utf-8", "replace")
    n_invalid = as_utf8.count("\ufffd") - content.count("\ufffd".encode())
    n_foreign = len(as_utf8) - len(as_utf8.encode("ascii", "ignore"))
    if n_invalid <= n_foreign / 4:
        return "utf-8"
    usable = [page for page in _CODE_PAGES if _decodes(content, page)]
    # A header that we know settles it. Otherwise the guess affects only how keywords are spelled.
    for page in usable:
        cells = re.split(r'[,;\t\r\n"]', probe[:2000].decode(page, "ignore"))
        if any(not cell.isascii() and is_known(cell) for cell in cells):
            return page
    lines = b"\n".join(line for line in content[: 1 << 22].splitlines() if not line.isascii())
    if usable[0] == "cp1252" and not re.search(rb"[\x80-\xff]{3}", lines):
        return "cp1252"  # lone accents, which are too little for a detector to go on
    guess = from_bytes(lines[:_PROBE].rsplit(b"\n", 1)[0], cp_isolation=usable).best()
    return guess.encoding if guess and guess.encoding in usable else usable[0]


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
