"""Rows that sum up other rows."""

import math
import re

import numpy as np
import pandas as pd

from relia.checks import Flags
from relia.logs.columns.column import Column
from relia.logs.doubt import Doubt, Guess, weigh
from relia.logs.spelling import is_number, tidy_text, word
from relia.logs.words.moments import match_date
from relia.logs.words.units import unit_named

TOTAL = re.compile(
    r"((grand )?totals?( hours| time| downtime| failures| ge[nr]\w+)?|sum|σ|∑|average|mean|median"
    r"|mt[bt][fr]|std\.? ?dev\w*|min|max|count|totale|totaal|summe|gesamt|suma|soma|razem|ukupno"
    r"|celkem|toplam|итого|всего|合计|合計|总计|합계) ?[:=]?( ?[\d.,]+)?"
)
SUBTOTAL = re.compile(r"sub ?-?total\b.*|(?!grand ).+ total")
NAMELIKE = re.compile("min|max|count")  # alone, it may as well be a name or a unit
FEWEST_SUMMED = 4  # among fewer numbers, the last is too often the others' sum by chance


def _labelled(columns: list[Column]) -> list[Flags]:
    """Whether each row is labelled as a total, as a subtotal, and by a word with other uses."""
    found = [np.zeros(len(columns[0].cells), bool) for _ in range(3)]
    for column in columns:
        if (
            len(column.examples) < 4
            and column.mostly(unit_named, 1)
            and "" not in column.distinct[1]
        ):
            continue  # minutes, not a minimum
        places, cells = column.distinct
        words = {
            i: word(cell)
            for i, cell in enumerate(cells)
            if isinstance(cell, str) and not cell[:1].isdigit()
        }
        for rows, pattern in zip(found, (TOTAL, SUBTOTAL, NAMELIKE), strict=True):
            rows |= np.isin(places, [i for i, text in words.items() if pattern.fullmatch(text)])
    return found


def _finite(cells: pd.Series, decimal: str) -> list[float]:
    return np.nan_to_num(Column("", cells, decimal).numbers.values, posinf=0, neginf=0).tolist()


def _ends_in_its_sum(column: Column) -> bool:
    if not is_number(column.cells.iloc[-1]):
        return False
    for decimal in ".,":
        # The first rows usually exceed the last already, which spares reading them all.
        ends = pd.concat([column.cells.iloc[:-1].head(100), column.cells.tail(1)])
        *first, last = _finite(ends, decimal)
        if not last or sum(first) > 1.001 * last:
            continue
        *above, last = _finite(column.cells, decimal)
        if np.count_nonzero(above) >= FEWEST_SUMMED and math.isclose(
            sum(above), last, rel_tol=1e-6
        ):
            return True
    return False


def _doubt(text: str) -> Doubt:
    guesses = [Guess("It is a total", {"totals": True}), Guess("It is data", {"totals": False})]
    return weigh(f"{text} Should it be left out?", guesses)


def total_rows(body: pd.DataFrame) -> tuple[Flags, Doubt | None]:
    """Which rows look like totals, and any doubt that they are."""
    columns = [Column("", cells) for _, cells in body.items()]
    summary, subtotal, namelike = _labelled(columns)
    for place in np.flatnonzero(subtotal):  # an order whose cause is "loss total" has a date
        subtotal[place] = not any(match_date(tidy_text(cell)) for cell in body.iloc[place])
    totals = summary | subtotal
    inside = summary & ~np.logical_and.accumulate(totals[::-1])[::-1]
    if inside.any():
        row = body.index[inside][0]
        return totals, _doubt(f"Row {row} looks like a total, in the midst of the data.")
    if totals.any() and namelike[totals].all():
        return totals, _doubt(f"Row {body.index[totals][0]} may be a total, or may be data.")
    if not totals.any() and any(map(_ends_in_its_sum, columns)):
        totals[-1] = True
        before, last = body.iloc[-2:].to_numpy()
        if all(cell == "" or is_number(cell) for cell in before[last == ""]):
            return totals, _doubt(f"Row {body.index[-1]} is the sum of the rows above.")
    return totals, None
