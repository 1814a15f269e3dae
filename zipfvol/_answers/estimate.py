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
    """The result of `estimate`. It prints as text, and shows as a page in a notebook.

    Attributes
    ----------
    estimates : tuple
        A row for each threshold, ascending. Each has the attributes ``min_volume``, ``count``,
        ``count_low``, ``count_high``, ``volume``, ``volume_low`` and ``volume_high``, and the
        list's own ``listed_count`` and ``listed_volume``. With ``price`` it also has ``value``,
        ``value_low``, ``value_high`` and ``listed_value``, in the currency of the file.
    groups : tuple
        With ``by``, the groups from the largest down. Each has a ``name``, its ``estimates``, and
        its ``share``, ``share_low`` and ``share_high`` of the volume. ``borrows_shape`` is true if
        it has too few items to show its own curve, and ``ties_with_next`` if the data cannot tell
        it from the next group. With ``by="file"`` each also has its own ``model``.
    top_counts : tuple
        A row for each of ``shares``, with ``share``, ``count``, ``count_low`` and ``count_high``.
    model : VolumeEstimator or None
        The fitted estimator, in the unit of the input. It is None with ``by="file"``.
    data : VolumeData
        What was read. With ``same_topic``, it is the lists combined.
    method : str
        The name of the estimator's class.
    origin : str or None
        The kind of source that was assumed. It is None for the methods that fit one law, and for
        files of several kinds.
    total_volume, total_count : float or None
        The known totals that the fit used. They refer to the data that were read, in their unit.
    coverage : float, "unknown" or None
        The share of the popular items that the list was said to hold.
    sample_share, periods : float or None
        What part of a log the counts were said to be.
    observed_share : float
        The share of the estimated volume that the list accounts for, at the lowest threshold.
    confidence_level : float
        The level of the intervals.
    scale : float
        What the volumes in the rows were multiplied by.
    unit : str
        The unit of the volumes in the rows, after `scale`.
    warnings : tuple of str
        Reasons to distrust the result. They name options as arguments, and `to_dict` as flags.

    Examples
    --------
    >>> from zipfvol import estimate, simulate
    >>> result = estimate(simulate(1000, "top", population="bending").volumes, thresholds=[10])
    >>> (row,) = result.estimates
    >>> row.listed_count < row.count_low < row.count < row.count_high
    True
    >>> result.to_dict()["method"]
    'AdaptiveZipf'
    """

    def to_dict(self) -> dict[str, Any]:
        """The result as plain values.

        Returns
        -------
        dict
            What the command prints as JSON. A figure that is not finite is None.
        """
        return answer_dict(self)

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Write one web page with the answer, its charts and tables, checks and assumptions.

        Parameters
        ----------
        path : str or path-like
            The file, ending in .html. It replaces an existing file, but never an input.
        """
        from .views.report import page  # matplotlib and Jinja2 are slow to import

        destination = check_destination(path, "report", self._file_names())
        write_whole(destination, page(self, bands_of(self), findings_for_report(self)).encode())

    def save_plot(self, path: str | os.PathLike[str]) -> None:
        """Save the chart of volume against rank, or that of the groups if there are any.

        Parameters
        ----------
        path : str or path-like
            The file, ending in .png, .svg or .pdf. It replaces an existing file, but never an
            input.
        """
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
