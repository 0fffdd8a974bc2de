"""A log's columns by role, read as numbers, dates or labels in one common unit."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relia.checks import number
from relia.errors import DataError
from relia.logs import cells, dates
from relia.logs.headers import header_unit
from relia.logs.reading import Column, Options, Reading, option
from relia.logs.units import conversion, unit_named
from relia.logs.vocabulary import NOT_A_FAILURE, RUNNING

DATED = ("failure_date", "restored", "installed", "removed")
WORDED = ("status", "running", "cause", "group", "machine")


class Fields:
    def __init__(
        self, roles: dict[str, Column], options: Options, reading: Reading, delimiter: str | None
    ) -> None:
        self.roles, self.options, self.reading = roles, options, reading
        self.commas_delimit = delimiter == ","
        self.rows = next(iter(roles.values())).cells.index
        self.marked = np.zeros(len(self.rows), bool)  # written as 1200+
        self._zoned: bool | None = None
        self._hours: dict[str, Any] = {}
        self._stated_unit = reading.time_unit
        if options.time_unit:
            reading.time_unit = unit_named(options.time_unit) or options.time_unit

    def __contains__(self, role: str) -> bool:
        return role in self.roles

    @cached_property
    def _marks(self) -> dict[str, set[str]]:
        return {
            role: cells.decimal_marks(c)
            for role, c in self.roles.items()
            if role not in DATED + WORDED
        }

    def numbers(self, role: str) -> tuple[Any, str | None]:
        """Values and their unit. The column settles its decimal mark, or else the others do."""
        column = self.roles[role]
        own = self._marks[role] if role in self._marks else cells.decimal_marks(column)
        marks = own or set().union(*self._marks.values())
        decimal = self.options.decimal or (min(marks) if len(marks) == 1 else None)
        if len(own) > 1 and not decimal:
            decimal = "."  # so that the first cell in the other style is quoted
        if decimal == ",":
            self.reading.note("Numbers have a decimal comma.")
        values, marked, unit = cells.numbers(
            column, decimal, header_unit(column.name), commas_delimit=self.commas_delimit
        )
        self.marked = (
            self.marked | marked
            if role not in ("downtime", "count", "survivors", "at_risk")
            else self.marked
        )
        return values, unit

    def times(self, role: str) -> Any:
        """Values in the log's unit, which the first such column sets unless time_unit does."""
        values, unit = self.numbers(role)
        unit = self._stated_unit = unit or self._stated_unit
        self.reading.time_unit = self.reading.time_unit or unit
        if (factor := conversion(unit, self.reading.time_unit)) is None:
            raise DataError(
                f"Column {self.roles[role].name!r} is in {unit}, "
                f"which cannot be turned into {self.reading.time_unit}: check time_unit."
            )
        if factor != 1:
            self.reading.note(
                f"{self.roles[role].name} is converted from {unit} to {self.reading.time_unit}."
            )
        return values * factor

    def downtimes(self, assumed: str | None) -> Any:
        """In the log's unit where that is one of time; otherwise in their own."""
        if "downtime" not in self:
            return np.full(len(self.rows), np.nan)
        values, unit = self.numbers("downtime")
        if not unit and assumed:
            self.reading.note(
                f"{self.roles['downtime'].name} names no unit and is taken to be in {assumed}; "
                "its header can say otherwise."
            )
        factor = conversion(unit or assumed, self.reading.time_unit)
        self.reading.downtime_unit = self.reading.time_unit if factor else unit or assumed
        if factor and not self.reading.time_unit and unit not in (None, "h"):
            raise DataError(
                f"Downtime is in {unit}, but the operating times name no unit: give it, "
                f"as in {option('time_unit', 'h')}."
            )
        return values * (factor or 1)

    def counts(self, role: str) -> Any:
        if role not in self:
            return np.ones(len(self.rows))
        values = self.numbers(role)[0]
        values = np.nan_to_num(values) if "survivors" in self else values
        self.roles[role].refuse(
            (values % 1 != 0) | (values > 1e12), "is not a whole number of units"
        )
        return values

    def labels(self, role: str) -> Any:
        if role not in self:
            return np.full(len(self.rows), None)
        values = cells.labels(self.roles[role])
        if role == "machine":
            self.roles[role].refuse(
                pd.isna(values), "names no machine", "Fill the name into every row"
            )
        return np.where(pd.isna(values), "unknown", values)

    def failed(self, needed: Any = True) -> Any:
        """By the status; with none, every row but those marked 1200+ or put down as planned."""
        given, flags = self.options.failed_if, []
        for role in ("status", "running"):
            if role in self:
                flags.append(
                    cells.failures(
                        self.roles[role],
                        given,
                        inverted=role == "running",
                        needed=needed & ~(self.blank(role) & self.marked),
                    )
                )
                self.roles[role].refuse(
                    flags[-1] & self.marked, "contradicts the + on the row's time"
                )
                self.roles[role].refuse(
                    (flags[-1] != flags[0]) & needed, "contradicts the row's status"
                )
        if flags:
            return flags[0]
        if "cause" in self and given is not None:
            return (
                cells.failures(self.roles["cause"], given, inverted=False, needed=needed)
                & ~self.marked
            )
        if given is not None:
            raise DataError("failed_if needs a status or cause column: name one in columns.")
        causes = pd.Series(self.labels("cause"))
        planned = causes.isin(
            [c for c in causes.unique() if NOT_A_FAILURE.fullmatch(cells.word(str(c or "")))]
        ).to_numpy()
        if (unnamed := (causes == "unknown") & ~self.marked & needed).any():
            self.reading.note(
                f"{unnamed.sum():,} rows name no cause and count as failures; "
                "if they are still running, give failed_if."
            )
        if planned.any():
            self.reading.note(
                f"{planned.sum():,} rows whose cause reads as planned work or still running are "
                "not failures; failed_if can say otherwise."
            )
        elif not self.marked.any() and self.reading.layout in ("lives", "service_dates"):
            self.reading.note("With no status column, every finished life counts as a failure.")
        return ~planned & ~self.marked

    @cached_property
    def _dayfirst(self) -> bool | None:
        if self.options.dayfirst is not None:
            return self.options.dayfirst
        found = dates.day_first(c for role, c in self.roles.items() if role in DATED)
        if found is not None:
            self.reading.note(
                f"Dates have the {'day' if found else 'month'} first, "
                "as some can be read no other way."
            )
        return found

    def blank(self, role: str) -> Any:
        """Empty cells, and in a removal column those that say the unit is still running."""
        places, distinct = self.roles[role].distinct
        still = {*RUNNING, "9999-12-31"} if role == "removed" else ()
        return np.array(
            [cells.is_blank(c) or (bool(still) and cells.word(c) in still) for c in distinct]
        )[places]

    def dates(self, role: str) -> Any:
        """Hours since a fixed date."""
        if role not in self._hours:
            self._hours[role] = self._parse_dates(role)
        return self._hours[role].copy()

    def _parse_dates(self, role: str) -> Any:
        column, blank = self.roles[role], self.blank(role)
        hours, zoned = dates.hours(column, self._dayfirst, blank)
        if not blank.all():
            self._zoned = bool(zoned[~blank][0]) if self._zoned is None else self._zoned
            column.refuse(
                (zoned != self._zoned) & ~blank,
                "differs from earlier dates in naming a time zone or not",
            )
        return hours

    def calendar_factor(self) -> float:
        """What turns hours between dates into the log's unit, by default hours."""
        self.reading.time_unit = self.reading.time_unit or "h"
        if (factor := conversion("h", self.reading.time_unit)) is None:
            raise DataError(
                f"Dates cannot give times in {self.reading.time_unit}: use time_unit 'h' or 'days'."
            )
        if self.options.utilisation is None:
            self.reading.note(
                "Time runs round the clock; for machines that stand idle, give utilisation."
            )
        else:
            self.reading.utilisation = self.options.utilisation
            self.reading.note(
                f"Operating time is {100 * self.options.utilisation:g} % of the time in service."
            )
        return factor

    def bound(self, name: str, *, dated: bool) -> Any:
        """Each row's start or end, from one value or a dict by machine. NaN if not given."""

        def one(value: Any) -> float:
            if not dated:
                return number(value, f"{name}, which must be a meter reading here,")
            try:
                cell = Column(name, pd.Series([str(value)]))
                order = self._dayfirst if self._dayfirst is not None else dates.day_first([cell])
                return dates.hours(cell, order, np.array([False]))[0][0]
            except DataError:
                raise DataError(f"{name} is {value!r}: give a date such as '2025-12-31'.") from None

        given = getattr(self.options, name)
        if not isinstance(given, Mapping):
            return np.full(len(self.rows), np.nan if given is None else one(given))
        values = {cells.word(str(machine)): one(value) for machine, value in given.items()}
        machines = pd.Series(self.labels("machine")).map(lambda label: cells.word(str(label)))
        if odd := set(values) ^ set(machines):
            raise DataError(
                f"{name} and the log differ on the machines {sorted(odd)[:5]}: "
                "give a value for each machine in the log."
            )
        return machines.map(values).to_numpy(float)
