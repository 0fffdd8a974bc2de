"""Text files: CSV and its kin, columns set apart by spaces, and lists framed by bars."""

import csv
import re
from collections.abc import Iterator

from relia.logs.files import limits, quotes
from relia.logs.files.delimiters import ONE_COLUMN, SPACES, choose_delimiter
from relia.logs.files.sheet import Sheet, from_rows
from relia.logs.files.wrapped import unwrapped
from relia.logs.reading import listed
from relia.logs.spelling import is_value

Rows = Iterator[tuple[int, list[str]]]

LINE = re.compile(r"^.*$", re.M)
FILLED_LINE = re.compile(r"\S.*")
RULE = re.compile(r"[|+: ]*-{3}[-|+: ]*")  # a line of dashes, as in |---|---|
ALIGNED_CELL = re.compile(r"\S+(?:\s\S+)*")
QUOTED_NAMES = re.compile(r'"[^"\n]+"( "[^"\n]+")+ *\n')
QUOTED_OR_BARE = re.compile(r'"([^"]*)"|(\S+)')
LINES_AT_ONCE, ROWS_COMPARED = 1000, 20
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
    if delimiter == SPACES and QUOTED_NAMES.match(text):
        return Sheet(from_rows(_split_outside_quotes(text))), delimiter
    if delimiter == SPACES:
        return Sheet(from_rows(_split_at_spaces(text))), delimiter
    _check_size(text, delimiter)
    return _read_quoted(text, delimiter), delimiter


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, one at a time, as a list of them all would double the memory."""
    return enumerate((line[0] for line in LINE.finditer(text)), start=1)


def _line_at(text: str, start: int) -> str:
    end = text.find("\n", start)
    return text[start:end] if end >= 0 else text[start:]


def _check_size(text: str, delimiter: str) -> None:
    """Count the cells of a huge file first: that takes a fraction of the time to cut them out."""
    if text.count(delimiter) + text.count("\n") <= limits.MOST_CELLS:
        return
    numbers = []
    width = 0
    for number, line in _lines(text):
        if line.strip(delimiter):
            numbers.append(number)
            width = max(width, _count_cells(line, delimiter))
            limits.check_column(number, width - 1)
            limits.check_cells(numbers, width)


def _count_cells(line: str, delimiter: str) -> int:
    outside_quotes = "".join(line.split('"')[::2])
    return outside_quotes.count(delimiter) + 1


def _whole_lines(text: str) -> Rows:
    for number, line in _lines(text):
        cell = line.strip()
        if cell != '"':  # a ditto mark
            cell = cell.strip('"').strip()
        yield number, [cell]


def _split_outside_quotes(text: str) -> Rows:
    """As R writes a table."""
    for number, line in _lines(text):
        cells = [quoted.strip() or bare for quoted, bare in QUOTED_OR_BARE.findall(line)]
        limits.check_column(number, len(cells) - 1)
        yield number, cells


def _underlined_names(text: str) -> int:
    """The line above a rule, if it has one name for each number in the line below; else 0."""
    lines = text[: quotes.SAMPLE_SIZE].split("\n")
    for rule in range(1, len(lines) - 1):
        names, values = lines[rule - 1].split(), lines[rule + 1].split()
        if RULE.fullmatch(lines[rule].strip()) and len(names) > 1 and len(names) == len(values):
            are_names = all(map(is_value, values)) and not any(map(is_value, names))
            return rule if are_names else 0  # the line above it, as rows count from 1
    return 0


def _split_at_spaces(text: str) -> Rows:
    # Where columns are set apart by several spaces, a single one lies within a cell.
    aligned = re.search(r"\S {2,}\S", text[: quotes.SAMPLE_SIZE])
    gap = re.compile(r"\s{2,}" if aligned else r"\s+")
    last_lines = text[-quotes.SAMPLE_SIZE :].strip().split("\n")[1:][-ROWS_COMPARED:]
    last_widths = {len(gap.split(line.strip())) for line in last_lines}
    model, width = "", 0  # the last header or full row, which shows where the columns lie
    names_at = _underlined_names(text)
    for number, line in _lines(text):
        if RULE.fullmatch(line):
            continue
        if number < names_at or line.startswith("% "):  # a description, whose gaps divide nothing
            yield number, [line.strip()]
            continue
        cells = gap.split(line.strip(), maxsplit=limits.MOST_COLUMNS)
        if not width and last_widths == {len(line.split())}:
            cells = line.split()  # names that fill their columns leave only one space between
        limits.check_column(number, len(cells) - 1)
        if len(cells) >= width or (len(cells) > 1 and not any(map(is_value, cells))):
            model, width = line, len(cells)
        elif aligned and line.strip():
            cells = _lined_up(line, model) or cells
        yield number, cells


def _lined_up(line: str, model: str) -> list[str] | None:
    """A short row with its blanks in place; None unless each cell lies under one of the model's.

    >>> _lined_up("B         700", model="A   100    50")
    ['B', '', '700']
    """
    columns = [cell.span() for cell in ALIGNED_CELL.finditer(model)]
    cells = [""] * len(columns)
    for cell in ALIGNED_CELL.finditer(line):
        places = [
            place
            for place, (start, end) in enumerate(columns)
            if start < cell.end() and cell.start() < end
        ]
        if len(places) != 1 or cells[places[0]]:
            return None
        cells[places[0]] = cell[0]
    return cells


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
        for number, line in _lines(text):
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
