"""From bytes to text."""

from __future__ import annotations

import codecs
import io
import re
from collections.abc import Iterator
from typing import IO

from .. import limits
from .hints import Hints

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
    b"%PDF": "a PDF",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
}
# Between the thousands of a number, these bytes can only be a no-break space.
_NO_BREAK_SPACES = {b"\xca": "mac_roman", b"\xff": "cp850"}
BLOCK = 1 << 16  # characters parsed at once, which stay in cache
_PROBE, _SAMPLE = 1 << 16, 1 << 20  # bytes by which a format and a code page are judged


def find_encoding(content: bytes, hints: Hints) -> str:
    """The encoding of `content`, which must be text."""
    for signature, kind in _FOREIGN_FORMATS.items():
        if content.startswith(signature):
            raise ValueError(f"This is {kind}. Save the list as CSV or .xlsx.")
    encoding = hints.options.encoding or _detect(content, hints)
    try:
        probe = content[:_PROBE].decode(encoding, "replace")
    except LookupError as error:
        raise ValueError(f"Unknown encoding {encoding!r}.") from error
    if len(re.findall(r"[\x01-\x08]|\x00+", probe)) > 2 + len(probe) / 100:
        raise ValueError("This is not a text file or a workbook. Save the list as CSV or .xlsx.")
    return encoding


def text_blocks(stream: IO[bytes], encoding: str, is_strict: bool) -> Iterator[str]:
    """The text in blocks of whole lines. Unless strict, a stray byte spoils one keyword at most."""
    text = io.TextIOWrapper(stream, encoding, "strict" if is_strict else "surrogateescape", "")
    try:
        while block := text.read(BLOCK):
            end = text.readline(limits.MAX_LINE)
            if len(end) == limits.MAX_LINE:
                raise ValueError(f"A line is over the limit of {limits.MAX_LINE:,} characters.")
            yield _cleaned(block + end)
    except UnicodeError as error:
        raise _undecodable(encoding, error) from error


def decode(content: bytes, encoding: str, is_strict: bool) -> str:
    try:
        return _cleaned(content.decode(encoding, "strict" if is_strict else "surrogateescape"))
    except UnicodeError as error:
        raise _undecodable(encoding, error) from error


def with_line_feeds(text: str) -> str:
    """For the formats in which no cell has a line break."""
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _undecodable(encoding: str, error: UnicodeError) -> ValueError:
    return ValueError(
        f"The text is not valid {encoding} ({getattr(error, 'reason', error)}). The file is "
        "damaged or cut short, or is in another encoding."
    )


def _cleaned(text: str) -> str:
    # Joined files carry a mark each, old tools pad the end, and Windows can double a CR.
    for junk, clean in (("\ufeff", ""), ("\x00", ""), ("\r\r\n", "\r\n")):
        if junk[0] in text:  # far quicker than a replace that finds nothing
            text = text.replace(junk, clean)
    return text.rstrip("\x1a")


def _detect(content: bytes, hints: Hints) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    probe = content[:_PROBE].rstrip(b"\x00")
    even, odd = probe[::2].count(0), probe[1::2].count(0)
    if abs(even - odd) > len(probe) / 20:
        return "utf-16-be" if even > odd else "utf-16-le"
    if content.isascii():
        return "utf-8"
    content = _foreign_lines(content)
    as_utf8 = content.decode("utf-8", "replace")
    n_invalid = as_utf8.count("\ufffd") - content.count("\ufffd".encode())
    n_foreign = len(as_utf8) - len(as_utf8.encode("ascii", "ignore"))
    if n_invalid <= n_foreign / 4:
        return "utf-8"
    for space, page in _NO_BREAK_SPACES.items():
        if re.search(rb"\d" + space + rb"\d{3}", content):
            return page
    usable = [page for page in _CODE_PAGES if _decodes(content, page)]
    # A header that we know settles it. Otherwise the guess affects only how keywords are spelled.
    for page in usable:
        cells = re.split(r'[,;\t\r\n"]', probe[:2000].decode(page, "ignore"))
        if any(not cell.isascii() and hints.header_strength([cell]) for cell in cells):
            return page
    if usable[0] == "cp1252" and not re.search(rb"[\x80-\xff]{3}", content):
        return "cp1252"  # lone accents, which are too little for a detector to go on
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    guess = from_bytes(content[:_PROBE].rsplit(b"\n", 1)[0], cp_isolation=usable).best()
    return guess.encoding if guess and guess.encoding in usable else usable[0]


def _foreign_lines(content: bytes) -> bytes:
    """A sample of the lines that are not ASCII, from wherever they start."""
    starts = range(0, len(content), _SAMPLE)
    start = next(at for at in starts if not content[at : at + _SAMPLE].isascii())
    lines = content[max(start - _PROBE, 0) : start + 2 * _SAMPLE].splitlines()
    if start + 2 * _SAMPLE < len(content) and len(lines) > 1:
        lines.pop()  # it may end within a character
    return b"\n".join(line for line in lines if not line.isascii())


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
