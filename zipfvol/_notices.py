"""Messages that name options, which each reader must see in their own spelling."""

from __future__ import annotations

from collections.abc import Callable
from string import Formatter
from typing import Self

from ._text import capitalised, printable

Spelling = Callable[[str, str], str]  # from an option and its value, if any, to words


def as_argument(option: str, value: str) -> str:
    return f"{option}={value}" if value else f"the {option} option"


def as_flag(option: str, value: str) -> str:
    flag = "no-" * (value == "False") + option.replace("_", "-")
    typed = "" if value in ("True", "False") else value.strip("'").lower()
    return f"--{flag} {typed}".rstrip()


class Notice(str):
    """A warning, a note or the cause of an error. As a string it is worded for Python.

    The finding is for anyone, and the advice for whoever can run the estimate again. The advice
    names an option as ``{total_volume}``, or with its value as ``{same_topic:True}``. A plain
    string is a notice with no advice.
    """

    finding: str
    advice: str
    subject: str  # such as the file that it is about

    def __new__(cls, finding: str, advice: str = "", subject: str = "") -> Self:
        self = super().__new__(cls, _sentences(subject, finding, _filled(advice, as_argument)))
        self.finding, self.advice, self.subject = finding, advice, subject
        return self

    @property
    def options(self) -> set[str]:
        return {name.lower() for _, name, _, _ in Formatter().parse(self.advice) if name}

    @property
    def without_advice(self) -> str:
        return self.finding and _sentences(self.subject, self.finding)


def refusal(finding: str, advice: str, kind: type[ValueError] = ValueError) -> ValueError:
    return kind(Notice(finding, advice))


def as_notice(message: str | Exception) -> Notice:
    while isinstance(message, Exception) and len(message.args) == 1:
        message = message.args[0]
    return message if isinstance(message, Notice) else Notice(str(message))


def about(subject: str | None, message: str | Exception) -> Notice:
    notice = as_notice(message)
    return Notice(notice.finding, notice.advice, ": ".join(filter(None, [subject, notice.subject])))


def worded(message: str | Exception, spelling: Spelling) -> str:
    notice = as_notice(message)
    return _sentences(notice.subject, notice.finding, _filled(notice.advice, spelling))


def literal(text: str) -> str:
    """A user's text, made fit to stand in advice."""
    return text.replace("{", "{{").replace("}", "}}")


def _filled(advice: str, spelling: Spelling) -> str:
    """An option that starts a sentence is written with a capital."""
    text = ""
    for before, name, value, _ in Formatter().parse(advice):
        words = spelling(name.lower(), value or "") if name else ""
        text += before + (capitalised(words) if name and name[0].isupper() else words)
    return text


def _sentences(subject: str, *sentences: str) -> str:
    """Safe for a terminal."""
    return printable(" ".join(filter(None, [subject and f"{subject}:", *sentences])))
