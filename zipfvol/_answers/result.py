"""Estimate, the result of `estimate`."""

from __future__ import annotations

import os
from dataclasses import asdict, dataclass, field
from typing import Any

from .._estimators.meta import VolumeEstimator
from .._reading.data import VolumeData
from . import text
from .figures import Group, Row, TopCount, input_facts
from .saving import check_destination, write_whole
from .serialising import finite


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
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
        What was read.
    method : str
        The estimator's class.
    origin : str or None
        The one assumed. None for the paper's methods, and for files of several origins.
    total_volume, total_count, coverage, sample_share, periods : float or None
        What the fit was told. The totals are of the data in hand, in the unit of the input.
    observed_share : float
        Listed over estimated volume, at the lowest threshold.
    confidence_level, scale : float
    unit : str
        Of the rows, after `scale`.
    warnings : tuple of str
    """

    estimates: tuple[Row, ...]
    model: VolumeEstimator | None
    data: VolumeData
    method: str
    origin: str | None
    observed_share: float
    confidence_level: float
    scale: float
    unit: str
    warnings: tuple[str, ...]
    total_volume: float | None = None
    total_count: float | None = None
    coverage: float | None = None
    groups: tuple[Group, ...] = field(default=())
    sample_share: float | None = None
    periods: float | None = None
    top_counts: tuple[TopCount, ...] = ()
    _has_file_seen_twice: bool = False  # which the total leaves out

    def to_dict(self) -> dict[str, Any]:
        """What the command prints as JSON. A figure that is not finite is None."""
        names = ("method", "confidence_level", "scale", "unit", "coverage", "observed_share")
        told = ("origin", "total_volume", "total_count", "sample_share", "periods")
        facts = {name: getattr(self, name) for name in (*names, *told)}
        facts["estimates"] = [asdict(row) for row in self.estimates]
        if self.top_counts:
            facts["top_counts"] = [asdict(row) for row in self.top_counts]
        if self.groups:
            facts["groups"] = [group.to_dict() for group in self.groups]
        facts |= {"fit": self._fit(), "input": input_facts(self.data), "warnings": self.warnings}
        return finite(facts)

    def _fit(self) -> dict[str, Any] | None:
        if self.model is None:
            return None
        fitted = self.model.estimator_
        return asdict(fitted.law_) | {
            "cutoff": fitted.cutoff_,
            "n_tail": fitted.n_tail_,
            "scheme": getattr(fitted, "scheme_", None),
            "reading": getattr(fitted, "reading", None),
        }

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write one self-contained .html page: answer, chart, table, checks and assumptions."""
        from .report import page  # matplotlib is slow to import

        destination = check_destination(path, "report", self._file_names())
        write_whole(destination, page(self).encode())

    def save_plot(self, path: str | os.PathLike[str]) -> None:
        """Save the chart as .png, .svg or .pdf. With groups, it is of their intervals."""
        from .charts import chart

        destination = check_destination(path, "plot", self._file_names())
        write_whole(destination, chart(self, destination.suffix[1:].lower()))

    def _file_names(self) -> list[str]:
        return [file["name"] for file in self.data.files]

    def __repr__(self) -> str:
        return text.estimate_text(self)

    def _repr_html_(self) -> str:
        from .report import notebook_view

        return notebook_view(self)
