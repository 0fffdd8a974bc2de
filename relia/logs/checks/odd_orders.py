"""Dates and readings of work orders that look wrong, and would change the operating time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from relia.logs.checks.faults import MOST_ROWS_NAMED
from relia.logs.checks.suspect import rows_at, suspect
from relia.logs.columns.clocks import is_day
from relia.logs.doubt import CLEAR, Doubt, Guess, weigh
from relia.logs.layouts.build import Outcome
from relia.logs.layouts.calendar import as_local
from relia.logs.layouts.clock import restored_at
from relia.logs.layouts.fields import RowError
from relia.logs.plan import Plan

FEWEST_ORDERS = 8  # with fewer, a log has no pace to judge a gap by
STRAY_SHARE = 0.02  # of the dates, at each end, that may be strays
MONTH = 744  # hours; no date is a stray for lying this near
OUTSIZE = 20  # times the median repair
GIVES_ITS_TIME = r"\d[ T]+\d\d?[:.h]\d|^\d+$"  # a date with a clock time, or a day number
MANY_SWALLOWED = 0.2  # a share of the days on which a machine failed
NOTICEABLE = 0.03  # a share of the time that a log covers


def _stray_dates(outcome: Outcome) -> Iterator[Doubt]:
    """A date further from the others than they are from one another, as a mistyped year is."""
    plan = outcome.fields.plan
    column = plan.roles["failure_date"]
    hours = np.where(outcome.fields.kept, column.dates.hours, np.nan)
    ordered = np.sort(hours[np.isfinite(hours)])
    strays = max(1, int(STRAY_SHARE * len(ordered)))
    first, last = ordered[strays], ordered[-1 - strays]
    reach = max(last - first, MONTH)
    early = (hours < first - reach) & (plan.options.start is None)
    late = (hours > last + reach) & (plan.options.end is None)
    yield from suspect(plan, column, early | late, "lies far from all the other dates")


def _hidden_orders(plan: Plan, orders: pd.DataFrame) -> Iterator[Doubt]:
    """One mistyped end merges all the orders that it covers into one stoppage."""
    if (column := plan.roles.get("downtime") or plan.roles.get("restored")) is None:
        return
    downtime, stoppage = orders["downtime"], orders["stoppage"]
    outsize = downtime > OUTSIZE * downtime[downtime > 0].median()
    covered = orders[stoppage.isin(stoppage[outsize])]
    days = covered["date"].dt.floor("D").groupby(covered["stoppage"]).nunique()
    hiding = orders.index[outsize & (stoppage.map(days) > 3)]
    problem = "keeps the machine down through the orders of several days, which then do not count"
    if len(hiding) <= MOST_ROWS_NAMED:
        yield from suspect(plan, column, rows_at(column, hiding), problem)


def _swallowed_failures(plan: Plan, orders: pd.DataFrame) -> Iterator[Doubt]:
    """If machines often fail while they are down, the orders were only left open."""
    column = plan.roles.get("downtime") or plan.roles.get("restored")
    if column is None or plan.lists("trust", column):
        return
    failures = orders[orders["failed"]]
    days = failures["date"].dt.floor("D").groupby(failures["stoppage"]).nunique()
    swallowed = int(days.sum()) - len(days)
    if swallowed < max(FEWEST_ORDERS, MANY_SWALLOWED * days.sum()):
        return
    lead = 0 if swallowed > len(days) else CLEAR
    guesses = [
        Guess("The machines were down", {"trust": [column.name]}, lead),
        Guess("Do without the downtimes", {"columns": {"restored": None, "downtime": None}}),
    ]
    text = (
        f"By {column.name!r}, {swallowed:,} failures fall on later days of a stoppage, and so do "
        "not count. Were the machines down all that time, or were the orders just left open?"
    )
    yield weigh(text, guesses)


def _merged_by_month(plan: Plan, orders: pd.DataFrame) -> Iterator[Doubt]:
    """Failures with one date are one stoppage, which is wrong if the date stands for its month."""
    column, dates = plan.roles["failure_date"], orders["date"]
    on_the_first = is_day(column) and (dates.dt.day == 1).all()
    if not on_the_first or plan.lists("trust", column):
        return
    if dates.nunique() <= 2 and not column.note:  # whole dates, of which so few may be chance
        return
    if merged := orders["stoppage"][orders["failed"]].duplicated().sum():
        text = (
            f"{column.name!r} gives only months, so a machine's failures in one month count as "
            f"one. That loses {merged:,}, and the MTBF comes out too long. Fill in the days, or "
            "give hours and failures for each month. If you cannot, what should be done?"
        )
        guess = Guess("Count each month once", {"trust": [column.name]}, usual=True)
        yield Doubt(text, (guess,), may_go_on=False, always_ask=True)


def _late_end(outcome: Outcome, orders: pd.DataFrame) -> Iterator[Doubt]:
    """A repair that outlasts the export would give the other machines a long quiet time."""
    fields = outcome.fields
    if fields.plan.options.end is not None or "restored" not in fields:
        return
    stopped, restored = fields.dates(fields["failure_date"]), restored_at(fields)
    last, latest = stopped.max(), np.fmax(stopped, restored).max()
    pace = len(orders) / max(last - stopped.min(), 1)
    # The orders that the other machines would have had meanwhile. At 3, none has a chance of 5 %.
    missed = (latest - last) * pace * (1 - 1 / orders["machine"].nunique())
    if missed <= 3 or latest - last < NOTICEABLE * (last - stopped.min()):
        return
    cut, whole = as_local(fields, last), as_local(fields, latest)
    guesses = [
        Guess("At its last order", {"end": cut}, CLEAR if missed > 8 else 0),
        Guess("At that repair's end, as no other machine stopped", {"end": whole}, usual=True),
    ]
    text = (
        f"The last order began on {cut}, but the repair in row "
        f"{fields.rows[np.nanargmax(restored)]} ends on {whole}. Where does the log end?"
    )
    yield weigh(text, guesses)


def _open_orders(outcome: Outcome, orders: pd.DataFrame) -> Iterator[Doubt]:
    """A machine's last order may have no end because it goes on, or because nobody closed it."""
    fields, last = outcome.fields, orders.groupby("machine").tail(1)
    if fields.plan.options.still_down is not None or "restored" not in fields:
        return
    hours = pd.Series(fields.dates(fields["failure_date"]), fields.places)
    repairs = restored_at(fields) - hours
    open_for = (hours.max() - hours)[last.index[last["downtime"].isna()]]
    overdue = open_for[open_for > repairs.quantile(0.9)]
    watched = (hours.max() - hours[orders.index].groupby(orders["machine"]).min()).sum()
    if overdue.sum() > NOTICEABLE * max(watched - repairs.sum(), 0):
        rows = rows_at(fields["restored"], overdue.index)
        problem = "leaves the machine down to the end of the log, longer than a usual repair"
        # Where machines stop again after an order with no end, that order kept none of them down.
        followed = orders["downtime"].drop(last.index).isna().sum()
        lead = CLEAR if followed >= max(len(overdue), 3) else 0
        guesses = [
            Guess("It is still down", {"still_down": True}, usual=True),
            Guess(
                "It went back to work, and the order was not closed", {"still_down": False}, lead
            ),
        ]
        yield weigh(f"{RowError(fields['restored'], rows, problem)} Is that right?", guesses)


