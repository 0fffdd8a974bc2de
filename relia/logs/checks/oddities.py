"""Lives that look wrong, and what a log leaves unsaid."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from relia.logs.checks.odd_orders import odd_orders
from relia.logs.checks.suspect import rows_at, suspect
from relia.logs.columns.body import FEW
from relia.logs.doubt import Doubt, Guess
from relia.logs.layouts.build import Outcome
from relia.logs.layouts.histories import running_totals


def _zero_lives(outcome: Outcome) -> Iterator[Doubt]:
    plan, table = outcome.fields.plan, outcome.built.table
    column = plan.roles.get("time") or plan.roles["removed"]
    longest = table.get("upper", table["time"]).fillna(table["time"])
    places = table.index[table["failed"] & (longest == 0) & (table.get("count", 1) > 0)]
    problem = "gives a failure after no time at all, which no life distribution allows"
    for doubt in suspect(plan, column, rows_at(column, places), problem):
        yield replace(doubt, spoils_the_fit=True)


def _survivors_with_no_time(outcome: Outcome) -> Iterator[Doubt]:
    fields, plan = outcome.fields, outcome.fields.plan
    if plan.status is None or plan.lists("skip_bad", fields["time"]):
        return
    is_lost = ~np.isin(fields.places, outcome.built.table.index)
    survivors = is_lost & ~fields.said_to_fail() & (plan.status.words[fields.kept] != "")
    if survivors.sum() > max(FEW * len(survivors), 1):
        text = (
            f"{survivors.sum():,} units that did not fail have no time under "
            f"{fields['time'].name!r}, and without them the lives come out too short. Fill in how "
            "long they ran, or name its column as running_time. If you cannot, what should be done?"
        )
        guess = Guess("Leave them out", {"skip_bad": [fields["time"].name]}, usual=True)
        yield Doubt(text, (guess,), may_go_on=True, always_ask=True)


def _slips_in_gaps(outcome: Outcome) -> Iterator[Doubt]:
    if (totals := running_totals(outcome.fields)) is None:
        return
    plan, table = outcome.fields.plan, outcome.built.table
    gaps = pd.Series(plan.roles["time"].numbers.values)[table.index]
    implied = totals[table.index].groupby(table["machine"]).diff()
    slips = (gaps - implied).abs() > 1 + 0.02 * implied
    if slips.sum() < 0.2 * implied.count():  # otherwise the totals are of something else
        column, problem = plan.roles["time"], "does not agree with the cumulative times"
        yield from suspect(plan, column, rows_at(column, table.index[slips]), problem)


def _unlisted_survivors(outcome: Outcome) -> Iterator[Doubt]:
    plan, table = outcome.fields.plan, outcome.built.table
    at_inspections = "from" not in plan.roles and plan.roles["to"].meaning != "range"
    if at_inspections and table["failed"].all() and plan.options.population is None:
        total = int(table["count"].sum())
        text = (
            "The log lists only failures. How many units were there in all? If some never failed, "
            f"put that number in place of {total}, or the lives will come out too short."
        )
        guess = Guess("All of them failed", {"population": total}, usual=True)
        yield Doubt(text, (guess,), may_go_on=True, always_ask=True)


def oddities(outcome: Outcome) -> Iterator[Doubt]:
    plan, orders = outcome.fields.plan, outcome.built.orders
    if plan.layout in ("lives", "service_dates", "between_failures"):
        yield from _zero_lives(outcome)
    if plan.layout == "lives":
        yield from _survivors_with_no_time(outcome)
    if plan.layout == "between_failures":
        yield from _slips_in_gaps(outcome)
    if plan.layout == "grouped":
        yield from _unlisted_survivors(outcome)
    if orders is not None:
        yield from odd_orders(outcome, orders)
