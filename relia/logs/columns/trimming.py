"""Finding the rows of data in a grid, and passing over notes, results and totals."""

import re
from dataclasses import replace

import numpy as np

from relia.errors import DataError
from relia.logs.columns.body import FEW, Body
from relia.logs.columns.column import Column
from relia.logs.columns.headed import turned, under_header
from relia.logs.columns.overflow import closed_up, ends_in_remarks
from relia.logs.columns.totals import total_rows
from relia.logs.columns.worked import results_below, results_beside
from relia.logs.doubt import CLEAR, Doubt, Guess, weigh
from relia.logs.files.grid import Grid
from relia.logs.options import Options, Values, option
from relia.logs.reading import listed
from relia.logs.spelling import is_value, tidy_text

ROW_NUMBER = re.compile(r"#|№|(s[lr]?[./ ]*)?n([or°º]|ro)?\.?|item", re.I)
FEWEST_IN_A_FORM = 5  # columns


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
    return replace(
        body, cells=body.cells.iloc[:, :gap], names=body.names[:gap], notes=(*body.notes, note)
    )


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
    body = Body(grid.cells)
    if options.header is None and not grid.named:
        body = turned(body)
    body = _without_comments(_without_rows(body, options.skip_rows))
    if not grid.named:
        body = under_header(body, options.header)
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
