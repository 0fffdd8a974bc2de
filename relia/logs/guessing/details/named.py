"""The roles that are given by headers alone, since they name what they hold or change no figure."""

from collections.abc import Iterator

import numpy as np

from relia.logs.columns.column import Column
from relia.logs.doubt import Guess
from relia.logs.guessing import kinds
from relia.logs.guessing.hints import having
from relia.logs.plan import MOST_GROUPS, Plan, roles_of


def cause_of(plan: Plan) -> Column | None:
    """With no column of causes, the part that failed is the cause."""
    if plan.decided("cause"):
        return plan.roles.get("cause")
    causes = [c for c in plan.table.columns if c.meaning in ("cause", "part") and c.examples]
    used = [column for role, column in plan.roles.items() if role not in ("status", "part")]
    causes = [column for column in causes if column not in used]
    return min(causes, key=lambda column: not column.says("cause|mode"), default=None)


def groups_of(plan: Plan) -> list[Column]:
    """The columns that could hold groups, the likeliest first."""
    groups = [c for c in having(plan, "group", "kind") if c.meaning == "group" or c.says("type")]
    groups = [column for column in groups if not kinds.has_only_statuses(column)]
    if plan.layout != "exposure":
        groups = [column for column in groups if kinds.variety(column) <= MOST_GROUPS]
    return sorted(groups, key=lambda column: not column.says("group|model"))


def _answer(plan: Plan, found: dict[str, list[Column]]) -> Iterator[Guess]:
    open_roles = [role for role in roles_of(plan.layout) if not plan.decided(role)]
    columns = {role: found[role][0].name for role in open_roles if found.get(role)}
    yield Guess("", {"columns": columns})


def _could_count(plan: Plan, column: Column) -> bool:
    """Beside lives, "Running" may hold the survivors' times. It then fills the lives' blanks."""
    if column.kind != "number" or plan.layout != "lives":
        return column.kind == "number"
    is_timed = np.isfinite(plan.roles["time"].sample)
    return not column.numbers.unit and bool(is_timed.all() or (column.sample[is_timed] > 0).any())


def named_numbers(plan: Plan) -> Iterator[Guess]:
    survivors = [c for c in having(plan, "survived", "censor") if _could_count(plan, c)]
    if plan.layout != "grouped" or having(plan, "count"):
        survivors = [column for column in survivors if not column.is_flag]
    dated = [c for c in kinds.dates_in(plan) if c.meaning in ("stopped", "date", "unknown")]
    found = {
        "unit": having(plan, "unit"),
        "survivors": [c for c in survivors if c.meaning == "survived"],
        "at_risk": [] if plan.decided("inspected") else having(plan, "at_risk"),
        "inspected": [] if plan.decided("at_risk") else having(plan, "inspected"),
        "cumulative": [] if has_count(plan) else having(plan, "cumulative"),
        "from": having(plan, "from") if plan.layout == "grouped" else [],
        "removed": [c for c in plan.free if c.meaning == "removed"],
        "failure_date": dated,
    }
    if plan.layout == "service_dates" and plan.roles["installed"].kind == "number":
        found["current"] = kinds.current_readings(plan)
    if plan.layout in ("exposure", "readings"):
        found |= {"machine": having(plan, "machine"), "downtime": having(plan, "downtime")}
    yield from _answer(plan, found)


def has_count(plan: Plan) -> bool:
    return "count" in plan.roles or bool(having(plan, "count", "failures"))


def labels(plan: Plan) -> Iterator[Guess]:
    cause = cause_of(plan)
    if cause and cause is plan.status and (cause.is_flag or kinds.has_only_statuses(cause)):
        cause = None
    groups = groups_of(plan)
    if plan.layout == "exposure" and "machine" not in plan.roles:
        groups += [c for c in having(plan, "name", "unknown") if c.kind == "text"]
    found = {
        "cause": [cause] if cause else [],
        "part": [
            c
            for c in plan.table.columns
            if c.meaning == "part" and c is not plan.roles.get("machine")
        ],
        "position": having(plan, "position"),
        "group": [column for column in groups if column is not cause],
    }
    yield from _answer(plan, found)
