"""Which mark divides the cells of a text file."""

import re

from relia.errors import DataError
from relia.logs.files.quotes import SAMPLE_SIZE, Splitter, sample_lines
from relia.logs.spelling import is_value

MARKS = ("\t", ";", "|", ",")  # the earlier wins a tie, as a comma may be a decimal mark
ONE_COLUMN = "none"
SPACES = " "

QUOTED_CELL = re.compile(r'(?<![^\n\t;|,]) *"((?:[^"]|"")*+)" *(?![^\n\t;|,])')
SPACED_NUMBERS = re.compile(r" *-?[\d.]++( +-?[\d.]++){2,} *| *[\d.]++ {2,}[\d.]++ *")
LAST_LINES = 5
COMMA_BEFORE_A_NAME = re.compile(r",(?! +(h|hours|days|km)\W*$)(?!h$)")  # "Life, h" is one name


def choose_delimiter(text: str, given: str | None) -> str:
    """The one given; else the one that the file declares, as Excel allows; else a guess."""
    if given in ("tab", r"\t"):
        return "\t"
    if given:
        if given != ONE_COLUMN and (len(given) != 1 or given in '"\r\n'):
            raise DataError(f"delimiter is {given!r}: give one character, 'tab' or 'none'.")
        return given
    if declared := re.match(r'"?sep=([^"\n])', text):
        return declared[1]
    lines = sample_lines(QUOTED_CELL.sub(_without_prose, text[:SAMPLE_SIZE]))
    lines = _without_comments(lines)
    if len(lines) == 1 and SPACED_NUMBERS.fullmatch(lines[0]):
        return SPACES  # a list, and not one number with its digits in groups
    if _is_one_column(lines):
        return ONE_COLUMN
    return SPACES if _ends_in_spaced_numbers(text) else _best_mark(lines)


def _without_comments(lines: list[str]) -> list[str]:
    """A line that begins like a comment stays if the data follow it, since it may be the header."""
    others = [line for line in lines if not line.startswith(("# ", "% "))]
    return others if others and not re.match(r'[\s"]*\d', others[0]) else lines


def _ends_in_spaced_numbers(text: str) -> bool:
    """Then the marks higher up are only the punctuation of a description."""
    lines = [line for line in text[-SAMPLE_SIZE:].split("\n") if line.strip()]
    return len(lines) > LAST_LINES and all(map(SPACED_NUMBERS.fullmatch, lines[-LAST_LINES:]))


def _without_prose(cell: re.Match[str]) -> str:
    """The marks and numbers inside a quoted comment say nothing about the file."""
    return cell[0] if is_value(cell[1].strip()) else "text"


def _is_whole_value(line: str) -> bool:
    """One space may group a number's digits, but a wider gap sets two numbers apart."""
    return is_value(line.strip().strip('"')) and not re.search(r"\d(  +|\t)\d{3}\b", line)


def _is_one_column(lines: list[str]) -> bool:
    values = [line for line in lines if _is_whole_value(line)]
    begin_with_digit = [line for line in lines if re.match(r'[\s"]*\d', line)]
    if not values or len(values) < len(begin_with_digit):
        return False
    first = lines.index(values[0])
    header = lines[first - 1] if first else ""
    if not any("," in line for line in values):
        return len(values) > len(lines) / 2 and not re.search("[,;\t]", header)
    # "812,5" is one number, unless the header has two names or every tail could be a status.
    if header:
        return not COMMA_BEFORE_A_NAME.search(header)
    return not all(line.endswith((",0", ",1")) for line in values)


def _best_mark(lines: list[str]) -> str:
    """The one that cuts out the most clean numbers and dates."""
    scores = {}
    regular = []
    for mark in MARKS:
        if not any(mark in line for line in lines):
            continue
        splitter = Splitter(mark)
        rows = [splitter.split(line) for line in lines]
        scores[mark] = sum(is_value(cell) for row in rows for cell in row)
        if scores[mark] and _is_regular(rows):
            regular.append(mark)
    scores[ONE_COLUMN] = sum(map(_is_whole_value, lines))
    if scores == {ONE_COLUMN: 0}:
        return SPACES
    # A regular table comes first, so that a list of part numbers in a comment cannot outvote it.
    return max(regular or scores, key=lambda mark: scores[mark])


def _is_regular(rows: list[list[str]]) -> bool:
    """Whether the first row is a header of several names, and every row is as wide."""
    header = rows[0]
    if len(header) == 1 or any(map(is_value, header)):
        return False
    return all(len(row) == len(header) for row in rows)
