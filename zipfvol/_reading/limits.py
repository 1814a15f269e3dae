"""Limits far above real exports. An export at them is read in under 4 GB."""

from .._notices import refusal

MAX_BYTES = 512 * 2**20  # of a file, and again of what it unpacks to
MAX_ROWS = 20_000_000
MAX_COLUMNS = 16_384  # as in Excel
MAX_LINE = 2**24  # characters, in a line and in a cell
MAX_SHEET_CELLS = 30_000_000  # from A1 to the last one with a value
MAX_WORKBOOK_SECONDS = 600  # several times what that many cells take
MAX_JSON_VALUES = 10_000_000  # each becomes a Python object
MAX_NESTING = 64
MAX_MEMBERS = 100  # files in an archive or a folder, unless they are logs
MAX_EXPANDED_ITEMS = 100_000_000
# Searched for the header, and used to judge columns.
PREVIEW_ROWS, PREVIEW_CELLS = 200, 50_000
LOOK_AHEAD_CELLS = 2_000_000  # searched for a second value, where a column starts with only one

_REMEDY = "Make it a volume,count histogram first, or count a raw log with {tally}."


def check_size(n_bytes: int, what: str) -> None:
    if n_bytes > MAX_BYTES:
        raise refusal(f"{what} is over the limit of {MAX_BYTES / 2**20:g} MiB.", _REMEDY)


def check_rows(n_rows: int) -> None:
    if n_rows > MAX_ROWS:
        raise refusal(f"The file is over the limit of {MAX_ROWS:,} rows.", _REMEDY)


def check_columns(n_columns: int) -> None:
    if n_columns > MAX_COLUMNS:
        raise ValueError(
            f"A row has {n_columns:,} cells, over the limit of {MAX_COLUMNS:,} columns. "
            "Save the list with one item per row."
        )
