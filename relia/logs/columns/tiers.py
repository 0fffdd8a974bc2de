"""A header in two tiers, where a name above spans several below."""

import re

import pandas as pd

from relia.logs.spelling import is_value, tidy_text

NO_NAME = re.compile(r"^\d+[-:]\d|: |.{40}")  # a range, a duration, or a part of a title
ROWS_COMPARED = 10


def _names_in(grid: pd.DataFrame, row: int, below: pd.DataFrame) -> list[str] | None:
    """None unless the row has two or more names, each above some cells that differ from it."""
    if row not in grid.index:
        return None
    names = [tidy_text(cell) for cell in grid.loc[row]]
    is_named = grid.loc[row] != ""
    heads_cells = (below != "").any() & ~(below == grid.loc[row]).any()
    are_names = not any(NO_NAME.search(name) or is_value(name) for name in filter(None, names))
    return names if is_named.sum() > 1 and are_names and heads_cells[is_named].all() else None


def _joined(upper: list[str], lower: list[str]) -> list[str] | None:
    """
    >>> _joined(["Date", "Time", "", "Cause"], ["", "start", "end", ""])
    ['Date', 'Time start', 'Time end', 'Cause']
    """
    names, span, spans = [], "", 0
    for above, below in zip(upper, lower, strict=True):
        spans += bool(span and below and not above)
        span = (above or span) if below else ""
        names.append(f"{span} {below}".strip() if below and below != span else above)
    # Row labels often have no name. With no other gap, only names that come twice need more.
    if all(own or not name for name, own in zip(names[1:], lower[1:], strict=True)):
        filled = list(filter(None, lower))
        names = [n if filled.count(own) > 1 else own for n, own in zip(names, lower, strict=True)]
    return names if spans and names != lower else None


def two_tiers(grid: pd.DataFrame, header: int) -> tuple[int, list[str]] | None:
    """The lower row and the names in full, if the header is either of two such rows."""
    for top in (header, header - 1):
        below = grid[grid.index > top + 1].head(ROWS_COMPARED)
        upper, lower = _names_in(grid, top, below), _names_in(grid, top + 1, below)
        if upper and lower and (names := _joined(upper, lower)):
            return top + 1, names
    return None
