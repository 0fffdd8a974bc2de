"""Which column plays each role in a log's layout."""

from typing import Any

from relia.checks import choice
from relia.errors import DataError
from relia.logs import doubts
from relia.logs.cells import tidy_text, word
from relia.logs.headers import RANGE, Candidate, having
from relia.logs.layouts import ANY_LAYOUT, LAYOUT_ROLES, choose_layout
from relia.logs.reading import LAYOUTS, Column, Options, Reading, option
from relia.logs.units import ANY_UNIT, unit_named
from relia.logs.vocabulary import NUMBER, PAPERWORK

ROLES = sorted(
    {role for needed, more in LAYOUT_ROLES.values() for role in needed + more + ANY_LAYOUT}
)
# What a header's suggestion means once the layout is known.
MEANINGS = {
    "lives": {"between": "time"},
    "between_failures": {"between": "time"},
    "grouped": {"removed": "count"},
    "service_dates": {
        **dict.fromkeys(["begin", "from"], "installed"),
        **dict.fromkeys(["finish", "to", "failure_date"], "removed"),
    },
    "work_orders": {"begin": "failure_date", "finish": "restored"},
}


def _named(found: list[Candidate], name: Any) -> Candidate:
    key = word(str(name))
    exact = [c for c in found if word(c.name) == key]
    loose = [c for place, c in enumerate(found, 1) if key in (c.words, str(place))]
    if len(exact or loose) != 1:
        raise DataError(
            f"There is no single column {name!r}: choose from {[c.name for c in found]}."
        )
    return (exact or loose)[0]


def _reread_counts(free: list[Candidate], layout: str) -> None:
    """Under 'failed' or 'suspended', numbers may be flags or counts of units."""
    numeric = [c for c in free if c.kind == NUMBER]
    counted = layout == "grouped" or any(not c.is_flag for c in having(numeric, "running"))
    has_count = bool(having(free, "count"))
    for c in numeric:
        if counted and c.role == "status" and not has_count and not c.says("status"):
            c.role = "count"
        elif counted and c.role == "running" and not (c.is_flag and has_count and c.says("ed$")):
            c.role = "survivors"
        elif not counted and c.role == "count" and c.is_flag and c.says("^(failures|events)$"):
            c.role = "status"
        elif not counted and c.numbers_the_rows and c.says("^(n|number|units|failure|event)$"):
            c.role = "ignored"


def _reread(free: list[Candidate], layout: str) -> None:
    """Settle the roles whose meaning depends on the layout or on the other columns."""
    has_gaps, pair = bool(having(free, "between")), having(free, "installed", "removed")
    if layout == "work_orders" and len(pair) == 2:  # in a workshop's words: in and out
        pair[0].role, pair[1].role = "failure_date", "restored"
    for c in free:
        if c.role == "time" and layout == "work_orders":
            c.role = "downtime" if c.says("^duration") else "ignored"
        elif layout == "lives" and pair == [c] and c.says(rf"^(time|{ANY_UNIT}) in service$"):
            c.role = "time"  # with no removal to pair with, it is a length of service
        elif (c.role == "time" and has_gaps) or (c.role == "status" and c.vocabulary <= PAPERWORK):
            c.role = "ignored"
        else:
            c.role = MEANINGS[layout].get(c.role, c.role)
    _reread_counts(free, layout)


