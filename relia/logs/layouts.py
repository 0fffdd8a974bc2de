"""Which layout a log has, and the roles that each layout uses."""

import numpy as np
import pandas as pd

from relia.errors import DataError
from relia.logs.headers import Candidate, having
from relia.logs.reading import option
from relia.logs.vocabulary import BLANKS, NUMBER, TEXT

# The roles that a layout needs, then those that it may have.
LAYOUT_ROLES = {
    "lives": (["time"], ["entry", "count", "survivors", "removed"]),
    "service_dates": (["installed", "removed"], ["count"]),
    "grouped": (["to"], ["from", "count", "survivors", "at_risk"]),
    "between_failures": (["time"], ["machine", "downtime", "failure_date"]),
    "work_orders": (["failure_date"], ["machine", "meter", "restored", "downtime"]),
}
ANY_LAYOUT = ["status", "running", "cause", "group"]
LIFE = r"\bli[fv]e|ttf|\bage\b|to fail"


def _either(doubt: str, *layouts: str) -> DataError:
    return DataError(f"{doubt}. Give {' or '.join(option('layout', name) for name in layouts)}.")


def _overlap(*columns: Candidate) -> bool:
    values = [pd.to_numeric(c.column.cells, errors="coerce") for c in columns]
    return not max(v.min() for v in values) > min(v.max() for v in values)


def _is_wide(found: list[Candidate]) -> bool:
    """Columns of lives side by side: one for each group, or failures beside suspensions."""
    remarks = [c for c in having(found, "unknown") if c.kind == TEXT] + having(found, "ignored")
    data = [c for c in found if c.filled and not c.numbers_the_rows and c not in remarks]
    if len(data) < 2 or any(c.kind != NUMBER or c.is_flag for c in data):
        return False
    if len(data) == 2 and len(having(data, "running")) == 1:
        return any(c.says("fail") for c in data if c.role != "running")
    ends = [np.flatnonzero(~c.column.cells.isin(BLANKS))[-1] for c in data]
    shared_word = set.intersection(*(set(c.words.split()) for c in data))
    # One missing cell beside a full column may be a gap in some other measurement.
    doubtful = len(data) == 2 and not shared_word and not _overlap(*data)
    ragged = max(ends) - min(ends) > doubtful
    unnamed = data == having(data, "unknown", "group", "machine")
    return ragged and (unnamed or (data == having(data, "time") and bool(shared_word)))


def _from_two_dates(found: list[Candidate]) -> str:
    """A pair of dates bounds either a part's time in service or a machine's time down."""
    first, last = (
        having(found, "installed", "begin")[0],
        having(found, "removed", "finish", "failure_date")[0],
    )
    repeated = any(c.repeats for c in having(found, "machine"))
    if first.role == "begin" and (
        first.says("down|fail|outage|stop|malfunction") or having(found, "downtime")
    ):
        return "work_orders"
    if last.says("out of service") and found.index(last) < found.index(first):
        return "work_orders"
    if last.role == "failure_date" and repeated and first.repeats:
        raise _either(
            "Machines fail more than once after one installation", "work_orders", "service_dates"
        )
    vague = first.role == "begin" or first.says(r"\bin$")
    if vague and (repeated or (first.role == "begin" and not having(found, "machine"))):
        doubt = "The two dates could bound a part's time in service or a machine's time down"
        raise _either(doubt, "service_dates", "work_orders")
    return "service_dates"


def choose_layout(found: list[Candidate], *, guided: bool) -> str:
    """`guided` says that the user has named some column, so no doubt about times is raised."""
    roles, times = {c.role for c in found}, having(found, "time")
    dated = bool(roles & {"failure_date", "begin"})
    if not guided and _is_wide(found):
        return "wide"
    if "to" in roles or ("range" in roles and not times):
        if not roles & {"count", "status", "range"} and any(c.says("^(start|end)") for c in found):
            doubt = "Start and end could be meter readings, or ages between which a unit failed"
            raise _either(doubt, "service_dates", "grouped")
        return "grouped"
    if "between" in roles or (times and "downtime" in roles and not dated and "meter" not in roles):
        return "between_failures"
    if not times and "installed" in roles and roles & {"removed", "finish", "failure_date"}:
        return _from_two_dates(found)
    if not times and {"begin", "finish"} <= roles and not roles & {"failure_date", "meter"}:
        return _from_two_dates(found)
    if any(c.says(LIFE) for c in times):
        return "lives"
    if "meter" in roles or (dated and all(c.says("^duration") for c in times)):
        return "work_orders"
    if dated and not guided and roles & {"machine", "downtime", "restored"}:
        name = times[0].name
        raise DataError(
            f"Column {name!r} could hold lives, meter readings or downtime. "
            f"Give {option('layout', 'lives')}, {option('columns', {'meter': name})} "
            f"or {option('columns', {'downtime': name})}."
        )
    return "lives"
