"""What a column's header means over the cells that it has."""

import re
from typing import TYPE_CHECKING

from relia.logs.spelling import RANGE
from relia.logs.words.headers import meaning_of
from relia.logs.words.units import header_unit, unit_named

if TYPE_CHECKING:
    from relia.logs.columns.column import Column

YEAR, MONTH = re.compile(r"(19[5-9]|20[0-4])\d"), re.compile(r"(19|20)\d\d[-/][01]\d")
ANY_YEAR = re.compile(r"(18|19|20)\d\d(\.0)?")
WHOLE = re.compile(r"\d+([.,]0+)?|\d{1,3}([ ,.]\d{3})+")
LONG_NUMBER = re.compile(r"\d{6,}")
MOST_CODES, MOST_STATUSES = 12, 5
OF_AMOUNTS = ("life", "time", "operating", "age", "duration", "downtime", "begin", "finish")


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
    if not column.says(r"\b(years?|yrs?)\b"):
        return False
    are_years = [bool(ANY_YEAR.fullmatch(text)) for text in column.examples if text[0].isdigit()]
    return sum(are_years) > len(are_years) / 2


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
