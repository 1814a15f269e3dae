"""The words by which people and tools label a row that is no item."""

from __future__ import annotations

import re
from collections.abc import Callable

from ..cells.labels import ANY
from ..schema.names import names, plain

_TOTALS = """total, totals, grand total, subtotal, sum, all, gesamt, gesamtergebnis, gesamtsumme,
    ergebnis, summe, totale, totaal, totalt, total general, total général, total geral, razem, suma,
    celkem, toplam, итого, итог, всего, 合計, 総計, 合计, 总计, 小計, 小计, 합계, 총계"""
TOTAL_WORDS = names(_TOTALS)
_STATISTICS = """average, avg, mean, median, max, maximum, min, minimum, count, mittelwert,
    durchschnitt, anzahl, moyenne, promedio, media, среднее, 平均, 평균"""
STATISTIC_WORDS = names(_STATISTICS)
_OTHERS = """other, others, rest, the rest, remainder, all other, all others, everything else,
    andere, sonstige, übrige, autres, reste, otros, otras, outros, outras, resto, altri, altro,
    overige, inne, pozostałe, другие, прочие, остальные, その他, 其他, 其它, 기타"""
# DSC's names for the number of the items that it left out, and for their sum.
SKIPPED_COUNT, SKIPPED_SUM = "-:SKIPPED:-", "-:SKIPPED_SUM:-"


def _any_of(words: str, spell: Callable[[str], str] = str) -> str:
    return "|".join(spell(word.strip()) for word in words.split(","))


# Patterns of whole labels. Engines use them too, and only TITLED needs Python's own syntax.
BARE_TOTAL = f"(?i:{_any_of(_TOTALS)})"
CAPITALISED_TOTAL = f"(?:{_any_of(_TOTALS, str.title)}|{_any_of(_TOTALS, str.upper)})"
BARE_STATISTIC = f"(?i:{_any_of(_STATISTICS)})[:.]?"
UNDIVIDED = f"|--|{BARE_TOTAL}"  # in a dimension, for all its values together
TITLED = rf"(?![a-z])[^\W\d_]+\s?[:：]{ANY}*"  # "Total: Account", in any language
# Events that had no term at all, as Analytics or a pivot table writes it.
NOT_SET = (
    r"\((?:not set|blank|nicht festgelegt|non défini|no establecido|sin establecer|não definido"
    r"|non impostato|niet ingesteld|не задано|未設定|未设置)\)"
)
# Searches whose terms were lumped together or hidden.
REMAINDER = r"\((?:other|not provided|otros|autres|andere)\)"
# What a top list may call all the rest: "Others", "<other>" or "Other (2,665 hosts)".
OTHERS = rf"[-_<\[(* ]*(?i:{_any_of(_OTHERS)})(?: \([0-9][^()]*\))?[-_>\])*:. ]*"


def has_total_word(label: str | None) -> bool:
    return label is not None and any(word in TOTAL_WORDS for word in plain(label).split())


def title_of(label: str) -> str:
    return re.split("[:：]", label, maxsplit=1)[0]


def is_only_total(label: str | None) -> bool:
    """True of "Total" and "Total: Account", but not of the keyword "total wine"."""
    return label is not None and plain(title_of(label)) in TOTAL_WORDS


def ends_in_total(label: str | None) -> bool:
    """Spreadsheets put the word last, and capitalise it, as keyword tools do not."""
    last_word = (label or "").rpartition(" ")[2]
    return last_word != last_word.lower() and has_total_word(last_word)
