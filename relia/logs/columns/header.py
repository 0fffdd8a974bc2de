"""Finding the row of column names in a grid."""

import re
from itertools import compress

import numpy as np
import pandas as pd

from relia.logs.doubt import Doubt, Guess, weigh
from relia.logs.spelling import Cell, is_blank, is_value, tidy_text, word
from relia.logs.words.headers import is_known_header
from relia.logs.words.units import OTHER_UNITS, unit_named

ROWS_SEARCHED = 60
UNFINISHED = re.compile(r" (to|of|in|at|per|between)$", re.I)


def _is_data(filled: list[Cell]) -> bool:
    mistyped = all(tidy_text(cell)[:1].isdigit() for cell in filled) and " " not in str(filled[0])
    return mistyped or any(map(is_value, filled))


def is_units_row(row: list[Cell]) -> bool:
    cells = [tidy_text(cell) for cell in row if cell != ""]
    other = r"[(\[][^\d]*[)\]]|[-–]|[dmy]{1,4}[-/.].*"
    is_marked = any(unit_named(cell) or cell in ("-", "–") for cell in cells)
    if is_marked:  # without that, letters could be a header such as T,F
        other += f"|{OTHER_UNITS}"
    known = all(unit_named(cell) or re.fullmatch(other, cell, re.I) for cell in cells)
    return known and (len(cells) > 1 or is_marked)


def unit_in_header(cell: Cell) -> str | None:
    """What a cell in a row of units adds to its column's name."""
    text = tidy_text(cell)
    is_other = len(bare := text.strip("()[]")) > 1 and re.fullmatch(OTHER_UNITS, bare)
    return unit_named(text) or (bare if is_other else None)


def gives_units(rows: pd.DataFrame) -> bool:
    """Whether the first row does. An S that comes again below it is a status, and not seconds."""
    first, below = rows.iloc[0], rows.iloc[1:ROWS_SEARCHED]
    comes_again = (below == first).any() & ~first.map(is_blank)
    return is_units_row(first.tolist()) and not comes_again.any()


def _words_above_values(rows: pd.DataFrame) -> int:
    """How many of the first row's cells are words above a column of numbers or dates."""
    first, below = rows.iloc[0], rows.iloc[1:ROWS_SEARCHED]
    words = [not (is_blank(cell) or _is_data([cell])) for cell in first]
    below = below.loc[:, words]
    values, filled = below.map(is_value).sum(), (below != "").sum()
    return int(((values > 2) & (values > 0.9 * filled)).sum())


def continues_the_header(names: list[str], rows: pd.DataFrame) -> bool:
    """A lone word could be a heading within the data, unless the name above it is unfinished."""
    is_filled = (rows.iloc[0] != "").to_numpy()
    is_unfinished = any(UNFINISHED.search(name) for name in compress(names, is_filled))
    words, fewest = int(is_filled.sum()), 1 if is_unfinished else 2
    return words >= fewest and _words_above_values(rows) == words


def _is_from_pandas(grid: pd.DataFrame) -> bool:
    """It numbers unnamed columns and rows from 0, and leaves the corner empty."""
    across, down = ([word(cell) for cell in cells] for cells in (grid.iloc[0], grid.iloc[:4, 0]))
    return down == ["", "0", "1", "2"] and across[1:] == [str(n) for n in range(len(across) - 1)]


def _below_a_preamble(grid: pd.DataFrame) -> int | None:
    """A row of words above the first data that is as wide, if all before it is much narrower."""
    rows = {
        row: [c for c in cells if c != ""] for row, cells in grid.head(ROWS_SEARCHED).iterrows()
    }
    widest = 0
    for row, filled in rows.items():
        below = rows.get(row + 1, [])
        is_wider = widest > 1 and min(len(filled), len(below)) > widest + 1
        is_wider = is_wider and len(rows) > 2 * row  # or it is a summary below the table
        if is_wider and not _is_data(filled) and _is_data(below) and len(filled) >= len(below):
            return row
        widest = max(widest, len(filled))
    return None


def header_row(grid: pd.DataFrame) -> int:
    """The row of column names; 0 if there is none."""
    if grid.shape[1] > 1 and len(grid) and _is_from_pandas(grid):
        return grid.index[0]
    return _below_a_preamble(grid) or _fullest_row_of_words(grid)


def _fullest_row_of_words(grid: pd.DataFrame) -> int:
    """Above the data, and the later of equals."""
    best, width, known, widest_data = 0, 0, 0, 0
    is_a_comment = False  # the best so far, which its commas may have cut into many cells
    for row, cells in grid.head(ROWS_SEARCHED).iterrows():
        filled = [cell for cell in cells if cell != ""]
        if not filled or (is_units_row(filled) and width > 1):
            continue
        if _is_data(filled):
            # Details of an export, such as "Printed, 2024-03-01", may still precede the header.
            if is_value(filled[0]) or (width > 1 and known) or len(filled) >= width > 2:
                break
            widest_data = max(widest_data, len(filled))
            continue
        names = sum(map(is_known_header, filled))
        credible = len(filled) > widest_data or names > 1 or (names and widest_data < 3)
        # Words that start afresh after an empty row head a table; those above were a description.
        starts_afresh = row - 1 not in grid.index and not widest_data and len(filled) >= width > 1
        is_best = (len(filled), names) >= (width, known) or (starts_afresh and row > best + 3)
        if (credible and is_best) or (is_a_comment and len(filled) > 1):
            best, width, known = row, len(filled), names
            is_a_comment = str(filled[0]).startswith("# ")
    if not best and len(grid) and _words_above_values(grid) > max(2, grid.shape[1] / 4):
        return grid.index[0]  # a header with some numbers in it
    return best


def numbered_header(grid: pd.DataFrame) -> Doubt | None:
    """Years or machine numbers across the top would otherwise be read as lives."""
    top = grid.head(ROWS_SEARCHED)
    for row, cells in top[(top != "").any(axis=1)].head(1).iterrows():
        whole = [int(word(cell)) for cell in cells if word(cell).isdecimal()]
        if len(whole) > 1 and set(np.diff(whole)) == {1}:
            guesses = [Guess("It names them", {"header": row}), Guess("It is data", {"header": 0})]
            return weigh(f"Does row {row} name the columns, or is it data?", guesses)
    return None
