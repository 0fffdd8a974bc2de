"""Giving the columns their names, from one row or from several."""

from dataclasses import replace

import numpy as np
import pandas as pd

from relia.errors import DataError
from relia.logs.columns.body import Body
from relia.logs.columns.header import (
    continues_the_header,
    gives_units,
    header_row,
    numbered_header,
    unit_in_header,
)
from relia.logs.columns.tiers import two_tiers
from relia.logs.spelling import Cell, is_number, is_value, tidy_text, word

MOST_LINES_ACROSS = 7


def _runs_across(lines: list[list[Cell]]) -> bool:
    are_named = not any(is_value(line[0]) for line in lines)
    are_long = all(len(line) > MOST_LINES_ACROSS for line in lines)
    return bool(lines) and are_named and are_long and all(map(is_number, lines[0][1:]))


def turned(body: Body) -> Body:
    """A table of a few long lines, with their names down the left, has them as its columns."""
    if len(body.cells) > 2 * MOST_LINES_ACROSS:
        return body
    across = body.cells[(body.cells != "").sum(axis=1) > 1]  # the others are titles
    lines = [[cell for cell in line if cell != ""] for line in across.to_numpy()]
    if len(lines) > MOST_LINES_ACROSS or not _runs_across(lines):
        return body
    cells = pd.DataFrame(across.to_numpy().T, range(1, across.shape[1] + 1), dtype=object)
    note = "The table runs across. It was turned, so rows count its columns."
    return replace(body, cells=cells, notes=(note,))


def _numbers_the_columns(rows: pd.DataFrame) -> bool:
    """A printed form has 1, 2, 3 and so on under its names, even above columns of words."""
    first = [word(cell) for cell in rows.iloc[0]]
    has_words = len(rows) > 1 and not all(cell == "" or is_value(cell) for cell in rows.iloc[1])
    return has_words and len(first) > 3 and first == [str(n + 1) for n in range(len(first))]


def _with_second_line(body: Body) -> Body:
    """The row under the names may belong to them."""
    if body.cells.empty:
        return body
    pairs = list(zip(body.names, body.cells.iloc[0], strict=True))
    if gives_units(body.cells):
        reason = "units"
        units = [(name, unit_in_header(cell)) for name, cell in pairs]
        names = tuple(f"{name} ({unit})" if name and unit else name for name, unit in units)
    elif continues_the_header(list(body.names), body.cells):
        reason = "the rest of the header"
        names = tuple(f"{name} {tidy_text(more)}".strip() for name, more in pairs)
    elif _numbers_the_columns(body.cells):
        reason, names = "the columns' numbers", body.names
    else:
        return body
    return replace(body.without(np.arange(len(body.cells)) == 0, reason), names=names)


def _below_row(body: Body, top: int, last: int, names: list[str]) -> Body:
    """The header takes the rows from `top` to `last`."""
    grid = body.cells
    above = grid[grid.index < top]
    above = above[(above != "").any(axis=1)]
    title = " ".join(map(tidy_text, above.iloc[0])).strip()[:120] if len(above) else None
    skipped = (*body.skipped, ("above the header", above.index.tolist()))
    body = replace(body, cells=grid[grid.index > last], names=tuple(names))
    body = _with_second_line(replace(body, title=title, skipped=skipped))
    again = (body.cells == grid.loc[last]).all(axis=1).to_numpy()
    return body.without(again, "the header again")


def under_header(body: Body, header: int | None) -> Body:
    grid = body.cells
    if header is None:
        header = header_row(grid)
        if header and (tiers := two_tiers(grid, header)):
            lower, names = tiers
            return _below_row(body, lower - 1, lower, names)
        if not header and (doubt := numbered_header(grid)):
            body, header = body.doubting(doubt), doubt.favourite.answer["header"]
    if not header:
        return replace(body, names=("",) * grid.shape[1])
    if header not in grid.index:
        raise DataError(
            f"header is {header!r}: give the row of the column names, counting from 1, "
            "or 0 for none."
        )
    return _below_row(body, header, header, [tidy_text(cell) for cell in grid.loc[header]])
