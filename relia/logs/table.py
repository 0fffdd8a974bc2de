"""Finding the table in a grid: its header, its rows of data, and what to pass over."""

import re
from typing import Any

import numpy as np
import pandas as pd

from relia.errors import DataError
from relia.logs.cells import is_value, tidy_text, word
from relia.logs.dates import looks_like_date
from relia.logs.headers import is_known_header
from relia.logs.reading import Column, Options, Reading, option
from relia.logs.totals import total_rows
from relia.logs.units import unit_named
from relia.logs.vocabulary import BLANKS


def _is_data(filled: list[Any]) -> bool:
    mistyped = all(tidy_text(cell)[:1].isdigit() for cell in filled) and " " not in str(filled[0])
    return mistyped or any(map(is_value, filled))


def _header_row(grid: pd.DataFrame) -> int:
    """The fullest row of words above the data, the later of equals; 0 if there is none."""
    best, width, known, widest_data = 0, 0, 0, 0
    for row, cells in grid.head(60).iterrows():
        filled = [cell for cell in cells if cell != ""]
        if not filled or (_is_units_row(filled) and width > 1):
            continue
        if _is_data(filled):
            # Details of an export, such as "Printed, 2024-03-01", may still precede the header.
            if is_value(filled[0]) or (width > 1 and known):
                break
            widest_data = max(widest_data, len(filled))
            continue
        names = sum(map(is_known_header, filled))
        credible = len(filled) > widest_data or names > 1 or (names and widest_data < 3)
        if credible and (len(filled), names) >= (width, known):
            best, width, known = row, len(filled), names
    return best


def _check_no_numbered_header(grid: pd.DataFrame) -> None:
    """Years or machine numbers across the top would otherwise be read as lives."""
    for row, cells in grid[(grid != "").any(axis=1)].head(1).iterrows():
        whole = [int(word(cell)) for cell in cells if word(cell).isdecimal()]
        if len(whole) > 1 and set(np.diff(whole)) == {1}:
            raise DataError(
                f"Row {row} could be column names or data. Give {option('header', row)} or "
                f"{option('header', 0)}."
            )


def _is_units_row(filled: list[Any]) -> bool:
    cells = [tidy_text(cell) for cell in filled]
    other = r"[(\[][^\d]*[)\]]|[-–]|[dmy]{1,4}[-/.].*"
    known = all(unit_named(cell) or re.fullmatch(other, cell, re.I) for cell in cells)
    return known and (len(cells) > 1 or any(map(unit_named, cells)))


def _drop(body: pd.DataFrame, rows: Any, reason: str, reading: Reading) -> pd.DataFrame:
    reading.skip(body.index[rows].tolist(), reason)
    return body[~rows] if np.any(rows) else body


def _split_header(
    grid: pd.DataFrame, options: Options, reading: Reading, delimited: bool
) -> tuple[list[str], pd.DataFrame]:
    header = _header_row(grid) if options.header is None else options.header
    if header and header not in grid.index:
        raise DataError(
            f"header is {header!r}: give the row of the column names, counting from 1, "
            "or 0 for none."
        )
    if not header and options.header is None:
        _check_no_numbered_header(grid)
    if not header:
        return [""] * grid.shape[1], grid
    names = [tidy_text(cell) for cell in grid.loc[header]]
    above = grid[grid.index < header]
    above = above[(above != "").any(axis=1)]
    reading.skip(above.index.tolist(), "above the header")
    if len(above):
        reading.title = " ".join(map(tidy_text, above.iloc[0])).strip()[:120]
    body = grid[grid.index > header]
    if len(body) and _is_units_row([cell for cell in body.iloc[0] if cell != ""]):
        units = [unit_named(tidy_text(cell)) for cell in body.iloc[0]]
        names = [
            f"{name} ({unit})" if unit and name else name
            for name, unit in zip(names, units, strict=True)
        ]
        body = _drop(body, body.index == body.index[0], "units", reading)
    last = max((place for place, name in enumerate(names) if name), default=len(names))
    if delimited and (spilt := (body.iloc[:, last + 1 :] != "").any(axis=1)).any():
        raise DataError(
            f"Row {spilt.idxmax()} has more cells than the header in row {header}, "
            "so its values may be in the wrong "
            "columns. Put quotes round values that hold the delimiter, name every column, "
            f"or give {option('delimiter', ';')}."
        )
    return names, _drop(
        body, (body == grid.loc[header]).all(axis=1).to_numpy(), "the header again", reading
    )


