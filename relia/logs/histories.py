"""Tidy rows from the layouts that follow machines through failure and repair."""

import re
from typing import Any

import numpy as np
import pandas as pd

from relia.logs import dates
from relia.logs.fields import Fields
from relia.logs.units import HOURS, conversion


def _events(fields: Fields, **columns: Any) -> pd.DataFrame:
    labels = {role: fields.labels(role) for role in ("machine", "group", "cause")}
    if "machine" not in fields:
        fields.reading.note(
            "With no machine column, the rows are one history"
            + " for each group." * ("group" in fields)
            + "." * ("group" not in fields)
        )
        labels["machine"] = (
            labels["group"] if "group" in fields else np.full(len(fields.rows), "all")
        )
    elif (
        "group" in fields
        and pd.Series(labels["group"]).groupby(labels["machine"]).nunique().max() > 1
    ):
        fields.reading.note(
            "A machine's name appears in several groups and is taken as one machine; "
            "if they are several, name them apart."
        )
    return pd.DataFrame({"row": fields.rows, **labels, **columns})


def _note_missing_downtimes(fields: Fields, table: pd.DataFrame) -> None:
    missing = (table["failed"] & table["downtime"].isna()).sum()
    if missing and ("downtime" in fields or "restored" in fields):
        fields.reading.note(
            f"{missing:,} failures have no downtime: they are left out of MTTR, "
            "and no time is taken off for them."
        )


def between_failures(fields: Fields) -> pd.DataFrame:
    time = fields.times("time")
    # A machine's first failure has none before it, and may only start the clock.
    later = pd.Series(fields.labels("machine" if "machine" in fields else "group")).duplicated()
    fields.roles["time"].refuse(np.isnan(time) & later, "leaves a hole in the history")
    table = _events(
        fields,
        time=time,
        failed=fields.failed(),
        downtime=fields.downtimes(
            fields.reading.time_unit if fields.reading.time_unit in HOURS else None
        ),
    )
    if "failure_date" in fields:
        when = fields.dates("failure_date")
        fields.roles["failure_date"].refuse(
            np.isnan(when) & table["failed"], "leaves the order of the failures open"
        )
        table = table.iloc[np.argsort(when, kind="stable")]
    table = table.sort_values("machine", kind="stable")
    _note_missing_downtimes(fields, table)
    return table.assign(age=table["time"].fillna(0).groupby(table["machine"]).cumsum())


def _clock(fields: Fields) -> pd.DataFrame:
    """Each order's place on its machine's clock."""
    metered = "meter" in fields
    factor = 1.0 if metered else fields.calendar_factor()
    role = "meter" if metered else "failure_date"
    at = fields.times(role) if metered else fields.dates(role) * factor
    fields.roles[role].refuse(np.isnan(at), "does not say when the machine stopped")
    downtime, still_down = fields.downtimes("h"), np.zeros(len(at), bool)
    if "restored" in fields and "failure_date" in fields:
        elapsed = fields.dates("restored") - fields.dates("failure_date")
        fields.roles["restored"].refuse(elapsed < 0, "is before the failure")
        if "downtime" in fields:
            fields.reading.note(
                "Downtime comes from the downtime column, and from the dates where that is empty."
            )
        else:
            fields.reading.downtime_unit = (
                fields.reading.time_unit if conversion("h", fields.reading.time_unit) else "h"
            )
        downtime = np.where(
            np.isnan(downtime),
            elapsed * (conversion("h", fields.reading.downtime_unit) or 1),
            downtime,
        )
        still_down = np.isnan(downtime)
    if metered and "failure_date" in fields:
        fields.reading.note("Operating time comes from the meter, not from the dates.")
        order = pd.DataFrame(
            {
                "machine": fields.labels("machine").astype(str),
                "date": fields.dates("failure_date"),
                "at": at,
            }
        )
        fell = order.dropna().sort_values(["date", "at"]).groupby("machine")["at"].diff() < 0
        fields.roles["meter"].refuse(
            fell.reindex(order.index, fill_value=False),
            "is below an earlier reading on the same machine",
        )
    start, end = (factor * fields.bound(name, dated=not metered) for name in ("start", "end"))
    until = at if metered else at + np.nan_to_num(downtime)
    if fields.options.end is None and not metered:
        end[:] = max(
            at.max(),
            np.nanmax(np.r_[0, factor * fields.dates("restored")]) if "restored" in fields else 0,
        )
        fields.reading.note(
            f"Observation ends at {dates.written(end[0] / factor)}, the latest date in the log; "
            "if it ran later, give end."
        )
    elif fields.options.end is None:
        fields.reading.note(
            "Each machine is observed to its last reading; to count the time since, "
            "give end or a row marked as running."
        )
    if (
        fields.options.start is None
        and metered
        and re.match("cum|ctbf", fields.roles[role].name, re.I)
    ):
        start[:] = 0
        fields.reading.note("Cumulative times count from 0.")
    elif fields.options.start is None:
        fields.reading.note(
            "Each machine's clock starts at its first order, as its earlier history is unknown; "
            "to count from earlier, give start."
        )
    columns = {"at": at, "until": until, "start": start, "end": end, "still_down": still_down}
    return _events(fields, failed=fields.failed(), downtime=downtime, **columns)


