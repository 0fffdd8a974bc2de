"""The options for reading a log, and the record of how it was read."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from relia.errors import DataError

LAYOUTS = {
    "lives": "a life in each row",
    "wide": "a column of lives for each group",
    "service_dates": "installed and removed",
    "grouped": "counts between inspections",
    "between_failures": "times between failures",
    "work_orders": "work orders",
}
REPAIRABLE = ("between_failures", "work_orders")


@dataclass(frozen=True)
class Options:
    """See `read_log`."""

    layout: str | None = None
    columns: Mapping[str, Any] | None = None
    time_unit: str | None = None
    start: Any = None
    end: Any = None
    utilisation: float | None = None
    failed_if: Collection[Any] | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    header: int | None = None
    skip_rows: Collection[Any] = ()
    totals: bool | None = None
    delimiter: str | None = None
    encoding: str | None = None


def option(name: str, value: Any) -> str:
    """An option as it is typed in Python and on the command line."""
    flag = f"--{name.replace('_', '-')}"
    if isinstance(value, dict):
        flag = " ".join(f"--column '{role}={column or ''}'" for role, column in value.items())
    elif isinstance(value, bool):
        flag = flag if value else f"--no-{flag[2:]}"
    else:
        flag += " " + (",".join(map(str, value)) if isinstance(value, list) else str(value))
    return f"{name}={value!r} ({flag})"


def printable(text: Any) -> str:
    """One line, free of the control codes that could act on a terminal."""
    return " ".join(
        re.sub(r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f-\x9f\u200b\ufeff]", " ", str(text)).split()
    )


@dataclass
class Reading:
    """Every choice made in reading a log. `skipped` maps a reason to its row count and rows."""

    source: str
    title: str | None = None
    layout: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    time_unit: str | None = None
    downtime_unit: str | None = None
    utilisation: float = 1.0
    rows_used: int = 0
    skipped: dict[str, tuple[int, str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def skip(self, rows: Any, reason: str) -> None:
        if len(rows):
            shown = ", ".join(printable(row) for row in rows[:20]) + (
                ", …" if len(rows) > 20 else ""
            )
            count, earlier = self.skipped.get(reason, (0, ""))
            self.skipped[reason] = count + len(rows), f"{earlier}, {shown}" if count else shown

    def lines(self) -> list[tuple[str, str]]:
        skipped = (
            f"{reason} (row{'s' * (n > 1)} {rows})" for reason, (n, rows) in self.skipped.items()
        )
        total = sum(n for n, _ in self.skipped.values())
        return [
            ("Source", self.source + (f", headed {self.title!r}" if self.title else "")),
            ("Layout", f"{self.layout}: {LAYOUTS[self.layout]}"),
            ("Columns", "; ".join(f"{name} → {role}" for name, role in self.columns.items())),
            ("Unit", self.time_unit or "not stated"),
            (
                "Rows",
                f"{self.rows_used:,} used, {total:,} skipped"
                + (f": {'; '.join(skipped)}" if total else ""),
            ),
            *(("Note", note) for note in self.notes),
        ]

    def __str__(self) -> str:
        return "\n".join(f"{label + ':':9}{text}" for label, text in self.lines())


@dataclass
class Column:
    """A column's cells, each a stripped string or a float, indexed by their rows in the file."""

    name: str
    cells: pd.Series

    @cached_property
    def distinct(self) -> tuple[Any, list[Any]]:
        """Each row's place among the distinct cells, and those; parsing them once saves time."""
        places, cells = pd.factorize(self.cells.to_numpy())
        return places, cells.tolist()

    def refuse(self, bad: Any, problem: str, remedy: str | None = None) -> None:
        """Raise a DataError that quotes the first bad cell, if there is one."""
        if np.any(bad):
            self.fail(np.asarray(bad), problem, remedy)

    def fail(self, bad: Any, problem: str, remedy: str | None = None) -> NoReturn:
        row, cell = next(iter(self.cells[bad].items()))
        quoted = (
            f"{cell:.15g}"
            if isinstance(cell, float)
            else repr(cell[:60])
            if cell
            else "the empty cell"
        )
        others = f" ({bad.sum():,} such rows in all)" if bad.sum() > 1 else ""
        remedy = remedy or f"Correct it, or leave the row out with {option('skip_rows', [row])}"
        raise DataError(f"Row {row}, column {self.name!r}: {quoted} {problem}{others}. {remedy}.")
