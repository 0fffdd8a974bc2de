"""Each work order's place on its machine's clock, by the calendar or by a meter."""

from bisect import bisect_right

import numpy as np
import pandas as pd

from relia.checks import Array, Flags
from relia.logs.layouts.calendar import as_local, bound
from relia.logs.layouts.fields import Fields
from relia.logs.layouts.histories import machines
from relia.logs.words.statuses import ends_service
from relia.logs.words.units import conversion


def out_of_step(readings: Array) -> Flags:
    """The fewest readings without which the rest never fall; of equals, the later ones.

    The rest are a longest rising subsequence, found from the last reading back.

    >>> out_of_step(np.array([400, 800, 12000, 1600, 2000])).nonzero()[0]
    array([2])
    """
    tails: list[float] = []
    lengths = np.empty(len(readings), int)  # of the longest run that starts at each reading
    for place in reversed(range(len(readings))):
        lengths[place] = length = bisect_right(tails, -readings[place])
        tails[length : length + 1] = [-readings[place]]
    odd, wanted = np.ones(len(readings), bool), len(tails) - 1
    for place, length in enumerate(lengths):
        if length == wanted:
            odd[place], wanted = False, wanted - 1
    return odd


def _check_meter(fields: Fields, meter: Array) -> None:
    when = fields.dates(fields["failure_date"])
    orders = pd.DataFrame({"machine": machines(fields), "date": when, "meter": meter})
    orders = orders.dropna().sort_values(["date", "meter"])
    falls = orders.groupby("machine")["meter"].diff() < 0
    odd = fields.filled(False)
    for _, own in orders[orders["machine"].isin(orders["machine"][falls])].groupby("machine"):
        odd[own.index] = out_of_step(own["meter"].to_numpy())
    problem = "is below an earlier reading on the same machine, or above a later one"
    fields.refuse(fields["meter"], odd, problem)


def _next_running(fields: Fields, dates: Array) -> Array:
    """In a log of changes of state, the date of the row that ends each stop."""
    running = fields.status_is("running")
    is_up = ~fields.failed() & (running | ~running.any())  # in words that we may not know
    rows = pd.DataFrame({"date": dates, "machine": machines(fields)}).sort_values(
        "date", kind="stable"
    )
    restarts = rows["date"].where(is_up[rows.index]).groupby(rows["machine"]).bfill()
    return restarts.sort_index().to_numpy()


def restored_at(fields: Fields) -> Array:
    if "restored" not in fields or "failure_date" not in fields:
        return fields.filled(np.nan)
    first, last = fields["failure_date"], fields["restored"]
    stopped, restored = fields.dates(first), fields.dates(last)
    if last is first:
        return _next_running(fields, stopped)
    if last.parts and last.parts[0] in first.parts:  # one date for both: it may pass midnight
        restored = np.where(restored < stopped, restored + 24, restored)
    fields.refuse(last, restored < stopped, "is before the failure")
    return restored


def _unrestored(fields: Fields) -> Flags:
    """Orders that may still be open. One whose end could not be read has ended, at some time."""
    if "restored" not in fields or fields.plan.options.still_down is False:
        return fields.filled(False)
    return ~fields.unread(fields["restored"])


def _readings(fields: Fields) -> Array:
    """Where each order begins, in the log's unit."""
    if fields.scale.dated:
        column = fields["failure_date"]
        at = fields.dates(column) * fields.scale.per_hour
    else:
        column = fields["meter"]
        at = fields.times(column)
    fields.refuse(column, np.isnan(at), "does not say when the machine stopped")
    if not fields.scale.dated and "failure_date" in fields:
        _check_meter(fields, at)
    return at


def _downtimes(fields: Fields) -> Array:
    """From their own column, and from the dates where that is empty."""
    downtime = fields.downtimes()
    if "restored" not in fields or "failure_date" not in fields:
        return downtime
    hours = restored_at(fields) - fields.dates(fields["failure_date"])
    by_dates = hours * (conversion("h", fields.scale.downtime_unit) or 1)
    # A formula or a system gives 0 for an order that has not ended yet.
    is_unknown = np.isnan(downtime) | ((downtime == 0) & np.isnan(by_dates))
    return np.where(is_unknown, by_dates, downtime)


