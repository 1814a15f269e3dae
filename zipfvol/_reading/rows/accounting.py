"""The check that the items and the dropped rows account for every line of a text."""

from __future__ import annotations

from ..formats.grid import UNREADABLE_LINE, Grid


def unaccounted_lines(grid: Grid, n_rows: int) -> list[str]:
    """Warnings, once the grid has been walked. `n_rows` includes the header and what is above."""
    warnings = []
    if n_unreadable := grid.skipped.reasons[UNREADABLE_LINE]:
        first = f"{grid.skipped.first_unreadable:,}"
        warnings.append(
            f"Line {first} is cut short or is not in the log's format, and was not counted."
            if n_unreadable == 1
            else f"{n_unreadable:,} lines are cut short or are not in the log's format, and were "
            f"not counted. The first is line {first}."
        )
    if (lines := grid.lines) is None:
        return warnings
    if n_missing := lines.count - lines.n_within_cells - n_rows:
        cause = f" From line {lines.first_run_on}, a quoted cell takes in the lines that follow."
        warnings.append(
            f"{n_missing:,} of its {lines.count:,} lines are not rows of their own."
            f"{cause * bool(lines.first_run_on)} If they should be, correct the quotes."
        )
    if lines.n_stray_quotes:
        warnings.append(
            "A quote that opens a cell and is not closed on its line was treated as text. That "
            f"happened on {lines.n_stray_quotes:,} of the lines, first on line "
            f"{lines.first_stray_quote:,}."
        )
    return warnings
