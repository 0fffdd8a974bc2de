"""Which layout a log has, and which column plays each role in it."""

import re
from typing import Any

import numpy as np
import pandas as pd

from relia.checks import choice
from relia.errors import DataError
from relia.logs import cells as read
from relia.logs.headers import RANGE, Candidate, N, T, words_of
from relia.logs.reading import LAYOUTS, Column, Options, Reading, option
from relia.logs.units import unit_named

NEEDS = {
    "lives": ["time"],
    "wide": [],
    "service_dates": ["installed", "removed"],
    "grouped": ["to"],
    "between_failures": ["time"],
    "work_orders": [],
}
TAKES = {
    "lives": ["entry", "count", "survivors"],
    "wide": [],
    "service_dates": ["count"],
    "grouped": ["from", "count", "survivors"],
    "between_failures": ["machine", "downtime", "failure_date"],
    "work_orders": ["machine", "failure_date", "meter", "restored", "downtime"],
}
COMMON = ["status", "running", "cause", "group"]
ROLES = list(
    dict.fromkeys(role for roles in (*NEEDS.values(), *TAKES.values(), COMMON) for role in roles)
)
PAPERWORK = {"open", "closed", "complete", "completed", "done", "finished", "in progress"}


def _is_wide(found: list[Candidate]) -> bool:
    """Columns of numbers that end at different rows, none of them named for a role."""
    remarks = [c for c in found if c.kind == T and c.role in ("unknown", "ignored")]
    data = [c for c in found if not c.numbers_the_rows and c.filled and c not in remarks]
    lengths = {int(np.flatnonzero(c.column.cells != "")[-1]) for c in data}
    roles = [c.role for c in data if c.role not in ("unknown", "group", "machine")]
    paired = sorted(roles) in (["count", "running"], ["running", "status"]) and not any(
        c.is_flag for c in data
    )
    alike = not roles or (
        roles == ["time"] * len(data) and all(len(c.words.split()) > 1 for c in data)
    )
    return (
        len(data) > 1
        and all(c.kind == N for c in data)
        and len(lengths) > 1
        and (alike or (paired and len(data) == 2))
    )


def _layout(found: list[Candidate], settled: bool) -> str:
    roles = {c.role for c in found}
    if not settled and _is_wide(found):
        return "wide"
    if roles & {"range", "to"} and not (
        "time" in roles and "from" not in roles and "range" in roles
    ):
        return "grouped"
    if "between" in roles or (
        {"time", "downtime"} <= roles and not roles & {"failure_date", "begin", "meter"}
    ):
        return "between_failures"
    if (
        "installed" in roles
        and roles & {"removed", "failure_date", "finish"}
        and "time" not in roles
    ):
        return "service_dates"
    if {"begin", "finish"} <= roles and not roles & {"time", "failure_date", "meter"}:
        machines = [c for c in found if c.role == "machine"]
        named = any(
            re.search("down|fail|outage|stop", c.words)
            for c in found
            if c.role in ("begin", "downtime")
        )
        if not named and (not machines or len(set(machines[0].filled)) < len(machines[0].filled)):
            raise DataError(
                "The start and end dates could mark a part's time in service or a machine's time "
                "down. "
                f"Give {option('layout', 'service_dates')} or {option('layout', 'work_orders')}."
            )
        return "work_orders" if named else "service_dates"
    dated, times = roles & {"failure_date", "begin"}, [c for c in found if c.role == "time"]
    if "meter" in roles or (dated and all(c.words.startswith("duration") for c in times)):
        if not any(re.search(r"li[fv]e|ttf", c.words) for c in times):
            return "work_orders"
    elif (
        dated
        and not settled
        and roles & {"machine", "downtime", "restored"}
        and not re.search(r"li[fv]e|ttf|age|fail", times[0].words)
    ):
        name = times[0].name
        raise DataError(
            f"Column {name!r} could hold lives, meter readings or downtime. "
            f"Give {option('layout', 'lives')}, "
            f"{option('columns', {'meter': name})} or {option('columns', {'downtime': name})}."
        )
    return "lives"


