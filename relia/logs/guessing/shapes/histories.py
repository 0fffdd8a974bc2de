"""Repaired machines with no dates: times between failures, or ages at repair."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relia.logs.columns.column import Column
from relia.logs.doubt import CLEAR, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import (
    AMOUNT,
    NAMED,
    STATUSES,
    VAGUE,
    Hints,
    candidates,
    has,
    having,
    tally,
)
from relia.logs.guessing.shapes.common import fleets, is_no_meter, one_row_each, shape, times
from relia.logs.options import Answer
from relia.logs.plan import Plan

GAP: Hints = {**AMOUNT, "life": NAMED, "between": 10}
AGE: Hints = {**AMOUNT, **dict.fromkeys(["life", "finish", "to"], VAGUE), "meter": 8, "calendar": 0}
PERIOD_START: Hints = dict.fromkeys([*AMOUNT, "begin", "from", "entry"], 0)
MOST_SORTED_GROUPS = 15
TOO_MANY_FOR_CHANCE = 8  # rows, to be in order by accident


def _end_row_points(plan: Plan, machine: Column) -> float:
    """Groups of lives have an end row too, if their survivors are counted together."""
    if machine.meaning == "machine":
        return 8
    return 8 + tally((-4.5, len(machine.vocabulary) < 6), (-5, having(plan, "count")))


def _like_gaps(plan: Plan, time: Column, machine: Column, machine_points: float) -> float:
    """Points for a time that starts again at each repair of these machines."""
    closed = evidence.finish_with_end_rows(plan, machine.codes)
    if closed and not evidence.rises(time.sample, machine.codes):
        return _end_row_points(plan, machine) - 5 + machine_points
    is_named = machine_points > 0 and time.meaning != "life"
    return -2.5 if is_named or (time.meaning == "unknown" and machine_points == 0) else -5


def between_failures(plan: Plan) -> Iterator[Guess]:
    scored, machines = times(plan, "time", GAP), fleets(plan)
    has_repairs = has(plan, "downtime", "downtime") and not kinds.dates_in(plan)
    for time, points in scored:
        usual = time.meaning == "between" or (has_repairs and points > 0)
        if usual:
            # With one row each, or beside numbers of failures, the times are more likely totals.
            are_totals = one_row_each(plan) or having(plan, "failures")
            extra = 1.0 if are_totals and time.meaning != "between" else 4.0
        else:  # another unknown number may be the time to repair
            may_have_repairs = time.meaning == "unknown" and len(scored) > 1
            extra = -3 if may_have_repairs or has(plan, "downtime", "downtime") else -5
        by_machine = [_like_gaps(plan, time, *fleet) for fleet in machines if fleet[0] is not time]
        if any(evidence.adds_up_to(time, other) for other, _ in scored):
            extra = max(extra, NAMED)
        # Gaps come in the order of the failures, so they do not rise row after row.
        is_clock = len(time.cells) > 12 and (
            evidence.rises(time.sample) or evidence.rises(-time.sample)
        )
        points += max([extra, *by_machine]) - (5 if is_clock and time.meaning != "between" else 0)
        says = "Machines are repaired, and {time} is the time since the failure before"
        yield shape(says, "between_failures", points, usual, time=time)


def _closed_but_for_a_slip(plan: Plan, age: Column, machine: Column) -> bool:
    """Each machine's rows finish with an end row, and their ages mostly rise."""
    return evidence.finish_with_end_rows(plan, machine.codes) and bool(
        (evidence.steps(age.sample, machine.codes) >= 0).mean() > 0.7
    )


def _are_many(machine: Column) -> bool:
    """Lives are sorted within a few groups, but seldom within dozens."""
    return len(machine.vocabulary) > MOST_SORTED_GROUPS and kinds.rows_per_value(machine) > 3


def _come_equally_often(names: Column) -> bool:
    """Machines fail more or less often, but each batch of a test numbers its units afresh."""
    return len(names.vocabulary) > 3 and len(set(names.vocabulary.values())) == 1


