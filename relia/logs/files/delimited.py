"""Text files: CSV and its kin, and lists framed by bars."""

import csv
import re

from relia.logs.files import limits, quotes
from relia.logs.files.delimiters import ONE_COLUMN, SPACES, choose_delimiter
from relia.logs.files.lines import RULE, Rows, numbered_lines
from relia.logs.files.sheet import Sheet, from_rows
from relia.logs.files.spaced import spaced_rows
from relia.logs.files.wrapped import unwrapped
from relia.logs.reading import listed

FILLED_LINE = re.compile(r"\S.*")
LINES_AT_ONCE = 1000
LONGEST_SIMPLE_CELL = 100_000  # the csv module refuses much longer ones


def read_delimited(text: str, given: str | None) -> tuple[Sheet, str]:
    """The cells, in rows numbered as a spreadsheet would, and the delimiter."""
    limits.check_row(text.count("\n"))
    if given in (None, "|") and _is_framed(text):
        return _read_framed(text), "|"
    text = unwrapped(text) if given in (None, ",") else text
    delimiter = choose_delimiter(text, given)
    if delimiter == ONE_COLUMN:
        return Sheet(from_rows(_whole_lines(text))), delimiter
    if delimiter == SPACES:
        return Sheet(from_rows(spaced_rows(text))), delimiter
    _check_size(text, delimiter)
    return _read_quoted(text, delimiter), delimiter


def _line_at(text: str, start: int) -> str:
    end = text.find("\n", start)
    return text[start:end] if end >= 0 else text[start:]


def _check_size(text: str, delimiter: str) -> None:
    """Count the cells of a huge file first: that takes a fraction of the time to cut them out."""
    if text.count(delimiter) + text.count("\n") <= limits.MOST_CELLS:
        return
    numbers = []
    width = 0
    for number, line in numbered_lines(text):
        if line.strip(delimiter):
            numbers.append(number)
            width = max(width, _count_cells(line, delimiter))
            limits.check_column(number, width - 1)
            limits.check_cells(numbers, width)


def _count_cells(line: str, delimiter: str) -> int:
    outside_quotes = "".join(line.split('"')[::2])
    return outside_quotes.count(delimiter) + 1


def _whole_lines(text: str) -> Rows:
    for number, line in numbered_lines(text):
        cell = line.strip()
        if cell != '"':  # a ditto mark
            cell = cell.strip('"').strip()
        yield number, [cell]


def _read_quoted(text: str, delimiter: str) -> Sheet:
    shape = quotes.row_shape(text, delimiter)
    simple_lines = _simple_lines(delimiter)
    with_stray_marks = []

    def rows() -> Rows:
        number = start = 0
        while start < len(text):
            if simple := simple_lines.match(text, start):
                for row in csv.reader(simple[0].split("\n")[:-1], delimiter=delimiter):
                    number += 1
                    if any(row):
                        yield number, list(map(str.strip, row))
                start = simple.end()
                continue
            number += 1
            record = _line_at(text, start)
            limits.check_column(number, _count_cells(record, delimiter) - 1)
            if shape.splitter.is_left_open(record):
                if whole := _row_of_several_lines(text, start, shape, number):
                    record = whole
                elif not shape.splitter.has_only_dittos(record):
                    with_stray_marks.append(number)
            yield number, shape.cells(record)
            start += len(record) + 1

    cells = from_rows(rows())
    if not with_stray_marks:
        return Sheet(cells)
    note = (
        'Rows in which a quotation mark (") begins a cell and is not closed, so that it was read '
        f"as text: {listed(with_stray_marks)}."
    )
    return Sheet(cells, notes=[note])


def _simple_lines(delimiter: str) -> re.Pattern[str]:
    """A run of lines whose quotation marks leave no doubt, for the faster csv module to split."""
    mark = re.escape(delimiter)
    quoted = rf'"(?! *{mark})[^"\n]{{0,{LONGEST_SIMPLE_CELL}}}+"'  # but "," may be two dittos
    plain = rf'[^"\n{mark}]{{0,{LONGEST_SIMPLE_CELL}}}+'
    cell = f"(?>{quoted}|{plain})"
    line = rf"{cell}(?:{mark}{cell}){{0,{limits.MOST_COLUMNS - 1}}}+\n"
    return re.compile(f"(?:{line}){{1,{LINES_AT_ONCE}}}+")


def _row_of_several_lines(text: str, start: int, shape: quotes.RowShape, row: int) -> str | None:
    """The row whose first line leaves a quotation mark open; None if that mark is a stray."""
    record = shape.splitter.record_at(text, start)
    if "\n" in record:
        return record if quotes.is_one_row(record, shape, row) else None
    following = FILLED_LINE.search(text, start + len(record))
    quotes.check_is_stray(record, following[0] if following else "", shape, row)
    return None


def _is_framed(text: str) -> bool:
    """Whether rows lie between bars, with lines of dashes, as in SAP's unconverted lists."""
    lines = [line.strip() for line in quotes.sample_lines(text)]
    others = [line for line in lines if not RULE.fullmatch(line)]
    framed = [line for line in others if line.startswith("|") and line.endswith("|")]
    return len(others) < len(lines) and len(framed) > len(others) / 3


def _read_framed(text: str) -> Sheet:
    _check_size(text, "|")
    page_headings = []

    def rows() -> Rows:
        table_has_begun = False
        for number, line in numbered_lines(text):
            line = line.strip()
            if not line or RULE.fullmatch(line):
                continue
            if "|" in line:
                table_has_begun = True
            elif table_has_begun:
                page_headings.append(number)
                continue
            cells = line.removeprefix("|").removesuffix("|").split("|")
            limits.check_column(number, len(cells) - 1)
            yield number, [cell.strip() for cell in cells]

    cells = from_rows(rows())
    if not page_headings:
        return Sheet(cells)
    note = f"Rows left out as outside the bars of the list: {listed(page_headings)}."
    return Sheet(cells, notes=[note])