def _named(found: list[Candidate], name: Any) -> Candidate:
    key = read.word(str(name))
    matches = [c for c in found if read.word(c.name) == key] or [
        c for c in found if key in (c.words, c.name.removeprefix("column "))
    ]
    if len(matches) != 1:
        raise DataError(
            f"There is no single column {name!r}: choose from {[c.name for c in found]}."
        )
    return matches[0]


def _fit_to_layout(found: list[Candidate], layout: str) -> None:
    """Settle the roles whose meaning depends on the layout or on the other columns."""
    renamed = {
        "service_dates": {
            "begin": "installed",
            "finish": "removed",
            "failure_date": "removed",
            "from": "installed",
            "to": "removed",
        },
        "work_orders": {"begin": "failure_date", "finish": "restored", "time": "downtime"},
        "between_failures": {
            "between": "time",
            "time": "ignored" if any(c.role == "between" for c in found) else "time",
        },
        "lives": {"between": "time"},
    }.get(layout, {})
    has_count = any(c.role == "count" for c in found)
    counted = layout == "grouped" or any(
        c.role == "running" and c.kind == N and not c.is_flag for c in found
    )
    for c in found:
        if c.role == "time" and layout == "work_orders" and not c.words.startswith("duration"):
            c.role = "ignored"
        c.role = renamed.get(c.role, c.role)
        if c.role == "status" and c.vocabulary <= PAPERWORK:
            c.role = "ignored"
        elif (
            counted and c.kind == N and c.role == "status" and not has_count and c.words != "status"
        ):
            c.role = "count"
        elif (
            counted
            and c.kind == N
            and c.role == "running"
            and not (c.is_flag and layout == "grouped" and c.words.endswith("ed") and has_count)
        ):
            c.role = "survivors"
        elif c.role == "count" and not counted and c.is_flag and c.words in ("failures", "events"):
            c.role = "status"
        elif (
            c.role == "count"
            and not counted
            and c.words in ("n", "number")
            and len(set(c.filled)) == len(c.filled) > 2
        ):
            if not c.numbers_the_rows:
                raise DataError(
                    f"Column {c.name!r} could count the units or only name them. Give "
                    f"{option('columns', {'count': c.name})} or "
                    f"{option('columns', {'count': None})}."
                )
            c.role = "ignored"


def _one_for(role: str, found: list[Candidate], layout: str, reading: Reading) -> Candidate | None:
    fitting = [c for c in found if c.role == role]
    if not fitting and role == "time":
        fitting = [
            c
            for c in found
            if c.kind == N
            and c.role in ("unknown", "group", "machine")
            and not c.numbers_the_rows
            and not c.is_flag
        ]
        fitting = fitting or [c for c in found if c.kind == N and len(found) == 1]
    if role == "failure_date":
        fitting = [c for c in fitting if re.search("fail|break|down", c.words)] or fitting
    names = [c.name for c in fitting]
    if len(fitting) > 1 and role in ("cause", "group"):
        fitting.sort(key=lambda c: not re.search("cause|mode|group", c.words))
        reading.note(
            f"Of {names}, {fitting[0].name!r} is taken as the {role}; columns can choose another."
        )
    elif len(fitting) > 1 and not (
        role == "machine" and len({tuple(c.column.distinct()[0]) for c in fitting}) == 1
    ):
        wide = (
            f", or {option('layout', 'wide')} if each is a group's lives"
            if role == "time" and layout == "lives"
            else ""
        )
        raise DataError(
            f"Columns {names} could each be the {role}. Choose one, "
            f"as in {option('columns', {role: names[0]})}{wide}."
        )
    return fitting[0] if fitting else None


