"""A plan for reading a log: its layout, a column for each role, and the other options."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from relia.logs.columns.column import Column
from relia.logs.columns.table import Table
from relia.logs.options import LABELS, Answer, Options
from relia.logs.words.statuses import says_before

MOST_GROUPS = 1000  # that a report will compare
STATUS = ("status", "running")
_COUNTS = ("count", "cumulative", "survivors", "at_risk", "inspected")
_STOPPAGES = ("machine", "site", "failure_date", "restored", "downtime", "added_downtime")
# The roles that a layout needs, then those that it may have.
LAYOUT_ROLES = {
    "lives": (
        ("time",),
        ("running_time", "entry", "removed", "count", "survivors", *STATUS, *LABELS),
    ),
    "wide": ((), ()),
    "service_dates": (("installed", "removed"), ("current", "count", *STATUS, *LABELS)),
    "grouped": (("to",), ("from", "entry", *_COUNTS, *STATUS, *LABELS)),
    "between_failures": (
        ("time",),
        ("machine", "site", "downtime", "added_downtime", "failure_date", *STATUS, *LABELS),
    ),
    "work_orders": ((), ("meter", "from", "order", *_STOPPAGES, *STATUS, *LABELS)),
    "exposure": (("time", "count"), ("machine", "machine_count", "downtime", "group")),
    "readings": (("time",), ("reading", "machine", "group")),
}


def roles_of(layout: str) -> tuple[str, ...]:
    needed, optional = LAYOUT_ROLES[layout]
    return (*needed, *optional, "unit")


ROLES = sorted({role for layout in LAYOUT_ROLES for role in roles_of(layout)})


@dataclass(frozen=True, eq=False)
class Plan:
    """The options that the user gave, and those that guessing has added so far."""

    table: Table
    options: Options

    def answered(self, answer: Answer) -> "Plan":
        return replace(self, options=self.options.answered(answer))

    @property
    def layout(self) -> str:
        return self.options.layout or ""

    @cached_property
    def roles(self) -> dict[str, Column]:
        """The column for each role that has one, and that the layout can use."""
        usable = roles_of(self.layout) if self.layout else ROLES
        return {
            role: self.table.named(name)
            for role, name in self.options.columns.items()
            if name not in (None, "") and role in usable
        }

    @property
    def status(self) -> Column | None:
        return self.roles.get("status") or self.roles.get("running")

    def lists(self, option: str, column: Column) -> bool:
        """Whether an option such as "trust" names the column."""
        names = getattr(self.options, option)
        return any(self.table.named(name).name == column.name for name in names)

    def decided(self, *roles: str) -> bool:
        """Whether any of the roles has been given a column, or been said to have none."""
        return any(role in self.options.columns for role in roles)

    @cached_property
    def free(self) -> list[Column]:
        """The columns with no role. A label may still serve as something else, and so may a
        downtime that tells failures from other jobs."""
        taken = {
            name
            for role, column in self.roles.items()
            if role not in LABELS and not (role == "status" and column.meaning == "downtime")
            for name in (column.name, *column.parts)
        }
        return [column for column in self.table.columns if column.name not in taken]

    @property
    def is_side_by_side(self) -> bool:
        """Whether each group or unit has a column of its own."""
        return self.layout == "wide" or (self.layout == "readings" and "reading" not in self.roles)

    @property
    def side_by_side(self) -> list[Column]:
        """The columns of a wide log, or those of the units' readings."""
        numeric = [c for c in self.free if c.kind == "number" and not c.numbers_the_rows]
        numeric = [c for c in numeric if c.meaning not in ("other", "cost", "average")]
        return [c for c in numeric if not c.says("^total")]

    @cached_property
    def status_beside(self) -> dict[Column, Column]:
        """For each column of a wide log, the next one, if all of these spell out statuses."""
        pairs = dict(pairwise(column for column in self.table.columns if column.examples))
        beside = {life: pairs[life] for life in self.side_by_side if life in pairs}
        senses = {said for column in beside.values() for said in column.senses.values()}
        words = {word for column in beside.values() for word in column.senses}
        are_statuses = "failed" in senses and senses <= {"failed", "running"}
        are_statuses = are_statuses and not any(map(says_before, words))
        return beside if are_statuses and len(beside) == len(self.side_by_side) else {}
