"""Rows of a text file with more cells than the header, where it is plain how that came about."""

import numpy as np
import pandas as pd

from relia.checks import Flags
from relia.logs.spelling import is_value

ROWS_COMPARED = 1000


def _may_hold_a_number(cells: pd.DataFrame) -> bool:
    return bool(cells.map(lambda cell: cell[:1].isdigit() or is_value(cell)).any(axis=None))


def _without_padding(cells: pd.DataFrame, width: int) -> pd.DataFrame | None:
    """Tabs may be doubled to line columns up. Then every row has just enough full cells."""
    values = cells.to_numpy()
    filled = values != ""
    used = filled.any(axis=1)
    if (filled[used].sum(axis=1) != width).any():
        return None
    closed = np.full(values.shape, "", object)
    closed[used, :width] = values[filled].reshape(-1, width)
    are_values = pd.DataFrame(closed[used, :width][:ROWS_COMPARED]).map(is_value)
    suit_their_columns = (are_values.nunique() == 1).all()
    return pd.DataFrame(closed, cells.index, cells.columns) if suit_their_columns else None


def _with_last_cell_whole(
    cells: pd.DataFrame, width: int, spilt: Flags, delimiter: str
) -> pd.DataFrame | None:
    """A remark in the last column may hold the delimiter. Then the cell before it is in place."""
    sound, tails = cells[~spilt].head(ROWS_COMPARED), cells[spilt].iloc[:, width - 1 :]
    if width < 3 or len(sound) < 3 or _may_hold_a_number(tails):
        return None
    before, usual = cells[spilt].iloc[:, width - 2], sound.iloc[:, width - 2]
    in_place = before.isin(usual) | (before.map(is_value) & usual.map(is_value).all())
    is_remark = sound.iloc[:, width - 1].str.contains(" ").mean() > 0.5
    if not (is_remark and in_place.all()):
        return None
    whole = cells.copy()
    whole.iloc[spilt, width - 1] = [delimiter.join(filter(None, row)) for row in tails.to_numpy()]
    whole.iloc[:, width:] = ""
    return whole


def ends_in_remarks(cells: pd.DataFrame, width: int, spilt: Flags) -> bool:
    """Whether only words lie beyond the last named column, whose values are all in place."""
    last, beyond = cells.iloc[:ROWS_COMPARED, width - 1], cells[spilt].iloc[:, width:]
    return bool(
        last.map(is_value).all() and beyond.shape[1] == 1 and not _may_hold_a_number(beyond)
    )


def closed_up(cells: pd.DataFrame, width: int, spilt: Flags, delimiter: str) -> pd.DataFrame | None:
    """The cells in the header's `width`; None if they could lie in more than one way."""
    if delimiter == "\t" and (closed := _without_padding(cells, width)) is not None:
        return closed
    return _with_last_cell_whole(cells, width, spilt, delimiter)
