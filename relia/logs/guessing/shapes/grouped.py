"""Failures known to lie between two ages, or found at inspections."""

from collections.abc import Iterator

import numpy as np

from relia.logs.columns.column import Column
from relia.logs.columns.nature import has_calendar_years
from relia.logs.doubt import Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import AMOUNT, NAMED, STATUSES, Hints, candidates, has, having, tally
from relia.logs.guessing.shapes.common import shape, times
from relia.logs.plan import Plan

SOME_AGE: Hints = dict.fromkeys(["time", "operating", "age", "life"], 1)
LOWER: Hints = {**SOME_AGE, "from": NAMED, "begin": 3}
UPPER: Hints = {**SOME_AGE, "to": NAMED, "finish": 3}
INSPECTION_AGE: Hints = {**AMOUNT, "life": 3, "to": 8, "calendar": 4}
FOUND_FAILED: Hints = {"failures": 0, "removed": -1, "count": -2, "unknown": -2}
SEEN: Hints = {"inspected": 8, "at_risk": 8, "count": 5, "unknown": 2}


def ranges(plan: Plan) -> Iterator[Guess]:
    """Cells such as 0-74."""
    has_other_times = having(plan, *AMOUNT, "life") or kinds.dates_in(plan)
    for column in having(plan, "range"):
        says = "Units failed within the ranges of age in {to}"
        # Classes come once each. A range that comes again and again only bins another column.
        is_likely = not has_other_times or kinds.all_distinct(column)
        yield shape(says, "grouped", 8 if is_likely else 0, not has_other_times, to=column)


def _like_bounds(lower: Column, upper: Column, amounts: list[Column]) -> float:
    ordered = evidence.no_accident(lower, upper)
    open_ends = (np.isfinite(lower.sample) & ~np.isfinite(upper.sample)).sum()
    some_endless = (
        open_ends > 1 or np.isinf(upper.sample).any() or open_ends > len(upper.sample) / 8
    )
    # If a third column lies between them, the lowest of the three is the entry age.
    has_middle = any(
        evidence.no_accident(lower, c) and evidence.never_above(c, upper) for c in amounts
    )
    return -4 + tally(
        (4, ordered),
        (6, ordered and some_endless),
        (5, evidence.chains(lower, upper)),
        (-4, has_middle),
        (-1.5, lower.meaning != upper.meaning),
    )


def bounds(plan: Plan) -> Iterator[Guess]:
    amounts, counted = kinds.amounts_in(plan), having(plan, "count", "failures", "status")
    amounts = [column for column in amounts if not has_calendar_years(column)]
    for lower, lower_points in candidates(plan, "from", LOWER, amounts):
        for upper, upper_points in candidates(plan, "to", UPPER, amounts):
            ends_a_life = lower.meaning == "from" and upper.meaning == "life"
            points = lower_points + (NAMED if ends_a_life else upper_points)
            usual = points >= 2 * NAMED
            if lower is upper or not (usual or evidence.never_above(lower, upper)):
                continue
            if not usual:
                points += _like_bounds(lower, upper, amounts)
            if lower.says("^(start|begin)") and upper.says("^(end|stop)"):
                points, usual = max(points, 8 if counted else NAMED), bool(counted)
            says = "Each unit failed at some age between {from} and {to}"
            yield shape(says, "grouped", points, usual, from_=lower, to=upper)


def _out_of(age: Column, count: Column, seen: Column, points: float) -> Iterator[Guess]:
    """The failures are out of units that were seen once, or out of those still running."""
    withdrawn = (seen.sample - count.sample)[:-1] - seen.sample[1:]
    dwindles = bool((withdrawn >= 0).all())
    if seen.meaning == "at_risk" or dwindles:
        says = "Of {at_risk} units still running, {count} failed by the age in {to}"
        # Against a header, it takes just the survivors of each row turning up in the next.
        is_one_batch = len(withdrawn) > 1 and not withdrawn.any()
        lead = 0 if seen.meaning != "inspected" else 2.5 if is_one_batch else -2.5
        yield shape(says, "grouped", points + lead, to=age, count=count, at_risk=seen)
    if seen.meaning == "inspected" or not (dwindles or seen.meaning == "at_risk"):
        says = "Of {inspected} units inspected at the age in {to}, {count} had failed"
        yield shape(says, "grouped", points, to=age, count=count, inspected=seen)


def _counts_at(plan: Plan, age: Column, points: float) -> Iterator[Guess]:
    in_order = evidence.rises(age.sample)
    wholes = [column for column in plan.free if column is not age and kinds.is_whole(column)]
    for count, count_points in candidates(plan, "count", FOUND_FAILED, wholes):
        if count.is_flag or not kinds.is_whole(count):
            continue
        too_large = count_points < 0 and not kinds.like_counts(count)
        count_points = min(count_points, 0) + tally((-3, too_large))
        if kinds.all_distinct(age) and not has(plan, "status", *STATUSES):
            # Several units seldom fail at exactly one age, but are often found at one.
            several = in_order and np.median(kinds.filled(count)) > 1
            says = "{count} units were found failed at each inspection in {to}"
            yield shape(
                says, "grouped", points + count_points + (1 if several else -4), to=age, count=count
            )
        if in_order and len(count.cells) > 3 and (evidence.steps(count.sample) > 0).all():
            says = "{cumulative} units had failed by the age in {to}"
            yield shape(says, "grouped", points + count_points + 1, to=age, cumulative=count)
        for seen, seen_points in candidates(plan, "inspected", SEEN, wholes):
            if seen is not count and evidence.never_above(count, seen, 1):
                if seen_points < 0 and evidence.counts_down(seen, count):
                    seen_points = NAMED  # whatever its header, these are the units still running
                seen_points += tally(
                    (-4, seen_points < NAMED and not in_order),
                    (-4, seen.meaning == "unknown" and not kinds.all_distinct(age)),
                )
                yield from _out_of(age, count, seen, points + count_points + seen_points)


def inspections(plan: Plan) -> Iterator[Guess]:
    for age, points in times(plan, "to", INSPECTION_AGE):
        if age.meaning == "to" or plan.decided("to") or plan.layout:
            says = "Each row has the units found failed at the inspection in {to}"
            is_usual = age.meaning == "to" and not has(plan, "from", "from")
            yield shape(says, "grouped", points - 0.5, is_usual, to=age)
        for total in having(plan, "cumulative"):
            says = "{cumulative} units had failed by the age in {to}"
            yield shape(says, "grouped", points + 5, to=age, cumulative=total)
        yield from _counts_at(plan, age, points)
