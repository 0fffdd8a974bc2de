"""Tidy rows from the layouts in which a row or a cell is a life."""

import re
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from relia.errors import DataError
from relia.logs import cells, dates
from relia.logs.fields import Fields
from relia.logs.headers import header_unit
from relia.logs.reading import option
from relia.logs.units import ANY_UNIT
from relia.logs.vocabulary import FAILED, YES


def _rows(fields: Fields, kept: Any, reason: str, **columns: Any) -> pd.DataFrame:
    """Add the counts and labels, a row for any survivors, and drop what is not `kept`."""
    fields.reading.skip(fields.rows[~kept].tolist(), reason)
    labels = {role: fields.labels(role) for role in ("group", "cause")}
    table = pd.DataFrame(
        {"row": fields.rows, "count": fields.counts("count"), **labels, **columns}
    )[kept]
    if "survivors" in fields or "at_risk" in fields:
        ages = table["upper"].fillna(table["time"]) if "upper" in table else table["time"]
        running = table.assign(
            time=ages, failed=False, upper=np.nan, count=_withdrawn(fields)[kept]
        )
        table = pd.concat([table, running[running["count"] > 0]])
    return table


def _withdrawn(fields: Fields) -> Any:
    """The units last seen running in each row. A tally of those left is not counted twice."""
    failed, groups = fields.counts("count"), fields.labels("group").astype(str)
    tallied = "survivors" not in fields
    left = fields.counts("at_risk") - failed if tallied else fields.counts("survivors")
    carried = pd.Series(left + failed).groupby(groups).shift(-1).to_numpy()
    if not tallied and (np.isnan(carried).all() or (np.abs(left - carried) > 0).any()):
        return left
    column, withdrawn = (
        fields.roles["at_risk" if tallied else "survivors"],
        left - np.nan_to_num(carried),
    )
    column.refuse(withdrawn < 0, "is too few for the rows that follow")
    fields.reading.note(
        f"{column.name} is a tally of the units left, so each survivor is counted once."
    )
    return withdrawn


def lives(fields: Fields) -> pd.DataFrame:
    time = fields.times("time")
    entry = np.nan_to_num(fields.times("entry")) if "entry" in fields else np.zeros(len(time))
    in_service = fields.blank("removed") if "removed" in fields else np.zeros(len(time), bool)
    if "removed" in fields and "status" not in fields:
        remedy = f"Fill it in, or give {option('layout', 'service_dates')} to go by the dates"
        fields.roles["time"].refuse(
            in_service & np.isnan(time), "is for a unit not removed", remedy
        )
        fields.reading.note("A unit with no removal is still running.")
        fields.marked = fields.marked | in_service
    failed = fields.failed(~np.isnan(time))
    if "entry" in fields:
        fields.roles["entry"].refuse(
            (entry > time) | (failed & (entry == time) & (entry > 0)),
            "is not before the row's time",
        )
    return _rows(fields, ~np.isnan(time), "no time", time=time, failed=failed, entry=entry)


def wide(fields: Fields) -> pd.DataFrame:
    tables, paired = [], "suspensions" in fields.reading.columns.values()
    for name in fields.roles:
        fields.marked = np.zeros(len(fields.rows), bool)
        time = fields.times(name)
        failed = ~fields.marked & (fields.reading.columns[name] == "lives")
        group = None if paired else re.sub(rf"\s*[(\[]({ANY_UNIT})[)\]]$", "", name, flags=re.I)
        tables.append(
            pd.DataFrame({"row": fields.rows, "time": time, "failed": failed, "group": group})
        )
    table = pd.concat(tables).dropna(subset="time")
    fields.reading.skip(fields.rows[~fields.rows.isin(table["row"])].tolist(), "no time")
    return table


