"""Logs that hold no lives: totals for each machine, and wear readings."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from relia.logs.columns.column import Column
from relia.logs.doubt import CLEAR, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import (
    AMOUNT,
    OTHERWISE,
    STATUSES,
    VAGUE,
    Hints,
    candidates,
    having,
    hint,
    tally,
)
from relia.logs.guessing.shapes.common import fleets, shape, times
from relia.logs.guessing.shapes.lives import are_alike
from relia.logs.plan import Plan

TOTAL_TIME: Hints = {**AMOUNT, "between": 7, "meter": VAGUE, "life": 2, "average": 2}
FAILURES: Hints = {"failures": 0, "unknown": -3, "count": -5}
READING: Hints = {"reading": VAGUE, "meter": -2, "condition": -3, "count": -3}
READ_AT: Hints = {**AMOUNT, "meter": VAGUE, "to": VAGUE, "life": 2, "calendar": 2, "date": 2}
DRIFTS = 0.7  # a correlation with time that is too strong for a passing condition


def _is_a_clock(plan: Plan, time: Column) -> bool:
    machine = plan.roles.get("machine") or next(iter(having(plan, "machine")), None)
    changes = evidence.steps(time.sample, evidence.machines_by(plan, machine))
    return len(changes) > 1 and bool((changes > 0).all())


def exposure(plan: Plan) -> Iterator[Guess]:
    wholes = [c for c in plan.free if kinds.is_whole(c) or c.meaning == "failures"]
    columns = plan.table.columns
    of_the_log = tally(
        (
            2,
            having(plan, "machine")
            or any(c.kind == "text" and kinds.all_distinct(c) for c in columns),
        ),
        (2, any(column.says("mt[bt]f|rate") for column in columns)),
        (-6, having(plan, *STATUSES, "at_risk", "inspected")),
    )
    for time, points in times(plan, "time", TOTAL_TIME):
        points += of_the_log + (-1 if evidence.rises(time.sample) else 1)
        for count, _ in candidates(plan, "count", FAILURES, wholes):
            is_named = count.meaning == "failures" or bool(plan.layout)
            if (
                count is time
                or count.kind != "number"
                or (kinds.is_two_valued(count) and not is_named)
            ):
                continue
            of_the_count = tally(
                (hint(count, FAILURES), True),
                (2, count.says("total") or time.says("total|operating")),
                (1, (count.sample == 0).any()),
                (-3, not is_named and not kinds.like_counts(count)),
                (-3, not is_named and having(plan, "cause")),
                (evidence.drift(time.sample, count.sample), True),  # more hours, more failures
            )
            says = "Each row sums up {count} failures over the operating time in {time}"
            totals = shape(says, "exposure", points + of_the_count, time=time, count=count)
            yield totals
            if plan.options.start is None and _is_a_clock(plan, time):
                says = f"{time.name!r} is a running clock, and {count.name!r} counts the failures"
                # The layout's name alone means totals.
                lead = -CLEAR if plan.layout else 3 if time.meaning == "meter" else 0
                answer = {**totals.answer, "start": 0}
                yield Guess(f"{says} since the row before", answer, totals.points + lead)


def _like_wear(time: Column, value: Column, unit: Column | None) -> float:
    codes = unit.codes if unit else None
    changes = evidence.steps(value.sample, codes)
    fewest = 1 if value.meaning == "reading" and unit else 2
    too_few = len(changes) < fewest * (unit.codes.max() + 1 if unit else 1)
    if too_few or (
        value.meaning != "reading" and (changes == 1).all()
    ):  # steps of 1 only number a machine's failures
        return OTHERWISE
    one_way = (
        len(changes) > 20
        and abs(np.sign(changes).mean()) > 0.6
        and evidence.rises(time.sample, codes)
    )
    if abs(evidence.drift(time.sample, value.sample, codes)) < DRIFTS and not one_way:
        return -3 if unit and value.meaning == "reading" else OTHERWISE
    if evidence.chains(time, value, codes) or evidence.chains(value, time, codes):
        return OTHERWISE
    # Readings are taken at round, shared times, and are themselves all different.
    regular = kinds.variety(time) < 0.7 * kinds.variety(value)
    return tally(
        (5, unit),
        (-1, True),
        (2, regular),
        (4, unit and evidence.on_a_schedule(time, unit)),
        (-5, value.meaning != "reading" and kinds.rows_per_value(value) > 5),  # more like a setting
        (-8, not regular and not evidence.rises(time.sample, codes)),
        (-7, time.meaning == "unknown" and (evidence.steps(time.sample, codes) == 1).all()),
        (-6 if not regular else -2, not unit and not kinds.all_distinct(time)),
    )


def _column_for_each_unit(plan: Plan, time: Column, points: float) -> Iterator[Guess]:
    columns = [column for column in plan.side_by_side if column is not time]
    if len(columns) < 2 or not are_alike(columns) or not evidence.rises(time.sample):
        return
    drifting = [abs(evidence.drift(time.sample, column.sample)) > DRIFTS for column in columns]
    if sum(drifting) >= 0.8 * len(columns):
        says = "Each other column has one unit's readings, at the times in {time}"
        guess = shape(says, "readings", points + min(len(columns), 6) - 1, time=time)
        yield replace(
            guess, answer={"layout": "readings", "columns": {"time": time.name, "reading": None}}
        )


def readings(plan: Plan) -> Iterator[Guess]:
    numbers = [column for column in plan.free if column.kind == "number" and not column.is_flag]
    values = candidates(plan, "reading", READING, sorted(numbers, key=kinds.variety, reverse=True))
    values = [
        (value, points + tally((OTHERWISE, any(evidence.counts_down(value, n) for n in numbers))))
        for value, points in values
    ]
    of_failures = having(plan, *STATUSES, "downtime", "restored", "cause")
    units = [*fleets(plan), (None, 0.0)]
    moments = [*kinds.amounts_in(plan), *kinds.dates_in(plan)]
    for time, time_points in candidates(plan, "time", READ_AT, moments):
        is_a_count_of_uses = time.numbers_the_rows  # such as the cuts that a tool has made
        yield from _column_for_each_unit(
            plan, time, max(time_points, 1) if is_a_count_of_uses else time_points
        )
        for value, value_points in values:
            may_be_meter = time.kind == "date" and value.meaning != "reading"
            points = time_points + value_points + tally((-8, of_failures), (-3, may_be_meter))
            if value.meaning != "reading":
                points -= 6 if having(plan, "life") and time.meaning != "life" else 0
                points -= 8 * np.isnan(time.sample + value.sample).mean()
            if value is time or (points <= OTHERWISE and not plan.layout):
                continue
            for unit, unit_points in units:
                total = points + unit_points + _like_wear(time, value, unit)
                if unit is None:
                    says = "{reading} is measured on one unit, at the times in {time}"
                    yield shape(says, "readings", total, time=time, reading=value)
                elif unit not in (time, value):
                    says = "{reading} is measured on each unit in {machine}, at the times in {time}"
                    yield shape(says, "readings", total, time=time, reading=value, machine=unit)
