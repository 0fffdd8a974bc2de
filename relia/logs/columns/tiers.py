"""A header in two tiers, where a name above spans several below."""

import pandas as pd

from relia.logs.spelling import is_value, tidy_text


def _names_in(grid: pd.DataFrame, row: int) -> list[str] | None:
    """None unless the row has two or more cells, and all are words."""
    names = [tidy_text(cell) for cell in grid.loc[row]] if row in grid.index else []
    filled = list(filter(None, names))
    return names if len(filled) > 1 and not any(map(is_value, filled)) else None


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
    filled = list(filter(None, lower))
    if len(filled) == len(list(filter(None, names))):  # then only names that come twice need more
        names = [n if filled.count(own) > 1 else own for n, own in zip(names, lower, strict=True)]
    return names if spans and names != lower else None


def two_tiers(grid: pd.DataFrame, header: int) -> tuple[int, list[str]] | None:
    """The lower row and the names in full, if the header is either of two such rows."""
    for top in (header, header - 1):
        upper, lower = _names_in(grid, top), _names_in(grid, top + 1)
        if upper and lower and (names := _joined(upper, lower)):
            return top + 1, names
    return None
