"""Words and labels as a person compares them, whatever their case or accents."""

from __future__ import annotations

import re
import struct
import unicodedata
from functools import cache

# Of Latin, Greek and Cyrillic, and the vowel points of Hebrew and Arabic. In other scripts a mark
# makes another letter, as the breve does in Russian.
_ACCENTS = re.compile("(?<!и)\u0306|[\u0300-\u0305\u0307-\u036f\u05b0-\u05bc\u064b-\u0652]")
_WITHOUT_PARTS = str.maketrans("øłđı’", "oldi'")  # Unicode does not split these into two signs
# Thai and Lao, Tibetan and Burmese, Khmer, Japanese and Chinese; and Korean, whose particles join
# the word.
_UNSPACED = "[\u0e00-\u109f\u1780-\u17ff\u3040-\u9fff\uac00-\ud7af\U00020000-\U0003ffff]"
_GAP = r"[\s_-]+"
_LAST_COMMON_CHARACTER = 0xFFFF

_WHOLE_FLOAT = re.compile(r"-?\d+\.0")
_LONG_FLOAT = re.compile(r"-?\d{1,15}\.\d{12,}")
_DIGITS_OF_DOUBLE, _DIGITS_OF_SINGLE = 12, 7  # that round-off does not reach


def folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = _ACCENTS.sub("", unicodedata.normalize("NFKD", text).casefold())
    return unicodedata.normalize("NFC", letters).translate(_WITHOUT_PARTS)


def phrase_pattern(phrase: str) -> re.Pattern[str]:
    """Finds it as whole words in a folded text, or anywhere if its script has no spaces."""
    text, letter = folded(phrase).strip(), _spaced_letter()
    start = f"(?<!{letter})" if re.match(letter, text[0]) else ""
    end = f"(?!{letter})" if re.match(letter, text[-1]) else ""
    first, *others = map(re.escape, re.split(rf"(?<=\S){_GAP}(?=\S)", text))
    return re.compile(start + _GAP.join([first, *others]) + end)


@cache
def _spaced_letter() -> str:
    """Python's own class of letters lacks the marks, such as the vowels of Hindi."""
    characters = map(chr, range(_LAST_COMMON_CHARACTER))
    marks = "".join(each for each in characters if unicodedata.category(each).startswith("M"))
    return rf"(?!{_UNSPACED})(?:[^\W_]|[{marks}])"


def tidy_label(label: str) -> str:
    """A label that is a float loses what only its storage added: 0.30000000000000004 is 0.3."""
    if _WHOLE_FLOAT.fullmatch(label):
        return label.removesuffix(".0")
    if not _LONG_FLOAT.fullmatch(label):
        return label
    number = float(label)
    is_single = struct.unpack("f", struct.pack("f", number))[0] == number
    return f"{number:.{_DIGITS_OF_SINGLE if is_single else _DIGITS_OF_DOUBLE}g}"
