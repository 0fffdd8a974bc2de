"""Dates whose parts stand in an unusual order: 14/07/2025 beside 07-14-2025, or 25-07-14."""

import re
from collections import defaultdict
from dataclasses import replace

from relia.logs.columns.column import Column
from relia.logs.columns.dates import day_first, either_order
from relia.logs.spelling import Cell

FIRST_TWO = re.compile(r"(\d\d?)([-/.])( ?)(\d\d?)")
SHORT = re.compile(r"([0-4]\d)[-/.](0\d|1[0-2])[-/.]([0-3]\d)(?![-/.]?\d)")
FEWEST_DAYS = 12


def _mark(cell: Cell) -> str | None:
    """What sets the day and the month apart, if either could be first."""
    found = FIRST_TWO.match(cell) if isinstance(cell, str) and either_order(cell) else None
    return found[2] if found else None


def _is_mixed(column: Column) -> bool:
    return len(set(map(_mark, column.examples)) - {None}) > 1


def _turned(column: Column, marks: list[str], note: str) -> Column:
    turned = {
        cell: FIRST_TWO.sub(r"\4\2\3\1", str(cell), count=1) if _mark(cell) in marks else cell
        for cell in column.distinct[1]
    }
    return replace(column, cells=column.cells.map(turned), note=note)


def with_days_first(columns: list[Column]) -> list[Column]:
    """If the dates with one mark show the day first, and those with another the month."""
    dated = [column for column in columns if _is_mixed(column)]
    by_mark = defaultdict(list)
    for column in dated:
        for cell in column.head.distinct[1]:
            by_mark[_mark(cell)].append(cell)
    orders = {mark: day_first(cells) for mark, cells in by_mark.items() if mark}
    if set(orders.values()) != {True, False}:
        return columns
    marks = [mark for mark, is_day_first in orders.items() if not is_day_first]
    note = (
        f"Dates written with {' or '.join(map(repr, marks))} have the month first and the others "
        "the day, as some can be read no other way."
    )
    return [_turned(column, marks, note) if column in dated else column for column in columns]


def _has_the_year_first(column: Column) -> bool:
    """In 25-07-14 either end could be the year. A log spans a few years, but has many days."""
    found = [short for text in column.examples if (short := SHORT.match(text))]
    firsts, lasts = ({int(short[end]) for short in found} for end in (1, 3))
    if len(found) < 0.9 * len(column.examples) or len(lasts) < FEWEST_DAYS:
        return False
    # The years 2028 to 2031 are unlikely, where the last days of a month are not.
    return max(firsts) - min(firsts) < len(lasts) / 2 and 28 <= max(lasts) <= 31


def with_whole_years(columns: list[Column]) -> list[Column]:
    dated = [column for column in columns if column.mostly(SHORT.match)]
    if not any(map(_has_the_year_first, dated)):
        return columns
    note = "Dates such as 25-07-14 have the year first, as their last number runs through the days."

    def whole(column: Column) -> Column:
        cells = column.cells.map(lambda cell: f"20{cell}" if SHORT.match(str(cell)) else cell)
        return replace(column, cells=cells, note=note)

    return [whole(column) if column in dated else column for column in columns]
