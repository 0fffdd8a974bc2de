"""Text files whose columns are set apart by spaces."""

import re

from relia.logs.files import limits, quotes
from relia.logs.files.lines import RULE, Rows, numbered_lines
from relia.logs.spelling import is_value

ALIGNED_CELL = re.compile(r"\S+(?:\s\S+)*")
QUOTED_NAMES = re.compile(r'"[^"\n]+"( "[^"\n]+")+ *\n')
QUOTED_OR_BARE = re.compile(r'"([^"]*)"|(\S+)')
ROWS_COMPARED = 20


def spaced_rows(text: str) -> Rows:
    return _split_outside_quotes(text) if QUOTED_NAMES.match(text) else _split_at_spaces(text)


def _split_outside_quotes(text: str) -> Rows:
    """As R writes a table."""
    for number, line in numbered_lines(text):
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
    for number, line in numbered_lines(text):
        if RULE.fullmatch(line):
            continue
        if number < names_at:  # a description, whose gaps divide no columns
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
