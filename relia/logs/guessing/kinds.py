"""What one column could be, by its values alone."""

import re
from statistics import fmean

import numpy as np

from relia.checks import Array
from relia.logs.columns.clocks import is_day
from relia.logs.columns.column import Column
from relia.logs.plan import Plan
from relia.logs.words.statuses import sure_sense

SMALL = 80  # whole numbers that are mostly below this look like counts
MANY_VALUES = 50  # too many for a status, even with all its spellings
LONGEST_NAME = 30  # letters
LIKE_A_TAG = re.compile(r"^\S*\d|\d\w?$|\s\d+\s|\b[A-Z]$")  # T12, Line 2 filler, or Shovel B
ZERO_PADDED = re.compile(r"0\d+")
MEASURES = ("life", "time", "operating", "age", "between", "from", "to", "entry", "downtime")


def filled(column: Column) -> Array:
    return column.sample[np.isfinite(column.sample)]


def variety(column: Column) -> int:
    return len(column.distinct[1])


def scatter(column: Column) -> float:
    """The standard deviation over the mean size."""
    values = filled(column)
    return float(values.std() / np.abs(values).mean()) if values.any() else 0.0


def all_distinct(column: Column) -> bool:
    return variety(column) == len(column.cells)


def rows_per_value(column: Column) -> float:
    return len(column.cells) / len(column.vocabulary)


def repeats(column: Column) -> bool:
    """Whether more than the odd value comes again."""
    return rows_per_value(column) >= 1.1


def is_whole(column: Column) -> bool:
    values = filled(column) if column.kind == "number" else np.empty(0)
    return len(values) > 0 and not (values % 1).any()


def has_a_unit(column: Column) -> bool:
    """Whether its header or its cells give a unit of time or use."""
    return column.kind == "number" and column.head.numbers.unit is not None


def like_counts(column: Column) -> bool:
    return is_whole(column) and bool(np.median(filled(column)) < SMALL)


def is_two_valued(column: Column) -> bool:
    """Whether it has just two values, again and again, and so measures nothing."""
    rows = len(column.cells)
    return (column.is_flag and rows > 2) or (variety(column) == 2 and rows > 8)


def sure_senses(column: Column) -> set[str]:
    """The statuses that a column's words are sure to be. Machines are called C or F, too."""
    words = column.senses if variety(column) <= MANY_VALUES else {}
    return {said for word in words if (said := sure_sense(word))}


def has_only_statuses(column: Column) -> bool:
    senses = set(column.senses.values())
    return "failed" in senses and senses <= {"failed", "running", "planned", "routine"}


def _could_be_amount(column: Column) -> bool:
    if column.meaning in MEASURES:
        return True
    is_code = is_two_valued(column) or column.mostly(ZERO_PADDED.fullmatch, 0.3)
    often_negative = column.meaning == "unknown" and (column.sample < 0).mean() > 0.05
    return not (is_code or often_negative) and bool(filled(column).any())


def amounts_in(plan: Plan) -> list[Column]:
    """The free columns that could hold amounts of time, those with the most values first."""
    numeric = [column for column in plan.free if column.kind == "number"]
    if len(plan.table.columns) > 1:
        numeric = list(filter(_could_be_amount, numeric))
    return sorted(numeric, key=variety, reverse=True)


def current_readings(plan: Plan) -> list[Column]:
    """Beside meter readings at fitting and removal, the reading of the day."""
    numbers = [column for column in plan.free if column.kind == "number"]
    amounts = [column for column in numbers if column.meaning in (*MEASURES, "meter", "unknown")]
    return [column for column in amounts if column.says(r"\b(current|present|latest|now)\b")]


def _is_stamp(date: Column) -> bool:
    """Whether it is the moment at which the whole log was saved."""
    return date.meaning in ("date", "due") and variety(date) == 1 and len(date.cells) > 8


def is_prose(column: Column) -> bool:
    """Whether it has descriptions, which are too long for names or statuses."""
    return column.kind == "text" and fmean(map(len, column.examples)) > LONGEST_NAME


def has_tags(column: Column) -> bool:
    return column.kind == "text" and column.mostly(LIKE_A_TAG.search, 0.8)


def _is_day_of(day: Column, moment: Column) -> bool:
    """Whether a column only repeats the date of another that has the time as well."""
    if day.meaning not in ("date", "unknown") or moment.meaning in ("restored", "finish"):
        return False
    hours = moment.sample - day.sample
    in_its_shifts = (hours >= 0) & (hours < 32)  # a night shift runs into the next morning
    return bool(in_its_shifts.mean() > 0.95 and (hours % 24 > 0).mean() > 0.5 and is_day(day))


def _copies(date: Column, other: Column) -> bool:
    """Whether a date only repeats another as a number, such as 20240115."""
    is_number = date.mostly(str.isdecimal) and not other.mostly(str.isdecimal)
    return is_number and np.array_equal(date.sample, other.sample)


def dates_in(plan: Plan) -> list[Column]:
    """The free dates, and the moments that a free time of day could make with a date."""
    free = {column.name for column in plan.free}
    joined = [moment for moment in plan.table.moments if moment.parts[1] in free]
    dates = [column for column in plan.free if column.kind == "date" and not _is_stamp(column)]
    timed = [column for column in plan.table.columns if column.kind == "date"]
    dates = [day for day in dates if not any(_copies(day, other) for other in timed)]
    return [*joined, *(day for day in dates if not any(_is_day_of(day, other) for other in timed))]


def _has_many_statuses(column: Column) -> bool:
    """Among many names, one may spell a status by chance, as PM does."""
    words = column.senses if variety(column) <= MANY_VALUES else {}
    statuses = [word for word in words if sure_sense(word) in ("failed", "planned", "running")]
    is_spelt_out = any(len(word) > 2 for word in statuses)
    return is_spelt_out or len(statuses) > len(words) / 4


def blank_share(column: Column) -> float:
    return column.vocabulary.get("", 0) / len(column.cells)


def _could_be_names(column: Column) -> bool:
    if column.meaning == "machine":
        return bool(column.examples)
    if column.is_flag or has_only_statuses(column) or _has_many_statuses(column):
        return False
    return (column.kind == "text" or is_whole(column)) and variety(column) > 1 and repeats(column)


def names_in(plan: Plan) -> list[Column]:
    """The free columns that could name machines."""
    return list(filter(_could_be_names, plan.free))
