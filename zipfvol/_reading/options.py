"""What the user said about a file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

Column = str | int  # a name, or a number from 1
Progress = Callable[[str], object]  # is called with a few words on each step


@dataclass(frozen=True)
class Options:
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    keyword_column: Column | None = None
    volume_column: Column | None = None
    count_column: Column | None = None
    tally: Column | None = None
    by: Column | None = None
    where: tuple[Column, ...] = ()
    price: Column | None = None
    keep_case: bool | Literal["auto"] = "auto"

    @property
    def further_columns(self) -> list[Column]:
        """Those that were named for something other than the items and their volumes."""
        return [each for each in (self.by, *self.where, self.price) if each is not None]

    def __post_init__(self) -> None:
        if self.separator in ("tab", "\\t"):
            object.__setattr__(self, "separator", "\t")
        separator = self.separator
        if separator is not None and (len(separator) != 1 or separator in '"\r\n'):
            raise ValueError(f"The separator must be one character, or 'tab'; got {separator!r}.")
        if self.decimal not in (None, ".", ","):
            raise ValueError(f"The decimal mark must be '.' or ',', got {self.decimal!r}.")
        if self.keep_case not in ("auto", True, False):
            raise ValueError(f"keep_case must be 'auto', True or False, got {self.keep_case!r}.")
        if self.tally is not None and (
            self.volume_column or self.keyword_column or self.count_column
        ):
            raise ValueError(
                "A tally counts the rows of one column, so name no other column for the volumes, "
                "the keywords or the counts."
            )
        if self.tally is not None and self.price is not None:
            raise ValueError(
                "A tally counts a log's rows, which have no price of a click for an item."
            )
        if self.count_column is not None and self.keyword_column is not None:
            raise ValueError(
                "A row of a histogram stands for many items and has no keyword, so name a column "
                "for the counts or for the keywords, and not both."
            )
