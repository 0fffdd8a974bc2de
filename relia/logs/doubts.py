"""Stopping where a column that was passed over, or taken at its word, could change the answer."""

from collections.abc import Collection

import pandas as pd

from relia.errors import DataError
from relia.logs.headers import Candidate, having
from relia.logs.layouts import LIFE
from relia.logs.reading import option
from relia.logs.units import unit_named
from relia.logs.vocabulary import DATE, FAILED, NOT_A_FAILURE, NUMBER, TEXT


def _ask(column: Candidate, doubt: str, *roles: str, otherwise: str | None = None) -> DataError:
    ways = " or ".join(option("columns", {role: column.name}) for role in roles)
    no = f"; if not, {option('columns', {otherwise: None})}" if otherwise else ""
    return DataError(f"Column {column.name!r} {doubt}. Give {ways}{no}.")


def _about_lives(left: list[Candidate], used: dict[str, Candidate], settled: set[str]) -> None:
    if {"status", "running"} & settled:
        return
    for c in [*having(left, "unknown", "ignored", "installed"), *filter(None, [used.get("cause")])]:
        if c.is_flag and len(c.vocabulary) > 1:
            doubt = "may mark the units that failed, or those still running, with 1 or yes"
            raise _ask(c, doubt, "status", "running", otherwise="status")
        if c in left and any(
            w in FAILED or NOT_A_FAILURE.fullmatch(w) for w in c.vocabulary - {"f"}
        ):
            role = "status" if c.vocabulary & FAILED else "cause"
            raise _ask(c, "may say which units failed", role, otherwise="status")


def _about_times(left: list[Candidate], used: dict[str, Candidate], given: Collection[str]) -> None:
    time, count = used["time"], used.get("count")
    if "time" in given or time.says(LIFE):
        return
    for machine in having(left, "machine"):
        values = pd.to_numeric(time.column.cells, errors="coerce")
        steps = values.groupby(machine.column.distinct[0]).diff().dropna()
        if len(steps) > 2 and (steps > 0).all():
            raise _ask(time, "only rises within each machine, as a meter does", "meter", "time")
    if (
        count
        and count.says("fail|break")
        and (time.says("operating|total") or having(left, "machine"))
    ):
        raise DataError(
            f"Each row seems to sum up several failures over {time.name!r}. Give such totals to "
            "relia.mtbf; or, if that many units each failed at that age, "
            f"{option('columns', {'time': time.name})}."
        )


def _about_orders(left: list[Candidate], settled: set[str]) -> None:
    for c in left:
        if (
            "machine" not in settled
            and c.role == "unknown"
            and c.kind == TEXT
            and c.repeats
            and len(c.vocabulary) > 1
        ):
            raise _ask(c, "may name the machine", "machine", otherwise="machine")
        if (
            not {"restored", "downtime"} & settled
            and c.kind == DATE
            and c.role == "failure_date"
            and c.filled
        ):
            raise _ask(
                c,
                "may be when work ended, or when a part was fitted",
                "restored",
                "installed",
                otherwise="restored",
            )


def check(
    layout: str, left: list[Candidate], used: dict[str, Candidate], given: Collection[str]
) -> None:
    """`left` are the columns with no role; `given` are the roles that the user has settled."""
    settled = {*used, *given}
    for c in having(left, "unit"):
        if len({unit_named(word) for word in c.vocabulary}) > 1:
            raise DataError(
                f"Column {c.name!r} mixes units: put all times in one, "
                "or write each unit beside its number."
            )
    if "count" not in settled and layout in ("lives", "grouped"):
        for c in having(left, "cumulative"):
            raise DataError(
                f"Column {c.name!r} is a running total: give each row's own number of failures."
            )
        for c in left if layout == "grouped" else ():
            if c.kind == NUMBER and c.role != "ignored" and c.words not in ("", "i", "no"):
                raise _ask(c, "may count the units in each interval", "count", otherwise="count")
    count = used.get("count")
    if (
        layout != "grouped"
        and count
        and "count" not in given
        and count.says("^(n|number)$")
        and not count.repeats
        and len(count.filled) > 2
    ):
        raise _ask(count, "may count the units, or only name them", "count", otherwise="count")
    if layout in ("lives", "service_dates"):
        _about_lives(left, used, settled)
    if layout == "lives":
        _about_times(left, used, given)
    if layout == "work_orders":
        _about_orders(left, settled)
