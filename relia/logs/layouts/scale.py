"""The units in which a log is written, and those in which it is reported."""

from dataclasses import dataclass
from functools import cached_property

from relia.errors import DataError
from relia.logs.columns.column import Column
from relia.logs.options import option
from relia.logs.plan import Plan
from relia.logs.words.units import HOURS, conversion, unit_named

TIME_ROLES = ("time", "meter", "to", "from", "installed", "removed", "entry", "running_time")
CLOCK_ROLES = {"work_orders": "meter", "service_dates": "installed", "readings": "time"}


@dataclass(frozen=True, eq=False)
class Scale:
    plan: Plan

    @cached_property
    def dated(self) -> bool:
        """Whether operating time comes from the calendar."""
        if (role := CLOCK_ROLES.get(self.plan.layout)) is None:
            return False
        return role not in self.plan.roles or self.plan.roles[role].kind == "date"

    @cached_property
    def time_columns(self) -> list[Column]:
        if self.plan.layout == "wide":
            return self.plan.side_by_side
        timed = [self.plan.roles[role] for role in TIME_ROLES if role in self.plan.roles]
        return [column for column in timed if column.kind != "date"]

    @cached_property
    def written_unit(self) -> str | None:
        """The first that the file gives for its operating times."""
        if self.dated:
            return "h"
        stated = [column.numbers.unit for column in self.time_columns]
        if units := self.plan.roles.get("unit"):
            stated += map(unit_named, units.vocabulary)
        return next(filter(None, stated), None)

    @cached_property
    def unit(self) -> str | None:
        asked = self.plan.options.time_unit
        return (unit_named(asked) or asked) if asked else self.written_unit

    @cached_property
    def per_hour(self) -> float:
        """What turns hours between dates into the log's unit."""
        if (factor := conversion("h", self.unit)) is None:
            raise DataError(f"Dates cannot give times in {self.unit}: use time_unit 'h' or 'days'.")
        return factor

    @cached_property
    def written_downtime_unit(self) -> str | None:
        """With none stated, it is hours; or beside times between failures, their unit."""
        column, asked = self.plan.roles.get("downtime"), self.plan.options.downtime_unit
        if column is None or column.numbers.unit:
            return column.numbers.unit if column else "h"
        if asked:
            return unit_named(asked)
        shares_a_unit = self.plan.layout == "between_failures" and self.unit in (*HOURS, None)
        return self.unit if shares_a_unit else "h"

    @cached_property
    def downtime_unit(self) -> str | None:
        """The log's unit where that is one of time; otherwise the downtimes' own."""
        if not {"downtime", "restored"} & set(self.plan.roles):
            return None
        written = self.written_downtime_unit
        if not self.unit and written not in (None, "h"):
            raise DataError(
                f"Downtime is in {written}, but the operating times name no unit: give it, "
                f"as in {option('time_unit', 'h')}."
            )
        return self.unit if conversion(written, self.unit) else written
