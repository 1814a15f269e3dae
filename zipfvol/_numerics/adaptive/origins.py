"""Where a list comes from: a prior for its population, and what the source does to it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..._notices import Notice
from ..rounding.schemes import Scheme
from ..sample import Sample
from . import priors
from .clicks import CLICK_LAW, ClickLaw
from .priors import PopulationPrior, Smoothness
from .withheld import Withholding, table_traits


@dataclass(frozen=True)
class Origin:
    name: str
    prior: PopulationPrior
    smoothness: Smoothness
    assumption: str  # for users, in a sentence
    rival_prior: PopulationPrior | None = None  # for half the draws, where it may be either kind
    counts_events: bool = True  # so that no item lies below one count, as an average may
    # By ladder, the highest rung that also takes in smaller volumes, if not just its lowest.
    catch_alls: Mapping[str, float] = field(default_factory=dict)
    withholding: Withholding | None = None
    withholding_by_clicks: Withholding | None = None  # where the table has its click rate
    click_law: ClickLaw = CLICK_LAW
    assumption_with_total: str | None = None  # where a known total changes what is assumed
    condition: str | None = None  # completes "if the list ...", where it need not be a top
    validation: str = (
        "In tests on real top lists that the model had not seen, its intervals usually held the "
        "true figure, though somewhat less often than they should on some kinds of list."
    )
    of_own_rows: str | None = None  # the origin for a backtest, which asks for nothing withheld

    def highest_catch_all(self, scheme: Scheme) -> float:
        return self.catch_alls.get(scheme.name, scheme.ladder.open_rung if scheme.ladder else 0)

    def withholding_of(self, sample: Sample) -> Withholding | None:
        if self.withholding_by_clicks is None or sample.evidence.click_rate is None:
            return self.withholding
        return self.withholding_by_clicks.of_table(table_traits(sample, sample.evidence.click_rate))


ORIGINS = {
    origin.name: origin
    for origin in (
        Origin(
            "keyword-tool",
            priors.KEYWORD_TOPICS,
            priors.BENDING,
            "Below the list, the number of keywords is assumed to grow as it does in long exports "
            "of other topics. Tools often report rare keywords as their lowest figures, such as "
            "10 or 20. Any such rows are counted but not used to extrapolate, and the lower bound "
            "allows them to be smaller than listed.",
            counts_events=False,
            # Semrush heaps on both 10 and 20, and its values do not tell it from other tools.
            catch_alls={"google": 20},
            validation="No true total is known for any keyword tool's topic. The intervals were "
            "checked only against rows further down the tools' own exports, and for agreement "
            "between shorter and longer versions of one export.",
        ),
        Origin(
            "search-console",
            priors.SEARCH_LOGS,
            priors.STRAIGHT,
            "Reports of this kind leave out rare queries. The list is assumed to miss about as "
            "much of its total as other sites' Search Console tables do. If it has both clicks "
            "and impressions, the comparison is with sites of a similar click rate and shape. No "
            "source says how many queries are withheld, so that number cannot be checked.",
            # Beside each value is its range when one site at a time is held out.
            withholding=Withholding(
                mean=0.81,  # 0.78 to 0.84
                shape=1.65,  # 1.8 to 2, which gave slightly too narrow intervals
            ),
            withholding_by_clicks=Withholding(
                mean=0.73,  # 0.68 to 0.74
                shape=3.24,  # 3.1 to 3.7
                click_power=0.32,  # 0.3 to 0.33
                flatness_power=0.46,  # 0.42 to 0.56
            ),
            assumption_with_total="Reports of this kind leave out rare queries. The rest of the "
            "total is assumed to come from those, and from any queries that did not fit in the "
            "list. No source says how many queries are withheld, so that number cannot be checked.",
            condition="leaves out as much as other sites' Search Console tables do",
            of_own_rows="query-log",
        ),
        Origin(
            "query-log",
            priors.SEARCH_LOGS,
            priors.STRAIGHT,
            "Each count is assumed to be a separate search. Below the list, the log is assumed to "
            "continue as other search logs do, down to a great many queries that were searched "
            "once.",
        ),
        Origin(
            "query-counts",
            priors.SEARCH_LOGS,
            priors.STRAIGHT,
            Notice(
                "The list does not say whether it counts searches, clicks or result pages. A log "
                "of searches has far more queries that were seen once, and the interval allows "
                "for either case.",
                "If you know, set {origin} to 'query-log' for searches, or to 'other' for clicks "
                "or pages.",
            ),
            rival_prior=priors.ANY_COUNTS,
        ),
        Origin(
            "other",
            priors.ANY_COUNTS,
            priors.BENDING,
            "Below the list, the number of items is assumed to grow as it does in real counts of "
            "words, pages, links and names.",
        ),
    )
}


def origin_of(name: str, scheme: Scheme) -> Origin:
    """The named origin. "auto" goes by the values alone."""
    if name == "auto":
        name = "keyword-tool" if scheme.ladder else "other"
    if not isinstance(name, str) or name not in ORIGINS:
        raise ValueError(f"origin must be 'auto' or one of {tuple(ORIGINS)}, got {name!r}.")
    return ORIGINS[name]
