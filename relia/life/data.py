"""One validated container for every kind of lifetime observation."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relia.checks import Array, check_same_index, column, durations, require
from relia.errors import DataError


def _flags(failed: Any, length: int) -> NDArray[np.bool_]:
    if isinstance(failed, np.ndarray) and failed.dtype == bool and failed.shape == (length,):
        return failed.copy()
    values = column(failed, "failed", length=length)
    flags = values == 1
    if np.count_nonzero(values) != np.count_nonzero(flags):
        require(flags | (values == 0), failed, "failed", "use 1 for failed, 0 for still running")
    return flags


@dataclass(frozen=True, init=False, repr=False, eq=False)
class LifeData:
    """Lifetimes, a row for each unit or group of like units.

    A row with `failed` 0 was still running at `time`. With `failed` 1 it failed at `time`, or
    in (`time`, `upper`] where `upper` is larger; from time 0 that is left censoring. `entry` is
    the age at which observation began, and `count` repeats the row.

    >>> LifeData([812, 1082, 1500], failed=[1, 1, 0], count=[1, 1, 8])
    LifeData(failures=2, suspensions=8)
    """

    time: Array
    failed: NDArray[np.bool_]
    upper: Array
    entry: Array
    count: Array

    def __init__(
        self,
        time: Any,
        failed: Any = None,
        *,
        upper: Any = None,
        entry: Any = None,
        count: Any = None,
    ) -> None:
        times = durations(time, "time")
        n = len(times)
        if n == 0:
            raise DataError("time is empty: give at least one lifetime.")
        flags = np.ones(n, bool) if failed is None else _flags(failed, n)
        # An absent column is one number seen n times, which costs nothing at a million rows.
        uppers, entries, counts = (np.ndarray(n, float, cell, strides=(0,)) for cell in _ABSENT)
        if upper is not None:
            uppers = column(upper, "upper", length=n)
            require(~(uppers < times), upper, "upper", "it cannot be less than the row's time")
            clash = (uppers > times) & (flags == np.isinf(uppers))
            require(~clash, upper, "upper", "a failed row needs a finite one, a running row none")
            uppers[~flags | (uppers == times)] = np.nan
        if entry is not None:
            entries = durations(entry, "entry", length=n)
            watched = (entries < times) | (entries == 0)
            watched |= (entries == times) & (~flags | (uppers > times))
            require(watched, entry, "entry", "observation must begin before the row's time")
        if count is not None:
            counts = durations(count, "count", length=n)
            require(counts == counts.round(), count, "count", "give a whole number of units")
            if not counts.any():
                raise DataError("Every count is 0, so the data is empty: give at least one unit.")
        check_same_index(time, failed, upper, entry, count)
        columns = {"time": times, "failed": flags, "upper": uppers, "entry": entries}
        columns["count"] = counts
        for values in columns.values():
            values.setflags(write=False)
        self.__dict__.update(columns)
        # What was left out need not be scanned for later.
        if upper is None:
            self.__dict__["has_intervals"] = False
        if entry is None:
            self.__dict__["has_entry"] = False
        if count is None:
            self.__dict__.update(units=n, failures=int(np.count_nonzero(flags)), has_counts=False)

    @cached_property
    def units(self) -> int:
        """The number of units, failed or not."""
        return int(self.count.sum())

    @cached_property
    def failures(self) -> int:
        """The number of units that failed."""
        return int(self.count[self.failed].sum())

    @property
    def suspensions(self) -> int:
        """The number of units still running when last seen."""
        return self.units - self.failures

    @cached_property
    def has_intervals(self) -> bool:
        """Whether some failure is known only to lie in an interval."""
        return bool((self.upper > self.time).any())

    @cached_property
    def has_entry(self) -> bool:
        """Whether some unit came under observation after age 0."""
        return bool(self.entry.any())

    @cached_property
    def has_counts(self) -> bool:
        """Whether some row stands for other than one unit."""
        return bool((self.count != 1).any())

    def __repr__(self) -> str:
        return f"LifeData(failures={self.failures}, suspensions={self.suspensions})"


_ABSENT = tuple(np.float64(value).tobytes() for value in (np.nan, 0, 1))


def as_life(life: Any) -> LifeData:
    """Accept LifeData, or a list, array or Series of failure times."""
    return life if isinstance(life, LifeData) else LifeData(life)
