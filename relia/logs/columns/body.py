"""Finding the rows of data in a grid, and passing over titles, notes and totals."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from relia.checks import Flags
from relia.errors import DataError
from relia.logs.columns.column import Column
from relia.logs.columns.header import (
    continues_the_header,
    gives_units,
    header_row,
    numbered_header,
    unit_in_header,
)
from relia.logs.columns.overflow import closed_up, ends_in_remarks
from relia.logs.columns.tiers import two_tiers
from relia.logs.columns.totals import total_rows
from relia.logs.columns.worked import results_below, results_beside
from relia.logs.doubt import CLEAR, Doubt, Guess, weigh
from relia.logs.files.grid import Grid
from relia.logs.options import Options, Values, option
from relia.logs.reading import Skipped, listed
from relia.logs.spelling import is_value, tidy_text, word

FEW = 0.05  # the share of rows so small that leaving them out is clearly the likeliest reading
ROW_NUMBER = re.compile(r"#|№|(s[lr]?[./ ]*)?n([or°º]|ro)?\.?|item", re.I)
FEWEST_IN_A_FORM = 5  # columns


@dataclass(frozen=True)
class Body:
    cells: pd.DataFrame
    names: tuple[str, ...] = ()
    title: str | None = None
    skipped: tuple[Skipped, ...] = ()
    doubts: tuple[Doubt, ...] = ()
    notes: tuple[str, ...] = ()

    def without(self, rows: Flags, reason: str) -> "Body":
        if not np.any(rows):
            return self
        left_out = reason, self.cells.index[rows].tolist()
        return replace(self, cells=self.cells[~rows], skipped=(*self.skipped, left_out))

    def doubting(self, doubt: Doubt | None) -> "Body":
        return replace(self, doubts=(*self.doubts, doubt)) if doubt else self


def _without_rows(body: Body, rows: Values) -> Body:
    asked = {str(row) for row in rows}
    if not asked:
        return body
    present = body.cells.index.map(str)
    if unknown := asked - set(present):
        raise DataError(f"skip_rows has {sorted(unknown)}, which are not rows of the log.")
    return body.without(present.isin(asked), "in skip_rows")


def _without_comments(body: Body) -> Body:
    if not body.cells.shape[1]:
        return body
    lone = (body.cells.iloc[:, 1:] == "").all(axis=1).to_numpy()
    lone[lone] = body.cells.iloc[lone, 0].astype(str).str.match(r"```|sep=|[#%]\s*[a-zA-Z]{2,}\s")
    return body.without(lone, "a comment")


def _under_header(body: Body, header: int | None) -> Body:
    grid = body.cells
    if header is None and not (header := header_row(grid)):
        doubt = numbered_header(grid)
        body, header = body.doubting(doubt), doubt.favourite.answer["header"] if doubt else 0
    if not header:
        return replace(body, names=("",) * grid.shape[1])
    if header not in grid.index:
        raise DataError(
            f"header is {header!r}: give the row of the column names, counting from 1, "
            "or 0 for none."
        )
    names = [tidy_text(cell) for cell in grid.loc[header]]
    above = grid[grid.index < header]
    if tiers := two_tiers(grid, header):
        header, names = tiers
        above = grid[grid.index < header - 1]
    above = above[(above != "").any(axis=1)]
    title = " ".join(map(tidy_text, above.iloc[0])).strip()[:120] if len(above) else None
    skipped = (*body.skipped, ("above the header", above.index.tolist()))
    body = replace(body, cells=grid[grid.index > header], title=title, skipped=skipped)
    first = body.cells.iloc[0].tolist() if len(body.cells) else []
    if first and gives_units(body.cells):
        units = list(map(unit_in_header, first))
        names = [f"{n} ({unit})" if n and unit else n for n, unit in zip(names, units, strict=True)]
        body = body.without(np.arange(len(body.cells)) == 0, "units")
    elif first and continues_the_header(names, body.cells):
        names = [f"{n} {tidy_text(more)}".strip() for n, more in zip(names, first, strict=True)]
        body = body.without(np.arange(len(body.cells)) == 0, "the rest of the header")
    elif len(first) > 3 and [word(cell) for cell in first] == [
        str(n + 1) for n in range(len(first))
    ]:
        body = body.without(np.arange(len(body.cells)) == 0, "the columns' numbers")
    again = (body.cells == grid.loc[header]).all(axis=1).to_numpy()
    return replace(body.without(again, "the header again"), names=tuple(names))


def _without_overflow(body: Body, delimiter: str) -> Body:
    """In a text file, a row with more cells than the header may have them in the wrong columns."""
    named = [place for place, name in enumerate(body.names) if name]
    beyond = body.cells.iloc[:, max(named, default=len(body.names)) + 1 :]
    spilt = (beyond != "").any(axis=1).to_numpy()
    if not spilt.any():
        return body
    if spilt.all() and beyond.shape[1] == 1 and Column("", body.cells.iloc[:, 0]).numbers_the_rows:
        return replace(body, names=("", *body.names[:-1]))  # R leaves its row numbers unnamed
    if (mended := closed_up(body.cells, max(named) + 1, spilt, delimiter)) is not None:
        return replace(body, cells=mended)
    if delimiter in ",;" and ends_in_remarks(body.cells, max(named) + 1, spilt):
        return body  # a column with no name
    rows = body.cells.index[spilt].tolist()
    problem = (
        f"Row {listed(rows, 5)} has more cells than the header, so its values may be in the wrong "
        "columns. Put quotes round values that hold the delimiter, name every column, or give "
        f"{option('delimiter', ';')}"
    )
    if spilt.mean() > 0.5:
        raise DataError(f"{problem}.")
    guess = Guess("Leave them out", {"skip_rows": rows})
    doubt = Doubt(
        f"{problem}. Or should such rows be left out?",
        (guess,),
        spilt.mean() <= FEW,
        always_ask=True,
    )
    return body.without(spilt, "more cells than the header").doubting(doubt)


def _without_unused_rows(body: Body) -> Body:
    """A form has its rows numbered before anyone fills them in."""
    named = [place for place, name in enumerate(body.names) if name]
    if len(named) < FEWEST_IN_A_FORM or not ROW_NUMBER.fullmatch(body.names[named[0]]):
        return body
    is_filled = (body.cells != "").to_numpy()
    only_numbered = is_filled[:, named[0]] & (is_filled.sum(axis=1) == 1)
    return body.without(only_numbered, "only a row's number")


def _without_footer(body: Body) -> Body:
    """Drop empty rows, and lone words that an empty row sets off from the end of the table."""
    filled = (body.cells != "").sum(axis=1).to_numpy()
    end = len(filled)
    while end and filled[end - 1] < 2 and not any(map(is_value, body.cells.iloc[end - 1])):
        end -= 1
    gap = end + np.r_[filled[end:], 0].argmin()
    place, rows = np.arange(len(filled)), body.cells.index
    skipped = (
        ("a note under the table", rows[(place > gap) & (filled > 0)].tolist()),
        ("empty", rows[(place < end) & (filled == 0)].tolist()),
    )
    kept = body.cells[(place < gap) & (filled > 0)]
    return replace(body, cells=kept, skipped=body.skipped + skipped)


def _without_results_beside(body: Body) -> Body:
    if (gap := results_beside(body.cells, body.names)) is None:
        return body
    rows = body.cells.index[(body.cells.iloc[:, gap:] != "").any(axis=1)].tolist()
    note = f"Labels and values that stand right of the table are not read (rows {listed(rows)})."
    return replace(body, cells=body.cells.iloc[:, :gap], names=body.names[:gap], notes=(note,))


def _without_results_below(body: Body, *, is_sure: bool) -> Body:
    results = results_below(body.cells)
    if not results.any() or total_rows(body.cells)[0][results].all():
        return body
    guesses = [
        Guess("They are results", {"totals": True}, CLEAR),
        Guess("They are data", {"totals": False}),
    ]
    rows = listed(body.cells.index[results].tolist())
    doubt = weigh(f"Rows {rows} stand apart, below the table. What are they?", guesses)
    return body.without(results, "results").doubting(None if is_sure else doubt)


def find_body(grid: Grid, options: Options) -> Body:
    body = _without_comments(_without_rows(Body(grid.cells), options.skip_rows))
    if not grid.named:
        body = _under_header(body, options.header)
    elif list(grid.cells) == list(range(grid.cells.shape[1])):
        body = replace(body, names=("",) * grid.cells.shape[1])
    else:
        names = (tidy_text(str(name)) for name in grid.cells)
        body = replace(body, names=tuple("" if n.startswith("Unnamed:") else n for n in names))
    body = _without_results_beside(body)
    if grid.delimiter:
        body = _without_overflow(body, grid.delimiter)
    body = _without_unused_rows(_without_footer(body))
    if len(body.cells) and options.totals is not False:
        body = _without_results_below(body, is_sure=bool(options.totals))
        totals, doubt = total_rows(body.cells)
        body = body.doubting(None if options.totals else doubt)
        body = body if totals.all() else body.without(totals, "totals")
    if body.cells.empty:
        raise DataError(
            "There are no rows of data: check that the export worked, and header if you gave it."
        )
    return body
