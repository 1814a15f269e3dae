"""The package's one warning class."""


class ZipfWarning(UserWarning):
    """A doubt about a result, or about the data behind it."""
