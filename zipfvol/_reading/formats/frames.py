"""Data frames of any library that narwhals knows, and Parquet files."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from decimal import Decimal
from importlib.util import find_spec
from itertools import chain
from typing import Any

import narwhals.stable.v2 as nw
from narwhals.dependencies import (
    get_dask_dataframe,
    is_pandas_like_dataframe,
    is_pandas_like_series,
)

from .. import limits
from .grid import Format, Grid, Row, batched

FRAME, PARQUET = "data frame", "Parquet"
_ROWS_AT_ONCE = 50_000
_PARQUET_ROWS_AT_ONCE = 512  # as Python's objects, which each part of a folder holds as it waits


def is_frame(thing: Any) -> bool:
    if isinstance(thing, str | os.PathLike):
        return False
    # narwhals takes no frame in which two columns have one name, and no series of Dask's.
    if is_pandas_like_dataframe(thing) or _is_from_dask(thing):
        return True
    wrapped = nw.from_native(thing, pass_through=True, allow_series=True)
    return isinstance(wrapped, nw.DataFrame | nw.LazyFrame | nw.Series)


def as_lazy(thing: Any) -> nw.LazyFrame[Any] | None:
    if is_pandas_like_dataframe(thing) or not is_frame(thing):
        return None
    wrapped = nw.from_native(_with_index_as_column(thing), allow_series=True)
    return wrapped if isinstance(wrapped, nw.LazyFrame) else None


def _is_from_dask(thing: Any) -> bool:
    dask = get_dask_dataframe()
    return dask is not None and isinstance(thing, dask.DataFrame | dask.Series)


def _with_index_as_column(native: Any) -> Any:
    """An index that has a name, or is not numbers, holds the items."""
    is_lazy = _is_from_dask(native)
    if not (is_lazy or is_pandas_like_dataframe(native) or is_pandas_like_series(native)):
        return native
    frame = native.to_frame(native.name or "volume") if native.ndim == 1 else native
    index = get_dask_dataframe().dispatch.make_meta(frame).index if is_lazy else frame.index
    if index.names == [None] and index.dtype.kind in "iu":
        return frame
    if is_lazy:
        return frame.reset_index(drop=index.name in frame.columns)
    return frame.reset_index(allow_duplicates=True)


def frame_grid(native: Any, kind: str = FRAME) -> Grid:
    header, native = None, _with_index_as_column(native)
    if is_pandas_like_dataframe(native):
        header = list(native.columns)
        native = native.set_axis(list(map(str, range(len(header)))), axis="columns")
    frame = nw.from_native(native, allow_series=True)
    if isinstance(frame, nw.Series):
        frame = frame.alias(frame.name or "volume").to_frame()
    if isinstance(frame, nw.LazyFrame):
        frame = frame.head(limits.MAX_ROWS + 1).collect()
    limits.check_rows(len(frame))
    rows = chain([header or frame.columns], rows_of_frame(frame))
    return Grid(batched(rows), Format(kind, has_fields=True))


def rows_of_frame(frame: nw.DataFrame[Any]) -> Iterator[Row]:
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        part = frame[start : start + _ROWS_AT_ONCE]
        yield from zip(*(_cells(part[name]) for name in part.columns), strict=True)


def _cells(column: nw.Series[Any]) -> list[Any]:
    """Python's own values, with None for each library's way of saying that one is missing."""
    cells = column.to_list()
    if column.null_count():
        for at in column.is_null().arg_true().to_list():
            cells[at] = None
    if column.dtype == nw.Decimal:  # as databases give sums, and ids that are too long for a float
        return [cell if cell is None else _plain_number(cell) for cell in cells]
    return cells


def _plain_number(number: Decimal) -> int | float:
    return int(number) if number == number.to_integral_value() else float(number)


def parquet_grid(content: bytes) -> Grid:
    if not (find_spec("pyarrow") or find_spec("polars")):
        raise ValueError("This is a Parquet file. Install pyarrow or polars, or save it as CSV.")
    if find_spec("pyarrow"):
        return Grid(batched(_arrow_rows(content)), Format(PARQUET, has_fields=True))
    import polars as pl

    try:
        frame = pl.scan_parquet(io.BytesIO(content)).head(limits.MAX_ROWS + 1).collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise _damaged(error) from error
    return frame_grid(frame, PARQUET)


def _arrow_rows(content: bytes) -> Iterator[Row]:
    from pyarrow import ArrowException, parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(content))
        limits.check_rows(file.metadata.num_rows)
        yield file.schema_arrow.names
        for batch in file.iter_batches(_ROWS_AT_ONCE):
            for start in range(0, len(batch), _PARQUET_ROWS_AT_ONCE):
                columns = batch.slice(start, _PARQUET_ROWS_AT_ONCE).columns
                yield from zip(*(column.to_pylist() for column in columns), strict=True)
    except (ArrowException, OSError, OverflowError) as error:
        raise _damaged(error) from error


def _damaged(error: BaseException) -> ValueError:
    return ValueError(f"The Parquet file is damaged or cut short ({error}).")
