"""Tidy rows from failures that are known only to lie between two ages."""

from dataclasses import replace

import numpy as np
import pandas as pd

from relia.checks import Array, Flags
from relia.logs.layouts.built import Built, rows_with
from relia.logs.layouts.counts import with_survivors
from relia.logs.layouts.fields import Fields
from relia.logs.layouts.lives import found_failed
from relia.logs.spelling import ENDLESS, RANGE, tidy_text

# Minitab writes a star, and WeibullR -1.
NO_LOWER_BOUND, NO_UPPER_BOUND = ("-inf", "*"), (*ENDLESS, "+", "*", "-1")


def _from_ranges(fields: Fields) -> tuple[Array, Array, Flags]:
    """The two ends of cells like 0-74, <74 and 74+."""
    column = fields["to"]
    text = column.cells.map(tidy_text).str.replace(r"^[<≤]=? ?", "0-", regex=True)
    lower, upper = (
        replace(column, cells=text.str.replace(RANGE, end, regex=True)) for end in (r"\1", r"\2")
    )
    return fields.times(lower), fields.times(upper), upper.numbers.marked[fields.kept]


def _previous_inspection(ages: pd.Series) -> pd.Series:
    distinct = np.unique(ages)
    return ages.map(pd.Series(np.r_[0, distinct[:-1]], distinct))


def _bounds(fields: Fields) -> tuple[Array, Array, Flags]:
    """Each row's lower and upper age, and whether it was written as 148+."""
    column = fields["to"]
    if column.meaning == "range":
        return _from_ranges(fields)
    endless = column.has(NO_UPPER_BOUND)[fields.kept]
    upper = fields.times(column, spare=endless)
    if "from" in fields:
        beginless = fields["from"].has(NO_LOWER_BOUND)[fields.kept]
        return fields.times(fields["from"], spare=beginless), upper, fields.marked
    fields.refuse(column, np.isnan(upper), "is no inspection time")
    if "inspected" in fields:  # each unit is seen once, so it may have failed at any earlier age
        return fields.filled(0.0), upper, fields.marked
    groups = fields.labels("group").astype(str)
    lower = pd.Series(upper).groupby(groups).transform(_previous_inspection)
    return lower.to_numpy(), upper, fields.marked


def _counts(fields: Fields) -> Array:
    if "cumulative" not in fields:
        return fields.counts("count")
    so_far = pd.Series(fields.counts("cumulative"))
    counts = so_far - so_far.groupby(fields.labels("group").astype(str)).shift(fill_value=0)
    fields.refuse(fields["cumulative"], counts.to_numpy() < 0, "is less than the total before it")
    return counts.to_numpy()


def grouped(fields: Fields) -> Built:
    lower, upper, marked = _bounds(fields)
    fields.refuse(fields["to"], upper < lower, "is less than the start of its interval")
    used = ~(np.isnan(lower) & np.isnan(upper))
    # With one age only, a row is a survivor unless its status says outright that it failed.
    endless = (np.isnan(upper) & ~fields.status_is("failed")) | marked
    failed = fields.failed() & ~endless
    before = failed & found_failed(fields) & ~(upper > lower)
    lower, upper = (
        np.where(before, 0, np.nan_to_num(lower)),
        np.where(before, np.fmax(lower, upper), upper),
    )
    entry = (
        np.nan_to_num(fields.times(fields["entry"])) if "entry" in fields else fields.filled(0.0)
    )
    lower = np.where((lower == 0) & (upper > entry), entry, lower)
    time = np.where(failed | np.isnan(upper), lower, upper)
    upper = np.where(failed & (upper > time), upper, np.nan)
    if "entry" in fields:
        unseen = (entry > time) | (failed & np.isnan(upper) & (entry == time) & (entry > 0))
        fields.refuse(fields["entry"], unseen & used, "is not before the row's ages")

    table = rows_with(
        fields, time=time, failed=failed, upper=upper, entry=entry, count=_counts(fields)
    )
    table, notes = with_survivors(fields, table, used)
    if "count" not in fields and "cumulative" not in fields:
        notes.append("With no count column, each row is one unit.")
    if "inspected" in fields:
        notes.append("Each unit was inspected once, so a failure lies between 0 and that age.")
    elif "from" not in fields and fields["to"].meaning != "range":
        notes.append("Each interval starts at the inspection before it, and the first at 0.")
    if (endless & used).any():
        notes.append("Units in an interval with no end were still running at its start.")
    if table["failed"].all():
        notes.append("No unit is listed as still running; if there were any, give population.")
    return Built(table, tuple(notes), (("no interval", fields.rows[~used].tolist()),))
