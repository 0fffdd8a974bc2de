"""From and to what age the units were watched."""

from collections.abc import Iterator

import numpy as np

from relia.logs.columns.column import Column
from relia.logs.columns.nature import has_calendar_years
from relia.logs.doubt import CLEAR, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.hints import (
    AMOUNT,
    NAMED,
    OTHERWISE,
    STATUSES,
    Hints,
    candidates,
    having,
    understood,
)
from relia.logs.options import Answer
from relia.logs.plan import Plan
from relia.logs.words.units import conversion

LAST_SEEN = (
    r"^current( date| year)?$"
    r"|\b(today|last (seen|obs)|survey|as (of|at)|cens|observ|extract|snapshot|cut ?off)"
)
RUNNING_TIME: Hints = {**AMOUNT, "life": 2, "censor": 2, "survived": 2}
ENTRY: Hints = {"entry": NAMED, "begin": 2, "from": 2, "time": 0, "operating": 0, "age": 0}


def running_time(plan: Plan) -> Iterator[Guess]:
    """A time to failure is blank for a survivor, whose time then stands in another column."""
    time = plan.roles["time"]
    untimed = np.isnan(time.sample)
    if plan.decided("running_time") or not untimed.any():
        return
    numbers = [column for column in plan.free if column.kind == "number" and not column.is_flag]
    numbers = [column for column in numbers if conversion(column.numbers.unit, time.numbers.unit)]
    for column, points in candidates(plan, "running_time", RUNNING_TIME, numbers):
        filled = column.sample > 0
        if points < 0 or filled[untimed].mean() < 0.5:
            continue
        says = f"{column.name!r} has the times of the units that did not fail"
        answer: Answer = {"columns": {"running_time": column.name}}
        if not filled[~untimed].any():
            yield Guess(says, answer, CLEAR + 0.5 if points > 0 or having(plan, *STATUSES) else -1)
        elif points > 0 and untimed.mean() > 0.1:
            yield Guess(says, answer, -1)
    yield Guess("Rows with no time are left out", {"columns": {"running_time": None}}, usual=True)


def last_seen(plan: Plan) -> Iterator[Guess]:
    """A register may give the date of the extract, or that on which each unit was last seen."""
    installed, removed = plan.roles["installed"], plan.roles["removed"]
    running = np.isnan(removed.sample)
    if plan.decided("current") or plan.options.end or not running.any():
        return
    dates = [column for column in plan.free if column.kind == installed.kind == "date"]
    years = [c for c in plan.free if has_calendar_years(c) and has_calendar_years(installed)]
    for date in (*dates, *years):
        if date.kind == "text" or not (date.sample >= installed.sample)[running].all():
            continue
        if date.meaning != "due":
            says = f"Until the date under {date.name!r}"
            is_stale = kinds.variety(date) == 1 and (removed.sample > date.sample).any()
            points = CLEAR + 0.5 if date.says(LAST_SEEN) and not is_stale else -1
            yield Guess(says, {"columns": {"current": date.name}}, points)
    yield Guess("Until the log's last fitting or removal", {"columns": {"current": None}}, 0, True)


def _like_entry(plan: Plan, column: Column, time: Column) -> float:
    """Points for a column that is never above the time, under a header that does not name it."""
    values = kinds.filled(column)
    if values.max() < 0.05 * np.nanmedian(time.sample):
        return OTHERWISE  # far too small to be in the same unit
    is_twin = plan.layout == "lives" and (column.sample == time.sample).mean() > 0.2
    if evidence.no_accident(column, time) and not is_twin:
        is_foreign = column.meaning in ENTRY or not understood(plan)
        return 2 if is_foreign and time.meaning != "life" else -2
    some_were_new = values.min() == 0 and kinds.variety(column) > 5
    suspect = some_were_new or column.meaning in ENTRY or not understood(plan)
    return -3 if suspect and not is_twin else OTHERWISE


def entry(plan: Plan) -> Iterator[Guess]:
    if plan.decided("entry"):
        return
    time = plan.roles.get("time") or plan.roles.get("from") or plan.roles["to"]
    for column, points in candidates(plan, "entry", ENTRY, kinds.amounts_in(plan)):
        if points < NAMED:
            if points < 0 or not evidence.never_above(column, time):
                continue
            points += _like_entry(plan, column, time)
        says = f"{column.name!r} is the age from which each unit was watched"
        yield Guess(says, {"columns": {"entry": column.name}}, points, usual=points == NAMED)
    yield Guess("Every unit was watched from new", {"columns": {"entry": None}}, usual=True)
