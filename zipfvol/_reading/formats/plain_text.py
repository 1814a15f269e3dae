"""Tables in text with no separator: Markdown, and a count beside a label."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..cells.addresses import is_ip_address
from ..limits import PREVIEW_ROWS
from .grid import Row

_MAX_JUDGED_LINE = 2000  # keeps the patterns below quick
_RULE = re.compile(r"\|? *:?-+:? *(\| *:?-+:? *)+\|?|\| *:?-+:? *\|")
_COUNT_FIRST = re.compile(r"(?P<count>\d+)(?:\s(?P<label>.*))?")
_COUNT_LAST = re.compile(r"(?P<label>.*)\s(?P<count>\d[\d.,]*)")
_PADDED_COUNT = re.compile(r" {2,}\d+ ")
_REMARK = re.compile(r"^([\d.,]++) *+#[^\r\n]*", re.MULTILINE)
_MIN_MATCHING = 0.9


def first_lines(head: str) -> list[str]:
    start = "\n".join(head.split("\n", PREVIEW_ROWS)[:PREVIEW_ROWS])
    lines = (line[:_MAX_JUDGED_LINE] for line in start.splitlines()[:PREVIEW_ROWS])
    return [line for line in lines if line.strip() and not line.startswith(("# ", "##"))]


def is_most_lines(head: str, is_such: Callable[[str], Any]) -> bool:
    lines = first_lines(head)
    return sum(bool(is_such(line)) for line in lines) > len(lines) / 2


def is_markdown(head: str) -> bool:
    return any(_RULE.fullmatch(line.strip()) for line in first_lines(head))


def markdown_rows(lines: Iterable[str]) -> Iterator[Row]:
    for line in map(str.strip, lines):
        if "|" not in line or _RULE.fullmatch(line[:_MAX_JUDGED_LINE]):
            yield [f"# {line}"] if line else []
        else:
            cells = re.split(r"(?<!\\)\|", line.removeprefix("|").removesuffix("|"))
            yield [cell.replace("\\|", "|").strip(" *`") for cell in cells]


def is_uniq_output(head: str) -> bool:
    """The padding of `uniq -c` marks it even where its labels hold a separator."""
    lines = first_lines(head)
    return sum(bool(_PADDED_COUNT.match(line)) for line in lines) > _MIN_MATCHING * len(lines)


def is_spaced_table(head: str) -> bool:
    """Columns between spaces that are not a label and a count: all numbers, or a constant last."""
    rows = [line.split() for line in first_lines(head)][1:]
    if len(rows) < 2 or len({len(row) for row in rows}) > 1 or len(rows[0]) < 2:
        return False
    are_numbers = all(cell.isdigit() for row in rows for cell in row)
    return are_numbers or (len(rows[0]) > 2 and len({row[-1] for row in rows}) == 1)


def count_pattern(head: str) -> re.Pattern[str] | None:
    """How each line holds a label and a count, if nearly all do."""
    lines = [line.strip() for line in first_lines(head)][1:]
    patterns = (_COUNT_FIRST,) if is_uniq_output(head) else (_COUNT_LAST, _COUNT_FIRST)
    for pattern in patterns:
        matches = [pattern.fullmatch(line) for line in lines]
        labels = [match["label"] or "" for match in matches if match]
        has_words = sum(map(_is_no_number, labels)) > len(labels) / 2
        is_suffix = all(len(label) <= len("тыс.") for label in labels) and len(set(labels)) <= 3
        if len(labels) >= _MIN_MATCHING * len(lines) and has_words and not is_suffix:
            return pattern
    return None


def _is_no_number(label: str) -> bool:
    return any(map(str.isalpha, label)) or is_ip_address(label)


def counted_rows(lines: Iterable[str], pattern: re.Pattern[str]) -> Iterator[Row]:
    for line in map(str.strip, lines):
        if line.startswith(("# ", "##")) and len(line.split()) != 2:
            yield [line]
        elif match := pattern.fullmatch(line):
            yield [match["label"], match["count"]]
        elif line.startswith("#"):  # a hashtag would have its count
            yield [line]
        else:
            yield (
                line.rsplit(maxsplit=1) if pattern is _COUNT_LAST else line.split(maxsplit=1)[::-1]
            )


def without_remarks(text: str) -> str:
    """A column of numbers, without the comments that follow them on their lines."""
    return _REMARK.sub(r"\1", text) if "#" in text else text
