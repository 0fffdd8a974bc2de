"""The checked failure history of one machine or a fleet."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from relia.checks import Array, check_same_index, column, durations, labels, require
from relia.errors import DataError


@dataclass(frozen=True)
class History:
    time: Array  # each failure's age, machine by machine
    machine: Any  # its machine's place in `end`
    end: Array  # each machine's age when observation stopped

    @property
    def gaps(self) -> Array:
        first = np.diff(self.machine, prepend=-1) != 0
        return np.where(first, self.time, np.diff(self.time, prepend=0))

    @property
    def shares(self) -> tuple[Array, Array]:
        """Failure ages as fractions of their machine's end, and those ends.

        A failure that ended the observation is left out: its fraction is 1 by construction.
        """
        last = np.diff(self.machine, append=-1) != 0
        ends = self.end[self.machine]
        free = ~(last & (self.time == ends))
        return (self.time / ends)[free], ends[free]


def _ends_by_name(end: Any, systems: Any) -> dict[Any, Any]:
    if isinstance(end, pd.Series):
        a_row_each = len(end) == len(systems) and not set(systems) <= set(end.index)
        if not a_row_each and not end.index.is_unique:
            raise DataError("end names a system twice: give one end for each system.")
        end = end.to_numpy() if a_row_each else end.to_dict()
    if isinstance(end, Mapping):
        if missing := [name for name in dict.fromkeys(systems) if name not in end]:
            raise DataError(
                f"end has no value for system {missing[0]!r}: give its age when observation "
                "stopped, or None if it stopped at its last failure."
            )
        return dict(end)
    if not np.ndim(end):
        return dict.fromkeys(systems if len(systems) else [0], end)
    names = list(dict.fromkeys(systems))
    if len(end) == len(names) != len(systems):
        if not pd.Index(names).is_monotonic_increasing:
            raise DataError("It is unclear which end is which system's: give a dict by system.")
        return dict(zip(names, end, strict=True))
    ends = pd.Series(column(end, "end", length=len(systems))).groupby(systems, sort=False)
    if (ends.nunique() > 1).any():
        raise DataError("end varies within a system: give a dict with one end for each system.")
    return ends.first().to_dict()


def history(times: Any, end: Any = None, system: Any = None) -> History:
    """`times` are cumulative ages at failure, rising within each `system`.

    `end` is the age at which observation stopped: one number, or a dict by system that may name
    systems with no failures. None, or the age of the last failure, means it stopped there.
    """
    time = durations(times, "times")
    require(
        time > 0, times, "times", "a failure must come after age 0; measure from an earlier start"
    )
    check_same_index(times, system)
    systems = (
        np.zeros(len(time), int) if system is None else labels(system, "system", length=len(time))
    )
    if (
        isinstance(end, pd.Series)
        and isinstance(system, pd.Series)
        and end.index.equals(system.index)
    ):
        end = end.to_numpy()  # two columns of one table
    stated = _ends_by_name(end, systems)
    machine = pd.Index(list(stated), dtype=object, tupleize_cols=False).get_indexer(systems)
    previous = pd.Series(time).groupby(machine).shift().to_numpy()
    require(
        ~(time < previous),
        times,
        "times",
        "it is earlier than the failure before it. Sort cumulative ages within each system; "
        "for times between failures, pass np.cumsum(times)",
    )
    last = np.zeros(len(stated))
    np.maximum.at(last, machine, time)
    ends = column(list(stated.values()), "end")
    ends = np.where(np.isnan(ends), last, ends)
    for name, stop, failure in zip(stated, ends, last, strict=True):
        if not failure <= stop < np.inf:
            whose = "" if system is None else f" for system {name!r}"
            raise DataError(f"end is {stop:g}{whose}: give a finite age of {failure:g} or more.")
    if not ends.any():
        raise DataError("times is empty and no end is given: give failures, or the time observed.")
    order = np.argsort(machine, kind="stable")
    return History(time[order], machine[order], ends)
