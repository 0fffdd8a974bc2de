"""Tidy rows from the layouts in which a row or a cell is one life."""

import re

import numpy as np
import pandas as pd

from relia.checks import Flags
from relia.errors import DataError
from relia.logs.columns.column import Column
from relia.logs.layouts.built import Built, rows_with
from relia.logs.layouts.calendar import as_local, bound
from relia.logs.layouts.counts import with_survivors
from relia.logs.layouts.fields import Fields
from relia.logs.words.statuses import says_before
from relia.logs.words.units import ANY_UNIT

EARLIEST_YEAR, LATEST_YEAR = 1700, 2200


def found_failed(fields: Fields) -> Flags:
    """Rows whose status says that the failure came at some time before the row's."""
    if (status := fields.plan.status) is None:
        return fields.filled(False)
    before = [text for text in status.senses if says_before(text)]
    return np.isin(status.words[fields.kept], before)


def lives(fields: Fields) -> Built:
    time, failed, notes = fields.times(fields["time"]), fields.failed(), []
    if "running_time" in fields:
        running = fields.times(fields["running_time"], spare=~np.isnan(time))
        said_failed = failed & fields.status_is("failed") & ~np.isnan(running)
        fields.refuse(fields["time"], said_failed, "gives no time for a failure")
        time, failed = np.fmax(time, running), failed & ~np.isnan(time)
        notes.append(f"A unit with nothing under {fields['time'].name} has not failed.")
    timed = ~np.isnan(time)
    if "removed" in fields and fields.plan.status in (None, fields.plan.roles.get("cause")):
        in_service = fields.in_service()
        fields.refuse(fields["time"], in_service & ~timed, "is for a unit that was not removed")
        failed = failed & ~in_service
        notes.append("A unit with no removal is still running.")
    entry = fields.filled(0.0)
    if "entry" in fields:
        entry = np.nan_to_num(fields.times(fields["entry"]))
        unseen = (entry > time) | (failed & (entry == time) & (entry > 0))
        fields.refuse(fields["entry"], unseen, "is not before the row's time")
    before = failed & found_failed(fields)
    table = rows_with(
        fields,
        time=np.where(before, entry, time),
        upper=np.where(before, time, np.nan),
        failed=failed,
        planned=~failed & fields.status_is("planned", "routine"),
        entry=entry,
        count=fields.counts("count"),
    )
    table, more_notes = with_survivors(fields, table, timed)
    return Built(table, (*notes, *more_notes), (("no time", fields.rows[~timed].tolist()),))


def _failed_in(fields: Fields, lives: Column) -> Flags:
    failed = ~lives.numbers.marked[fields.kept] & (lives.meaning != "survived")
    if status := fields.plan.status_beside.get(lives):
        is_unsaid = status.has([""]) & ~lives.has([""])
        fields.refuse(status, is_unsaid[fields.kept], "does not say whether the unit failed")
        failures = [word for word, said in status.senses.items() if said == "failed"]
        failed &= status.has(failures)[fields.kept]
    return failed


def wide(fields: Fields) -> Built:
    columns = fields.plan.side_by_side
    if not columns:
        raise DataError("No column holds numbers: check header and delimiter.")
    for column in fields.plan.table.columns:
        is_status = column.meaning in ("status", "censor", "survived")
        is_placed = column in fields.plan.status_beside.values()
        if is_status and (column.kind == "text" or column.is_flag) and not is_placed:
            raise DataError(
                f"A wide log has no place for the statuses in {column.name!r}: stack the groups "
                "in one table, put F or S beside every life, or write 1200+ for a survivor."
            )
    paired = any(column.meaning == "survived" for column in columns)  # failures and suspensions
    tables = [
        rows_with(
            fields,
            time=fields.times(column),
            failed=_failed_in(fields, column),
            group=None if paired else re.sub(rf"(?i)\s*[(\[]({ANY_UNIT})[)\]]$", "", column.name),
        )
        for column in columns
    ]
    table = pd.concat(tables).dropna(subset="time")
    return Built(
        table, skipped=(("no time", fields.rows[~fields.rows.isin(table["row"])].tolist()),)
    )


def service_dates(fields: Fields) -> Built:
    running, notes = fields.in_service(), []
    read = fields.dates if fields.scale.dated else fields.times
    installed, removed = read(fields["installed"]), read(fields["removed"], spare=running)
    fields.refuse(fields["installed"], np.isnan(installed), "does not say when it was installed")
    if fields.scale.written_unit == "years" and np.median(installed) > EARLIEST_YEAR:
        for role, years in (("installed", installed), ("removed", removed)):
            is_a_code = (years < EARLIEST_YEAR) | (years > LATEST_YEAR)  # such as 0 or 9999
            fields.refuse(fields[role], is_a_code, "is not a year")
    fields.refuse(fields["removed"], removed < installed, "is before the unit was installed")
    if "status" in fields:
        said_failed = fields.failed() & fields.status_is("failed", "yes")
        fields.refuse(fields["removed"], said_failed & running, "gives no date for a failure")

    end = bound(fields, "end")
    if fields.plan.options.end is None and "current" in fields:
        current = read(fields["current"], spare=~running)
        end = np.where(running, current, np.nanmax(np.r_[current, removed], initial=0))
        fields.refuse(fields["current"], ~(end >= installed), "gives nothing since the fitting")
    elif fields.plan.options.end is None:
        end[:] = latest = np.fmax(installed, removed).max()
        if running.any():
            shown = as_local(fields, latest) if fields.scale.dated else f"{latest:g}"
            notes.append(
                f"Units not removed count as running until {shown}, the latest in the log; "
                "if the log runs later, give end."
            )
    elif (late := removed > end).any():
        notes.append(f"{late.sum():,} units removed after end count as running at end.")
        running = running | late

    factor = (
        fields.scale.per_hour * (fields.plan.options.utilisation or 1) if fields.scale.dated else 1
    )
    failed, begun = fields.failed() & ~running, installed <= end
    table = rows_with(
        fields,
        time=factor * (np.fmin(removed, end) - installed),
        failed=failed,
        planned=~failed & ~running,
        count=fields.counts("count"),
    )
    if fields.scale.dated:
        table["fitted_ago"] = factor * (end - installed)
    skipped = "installed after end", fields.rows[~begun].tolist()
    return Built(table[begun], tuple(notes), (skipped,))
