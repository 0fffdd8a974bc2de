"""What kind of cells a column has, and what its header means over such cells."""

import re
from typing import TYPE_CHECKING

from relia.logs.columns.dates import AS_NUMBER
from relia.logs.spelling import ENDLESS, RANGE, is_number
from relia.logs.words.durations import duration_in_hours
from relia.logs.words.headers import meaning_of
from relia.logs.words.moments import match_date
from relia.logs.words.units import header_unit, unit_named

if TYPE_CHECKING:
    from relia.logs.columns.column import Column

DATE_HEADER = r"\b(date|datetime|timestamp|dt)\b"
EVENT_HEADER = r"^(restored|repaired|closed|completed|failed|reported)( at| on)?$"
COMPACT_DATE = re.compile(r"20[0-4]\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])")
RECENT_DAY_NUMBER = re.compile(r"[34]\d{4}\b")  # in a spreadsheet, the years 1982 to 2036
DAY_AND_TIME = re.compile(r"4\d{4}[.,]\d{3,}")  # finer than a meter is read
UNIX_TIME = re.compile(r"1[2-9]\d{8}(\d{3}|\.\d+)?")  # from 2008 to 2033, in s or ms
UNREAD_DATE = re.compile(r"(?=.*\b(19|20)\d\d\b).*\b\d\d?:\d\d\b")  # a year and a time of day
UNREAD_AMOUNT = re.compile(r"\d.{0,20}")
LONG_TEXT = re.compile(".{40}")
NAMES = ("name", "other", "machine", "cost")
YEAR, MONTH = re.compile(r"(19[5-9]|20[0-4])\d"), re.compile(r"(19|20)\d\d[-/][01]\d")
ANY_YEAR = re.compile(r"(18|19|20)\d\d(\.0)?")
WHOLE = re.compile(r"\d+([.,]0+)?|\d{1,3}([ ,.]\d{3})+")
LONG_NUMBER = re.compile(r"\d{6,}")
MOST_CODES, MOST_STATUSES = 12, 5
OF_AMOUNTS = ("life", "time", "operating", "age", "duration", "downtime", "begin", "finish")


def _has_dates_as_numbers(column: "Column") -> bool:
    if column.mostly(COMPACT_DATE.fullmatch, 0.9):
        return column.says(DATE_HEADER) or len(column.examples) > 2
    if column.mostly(RECENT_DAY_NUMBER.match, 1) and column.mostly(DAY_AND_TIME.fullmatch, 0.6):
        return not header_unit(column.name)[0]
    if column.mostly(UNIX_TIME.fullmatch, 1) and len(column.examples) > 2:
        return column.says(DATE_HEADER) or meaning_of(column.name, "number") not in NAMES
    if column.says(EVENT_HEADER) or column.name.casefold() == "data":  # a date, in Portuguese
        return column.mostly(RECENT_DAY_NUMBER.match, 1)
    return column.says(DATE_HEADER) and column.mostly(AS_NUMBER.fullmatch)


def _is_amount(text: str) -> bool:
    return is_number(text) or duration_in_hours(text) is not None or text.lower() in ENDLESS


def kind_of(column: "Column") -> str:
    if not column.examples:
        return "date" if column.says(f"{DATE_HEADER}|remov|restor") else "empty"
    # An order's number may begin with its date.
    is_numbered = column.mostly(str.isdecimal) and meaning_of(column.name, "number") in NAMES
    if (column.mostly(match_date, 0.3) and not is_numbered) or _has_dates_as_numbers(column):
        return "date"
    if column.mostly(UNREAD_DATE.search, 0.9) and not column.mostly(LONG_TEXT.match):
        return "date"  # to be refused cell by cell, and not passed over
    # A downtime that is spelt in some other way must be asked about, not passed over.
    is_downtime = meaning_of(column.name, "number") in ("downtime", "duration")
    if is_downtime and column.mostly(UNREAD_AMOUNT.fullmatch, 0.7):
        return "number"
    return "number" if column.mostly(_is_amount) else "text"


def _over_flags(column: "Column", meaning: str) -> str:
    if meaning == "planned" or column.says("^(survival|no failure)$"):
        return "survived"
    if meaning == "failures" or column.says(r"^(breakdown|fault|defect)$|^un(planned|scheduled)\b"):
        return "status"
    if column.name.casefold() in ("d", "delta", "δ"):  # the textbooks' sign for a failure
        return "flag"
    is_yes_or_no = not column.mostly(str.isdecimal)  # as under "Machine stopped?"
    if (meaning in OF_AMOUNTS and len(column.cells) > 8) or (meaning == "machine" and is_yes_or_no):
        return "unknown"
    return meaning


def _goes_on_numbering(column: "Column") -> bool:
    """As the second half of a list does, printed beside the first."""
    numbers = [int(text) for text in column.examples if text.isdecimal()]
    is_a_run = len(numbers) > 5 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
    return is_a_run and column.says("^(n|no|number|i)$")


def has_calendar_years(column: "Column") -> bool:
    """Under a header such as "Year built", 1998 is a date and no length of time."""
    return column.says(r"\b(years?|yrs?)\b") and column.mostly(ANY_YEAR.fullmatch, 0.8)


def _over_numbers(column: "Column", meaning: str) -> str:
    if meaning in ("time", "downtime", "life") and has_calendar_years(column):
        return "date"
    if meaning in ("unknown", "count"):
        rows, first_digits = len(column.cells), {text[0] for text in column.examples}
        if column.numbers_the_rows or _goes_on_numbering(column):
            return "other"
        if column.mostly(YEAR.fullmatch, 1) and len(column.examples) < rows / 3:
            return "calendar"
        if column.mostly(LONG_NUMBER.fullmatch, 1) and len(first_digits) == 1 and rows > 20:
            return "name"  # serial numbers all begin alike
    is_coded = len(column.examples) == 2 and column.says("status|indicator|flag")
    if meaning == "status" and column.says("fail|dead|broken") and not is_coded:
        meaning = "other" if column.numbers_the_rows else "failures"
    if meaning == "failures" and (
        header_unit(column.name)[0] or not column.mostly(WHOLE.fullmatch)
    ):
        return "time"  # the times of the failures, then
    if meaning in ("status", "flag") and len(column.examples) > MOST_CODES:
        return "unknown"
    return meaning


def _over_text(column: "Column", meaning: str) -> str:
    if column.mostly(MONTH.fullmatch, 0.9):
        return "calendar"
    if column.says("unit|uo ?m") and column.mostly(unit_named, 1):
        return "unit"
    if column.says("^failure$") and len(column.examples) > MOST_STATUSES:
        return "cause"
    is_a_name = meaning in ("name", "machine")  # such as 10-23
    return "range" if not is_a_name and column.mostly(RANGE.fullmatch, 0.3) else meaning


def meaning_in_light_of_values(column: "Column") -> str:
    meaning = meaning_of(column.name, column.kind)
    if column.is_flag:
        return _over_flags(column, meaning)
    if column.kind == "number":
        return _over_numbers(column, meaning)
    return _over_text(column, meaning) if column.kind == "text" else meaning
