"""Which columns name the machine, its site and its orders."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relia.logs.columns.column import Column
from relia.logs.doubt import CLEAR, SURE, Guess
from relia.logs.guessing import evidence, kinds
from relia.logs.guessing.details.named import groups_of
from relia.logs.guessing.hints import MACHINE, NAMED, having, hint, tally
from relia.logs.options import Answer
from relia.logs.plan import Plan
from relia.logs.words.headers import words_of

SITES = r"\b(site|plant|pit|mine|quarry|line)\b"
ORDER_NUMBER = (
    r"^(wo|ticket|(work )?order|job( card)?|notification)( (no|num\w*|id))?$|^number order$"
)
NAMING_WORDS = ("id", "no", "nr", "num", "number", "name", "code")


def _by_order_of_rows(plan: Plan, column: Column) -> float:
    """Machines fail side by side, but months and contractors come one after the other. And a log
    that is not in order of time is often sorted by machine."""
    if (date := plan.roles.get("failure_date")) is None:
        return 0
    if evidence.come_in_runs(column.codes[np.argsort(date.sample, kind="stable")]):
        return -5
    is_sorted_by_it = evidence.come_in_runs(column.codes) and kinds.variety(column) > 2
    return 4 if is_sorted_by_it and evidence.rises(date.sample, column.codes) else 0


def _like_machines(plan: Plan, column: Column) -> float:
    """Points for the values under a header that says little."""
    if column.kind == "number" and column.meaning == "unknown" and plan.layout == "work_orders":
        points = -2.0 if kinds.like_counts(column) else 0.0
    elif kinds.is_prose(column):
        points = -2
    else:
        points = 4 if kinds.has_tags(column) else 2
    if blanks := kinds.blank_share(column):
        points -= 1 + 6 * blanks
    has_end_rows = plan.layout == "between_failures" and evidence.finish_with_end_rows(
        plan, column.codes
    )
    points += _by_order_of_rows(plan, column)
    return points + tally(
        (-1, len(column.vocabulary) < 4 and len(column.cells) > 100),  # more like a class
        (-4, len(column.cells) > 30 and kinds.rows_per_value(column) < 1.5),  # numbers of orders
        (8, has_end_rows),
    )


def _among_named(column: Column, named: list[Column]) -> float:
    """ "Truck no" comes before "Truck module"; and of "Fleet" and "Unit", the finer comes first."""

    def rank(other: Column) -> tuple[bool, bool, int]:
        words = words_of(other.name).split()
        is_plain = len([word for word in words if word not in NAMING_WORDS]) <= 1
        may_be_a_part = other.says("^(system|device|plate)$")
        return kinds.repeats(other), is_plain and not may_be_a_part, len(other.vocabulary)

    points = NAMED if rank(column) == max(map(rank, named)) else NAMED - CLEAR
    return points - 6 * kinds.blank_share(column)


def _beside_named(column: Column, named: list[Column]) -> float:
    """The most points for a column when another's header names the machine. That other may name
    only the model, and this one the machines of each."""
    is_finer = all(evidence.divides(column, other) for other in named)
    may_be_ids = column.meaning == "unknown" and kinds.rows_per_value(column) > 2
    return NAMED - 3 if is_finer and may_be_ids else CLEAR


def _group_as_machine(group: Column, *, all_known: bool) -> float:
    if group.meaning == "kind":
        return -2
    is_place = group.says("location|site|plant|pit|mine|quarry")
    if is_place and all_known:
        return SURE
    return CLEAR if is_place or all_known else 0.5


def _may_number(column: Column) -> bool:
    """Many languages say "number of the computer" just as they say "number of computers"."""
    return column.meaning == "count" and column.says(r"^(number|num|no|nr) (?!of |in )")


def machine(plan: Plan) -> Iterator[Guess]:
    if plan.decided("machine"):
        return
    hints = {**MACHINE, "part": -4, "position": -4, "kind": -5, "cause": -6}
    scored = [
        (column, hints["name"] if _may_number(column) else hint(column, hints))
        for column in kinds.names_in(plan)
    ]
    named = [column for column, points in scored if points == NAMED]
    # With no machine column each group is one history, so a group has to be ruled out as well.
    any_groups = [] if plan.decided("group") else groups_of(plan)[:1]
    any_groups = [group for group in any_groups if kinds.variety(group) > 1]
    groups = [] if named else any_groups
    all_known = not any(
        points == hints["name"] or (c.meaning == "unknown" and c.kind == "text")
        for c, points in scored
    )
    for column, points in scored:
        if column in named:
            points = _among_named(column, named)
        elif column.meaning in ("unknown", "name", "place") or _may_number(column):
            points = points / 3 + _like_machines(plan, column)
            if named or column.meaning == "place":
                points = min(points, _beside_named(column, named))
        if column not in groups:
            answer: Answer = {"columns": {"machine": column.name}}
            yield Guess(f"{column.name!r} names the machine", answer, points, [column] == named)
    for group in groups:
        points = _group_as_machine(group, all_known=all_known)
        answer = {"columns": {"machine": None, "group": group.name}}
        yield Guess(f"{group.name!r} names the machine", answer, points, all_known and points > 0)
    nothing = dict.fromkeys(["machine", "group"] if any_groups else ["machine"])
    yield Guess("All rows are about one machine", {"columns": nothing}, 0, all_known and not named)


def _could_be_sites(plan: Plan, column: Column, machine: Column) -> bool:
    if column.meaning in ("group", "place") and column.says(SITES):
        return True
    if column.meaning == "name" and machine.kind == "text" and not kinds.has_tags(machine):
        return kinds.rows_per_value(column) > 2  # "Inverter" is a kind of machine, not one
    if plan.layout != "work_orders" or "meter" not in plan.roles or "failure_date" in plan.roles:
        return False
    # A meter that starts again just where this column changes is another machine's.
    meter, pairs = plan.roles["meter"].sample, machine.codes * len(column.vocabulary) + column.codes
    falls, falls_within = ((evidence.steps(meter, by) < 0).any() for by in (machine.codes, pairs))
    return bool(
        falls and not falls_within and kinds.rows_per_value(column) > kinds.variety(machine)
    )


def site(plan: Plan) -> Iterator[Guess]:
    """Each site may have its own Pump 1; or one pump may have moved."""
    machine = plan.roles.get("machine")
    if plan.decided("site") or machine is None:
        return
    for place in having(plan, "group", "place", "name", "unknown"):
        if not _could_be_sites(plan, place, machine):
            continue
        if (pd.Series(place.codes).groupby(machine.codes).nunique() > 1).any():
            says = f"Each {place.name!r} has its own machines"
            yield Guess(says, {"columns": {"site": place.name, "group": place.name}}, -2.5)
    yield Guess("A name is one machine, wherever it is", {"columns": {"site": None}}, usual=True)


def order(plan: Plan) -> Iterator[Guess]:
    """A stoppage may be booked day by day, or shift by shift, under one number."""
    date = plan.roles.get("failure_date")
    if plan.decided("order") or date is None:
        return
    machines = evidence.machines_by(plan, plan.roles.get("machine"))
    for column in plan.free:
        is_numbered = column.says(ORDER_NUMBER) and column.mostly(kinds.LIKE_A_TAG.search)
        if not is_numbered or kinds.rows_per_value(column) > 10:
            continue
        starts = pd.Series(date.sample)[column.head.words != ""]
        by_order = starts.groupby([machines[starts.index], column.codes[starts.index]])
        spans = by_order.max() - by_order.min()
        if (spans > 0).any():
            # A standing order collects separate stops over months.
            points = 2.5 if spans[spans > 0].median() < evidence.WEEK / 2 else -2.5
            says = f"Rows with the same {column.name!r} are one stoppage"
            yield Guess(says, {"columns": {"order": column.name}}, points)
    yield Guess("Each row is a stoppage of its own", {"columns": {"order": None}}, usual=True)
