"""Whether a column holds dates, numbers or text."""

import re
from typing import TYPE_CHECKING

from relia.logs.columns.dates import AS_NUMBER
from relia.logs.spelling import ENDLESS, is_number
from relia.logs.words.durations import duration_in_hours
from relia.logs.words.headers import meaning_of
from relia.logs.words.moments import LONGEST, match_date
from relia.logs.words.units import header_unit

if TYPE_CHECKING:
    from relia.logs.columns.column import Column

DATE_HEADER = r"\b(date|datetime|timestamp|dt)\b"
EVENT_HEADER = r"^(restored|repaired|closed|completed|failed|reported)( at| on)?$"
COMPACT_DATE = re.compile(r"20[0-4]\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
RECENT_DAY_NUMBER = re.compile(r"[34]\d{4}\b")  # in a spreadsheet, the years 1982 to 2036
DAY_AND_TIME = re.compile(r"4\d{4}[.,]\d{3,}")  # finer than a meter is read
UNIX_TIME = re.compile(r"1[2-9]\d{8}(\d{3}|\.\d+)?")  # from 2008 to 2033, in s or ms
UNIX_HEADER = r"\b(ts|epoch|unix|time|at|start\w*|end\w*|created|closed|down|up)\b"
UNREAD_DATE = re.compile(r"(?=.*\b(19|20)\d\d\b).*\b\d\d?:\d\d\b")  # a year and a time of day
UNREAD_AMOUNT = re.compile(r"\d.{0,20}")
OF_NAMES = ("name", "other", "machine")
NO_MOMENTS = (*OF_NAMES, "cost", "life", "operating", "age", "meter", "count")


def _has_dates_as_numbers(column: "Column") -> bool:
    if column.mostly(COMPACT_DATE.fullmatch, 0.9):
        return column.says(DATE_HEADER) or len(column.examples) > 2
    if column.mostly(RECENT_DAY_NUMBER.match, 1) and column.mostly(DAY_AND_TIME.fullmatch, 0.6):
        return not header_unit(column.name)[0]
    if column.mostly(UNIX_TIME.fullmatch, 1) and len(column.examples) > 2:
        is_something_else = meaning_of(column.name, "number") in NO_MOMENTS
        return column.says(DATE_HEADER) or (column.says(UNIX_HEADER) and not is_something_else)
    if column.says(EVENT_HEADER) or column.name.casefold() == "data":  # a date, in Portuguese
        return column.mostly(RECENT_DAY_NUMBER.match, 1)
    return column.says(DATE_HEADER) and column.mostly(AS_NUMBER.fullmatch)


def _is_amount(text: str) -> bool:
    return is_number(text) or duration_in_hours(text) is not None or text.lower() in ENDLESS


def kind_of(column: "Column") -> str:
    if not column.examples:
        return "date" if column.says(f"{DATE_HEADER}|remov|restor") else "empty"
    # An order's number may begin with its date.
    is_numbered = column.mostly(str.isdecimal) and meaning_of(column.name, "number") in OF_NAMES
    if (column.mostly(match_date, 0.3) and not is_numbered) or _has_dates_as_numbers(column):
        return "date"
    if column.mostly(UNREAD_DATE.search, 0.9) and column.mostly(lambda text: len(text) <= LONGEST):
        return "date"  # to be refused cell by cell, and not passed over
    # A downtime that is spelt in some other way must be asked about, not passed over.
    is_downtime = meaning_of(column.name, "number") in ("downtime", "duration")
    is_downtime = is_downtime and not column.says("reason|cause|type|categ|class|code|group|mode")
    if is_downtime and column.mostly(UNREAD_AMOUNT.fullmatch, 0.7):
        return "number"
    return "number" if column.mostly(_is_amount) else "text"
