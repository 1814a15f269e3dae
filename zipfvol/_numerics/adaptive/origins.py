"""Where a list comes from: a prior for its population, and what the source does to it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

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
    condition: str | None = None  # on which an answer holds, if not that the list is a top
    validation: str = (
        "In tests on real data that the model had not seen, its 90% intervals held the truth in "
        "eight or nine cases in ten."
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
            "The keywords are taken to go on below the list as topics do in deep exports. "
            "Tools heap rare keywords on their lowest rungs, so those rows are counted but do "
            "not set the slope, and the lower bound lets them be smaller than listed.",
            counts_events=False,
            # Semrush heaps on both 10 and 20, and its values do not tell it from other tools.
            catch_alls={"google": 20},
            validation="No true total is known for any keyword tool's topic. The intervals were "
            "checked only against the tools' deeper rows, and for agreement between depths of one "
            "export.",
        ),
        Origin(
            "search-console",
            priors.SEARCH_LOGS,
            priors.STRAIGHT,
            "Such reports leave out rare queries, so the list is taken to lack about as much of "
            "its total as other sites' Search Console tables do: those with a like click rate and "
            "shape, where it has clicks and impressions. The number of withheld queries cannot be "
            "checked against any truth.",
            withholding=Withholding(mean=0.81, shape=1.65),  # a little wider than derived
            withholding_by_clicks=Withholding(0.73, 3.24, click_power=0.32, flatness_power=0.46),
            assumption_with_total="Such reports leave out rare queries, so what the list lacks of "
            "the total is taken to be those and any that fell below its cut. The number of "
            "withheld queries cannot be checked against any truth.",
            condition="as much is unlisted as in other sites' Search Console tables",
            of_own_rows="query-log",
        ),
        Origin(
            "query-log",
            priors.SEARCH_LOGS,
            priors.STRAIGHT,
            "Each count is taken for a separate search, and the log to go on below the list as "
            "other logs do, down to a great many queries that were searched once.",
        ),
        Origin(
            "query-counts",
            priors.SEARCH_LOGS,
            priors.STRAIGHT,
            "One count may be a separate search, or a click or a result page. Searches bring far "
            "more queries that were seen once, and the interval allows for both. To settle it, set "
            "the origin option to query-log for searches, or to other for clicks or pages.",
            rival_prior=priors.ANY_COUNTS,
        ),
        Origin(
            "other",
            priors.ANY_COUNTS,
            priors.BENDING,
            "The population is taken to go on below the list as counts of words, pages, links "
            "and names do.",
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
