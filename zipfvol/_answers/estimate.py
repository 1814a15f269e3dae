"""Estimate, the result of `estimate`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any

from .._warnings import warn_all
from .bands import bands_of
from .checks import findings_for_report
from .results import Answer
from .saving import check_destination, write_whole
from .views.serialising import answer_dict
from .views.text import answer_text


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Answer):
    """The result of `estimate`. It prints as the command does, and shows itself in a notebook.

    Attributes
    ----------
    estimates : tuple of rows
        One for each threshold, ascending, with `min_volume`, `count`, `count_low`, `count_high`,
        `volume`, `volume_low`, `volume_high`, `listed_count` and `listed_volume`.
    groups : tuple of groups
        With `by`, the largest first. Each has `name`, `estimates`, `share`, `share_low`,
        `share_high`, `borrows_shape`, `ties_with_next` and, for a file, its `model`.
    top_counts : tuple of rows
        One for each of `shares`, with `share`, `count`, `count_low` and `count_high`.
    model : VolumeEstimator or None
        Fitted in the unit of the input. None with ``by="file"``.
    data : VolumeData
        What was read. With `same_topic`, the union of the lists.
    method : str
        The estimator's class.
    origin : str or None
        The one assumed. None for the paper's methods, and for files of several origins.
    total_volume, total_count, coverage, sample_share, periods : float or None
        What the fit was told. The totals are of the data in hand, in the unit of the input.
        The coverage may also be "unknown".
    observed_share : float
        Listed over estimated volume, at the lowest threshold.
    confidence_level, scale : float
    unit : str
        Of the rows, after `scale`.
    warnings : tuple of str
    """

    def to_dict(self) -> dict[str, Any]:
        """What the command prints as JSON. A figure that is not finite is None."""
        return answer_dict(self)

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained .html page: answer, charts, tables, checks and assumptions."""
        from .views.report import page  # matplotlib and Jinja2 are slow to import

        destination = check_destination(path, "report", self._file_names())
        write_whole(destination, page(self, bands_of(self), findings_for_report(self)).encode())

    def save_plot(self, path: str | os.PathLike[str]) -> None:
        """Save the chart as .png, .svg or .pdf. With groups, it is of their intervals."""
        from .views.charts import chart

        destination = check_destination(path, "plot", self._file_names())
        image, warnings = chart(self, destination.suffix[1:].lower())
        write_whole(destination, image)
        warn_all(warnings)

    def _file_names(self) -> list[str]:
        return [file["name"] for file in self.data.files]

    def __repr__(self) -> str:
        return answer_text(self)

    def _repr_html_(self) -> str:
        from .views.report import notebook_view

        return notebook_view(self, bands_of(self))