def _one_for(role: str, free: list[Candidate], layout: str, reading: Reading) -> Candidate | None:
    fitting = having(free, role)
    if role == "time" and not fitting:
        numeric = [c for c in having(free, "unknown", "group", "machine") if c.kind == NUMBER]
        fitting = [c for c in numeric if len(free) == 1 or not (c.numbers_the_rows or c.is_flag)]
    if role == "failure_date":
        fitting = [c for c in fitting if c.says("fail|break|down")] or fitting
    if role == "machine" and len({c.column.distinct[0].tobytes() for c in fitting}) == 1:
        return fitting[0]  # a number and a name for the same machines
    names = [c.name for c in fitting]
    if len(fitting) > 1 and role in ("cause", "group"):
        fitting.sort(key=lambda c: not c.says("cause|mode|group"))
        reading.note(
            f"Of {names}, {fitting[0].name!r} is taken as the {role}; columns can choose another."
        )
    elif len(fitting) > 1:
        other = ""
        if role == "time" and layout == "lives":
            other = f", or {option('layout', 'wide')} if each is a group's lives"
        elif role in ("failure_date", "meter"):
            other = f", or {option('columns', {'installed': names[0], 'removed': names[1]})}"
        raise DataError(
            f"Columns {names} could each be the {role}. Choose one, "
            f"as in {option('columns', {role: names[0]})}{other}."
        )
    return fitting[0] if fitting else None


def _wide(found: list[Candidate], reading: Reading) -> dict[str, Column]:
    data = [c for c in found if c.kind == NUMBER and not c.numbers_the_rows and c.role != "ignored"]
    if not data:
        raise DataError("No column holds numbers: check header and delimiter.")
    for c in having(found, "status", "running"):
        if c.kind != NUMBER or c.is_flag:
            raise DataError(
                f"A wide log has no place for the statuses in {c.name!r}: "
                "stack the groups in one table, or write 1200+ for a unit still running."
            )
    reading.columns.update(
        {c.name: "suspensions" if c.role == "running" else "lives" for c in data}
    )
    return {c.name: c.column for c in data}


def _split_ranges(column: Column) -> dict[str, Column]:
    """From cells like 0-74, <74 and 74+."""
    text = column.cells.map(tidy_text).str.replace(r"^[<≤]=? ?", "0-", regex=True)
    ends = {"from": r"\1", "to": r"\2"}
    return {
        role: Column(column.name, text.str.replace(RANGE, end, regex=True))
        for role, end in ends.items()
    }


def assign(columns: list[Column], options: Options, reading: Reading) -> dict[str, Column]:
    """The column for each role, or in a wide log each group. Sets the layout in `reading`."""
    found, given = [Candidate(column) for column in columns], dict(options.columns or {})
    for role in given:
        choice(role, ROLES, "A role in columns")
    used = {role: _named(found, name) for role, name in given.items() if name not in (None, "")}
    for c in having(found, *given):
        c.role = "ignored"
    for role, c in used.items():
        c.role = "between" if role == "time" and c.says("tbf|between") else role
    layout = options.layout or choose_layout(found, guided=bool(used))
    reading.layout = choice(layout, LAYOUTS, "layout")
    reading.columns = {c.name: "ignored" if c.filled else "empty" for c in found}
    if layout == "wide":
        return _wide(found, reading)

    needed, optional = LAYOUT_ROLES[layout]
    if unused := set(used) - {*needed, *optional, *ANY_LAYOUT}:
        raise DataError(
            f"The layout {layout!r} has no use for {sorted(unused)}: drop it from columns, "
            "or give layout."
        )
    free = [c for c in found if c not in used.values()]
    _reread(free, layout)
    for role in [*needed, *optional, *ANY_LAYOUT]:
        if role not in given and (one := _one_for(role, free, layout, reading)):
            used[role] = one
            free.remove(one)
    reading.columns.update({c.name: role for role, c in used.items()})
    roles = {role: c.column for role, c in used.items()}
    for c in having(free, "range") if layout == "grouped" else ():
        reading.columns[c.name] = "from and to"
        roles.update(_split_ranges(c.column))
    for c in having(free, "unit"):
        reading.columns[c.name], reading.time_unit = "unit", unit_named(min(c.vocabulary))
    if missing := [role for role in needed if role not in roles and "meter" not in roles]:
        raise DataError(
            f"No column looks like the {missing[0]} among {[c.name for c in found]}. Name it with "
            f"{option('columns', {missing[0]: 'NAME'})}, or check header and delimiter."
        )
    doubts.check(layout, free, used, given)
    return roles
