"""The package's one warning class."""

import warnings


class ZipfWarning(UserWarning):
    """A doubt about a result, or about the data behind it."""


def warn_all(doubts: list[str]) -> None:
    """Warn from the place that called the public function."""
    for doubt in doubts:
        warnings.warn(doubt, ZipfWarning, stacklevel=3)