def _no_time_of_day(outcome: Outcome) -> Iterator[Doubt]:
    """Hours matter little to a time between failures, but much to the length of a repair."""
    plan = outcome.fields.plan
    for moment in (plan.roles["failure_date"], plan.roles["restored"]):
        if moment.parts:
            column = plan.table.named(moment.parts[1])
            rows = (column.words == "") & (moment.words != "")
        elif plan.table.grid.delimiter and not is_day(moment):  # a workbook hides a true 00:00
            column, rows = moment, moment.dates.hours % 24 == 0
            rows[rows] = ~moment.cells[rows].str.contains(GIVES_ITS_TIME).to_numpy(bool)
        else:
            continue
        problem = "leaves a date with no time of day, which is then taken as 00:00"
        yield from suspect(plan, column, rows & outcome.fields.kept, problem)


def _early_ends(plan: Plan, orders: pd.DataFrame) -> Iterator[Doubt]:
    """Where each machine's rows finish with the one that is no failure, that should come last."""
    in_file = orders.sort_index()
    is_last = ~in_file["machine"].duplicated(keep="last")
    if (in_file["failed"] != is_last).all():
        early = is_last & (in_file["age"] < in_file.groupby("machine")["age"].transform("max"))
        column = plan.roles["meter"]
        problem = "ends a machine's rows, but is before its last failure"
        for doubt in suspect(plan, column, rows_at(column, in_file.index[early]), problem):
            yield replace(doubt, always_ask=True)  # only correcting the file brings the time back


def odd_orders(outcome: Outcome, orders: pd.DataFrame) -> Iterator[Doubt]:
    plan = outcome.fields.plan
    if not outcome.fields.scale.dated:
        yield from _early_ends(plan, orders)
    if {"failure_date", "restored"} <= set(plan.roles):
        yield from _no_time_of_day(outcome)
    if outcome.fields.scale.dated:
        yield from _merged_by_month(plan, orders)
    if outcome.fields.scale.dated and len(orders) >= FEWEST_ORDERS:
        yield from _stray_dates(outcome)
        about_a_few_rows = list(_hidden_orders(plan, orders))
        yield from about_a_few_rows
        if not about_a_few_rows:
            yield from _swallowed_failures(plan, orders)
        yield from _late_end(outcome, orders)
        yield from _open_orders(outcome, orders)
