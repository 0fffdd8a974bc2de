"""From the cells as a file stores them to the cells as a person reads them, in any format."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from relia.logs.files import limits
from relia.logs.files.grid import cell_name
from relia.logs.files.sheet import Block, Sheet
from relia.logs.reading import listed
from relia.logs.spelling import is_value

FAR = 100  # empty rows or columns: more than anyone leaves to set off a part of a table
DITTO = '"'
FEWEST_IN_A_LIST = 5  # fewer may be the cells of one record


def finish(sheet: Sheet) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The cells and the notes of a `Grid`."""
    cells, on_strays = _without_strays(sheet.cells)
    cells, on_merges = _fill_merged(cells, sheet.merged)
    cells, on_dittos = _fill_dittos(cells)
    on_hidden = _note_hidden(cells, sheet.hidden_rows)
    cells, on_turning = _upright(cells)
    notes = (*sheet.notes, *on_strays, *on_merges, *on_dittos, *on_hidden, *on_turning)
    return _with_gaps(cells), notes


def _without_strays(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Leave out lone cells far from the table, such as a key pressed in the last row."""
    filled = pd.DataFrame(cells.to_numpy() != "", cells.index, cells.columns)
    below = []
    for row in _lone_and_far(filled.sum(axis="columns")):
        column = filled.loc[row].idxmax()
        if not (is_value(cells.at[row, column]) and _is_bare_list(filled, column)):
            below.append((row, column))
    filled = filled.drop(index=[row for row, _ in below])
    beside = [(filled[column].idxmax(), column) for column in _lone_and_far(filled.sum())]
    filled = filled.drop(columns=[column for _, column in beside])
    if not below and not beside:
        return cells, []
    names = [cell_name(row, column) for row, column in sorted(below + beside)]
    note = f"Left out as alone and far from the table: {listed(names)}."
    rows = filled.index[filled.any(axis="columns")]
    columns = filled.columns[filled.any(axis="index")]
    return cells.loc[rows, columns], [note]


def _lone_and_far(counts: pd.Series) -> NDArray[np.int64]:
    """The rows, or columns, that hold one cell and have a long gap on both sides."""
    counts = counts[counts > 0]
    places = counts.index.to_numpy(dtype=int)
    far_from_next = np.diff(places, append=np.inf) > FAR
    # The first has nothing before it to stray from: it may be a title.
    far_from_previous = np.diff(places, prepend=places[:1]) > FAR
    return places[(counts.to_numpy() == 1) & far_from_previous & far_from_next]


def _is_bare_list(filled: pd.DataFrame, column: int) -> bool:
    """Whether most rows hold just one cell, in this column, so that one cell is a whole row."""
    alone_in_row = filled[column] & (filled.sum(axis="columns") == 1)
    return bool(alone_in_row.sum() > len(filled) / 2)


def _fill_merged(cells: pd.DataFrame, merged: Sequence[Block]) -> tuple[pd.DataFrame, list[str]]:
    """Give a merged cell's value to each row that it covers, and note where.

    It is never copied across, which would make a title look like a row of column names. A row
    with nothing of its own is not in `cells`, so a record that is two rows high stays one record.
    """
    if not merged:
        return cells, []
    table = cells.to_numpy(copy=True)
    rows = cells.index.to_numpy()
    tops_of_wide_blocks = {block.top for block in merged if block.right > block.left}
    names = []
    for block in sorted(merged):
        if block.top not in cells.index or block.left not in cells.columns:
            continue
        first, stop = rows.searchsorted([block.top, block.bottom + 1])
        column = cells.columns.get_loc(block.left)
        value = table[first, column]
        if value == "" or stop - first == 1:
            continue
        if any(map(is_value, table[first:stop].flat)):
            table[first:stop, column] = value
            top, bottom = cell_name(block.top, block.left), cell_name(block.bottom, block.right)
            names.append(f"{top}:{bottom}")
        elif block.top in tops_of_wide_blocks:
            # A header in two tiers has its names in the lower one. Under any other header, the
            # second row holds units, and a name would spoil it.
            table[first:stop, column] = value
    cells = pd.DataFrame(table, cells.index, cells.columns, dtype=object)
    if not names:
        return cells, []
    note = (
        f"A merged cell's value was filled down to every row that it covers ({listed(names)}). "
        "If it is a quantity or a downtime that those rows share, it is now counted more than "
        "once: unmerge it."
    )
    return cells, [note]


def _fill_dittos(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Replace each ditto mark by the cell above it, and note where."""
    marks = np.argwhere(cells.to_numpy() == DITTO)
    if not len(marks):
        return cells, []
    table = cells.to_numpy(copy=True)
    names = []
    for row, column in marks:
        if row == 0 or table[row - 1, column] in ("", DITTO):
            continue
        # Right under the header there is nothing to repeat, and the mark may stand for inches.
        if any(map(is_value, table[row - 1])):
            table[row, column] = table[row - 1, column]
            names.append(cell_name(cells.index[row], cells.columns[column]))
    if not names:
        return cells, []
    note = f'A lone " was read as a ditto mark, repeating the cell above ({listed(names)}).'
    return pd.DataFrame(table, cells.index, cells.columns, dtype=object), [note]


def _note_hidden(cells: pd.DataFrame, hidden_rows: Collection[int]) -> list[str]:
    rows = cells.index.intersection(list(hidden_rows)).sort_values().tolist()
    if not rows:
        return []
    count = "1 row is" if len(rows) == 1 else f"{len(rows):,} rows are"
    return [
        f"{count} hidden by a filter or by hand, and read all the same: {listed(rows)}. "
        "The options keep and drop select rows."
    ]


def _upright(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """A list that is typed along one line, with or without its name, becomes a column."""
    line = [cell for cell in cells.iloc[0] if cell != ""] if len(cells) == 1 else []
    if len(line) < FEWEST_IN_A_LIST or not all(map(is_value, line[1:])):
        return cells, []
    note = "The file has one line. It was read as a column, so rows count its cells."
    return pd.DataFrame(line, range(1, len(line) + 1), dtype=object), [note]


def _with_gaps(cells: pd.DataFrame) -> pd.DataFrame:
    """Put back the empty columns and rows, which show where a table begins and ends."""
    if cells.empty:
        return pd.DataFrame(dtype=object)
    last_column = cells.columns[-1]
    widest_row = cells.index[np.argmax(cells[last_column].to_numpy() != "")]
    limits.check_column(widest_row, last_column)
    limits.check_row(cells.index[-1])
    rows = _rows_to_keep(cells.index.to_numpy())
    limits.check_cells(rows, last_column + 1)
    return cells.reindex(index=rows, columns=range(last_column + 1), fill_value="").astype(object)


def _rows_to_keep(filled: np.ndarray) -> pd.Index:
    """The filled rows, each short run of empty rows, and the first row of each long run."""
    keep = np.ones(filled[-1] + 1, dtype=bool)
    keep[0] = False
    previous = np.concatenate([[0], filled[:-1]])
    after_long_run = filled - previous > FAR
    for before, after in zip(previous[after_long_run], filled[after_long_run], strict=True):
        keep[before + 2 : after] = False
    return pd.Index(np.flatnonzero(keep))
