"""The choices for rows that cannot be used. One choice settles all rows of a kind."""

from collections.abc import Iterator

import numpy as np

from relia.checks import Flags
from relia.display import plural
from relia.logs.columns.body import FEW
from relia.logs.columns.column import Column
from relia.logs.doubt import Doubt, Guess
from relia.logs.layouts.build import Outcome, can_be_blanked
from relia.logs.layouts.fields import Fields, RowError
from relia.logs.options import LABELS
from relia.logs.plan import LAYOUT_ROLES, STATUS, Plan

MOST_ROWS_NAMED = 10
MOST_BLANKED = 0.5  # up to this share, blanks are clearly likelier than a wrong column


def leave_out(rows: Flags) -> str:
    return "Leave the row out" if rows.sum() == 1 else f"Leave all {rows.sum():,} rows out"


def _dispensable(plan: Plan, column: Column) -> list[str]:
    """The column's roles that the layout could do without."""
    needed = [*LAYOUT_ROLES[plan.layout][0], *LABELS, *STATUS]
    if plan.layout == "work_orders" and not {"meter", "failure_date"} <= set(plan.roles):
        needed += ["meter", "failure_date"]
    return [role for role, used in plan.roles.items() if used is column and role not in needed]


def _share_of_failures(plan: Plan, rows: Flags) -> float:
    """Planned work that is lost costs only its downtime, so there only failures count."""
    if plan.layout != "work_orders":
        return float(rows.mean())
    failed = Fields(plan, np.ones_like(rows)).said_to_fail()
    return float((rows & failed).sum() / max(failed.sum(), 1))


def _doubt(plan: Plan, error: RowError) -> Doubt:
    column, rows = error.column, error.bad
    guesses = [Guess(leave_out(rows), {"skip_bad": [column.name]})]
    if rows.sum() <= MOST_ROWS_NAMED:
        guesses = [Guess(leave_out(rows), {"skip_rows": column.cells.index[rows].tolist()})]
    may_go_on = _share_of_failures(plan, rows) <= FEW
    if can_be_blanked(plan, column):
        is_count = column is plan.roles.get("count")
        says = f"Take {plural(rows.sum(), 'such cell')} as {'0' if is_count else 'not known'}"
        guesses.insert(0, Guess(says, {"blank_bad": [column.name]}))
        may_go_on = may_go_on or (rows.mean() < MOST_BLANKED and not is_count)
    is_blank = (column.cells[rows] == "").all()
    may_repeat = column in map(plan.roles.get, ("machine", "site", "failure_date"))
    if is_blank and may_repeat and not rows[0]:
        name = column.parts[0] if column.parts else column.name  # a date, but not its time of day
        repeat = Guess("A blank repeats the cell above", {"fill_down": [name]})
        guesses.insert(0 if rows.mean() > 0.5 else 1, repeat)
    if rows.mean() > FEW:
        for role in _dispensable(plan, column):
            guesses.append(Guess(f"Do without {column.name!r}", {"columns": {role: None}}))
    text = f"{error} If you cannot correct the file, what should be done?"
    return Doubt(text, tuple(guesses), may_go_on, always_ask=True, column=column.name)


def faults(outcome: Outcome) -> Iterator[Doubt]:
    plan, asked = outcome.fields.plan, []
    for error in outcome.faults:
        if plan.lists("skip_bad", error.column) or plan.lists("blank_bad", error.column):
            continue
        doubt = _doubt(plan, error)
        if doubt.favourite.answer not in asked or not doubt.may_go_on:
            asked.append(doubt.favourite.answer)
            yield doubt