def _check_leftovers(
    left: list[Candidate], roles: dict[str, Column], layout: str, given: dict[str, Any]
) -> None:
    """Stop where passing a column over could change the answer unnoticed."""
    for c in left:
        unread = not {"status", "running"} & {*roles, *given} and c.role == "unknown"
        if unread and layout in ("lives", "service_dates") and c.is_flag and len(c.vocabulary) > 1:
            raise DataError(
                f"Column {c.name!r} may say which units failed. "
                f"If 1 or yes is a failure give {option('columns', {'status': c.name})}, "
                f"if it is a survivor {option('columns', {'running': c.name})}, "
                f"and otherwise {option('columns', {'status': None})}."
            )
        if c.role == "unit" and len({unit_named(word) for word in c.vocabulary}) > 1:
            raise DataError(
                f"Column {c.name!r} mixes units: put all times in one, "
                "or write each unit beside its number."
            )
        unnamed = layout == "work_orders" and "machine" not in {*roles, *given}
        if (
            unnamed
            and c.role == "unknown"
            and c.kind == T
            and 1 < len(c.vocabulary) < len(c.filled)
        ):
            raise DataError(
                f"No column is named as the machine, but {c.name!r} may be it. "
                f"Give {option('columns', {'machine': c.name})}, "
                f"or {option('columns', {'machine': None})} if the log is one machine's."
            )
        if (
            c.role == "machine"
            and layout == "lives"
            and "time" not in given
            and _rises_within(roles["time"], c.column)
        ):
            raise DataError(
                f"Column {roles['time'].name!r} only rises within each machine, as a meter does. "
                "Give "
                f"{option('columns', {'meter': roles['time'].name})}, "
                f"or {option('columns', {'time': roles['time'].name})} for lives."
            )


def _rises_within(time: Column, machine: Column) -> bool:
    values = pd.to_numeric(time.cells, errors="coerce")
    steps = values.groupby(machine.distinct()[0]).diff().dropna()
    return (
        len(steps) > 3
        and (steps > 0).all()
        and not re.search(r"li[fv]e|ttf|to fail", words_of(time.name))
    )


def assign(columns: list[Column], options: Options, reading: Reading) -> dict[str, Column]:
    """The column for each role, or in a wide log each group. Sets the layout in `reading`."""
    found, given = [Candidate(column) for column in columns], dict(options.columns or {})
    chosen = {
        choice(role, ROLES, "A role in columns"): _named(found, name)
        for role, name in given.items()
        if name not in (None, "")
    }
    for c in found:
        c.role = next(
            (role for role, other in chosen.items() if other is c),
            "ignored" if c.role in given else c.role,
        )
        c.role = (
            "between" if c is chosen.get("time") and re.search("tbf|between", c.words) else c.role
        )
    layout = (
        choice(options.layout, LAYOUTS, "layout")
        if options.layout
        else _layout(found, bool(chosen))
    )
    reading.layout = layout
    reading.columns = {c.name: "ignored" if c.filled else "empty" for c in found}
    if layout == "wide":
        data = [c for c in found if c.filled and c.kind == N and not c.numbers_the_rows]
        reading.columns.update(
            {c.name: "suspensions" if c.role == "running" else "lives" for c in data}
        )
        if not data:
            raise DataError("No column holds numbers: check header and delimiter.")
        return {c.name: c.column for c in data}

    free = [c for c in found if c not in chosen.values()]
    _fit_to_layout(free, layout)
    wanted = [*NEEDS[layout], *TAKES[layout], *COMMON]
    if unused := set(chosen) - set(wanted):
        raise DataError(
            f"The layout {layout!r} has no use for {sorted(unused)}: drop it from columns, "
            "or give layout."
        )
    for role in wanted:
        if role not in given and (one := _one_for(role, free, layout, reading)):
            chosen[role], free = one, [c for c in free if c is not one]
    roles = {role: c.column for role, c in chosen.items()}
    reading.columns.update({c.name: role for role, c in chosen.items()})
    for c in free:
        if c.role == "range" and layout == "grouped":
            reading.columns[c.name] = "from and to"
            bounds = c.column.cells.map(read.tidy_text)
            roles["from"], roles["to"] = (
                Column(c.name, bounds.str.replace(RANGE, group, regex=True))
                for group in (r"\1", r"\2")
            )
        elif c.role == "unit":
            reading.columns[c.name], reading.time_unit = "unit", unit_named(min(c.vocabulary))
    needs = NEEDS[layout] or ["meter" if "meter" in roles else "failure_date"]
    if missing := [role for role in needs if role not in roles]:
        raise DataError(
            f"No column looks like the {missing[0]} among {[c.name for c in found]}. Name it, "
            "as in "
            f"{option('columns', {missing[0]: found[-1].name})}, or check header and delimiter."
        )
    _check_leftovers(free, roles, layout, given)
    return roles
