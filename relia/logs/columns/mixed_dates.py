"""Dates from two sources in one log, such as 14/07/2025 beside 07-14-2025."""

import re
from collections import defaultdict
from dataclasses import replace

from relia.logs.columns.column import Column
from relia.logs.columns.dates import day_first, either_order
from relia.logs.spelling import Cell

FIRST_TWO = re.compile(r"(\d\d?)([-/.])( ?)(\d\d?)")


def _mark(cell: Cell) -> str | None:
    """What sets the day and the month apart, if either could be first."""
    found = FIRST_TWO.search(cell) if isinstance(cell, str) and either_order(cell) else None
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