def _latest_date(fields: Fields) -> float:
    return np.fmax(fields.dates(fields["failure_date"]), restored_at(fields)).max()


def _own_ends(fields: Fields, names: pd.Series, at: Array) -> Array:
    """For each row, the date on which its machine left the fleet, if its last row says so."""
    column = fields.plan.status or fields.plan.roles.get("cause")
    words = list(filter(ends_service, column.senses)) if column else []
    if not (column and words):
        return fields.filled(np.nan)
    dates, leaves = pd.Series(at, names.index), column.has(words)[fields.kept]
    is_last = dates == dates.groupby(names).transform("max")
    if not is_last[leaves].all():  # then it is the end of something else, such as a shift
        return fields.filled(np.nan)
    return dates.where(leaves).groupby(names).transform("max").to_numpy()


def place_orders(fields: Fields, names: pd.Series) -> pd.DataFrame:
    """Each order runs from `at` to `until`. Its machine is watched from `start` to `end`."""
    dated, at, failed = fields.scale.dated, _readings(fields), fields.failed()
    running = ~failed & fields.status_is("running")  # such a row is no stoppage
    downtime = np.where(running, np.nan, _downtimes(fields))
    start, end = bound(fields, "start"), bound(fields, "end")
    if dated and fields.plan.options.end is None:
        end[:] = _latest_date(fields)
    since = fields.filled(np.nan)
    if "from" in fields:
        since = fields.times(fields["from"])
        fields.refuse(fields["from"], ~(since <= at), "is not before the row's end")
    factor = fields.scale.per_hour if dated else 1.0
    end = np.fmin(factor * end, _own_ends(fields, names, at)) if dated else end
    columns = {
        "machine": pd.factorize(names, sort=True)[0],
        "failed": failed,
        "planned": ~failed & ~running,
        "downtime": downtime,
        "still_down": _unrestored(fields) & np.isnan(downtime) & ~running,
        "at": at,
        "until": at + np.nan_to_num(downtime) if dated else at,
        "since": since,
        "start": factor * start,
        "end": end,
    }
    return pd.DataFrame(columns, names.index)


def _have_end_rows(orders: pd.DataFrame) -> bool:
    last = orders.groupby("machine").tail(1)
    return not (last["failed"] | last["planned"]).any()


def clock_notes(fields: Fields, orders: pd.DataFrame) -> list[str]:
    options, dated, notes = fields.plan.options, fields.scale.dated, []
    if not dated and "failure_date" in fields:
        notes.append("Operating time comes from the meter, not from the dates.")
    if "restored" in fields and "downtime" in fields:
        notes.append("Downtime is from its own column, and from the dates where that is empty.")
    if "restored" in fields and fields["restored"] is fields.plan.roles.get("failure_date"):
        notes.append("Each stop lasts until its machine's next row that says it is running.")
    if "from" in fields:
        notes.append("Each row's operating time runs from its own start.")
    elif options.start is None:
        notes.append(
            "Each machine's clock starts at its first order, as its earlier history is unknown; "
            "to count from earlier, give start."
        )
    elif not dated and not orders["start"].any():
        notes.append("Each machine is observed from 0.")
    if options.end is None and dated and orders["end"].nunique() > 1:
        notes.append(
            "A machine with an end row, or that was sold or scrapped, is observed to then."
        )
    if options.end is None and dated:
        notes.append(
            f"Observation ends at {as_local(fields, _latest_date(fields))}, the latest date in "
            "the log; if it ran later, give end."
        )
    elif options.end is not None:
        if not dated and _have_end_rows(orders):
            notes.append("end replaces the readings at which the machines' own rows end.")
    elif _have_end_rows(orders):
        notes.append("Each machine is observed to its last row, which is no failure.")
    else:
        notes.append(
            "Each machine is observed to its last reading; to count the time since, "
            "give end or a row marked as running."
        )
    return notes
