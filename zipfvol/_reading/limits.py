"""Limits far above real exports, so that a wrong or hostile file fails quickly."""

MAX_BYTES = 512 * 2**20  # of a file, and again of what it unpacks to
MAX_ROWS = 20_000_000
MAX_NESTING = 64
MAX_EXPANDED_ITEMS = 100_000_000
PREVIEW_ROWS = 200  # searched for the header, and used to judge columns

_REMEDY = "Tally it into a volume,count histogram first."


def check_size(n_bytes: int, what: str) -> None:
    if n_bytes > MAX_BYTES:
        raise ValueError(f"{what} is over the limit of {MAX_BYTES / 2**20:g} MiB. {_REMEDY}")


def check_rows(n_rows: int) -> None:
    if n_rows > MAX_ROWS:
        raise ValueError(f"The file is over the limit of {MAX_ROWS:,} rows. {_REMEDY}")
