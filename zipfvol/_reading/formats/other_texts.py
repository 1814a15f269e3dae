"""Texts that hold no table, though they could be split into one. Each is refused with its cause."""

from __future__ import annotations

import re

from ..._text import quoted
from .plain_text import first_lines, is_most_lines

_TAG = re.compile(r"</?[A-Za-z][\w:-]*+(?:\s[^<>]*+)?/?>")
_TIME = r"[^\t;,|]{0,60}?\d\d?:\d\d:\d\d(?:[.,]\d++)?|\[?\d{10}(?:\.\d++)?\b"
_LEVEL = r"\[?(?:INFO|DEBUG|WARN)|\w++=(?i:info|debug|warn)"
# After the time of a table's row comes a separator, or at most two words such as "+0000 UTC".
_MESSAGE = re.compile(rf"(?:{_TIME}|{_LEVEL})[^\s;,|]*+(?: ++[^\s;,|]++){{3}}")


def refuse_reports(head: str) -> None:
    start = head.lstrip().lower()
    # A list of words may start with the tokens <s> and </s>, but its other lines have no tags.
    has_tags = start.startswith("<") and "</" in head and is_most_lines(head, _TAG.search)
    if has_tags or start.startswith(("<!doctype", "<html", "<?xml", "<!--")):
        raise ValueError("This is a web page or XML, not a table. Export the list as CSV or .xlsx.")
    if start.startswith("awstats data file"):
        raise ValueError(
            "This is an AWStats data file, whose sections count different things, so it is not one "
            "list. Save the names and the counts of one section as a table."
        )


def refuse_messages(head: str) -> None:
    """As a resolver or syslog writes them."""
    if is_most_lines(head, _MESSAGE.match):
        example = next(filter(_MESSAGE.match, first_lines(head)))
        raise ValueError(
            f"This is a log of messages, such as {quoted(example)}, and not a table. "
            "Write the item of each event to a file of its own, one on each line, and count that."
        )
