"""A file's sheets, the table in each, and the table that like sheets make together."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import pandas as pd

from relia.errors import DataError
from relia.logs.columns.body import Body
from relia.logs.columns.table import Table, find_table
from relia.logs.columns.trimming import find_body
from relia.logs.files.grid import Grid
from relia.logs.options import Options
from relia.logs.reading import listed

ALL_SHEETS = "*"  # no sheet can have this name
TABLE_OPTIONS = (
    *("sheet", "header", "totals", "decimal", "dayfirst", "swap_dates"),
    *("skip_rows", "fill_down", "keep", "drop"),
)


def _named(body: Body) -> pd.DataFrame:
    cells = body.cells.set_axis(body.names, axis=1)
    return cells.loc[:, (cells.columns != "") & ~cells.columns.duplicated()]


def _are_alike(one: Body, other: Body) -> bool:
    first, second = ({name for name in body.names if name} for body in (one, other))
    return len(first & second) >= 0.75 * len(first | second)


@dataclass
class Sheets:
    """Tables are kept once found, as asking reads a log many times."""

    grids: Sequence[Grid]
    given: Options
    _tables: dict[str, Table] = field(default_factory=dict)

    @cached_property
    def alike(self) -> dict[Grid, Body]:
        """The largest set of sheets that have much the same column names."""
        bodies = {}
        for grid in self.grids:
            try:
                body = find_body(grid, replace(self.given, skip_rows=()))
            except DataError:
                continue
            if any(body.names) and all(doubt.may_go_on for doubt in body.doubts):
                bodies[grid] = body
        sets = [{g: b for g, b in bodies.items() if _are_alike(b, one)} for one in bodies.values()]
        return max(sets, key=len, default={})

    @cached_property
    def repeat_one_another(self) -> bool:
        """Whether like sheets share many rows, as a log and a cleaned copy of it do."""
        rows = pd.concat([_named(body).drop_duplicates() for body in self.alike.values()])
        return rows.dropna(axis=1).duplicated().mean() > 0.05

    @cached_property
    def _stacked(self) -> Grid:
        """One under another, with a column for the sheet, and rows named as Pump 1!12."""
        if not self.alike:
            raise DataError("No sheet has a row of column names to join them by: choose one sheet.")
        tables, notes = [], [f"These sheets were joined: {listed([g.sheet for g in self.alike])}."]
        for grid, body in self.alike.items():
            rows = [f"{grid.sheet}!{row}" for row in body.cells.index]
            tables.append(_named(body).set_axis(rows).assign(Sheet=grid.sheet))
            notes += [*grid.notes, *body.notes]
            for reason, skipped in body.skipped:
                if reason in ("totals", "results"):
                    what = reason.capitalize()
                    notes.append(f"{what} were left out of {grid.sheet} (rows {listed(skipped)}).")
        if others := [grid.sheet for grid in self.grids if grid not in self.alike]:
            notes.append(f"These have other columns, and were left out: {listed(others)}.")
        cells = pd.concat(tables).astype(object)
        file = self.grids[0].source.partition(", sheet ")[0]
        return Grid(
            cells.mask(cells.isna(), ""), file, named=True, notes=tuple(dict.fromkeys(notes))
        )

    def table(self, options: Options) -> Table:
        key = repr([getattr(options, name) for name in TABLE_OPTIONS])
        if key not in self._tables:
            chosen = (grid for grid in self.grids if grid.sheet == options.sheet)
            grid = self._stacked if options.sheet == ALL_SHEETS else next(chosen, self.grids[0])
            self._tables[key] = find_table(grid, options)
        return self._tables[key]
