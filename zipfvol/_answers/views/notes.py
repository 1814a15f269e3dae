"""The sentences under the tables: how firm the figures are, and what they assume."""

from __future__ import annotations

from collections.abc import Sequence

from ..._notices import Notice, worded
from ..._numerics.adaptive.origins import ORIGINS
from ..._numerics.target import COUNT, VOLUME
from ..._reading.data import clues_of
from ..._text import rounded
from ..results import FIRM_FACTOR, MIN_OWN_ITEMS, Answer, Group
from .wording import counted, in_full, shown, the_part, unit_note

_MAX_TIES_NAMED = 8
_OF_A_SAMPLE = (
    "Each event is assumed to have been sampled at random, independently of the others. A sample "
    "of users or of sessions, or a log's first lines, behaves more like one period of a log."
)
_OF_PERIODS = (
    "Later periods are assumed to bring new items, and to change the ranks of old ones, as they "
    "did in seven real logs. Seven logs are not much evidence."
)
_NOTABLE_DOUBT = 1.05  # a smaller factor is lost in the rounding of the figures
_OF_SEVERAL_LISTS = (
    "Lists often miss the same items, and their overlap cannot show a kind of item that none of "
    "them would hold, such as misspellings. The interval allows for as much of that as other real "
    "lists had, and is too low if there is more."
)
_OF_A_SELECTION = Notice(
    "The list is assumed to have gaps at every volume. One list cannot show how large they are, "
    "so their size comes from other lists, both real and simulated. The estimate is too high if "
    "this list is complete at its top, and too low if it holds only a sliver of its topic. On "
    "real lists, such intervals held the truth somewhat less often than they should.",
    "To measure the gaps, add a second source's list and use {same_topic:True}.",
)
_GAPS_VALIDATION = (
    "The estimate of the gaps was tested on real lists of keywords, queries, packages, words, "
    "names and films. Only a few of them were lists of keywords, and others may behave differently."
)
_OF_AN_ABRUPT_END = (
    "Below the list, volume is assumed to keep falling with rank at the same rate, until the items "
    "run out at the known total."
)
_OF_AN_EXACT_LAW = (
    "All items, listed or not, follow the method's law exactly. Real counts rarely do, and the "
    "interval does not allow for that."
)


def threshold_note(answer: Answer) -> str:
    sentences = [unit_note(answer)]
    for target, row in answer._details.firm_rows.items():
        label = "number" if target is COUNT else "total volume"
        middle, bounds = shown(row.bounded(target), is_count=target is COUNT)
        figure = f"about {middle} ({bounds})" if bounds else middle
        sentences.append(
            f"For {answer.data.noun} with a volume of at least {rounded(row.min_volume, 6)}, the "
            f"estimated {label} is good to a factor of {FIRM_FACTOR}: {figure}."
        )
    return " ".join(sentences)


def overlap_note(answer: Answer) -> str:
    if (overlap := answer._details.overlap) is None:
        return ""
    first, *others = overlap.lists
    sentences = [f"List 1 is {first.name}, and all volumes are in its unit."]
    for number, each in enumerate(others, 2):
        factor = rounded(each.factor)
        scaled = f", whose volumes were multiplied by {factor} to match" * (factor != "1")
        sentences.append(f"List {number} is {each.name}{scaled}.")
    where = "both" if len(others) == 1 else "two lists or more"
    sentences.append(f"{counted(overlap.n_shared, answer.data.noun)} are in {where}.")
    if (doubt := answer._details.unit_doubt) > _NOTABLE_DOUBT:
        sentences.append(
            "The shared items leave doubt about how the lists' units compare. The intervals "
            f"allow for volumes up to {rounded(doubt, 2)} times higher or lower than listed, so a "
            "lower bound may lie below the listed sum."
        )
    return " ".join([*sentences, _OF_SEVERAL_LISTS])


