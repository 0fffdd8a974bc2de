"""Rows that sum up other rows."""

from typing import Any

import numpy as np
import pandas as pd

from relia.errors import DataError
from relia.logs.cells import is_number, numbers, word
from relia.logs.reading import Column, option
from relia.logs.vocabulary import NAMELIKE_ROW, SUBTOTAL_ROW, SUMMARY_ROW


def _labelled(body: pd.DataFrame) -> Any:
    """Whether each row is labelled as a total, as a subtotal, and by a word with other uses."""
    found = np.zeros((len(body), 3), bool)
    for _, cells in body.items():
        places, distinct = Column("", cells).distinct
        words = {
            i: word(c) for i, c in enumerate(distinct) if isinstance(c, str) and not c[:1].isdigit()
        }
        for kind, pattern in enumerate((SUMMARY_ROW, SUBTOTAL_ROW, NAMELIKE_ROW)):
            found[:, kind] |= np.isin(places, [i for i, w in words.items() if pattern.fullmatch(w)])
    return found.T


def _ends_in_its_sum(cells: pd.Series) -> bool:
    for decimal in ".," if is_number(cells.iloc[-1]) else "":
        try:
            values = np.nan_to_num(numbers(Column("", cells), decimal, None)[0])
        except DataError:
            continue
        if np.count_nonzero(values) > 4 and np.isclose(values[:-1].sum(), values[-1], 1e-6, 0):
            return True
    return False


def total_rows(body: pd.DataFrame, *, sure: bool) -> Any:
    """Which rows are totals. Unless the user is `sure`, a doubtful one stops the reading."""
    summary, subtotal, namelike = _labelled(body)
    totals = summary | subtotal
    either = (
        f"Give {option('totals', True)} to leave it out, or {option('totals', False)} to keep it."
    )
    inside = summary & ~np.logical_and.accumulate(totals[::-1])[::-1]
    if inside.any() and not sure:
        raise DataError(
            f"Row {body.index[inside][0]} looks like a total, in the midst of the data. {either}"
        )
    if totals.any() and namelike[totals].all() and not sure:
        raise DataError(f"Row {body.index[totals][0]} may be a total, or may be data. {either}")
    if not totals.any() and any(_ends_in_its_sum(c) for _, c in body.items()):
        before, last = body.iloc[-2:].to_numpy()
        unlabelled = any(b != "" and not is_number(b) for b in before[last == ""])
        if not (sure or unlabelled):
            raise DataError(
                f"Row {body.index[-1]} is the sum of the rows above, so it may be a total. {either}"
            )
        totals[-1] = True
    return totals