def grouped(fields: Fields) -> pd.DataFrame:
    column = fields.roles["to"]
    if "count" not in fields:
        fields.reading.note("With no count column, each row is one unit.")
    endless = column.cells.map(
        lambda cell: cells.word(cell) in ("inf", "infinity", "∞", "+")
    ).to_numpy(bool)
    fields.roles["to"] = replace(column, cells=column.cells.mask(endless, ""))
    if "from" in fields:
        start, stop = fields.times("from"), fields.times("to")
    else:
        stop = fields.times("to")
        column.refuse(np.isnan(stop), "is no inspection time")
        groups = fields.labels("group").astype(str)
        start = (
            pd.Series(stop)
            .groupby(groups)
            .transform(lambda t: t.map(pd.Series(np.r_[0, np.unique(t)[:-1]], np.unique(t))))
            .to_numpy()
        )
        fields.reading.note("Each interval starts at the inspection before it, and the first at 0.")
    column.refuse(stop < start, "is less than the start of its interval")
    kept, open_ended = ~(np.isnan(start) & np.isnan(stop)), np.isnan(stop) | fields.marked
    fields.marked = np.zeros(len(stop), bool)
    failed = fields.failed(kept & ~open_ended) & ~open_ended
    if (open_ended & kept).any():
        fields.reading.note("Units in an interval with no end were still running at its start.")
    time = np.where(failed | np.isnan(stop), np.nan_to_num(start), stop)
    return _rows(
        fields,
        kept,
        "no interval",
        time=time,
        failed=failed,
        upper=np.where(failed & (stop > time), stop, np.nan),
    )


def _are_dates(fields: Fields) -> bool:
    column = fields.roles["installed"]
    filled = [cell for cell in column.cells.iloc[:200] if not cells.is_blank(cell)]
    if "date" in column.name.casefold() or sum(map(cells.is_number, filled)) <= len(filled) / 2:
        return True
    if not (header_unit(column.name) or fields.options.time_unit) and all(
        re.match(r"[345]\d{4}\b|20\d{6}$", cells.word(c)) for c in filled
    ):
        raise DataError(
            f"Column {column.name!r} could hold dates as numbers, or meter readings. "
            "Format the cells as dates "
            "or put 'date' in the header; for readings give their unit, "
            f"as in {option('time_unit', 'h')}."
        )
    return False


def service_dates(fields: Fields) -> pd.DataFrame:
    dated, running = _are_dates(fields), fields.blank("removed")
    if dated:
        factor = fields.calendar_factor() * fields.reading.utilisation
        installed, removed = fields.dates("installed"), fields.dates("removed")
    else:
        fields.roles["removed"] = replace(
            fields.roles["removed"], cells=fields.roles["removed"].cells.mask(running, "")
        )
        factor, installed, removed = 1, fields.times("installed"), fields.times("removed")
    fields.roles["installed"].refuse(
        np.isnan(installed), "does not say when the unit was installed"
    )
    fields.roles["removed"].refuse(removed < installed, "is before the unit was installed")
    end = fields.bound("end", dated=dated)
    if fields.options.end is None:
        end[:] = np.nanmax([*installed, *removed])
        if running.any():
            latest = dates.written(end[0]) if dated else f"{end[0]:g}"
            fields.reading.note(
                f"Units not removed count as running until {latest}, the latest in the log; "
                "if the log runs later, give end."
            )
    elif (late := removed > end).any():
        fields.reading.note(f"{late.sum():,} units removed after end count as running at end.")
        running = running | late
    for role in ("status", "running"):
        if role in fields and fields.options.failed_if is None:
            said = (
                fields.roles[role]
                .cells.map(cells.word)
                .isin(FAILED | (YES if role == "status" else set()))
            )
            fields.roles["removed"].refuse(
                said.to_numpy() & np.isnan(removed), "gives no date for a unit that failed"
            )
    failed = fields.failed(~running) & ~running
    return _rows(
        fields,
        installed <= end,
        "installed after end",
        time=factor * (np.fmin(removed, end) - installed),
        failed=failed,
    )
