"""A built log as the tidy table, with the account of how it was read."""

import re

import numpy as np
import pandas as pd

from relia.logs.files.grid import UNSAVED
from relia.logs.layouts.build import Outcome
from relia.logs.layouts.built import further_numbers
from relia.logs.layouts.fields import Fields
from relia.logs.layouts.scale import TIME_ROLES
from relia.logs.options import LABELS, option, words_for
from relia.logs.plan import STATUS, roles_of
from relia.logs.questions import Question
from relia.logs.reading import Reading, listed, tally
from relia.logs.tidy import Log, as_log
from relia.logs.words.durations import CLOCK
from relia.logs.words.units import header_unit

CONDITIONS = ("condition", "unknown", "reading")
# After five gaps at a steady rate, a silence of eight times their mean has a chance under 1 %.
FEWEST_GAPS, LONG_SILENCE = 5, 8
NOTICEABLE_SILENCE = 0.1  # a share of the running time
FACTOR = re.compile(r"(\bx|[×*^]) ?-?\d")


def _roles(fields: Fields) -> dict[str, str]:
    """What became of each column."""
    plan = fields.plan
    roles = {c.name: "ignored" if c.examples else "empty" for c in plan.table.columns}
    if plan.layout == "readings" and "reading" not in plan.roles:
        return (
            roles
            | {c.name: "reading" for c in plan.side_by_side}
            | {plan.roles["time"].name: "time"}
        )
    if plan.layout == "wide":
        kinds = {True: "suspensions", False: "lives"}
        roles |= {column.name: "status" for column in plan.status_beside.values()}
        return roles | {c.name: kinds[c.meaning == "survived"] for c in plan.side_by_side}
    roles |= {name: "kept" for name in further_numbers(fields, *CONDITIONS) if name in roles}
    # A column with two roles shows the one that its header names.
    for role in sorted(
        plan.roles, key=lambda role: (role in LABELS, role == "cause", role != "restored")
    ):
        column = plan.roles[role]
        roles[column.name] = "from and to" if role == "to" and column.meaning == "range" else role
        for part in column.parts:
            roles.pop(part, None)
    return roles


def _status_notes(fields: Fields, table: pd.DataFrame) -> list[str]:
    column, options = fields.plan.status, fields.plan.options
    if column is None:
        if fields.plan.layout == "work_orders" and "cause" in fields:
            return ["Every order counts as a failure; list any other causes in not_failed_if."]
        if fields.plan.layout == "work_orders":
            return ["Every order counts as a failure; if some are not, name a status column."]
        finished = fields.plan.layout in ("lives", "service_dates") and not fields.marked.any()
        finished = finished and "running_time" not in fields
        return ["With no status column, every finished life is a failure."] if finished else []
    if column.kind == "date":
        return [f"A unit with no date under {column.name} has not failed."]
    others = words_for(options.not_failed_if or ())
    failures = words_for(options.failed_if or column.vocabulary) - others
    sides = [
        listed([text or "(blank)" for text in column.vocabulary if (text in failures) == side], 8)
        for side in (True, False)
    ]
    if not sides[1]:
        return []
    return [
        f"Under {column.name}, these are failures: {sides[0] or 'none'}. These are not: {sides[1]}."
    ]


def _selection_notes(fields: Fields) -> list[str]:
    plan = fields.plan
    return [
        f"The rows left out by {column.name} take their running time with them, so lives and MTBF "
        "come out too short. To study some kinds of failure, list them in failed_if instead."
        for column in dict.fromkeys(map(plan.roles.get, ("cause", *STATUS)))
        if column and (plan.lists("keep", column) or plan.lists("drop", column))
    ]


def _unit_notes(fields: Fields) -> list[str]:
    notes, options = [], fields.plan.options
    for role in (*TIME_ROLES, "downtime"):
        if role not in fields or fields[role].kind != "number":
            continue
        name, unit = fields[role].name, fields[role].numbers.unit
        if (multiplier := header_unit(name)[1]) != 1:
            notes.append(f"{name} is multiplied by {multiplier:,.0f}.")
        elif FACTOR.search(name) and not FACTOR.search(unit or ""):
            notes.append(f"{name} is read as it stands: the factor in its header is not applied.")
        if unit == "min" and fields[role].mostly(CLOCK.fullmatch, 0) and ":" not in name:
            notes.append(f"Under {name}, 9:30 is 9 h 30 min; if not, add mm:ss to the header.")
        if role != "downtime" and unit and unit != fields.scale.unit:
            notes.append(f"{name} is converted from {unit} to {fields.scale.unit}.")
    unstated = "downtime" in fields and not fields["downtime"].numbers.unit and "unit" not in fields
    if unstated and fields.scale.written_downtime_unit:
        notes.append(
            f"{fields['downtime'].name} names no unit and is taken to be in "
            f"{fields.scale.written_downtime_unit}; downtime_unit can say otherwise."
        )
    if fields.scale.dated and options.utilisation is None:
        notes.append("Time runs round the clock; for machines that stand idle, give utilisation.")
    elif options.utilisation is not None:
        notes.append(f"Operating time is {100 * options.utilisation:g} % of the time in service.")
    return notes


