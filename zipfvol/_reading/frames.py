"""pandas and polars data frames, and Parquet files. None of those libraries is a dependency."""

from __future__ import annotations

import io
from collections.abc import Iterator
from importlib.util import find_spec
from itertools import chain
from typing import Any

from . import limits
from .grid import Format, Grid, Row, batched

_ROWS_AT_ONCE = 50_000


def is_frame(thing: Any) -> bool:
    return type(thing).__module__.partition(".")[0] in ("pandas", "polars") and (
        hasattr(thing, "columns") or hasattr(thing, "to_frame")
    )


def frame_grid(frame: Any, kind: str = "data frame") -> Grid:
    if not hasattr(frame, "columns"):
        frame = frame.to_frame(frame.name or "volume")
    if hasattr(frame, "collect_schema"):
        frame = frame.lazy().collect()
        rows = frame.iter_rows()
    else:
        # An index that has a name, or is not numbers, holds the items.
        if frame.index.names != [None] or frame.index.dtype.kind not in "iu":
            frame = frame.reset_index(allow_duplicates=True)
        rows = _pandas_rows(frame)
    limits.check_rows(len(frame))
    return Grid(batched(chain([list(frame.columns)], rows)), Format(kind, has_fields=True))


def _pandas_rows(frame: Any) -> Iterator[Row]:
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        part = frame.iloc[start : start + _ROWS_AT_ONCE].astype(object)
        yield from part.where(part.notna(), None).to_numpy().tolist()


def parquet_grid(content: bytes) -> Grid:
    if not (find_spec("pyarrow") or find_spec("polars")):
        raise ValueError("This is a Parquet file. Install pyarrow or polars, or save it as CSV.")
    if find_spec("pyarrow"):
        return Grid(batched(_arrow_rows(content)), Format("Parquet", has_fields=True))
    import polars as pl

    try:
        frame = pl.scan_parquet(io.BytesIO(content)).head(limits.MAX_ROWS + 1).collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise _damaged(error) from error
    return frame_grid(frame, "Parquet")


def _arrow_rows(content: bytes) -> Iterator[Row]:
    from pyarrow import ArrowException, parquet

    try:
        file = parquet.ParquetFile(io.BytesIO(content))
        limits.check_rows(file.metadata.num_rows)
        yield file.schema_arrow.names
        for batch in file.iter_batches(_ROWS_AT_ONCE):
            yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)
    except (ArrowException, OSError, OverflowError) as error:
        raise _damaged(error) from error


def _damaged(error: BaseException) -> ValueError:
    return ValueError(f"The Parquet file is damaged or cut short ({error}).")
