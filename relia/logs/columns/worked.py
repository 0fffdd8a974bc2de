"""What a worked sheet adds to its data: results beside and below it, and columns of arithmetic."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from relia.checks import Array, Flags
from relia.logs.columns.column import Column
from relia.logs.spelling import is_blank, is_value

LONGEST_SHEET, WIDEST_SHEET = 2000, 30  # nobody works a larger one by hand
MOST_RESULTS, FEWEST_ROWS, FEWEST_LOGARITHMS = 20, 5, 3
# As in R(t) and ln(t), but not t(i), which is the life itself.
FORMULA = re.compile(r"\b(?![txy])\w\( ?[txi]_?i? ?\)|\b(ln ?|log|log10)\(", re.I)


def _is_word(cell: object) -> bool:
    return isinstance(cell, str) and not is_blank(cell) and not is_value(cell)


def results_beside(cells: pd.DataFrame, names: tuple[str, ...]) -> int | None:
    """The place of an empty column, right of which there are only a few labels and their values."""
    if len(cells) > LONGEST_SHEET:
        return None
    filled = (cells != "").to_numpy()
    for gap, name in enumerate(names[:-2]):
        if name or filled[:, gap].any() or not filled[:, :gap].any():
            continue
        if any(names[gap:]) and not any(map(is_value, names[gap:])):
            continue  # columns with names of their own
        has_more = filled[:, gap:].any(axis=1)
        beside = [[c for c in row if c != ""] for row in cells.to_numpy()[has_more, gap:]]
        labelled = [row[0] for row in beside if _is_word(row[0]) and any(map(is_value, row))]
        is_short = len(beside) <= min(MOST_RESULTS, 0.7 * filled[:, :gap].any(axis=1).sum())
        if is_short and len(set(labelled)) > len(beside) / 2:
            return gap
    return None


def results_below(cells: pd.DataFrame) -> Flags:
    """The last rows, if an empty row sets them off and each is a label, with at most its value,
    under a first column of numbers."""
    results = np.zeros(len(cells), bool)
    if len(cells) > LONGEST_SHEET or not pd.api.types.is_integer_dtype(cells.index):
        return results
    is_filled = cells != ""
    first = cells.loc[:, is_filled.any()].iloc[:, 0]
    start = int(first.map(is_value).cummin().sum())
    if start < FEWEST_ROWS or not 0 < len(cells) - start <= MOST_RESULTS:
        return results
    are_labels = first.iloc[start:].map(lambda cell: _is_word(cell) and not cell[0].isdigit())
    is_set_off = cells.index[start] > cells.index[start - 1] + 1
    results[start:] = is_set_off and are_labels.all() and is_filled[start:].sum(axis=1).max() <= 2
    return results


def _has_fractions(column: Column) -> bool:
    return bool((column.sample[np.isfinite(column.sample)] % 1).any())


def _is_rank_of(shares: Array, values: Array) -> bool:
    """Shares that take equal steps in the order of the values, as plotting positions do."""
    if shares.min() < 0 or shares.max() > 1 or values.max() <= 1:
        return False
    changes = np.diff(shares[np.argsort(values, kind="stable")])
    return bool(np.ptp(shares) > 0.6 and np.ptp(changes) < 0.1 * abs(changes.mean()))


def _is_logarithm_of(logs: Array, values: Array) -> bool:
    return bool(values.min() > 0) and any(
        np.allclose(logs, log(values), atol=0.006) for log in (np.log, np.log10)
    )


def _follows_from(column: Column, other: Column) -> bool:
    both = np.isfinite(column.sample) & np.isfinite(other.sample)
    own, others = column.sample[both], other.sample[both]
    if len(own) < FEWEST_LOGARITHMS or other.numbers_the_rows:
        return False
    may_be_ranks = column.meaning == "unknown" and len(own) >= FEWEST_ROWS
    return _is_logarithm_of(own, others) or (may_be_ranks and _is_rank_of(own, others))


def _is_worked_out(column: Column, numeric: list[Column]) -> bool:
    if not _has_fractions(column):
        return False
    is_a_formula = column.meaning in ("unknown", "time") and bool(FORMULA.search(column.name))
    return is_a_formula or any(_follows_from(column, o) for o in numeric if o is not column)


def with_arithmetic_marked(columns: list[Column]) -> list[Column]:
    """A column that was worked out from another is no life, however much it looks like one."""
    numeric = [column for column in columns if column.kind == "number"]
    if not 1 < len(numeric) <= WIDEST_SHEET or len(numeric[0].cells) > LONGEST_SHEET:
        return columns
    worked = [column for column in numeric if _is_worked_out(column, numeric)]
    return [replace(c, is_worked_out=True) if c in worked else c for c in columns]