def _spelling_notes(fields: Fields) -> list[str]:
    plan, notes = fields.plan, []
    used = plan.side_by_side if plan.layout == "wide" else list(plan.roles.values())
    if any(column.kind == "number" and column.decimal == "," for column in used):
        notes.append("Numbers have a decimal comma.")
    settled = plan.options.dayfirst is None and plan.table.dayfirst is not None
    if settled and any(column.kind == "date" and not column.note for column in used):
        first = "day" if plan.table.dayfirst else "month"
        notes.append(f"Dates have the {first} first, as some can be read no other way.")
    notes += dict.fromkeys(column.note for column in used if column.note)
    if fields.respelt:
        pairs = listed([f"{name} as {usual}" for name, usual in fields.respelt.items()], 5)
        remedy = option("trust", [fields["machine"].name])
        notes.append(f"Names are read as one machine: {pairs}. To keep them apart, give {remedy}.")
    for column, cells in fields.blanked.items():
        rows = listed(column.cells.index[cells].tolist())
        notes.append(f"Unusable cells under {column.name} are read as blank (rows {rows}).")
    for column in plan.free:
        if UNSAVED in column.distinct[1]:
            notes.append(f"{column.name} has formulas with no saved value, and is not used.")
    for role, name in plan.options.columns.items():
        if name and role not in roles_of(plan.layout):
            notes.append(f"This layout has no {role}, so {name} is not used as one.")
    return notes


def _silence_notes(fields: Fields, table: pd.DataFrame) -> list[str]:
    """A machine that left the fleet with no row to say so would seem to run on without a fault."""
    if fields.plan.layout != "work_orders" or not fields.scale.dated:
        return []
    gaps = table[table["failed"]].groupby("machine")["time"].agg(["mean", "count"])
    is_quiet = ~table["failed"] & (table.get("planned", 0) == 0)
    tails = table[is_quiet].groupby("machine")["time"].last().reindex(gaps.index)
    silent = tails[(gaps["count"] >= FEWEST_GAPS) & (tails > LONG_SILENCE * gaps["mean"])]
    share = silent.sum() / max(table["time"].sum(), 1)
    if share <= NOTICEABLE_SILENCE:
        return []
    return [
        f"Far longer than usual with no failure, up to the end: {listed(silent.index.tolist())}. "
        f"That is {100 * share:.0f} % of the running time. If they had left service, the MTBF is "
        "too high: add a last row for each, with sold or scrapped as its status."
    ]


def _with_numbers(table: pd.DataFrame, numbers: dict[str, np.ndarray]) -> pd.DataFrame:
    """A layout's rows are indexed by their place in the file's table."""
    own = {name: values[table.index] for name, values in numbers.items()}
    return table.assign(**own) if own else table


def account(outcome: Outcome, questions: tuple[Question, ...]) -> Log:
    fields, built, plan = outcome.fields, outcome.built, outcome.fields.plan
    rows = plan.table.columns[0].cells.index
    faulty = [
        (f"unusable {f.column.name}", rows[f.bad & ~fields.kept].tolist()) for f in outcome.faults
    ]
    orders = built.orders
    reading = Reading(
        source=plan.table.grid.source,
        title=plan.table.title,
        layout=plan.layout,
        columns=_roles(fields),
        time_unit=fields.scale.unit,
        downtime_unit=fields.scale.downtime_unit,
        utilisation=plan.options.utilisation or 1.0,
        rows_used=built.table["row"].nunique() if orders is None else orders["stoppage"].nunique(),
        skipped=tally([*plan.table.skipped, *faulty, *built.skipped]),
        notes=[
            *plan.table.grid.notes,
            *_spelling_notes(fields),
            *_selection_notes(fields),
            *_unit_notes(fields),
            *_status_notes(fields, built.table),
            *built.notes,
            *_silence_notes(fields, built.table),
        ],
        questions=questions,
    )
    numbers = {} if plan.is_side_by_side else further_numbers(fields, *CONDITIONS)
    return as_log(_with_numbers(built.table, numbers), reading, further=list(numbers))