def group_note(answer: Answer) -> str:
    minimum = rounded(answer.estimates[0].min_volume, 6)
    sentences = [
        f"Groups are ranked by total volume, counting the {answer.data.noun} with a volume of at "
        f"least {minimum}."
    ]
    sentences += _on_overlap(answer)
    if blank := answer._details.unlabelled:
        sentences.append(
            f"Below a volume of {rounded(blank.end.volume, 6)}, {blank.end.blank_below:.0%} of the "
            f"{answer.data.noun} have no label, against {blank.end.blank_above:.0%} of the others. "
            f"So a blank was taken to mean unknown. The {counted(blank.count, answer.data.noun)} "
            f"that have none, whose volume is {in_full(blank.volume)}, are in no group's listed "
            "volume. They and the unlisted ones were shared among the groups."
        )
    runs = _tied_runs(answer.groups)
    if runs:
        named = "; ".join(
            f"{first} {'and' if last == first + 1 else 'to'} {last}"
            for first, last in runs[:_MAX_TIES_NAMED]
        )
        more = ", and others further down" * (len(runs) > _MAX_TIES_NAMED)
        sentences.append(
            f"In ranks {named}{more}, each group is too close to the next to tell which is larger."
        )
    elif len(answer.groups) > 1:
        sentences.append("Each group is clearly larger than the next.")
    if (answer.periods or 1) > 1:
        sentences.append("Each is assumed to keep its share of the traffic, apart from chance.")
    if any(group.borrows_shape for group in answer.groups):
        model = "other logs" if answer._is_grown else "the list as a whole"
        sentences.append(
            f"A group marked * has under {MIN_OWN_ITEMS} listed items, so its estimate mostly "
            f"follows the pattern of {model}."
        )
    return " ".join(sentences)


def _on_overlap(answer: Answer) -> list[str]:
    repeated, noun = answer._details.repeated_in_groups, answer.data.noun
    sentences = [
        f"Some {noun} are in several groups and count in each, so the groups' counts add up to "
        "more than the total."
    ]
    if VOLUME in repeated:
        sentences.append("So do their volumes, and each share is a share of that sum.")
    return sentences if repeated else []


def _tied_runs(groups: Sequence[Group]) -> list[tuple[int, int]]:
    runs: list[tuple[int, int]] = []
    for rank, group in enumerate(groups, 1):
        if group.ties_with_next:
            first = runs.pop()[0] if runs and runs[-1][1] == rank else rank
            runs.append((first, rank + 1))
    return runs


def method_note(answer: Answer) -> str:
    sentences, spelling = [f"Method: {answer.method}."], answer._details.spelling
    if answer._is_selection and not answer._details.is_complete:
        sentences.append(worded(_OF_A_SELECTION, spelling))
    if answer.origin and answer._details.is_adaptive:
        assumption = worded(_assumption(answer, answer.origin), spelling)
        sentences.append(
            f"Kind of source ({spelling('origin', '')}): {answer.origin}. {assumption}"
        )
    elif answer.model is None and answer._details.is_adaptive:
        models = ((group.name, group.model) for group in answer.groups)
        origins = (f"{name}: {model.estimator_.origin_}" for name, model in models if model)
        sentences.append(f"Kinds of source ({spelling('origin', '')}): {', '.join(origins)}.")
    sentences += [_OF_A_SAMPLE] * ((answer.sample_share or 1) < 1)
    return " ".join(sentences + [_OF_PERIODS] * ((answer.periods or 1) > 1))


def _assumption(answer: Answer, name: str) -> str:
    if answer._details.is_complete:
        of_part = f" of {the_part(answer)}" * answer._is_grown
        return f"The list is assumed to hold every item{of_part}."
    if answer._details.ends_abruptly:
        return _OF_AN_ABRUPT_END
    has_total = answer.total_volume or answer.total_count
    return (has_total and ORIGINS[name].assumption_with_total) or ORIGINS[name].assumption


def assumptions(answer: Answer) -> list[str]:
    noun, origin = answer.data.noun, ORIGINS[answer.origin or "other"]
    lines = [
        f"The source's volumes are right apart from rounding, and its {noun} are all different."
    ]
    if answer._details.is_complete and not answer._is_grown:
        return lines
    if answer._is_selection or answer._details.overlap:
        return [*lines, _GAPS_VALIDATION]
    is_modelled = origin.withholding or clues_of(answer.data).click_cut
    if not (answer.total_volume or answer.total_count or is_modelled):
        held = "all" if answer.coverage is None else f"{answer.coverage:.0%} of"
        lines.append(
            f"The list holds {held} the popular {noun}. Items that are missing evenly at all "
            "volumes cannot be detected: a list that misses half of a topic looks like a topic of "
            "half the size."
        )
    lines += [origin.validation] * answer._details.is_adaptive
    return lines + [_OF_AN_EXACT_LAW] * answer._details.assumes_exact_law
