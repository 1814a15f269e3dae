"""The results, as plain figures. Volumes are in the unit of the output unless they say not."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple

from .._estimators.adaptive import UNKNOWN
from .._estimators.meta import VolumeEstimator
from .._evaluation.diagnosis import Diagnosis
from .._notices import Spelling, as_argument
from .._numerics.population.labelling import LabelsEnd
from .._numerics.target import Target
from .._reading.data import VolumeData

MIN_OWN_ITEMS = 30  # a group with fewer says next to nothing about a slope
FIRM_FACTOR = 2  # to which a figure is good enough to quote
_WIDE = 10  # high over low, beyond which a single figure invites misquoting
_EXACT = 1e-6  # a relative width that is only round-off


class Bounded(NamedTuple):
    estimate: float
    low: float
    high: float

    @property
    def is_exact(self) -> bool:
        return self.high <= self.low * (1 + _EXACT)

    @property
    def is_wide(self) -> bool:
        return self.high > _WIDE * self.low

    @property
    def is_firm(self) -> bool:
        estimate = self.estimate
        return 0 < estimate <= FIRM_FACTOR * self.low and self.high <= FIRM_FACTOR * estimate

    def less(self, part: Bounded) -> Bounded:
        """Each bound of the part goes with the same bound of the whole."""
        rests = [max(whole - each, 0.0) for whole, each in zip(self, part, strict=True)]
        return Bounded(rests[0], min(rests), max(rests))


@dataclass(frozen=True)
class ThresholdRow:
    """The items with at least `min_volume`: all of them, with bounds, and the listed ones."""

    min_volume: float
    count: float
    count_low: float
    count_high: float
    volume: float
    volume_low: float
    volume_high: float
    listed_count: float
    listed_volume: float

    def bounded(self, target: Target | str) -> Bounded:
        name = target.label if isinstance(target, Target) else target
        return Bounded(*(getattr(self, name + end) for end in ("", "_low", "_high")))


@dataclass(frozen=True)
class PricedRow(ThresholdRow):
    """With the sum of volume times price. The listed one leaves out the items with no price."""

    value: float
    value_low: float
    value_high: float
    listed_value: float


@dataclass(frozen=True)
class Pricing:
    column: str
    currency: str | None
    n_blank: int
    unlisted_price: float | None  # None where each file has its own
    lowest_priced: float  # a volume
    other_bid: tuple[str, float] | None = None  # its column, and the listed value at that bid


@dataclass(frozen=True)
class Unlabelled:
    """Listed items whose group is unknown, as the labels give out below some volume."""

    end: LabelsEnd
    count: float
    volume: float


@dataclass(frozen=True)
class TopCount:
    """How many of the largest items hold a share of the volume at the lowest threshold."""

    share: float
    count: float
    count_low: float
    count_high: float


@dataclass(frozen=True)
class Band:
    """The volume of the items from one threshold up to the next."""

    min_volume: float
    listed_volume: float
    volume: Bounded


@dataclass(frozen=True)
class MatchedList:
    """One of several lists of a topic."""

    name: str
    n_items: int
    factor: float  # by which its volumes were multiplied, to be in the first list's unit


@dataclass(frozen=True)
class OverlapBand:
    """The items from one threshold up to the next: in each list, in any, and in none."""

    min_volume: float
    count_by_list: tuple[float, ...]
    volume_by_list: tuple[float, ...]
    listed_count: float
    listed_volume: float
    missed_count: Bounded
    missed_volume: Bounded


@dataclass(frozen=True)
class Overlap:
    lists: tuple[MatchedList, ...]
    n_shared: int  # items in two lists or more
    bands: tuple[OverlapBand, ...]


@dataclass(frozen=True)
class Group:
    """A part of the list, or one of several files. Shares are of their first rows' volumes."""

    name: str
    estimates: tuple[ThresholdRow, ...]
    share: float
    share_low: float
    share_high: float
    borrows_shape: bool  # it has too few items to show its own
    ties_with_next: bool  # the data cannot tell which of the two is larger
    model: VolumeEstimator | None = field(default=None, repr=False, compare=False)  # of a file

    def to_dict(self) -> dict[str, Any]:
        facts = {each.name: getattr(self, each.name) for each in fields(self) if each.compare}
        return facts | {"estimates": [dict(vars(row)) for row in self.estimates]}


@dataclass(frozen=True)
class Details:
    """What the views say of an answer beyond its public fields."""

    # Of the listed items at the lowest threshold. Unlike their plain sum, it allows for rounding.
    held_volume: Bounded
    # For each wide figure, the lowest round threshold at which it is firm.
    firm_rows: dict[Target, ThresholdRow] = field(default_factory=dict)
    is_complete: bool = False  # the list holds every item of the data in hand
    lacks_only_ones: bool = False
    ends_abruptly: bool = False  # at a known total, as a catalogue does
    caution: str = ""  # comes before the figures
    unit_doubt: float = 1  # the factor by which the matching of several lists' units may be off
    overlap: Overlap | None = None  # of several lists of one topic
    has_file_seen_twice: bool = False  # which the total leaves out
    # Where some items are in several groups, the figures that add up to more than the whole's.
    repeated_in_groups: tuple[Target, ...] = ()
    unlabelled: Unlabelled | None = None
    pricing: Pricing | None = None
    title: str = ""  # that the user gave
    random_state: Any = 0
    is_adaptive: bool = False  # the default estimator, or a subclass of it
    assumes_exact_law: bool = False
    reading: str | None = None  # of a rounded volume, if the estimator allows for rounding
    spelling: Spelling = as_argument  # of the options that its messages name


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """Estimate documents the fields."""

    estimates: tuple[ThresholdRow, ...]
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
    coverage: float | Literal["unknown"] | None = None
    groups: tuple[Group, ...] = ()
    sample_share: float | None = None
    periods: float | None = None
    top_counts: tuple[TopCount, ...] = ()
    _details: Details = Details(Bounded(0, 0, 0))

    @property
    def _is_selection(self) -> bool:
        """One list that is said to have gaps of unknown size."""
        return self.coverage == UNKNOWN

    @property
    def _is_grown(self) -> bool:
        """It is about more of a log than is in hand."""
        return (self.periods or 1) / (self.sample_share or 1) > 1


@dataclass(frozen=True)
class Comparison:
    estimates: list[tuple[str, ThresholdRow]]  # by method
    trials: list[dict[str, Any]]  # the rows of the backtest
    data: VolumeData
    confidence_level: float
    scale: float
    unit: str
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class DiagnosedList:
    diagnosis: Diagnosis
    data: VolumeData
    warnings: tuple[str, ...]
