"""A grid as typed columns, with the log's habits of writing numbers and dates."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relia.errors import DataError
from relia.logs.columns.body import Body
from relia.logs.columns.calendar_parts import with_whole_dates
from relia.logs.columns.clocks import is_time_of_day, moments
from relia.logs.columns.column import Column
from relia.logs.columns.dates import day_first, either_order
from relia.logs.columns.mixed_dates import with_days_first, with_whole_years
from relia.logs.columns.numbers import decimal_marks
from relia.logs.columns.swapped import could_be_swapped, looks_swapped, swap_doubt, swapped_back
from relia.logs.columns.trimming import find_body
from relia.logs.columns.worked import with_arithmetic_marked
from relia.logs.doubt import Doubt
from relia.logs.files.grid import Grid
from relia.logs.options import Options, Values, words_for
from relia.logs.reading import Skipped, listed
from relia.logs.spelling import BLANKS, word
from relia.logs.words.headers import meaning_of, words_of


@dataclass(frozen=True, eq=False)
class Table:
    """`moments` are the further columns that a date and a time of day could make together.
    `dayfirst` is None if no date settles it."""

    grid: Grid
    title: str | None
    columns: tuple[Column, ...]
    moments: tuple[Column, ...]
    dayfirst: bool | None
    skipped: tuple[Skipped, ...]
    doubts: tuple[Doubt, ...]

    def named(self, name: str | int) -> Column:
        return _named([*self.columns, *self.moments], name)


def _named(columns: Sequence[Column], name: str | int) -> Column:
    """By its name, or else by its words or its number from 1."""
    key = word(str(name))
    found = [c for c in columns if c.name == name] or [c for c in columns if word(c.name) == key]
    if not found and key.isdecimal():
        found = _numbered(columns)[int(key) - 1 : int(key)]
    found = found or [c for c in columns if words_of(c.name) == words_of(key)]
    found = found or [c for c in columns if c.name.endswith(f" {name}") and not c.parts]  # a tier
    if len(found) != 1:
        raise DataError(
            f"There is no single column {name!r}: choose from {[c.name for c in columns]}."
        )
    return found[0]


def _numbered(columns: Sequence[Column]) -> list[Column]:
    """A date and the time that follows it count as one."""
    counted: list[Column] = []
    joined = {column.parts: column for column in columns if column.parts}
    for column in columns:
        pair = (counted[-1].name, column.name) if counted else ()
        if pair in joined and column.says(r"\btime$"):
            counted[-1] = joined[pair]
        elif not column.parts:
            counted.append(column)
    return counted


def _columns(body: Body) -> list[Column]:
    """Those that have a name or hold anything, each with a name of its own."""
    columns: list[Column] = []
    for place, name in enumerate(body.names, 1):
        cells = body.cells.iloc[:, place - 1]
        if not name and cells.isin(BLANKS).all():
            continue
        name = name or f"column {place}"
        if any(name == column.name for column in columns):
            name += f" (column {place})"
        columns.append(Column(name, cells))
    return columns


def _filled_down(body: Body, names: Collection[str]) -> Body:
    for name in names:
        cells, filled = _named(_columns(body), name).cells, body.cells.copy()
        place = next(i for i, (_, own) in enumerate(filled.items()) if own.equals(cells))
        above = np.maximum.accumulate(np.where(cells != "", np.arange(len(cells)), 0))
        filled.isetitem(place, cells.to_numpy()[above])
        body = replace(body, cells=filled)
    return body


def _selected(body: Body, wanted: Mapping[str, Values], option: str) -> Body:
    """Apply the option "keep" or "drop"."""
    for name, values in wanted.items():
        column = _named(_columns(body), name)
        words = words_for(values)
        if missing := sorted(words - set(column.vocabulary)):
            raise DataError(
                f"{option} names {missing}, which column {column.name!r} does not have: "
                f"choose from {listed([repr(text) for text in column.vocabulary])}."
            )
        named = column.has(words)
        body = body.without(named if option == "drop" else ~named, f"by {option} on {column.name}")
    if body.cells.empty:
        raise DataError(f"{option} leaves no rows: name other values.")
    return body


def _decimal(column: Column, habit: str | None, delimiter: str | None) -> str | None:
    """The column settles its own mark, or else the others do."""
    marks = decimal_marks(column.examples)
    if not marks and column.kind == "number":
        marks = decimal_marks(column.distinct[1])
    if marks:
        return marks[-1]  # with both, a point, so that the first cell with a comma is quoted
    if not habit and delimiter == "," and not any("," in text for text in column.examples):
        return "."
    return habit


def _refuse_vital_formulas(columns: list[Column]) -> None:
    """A column of formulas with no saved values looks empty, and would be passed over."""
    has_values = any(column.kind in ("number", "date") for column in columns)
    for column in columns:
        is_status = meaning_of(column.name, "number") in ("status", "censor", "survived", "count")
        if not column.examples and (is_status or not has_values):
            column.refuse_formulas()


def _with_dates_in_order(
    columns: list[Column], swap: bool | None
) -> tuple[list[Column], list[Doubt]]:
    suspects = list(filter(looks_swapped, columns))
    doubts = [swap_doubt(suspects[0])] if suspects and swap is None else []
    if swap and not suspects:
        raise DataError("No column looks as if its days and months were swapped: drop swap_dates.")
    if swap or any(doubt.favourite.answer["swap_dates"] for doubt in doubts):
        columns = [
            swapped_back(column) if could_be_swapped(column) else column for column in columns
        ]
    return columns, doubts


def find_table(grid: Grid, options: Options) -> Table:
    body = _filled_down(find_body(grid, options), options.fill_down)
    body = _selected(_selected(body, options.keep, "keep"), options.drop, "drop")
    columns = _columns(body)

    _refuse_vital_formulas(columns)
    columns, about_dates = _with_dates_in_order(columns, options.swap_dates)

    dayfirst = options.dayfirst
    if dayfirst is None:
        columns = with_days_first(with_whole_years(columns))
        doubtful = [column for column in columns if column.mostly(either_order, 0)]
        dayfirst = day_first(cell for column in doubtful for cell in column.distinct[1])
    numeric = [column for column in columns if column.kind == "number"]
    marks = Counter(mark for column in numeric for mark in decimal_marks(column.examples))
    habit = None if marks["."] == marks[","] else marks.most_common(1)[0][0]
    for place, column in enumerate(columns):
        decimal = options.decimal or _decimal(column, habit, grid.delimiter)
        columns[place] = column.in_style(decimal, dayfirst is not False)
    columns = with_arithmetic_marked(with_whole_dates(columns))
    joined = moments(columns)
    clocks = {moment.parts[1] for moment in joined}
    for place, column in enumerate(columns):
        if column.name in clocks and is_time_of_day(column):
            columns[place] = replace(column, is_time_of_day=True)
    doubts = (*body.doubts, *about_dates)
    grid = replace(grid, notes=(*grid.notes, *body.notes))
    return Table(grid, body.title, tuple(columns), tuple(joined), dayfirst, body.skipped, doubts)
