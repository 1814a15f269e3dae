"""`spelling_rule` in an engine's own terms. A test holds the two equal on each engine."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable
from functools import partial
from typing import Any

import narwhals.stable.v2 as nw

# What Python splits at. Engines disagree on what \s matches.
_SPACE = "[\t-\r\x1c- \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]"


def stripped(texts: nw.Expr) -> nw.Expr:
    without_marks = texts.fill_null("").str.replace_all("\ufeff", "", literal=True)
    return without_marks.str.replace_all(f"^{_SPACE}+|{_SPACE}+$", "")


def with_one_spelling(frame: nw.LazyFrame[Any], column: str, keeps_case: bool) -> nw.LazyFrame[Any]:
    """The column's texts are already stripped."""
    composed = nw.from_native(_COMPOSERS[frame.implementation](frame.to_native(), column))
    texts = nw.col(column)
    if not keeps_case:
        # Engines lower these two letters differently: one by one, or as Python does.
        texts = texts.str.replace_all("İ", "İ".lower(), literal=True).str.to_lowercase()
        texts = texts.str.replace_all("ς", "σ", literal=True)
    return composed.with_columns(texts.str.replace_all(f"{_SPACE}+", " "))


def is_known_engine(frame: nw.LazyFrame[Any]) -> bool:
    return frame.implementation in _COMPOSERS


def _in_polars(frame: Any, column: str) -> Any:
    import polars as pl

    return frame.with_columns(pl.col(column).str.normalize("NFC"))


def _in_duckdb(relation: Any, column: str) -> Any:
    return relation.project(f'* REPLACE (nfc_normalize("{column}") AS "{column}")')


def _in_dask(frame: Any, column: str) -> Any:
    return frame.assign(**{column: frame[column].str.normalize("NFC")})


def _in_spark(frame: Any, column: str) -> Any:
    from pyspark.sql.functions import udf

    # A function of the standard library, so that the workers do not need zipfvol.
    return frame.withColumn(column, udf(partial(unicodedata.normalize, "NFC"))(column))


# narwhals has no expression for Unicode's composed form.
_COMPOSERS: dict[nw.Implementation, Callable[[Any, str], Any]] = {
    nw.Implementation.POLARS: _in_polars,
    nw.Implementation.DUCKDB: _in_duckdb,
    nw.Implementation.DASK: _in_dask,
    nw.Implementation.PYSPARK: _in_spark,
    nw.Implementation.PYSPARK_CONNECT: _in_spark,
}