def _without_footer(body: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Drop empty rows, and lone words that an empty row sets off from the end of the table."""
    filled = (body != "").sum(axis=1).to_numpy()
    end = len(filled)
    while end and filled[end - 1] < 2 and not any(map(is_value, body.iloc[end - 1])):
        end -= 1
    gap = end + np.r_[filled[end:], 0].argmin()
    footer = np.arange(len(filled)) > gap
    reading.skip(body.index[footer & (filled > 0)].tolist(), "a note under the table")
    reading.skip(body.index[:end][filled[:end] == 0].tolist(), "empty")
    return body[~footer & (filled > 0)]


def find_table(
    grid: pd.DataFrame, options: Options, reading: Reading, *, named: bool, delimited: bool
) -> list[Column]:
    """The columns that hold anything. `named` says that the grid has its column names already."""
    asked = {str(row) for row in options.skip_rows}
    if asked:
        if unknown := asked - set(grid.index.map(str)):
            raise DataError(f"skip_rows has {sorted(unknown)}, which are not rows of the log.")
        grid = _drop(grid, grid.index.map(str).isin(asked), "in skip_rows", reading)
    if grid.shape[1]:
        remarks = grid.iloc[:, 0].astype(str).str.match(r"```|sep=|#\s*[a-zA-Z]{2,}\s") & (
            (grid != "").sum(axis=1) == 1
        )
        grid = _drop(grid, remarks.to_numpy(), "a comment", reading)
    if named:
        unnamed = r"Unnamed:.*" if list(grid) != list(range(grid.shape[1])) else r".*"
        names, body = [re.sub(unnamed, "", tidy_text(str(name))) for name in grid], grid
    else:
        names, body = _split_header(grid, options, reading, delimited)
    body = _without_footer(body, reading)
    if len(body) and options.totals is not False:
        body = _drop(body, total_rows(body, sure=bool(options.totals)), "totals", reading)
    if body.empty:
        raise DataError(
            "There are no rows of data: check that the export worked, and header if you gave it."
        )
    columns: list[Column] = []
    for place, name in enumerate(names):
        cells = body.iloc[:, place]
        name = name or f"column {place + 1}"
        name += f" (column {place + 1})" * any(name == column.name for column in columns)
        if names[place] or not cells.isin(BLANKS).all():
            columns.append(Column(name, cells))
    return _with_clock_times(columns)


def _with_clock_times(columns: list[Column]) -> list[Column]:
    """Join a time of day to the date in the column before it."""
    joined: list[Column] = []
    for column in columns:
        named = re.search(r"\btime$", column.name, re.I) and not re.search(
            "down|repair", column.name, re.I
        )
        day = joined[-1] if named and joined else None
        if (
            day
            and _all(day, r"[^:]*", dates=True)
            and _all(column, r"\d\d?:\d\d(:\d\d)? ?([ap]m)?")
        ):
            joined[-1] = Column(
                f"{day.name} + {column.name}", (day.cells + " " + column.cells).str.strip()
            )
        else:
            joined.append(column)
    return joined


def _all(column: Column, pattern: str, *, dates: bool = False) -> bool:
    filled = [str(cell) for cell in column.distinct[1] if cell != ""]
    return bool(filled) and all(
        re.fullmatch(pattern, cell, re.I) and (not dates or looks_like_date(cell))
        for cell in filled
    )
