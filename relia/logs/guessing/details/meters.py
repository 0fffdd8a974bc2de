"""Whether a meter gives the operating time, and from what reading."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relia.logs.columns.column import Column
from relia.logs.doubt import CLEAR, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import NAMED, Hints, candidates
from relia.logs.plan import Plan

METER: Hints = {"meter": NAMED, "operating": 3, "time": 2, "age": 2, "unknown": -2}
FEW_READINGS = 30


def meter(plan: Plan) -> Iterator[Guess]:
    if plan.decided("meter"):
        return
    in_time = np.argsort(plan.roles["failure_date"].sample, kind="stable")
    machines = evidence.machines_by(plan, plan.roles.get("machine"))[in_time]
    for column, points in candidates(plan, "meter", METER, kinds.amounts_in(plan)):
        values = column.sample[in_time]
        if points < NAMED and (points < -2 or not evidence.rises(values, machines)):
            continue
        if points < NAMED and column.says(r"\b(week|month|year)$"):
            continue  # the date's own, which starts again each year
        if points < 0 and evidence.rises(values):
            points -= 1.5  # an order's number rises too, but across the whole fleet
        answer, usual = {"columns": {"meter": column.name}}, points == NAMED
        if usual and (evidence.steps(values, machines) < 0).any() and len(values) > FEW_READINGS:
            points = CLEAR + 0.5  # a meter that goes back may be worth less than the dates
        if (unread := (~(values > 0)).mean()) > 0.3:
            points = min(points, NAMED - 10 * unread)
        yield Guess(f"{column.name!r} is the machine's meter", answer, points, usual)
    yield Guess("Time goes by the calendar", {"columns": {"meter": None}}, usual=True)


def _starts_like_a_gap(plan: Plan, meter: Column) -> bool:
    """Whether the machines' first readings are no larger than a few of their gaps."""
    machines = evidence.machines_by(plan, plan.roles.get("machine"))
    readings = pd.Series(meter.sample).groupby(machines)
    gap = (readings.max() - readings.min()).sum() / max((readings.count() - 1).sum(), 1)
    return bool(0 < readings.min().median() < 3 * gap)


def _is_read_at_failures(plan: Plan, meter: Column) -> bool:
    """As ages at repair are: by its header, or by an end row for each machine."""
    machines = evidence.machines_by(plan, plan.roles.get("machine"))
    return meter.says(r"\bfailure\b") or evidence.has_end_rows(plan, meter.sample, machines)


def from_new(plan: Plan) -> Iterator[Guess]:
    """Cumulative times count from 0. So may a meter that is read at each failure."""
    meter = plan.roles.get("meter")
    if meter is None or plan.options.start is not None or "from" in plan.roles:
        return
    says = f"Yes, {meter.name!r} counts from 0"
    is_open = meter.meaning == "meter" and not (
        plan.decided("from") or "failure_date" in plan.roles
    )
    if meter.says("^(cum|ctbf)"):
        yield Guess(says, {"start": 0})
    elif is_open and _is_read_at_failures(plan, meter) and _starts_like_a_gap(plan, meter):
        yield Guess(
            "No, a first row only starts the clock", {"columns": {"from": None}}, usual=True
        )
        yield Guess(says, {"start": 0}, -1)
