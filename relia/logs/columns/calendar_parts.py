"""Dates whose year, month and day stand in three columns, or that have no day."""

from dataclasses import replace

import numpy as np
import pandas as pd

from relia.logs.columns.column import Column
from relia.logs.columns.kind import DATE_HEADER
from relia.logs.columns.nature import MONTH

RANGES = {"y": (1954, 2119), "m": (1, 12), "d": (1, 31)}


def _fits(column: Column, part: str) -> bool:
    low, high = RANGES[part]
    values = column.sample if column.kind == "number" else np.array([np.nan])
    return bool(((values >= low) & (values <= high) & (values % 1 == 0)).mean() > 0.95)


def _as_date(columns: list[Column]) -> Column | None:
    """The values must show which is the day, by going past 12, unless the headers do."""
    for order in ("ymd", "dmy", "mdy"):
        if len(columns) < 3 or not all(map(_fits, columns, order)):
            continue
        year, month, day = (columns[order.index(part)] for part in "ymd")
        is_named = day.says("^day$") and month.says("^month$")
        if is_named or (
            np.nanmax(day.sample) > 12 and {c.meaning for c in columns} <= {"calendar", "unknown"}
        ):
            text = pd.Series(year.words + "-" + month.words + "-" + day.words, year.cells.index)
            return Column(" + ".join(column.name for column in columns), text.replace("--", ""))
    return None


def _on_the_first(column: Column) -> Column:
    """A date such as 2024-03 is put on the first of its month. Under "Month" it is only a label."""
    if not (column.says(DATE_HEADER) and column.mostly(MONTH.fullmatch, 0.9)):
        return column
    months = [cell for cell in column.distinct[1] if MONTH.fullmatch(str(cell))]
    days = {month: f"{month}-01".replace("/", "-") for month in months}
    note = f"{column.name} gives only months, so each date is taken as the first of its month."
    return replace(column, cells=column.cells.replace(days), note=note)


def with_whole_dates(columns: list[Column]) -> list[Column]:
    """In a log with no other dates, join the first three neighbours that make one."""
    if any(column.kind == "date" for column in columns):
        return columns
    for place in range(len(columns)):
        if date := _as_date(columns[place : place + 3]):
            return [*columns[:place], date, *columns[place + 3 :]]
    are_monthly_totals = any(column.meaning == "failures" for column in columns)
    return columns if are_monthly_totals else list(map(_on_the_first, columns))