def _stoppages(fields: Fields, orders: pd.DataFrame) -> pd.DataFrame:
    """Merge orders that overlap: a machine that is down cannot fail again."""
    orders = orders.sort_values(["machine", "at", "until", "cause"], ignore_index=True)
    before = orders.groupby("machine")["until"].cummax().groupby(orders["machine"]).shift()
    orders["up"] = (orders["at"] - np.fmax(before, orders["start"])).fillna(0).clip(lower=0)
    stoppage = (~(orders["at"] <= before + 1e-9 * orders["at"].abs().clip(upper=1))).cumsum()
    merged = orders.groupby(stoppage).agg(
        {"at": "min", "until": "max", "up": "first", "downtime": "max"}
    )
    first = orders.iloc[np.lexsort((~orders["failed"], stoppage))].groupby(stoppage).head(1)
    fields.reading.skip(
        orders["row"].drop(first.index).tolist(), "merged with an order on the same stoppage"
    )
    stops = first.assign(**{name: values.to_numpy() for name, values in merged.items()})
    stops["downtime"] = np.where(
        stoppage.value_counts(sort=False) > 1,
        np.fmax(stops["downtime"], (stops["until"] - stops["at"]).where(lambda d: d > 0)),
        stops["downtime"],
    )
    return stops


def work_orders(fields: Fields) -> pd.DataFrame:
    stops = _stoppages(fields, _clock(fields))
    outside = (stops["at"] < stops["start"]) | (stops["at"] > stops["end"])
    fields.reading.skip(stops["row"][outside].tolist(), "before start or after end")
    # The time since each machine's last stoppage is a last row, with no failure at its end.
    tails = stops[~(stops["at"] > stops["end"])].groupby("machine").tail(1)
    tail_up = (
        (tails["end"] - np.fmax(tails["until"], tails["start"]))
        .clip(lower=0)
        .fillna(0)
        .mask(tails["still_down"], 0)
    )
    unstopped = stops[~stops["machine"].isin(tails["machine"])].groupby("machine").head(1)
    closing = pd.concat(
        [
            tails.assign(up=tail_up),
            unstopped.assign(up=(unstopped["end"] - unstopped["start"]).fillna(0)),
        ]
    )
    table = pd.concat([stops[~outside], closing.assign(failed=False, downtime=np.nan)]).sort_values(
        "machine", kind="stable"
    )
    fields.reading.rows_used = int((~outside).sum())
    table["age"] = fields.reading.utilisation * table.groupby("machine")["up"].cumsum()
    # Planned stops take their downtime off the clock, but do not end the time between failures.
    table = table[table["failed"] | ~table["machine"].duplicated(keep="last")]
    table = table.assign(time=table["age"] - table.groupby("machine")["age"].shift(fill_value=0))
    table = table[table["failed"] | (table["time"] > 0)]
    _note_missing_downtimes(fields, table)
    return table.assign(time=table["time"].where(table["age"] > 0))