def _ages(plan: Plan, age: Column, machine: Column, points: float) -> Iterator[Guess]:
    closed = evidence.has_end_rows(plan, age.sample, machine.codes)
    if not closed and _closed_but_for_a_slip(plan, age, machine):
        closed, points = True, points - (4 if len(age.cells) < 20 else 2)  # a few rise by chance
    has_repairs = has(plan, "downtime", "downtime")
    # Lives may be sorted too, but they have no repairs.
    rising = evidence.rises(age.sample, machine.codes) and (
        has_repairs or not evidence.is_sorted(age.sample)
    )
    points += tally(
        (_end_row_points(plan, machine), closed),
        (-4, not closed and machine.meaning == "unknown" and kinds.rows_per_value(machine) < 1.5),
        (-4, not closed and kinds.rows_per_value(age) > 2),  # machines do not fail at the same ages
        (-5.5, not closed and not rising),
        (-4, kinds.blank_share(age) > 0.1),  # a time to failure is blank for survivors
        (-8, evidence.on_a_schedule(age, machine)),
        (-4, not closed and _come_equally_often(machine)),
        (3, rising and has_repairs),
        (2.5, rising and not closed and _are_many(machine) and not has(plan, "status", *STATUSES)),
        (-2.5, not closed and not rising and age.meaning == "life"),
        # Lives with a status are often listed in order within each group.
        (-2, not closed and has(plan, "status", *STATUSES)),
    )
    says = "Machines named in {machine} are repaired, and {meter} is "
    if plan.options.start is None:
        guess = shape(says + "their age, from 0", "work_orders", points, meter=age, machine=machine)
        yield replace(guess, answer={**guess.answer, "start": 0})
        if age.says("^(date|day)$") and plan.options.end is None:
            end = float(np.nanmax(age.numbers.values))
            answer: Answer = {**guess.answer, "start": 0, "end": end}
            yield Guess(f"{guess.says}; all were watched to day {end:g}", answer, points + CLEAR)
    says += "a meter, not watched before each one's first row"
    yield shape(says, "work_orders", points - (4 if closed else 2), meter=age, machine=machine)


def _periods(plan: Plan, stop: Column, machine: Column, points: float) -> Iterator[Guess]:
    """Each row runs from where its machine's previous one ended."""
    for start, hinted in candidates(plan, "from", PERIOD_START, kinds.amounts_in(plan)):
        if hinted < 0 or start in (stop, machine) or not evidence.never_above(start, stop):
            continue
        unbroken = evidence.chains(start, stop, machine.codes)
        if unbroken or evidence.chains_with_gaps(start, stop, machine.codes):
            # Classes of age chain too, but they are counted, and the same in every group.
            are_classes = (
                (having(plan, "count", "failures") and len(machine.vocabulary) < 6)
                or kinds.rows_per_value(stop) > 0.7 * len(machine.vocabulary)
                or evidence.chains(start, stop)
            )
            says = (
                "Machines named in {machine} are repaired, and each row runs from {from} to {meter}"
            )
            extra = 2 if are_classes else 13 if unbroken else 5
            yield shape(
                says, "work_orders", points + extra, from_=start, meter=stop, machine=machine
            )


def ages_at_repair(plan: Plan) -> Iterator[Guess]:
    machines = fleets(plan)
    for age, points in times(plan, "meter", AGE):
        is_meter = age.meaning == "meter" or plan.decided("meter")
        if is_meter or plan.layout:
            beside_a_life = has(plan, "time", "life", "between") and not plan.decided("meter")
            extra = -8 if beside_a_life else tally((2, is_meter))
            usual = is_meter
            if is_no_meter(plan, age):  # though an odometer's readings may just be out of order
                usual = not age.says(r"\bcum")
                extra -= 5 if usual else 6
            says = "Machines are repaired, and {meter} is their meter at each stop"
            yield shape(says, "work_orders", points + extra, usual, meter=age)
        for machine, machine_points in machines:
            if not is_meter and machine is not age:
                yield from _ages(plan, age, machine, points + machine_points)
                yield from _periods(plan, age, machine, points + machine_points)


def _speaks_of_one_machine(plan: Plan) -> bool:
    """Whether every row names the same machine, or rows have repairs, planned work or an MTBF."""
    has_one_name = any(len(column.vocabulary) == 1 for column in having(plan, "machine"))
    statuses = having(plan, *STATUSES)
    has_plans = any("planned" in column.senses.values() for column in statuses)
    is_a_growth_test = any(column.says(r"\bcum\w* mtbf") for column in plan.table.columns)
    return has_one_name or has_plans or is_a_growth_test or has(plan, "downtime", "downtime")


def ages_of_one_machine(plan: Plan) -> Iterator[Guess]:
    """Times that only rise are lives in order of size, or one machine's age at each failure."""
    is_hinted = _speaks_of_one_machine(plan)
    if plan.options.start is not None or (has(plan, "status", *STATUSES) and not is_hinted):
        return
    for age, points in times(plan, "meter", AGE):
        is_in_order = len(age.cells) >= TOO_MANY_FOR_CHANCE and (
            evidence.is_sorted(age.sample) or (is_hinted and evidence.is_sorted(-age.sample))
        )
        if is_in_order and age.meaning != "meter" and not kinds.dates_in(plan):
            # People often sort lives, so this is worth asking only if the header is no help, or
            # the rest of the row suggests it.
            if not is_hinted:
                points -= 3 if age.meaning == "unknown" else 5
            says = "One machine is repaired, and {meter} is its age at each failure, from 0"
            guess = shape(says, "work_orders", points, meter=age)
            yield replace(guess, answer={**guess.answer, "start": 0})
