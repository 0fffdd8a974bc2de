"""A plan's columns by role, as numbers, dates or labels. A cell that will not do is refused."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from relia.checks import Array, Flags, Places
from relia.errors import DataError
from relia.logs.columns.column import Column, Texts
from relia.logs.columns.names import respellings
from relia.logs.layouts.scale import Scale
from relia.logs.options import words_for
from relia.logs.plan import Plan
from relia.logs.reading import REPAIRABLE
from relia.logs.spelling import Cell, word
from relia.logs.tidy import UNKNOWN
from relia.logs.words.statuses import sense
from relia.logs.words.units import conversion, unit_named

MOST_UNITS = 1e12


class RowError(DataError):
    """Some rows cannot be used, for one reason, in one column."""

    def __init__(self, column: Column, bad: Flags, problem: str) -> None:
        row, cell = next(iter(column.cells[bad].items()))
        quoted = f"{cell:.15g}" if isinstance(cell, float) else repr(cell[:60])
        others = f" ({bad.sum():,} such rows in all)" if bad.sum() > 1 else ""
        super().__init__(
            f"Row {row}, column {column.name!r}: {quoted if cell != '' else 'the empty cell'} "
            f"{problem}{others}."
        )
        self.column, self.bad = column, bad


def _says_running(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[:1].isdigit() and sense(word(cell)) == "running"


@dataclass(frozen=True, eq=False)
class Fields:
    """Every array has the rows that are `kept`. Cells that are `blanked` read as empty."""

    plan: Plan
    kept: Flags
    blanked: Mapping[Column, Flags] = field(default_factory=dict)

    def __contains__(self, role: str) -> bool:
        return role in self.plan.roles

    def __getitem__(self, role: str) -> Column:
        return self.plan.roles[role]

    @cached_property
    def scale(self) -> Scale:
        return Scale(self.plan)

    @cached_property
    def rows(self) -> pd.Index:
        return self.plan.table.columns[0].cells.index[self.kept]

    @property
    def places(self) -> Places:
        """Where the rows lie in the file's table. What is built is indexed by these."""
        return np.flatnonzero(self.kept)

    def filled(self, value: object) -> np.ndarray:
        return np.full(len(self.rows), value)

    def refuse(self, column: Column, bad: Flags, problem: str) -> None:
        if np.any(bad):
            in_table = np.zeros(len(self.kept), bool)
            in_table[self.kept] = bad
            raise RowError(column, in_table, problem)

    def unread(self, column: Column) -> Flags:
        return self.blanked[column][self.kept] if column in self.blanked else self.filled(False)

    def numbers(self, column: Column, *, spare: Flags | bool = False) -> Array:
        """The rows to `spare` may hold anything, and are blank."""
        numbers, needed = column.numbers, ~(self.unread(column) | spare)
        self.refuse(column, numbers.bad[self.kept] & needed, numbers.problem)
        values = np.where(needed, numbers.values[self.kept], np.nan)
        self.refuse(column, np.isinf(values), "is not finite")
        return values

    def amounts(self, column: Column, *, spare: Flags | bool = False) -> Array:
        values = self.numbers(column, spare=spare)
        self.refuse(column, values < 0, "is negative")
        return values

    def _factor(self, column: Column, assumed: str | None, target: str | None) -> Array | float:
        """To the target from a column's unit, or from that which a column of units gives a row."""
        goes_by_row = column in self.scale.time_columns or self.scale.dated
        if "unit" in self and goes_by_row and not column.numbers.unit:
            units = self["unit"]
            factors = {text: conversion(unit_named(text), target) for text in units.vocabulary}
            by_row = pd.Series(units.words[self.kept]).map(factors).to_numpy(float)
            self.refuse(units, np.isnan(by_row), f"cannot be turned into {target}")
            return by_row
        unit = column.numbers.unit or assumed
        if (factor := conversion(unit, target)) is None:
            raise DataError(
                f"Column {column.name!r} is in {unit}, which cannot be turned into {target}: "
                "check time_unit."
            )
        return factor

    def times(self, column: Column, *, spare: Flags | bool = False) -> Array:
        factor = self._factor(column, self.scale.written_unit, self.scale.unit)
        return self.amounts(column, spare=spare) * factor

    def downtimes(self) -> Array:
        if "downtime" not in self:
            return self.filled(np.nan)
        units = self.scale.written_downtime_unit, self.scale.downtime_unit
        columns = [self[role] for role in ("downtime", "added_downtime") if role in self]
        parts = np.array([self.amounts(c) * self._factor(c, *units) for c in columns])
        return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))

    def counts(self, role: str, *, none: Flags | bool = False) -> Array:
        """A blank is 0 in the rows known to have `none`."""
        if role not in self:
            return self.filled(1.0)
        values = self.amounts(self[role])
        # Beside survivors, too, since a row may count only one kind or the other.
        values[np.isnan(values) & (self.unread(self[role]) | none | ("survivors" in self))] = 0
        whole = (values % 1 == 0) & (values <= MOST_UNITS)
        self.refuse(self[role], ~whole, "is not a whole number")
        return values

    @cached_property
    def date_columns(self) -> list[Column]:
        return [c for c in self.plan.roles.values() if c.kind == "date" and c.examples]

    @cached_property
    def zoned(self) -> bool:
        """Whether the log's dates name their time zone."""
        first = [column.dates for column in self.date_columns[:1]]
        return any(2 * np.isfinite(d.zone).sum() > np.isfinite(d.hours).sum() for d in first)

    def dates(self, column: Column, *, spare: Flags | bool = False) -> Array:
        """Hours since a fixed date."""
        dates, needed = column.dates, ~(self.unread(column) | spare)
        order = {None: "", True: " with the day first", False: " with the month first"}
        problem = f"is not a date{order[self.plan.table.dayfirst]} between 1954 and 2119"
        self.refuse(column, dates.bad[self.kept] & needed, problem)
        hours = np.where(needed, dates.hours[self.kept], np.nan)
        odd = (np.isnan(dates.zone[self.kept]) == self.zoned) & ~np.isnan(hours)
        self.refuse(column, odd, "differs from the other dates in naming a time zone or not")
        return hours

    @cached_property
    def respelt(self) -> dict[str, str]:
        """Two spellings would make two machines, each with half of the failures."""
        column = self.plan.roles.get("machine")
        if not column or self.plan.layout not in REPAIRABLE or self.plan.lists("trust", column):
            return {}
        return respellings(column.labels)

    def labels(self, role: str) -> Texts:
        if role not in self:
            return self.filled(None)
        labels = self[role].labels[self.kept]
        if role == "machine" and self.respelt:
            labels = np.array([self.respelt.get(name, name) for name in labels], object)
        nameless = pd.isna(labels)
        if role in ("machine", "site"):
            self.refuse(self[role], nameless, f"names no {role}")
        if role in ("cause", "part", "position"):
            nameless |= self[role].words[self.kept] == ""
        return np.where(nameless, UNKNOWN, labels)

    @cached_property
    def marked(self) -> Flags:
        """Which rows have a time written as 1200+."""
        marks = [column.numbers.marked[self.kept] for column in self.scale.time_columns]
        return np.any([self.filled(False), *marks], axis=0)

    def status_is(self, *senses: str) -> Flags:
        """Which rows have a status with one of these senses."""
        if (column := self.plan.status) is None:
            return self.filled(False)
        fitting = [w for w in column.vocabulary if column.senses.get(w, sense(w)) in senses]
        return column.has(fitting)[self.kept]

    def said_to_fail(self) -> Flags:
        """By the status alone; with none, every row."""
        column, options = self.plan.status, self.plan.options
        if column is None:
            return self.filled(True)
        failures = words_for(options.failed_if or column.vocabulary)
        return column.has(failures - words_for(options.not_failed_if or ()))[self.kept]

    def failed(self) -> Flags:
        failed, column = self.said_to_fail(), self.plan.status
        if column and column is not self.plan.roles.get("cause"):
            contradicts = failed & self.marked & ~column.has([""])[self.kept]
            self.refuse(column, contradicts, "contradicts the + on the row's time")
        return failed & ~self.marked

    def in_service(self) -> Flags:
        """Rows with no removal, or with words in its place that say so."""
        column = self["removed"]
        if column.kind == "date":
            blank = np.isnan(column.dates.hours) & ~column.dates.bad
        else:
            blank = np.isnan(column.numbers.values) & ~column.numbers.bad
        return (blank | column.rows_where(_says_running))[self.kept]
