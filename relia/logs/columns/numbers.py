"""Numbers from cells. A cell that is none is marked, and is an error only if its column is used."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from relia.checks import Array, Flags, Places
from relia.logs.spelling import (
    DECIMAL_STYLES,
    ENDLESS,
    Cell,
    is_blank,
    match_number,
    tidy_text,
    unit_in_cell,
)
from relia.logs.words.durations import duration_in_hours
from relia.logs.words.units import conversion

PLAIN = re.compile(r"-?\d+(\.\d+)?")
EITHER_MARK = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1.234 or 1,234
DURATION_FORMATS = {
    r"(?<![:\w])(mm?|min):(ss?|sec)\b": (r"(\d+):([0-5]\d)", "min", "s"),
    r"\bhh?[.,]mm\b(?![.,]s)": (r"(\d+)(?:[.,]([0-5]\d?))?", "h", "min"),
}


@dataclass(frozen=True)
class Numbers:
    """`values` are NaN where blank or `bad`. `marked` ones were written as 1200+ or >1200."""

    values: Array
    marked: Flags
    bad: Flags
    unit: str | None
    problem: str  # what is wrong with the first bad cell


def decimal_marks(cells: Iterable[Cell]) -> list[str]:
    """The marks that some cell can only be read with."""
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or cell.isdigit() or EITHER_MARK.fullmatch(cell):
            continue
        if PLAIN.fullmatch(cell):
            marks.update("." if "." in cell else "")
        elif match := match_number(tidy_text(cell)):
            fitting = [m for m, style in DECIMAL_STYLES.items() if style.fullmatch(match["digits"])]
            marks.update(fitting if len(fitting) == 1 else [])
    return sorted(marks)


def value_of(digits: str, decimal: str) -> float:
    """NaN if the digits cannot be read with that decimal mark."""
    if not DECIMAL_STYLES[decimal].fullmatch(digits):
        return math.nan
    return float(re.sub(rf"[^-+\de{decimal}]", "", digits.lower()).replace(",", "."))


def as_header_spells(header: str, cells: Sequence[Cell]) -> Sequence[Cell]:
    """Durations with their units written out, where a header gives their format.

    >>> as_header_spells("Down (mm:ss)", ["5:30"]), as_header_spells("Down (hh.mm)", [4.3, "2"])
    (['5 min 30 s'], ['4 h 30 min', '2 h 00 min'])
    """
    if re.search(r"\bdd?:hh?:mm\b", header, re.I):
        return [re.sub(r"^(\d+):(\d+):(\d+)$", r"\1 d \2 h \3 min", tidy_text(c)) for c in cells]
    for said, (spelling, large, small) in DURATION_FORMATS.items():
        if re.search(said, header, re.I):
            parts = [re.fullmatch(spelling, tidy_text(cell)) for cell in cells]
            return [
                f"{part[1]} {large} {(part[2] or '').ljust(2, '0')} {small}" if part else cell
                for cell, part in zip(cells, parts, strict=True)
            ]
    return cells


def _number(cell: Cell, decimal: str) -> tuple[float, bool, str | None]:
    """A cell's value, whether it is marked, and the unit written in it."""
    if not isinstance(cell, str) or cell.isdecimal() or (decimal == "." and PLAIN.fullmatch(cell)):
        return float(cell), False, None
    text = tidy_text(cell)
    if match := match_number(text):
        marked = bool(match["over"] or match["plus"] or match["last_plus"])
        return value_of(match["digits"], decimal), marked, unit_in_cell(match["unit"])
    if (hours := duration_in_hours(text)) is not None:
        return hours, False, "h"
    return math.inf if text.casefold() in ENDLESS else math.nan, False, None


def parse_numbers(
    cells: Sequence[Cell], places: Places, decimal: str, unit: str | None, multiplier: float
) -> Numbers:
    """`cells` are a column's distinct cells, and `places` says which of them each row has."""
    values, marked = np.empty(len(cells)), np.zeros(len(cells), bool)
    problems: dict[int, str] = {}
    for i, cell in enumerate(cells):
        value, marked[i], own_unit = _number(cell, decimal)
        unit = unit or own_unit
        factor = conversion(own_unit, unit) if own_unit else multiplier
        if factor is None:
            problems[i] = f"is not in {unit}, as the column is"
        elif math.isnan(value) and match_number(tidy_text(cell)):
            problems[i] = f"is not a number with the decimal mark {decimal!r}"
        elif math.isnan(value) and not is_blank(cell):
            problems[i] = "is not a number"
        values[i] = math.nan if factor is None else value * factor
    bad = np.isin(places, list(problems))
    return Numbers(values[places], marked[places], bad, unit, next(iter(problems.values()), ""))
